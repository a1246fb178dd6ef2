//! Which constraints or variables a message should name, the weightiest first.

use coneprog::{Multipliers, Problem};

/// An interior-point certificate touches every constraint a little; below this share of the
/// largest weight, one is taken to play no part.
const LEAST_SHARE: f64 = 1e-3;

fn ranked(weights: &[f64]) -> Vec<usize> {
    let least = LEAST_SHARE * weights.iter().copied().fold(0.0, f64::max);
    let mut culprits: Vec<usize> = (0..weights.len()).filter(|&i| weights[i] > least).collect();
    culprits.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    culprits
}

/// Positions among the lower bounds, the upper bounds, the linear rows and the cones, in that order.
/// A weight is a multiplier times its constraint's largest number, so a row's units do not matter.
pub fn of_certificate(problem: &Problem, certificate: &Multipliers) -> Vec<usize> {
    let weight = |multiplier: f64, coefficient: f64, constant: f64| {
        if constant.is_finite() { multiplier.abs() * coefficient.max(constant.abs()) } else { 0.0 }
    };
    let of_bound = |(&multiplier, &bound)| weight(multiplier, 1.0, bound);
    let of_row = |i: usize| {
        let largest = problem.rows.entries(i).fold(0.0, |largest, (_, value)| value.abs().max(largest));
        weight(certificate.rows[i], largest, problem.rhs[i])
    };
    let weights: Vec<f64> = (certificate.lower.iter().zip(&problem.lb).map(of_bound))
        .chain(certificate.upper.iter().zip(&problem.ub).map(of_bound))
        .chain((0..problem.linear_rows()).map(of_row))
        .chain(problem.cone_rows().map(|(_, rows)| rows.map(of_row).fold(0.0, f64::max)))
        .collect();
    ranked(&weights)
}

/// The variables that run away along a ray.
pub fn of_ray(ray: &[f64]) -> Vec<usize> {
    ranked(&ray.iter().map(|entry| entry.abs()).collect::<Vec<_>>())
}
