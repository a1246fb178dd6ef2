//! The Cholesky factor of a dense matrix, in panels between which the clock is read.

use super::simd::{axpy, vectorized};
use crate::runtime::Budget;
use faer::dyn_stack::MemStack;
use faer::linalg::cholesky::llt::factor::cholesky_in_place;
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, MatMut, Par};
use std::mem::MaybeUninit;

/// Up to this order, plain loops end before faer has set up.
const SMALL: usize = 12;

const PANEL: usize = 256;

/// Overwrites a lower triangle with its factor, and tells whether there is one and the budget lasted. The
/// entries above the diagonal may hold anything afterwards.
pub fn factor(matrix: &mut [f64], n: usize, budget: Option<&Budget>) -> bool {
    if n <= SMALL {
        return vectorized!(factor_small(&mut matrix[..n * n], n));
    }
    let mut whole = MatMut::from_column_major_slice_mut(&mut matrix[..n * n], n, n);
    // faer asks for one column, and room to align it.
    let mut scratch = [MaybeUninit::uninit(); 16 * PANEL];
    (0..n).step_by(PANEL).all(|first| {
        let width = PANEL.min(n - first);
        let (done, rest) = whole.as_mut().subrows_mut(first, n - first).split_at_col_mut(first);
        let (done, mut panel) = (done.as_ref(), rest.subcols_mut(0, width));
        if first > 0 {
            if budget.is_some_and(|budget| budget.check().is_err()) {
                return false;
            }
            matmul(panel.as_mut(), Accum::Add, done, done.subrows(0, width).transpose(), -1.0, Par::Seq);
        }
        let ((mut top, below), stack) = (panel.split_at_row_mut(width), MemStack::new(&mut scratch));
        let is_definite =
            cholesky_in_place(top.as_mut(), Default::default(), Par::Seq, stack, Default::default()).is_ok();
        if is_definite && below.nrows() > 0 {
            solve_lower_triangular_in_place(top.as_ref(), below.transpose_mut(), Par::Seq);
        }
        is_definite
    })
}

#[inline(always)]
fn factor_small(matrix: &mut [f64], n: usize) -> bool {
    for j in 0..n {
        let (done, rest) = matrix.split_at_mut(j * n);
        let column = &mut rest[j..n];
        for earlier in done.chunks_exact(n) {
            axpy(column, -earlier[j], &earlier[j..]);
        }
        if !(column[0] > 0.0 && column[0].is_finite()) {
            return false;
        }
        let unit = column[0].sqrt().recip();
        column.iter_mut().for_each(|entry| *entry *= unit);
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The matrix min(i, j) + 1 has the factor of all ones.
    #[test]
    fn the_factor_is_found_if_there_is_one() {
        for n in [1, 5, 40, 300] {
            let matrix: Vec<f64> = (0..n * n).map(|k| ((k % n).min(k / n) + 1) as f64).collect();
            let (mut definite, mut indefinite) = (matrix.clone(), matrix);
            indefinite[n * n - 1] -= 1.5;
            assert!(factor(&mut definite, n, None) && !factor(&mut indefinite, n, None));
            assert!((0..n * n).all(|k| k % n < k / n || (definite[k] - 1.0).abs() < 1e-12));
        }
    }
}
