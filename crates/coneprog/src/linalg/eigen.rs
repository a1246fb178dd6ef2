//! Eigenvalues of a dense symmetric matrix: Householder's reduction to a tridiagonal one, then QL steps with
//! Wilkinson's shift (Golub and Van Loan, Matrix Computations, §8.3).
//!
//! The reflections and rotations are recorded, and then applied to a few rows at a time, which stay in cache
//! and in vector registers. So they can act on any matrix at once, on several threads, between looks at the
//! clock. Up to order 300 that is also faster than faer's divide and conquer.

use super::simd::{Lanes, dot, larger, largest, vectorized};
use crate::runtime::{Budget, share};
use std::array::from_fn;

/// The side of the tiles in which the matrix is reduced.
const TILE: usize = 4;

/// The rows that are transformed together: enough to hide the latency of a rotation.
const ROWS: usize = 16;

/// QL takes fewer than two sweeps for each eigenvalue, so this many means that it has failed.
const MOST_SWEEPS: usize = 30;

/// A smaller matrix is done before the clock is worth a look.
const LEAST_TIMED: usize = 200;

type Chunk = [f64; TILE];

/// Working space, and the last matrix's eigenvectors as a product of reflections and rotations.
#[derive(Default)]
pub struct Eigen {
    /// The lower tiles, column after column. Those on the diagonal are whole.
    tiles: Vec<[Chunk; TILE]>,
    vectors: Vec<Chunk>,
    beside: Vec<f64>,
    /// The u of each reflection I − uu', from its first entry that is not 0.
    reflections: Vec<f64>,
    /// Each sweep's first and last column, and every rotation's cosine and sine.
    sweeps: Vec<[usize; 2]>,
    rotations: Vec<[f64; 2]>,
    panels: Vec<Vec<f64>>,
    order: usize,
    /// An entry beside the diagonal is dropped at this share of its neighbours, or at rounding.
    tolerance: f64,
}

impl Eigen {
    /// About how many matrices of the largest order it holds.
    pub const MATRICES: usize = 5;

    /// It leaves this share of the matrix off the diagonal.
    pub fn with_tolerance(tolerance: f64) -> Self {
        Self { tolerance, ..Self::default() }
    }

    /// Writes the eigenvalues, in no order, of the matrix with this lower triangle. Fails on a number that is
    /// not finite, and once the budget is spent.
    pub fn decompose(&mut self, matrix: &[f64], values: &mut [f64], budget: Option<&Budget>) -> bool {
        let n = values.len();
        let budget = budget.filter(|_| n >= LEAST_TIMED);
        let size =
            vectorized!((0..n).fold(0.0, |most, j| larger(most, largest(&matrix[j * n + j..(j + 1) * n]))));
        let unit = if size.is_normal() { size } else { 1.0 };
        self.load(matrix, n, unit.recip());
        let is_done = vectorized!(self.reduce(values, budget)) && self.iterate(values);
        values.iter_mut().for_each(|value| *value *= unit);
        is_done
    }

    fn load(&mut self, matrix: &[f64], n: usize, scale: f64) {
        let entry =
            |i: usize, j: usize| if i.max(j) < n { scale * matrix[i.min(j) * n + i.max(j)] } else { 0.0 };
        self.order = n;
        self.tiles.clear();
        for left in (0..n).step_by(TILE) {
            let tile = |top: usize| from_fn(|j| from_fn(|i| entry(top + i, left + j)));
            self.tiles.extend((left..n).step_by(TILE).map(tile));
        }
    }

    /// Each pass over the tiles applies one reflection, A − vw' − wv', and multiplies by the next one's u.
    #[inline(always)]
    fn reduce(&mut self, diagonal: &mut [f64], budget: Option<&Budget>) -> bool {
        let (n, chunks) = (self.order, self.order.div_ceil(TILE));
        self.vectors.clear();
        self.vectors.resize(4 * chunks, [0.0; TILE]);
        self.beside.clear();
        self.reflections.clear();
        let (pending, next) = self.vectors.split_at_mut(2 * chunks);
        let ((mut v, mut w), (mut u, mut y)) = (pending.split_at_mut(chunks), next.split_at_mut(chunks));
        let mut tiles = &mut self.tiles[..];
        for (k, diagonal) in diagonal.iter_mut().enumerate() {
            if budget.is_some_and(|budget| budget.check().is_err()) {
                return false;
            }
            let (first, own) = (k / TILE, k % TILE);
            for (chunk, tile) in (first..chunks).zip(&*tiles) {
                let change = Lanes(v[chunk]) * w[first][own] + Lanes(w[chunk]) * v[first][own];
                u[chunk] = (Lanes(tile[own]) - change).0;
            }
            *diagonal = u[first][own];
            if k + 1 == n {
                break;
            }
            u[first][..=own].fill(0.0);
            let column = &mut u.as_flattened_mut()[k + 1..n];
            self.beside.push(reflect(column));
            self.reflections.extend_from_slice(column);
            if own + 1 == TILE {
                tiles = &mut tiles[chunks - first..];
            }
            let first = (k + 1) / TILE;
            y[first..].fill([0.0; TILE]);
            update_and_multiply(tiles, [&v[first..], &w[first..], &u[first..]], &mut y[first..]);
            y[first][..(k + 1) % TILE].fill(0.0);
            let half = 0.5 * dot(u[first..].as_flattened(), y[first..].as_flattened());
            y[first..].iter_mut().zip(&u[first..]).for_each(|(y, &u)| *y = (Lanes(*y) - Lanes(u) * half).0);
            (v, w, u, y) = (u, y, v, w);
        }
        diagonal.iter().chain(&self.beside).all(|entry| entry.is_finite())
    }

