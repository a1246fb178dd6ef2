//! The modified Schur complement (K. Andersen, ACM Trans. Math. Software 22, 1996).
//!
//! With P = −D > 0, the system is (P + Z Σ Z') x = −b. Eliminating x through P leaves a small system in
//! s = Σ Z'x. That fails where the sparse part is singular, so the rows W whose pivots are weakest beside
//! Z stay in the small system, which is solved with pivoting; S is the other rows:
//!
//! ```text
//! | Σ + Z_S' P_S⁻¹ Z_S   −Z_W' | |  s  |   | −Z_S' P_S⁻¹ b_S |
//! |       Z_W             P_W  | | x_W | = |      −b_W       |
//! ```
//!
//! Terms that are huge in the same direction would hide each other, and Σ too, in the first block's
//! rounding. So W is found by Gaussian elimination on the columns of P^(−1/2) Z, with complete pivoting.
//! That replaces Z by ZT and Σ by T'ΣT, and gives each heavy column a weak row of its own.

use super::factored::{Middle, project_terms};
use super::reduced::Reduced;
use crate::linalg::dense::Lu;
use crate::linalg::ldl::Ldl;
use crate::linalg::simd::{axpy, dot, largest, vectorized};

/// x_S can be the small difference of large terms, and Z Σ Z' would magnify its rounding error. A second pass
/// solves the small system for the x_S that was really computed, so that x_W makes up for that error.
const PASSES: usize = 2;

pub struct Schur {
    size: usize,
    /// P^(−1/2) ZT, column after column, with the weak rows cleared.
    z: Vec<f64>,
    /// T, column after column.
    mix: Vec<f64>,
    signs: Vec<f64>,
    /// Each column's largest entry.
    peaks: Vec<f64>,
    /// P^(−1/2).
    units: Vec<f64>,
    weak: Vec<usize>,
    small: Lu,
    /// The small matrix without the rows S.
    links: Vec<f64>,
    /// What the small system lacks so far, without the rows S.
    small_rhs: Vec<f64>,
    change: Vec<f64>,
    spare: Vec<f64>,
}

impl Schur {
    pub fn new(size: usize, terms: usize) -> Self {
        Self {
            size,
            z: vec![0.0; size * terms],
            mix: vec![0.0; terms * terms],
            signs: vec![0.0; terms],
            peaks: vec![0.0; terms],
            units: vec![0.0; size],
            weak: Vec::with_capacity(terms),
            small: Lu::new(2 * terms),
            links: vec![0.0; 4 * terms * terms],
            small_rhs: vec![0.0; 2 * terms],
            change: vec![0.0; 2 * terms],
            spare: vec![0.0; size],
        }
    }

    /// Eliminates for as long as a column outweighs the sparse part, and scales each pivot to 1.
    #[inline(always)]
    fn choose_weak_rows(&mut self) {
        let Self { z, mix, peaks, weak, .. } = self;
        let (size, terms) = (self.size, peaks.len());
        mix.fill(0.0);
        mix.iter_mut().step_by(terms + 1).for_each(|entry| *entry = 1.0);
        weak.clear();
        for k in 0..terms {
            let heaviest = (k..terms).max_by(|&a, &b| peaks[a].total_cmp(&peaks[b])).unwrap_or(k);
            let (column, later) = bring_forward(z, size, k, heaviest);
            let (recipe, later_recipes) = bring_forward(mix, terms, k, heaviest);
            peaks.swap(k, heaviest);
            let peak = peaks[k];
            let Some(row) = column.iter().position(|z| peak > 1.0 && z.abs() == peak) else { break };
            weak.push(row);
            let inverse = column[row].recip();
            column.iter_mut().for_each(|entry| *entry *= inverse);
            recipe.iter_mut().for_each(|entry| *entry *= inverse);
            let others = later.chunks_exact_mut(size).zip(later_recipes.chunks_exact_mut(terms));
            for ((other, other_recipe), peak) in others.zip(&mut peaks[k + 1..]) {
                let share = other[row];
                if share != 0.0 {
                    axpy(other, -share, column);
                    axpy(other_recipe, -share, recipe);
                    other[row] = 0.0;
                    *peak = largest(other);
                }
            }
        }
    }
}

