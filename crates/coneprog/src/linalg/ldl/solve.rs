//! Substitution with L and L', on `R` right-hand sides at once. Vectors are indexed by place.

use super::Ldl;
use crate::linalg::simd::{Lanes, WIDE, vectorized};

impl Ldl {
    /// x ← L⁻¹ x.
    pub fn forward<const R: usize>(&mut self, x: &mut [[f64; R]]) {
        let Self { layout, values, gathered, .. } = self;
        let entries = &values[layout.thin.len()..];
        for (place, rows) in layout.thin.iter().enumerate() {
            let known = Lanes(x[place]);
            for (&row, &entry) in rows.iter().zip(&entries[layout.thin.span(place)]) {
                x[row as usize] = (Lanes(x[row as usize]) - known * entry).0;
            }
        }
        vectorized!(for (supernode, rows) in layout.supernodes.iter().zip(layout.rows.iter()) {
            let (panel, local) = (&values[supernode.values()], &mut gathered[..supernode.height + WIDE]);
            for r in 0..R {
                gather(x, r, rows, local);
                forward_panel(panel, supernode.width, local);
                for (local, &row) in local.iter().zip(rows) {
                    x[row as usize][r] = *local;
                }
            }
        });
    }

    /// x ← L⁻ᵀ x.
    pub fn backward<const R: usize>(&mut self, x: &mut [[f64; R]]) {
        let Self { layout, values, gathered, .. } = self;
        vectorized!(for (supernode, rows) in layout.supernodes.iter().zip(layout.rows.iter()).rev() {
            let (panel, local) = (&values[supernode.values()], &mut gathered[..supernode.height + WIDE]);
            for r in 0..R {
                gather(x, r, rows, local);
                backward_panel(panel, supernode.width, local);
                for (x, local) in
                    x[supernode.first..supernode.first + supernode.width].iter_mut().zip(&*local)
                {
                    x[r] = *local;
                }
            }
        });
        let entries = &values[layout.thin.len()..];
        for (place, rows) in layout.thin.iter().enumerate().rev() {
            let mut sum = Lanes(x[place]);
            // The nearest row was found last, so it comes last.
            for (&row, &entry) in rows.iter().zip(&entries[layout.thin.span(place)]).rev() {
                sum -= Lanes(x[row as usize]) * entry;
            }
            x[place] = sum.0;
        }
    }
}

/// Copies a panel's rows, and zeros after them. Every vector loop below may then run past the last row.
#[inline(always)]
fn gather<const R: usize>(x: &[[f64; R]], r: usize, rows: &[u32], local: &mut [f64]) {
    for (local, &row) in local.iter_mut().zip(rows) {
        *local = x[row as usize][r];
    }
    Lanes::<WIDE>::ZERO.store(&mut local[rows.len()..]);
}

#[inline(always)]
fn forward_panel(panel: &[f64], width: usize, x: &mut [f64]) {
    for block in 0..width / 4 {
        forward_columns::<4>(panel, 4 * block, x);
    }
    match width % 4 {
        1 => forward_columns::<1>(panel, width - 1, x),
        2 => forward_columns::<2>(panel, width - 2, x),
        3 => forward_columns::<3>(panel, width - 3, x),
        _ => {}
    }
}

#[inline(always)]
fn backward_panel(panel: &[f64], width: usize, x: &mut [f64]) {
    match width % 4 {
        1 => backward_columns::<1>(panel, width - 1, x),
        2 => backward_columns::<2>(panel, width - 2, x),
        3 => backward_columns::<3>(panel, width - 3, x),
        _ => {}
    }
    for block in (0..width / 4).rev() {
        backward_columns::<4>(panel, 4 * block, x);
    }
}

/// `C` columns from `first` on: their small triangle, and their rows below it in whole vectors.
#[inline(always)]
fn columns<const C: usize>(panel: &[f64], height: usize, first: usize) -> ([&[f64]; C], [&[[f64; WIDE]]; C]) {
    let chunks = (height - first - C).div_ceil(WIDE);
    let (mut triangle, mut below) = ([&panel[..0]; C], [&[][..]; C]);
    for c in 0..C {
        let column = &panel[(first + c) * height + first..][..C + chunks * WIDE];
        (triangle[c], below[c]) = (&column[..C], &column[C..].as_chunks().0[..chunks]);
    }
    (triangle, below)
}

#[inline(always)]
fn forward_columns<const C: usize>(panel: &[f64], first: usize, x: &mut [f64]) {
    let (triangle, below) = columns::<C>(panel, x.len() - WIDE, first);
    let (own, rest) = x[first..].split_at_mut(C);
    let mut known = Lanes::<C>::load(own).0;
    for c in 1..C {
        for k in 0..c {
            known[c] -= triangle[k][c] * known[k];
        }
    }
    own.copy_from_slice(&known);
    for (chunk, x) in rest.as_chunks_mut::<WIDE>().0[..below[0].len()].iter_mut().enumerate() {
        let mut sum = Lanes(*x);
        for c in 0..C {
            sum -= Lanes(below[c][chunk]) * known[c];
        }
        *x = sum.0;
    }
}

#[inline(always)]
fn backward_columns<const C: usize>(panel: &[f64], first: usize, x: &mut [f64]) {
    let (triangle, below) = columns::<C>(panel, x.len() - WIDE, first);
    let (own, rest) = x[first..].split_at_mut(C);
    let mut sums = [Lanes::<WIDE>::ZERO; C];
    // The nearest rows were stored last, so they are loaded last.
    for (chunk, &x) in rest.as_chunks::<WIDE>().0[..below[0].len()].iter().enumerate().rev() {
        for c in 0..C {
            sums[c] += Lanes(below[c][chunk]) * Lanes(x);
        }
    }
    // Through memory, so that the compiler keeps each sum in one register until here.
    let sums = std::hint::black_box(sums);
    for c in (0..C).rev() {
        own[c] = (c + 1..C).rfold(own[c] - sums[c].sum(), |value, k| value - triangle[c][k] * own[k]);
    }
}
