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

use super::factored::{Middle, project_terms};
use super::reduced::Reduced;
use crate::linalg::dense::Lu;
use crate::linalg::simd::{axpy, dot, vectorized};

/// The sparse part lacks at most one rank for each term; twice that leaves room for near ties.
const WEAK_ROWS_PER_TERM: usize = 2;

pub struct Schur {
    size: usize,
    z: Vec<f64>,
    signs: Vec<f64>,
    /// P⁻¹, and 0 on the weak rows.
    inverse: Vec<f64>,
    /// The weak rows first.
    order: Vec<u32>,
    /// What each weak row and its unknown are multiplied by, so that the row's largest entry is near 1.
    units: Vec<f64>,
    small: Lu,
    small_rhs: Vec<f64>,
    spare: Vec<f64>,
}

impl Schur {
    pub fn new(size: usize, terms: usize) -> Self {
        let weak = (WEAK_ROWS_PER_TERM * terms).min(size);
        Self {
            size,
            z: vec![0.0; size * terms],
            signs: vec![0.0; terms],
            inverse: vec![0.0; size],
            order: (0..size as u32).collect(),
            units: vec![0.0; weak],
            small: Lu::new(terms + weak),
            small_rhs: vec![0.0; terms + weak],
            spare: vec![0.0; size],
        }
    }

    #[inline(always)]
    fn choose_weak_rows(&mut self, pivots: &[f64]) {
        self.inverse.iter_mut().zip(pivots).for_each(|(inverse, pivot)| *inverse = -pivot.recip());
        let Some(last) = self.units.len().checked_sub(1) else { return };
        let squares = &mut self.spare;
        squares.fill(0.0);
        for column in self.z.chunks_exact(self.size) {
            squares.iter_mut().zip(column).for_each(|(sum, z)| *sum += z * z);
        }
        let leverage = |row: u32| squares[row as usize] * self.inverse[row as usize];
        self.order.select_nth_unstable_by(last, |&a, &b| leverage(b).total_cmp(&leverage(a)));
        for (unit, &row) in self.units.iter_mut().zip(&self.order) {
            *unit = (squares[row as usize] - pivots[row as usize]).sqrt().recip();
            self.inverse[row as usize] = 0.0;
        }
    }
}

impl Middle for Schur {
    fn update(&mut self, reduced: &mut Reduced) {
        project_terms(reduced, &mut self.z, &mut self.signs);
        let pivots = &reduced.analysis.ldl.pivots;
        let (terms, side) = (self.signs.len(), self.small_rhs.len());
        vectorized!({
            self.choose_weak_rows(pivots);
            let matrix = &mut self.small.matrix;
            matrix.fill(0.0);
            for (a, column) in self.z.chunks_exact(self.size.max(1)).enumerate() {
                for ((scaled, z), inverse) in self.spare.iter_mut().zip(column).zip(&self.inverse) {
                    *scaled = z * inverse;
                }
                for (b, other) in self.z.chunks_exact(self.size).enumerate().take(a + 1) {
                    matrix[a * side + b] = dot(&self.spare, other);
                    matrix[b * side + a] = matrix[a * side + b];
                }
                matrix[a * side + a] += self.signs[a];
                for (b, (&row, unit)) in (terms..).zip(self.order.iter().zip(&self.units)) {
                    matrix[a * side + b] = unit * column[row as usize];
                    matrix[b * side + a] = -matrix[a * side + b];
                    matrix[b * side + b] = -unit * unit * pivots[row as usize];
                }
            }
        });
        self.small.factor();
    }

    fn solve<const R: usize>(&mut self, _: &[f64], x: &mut [[f64; R]]) {
        let (terms, columns) = (self.signs.len(), self.z.chunks_exact(self.size.max(1)));
        vectorized!(for r in 0..R {
            for ((scaled, b), inverse) in self.spare.iter_mut().zip(&*x).zip(&self.inverse) {
                *scaled = -b[r] * inverse;
            }
            for (rhs, column) in self.small_rhs.iter_mut().zip(columns.clone()) {
                *rhs = dot(&self.spare, column);
            }
            let weak = self.order.iter().map(|&row| row as usize).zip(&self.units);
            self.small_rhs[terms..]
                .iter_mut()
                .zip(weak.clone())
                .for_each(|(rhs, (row, unit))| *rhs = -unit * x[row][r]);
            self.small.solve(&mut self.small_rhs);
            self.spare.iter_mut().zip(&*x).for_each(|(sum, b)| *sum = b[r]);
            for (&s, column) in self.small_rhs.iter().zip(columns.clone()) {
                axpy(&mut self.spare, s, column);
            }
            x.iter_mut()
                .zip(&self.spare)
                .zip(&self.inverse)
                .for_each(|((x, sum), inverse)| x[r] = -sum * inverse);
            self.small_rhs[terms..]
                .iter()
                .zip(weak)
                .for_each(|(value, (row, unit))| x[row][r] = unit * value);
        });
    }

    fn work(&self) -> (f64, f64) {
        let (size, terms) = (self.size as f64, self.signs.len() as f64);
        (size * terms * (4.0 + terms / 8.0), size * terms)
    }
}
