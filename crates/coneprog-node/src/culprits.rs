//! Which constraints or variables a message should name, the weightiest first.

use coneprog::{Multipliers, Problem, conflict};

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
pub fn of_certificate(problem: &Problem, certificate: &Multipliers) -> Vec<usize> {
    ranked(&conflict::weights(problem, certificate))
}

/// The variables that run away along a ray.
pub fn of_ray(ray: &[f64]) -> Vec<usize> {
    ranked(&ray.iter().map(|entry| entry.abs()).collect::<Vec<_>>())
}
