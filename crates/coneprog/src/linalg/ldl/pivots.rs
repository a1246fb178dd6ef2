//! What keeps pivots usable without a search: a shift above each one's rounding error, and for some a
//! least size beside their column (static pivoting; Li and Demmel, ACM Trans. Math. Software 29, 2003).

use super::panel::Source;
use crate::linalg::simd::{Lanes, WIDE, larger, largest};

/// An untrusted pivot is raised to this many times its shift. At the shift itself, the rounding
/// errors in its column would grow to the size of the other entries.
const BOOST: f64 = 100.0;

/// A guarded pivot is at least this share of its column. At about √ε, the change to the matrix equals the
/// rounding error that the column's growth causes.
const THRESHOLD: f64 = 1e-8;

/// The shifts of some pivots.
pub struct Shifts<'a> {
    pub values: &'a mut [f64],
    pub guarded: &'a [bool],
    pub rules: Rules,
}

#[derive(Clone, Copy)]
pub struct Rules {
    /// A shift grows by this many times every term that is summed into its pivot.
    pub growth: f64,
    /// The least share of its column for a guarded pivot that is negative, and for one that is positive.
    thresholds: [f64; 2],
}

impl Rules {
    pub fn new(growth: f64, balance: [f64; 2]) -> Self {
        Self { growth, thresholds: balance.map(|factor| THRESHOLD * factor) }
    }

    /// The pivot plus its shift, or a replacement if that is all but zero or has the other sign. Without a
    /// shift, it is taken as it is. A guarded one comes with its column.
    #[inline(always)]
    pub fn trusted(self, pivot: f64, shift: f64, column: Option<&[f64]>) -> f64 {
        let (shift, sign) = (shift.abs(), 1f64.copysign(shift));
        if shift == 0.0 {
            return pivot;
        }
        let mut size = sign * pivot + shift;
        if size < 0.5 * shift || size.is_nan() {
            size = replacement(pivot, shift);
        }
        sign * column
            .map_or(size, |column| larger(size, self.thresholds[usize::from(sign > 0.0)] * largest(column)))
    }

    #[inline(always)]
    pub fn widened(self, shift: f64, terms: f64) -> f64 {
        shift + (self.growth * terms).copysign(shift)
    }
}

#[cold]
fn replacement(pivot: f64, shift: f64) -> f64 {
    BOOST * pivot.abs().max(shift)
}

impl Shifts<'_> {
    #[inline(always)]
    pub fn trusted(&self, index: usize, pivot: f64, column: &[f64]) -> f64 {
        self.rules.trusted(pivot, self.values[index], self.guarded[index].then_some(column))
    }

    #[inline(always)]
    pub fn widen(&mut self, index: usize, terms: f64) {
        self.values[index] = self.rules.widened(self.values[index], terms);
    }

    pub fn split(self, at: usize) -> (Self, Self) {
        let ((left, right), guarded, rules) =
            (self.values.split_at_mut(at), self.guarded.split_at(at), self.rules);
        (Self { values: left, guarded: guarded.0, rules }, Self { values: right, guarded: guarded.1, rules })
    }

    /// Counts what a source adds to the pivots of a panel that starts at column `first`.
    #[inline(always)]
    pub fn count(&mut self, source: &Source, first: usize) {
        let start = source.rows.partition_point(|&row| (row as usize) < first);
        for (chunk, rows) in source.rows[start..].chunks(WIDE).enumerate() {
            let terms = diagonal_terms(source.values, source.rows.len(), source.width, start + chunk * WIDE);
            for (&row, terms) in rows.iter().zip(terms.0) {
                if row as usize - first >= self.values.len() {
                    return;
                }
                self.widen(row as usize - first, terms);
            }
        }
    }
}

/// The diagonal of L |D| L' over a factorised panel's first `width` columns, from this row on.
#[inline(always)]
pub fn diagonal_terms(values: &[f64], stride: usize, width: usize, row: usize) -> Lanes<WIDE> {
    let mut sums = Lanes::ZERO;
    for k in 0..width {
        let entries = Lanes::load(&values[k * stride + row..]);
        sums += entries * entries * values[k * stride + k].abs();
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_doubtful_pivot_is_replaced_with_the_right_sign() {
        let shifts = Shifts {
            values: &mut [-0.5, -1e-9, 1e-30],
            guarded: &[false, false, true],
            rules: Rules::new(0.0, [1.0; 2]),
        };
        assert_eq!(shifts.trusted(0, -2.0, &[1.0]), -2.5);
        assert!(shifts.trusted(1, 1e-9, &[1.0]) < -1e-9);
        assert_eq!(shifts.trusted(2, 0.0, &[1.0, -4.0]), 4.0 * THRESHOLD);
    }
}
