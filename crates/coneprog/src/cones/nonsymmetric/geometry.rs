//! The exponential and power cones, apart from any iterate.

use super::projection::{self, Parts, Point};
use super::simplify;
use crate::cones::{Geometry, KnownRows, Rewrite, Side, Simplified, Target};
use crate::linalg::simd::{dot, norm};
use std::array::from_fn;

pub struct ExponentialCone;

pub const EXPONENTIAL: ExponentialCone = ExponentialCone;

/// A power cone is known by its α.
type PowerCone = f64;

/// The point e = −F′(e) of the exponential cone.
const EXPONENTIAL_CENTRE: Point = [-0.827_838_399_065_678_6, 0.805_102_001_584_795_4, 1.290_927_709_856_958];

/// The scaling of a pair near the boundary loses the digits that it is near by. So a soft pair has limits: to its
/// softness, and to the ratio of its sizes, which brings it nearer still.
const NEAREST: f64 = 1e-6;
const LEAST_RATIO: f64 = 1e-4;

/// An exponential cone is lopsided where |ln(t/s)| exceeds this, at a point whose r is within the second share of s
/// of its limit. Other points lie inside, or by a flat part, where a tiny s or t only stands for 0.
const LOPSIDED: f64 = 6.0;
const ON_CURVE: f64 = 0.01;

fn power_centre(alpha: f64) -> Point {
    [(1.0 + alpha).sqrt(), (2.0 - alpha).sqrt(), 0.0]
}

/// The Euclidean distance. The dual cone is minus the polar one.
fn distance(side: Side, point: &[f64], decompose: impl Fn(Point) -> Parts) -> f64 {
    let point = [point[0], point[1], point[2]];
    if !point.iter().all(|entry| entry.is_finite()) {
        return point.iter().map(|entry| entry.abs()).sum();
    }
    match side {
        Side::Primal => norm(&decompose(point).polar),
        Side::Dual => norm(&decompose(point.map(|entry| -entry)).cone),
    }
}

/// [`Geometry::decompose`], given Moreau's parts and the centre e.
fn decompose(Parts { cone, polar }: Parts, e: Point, softness: f64, [u, v]: [&mut [f64]; 2]) {
    let (dual, sizes) = (polar.map(|entry| -entry), [norm(&cone), norm(&polar)]);
    let pair = match sizes {
        _ if softness == 0.0 => [cone, dual],
        [_, 0.0] => [e, e.map(|e| softness * e)],
        [0.0, _] => [e.map(|e| softness * e), e],
        _ => {
            // On the central path the point's distance to its boundary makes a third of the pair's product, and the
            // dual's two thirds. The scaling then has the boundary's curvature.
            let (x, z) = (cone.map(|entry| entry / sizes[0]), dual.map(|entry| entry / sizes[1]));
            let ratio = (sizes[1] / sizes[0]).clamp(LEAST_RATIO, LEAST_RATIO.recip());
            let near = softness.max(NEAREST) * ratio.min(ratio.recip());
            let moves = [dot(&e, &z), 0.5 * dot(&e, &x)];
            [from_fn(|i| x[i] + near / moves[0] * e[i]), from_fn(|i| ratio * (z[i] + near / moves[1] * e[i]))]
        }
    };
    u.copy_from_slice(&pair[0]);
    v.copy_from_slice(&pair[1]);
}

impl Geometry for ExponentialCone {
    fn fits(&self, size: usize) -> bool {
        size == 3
    }

    fn degree(&self, _: usize) -> usize {
        3
    }

    fn centre(&self, _: usize, entry: &mut dyn FnMut(usize, f64)) {
        EXPONENTIAL_CENTRE.into_iter().enumerate().for_each(|(index, value)| entry(index, value));
    }

    fn distance(&self, side: Side, point: &[f64]) -> f64 {
        distance(side, point, projection::exponential)
    }

    fn is_nonnegative(&self, _: usize, entry: usize) -> bool {
        entry > 0
    }

    fn decompose(&self, z: &[f64], softness: f64, pair: [&mut [f64]; 2]) -> bool {
        decompose(projection::exponential([z[0], z[1], z[2]]), EXPONENTIAL_CENTRE, softness, pair);
        true
    }

    /// (r + cs, s, t exp c) keeps the cone. It gives t the size of s, which no choice of units can.
    fn recentre(&self, point: &[f64], _: &dyn Fn(usize) -> bool, out: &mut Rewrite) -> bool {
        let (s, log) = (point[1], (point[2] / point[1]).ln());
        let is_lopsided = log.abs() > LOPSIDED && (s * log - point[0]).abs() < ON_CURVE * s;
        if is_lopsided {
            out.push(Target::Cone, [(0, 1.0), (1, 1.0 - log)]);
            out.push(Target::Cone, [(1, 1.0)]);
            out.push(Target::Cone, [(2, (1.0 - log).exp())]);
        }
        is_lopsided
    }

    fn simplify(&self, rows: &dyn KnownRows, out: &mut Rewrite) -> Option<Simplified> {
        simplify::exponential(rows, out)
    }
}

impl Geometry for PowerCone {
    fn fits(&self, size: usize) -> bool {
        size == 3 && 0.0 < *self && *self < 1.0
    }

    fn degree(&self, _: usize) -> usize {
        3
    }

    fn centre(&self, _: usize, entry: &mut dyn FnMut(usize, f64)) {
        power_centre(*self).into_iter().enumerate().take(2).for_each(|(index, value)| entry(index, value));
    }

    fn distance(&self, side: Side, point: &[f64]) -> f64 {
        distance(side, point, |point| projection::power(*self, point))
    }

    fn is_nonnegative(&self, _: usize, entry: usize) -> bool {
        entry < 2
    }

    /// The first two rows may have any units whose weighted geometric mean is the third's.
    fn tie(&self, exponents: &mut [f64], weights: &[f64]) {
        let normal = [*self, 1.0 - self, -1.0];
        let moves: Point = from_fn(|i| normal[i] / weights[i]);
        let excess =
            (exponents[1] - exponents[2] + self * (exponents[0] - exponents[1])) / dot(&normal, &moves);
        (0..2).for_each(|i| exponents[i] -= excess * moves[i]);
        exponents[2] = exponents[1] + self * (exponents[0] - exponents[1]);
    }

    fn magnifies_units(&self) -> bool {
        true
    }

    fn decompose(&self, z: &[f64], softness: f64, pair: [&mut [f64]; 2]) -> bool {
        decompose(projection::power(*self, [z[0], z[1], z[2]]), power_centre(*self), softness, pair);
        true
    }

    fn simplify(&self, rows: &dyn KnownRows, out: &mut Rewrite) -> Option<Simplified> {
        simplify::power(*self, rows, out)
    }
}
