//! A sparse matrix prepared for many products: the dense stretch of a long row is also kept
//! without its indices, so that vector instructions can run over it.

use super::simd::{axpy, dot};
use crate::linalg::Csr;
use crate::linalg::lists::NONE;
use std::ops::Range;

/// A stretch with fewer entries than this is not worth the vector loop's set-up.
const SHORTEST_WINDOW: usize = 24;

/// An indexed entry costs about as much as this many dense ones.
const INDEXED_COST: i64 = 3;

/// The dense stretch of one row.
struct Window {
    /// Which of the row's entries it holds.
    entries: Range<usize>,
    columns: Range<usize>,
    offset: usize,
}

/// A matrix whose rows multiply vectors.
pub struct Operator {
    pub matrix: Csr,
    window_of_row: Vec<u32>,
    windows: Vec<Window>,
    dense: Vec<f64>,
}

impl Operator {
    pub fn new(matrix: Csr) -> Self {
        let (mut window_of_row, mut windows, mut dense) = (vec![NONE; matrix.rows()], Vec::new(), Vec::new());
        for (i, slot) in window_of_row.iter_mut().enumerate() {
            let (indices, values) = matrix.row(i);
            let Some(entries) = densest_stretch(indices) else { continue };
            let columns = indices[entries.start] as usize..indices[entries.end - 1] as usize + 1;
            let offset = dense.len();
            dense.resize(offset + columns.len(), 0.0);
            for k in entries.clone() {
                dense[offset + indices[k] as usize - columns.start] = values[k];
            }
            *slot = windows.len() as u32;
            windows.push(Window { entries, columns, offset });
        }
        Self { matrix, window_of_row, windows, dense }
    }

    #[inline(always)]
    fn window(&self, row: usize, length: usize) -> Option<&Window> {
        if length < SHORTEST_WINDOW { None } else { self.windows.get(self.window_of_row[row] as usize) }
    }

    /// Row `i` times each of `R` vectors.
    #[inline(always)]
    pub fn row_dots<const R: usize>(&self, i: usize, vectors: [&[f64]; R]) -> [f64; R] {
        let (indices, values) = self.matrix.row(i);
        let mut sums = [0.0; R];
        let mut add = |indices: &[u32], values: &[f64]| {
            for (&j, &value) in indices.iter().zip(values) {
                for r in 0..R {
                    sums[r] += value * vectors[r][j as usize];
                }
            }
        };
        let Some(Window { entries, columns, offset }) = self.window(i, indices.len()) else {
            add(indices, values);
            return sums;
        };
        add(&indices[..entries.start], values);
        add(&indices[entries.end..], &values[entries.end..]);
        for r in 0..R {
            sums[r] += dot(&vectors[r][columns.clone()], &self.dense[*offset..]);
        }
        sums
    }

    /// Adds `scale` times row `i` to `sum`.
    #[inline(always)]
    pub fn add_row(&self, i: usize, scale: f64, sum: &mut [f64]) {
        let (indices, values) = self.matrix.row(i);
        let mut add = |indices: &[u32], values: &[f64]| {
            for (&j, &value) in indices.iter().zip(values) {
                sum[j as usize] += scale * value;
            }
        };
        let Some(Window { entries, columns, offset }) = self.window(i, indices.len()) else {
            return add(indices, values);
        };
        add(&indices[..entries.start], values);
        add(&indices[entries.end..], &values[entries.end..]);
        axpy(&mut sum[columns.clone()], scale, &self.dense[*offset..]);
    }

    /// Adds `scale` times row `i` to `sum`, and returns the row times `x`.
    #[inline(always)]
    pub fn dot_and_add_row(&self, i: usize, x: &[f64], scale: f64, sum: &mut [f64]) -> f64 {
        let (indices, values) = self.matrix.row(i);
        if indices.len() >= SHORTEST_WINDOW {
            self.add_row(i, scale, sum);
            return self.row_dots(i, [x])[0];
        }
        let (sum, mut product) = (&mut sum[..x.len()], 0.0);
        for (&j, &value) in indices.iter().zip(values) {
            product += value * x[j as usize];
            sum[j as usize] += scale * value;
        }
        product
    }

    /// About what one product costs, in indexed multiply-adds.
    pub fn work(&self) -> f64 {
        let windowed: usize = self.windows.iter().map(|window| window.entries.len()).sum();
        (self.matrix.nonzeros() - windowed + self.dense.len() / INDEXED_COST as usize) as f64
    }

    pub fn bytes(&self) -> usize {
        12 * self.matrix.nonzeros() + 8 * (self.dense.len() + self.matrix.rows())
    }
}

/// The run of entries that saves the most by being dense: a maximum subarray, in which each entry
/// gains its indexed cost and each column spanned loses 1.
fn densest_stretch(indices: &[u32]) -> Option<Range<usize>> {
    if indices.len() < SHORTEST_WINDOW {
        return None;
    }
    let (mut best, mut best_gain, mut start, mut gain) = (0..0, 0, 0, 0);
    for k in 1..indices.len() {
        gain += INDEXED_COST - i64::from(indices[k] - indices[k - 1]);
        if gain < 0 {
            (start, gain) = (k, 0);
        } else if gain > best_gain {
            (best, best_gain) = (start..k + 1, gain);
        }
    }
    (best_gain >= SHORTEST_WINDOW as i64).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_equal_those_of_the_plain_matrix() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut matrix = Csr::with_capacity(20, 300, 0);
        for i in 0..20 {
            let density = |j: usize| if (10 * i..10 * i + 90).contains(&j) { 0.8 } else { 0.03 };
            matrix
                .push_row((0..300).map(|j| (j, if random.f64() < density(j) { random.f64() } else { 0.0 })));
        }
        let x: Vec<f64> = (0..300).map(|_| random.f64()).collect();
        let operator = Operator::new(matrix.clone());
        assert_eq!(operator.windows.len(), 20);
        for i in 0..20 {
            let mut row = vec![0.0; 300];
            operator.add_row(i, 2.0, &mut row);
            assert!((operator.row_dots(i, [&x])[0] - matrix.row_dot(i, &x)).abs() < 1e-12);
            assert!((dot(&row, &x) - 2.0 * matrix.row_dot(i, &x)).abs() < 1e-12);
        }
    }
}
