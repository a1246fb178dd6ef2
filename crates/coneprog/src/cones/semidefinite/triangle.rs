//! A symmetric matrix as a *triangle*: its lower half, column after column, with the entries off the diagonal
//! times √2. The inner product of two triangles is then the trace of their matrices' product.

use crate::linalg::ldl::column_start;
use crate::linalg::product::{Part, View, multiply};
use crate::linalg::simd::{axpy, vectorized};
use crate::runtime::Budget;
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::ops::Range;

/// A triangle multiplies a matrix entry by entry if it fills at most one part in this many.
pub const SPARSE: usize = 6;

/// The side of the tiles in which a matrix is mirrored, so that both stay in cache.
const TILE: usize = 16;

/// The order of the matrix whose triangle has this many entries.
pub fn order(size: usize) -> usize {
    (2 * size).isqrt()
}

/// Each column, and where it lies in the triangle. Its first entry is on the diagonal.
#[inline(always)]
pub fn columns(n: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
    (0..n).map(move |j| (j, column_start(n, j)..column_start(n, j) + n - j))
}

/// Each entry's row and column.
pub fn entries(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |j| (j..n).map(move |i| (i, j)))
}

/// Writes the matrix's lower half.
#[inline(always)]
pub fn unpack_lower(triangle: &[f64], n: usize, matrix: &mut [f64]) {
    for (j, span) in columns(n) {
        let (from, to) = (&triangle[span], &mut matrix[j * n + j..(j + 1) * n]);
        to.iter_mut().zip(from).for_each(|(to, from)| *to = FRAC_1_SQRT_2 * from);
        to[0] = from[0];
    }
}

pub fn unpack(triangle: &[f64], n: usize, matrix: &mut [f64]) {
    vectorized!(unpack_lower(triangle, n, matrix));
    mirror(matrix, n);
}

/// Copies the lower half of a matrix to the upper.
pub fn mirror(matrix: &mut [f64], n: usize) {
    for first in (0..n).step_by(TILE) {
        for i in first + 1..n {
            (first..i.min(first + TILE)).for_each(|j| matrix[i * n + j] = matrix[j * n + i]);
        }
    }
}

pub fn transpose(from: &[f64], n: usize, to: &mut [f64]) {
    for first in (0..n).step_by(TILE) {
        for i in 0..n {
            (first..n.min(first + TILE)).for_each(|j| to[i * n + j] = from[j * n + i]);
        }
    }
}

/// Reads the matrix's lower half.
pub fn pack(matrix: &[f64], n: usize, triangle: &mut [f64]) {
    vectorized!(for (j, span) in columns(n) {
        let (from, to) = (&matrix[j * n + j..(j + 1) * n], &mut triangle[span]);
        to.iter_mut().zip(from).for_each(|(to, from)| *to = SQRT_2 * from);
        to[0] = from[0];
    });
}

/// A square matrix, with its transpose: a product is fastest if its left factor is not read across.
pub struct Factor {
    pub plain: Vec<f64>,
    pub transposed: Vec<f64>,
}

impl Factor {
    pub fn new(n: usize) -> Self {
        Self { plain: vec![0.0; n * n], transposed: vec![0.0; n * n] }
    }

    /// Follows a change of the plain matrix.
    pub fn transpose(&mut self, n: usize) {
        transpose(&self.plain, n, &mut self.transposed);
    }
}

/// Two matrices of working space, for products with triangles.
pub struct Products {
    pub first: Vec<f64>,
    pub second: Vec<f64>,
}

impl Products {
    pub fn new(largest: usize) -> Self {
        Self { first: vec![0.0; largest * largest], second: vec![0.0; largest * largest] }
    }

    /// T ← F T F', which takes a third of the work if T is sparse.
    pub fn transform(&mut self, f: &[f64], triangle: &mut [f64], budget: Option<&Budget>) {
        let n = order(triangle.len());
        let factor = View::square(f, n);
        if SPARSE * vectorized!(triangle.iter().filter(|entry| **entry != 0.0).count()) <= triangle.len() {
            sparse_product(f, triangle, n, &mut self.second);
        } else {
            unpack(triangle, n, &mut self.first);
            multiply((&mut self.second, Part::Whole), factor, View::square(&self.first, n), budget);
        }
        multiply((&mut self.first, Part::Lower), View::square(&self.second, n), factor.transposed(), budget);
        pack(&self.first, n, triangle);
    }

    /// Leaves T F in the second matrix.
    pub fn times(&mut self, triangle: &[f64], f: &[f64], budget: Option<&Budget>) {
        let n = order(triangle.len());
        unpack(triangle, n, &mut self.first);
        multiply((&mut self.second, Part::Whole), View::square(&self.first, n), View::square(f, n), budget);
    }
}

/// Writes F T.
fn sparse_product(f: &[f64], triangle: &[f64], n: usize, product: &mut [f64]) {
    product[..n * n].fill(0.0);
    vectorized!(for (j, span) in columns(n) {
        for (i, &entry) in (j..).zip(&triangle[span]).filter(|(_, entry)| **entry != 0.0) {
            let entry = if i == j { entry } else { FRAC_1_SQRT_2 * entry };
            axpy(&mut product[j * n..(j + 1) * n], entry, &f[i * n..]);
            if i != j {
                axpy(&mut product[i * n..(i + 1) * n], entry, &f[j * n..]);
            }
        }
    });
}
