//! The dense kernels of one supernode: gather the updates of earlier ones, then factorise.

use super::batch::Batch;
use super::numeric::TILE;
use super::pivots::{Shifts, diagonal_terms};
use super::symbolic::{Layout, WIDEST};
use crate::linalg::simd::{Lanes, WIDE, axpy, vectorized};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_unit_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};

/// Columns that the small product computes together, to reuse each row that it loads.
const TOGETHER: usize = 4;

/// The multiply-adds from which faer's product repays its set-up, given a source of `DEEP` columns.
const LARGE_PRODUCT: usize = 16_000;
const DEEP: usize = 8;

/// A panel this narrow is factorised column by column.
const NARROW: usize = 16;

/// One thread's working space.
pub struct Scratch {
    /// Where each row of the matrix lies in the tile that is being updated.
    tile_row: Vec<u32>,
    /// The same for the rows of one source.
    targets: Vec<u32>,
    /// Rows of L times D.
    scaled: Vec<f64>,
    product: Vec<f64>,
    batch: Batch,
}

impl Scratch {
    pub fn new(layout: &Layout) -> Self {
        let width = layout
            .supernodes
            .iter()
            .map(|supernode| supernode.width)
            .max()
            .unwrap_or(0)
            .clamp(TOGETHER, WIDEST);
        let height = layout.tallest.min(TILE) + WIDE;
        Self {
            tile_row: vec![0; layout.position.len()],
            targets: vec![0; height],
            scaled: vec![0.0; width * width],
            product: vec![0.0; height * width],
            batch: Batch::default(),
        }
    }
}

/// A factorised supernode.
pub struct Source<'a> {
    pub values: &'a [f64],
    pub rows: &'a [u32],
    pub width: usize,
}

/// Subtracts L D L' of each source from a tile that has these rows, and columns from `first` on.
pub fn gather<'a>(
    mut tile: MatMut<'_, f64>,
    rows: &[u32],
    first: usize,
    sources: impl Iterator<Item = Source<'a>>,
    scratch: &mut Scratch,
) {
    rows.iter().enumerate().for_each(|(local, &row)| scratch.tile_row[row as usize] = local as u32);
    for source in sources {
        let find = |row: usize| source.rows.partition_point(|&other| (other as usize) < row);
        let columns = find(first)..find(first + tile.ncols());
        let top = if rows[0] as usize == first { columns.start } else { find(rows[0] as usize) };
        let last = rows[rows.len() - 1];
        let bottom =
            if source.rows.last() <= Some(&last) { source.rows.len() } else { find(last as usize + 1) };
        if top >= bottom {
            continue;
        }
        for (target, &row) in scratch.targets.iter_mut().zip(&source.rows[top..bottom]) {
            *target = scratch.tile_row[row as usize];
        }
        let update = Update {
            source: &source,
            top,
            height: bottom - top,
            left: columns.start,
            count: columns.len(),
            first,
        };
        if Batch::suits(&update, &tile) {
            scratch.batch.add(&update, &scratch.targets, tile.as_mut());
        } else if source.width >= DEEP && source.width * update.height * update.count >= LARGE_PRODUCT {
            update.large(tile.as_mut(), scratch);
        } else {
            vectorized!(update.small(tile.as_mut(), scratch));
        }
    }
    scratch.batch.flush(tile);
}

/// L[top..][..height] · D · L[left..][..count]' of one source, whose rows from `left` on are
/// columns of a tile that starts at column `first`.
pub struct Update<'a> {
    pub source: &'a Source<'a>,
    pub top: usize,
    pub height: usize,
    pub left: usize,
    pub count: usize,
    pub first: usize,
}

