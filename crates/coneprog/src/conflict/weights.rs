//! How much each constraint weighs in a certificate of infeasibility.

use crate::data::{Multipliers, Problem};
use std::ops::Range;

/// One weight for each lower bound, upper bound, linear row and cone, in that order.
///
/// A weight is a multiplier times its constraint's largest coefficient, so a row's units do not matter,
/// or what the constraint adds to the certificate's value if that is more. A distant limit only subtracts.
pub fn weights(problem: &Problem, certificate: &Multipliers) -> Vec<f64> {
    // An infinite limit has the multiplier 0, and `max` passes over their product, NaN.
    let of_lower = |(&multiplier, &bound): (&f64, &f64)| multiplier.max(multiplier * bound);
    let of_upper = |(&multiplier, &bound): (&f64, &f64)| multiplier.max(-multiplier * bound);
    let of_rows = |rows: Range<usize>, sign: f64| {
        let value: f64 = rows.clone().map(|i| sign * certificate.rows[i] * problem.rhs[i]).sum();
        let terms = rows.flat_map(|i| problem.rows.entries(i).map(move |(_, a)| a * certificate.rows[i]));
        terms.map(f64::abs).fold(0.0, f64::max).max(value)
    };
    (certificate.lower.iter().zip(&problem.lb).map(of_lower))
        .chain(certificate.upper.iter().zip(&problem.ub).map(of_upper))
        .chain((0..problem.linear_rows()).map(|i| of_rows(i..i + 1, -1.0)))
        .chain(problem.cone_rows().map(|(_, rows)| of_rows(rows, 1.0)))
        .collect()
}

/// The same where only a search shows that there is no integer point, so that there is no certificate.
/// The bounds of the integers weigh most: they keep the searches that follow finite.
pub fn of_search(problem: &Problem, integers: &[usize]) -> Vec<f64> {
    let n = problem.f.len();
    let mut weights = vec![1.0; 2 * n + problem.linear_rows() + problem.cones.len()];
    integers.iter().for_each(|&j| (weights[j], weights[n + j]) = (2.0, 2.0));
    weights
}