    fn iterate(&mut self, d: &mut [f64]) -> bool {
        self.beside.push(0.0);
        self.sweeps.clear();
        self.rotations.clear();
        let (n, e, mut first) = (d.len(), &mut self.beside[..], 0);
        while first + 1 < n {
            let is_split = |&i: &usize| {
                e[i] * e[i]
                    <= self.tolerance * self.tolerance * (d[i] * d[i + 1]).abs() + f64::EPSILON * f64::EPSILON
            };
            let last = (first..n - 1).find(is_split).unwrap_or(n - 1);
            if last == first {
                first += 1;
                continue;
            }
            if self.sweeps.len() == MOST_SWEEPS * n {
                return false;
            }
            let (half, square) = (0.5 * (d[first + 1] - d[first]), e[first] * e[first]);
            let shift = d[first] - square / (half + (half * half + square).sqrt().copysign(half));
            let (mut cos, mut sin, mut moved, mut lead) = (1.0, 1.0, 0.0, d[last] - shift);
            self.rotations.extend((first..last).rev().map(|i| {
                let (bulge, kept) = (sin * e[i], cos * e[i]);
                let squares = bulge * bulge + lead * lead;
                // The root and the division run side by side.
                let (length, inverse) = (squares.sqrt(), squares.recip());
                (cos, sin) = if squares.is_normal() {
                    (lead * inverse * length, bulge * inverse * length)
                } else {
                    (1.0, 0.0)
                };
                let lower = d[i + 1] - moved;
                let turned = (d[i] - lower) * sin + 2.0 * kept * cos;
                (moved, lead) = (sin * turned, cos * turned - kept);
                (e[i + 1], d[i + 1]) = (length, lower + moved);
                [cos, sin]
            }));
            (d[first], e[first], e[last]) = (d[first] - moved, lead, 0.0);
            self.sweeps.push([first, last]);
        }
        true
    }

    /// B ← Q'B, where Q holds the eigenvectors as columns. What it leaves once the budget is spent is meaningless.
    pub fn transform(&mut self, b: &mut [f64], budget: Option<&Budget>) {
        let (n, mut panels) = (self.order, std::mem::take(&mut self.panels));
        let threads = budget.map_or(1, |budget| budget.threads((4 * n * n * n) as f64));
        panels.resize_with(panels.len().max(threads), Vec::new);
        share(&mut panels[..threads], b[..n * n].chunks_mut(ROWS * n), |panel, columns| {
            if n >= LEAST_TIMED && budget.is_some_and(|budget| budget.check().is_err()) {
                return;
            }
            panel.resize(ROWS * n, 0.0);
            vectorized!(match columns.len() / n {
                ..=4 => self.transform_panel::<4>(columns, panel),
                5..=8 => self.transform_panel::<8>(columns, panel),
                _ => self.transform_panel::<ROWS>(columns, panel),
            });
        });
        self.panels = panels;
    }

    /// Writes Q'.
    pub fn transposed_vectors(&mut self, to: &mut [f64], budget: Option<&Budget>) {
        let to = &mut to[..self.order * self.order];
        to.fill(0.0);
        to.iter_mut().step_by(self.order + 1).for_each(|entry| *entry = 1.0);
        self.transform(to, budget);
    }

