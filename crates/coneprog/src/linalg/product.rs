//! Dense products that skip the zeros of triangles, share their work and look at the clock. The strips into
//! which one is cut depend on its sizes alone, so its bits do not depend on the number of threads.

use crate::runtime::{Budget, share};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef, Par};

/// Up to this many columns, skipping a triangle costs more than it saves.
const SMALL: usize = 24;

/// The widths of a strip: narrow where that skips zeros, and else wide enough for full speed.
const NARROW_STRIP: usize = 48;
const WIDE_STRIP: usize = 192;

/// The most threads on one product.
const MOST_THREADS: usize = 64;

/// Which entries of a matrix matter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Whole,
    Lower,
    Upper,
}

/// A factor of a product.
#[derive(Clone, Copy)]
pub struct View<'a> {
    matrix: MatRef<'a, f64>,
    part: Part,
}

impl<'a> View<'a> {
    /// Column after column.
    pub fn new(entries: &'a [f64], rows: usize, columns: usize) -> Self {
        let matrix = MatRef::from_column_major_slice(&entries[..rows * columns], rows, columns);
        Self { matrix, part: Part::Whole }
    }

    pub fn square(entries: &'a [f64], order: usize) -> Self {
        Self::new(entries, order, order)
    }

    /// A square matrix that holds zeros above its diagonal.
    pub fn lower(entries: &'a [f64], order: usize) -> Self {
        Self { part: Part::Lower, ..Self::square(entries, order) }
    }

    /// A square matrix that holds zeros below its diagonal.
    pub fn upper(entries: &'a [f64], order: usize) -> Self {
        Self { part: Part::Upper, ..Self::square(entries, order) }
    }

    pub fn transposed(self) -> Self {
        let part = match self.part {
            Part::Whole => Part::Whole,
            Part::Lower => Part::Upper,
            Part::Upper => Part::Lower,
        };
        Self { matrix: self.matrix.transpose(), part }
    }
}

/// Writes `left · right`. With `Part::Lower` the entries above the diagonal may hold anything afterwards, and
/// so may all of them once the budget is spent.
pub fn multiply((to, part): (&mut [f64], Part), left: View, right: View, budget: Option<&Budget>) {
    // Below the diagonal, an upper triangle on the left meets the same terms as a lower one on the right.
    let zeros = if (left.part, part, right.part) == (Part::Upper, Part::Lower, Part::Whole) {
        Part::Lower
    } else {
        right.part
    };
    let (left, right) = (left.matrix, right.matrix);
    let (rows, depth, columns) = (left.nrows(), left.ncols(), right.ncols());
    let to = &mut to[..rows * columns];
    if columns <= SMALL || rows == 0 {
        let to = MatMut::from_column_major_slice_mut(to, rows, columns);
        return matmul(to, Accum::Replace, left, right, 1.0, Par::Seq);
    }
    let widest =
        if zeros == Part::Whole { WIDE_STRIP } else { NARROW_STRIP.max(columns / 8).min(WIDE_STRIP) };
    let width = columns.div_ceil(columns.div_ceil(widest)).next_multiple_of(4);
    let threads =
        budget.map_or(1, |budget| budget.threads((rows * depth * columns) as f64).min(MOST_THREADS));
    share(
        &mut [(); MOST_THREADS][..threads],
        to.chunks_mut(width * rows).enumerate(),
        |(), (index, strip)| {
            if columns > WIDE_STRIP && budget.is_some_and(|budget| budget.check().is_err()) {
                return;
            }
            let (first, width) = (index * width, strip.len() / rows);
            let (start, end) = match zeros {
                Part::Whole => (0, depth),
                Part::Lower => (first, depth),
                Part::Upper => (0, first + width),
            };
            let (left, right) =
                (left.subcols(start, end - start), right.submatrix(start, first, end - start, width));
            let strip = MatMut::from_column_major_slice_mut(strip, rows, width);
            if part != Part::Lower {
                return matmul(strip, Accum::Replace, left, right, 1.0, Par::Seq);
            }
            let (top, below) = strip.subrows_mut(first, rows - first).split_at_row_mut(width);
            let (own, later) = left.subrows(first, rows - first).split_at_row(width);
            let (lower, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
            triangular::matmul(top, lower, Accum::Replace, own, whole, right, whole, 1.0, Par::Seq);
            if below.nrows() > 0 {
                matmul(below, Accum::Replace, later, right, 1.0, Par::Seq);
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_equal_their_sums() {
        let mut random = fastrand::Rng::with_seed(1);
        for n in [1, 7, 30, 101, 200] {
            let a: Vec<f64> = (0..n * n).map(|_| random.f64()).collect();
            let l: Vec<f64> = (0..n * n).map(|k| if k % n >= k / n { random.f64() } else { 0.0 }).collect();
            let lower = View::lower(&l, n);
            for (right, part) in [lower, lower.transposed(), View::square(&a, n).transposed()]
                .into_iter()
                .flat_map(|right| [(right, Part::Whole), (right, Part::Lower)])
            {
                let mut found = vec![f64::NAN; n * n];
                multiply((&mut found, part), View::square(&a, n), right, None);
                for (i, j) in
                    (0..n * n).map(|k| (k % n, k / n)).filter(|(i, j)| part == Part::Whole || i >= j)
                {
                    let sum: f64 = (0..n).map(|k| a[i + k * n] * right.matrix[(k, j)]).sum();
                    assert!((found[i + j * n] - sum).abs() < 1e-11, "entry ({i}, {j}) of order {n}");
                }
            }
        }
    }
}
