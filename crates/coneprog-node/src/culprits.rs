//! Which constraints or variables a message should name, the weightiest first.

use coneprog::{Multipliers, Problem};
use std::ops::Range;

/// An interior-point certificate touches every constraint a little; below this share of the
/// largest weight, one is not worth naming.
const LEAST_SHARE: f64 = 1e-2;

fn ranked(weights: &[f64]) -> Vec<usize> {
    let least = LEAST_SHARE * weights.iter().copied().fold(0.0, f64::max);
    let mut culprits: Vec<usize> = (0..weights.len()).filter(|&i| weights[i] > least).collect();
    culprits.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    culprits
}

/// Positions among the lower bounds, the upper bounds, the linear rows and the cones, in that order.
///
/// A weight is a multiplier times its constraint's largest coefficient, so a row's units do not matter,
/// or what the constraint adds to the certificate's value if that is more. A distant limit only subtracts.
pub fn of_certificate(problem: &Problem, certificate: &Multipliers) -> Vec<usize> {
    // An infinite limit has the multiplier 0, and `max` passes over their product, NaN.
    let of_lower = |(&multiplier, &bound): (&f64, &f64)| multiplier.max(multiplier * bound);
    let of_upper = |(&multiplier, &bound): (&f64, &f64)| multiplier.max(-multiplier * bound);
    let of_rows = |rows: Range<usize>, sign: f64| {
        let value: f64 = rows.clone().map(|i| sign * certificate.rows[i] * problem.rhs[i]).sum();
        let terms = rows.flat_map(|i| problem.rows.entries(i).map(move |(_, a)| a * certificate.rows[i]));
        terms.map(f64::abs).fold(0.0, f64::max).max(value)
    };
    let weights: Vec<f64> = (certificate.lower.iter().zip(&problem.lb).map(of_lower))
        .chain(certificate.upper.iter().zip(&problem.ub).map(of_upper))
        .chain((0..problem.linear_rows()).map(|i| of_rows(i..i + 1, -1.0)))
        .chain(problem.cone_rows().map(|(_, rows)| of_rows(rows, 1.0)))
        .collect();
    ranked(&weights)
}

/// The variables that run away along a ray.
pub fn of_ray(ray: &[f64]) -> Vec<usize> {
    ranked(&ray.iter().map(|entry| entry.abs()).collect::<Vec<_>>())
}
