//! Second-order cones: Lorentz cones, and rotated ones, whose first two entries are turned by 45°.

mod batch;
mod kernel;
mod simplify;

pub(super) use batch::Batches;

use super::{ConeKind, Geometry, KnownRows, Rewrite, Side, Simplified, Target};
use crate::linalg::simd::{dot, norm};
use std::f64::consts::FRAC_1_SQRT_2;

/// Where a point and its multiplier both lie on the boundary, polishing keeps their ratio and their distance from it
/// above these. A degenerate cone would otherwise cost the factor all its digits.
const LEAST_RATIO: f64 = 1e-4;
const LEAST_SOFTNESS: f64 = 1e-6;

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

    /// A rotated cone's heads may have any units whose geometric mean is the tail's.
    fn tie(&self, exponents: &mut [f64], weights: &[f64]) {
        let first = if self.heads == 2 { 2 } else { 0 };
        let (mut sum, mut total) =
            (dot(&exponents[first..], &weights[first..]), weights[first..].iter().sum::<f64>());
        if let (2, &mut [a, b, ..], &[p, q, ..]) = (first, &mut *exponents, weights) {
            let weight = 4.0 * p * q / (p + q);
            (sum, total) = (sum + weight * 0.5 * (a + b), total + weight);
            let tilt = (p * (a - sum / total) + q * (sum / total - b)) / (p + q);
            (exponents[0], exponents[1]) = (sum / total + tilt, sum / total - tilt);
        }
        exponents[first..].fill(sum / total);
    }

    fn magnifies_units(&self) -> bool {
        self.heads == 2
    }

    fn decompose(&self, z: &[f64], softness: f64, [u, v]: [&mut [f64]; 2]) -> bool {
        let [head, across] = if self.heads == 2 { turn(z[0], z[1]) } else { [z[0], z[1]] };
        let radius = norm(&[across, norm(&z[2..])]);
        let (high, low) = (head + radius, head - radius);
        // The two eigenvalues of u, and of v.
        let [of_u, of_v] = match () {
            _ if softness == 0.0 => [[high.max(0.0), low.max(0.0)], [(-high).max(0.0), (-low).max(0.0)]],
            _ if low >= 0.0 => [[1.0; 2], [softness; 2]],
            _ if high <= 0.0 => [[softness; 2], [1.0; 2]],
            _ => {
                let ratio = (-low / high).clamp(LEAST_RATIO, LEAST_RATIO.recip());
                let near = softness.max(LEAST_SOFTNESS) * ratio.min(ratio.recip());
                [[1.0, near], [near * ratio, ratio]]
            }
        };
        for (out, [high, low]) in [(u, of_u), (v, of_v)] {
            let share = if radius > 0.0 { 0.5 * (high - low) / radius } else { 0.0 };
            out.iter_mut().zip(z).for_each(|(out, z)| *out = share * z);
            let heads = [0.5 * (high + low), share * across];
            out[..2].copy_from_slice(&if self.heads == 2 { turn(heads[0], heads[1]) } else { heads });
        }
        true
    }

    fn may_be_shallow(&self, is_constant: &dyn Fn(usize) -> bool) -> bool {
        self.heads == 2 && is_constant(0) != is_constant(1)
    }

    /// 2t₁t₂ − ‖t₃..‖² is a parabola along the line, since one head is constant.
    fn depth(&self, t: &[f64], rate: &[f64]) -> f64 {
        let form = |a: &[f64], b: &[f64]| a[0] * b[1] + a[1] * b[0] - dot(&a[2..], &b[2..]);
        let (slope, bend) = (form(t, rate), form(rate, rate));
        if bend < 0.0 {
            (form(t, t) - slope * slope / bend) / (2.0 * turn(t[0], t[1])[0].abs())
        } else {
            f64::INFINITY
        }
    }

    /// Completes the square: with a constant head c and a = t₃../c, the tail loses ca, and the other head
    /// a't₃.. − c‖a‖²/2.
    fn recentre(&self, t: &[f64], is_constant: &dyn Fn(usize) -> bool, out: &mut Rewrite) -> bool {
        let fixed = usize::from(is_constant(1));
        if !self.may_be_shallow(is_constant) || t[fixed] <= 0.0 {
            return false;
        }
        let tail = || (2..t.len()).map(|entry| (entry, -t[entry] / t[fixed]));
        let half_square = 0.5 * tail().map(|(_, a)| a * a).sum::<f64>();
        for head in 0..2 {
            let others = tail().chain([(fixed, half_square)]).filter(|_| head != fixed);
            out.push(Target::Cone, [(head, 1.0)].into_iter().chain(others));
        }
        tail().for_each(|(entry, a)| out.push(Target::Cone, [(entry, 1.0), (fixed, a)]));
        true
    }

    fn simplify(&self, rows: &dyn KnownRows, out: &mut Rewrite) -> Option<Simplified> {
        simplify::simplify(self.heads, rows, out)
    }
}
