//! Certificates in the problem's own units.
//!
//! A small residual proves only that every solution is large. So a certificate's negligible entries are dropped,
//! and each of its sums is then held to its own terms: it is exact for data that differ by that share (Oettli and
//! Prager, Numer. Math. 6, 1964), whatever the units and however large a solution.

use super::implied::implied_bounds;
use super::{dual_terms, worse};
use crate::cones::Side;
use crate::data::units::{ROUNDING, spread};
use crate::data::{Multipliers, Problem, Units};
use crate::linalg::csr::Sum;
use crate::linalg::simd::{larger, norm};
use std::cell::LazyCell;

/// The shares of the largest entry below which the others may be negligible. Each is tried.
const NEGLIGIBLE: [f64; 8] = [1e-9, 1e-11, 1e-7, 1e-13, 0.0, 1e-5, 1e-16, 1e-3];

/// With an error this small, no other share is tried; and a sum this small beside its terms needs no bound.
const EXACT: f64 = 1e-11;

/// A sum this large beside its terms is no rounding error, but the end of a chain.
const FADED: f64 = 1e-7;

/// A certificate's objective is noise below this share of its terms. Reductions and shifts can cancel large data
/// down to their rounding errors, which then look like a clear contradiction.
const NOISE: f64 = 8.0 * ROUNDING;

/// A tiny residual times a far origin can make up all of a certificate's objective. It may make up this share.
const MOST_EXPLAINED: f64 = 0.5;

/// A residual in the caller's units counts against a share from this size on.
const VISIBLE: f64 = 1e-7;

/// A certificate without its negligible entries and with its objective at 1.
pub struct Sharpened<T> {
    pub certificate: T,
    /// Its error beside its own terms, and in the caller's units.
    pub error: f64,
    pub residual: f64,
}

impl<T> Sharpened<T> {
    fn rank(&self) -> f64 {
        if self.residual > VISIBLE { self.error.max(self.residual) } else { self.error }
    }
}

fn best<T>(with_share: impl Fn(f64) -> (T, f64), residual: impl Fn(&T) -> f64) -> Sharpened<T> {
    let measured = |(certificate, error)| Sharpened { residual: residual(&certificate), certificate, error };
    let mut best = measured(with_share(NEGLIGIBLE[0]));
    for &share in &NEGLIGIBLE[1..] {
        if best.rank() > EXACT {
            let other = Some(with_share(share)).filter(|other| other.1 < best.rank()).map(measured);
            best = other.filter(|other| other.rank() < best.rank()).unwrap_or(best);
        }
    }
    best
}

/// What scales a certificate so that these terms add up to 1, if their sum is clearly positive.
fn normaliser(terms: impl Iterator<Item = f64>) -> Option<f64> {
    let Sum { value, size } = terms.fold(Sum::of(0.0), Sum::plus);
    (value > NOISE * size).then(|| value.recip()).filter(|scale| scale.is_finite())
}

fn relative(excess: f64, size: f64) -> f64 {
    if excess <= 0.0 { 0.0 } else { excess / size }
}

pub fn sharpen_certificate(problem: &Problem, units: &Units, given: &Multipliers) -> Sharpened<Multipliers> {
    let largest = given.rows.iter().zip(&units.rows).map(|(y, unit)| (y * unit).abs()).fold(0.0, larger);
    let implied = LazyCell::new(|| implied_bounds(problem, units));
    let with_share = |share: f64| {
        let mut left = Vec::new();
        let mut y = Multipliers::zeros(problem);
        let (sums, mut error) = keep_rows(problem, units, (&given.rows, share * largest), &mut y.rows);
        for (j, sum) in sums.iter().enumerate() {
            let (lb, ub) = (problem.lb[j], problem.ub[j]);
            if lb > ub {
                y.lower[j] = given.lower[j].min(given.upper[j]).max(0.0);
                y.upper[j] = y.lower[j];
            }
            let (limit, weight) = if sum.value > 0.0 { (lb, &mut y.lower[j]) } else { (ub, &mut y.upper[j]) };
            let share = relative(sum.value.abs(), sum.size);
            // A far bound would charge much for what is only rounding.
            if limit.is_finite() && (share > EXACT || given.lower[j] + given.upper[j] >= sum.value.abs()) {
                *weight += sum.value.abs();
            } else {
                left.extend((share > 0.0).then_some((j, share)));
            }
        }
        let at_origin: f64 = left.iter().map(|&(j, _)| sums[j].value * units.origin[j]).sum();
        let scale = normaliser(dual_terms(problem, &y)).filter(|scale| -at_origin * scale <= MOST_EXPLAINED);
        y.scale(scale.unwrap_or(0.0));
        for (j, share) in left {
            // Where a certificate fades along a chain, its last sum is all of its terms. That is harmless if the rows
            // keep the variable small.
            let size = |[lower, upper]: [f64; 2]| lower.abs().max(upper.abs());
            let harm = |scale: f64| sums[j].value.abs() * scale * size(implied[j]);
            error = worse(error, share.min(scale.filter(|_| share > FADED).map_or(share, harm)));
        }
        (y, if scale.is_some() { error } else { f64::INFINITY })
    };
    best(with_share, |y| super::infeasibility(problem, y))
}

