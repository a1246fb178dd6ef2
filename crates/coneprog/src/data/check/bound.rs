//! The lower bound on the minimum that a point's multipliers give, even where they are not yet feasible.

use super::{Residuals, base::dual_value};
use crate::data::{Point, Problem};

/// The multipliers must lie in their cones. A variable's bounds take up what is left of its gradient; where the
/// bound is missing, that must be within `tolerance` of its terms, and is charged at twice the variable's size.
pub fn dual_bound(problem: &Problem, point: &Point, tolerance: f64) -> f64 {
    let Some(residuals) = Residuals::of(problem, &point.x, &point.multipliers) else {
        return f64::NEG_INFINITY;
    };
    let y = &point.multipliers;
    let mut bound = dual_value(problem, y) - 0.5 * residuals.curvature + problem.offset;
    for (j, entry) in residuals.gradient.iter().enumerate() {
        let held = |limit: f64, weight: f64| if limit.is_finite() { limit * weight } else { 0.0 };
        bound -= held(problem.lb[j], y.lower[j]) - held(problem.ub[j], y.upper[j]);
        let (slope, x) = (entry.value + y.lower[j] - y.upper[j], point.x[j]);
        let limit = if slope > 0.0 { problem.lb[j] } else { problem.ub[j] };
        bound += match limit.is_finite() {
            true => slope * limit,
            false if slope.abs() <= tolerance * entry.size => slope * x - (slope * x).abs(),
            false => f64::NEG_INFINITY,
        };
    }
    bound
}