/// Swaps column `k` with one that is no earlier, and returns the new column `k` and those after it.
#[inline(always)]
fn bring_forward(matrix: &mut [f64], height: usize, k: usize, from: usize) -> (&mut [f64], &mut [f64]) {
    let (column, later) = matrix[k * height..].split_at_mut(height);
    if from > k {
        column.swap_with_slice(&mut later[(from - k - 1) * height..][..height]);
    }
    (column, later)
}

impl Middle for Schur {
    fn update(&mut self, reduced: &mut Reduced) {
        project_terms(reduced, &mut self.z, &mut self.signs);
        let pivots = &reduced.analysis.ldl.pivots;
        let (size, terms, side) = (self.size, self.signs.len(), self.small_rhs.len());
        vectorized!({
            self.units.iter_mut().zip(pivots).for_each(|(unit, pivot)| *unit = (-pivot).sqrt().recip());
            for (column, peak) in self.z.chunks_exact_mut(size).zip(&mut self.peaks) {
                column.iter_mut().zip(&self.units).for_each(|(z, unit)| *z *= unit);
                *peak = largest(column);
            }
            self.choose_weak_rows();
            let (matrix, links) = (&mut self.small.matrix, &mut self.links);
            matrix.fill(0.0);
            matrix.iter_mut().step_by(side + 1).for_each(|entry| *entry = 1.0);
            for (a, column) in self.z.chunks_exact_mut(size).enumerate() {
                for (b, &row) in (terms..).zip(&self.weak) {
                    matrix[a * side + b] = std::mem::take(&mut column[row]);
                    matrix[b * side + a] = -matrix[a * side + b];
                }
            }
            links.copy_from_slice(matrix);
            let columns = self.z.chunks_exact(size).zip(self.mix.chunks_exact(terms)).enumerate();
            let signed = &mut self.small_rhs[..terms];
            for (a, (column, recipe)) in columns.clone() {
                signed.iter_mut().zip(recipe).zip(&self.signs).for_each(|((to, t), sign)| *to = sign * t);
                for (b, (other, other_recipe)) in columns.clone().take(a + 1) {
                    let link = dot(signed, other_recipe);
                    (links[a * side + b], links[b * side + a]) = (link, link);
                    matrix[a * side + b] = link + dot(column, other);
                    matrix[b * side + a] = matrix[a * side + b];
                }
            }
        });
        self.small.factor();
    }

    fn solve<const R: usize>(&mut self, _: &Ldl, x: &mut [[f64; R]]) {
        let Self { units, weak, small, small_rhs, links, change, spare, .. } = self;
        let (terms, columns) = (self.signs.len(), self.z.chunks_exact(self.size));
        vectorized!(for r in 0..R {
            spare.iter_mut().zip(&*x).zip(&*units).for_each(|((scaled, b), unit)| *scaled = -b[r] * unit);
            small_rhs.fill(0.0);
            for (rhs, &row) in small_rhs[terms..].iter_mut().zip(&*weak) {
                *rhs = std::mem::take(&mut spare[row]);
            }
            for _ in 0..PASSES {
                change.copy_from_slice(small_rhs);
                change.iter_mut().zip(columns.clone()).for_each(|(rhs, column)| *rhs += dot(spare, column));
                small.solve(change);
                change.iter().zip(columns.clone()).for_each(|(&s, column)| axpy(spare, -s, column));
                change[terms..].iter().zip(&*weak).for_each(|(value, &row)| spare[row] += value);
                for (&value, column) in change.iter().zip(links.chunks_exact(2 * terms)) {
                    axpy(small_rhs, -value, column);
                }
            }
            x.iter_mut().zip(&*spare).zip(&*units).for_each(|((x, scaled), unit)| x[r] = scaled * unit);
        });
    }

    fn work(&self) -> (f64, f64) {
        let (size, terms) = (self.size as f64, self.signs.len() as f64);
        (size * terms * (4.0 + terms / 4.0), PASSES as f64 * size * terms)
    }
}
