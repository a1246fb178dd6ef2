//! Presolve's reductions of exponential and power cones. With two constant entries, or one that is 0, what is left
//! of a cone is linear. Each new row's weights are a point of the dual cone, so its multiplier maps to one too.

use super::projection::Point;
use crate::cones::{KnownRows, Rewrite, Simplified, Target};

/// The largest ratio of weights in a row. A steeper tangent would magnify the constants' rounding too much.
///
/// Where an entry is 0 the boundary's slope is infinite, and no multiplier is exact. The weights then miss the dual
/// cone by the reciprocal of this share.
const STEEPEST: f64 = 1e10;

fn rewrite(planes: &[Point], out: &mut Rewrite) -> Option<Simplified> {
    planes.as_flattened().iter().all(|weight| weight.abs() <= STEEPEST).then(|| {
        for plane in planes {
            out.push(Target::Nonnegative, plane.iter().copied().enumerate().filter(|term| term.1 != 0.0));
        }
        Simplified::default()
    })
}

fn constants(rows: &dyn KnownRows) -> [Option<f64>; 3] {
    std::array::from_fn(|entry| rows.constant(entry))
}

pub fn exponential(rows: &dyn KnownRows, out: &mut Rewrite) -> Option<Simplified> {
    match constants(rows) {
        [_, Some(0.0), _] => rewrite(&[[-1.0, STEEPEST.ln(), 0.0], [0.0, 0.0, 1.0]], out),
        [Some(r), Some(s), _] if s > 0.0 => {
            let slope = (r / s).exp();
            rewrite(&[[-slope, (r / s - 1.0) * slope, 1.0]], out)
        }
        [_, Some(s), Some(t)] if s > 0.0 && t > 0.0 => rewrite(&[[-1.0, (t / s).ln() - 1.0, s / t]], out),
        _ => None,
    }
}

pub fn power(alpha: f64, rows: &dyn KnownRows, out: &mut Rewrite) -> Option<Simplified> {
    let beta = 1.0 - alpha;
    // The least of one head that the other, which has this exponent, leaves possible.
    let least =
        |other: f64, exponent: f64, t: f64| t.abs() * (t.abs() / other).powf(exponent / (1.0 - exponent));
    match constants(rows) {
        [_, _, Some(0.0)] => rewrite(&[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], out),
        [Some(0.0), _, _] => {
            let steep = STEEPEST.powf(beta);
            rewrite(&[[steep, 0.0, 1.0], [steep, 0.0, -1.0], [0.0, 1.0, 0.0]], out)
        }
        [_, Some(0.0), _] => {
            let steep = STEEPEST.powf(alpha);
            rewrite(&[[0.0, steep, 1.0], [0.0, steep, -1.0], [1.0, 0.0, 0.0]], out)
        }
        [Some(r), Some(s), _] if r > 0.0 && s > 0.0 => {
            let mean = r.powf(alpha) * s.powf(beta);
            rewrite(&[1.0, -1.0].map(|sign| [alpha * mean / r, beta * mean / s, sign]), out)
        }
        [Some(r), _, Some(t)] if r > 0.0 => {
            let scale = least(r, alpha, t) / beta;
            rewrite(&[[scale * alpha / r, 1.0, -scale / t]], out)
        }
        [_, Some(s), Some(t)] if s > 0.0 => {
            let scale = least(s, beta, t) / alpha;
            rewrite(&[[1.0, scale * beta / s, -scale / t]], out)
        }
        _ => None,
    }
}