/// Copies the multipliers that reach `least`. Returns A'y − G'z, and how far z is from its cones. A cone's
/// multiplier is kept or dropped whole, and each of its entries counts among the terms with the size of all.
fn keep_rows(
    problem: &Problem,
    units: &Units,
    (given, least): (&[f64], f64),
    y: &mut [f64],
) -> (Vec<Sum>, f64) {
    let (mut sums, mut error, mut z) = (vec![Sum::of(0.0); problem.f.len()], 0.0, Vec::new());
    for i in (0..problem.linear_rows()).filter(|&i| problem.rhs[i].is_finite()) {
        let size = if i < problem.inequalities { given[i] } else { given[i].abs() };
        if size * units.rows[i] > least {
            y[i] = given[i];
            problem.rows.entries(i).for_each(|(j, a)| sums[j] = sums[j].plus(a * y[i]));
        }
    }
    for (kind, rows) in problem.cone_rows() {
        z.clear();
        z.extend(rows.clone().map(|i| given[i] * units.rows[i]));
        let size = norm(&z);
        if size > least {
            error = worse(error, kind.geometry().distance(Side::Dual, &z) / size);
            for i in rows {
                y[i] = given[i];
                for (j, g) in problem.rows.entries(i) {
                    sums[j].value -= g * y[i];
                    sums[j].size += g.abs() * size / units.rows[i];
                }
            }
        }
    }
    (sums, error)
}

pub fn sharpen_ray(problem: &Problem, units: &Units, given: &[f64]) -> Sharpened<Vec<f64>> {
    let largest = given.iter().zip(&units.columns).map(|(r, unit)| r.abs() / unit).fold(0.0, larger);
    let with_share = |share: f64| {
        let kept = |(j, &r): (usize, &f64)| {
            let limit = if r < 0.0 { problem.lb[j] } else { problem.ub[j] };
            if limit.is_infinite() && r.abs() > share * largest * units.columns[j] { r } else { 0.0 }
        };
        let mut ray: Vec<f64> = given.iter().enumerate().map(kept).collect();
        let scale = normaliser(problem.f.iter().zip(&ray).map(|(f, r)| -f * r));
        let error = if scale.is_some() { ray_error(problem, units, &ray) } else { f64::INFINITY };
        ray.iter_mut().for_each(|r| *r *= scale.unwrap_or(0.0));
        (ray, error)
    };
    best(with_share, |ray| super::unboundedness(problem, ray))
}

fn ray_error(problem: &Problem, units: &Units, ray: &[f64]) -> f64 {
    let mut error = 0.0;
    for i in (0..problem.linear_rows()).filter(|&i| problem.rhs[i].is_finite()) {
        let Sum { value, size } = problem.rows.row_sum(i, ray);
        error = worse(error, relative(if i < problem.inequalities { value } else { value.abs() }, size));
    }
    for sum in problem.h.iter().flat_map(|h| (0..h.rows()).map(|j| h.row_sum(j, ray))) {
        error = worse(error, relative(sum.value.abs(), sum.size));
    }
    for (kind, rows) in problem.cone_rows() {
        let sums = rows.map(|i| (problem.rows.row_sum(i, ray), units.rows[i]));
        let (rates, sizes): (Vec<f64>, Vec<f64>) =
            sums.map(|(sum, unit)| (sum.value / unit, sum.size / unit)).unzip();
        error = worse(error, relative(kind.geometry().distance(Side::Primal, &rates), norm(&sizes)));
    }
    error
}

/// The least error, in the caller's units or the problem's own, that a certificate with V = 1 forces on every point
/// near the origin.
pub fn significance(problem: &Problem, units: &Units, certificate: &Multipliers) -> f64 {
    let (mut own, mut callers) = (0.0, 0.0);
    for (i, y) in certificate.rows.iter().enumerate().filter(|(_, y)| **y != 0.0) {
        own += y.abs() * units.rows[i] * spread(problem, i) * units.primal;
        callers += y.abs() * (1.0 + problem.rows.row_sum(i, &units.origin).size + problem.rhs[i].abs());
    }
    (super::scaled::TYPICAL * own).min(callers).recip()
}
