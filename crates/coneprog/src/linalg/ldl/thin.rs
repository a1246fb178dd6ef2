//! The kernels of the thin columns, for one branch or for the top.
//!
//! They index without checks. The layout's rows and slots lie below the ends of their copies, and those of a branch
//! are its own columns' or its own copies, which no other branch has.

use super::pattern::pairs;
use super::pivots::Rules;
use super::symbolic::{Branch, Layout, THIN};
use crate::linalg::simd::Lanes;
use crate::linalg::unchecked::{Unchecked, unrolled};

/// The numbers of a factorisation: the values, and by place the shifts and the pivots.
#[derive(Clone, Copy)]
pub struct Numbers<'a> {
    pub values: Unchecked<'a, f64>,
    pub shifts: Unchecked<'a, f64>,
    pub pivots: Unchecked<'a, f64>,
    pub guarded: &'a [bool],
    pub rules: Rules,
}

impl Layout {
    /// Each thin column's place, where its pivot lies, and its rows.
    #[inline(always)]
    fn thin_columns(&self, branch: &Branch) -> impl DoubleEndedIterator<Item = (usize, usize, &[u32])> {
        let (items, ends) =
            (self.thin.items(), self.thin.starts()[branch.thin.start..=branch.thin.end].windows(2));
        branch.thin.clone().zip(ends).map(|(place, ends)| {
            // SAFETY: the starts of lists increase, up to the number of items.
            (place, place + ends[0] as usize, unsafe {
                items.get_unchecked(ends[0] as usize..ends[1] as usize)
            })
        })
    }

    /// # Safety
    /// The numbers have this layout's lengths, and only other branches are worked on meanwhile.
    pub unsafe fn factor_thin(&self, branch: &Branch, numbers: Numbers) {
        let mut slots = &self.thin_slots[branch.slots.clone()];
        for (place, start, rows) in self.thin_columns(branch) {
            unrolled!(rows, {
                let own;
                (own, slots) = slots.split_at(pairs(rows.len()));
                unsafe { numbers.eliminate(place, start, rows, own) }
            });
        }
    }

    /// # Safety
    /// The values and x have this layout's lengths, and only other branches are worked on meanwhile.
    pub unsafe fn forward_thin<const R: usize>(
        &self,
        branch: &Branch,
        values: &[f64],
        x: Unchecked<[f64; R]>,
    ) {
        for (place, start, rows) in self.thin_columns(branch) {
            unsafe {
                let known = Lanes(x.get(place));
                unrolled!(
                    rows,
                    for (k, &row) in rows.iter().enumerate() {
                        x.set(
                            row as usize,
                            (Lanes(x.get(row as usize)) - known * *values.get_unchecked(start + 1 + k)).0,
                        );
                    }
                );
            }
        }
    }

    /// # Safety
    /// As for [`forward_thin`](Self::forward_thin).
    pub unsafe fn backward_thin<const R: usize>(
        &self,
        branch: &Branch,
        values: &[f64],
        x: Unchecked<[f64; R]>,
    ) {
        for (place, start, rows) in self.thin_columns(branch).rev() {
            unsafe {
                let mut sum = Lanes(x.get(place));
                // The nearest row was found last, so it comes last.
                unrolled!(
                    rows,
                    for (k, &row) in rows.iter().enumerate().rev() {
                        sum -= Lanes(x.get(row as usize)) * *values.get_unchecked(start + 1 + k);
                    }
                );
                x.set(place, sum.0);
            }
        }
    }
}

impl Numbers<'_> {
    /// Divides a column by its pivot, and subtracts its outer product at the `slots`.
    #[inline(always)]
    unsafe fn eliminate(self, place: usize, start: usize, rows: &[u32], slots: &[u32]) {
        let Self { values, shifts, pivots, guarded, rules } = self;
        let column = &mut [0.0; THIN][..rows.len()];
        unsafe {
            column.iter_mut().enumerate().for_each(|(k, entry)| *entry = values.get(start + 1 + k));
            let pivot =
                rules.trusted(values.get(start), shifts.get(place), guarded[place].then_some(&*column));
            pivots.set(place, pivot);
            let (inverse, mut next) = (pivot.recip(), 0);
            if rules.growth > 0.0 {
                for (&row, entry) in rows.iter().zip(&*column) {
                    shifts
                        .set(row as usize, rules.widened(shifts.get(row as usize), entry * entry * inverse));
                }
            }
            for a in 0..column.len() {
                let multiplier = column[a] * inverse;
                values.set(start + 1 + a, multiplier);
                for entry in &column[a..] {
                    values.add(*slots.get_unchecked(next), -(multiplier * entry));
                    next += 1;
                }
            }
        }
    }
}
