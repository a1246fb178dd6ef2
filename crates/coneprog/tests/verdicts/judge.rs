//! Solves a model with every step solver, and holds each answer to the known verdict.

use crate::support::model::Model;
use coneprog::{Errors, LinearSolver, Outcome, Problem, Settings, Solution, Solver, check};

/// The default tolerances.
const TOLERANCE: f64 = 1e-6;

/// The objective may be this far off, relative to 1 + its size.
const OBJECTIVE_TOLERANCE: f64 = 1e-5;

#[derive(Debug, Clone, Copy)]
pub enum Verdict {
    Optimum(f64),
    Infeasible,
    Unbounded,
}

pub fn solve(problem: &Problem, linear_solver: LinearSolver) -> Solution {
    Solver::new(problem.clone()).solve(&Settings { linear_solver, ..Settings::default() }, &mut ()).unwrap()
}

/// An outcome's errors, measured afresh.
pub fn errors(problem: &Problem, outcome: &Outcome) -> Errors {
    let none = Errors::default();
    match outcome {
        Outcome::Optimal(point) | Outcome::Unfinished(_, point) => {
            check::optimality(problem, &point.x, &point.multipliers)
        }
        Outcome::Infeasible(certificate) => {
            Errors { dual: check::infeasibility(problem, certificate), ..none }
        }
        Outcome::Unbounded(ray) => Errors { primal: check::unboundedness(problem, ray), ..none },
    }
}

/// Whether the outcome is a verdict that fails its own check.
pub fn is_unproved(problem: &Problem, outcome: &Outcome) -> bool {
    let Errors { primal, dual, gap, .. } = errors(problem, outcome);
    !matches!(outcome, Outcome::Unfinished(..)) && primal.max(dual).max(gap) > TOLERANCE
}

/// What is amiss with a solution, if anything.
pub fn fault(problem: &Problem, solution: &Solution, expected: Verdict) -> Option<String> {
    let measured = errors(problem, &solution.outcome);
    let fault = match (&solution.outcome, expected) {
        (Outcome::Unfinished(reason, _), _) => format!("{reason:?}"),
        (outcome, _) if is_unproved(problem, outcome) => format!("wrong: unproved, {measured:?}"),
        _ if measured != (Errors { scaled: 0.0, ..solution.errors }) => {
            format!("wrong: reports {:?} for {measured:?}", solution.errors)
        }
        (Outcome::Optimal(point), Verdict::Optimum(optimum)) => {
            let error = (point.objective - optimum).abs() / (1.0 + optimum.abs());
            if error <= OBJECTIVE_TOLERANCE {
                return None;
            }
            format!("objective off by {error:.1e}")
        }
        (Outcome::Infeasible(_), Verdict::Infeasible) | (Outcome::Unbounded(_), Verdict::Unbounded) => {
            return None;
        }
        (Outcome::Optimal(_), _) => "wrong: optimal".into(),
        (Outcome::Infeasible(_), _) => "wrong: infeasible".into(),
        (Outcome::Unbounded(_), _) => "wrong: unbounded".into(),
    };
    Some(format!("{fault} after {} iterations", solution.iterations))
}

/// One step solver's fault on one model.
struct Failure {
    solver: LinearSolver,
    /// It gave no verdict at all, rather than a wrong one.
    gave_up: bool,
    description: String,
}

fn failures(model: &Model, expected: Verdict) -> Vec<Failure> {
    let problem = model.problem();
    let failure = |solver: LinearSolver| {
        let solution = solve(&problem, solver);
        let description = format!("{}: {}", solver.name(), fault(&problem, &solution, expected)?);
        Some(Failure { solver, gave_up: matches!(solution.outcome, Outcome::Unfinished(..)), description })
    };
    LinearSolver::ALL.into_iter().filter_map(failure).collect()
}

#[track_caller]
pub fn assert_verdict(model: Model, expected: Verdict) {
    let faults: Vec<_> = failures(&model, expected).into_iter().map(|failure| failure.description).collect();
    assert!(faults.is_empty(), "not {expected:?}:\n{}", faults.join("\n"));
}

/// The seeds of a property. `CONEPROG_EFFORT=100` runs a hundred times as many.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("CONEPROG_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}

/// Every step solver finds every verdict.
#[track_caller]
pub fn assert_verdicts(count: u64, case: impl Fn(u64) -> (Model, Verdict)) {
    assert_share(count, 0.0, case);
}

/// As [`assert_verdicts`], but the normal equations, whose condition is the square of the augmented
/// system's, may give up on one solve in a hundred. No verdict may be wrong.
#[track_caller]
pub fn assert_hard_verdicts(count: u64, case: impl Fn(u64) -> (Model, Verdict)) {
    assert_share(count, 0.01, case);
}

#[track_caller]
fn assert_share(count: u64, share: f64, case: impl Fn(u64) -> (Model, Verdict)) {
    let is_normal = |solver: &LinearSolver| !matches!(solver, LinearSolver::Auto | LinearSolver::Augmented);
    let (mut faults, mut excusable) = (Vec::new(), true);
    for seed in seeds(count) {
        let (model, expected) = case(seed);
        for Failure { solver, gave_up, description } in failures(&model, expected) {
            excusable &= gave_up && is_normal(&solver);
            faults.push(format!("seed {seed}, {description}"));
        }
    }
    let normal_solves = seeds(count).count() * LinearSolver::ALL.into_iter().filter(is_normal).count();
    let passed = excusable && faults.len() as f64 <= share * normal_solves as f64;
    assert!(passed, "{} solves failed on {:?}:\n{}", faults.len(), seeds(count), faults.join("\n"));
}