impl Update<'_> {
    /// Subtracts column `j` of the product, from the diagonal down.
    #[inline(always)]
    fn scatter(&self, tile: &mut MatMut<'_, f64>, j: usize, targets: &[u32], product: &[f64]) {
        let column = column_of(tile, self.source.rows[self.left + j] as usize - self.first);
        let rows = (self.left + j).saturating_sub(self.top).min(self.height)..self.height;
        for (&target, &value) in targets[rows.clone()].iter().zip(&product[rows]) {
            debug_assert!((target as usize) < column.len());
            // SAFETY: a source's rows within a tile's range are rows of that tile, which `gather` has numbered.
            unsafe { *column.get_unchecked_mut(target as usize) -= value };
        }
    }

    #[inline(always)]
    fn small(&self, mut tile: MatMut<'_, f64>, scratch: &mut Scratch) {
        let Source { values, rows, width } = *self.source;
        let (stride, padded) = (rows.len(), self.height.next_multiple_of(WIDE));
        let scaled = &mut scratch.scaled.as_chunks_mut::<TOGETHER>().0[..width];
        for j in (0..self.count).step_by(TOGETHER) {
            for (k, scaled) in scaled.iter_mut().enumerate() {
                let column = &values[k * stride..];
                *scaled = (Lanes::load(&column[self.left + j..]) * column[k]).0;
            }
            let start = (self.left + j).saturating_sub(self.top) / WIDE * WIDE;
            for i in (start..self.height).step_by(WIDE) {
                let mut sums = [Lanes::<WIDE>::ZERO; TOGETHER];
                for (k, scaled) in scaled.iter().enumerate() {
                    let entries = Lanes::load(&values[k * stride + self.top + i..]);
                    for c in 0..TOGETHER {
                        sums[c] += entries * scaled[c];
                    }
                }
                for (c, sum) in sums.into_iter().enumerate() {
                    sum.store(&mut scratch.product[c * padded + i..]);
                }
            }
            for c in 0..TOGETHER.min(self.count - j) {
                self.scatter(&mut tile, j + c, &scratch.targets, &scratch.product[c * padded..]);
            }
        }
    }

    fn large(&self, mut tile: MatMut<'_, f64>, scratch: &mut Scratch) {
        let Source { values, rows, width } = *self.source;
        let (height, count) = (self.height, self.count);
        let scaled = scale_rows(values, rows.len(), width, self.left..self.left + count, &mut scratch.scaled);
        let factor = MatRef::from_column_major_slice(&values[..rows.len() * width], rows.len(), width);
        let factor = factor.subrows(self.top, height);
        let (row, column) = (scratch.targets[0] as usize, rows[self.left] as usize - self.first);
        if scratch.targets[height - 1] as usize == row + height - 1
            && (rows[self.left + count - 1] - rows[self.left]) as usize == count - 1
        {
            return matmul(
                tile.submatrix_mut(row, column, height, count),
                Accum::Add,
                factor,
                scaled,
                -1.0,
                Par::Seq,
            );
        }
        let product = &mut scratch.product[..height * count];
        matmul(
            MatMut::from_column_major_slice_mut(product, height, count),
            Accum::Replace,
            factor,
            scaled,
            1.0,
            Par::Seq,
        );
        for (j, product) in product.chunks_exact(height).enumerate() {
            self.scatter(&mut tile, j, &scratch.targets, product);
        }
    }
}

#[inline(always)]
fn column_of<'a>(tile: &'a mut MatMut<'_, f64>, j: usize) -> &'a mut [f64] {
    tile.as_mut().col_mut(j).try_as_col_major_mut().expect("panels are stored by columns").as_slice_mut()
}

/// D · L[rows]' for the first `width` columns of a factorised panel.
fn scale_rows<'a>(
    values: &[f64],
    stride: usize,
    width: usize,
    rows: std::ops::Range<usize>,
    out: &'a mut [f64],
) -> MatRef<'a, f64> {
    let out = &mut out[..rows.len() * width];
    vectorized!(for (k, out) in out.chunks_exact_mut(rows.len()).enumerate() {
        let pivot = values[k * stride + k];
        for (out, entry) in out.iter_mut().zip(&values[k * stride + rows.start..]) {
            *out = pivot * entry;
        }
    });
    MatRef::from_column_major_slice(out, rows.len(), width).transpose()
}

