//! How deep the feasible slice of a cone is. A quadratic constraint about a far point leaves only a thin one.

use crate::data::{Point, Problem, Units};
use crate::linalg::simd::largest;
use std::ops::Range;

/// A slice counts as shallow below this share of the cone's entries.
const SHALLOW: f64 = 1e-6;

/// Whether a cone that holds this point back leaves only a thin slice.
pub fn is_shallow(problem: &Problem, units: &Units, Point { x, multipliers, .. }: &Point) -> bool {
    let (mut t, mut direction, mut rate): (Vec<f64>, Vec<f64>, Vec<f64>) = Default::default();
    problem.cone_rows().any(|(kind, rows)| {
        let geometry = kind.geometry();
        if !geometry.may_be_shallow(&|entry| problem.rows.span(rows.start + entry).is_empty()) {
            return false;
        }
        t.clear();
        t.extend(rows.clone().map(|i| (problem.rows.row_dot(i, x) - problem.rhs[i]) / units.rows[i]));
        inward_rate(problem, units, (rows, &multipliers.rows), &mut direction, &mut rate);
        geometry.depth(&t, &rate) < SHALLOW * largest(&t)
    })
}

/// How a cone's scaled entries change as x moves along G'z, which leads into the cone. `direction` is scratch
/// space, all zero between calls.
pub(super) fn inward_rate(
    problem: &Problem,
    units: &Units,
    (rows, z): (Range<usize>, &[f64]),
    direction: &mut Vec<f64>,
    rate: &mut Vec<f64>,
) {
    direction.resize(problem.f.len(), 0.0);
    let entries = || rows.clone().flat_map(|i| problem.rows.entries(i).map(move |(j, g)| (j, g * z[i])));
    entries().for_each(|(j, term)| direction[j] += term * units.columns[j] * units.columns[j]);
    rate.clear();
    rate.extend(rows.clone().map(|i| problem.rows.row_dot(i, direction) / units.rows[i]));
    entries().for_each(|(j, _)| direction[j] = 0.0);
}
