//! An answer as one buffer, which src/solve/answer.ts reads:
//!
//! ```text
//! header | x, or the ray | lower | upper | the rows' multipliers | the cones' sizes
//! ```
//!
//! The header holds the figures, the profile, the number of culprits and the first few of them.

use crate::culprits;
use crate::input::HEADER_LENGTH;
use coneprog::{LinearSolver, Multipliers, Outcome, Problem, Solution, Unfinished};

const FIGURES: usize = 15;
const NAMED_CULPRITS: usize = 5;

/// A `Float64Array` that no other JavaScript code holds. `#[napi]` takes a mutable slice only by an alias.
pub type Writable<'call> = &'call mut [f64];

pub fn length(problem: &Problem) -> usize {
    HEADER_LENGTH + 3 * problem.f.len() + problem.rhs.len() + problem.cones.len()
}

/// The position in `STATUSES` of answer.ts.
fn status(outcome: &Outcome) -> u8 {
    match outcome {
        Outcome::Optimal(_) => 0,
        Outcome::Infeasible(_) => 1,
        Outcome::Unbounded(_) => 2,
        Outcome::Unfinished(Unfinished::IterationLimit, _) => 3,
        Outcome::Unfinished(Unfinished::TimeLimit, _) => 4,
        Outcome::Unfinished(Unfinished::Stopped, _) => 5,
        Outcome::Unfinished(Unfinished::Stalled, _) => 6,
        Outcome::Unfinished(Unfinished::Unstable, _) => 7,
    }
}

/// JSON has no spelling for NaN or Infinity.
pub fn finite_error(error: f64) -> f64 {
    if error.is_finite() { error + 0.0 } else { f64::MAX }
}

/// Nor for −0, which adding 0 removes.
fn copy(from: &[f64], to: &mut [f64]) {
    assert_eq!(from.len(), to.len());
    to.iter_mut().zip(from).for_each(|(to, from)| *to = from + 0.0);
}

fn write_multipliers(multipliers: &Multipliers, problem: &Problem, out: &mut [f64]) {
    let (lower, out) = out.split_at_mut(problem.f.len());
    let (upper, out) = out.split_at_mut(problem.f.len());
    let (rows, sizes) = out.split_at_mut(problem.rhs.len());
    copy(&multipliers.lower, lower);
    copy(&multipliers.upper, upper);
    copy(&multipliers.rows, rows);
    sizes.iter_mut().zip(&problem.cones).for_each(|(size, cone)| *size = cone.size as f64);
}

/// `sign` is −1 if the caller maximises.
pub fn write(solution: &Solution, problem: &Problem, sign: f64, out: &mut [f64]) {
    let (header, body) = out[..length(problem)].split_at_mut(HEADER_LENGTH);
    let (x, duals) = body.split_at_mut(problem.f.len());
    let (objective, culprits) = match &solution.outcome {
        Outcome::Optimal(point) | Outcome::Unfinished(_, point) => {
            copy(&point.x, x);
            write_multipliers(&point.multipliers, problem, duals);
            (sign * point.objective + 0.0, Vec::new())
        }
        Outcome::Infeasible(certificate) => {
            write_multipliers(certificate, problem, duals);
            (0.0, culprits::of_certificate(problem, certificate))
        }
        Outcome::Unbounded(ray) => {
            copy(ray, x);
            (0.0, culprits::of_ray(ray))
        }
    };
    let Solution { errors, profile, .. } = solution;
    let solver = LinearSolver::ALL.iter().position(|&solver| solver == solution.linear_solver);
    let figures: [f64; FIGURES] = [
        f64::from(status(&solution.outcome)),
        solution.iterations as f64,
        solver.unwrap_or_default() as f64,
        objective,
        finite_error(errors.primal),
        finite_error(errors.dual),
        finite_error(errors.gap),
        solution.time,
        profile.presolve,
        profile.ordering,
        profile.factor,
        profile.solve,
        profile.cones,
        profile.check,
        culprits.len() as f64,
    ];
    header[..FIGURES].copy_from_slice(&figures);
    for (slot, culprit) in header[FIGURES..][..NAMED_CULPRITS].iter_mut().zip(culprits) {
        *slot = culprit as f64;
    }
}
