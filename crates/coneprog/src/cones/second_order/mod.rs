//! Second-order cones: Lorentz cones, and rotated ones, whose first two entries are turned by 45°.

mod batch;
mod kernel;
mod simplify;

pub(super) use batch::Batches;

use super::{ConeKind, Geometry, KnownRows, Rewrite, Side, Simplified};
use crate::linalg::simd::norm;
use std::f64::consts::FRAC_1_SQRT_2;

pub struct SecondOrder {
    /// How many leading entries are not part of the norm.
    heads: usize,
}

pub const LORENTZ: SecondOrder = SecondOrder { heads: 1 };
pub const ROTATED: SecondOrder = SecondOrder { heads: 2 };

#[inline(always)]
pub fn heads(kind: ConeKind) -> usize {
    1 + usize::from(kind == ConeKind::Rotated)
}

/// The Lorentz image of a rotated cone's two heads; its own inverse.
fn turn(first: f64, second: f64) -> [f64; 2] {
    [(first + second) * FRAC_1_SQRT_2, (first - second) * FRAC_1_SQRT_2]
}

impl Geometry for SecondOrder {
    fn fits(&self, size: usize) -> bool {
        size >= self.heads
    }

    fn degree(&self, _: usize) -> usize {
        1
    }

    fn centre(&self, _: usize, entry: &mut dyn FnMut(usize, f64)) {
        (0..self.heads).for_each(|head| entry(head, if self.heads == 1 { 1.0 } else { FRAC_1_SQRT_2 }));
    }

    /// The excess ‖t₂..‖ − t₁ of the Lorentz image.
    fn distance(&self, _: Side, t: &[f64]) -> f64 {
        let tail = norm(&t[self.heads..]);
        if self.heads == 1 {
            return tail - t[0];
        }
        let [head, across] = turn(t[0], t[1]);
        let whole = norm(&[across, tail]);
        // With unequal heads the plain difference would cancel.
        if head > 0.0 {
            tail * (tail / (whole + head)) - 2.0 * t[0] * (t[1] / (whole + head))
        } else {
            whole - head
        }
    }

    fn is_nonnegative(&self, _: usize, entry: usize) -> bool {
        entry < self.heads
    }

    fn measured_rows(&self) -> Option<fn(f64, f64) -> [f64; 2]> {
        (self.heads == 2).then_some(turn)
    }

    fn norm_heads(&self) -> Option<usize> {
        Some(self.heads)
    }

    fn simplify(&self, rows: &dyn KnownRows, out: &mut Rewrite) -> Option<Simplified> {
        simplify::simplify(self.heads, rows, out)
    }
}
