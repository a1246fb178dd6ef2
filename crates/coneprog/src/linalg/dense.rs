//! Dense products and small dense systems, by faer. Matrices are stored column after column.

use crate::runtime::{Budget, share};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::{solve_unit_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::{Accum, MatMut, MatRef, Par};

/// A multiply-add in a matrix product runs about this many times as fast as an indexed one.
pub const PRODUCT_SPEED: f64 = 12.0;

/// The columns of a product that one thread takes at a time.
const STRIP: usize = 128;

/// The most threads on one product.
const MOST_THREADS: usize = 64;

/// Adds `left · right'` to the lower triangle of `sum`. All three have `rows` rows. The entries above the
/// diagonal are left alone.
pub fn add_lower_product(sum: &mut [f64], rows: usize, left: &[f64], right: &[f64], budget: &Budget) {
    let depth = left.len() / rows.max(1);
    let left = MatRef::from_column_major_slice(left, rows, depth);
    let right = MatRef::from_column_major_slice(right, rows, depth);
    let threads = budget.threads((rows * rows * depth) as f64).min(MOST_THREADS);
    let strips = sum[..rows * rows].chunks_mut(STRIP * rows.max(1)).enumerate();
    share(&mut [(); MOST_THREADS][..threads], strips, |(), (index, strip)| {
        // An interruption lasts, so the factorisation that follows reports it.
        if rows > STRIP && budget.check().is_err() {
            return;
        }
        let (first, width) = (index * STRIP, strip.len() / rows);
        let strip = MatMut::from_column_major_slice_mut(strip, rows, width).subrows_mut(first, rows - first);
        let (top, below) = strip.split_at_row_mut(width);
        let (own, right) = (left.subrows(first, width), right.subrows(first, width).transpose());
        let (lower, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
        triangular::matmul(top, lower, Accum::Add, own, whole, right, whole, 1.0, Par::Seq);
        if below.nrows() > 0 {
            matmul(
                below,
                Accum::Add,
                left.subrows(first + width, rows - first - width),
                right,
                1.0,
                Par::Seq,
            );
        }
    });
}

/// A small square matrix, and its LU factors with row pivoting in the same place.
pub struct Lu {
    pub matrix: Vec<f64>,
    order: Vec<usize>,
    inverse_order: Vec<usize>,
    permuted: Vec<f64>,
    scratch: MemBuffer,
}

impl Lu {
    pub fn new(size: usize) -> Self {
        Self {
            matrix: vec![0.0; size * size],
            order: vec![0; size],
            inverse_order: vec![0; size],
            permuted: vec![0.0; size],
            scratch: MemBuffer::new(lu_in_place_scratch::<usize, f64>(
                size,
                size,
                Par::Seq,
                Default::default(),
            )),
        }
    }

    pub fn factor(&mut self) {
        let size = self.order.len();
        let matrix = MatMut::from_column_major_slice_mut(&mut self.matrix, size, size);
        let stack = MemStack::new(&mut self.scratch);
        lu_in_place(matrix, &mut self.order, &mut self.inverse_order, Par::Seq, stack, Default::default());
    }

    pub fn solve(&mut self, rhs: &mut [f64]) {
        let size = self.order.len();
        for (permuted, &row) in self.permuted.iter_mut().zip(&self.order) {
            *permuted = rhs[row];
        }
        let factors = MatRef::from_column_major_slice(&self.matrix, size, size);
        let mut x = MatMut::from_column_major_slice_mut(&mut self.permuted, size, 1);
        solve_unit_lower_triangular_in_place(factors, x.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(factors, x, Par::Seq);
        rhs.copy_from_slice(&self.permuted);
    }
}