/// Factorises the first `rows` rows of a panel, one column for each shift: the left half, then its update
/// of the right half, then the right half. D is left on the diagonal.
pub fn factor(panel: &mut [f64], stride: usize, rows: usize, shifts: Shifts, scratch: &mut Scratch) {
    let (width, growth) = (shifts.values.len(), shifts.rules.growth);
    if width <= NARROW {
        return vectorized!(factor_narrow(panel, stride, rows, shifts));
    }
    let half = (width / 2).next_multiple_of(WIDE);
    let (left_shifts, mut shifts) = shifts.split(half);
    factor(panel, stride, rows, left_shifts, scratch);
    if growth > 0.0 {
        for start in (half..width).step_by(WIDE) {
            let terms = diagonal_terms(panel, stride, half, start);
            (start..width).zip(terms.0).for_each(|(row, terms)| shifts.widen(row - half, terms));
        }
    }
    let (left, right) = panel.split_at_mut(half * stride);
    let right = &mut right[half..];
    let scaled = scale_rows(left, stride, half, half..width, &mut scratch.scaled);
    let done = MatRef::from_column_major_slice_with_stride(&left[half..], rows - half, half, stride);
    let rest = MatMut::from_column_major_slice_with_stride_mut(right, rows - half, width - half, stride);
    matmul(rest, Accum::Add, done, scaled, -1.0, Par::Seq);
    factor(right, stride, rows - half, shifts, scratch);
}

#[inline(always)]
fn factor_narrow(panel: &mut [f64], stride: usize, rows: usize, mut shifts: Shifts) {
    for j in 0..shifts.values.len() {
        let (left, column) = panel.split_at_mut(j * stride);
        let column = &mut column[j..rows];
        let (mut weights, mut terms) = ([0.0; NARROW], 0.0);
        for (k, weight) in weights[..j].iter_mut().enumerate() {
            *weight = left[k * stride + j] * left[k * stride + k];
            terms += (*weight * left[k * stride + j]).abs();
        }
        shifts.widen(j, terms);
        let (chunks, rest) = column.as_chunks_mut::<WIDE>();
        let mut row = j;
        for chunk in chunks {
            let mut sum = Lanes(*chunk);
            for (k, &weight) in weights[..j].iter().enumerate() {
                sum -= Lanes::load(&left[k * stride + row..]) * weight;
            }
            *chunk = sum.0;
            row += WIDE;
        }
        if j > 0 && !rest.is_empty() {
            // This load runs into rows that belong to no sum; only the lanes of `rest` are kept.
            let mut sum = Lanes::<WIDE>::ZERO;
            for (k, &weight) in weights[..j - 1].iter().enumerate() {
                match left.get(k * stride + row..k * stride + row + WIDE) {
                    Some(entries) => sum += Lanes::load(entries) * weight,
                    None => axpy(rest, -weight, &left[k * stride + row..]),
                }
            }
            for ((entry, sum), last) in rest.iter_mut().zip(sum.0).zip(&left[(j - 1) * stride + row..]) {
                *entry -= sum + weights[j - 1] * last;
            }
        }
        let pivot = shifts.trusted(j, column[0], &column[1..]);
        let inverse = pivot.recip();
        column.iter_mut().for_each(|entry| *entry *= inverse);
        column[0] = pivot;
    }
}

/// Turns rows below a factorised diagonal block into rows of L: tile · L⁻ᵀ D⁻¹.
pub fn divide(mut tile: MatMut<'_, f64>, top: MatRef<'_, f64>) {
    solve_unit_lower_triangular_in_place(top, tile.as_mut().transpose_mut(), Par::Seq);
    vectorized!(for j in 0..top.ncols() {
        let inverse = top[(j, j)].recip();
        column_of(&mut tile, j).iter_mut().for_each(|entry| *entry *= inverse);
    });
}