    #[inline(always)]
    fn transform_panel<const L: usize>(&self, columns: &mut [f64], panel: &mut [f64]) {
        let n = self.order;
        let panel = &mut panel.as_chunks_mut::<L>().0[..n];
        panel.fill([0.0; L]);
        for (lane, column) in columns.chunks_exact(n).enumerate() {
            panel.iter_mut().zip(column).for_each(|(row, &entry)| row[lane] = entry);
        }
        let mut rest = &self.reflections[..];
        for k in 1..n {
            let u = rest.split_off(..n - k).unwrap_or_default();
            let mut along = Lanes::ZERO;
            for (&row, &u) in panel[k..].iter().zip(u) {
                along += Lanes(row) * u;
            }
            for (row, &u) in panel[k..].iter_mut().zip(u) {
                *row = (Lanes(*row) - along * u).0;
            }
        }
        let mut rest = &self.rotations[..];
        for &[first, last] in &self.sweeps {
            let (rotations, rows) =
                (rest.split_off(..last - first).unwrap_or_default(), &mut panel[first..=last]);
            let mut carried = Lanes(rows[last - first]);
            for (i, &[cos, sin]) in (0..rows.len() - 1).rev().zip(rotations) {
                let row = Lanes(rows[i]);
                rows[i + 1] = (row * sin + carried * cos).0;
                carried = row * cos - carried * sin;
            }
            rows[0] = carried.0;
        }
        for (lane, column) in columns.chunks_exact_mut(n).enumerate() {
            column.iter_mut().zip(&*panel).for_each(|(entry, row)| *entry = row[lane]);
        }
    }
}

/// Replaces a column by the u of the reflection that leaves only its first entry, and returns that entry.
#[inline(always)]
fn reflect(column: &mut [f64]) -> f64 {
    let (head, tail) = (column[0], dot(&column[1..], &column[1..]));
    if tail <= f64::EPSILON * f64::EPSILON {
        column.fill(0.0);
        return head;
    }
    let length = (head * head + tail).sqrt().copysign(head);
    column[0] += length;
    let unit = (length * column[0]).sqrt().recip();
    column.iter_mut().for_each(|entry| *entry *= unit);
    -length
}

/// A ← A − vw' − wv', then y += Au.
#[inline(always)]
fn update_and_multiply(mut tiles: &mut [[Chunk; TILE]], [v, w, u]: [&[Chunk]; 3], y: &mut [Chunk]) {
    let chunks = y.len();
    for left in 0..chunks {
        let (own, mut sums) = ([v[left], w[left], u[left]], [Lanes::ZERO; TILE]);
        let column = tiles.split_off_mut(..chunks - left).unwrap_or_default();
        let (v, w, u, y) = (&v[left..chunks], &w[left..chunks], &u[left..chunks], &mut y[left..]);
        for (top, tile) in column.iter_mut().enumerate() {
            // A tile on the diagonal is its own mirror image.
            let (mut sum, mirrored) = (Lanes(y[top]), if top == 0 { Lanes::ZERO } else { Lanes(u[top]) });
            for j in 0..TILE {
                let entries = Lanes(tile[j]) - (Lanes(v[top]) * own[1][j] + Lanes(w[top]) * own[0][j]);
                tile[j] = entries.0;
                sum += entries * own[2][j];
                sums[j] += entries * mirrored;
            }
            y[top] = sum.0;
        }
        // Through memory, so that the compiler keeps each sum in one register until here.
        let sums = std::hint::black_box(sums);
        y[0].iter_mut().zip(sums).for_each(|(y, sum)| *y += sum.sum());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vectors_are_orthonormal_and_diagonalise_the_matrix() {
        let (mut random, mut eigen) = (fastrand::Rng::with_seed(1), Eigen::default());
        for (n, kind) in
            [1, 2, 3, 4, 5, 9, 16, 23, 70].into_iter().flat_map(|n| (0..6).map(move |kind| (n, kind)))
        {
            let mut entry = |i: usize, j: usize| match kind {
                0 => random.f64() - 0.5,
                1 => 1.0,
                2 => f64::from(i == j + 1),
                3 => f64::from(random.usize(..n) == 0),
                4 => 0.5f64.powi((i + j) as i32) * random.f64(),
                _ => f64::from(i == j) + 1e-13 * random.f64(),
            };
            let a: Vec<f64> =
                (0..n * n).map(|k| if k % n >= k / n { entry(k % n, k / n) } else { f64::NAN }).collect();
            let (mut values, mut q) = (vec![0.0; n], vec![0.0; n * n]);
            assert!(eigen.decompose(&a, &mut values, None));
            eigen.transposed_vectors(&mut q, None);
            for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let terms = || (0..n).map(|k| q[i * n + k] * q[j * n + k]);
                let product: f64 = terms().zip(&values).map(|(term, value)| term * value).sum();
                assert!((terms().sum::<f64>() - f64::from(i == j)).abs() < 1e-13, "order {n}, kind {kind}");
                assert!((product - a[j * n + i]).abs() < 1e-12, "order {n}, kind {kind}");
            }
        }
        assert!(!eigen.decompose(&[1.0, f64::NAN, 0.0, 1.0], &mut [0.0; 2], None));
    }
}
