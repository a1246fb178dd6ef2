//! The exponential and power cones, apart from any iterate.

use super::projection::{self, Parts, Point};
use crate::cones::{Geometry, Side};
use crate::linalg::simd::norm;

pub struct ExponentialCone;

pub const EXPONENTIAL: ExponentialCone = ExponentialCone;

/// A power cone is known by its α.
type PowerCone = f64;

/// The point e = −F′(e) of the exponential cone.
const EXPONENTIAL_CENTRE: Point = [-0.827_838_399_065_678_6, 0.805_102_001_584_795_4, 1.290_927_709_856_958];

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
}

impl Geometry for PowerCone {
    fn fits(&self, size: usize) -> bool {
        size == 3 && 0.0 < *self && *self < 1.0
    }

    fn degree(&self, _: usize) -> usize {
        3
    }

    fn centre(&self, _: usize, entry: &mut dyn FnMut(usize, f64)) {
        entry(0, (1.0 + self).sqrt());
        entry(1, (2.0 - self).sqrt());
    }

    fn distance(&self, side: Side, point: &[f64]) -> f64 {
        distance(side, point, |point| projection::power(*self, point))
    }

    fn is_nonnegative(&self, _: usize, entry: usize) -> bool {
        entry < 2
    }
}
