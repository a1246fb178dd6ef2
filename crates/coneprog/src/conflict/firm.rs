//! Certificates that are exact up to rounding.
//!
//! Dropping all that can be dropped leads to the very edge of feasibility, where a certificate that passes the
//! tolerance may only show that every solution is huge. But a true one's multipliers can differ by ten orders of
//! magnitude there, and the small ones then come with few digits.

use crate::data::{Multipliers, Outcome, Problem, Units, check};
use crate::linalg::Csr;
use crate::runtime::{Error, Settings};
use crate::solver::Solver;

/// Each sum of a firm certificate vanishes to this share of its terms.
pub const FIRM: f64 = 1e-11;

/// A firm certificate for linear constraints, with the least relative changes to this one's multipliers, if that works.
pub fn near(
    problem: &Problem,
    given: &Multipliers,
    settings: &Settings,
) -> Result<Option<Multipliers>, Error> {
    let (columns, count) = (problem.rows.transposed(), given.rows.len());
    let (mut sums, mut h) = (Csr::with_capacity(0, count, 0), Csr::with_capacity(count, count, count));
    for j in (0..problem.f.len()).filter(|&j| given.lower[j] + given.upper[j] == 0.0) {
        let terms = columns.entries(j).map(|(i, a)| (i, a * given.rows[i]));
        let size: f64 = terms.clone().map(|term| term.1.abs()).sum();
        if size > 0.0 {
            sums.push_row(terms.map(|(i, term)| (i, term / size)));
        }
    }
    (0..count).for_each(|i| h.push_row([(i, 1.0)]));
    let nearest = Problem {
        f: vec![-1.0; count],
        h: Some(h),
        rhs: vec![0.0; sums.rows()],
        equalities: sums.rows(),
        rows: sums,
        lb: vec![f64::NEG_INFINITY; count],
        ub: vec![f64::INFINITY; count],
        ..Problem::default()
    };
    let Outcome::Optimal(factors) = Solver::new(nearest)
        .solve(&Settings { presolve: false, polish: true, ..settings.clone() }, &mut ())?
        .outcome
    else {
        return Ok(None);
    };
    let rows = given.rows.iter().zip(&factors.x).map(|(y, factor)| y * factor).collect();
    let found = check::sharpen_certificate(
        problem,
        &Units::of(problem, settings),
        &Multipliers { rows, ..given.clone() },
    );
    Ok((found.error <= FIRM).then_some(found.certificate))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// x₀ ≥ 1, each next at least 10 times the one before, and the last plus `leak` times a free variable at most 0.
    fn chain(leak: f64) -> (Problem, Multipliers) {
        let (length, mut rows) = (12, Csr::with_capacity(0, 13, 0));
        rows.push_row([(0, -1.0)]);
        (1..length).for_each(|j| rows.push_row([(j - 1, 10.0), (j, -1.0)]));
        rows.push_row([(length - 1, 1.0), (length, leak)]);
        let rhs = (0..=length).map(|i| -f64::from(i == 0)).collect();
        let (f, lb, ub) = (vec![0.0; 13], vec![f64::NEG_INFINITY; 13], vec![f64::INFINITY; 13]);
        let problem = Problem { f, rows, rhs, inequalities: length + 1, lb, ub, ..Problem::default() };
        let rows = (0..=length)
            .map(|i| 0.1f64.powi(i.min(length - 1) as i32) * (1.0 + 1e-7 * (i as f64).sin()))
            .collect();
        let rough = Multipliers { rows, ..Multipliers::zeros(&problem) };
        (problem, rough)
    }

    #[test]
    fn only_a_true_certificate_becomes_firm() {
        let [firm, soft] = [0.0, 1e-9]
            .map(chain)
            .map(|(problem, rough)| near(&problem, &rough, &Settings::default()).unwrap());
        assert!((firm.unwrap().rows[12] / 1e-11 - 1.0).abs() < 1e-12);
        assert!(soft.is_none());
    }
}
