//! An answer as one buffer, which src/solve/answer.ts reads:
//!
//! ```text
//! header | x, or the ray | lower | upper | the rows' multipliers | the cones' sizes
//! ```
//!
//! The header holds the figures, the profile, the number of culprits and the first few of them, a search's
//! figures, and the notes.
//! The answer of a search for a conflict is a header and the groups, which src/solve/conflict.ts reads.

use crate::culprits;
use crate::input::HEADER_LENGTH;
use coneprog::conflict::Finding;
use coneprog::integer::{SearchOutcome, SearchResult};
use coneprog::{Errors, LinearSolver, Multipliers, Outcome, Point, Problem, Profile, Solution, Unfinished};

/// The positions in the header, as `Answer` of answer.ts has them.
const STATUS: usize = 0;
const ITERATIONS: usize = 1;
const LINEAR_SOLVER: usize = 2;
const OBJECTIVE: usize = 3;
const ERRORS: usize = 4;
const TIME: usize = 7;
const PROFILE: usize = 8;
const CULPRIT_COUNT: usize = 14;
const CULPRITS: usize = 15;
const HAS_BODY: usize = 20;
const SEARCH: usize = 21;
const NOTES: usize = 24;

/// A `Float64Array` that no other JavaScript code holds. `#[napi]` takes a mutable slice only by an alias.
pub type Writable<'call> = &'call mut [f64];

/// An answer's most numbers. JavaScript leaves no room for the sizes of `cones`, which it knows.
pub fn length(problem: &Problem) -> usize {
    HEADER_LENGTH + 3 * problem.f.len() + problem.rhs.len() + problem.cones.len()
}

/// The positions in `STATUSES` of answer.ts.
const OPTIMAL: f64 = 0.0;
const INFEASIBLE: f64 = 1.0;
const UNBOUNDED: f64 = 2.0;
const NODE_LIMIT: f64 = 8.0;

fn unfinished(reason: Unfinished) -> f64 {
    match reason {
        Unfinished::IterationLimit => 3.0,
        Unfinished::TimeLimit => 4.0,
        Unfinished::Stopped => 5.0,
        Unfinished::Stalled => 6.0,
        Unfinished::Unstable => 7.0,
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

fn flag(is_set: bool) -> f64 {
    f64::from(u8::from(is_set))
}

/// Writes one answer to `out`.
pub struct Answer<'a> {
    pub problem: &'a Problem,
    /// −1 if the caller maximises.
    pub sign: f64,
    /// The seconds before the solver began.
    pub spent: f64,
    pub out: &'a mut [f64],
}

impl Answer<'_> {
    pub fn solution(mut self, solution: &Solution) {
        self.figures(solution.iterations, solution.linear_solver, solution.errors, solution.time);
        self.out[STATUS] = match &solution.outcome {
            Outcome::Optimal(_) => OPTIMAL,
            Outcome::Infeasible(_) => INFEASIBLE,
            Outcome::Unbounded(_) => UNBOUNDED,
            Outcome::Unfinished(reason, _) => unfinished(*reason),
        };
        match &solution.outcome {
            Outcome::Optimal(point) | Outcome::Unfinished(_, point) => self.point(point),
            Outcome::Infeasible(certificate) => self.certificate(certificate),
            Outcome::Unbounded(ray) => self.ray(ray),
        }
        let Profile { presolve, ordering, factor, solve, cones, check } = solution.profile;
        self.put(PROFILE, &[presolve, ordering, factor, solve, cones, check]);
        let notes = solution.notes;
        self.put(NOTES, &[notes.raised_diagonal, flag(notes.is_unattained), flag(notes.is_beyond_precision)]);
    }

    pub fn search(mut self, result: &SearchResult, raised_diagonal: f64) {
        self.figures(result.iterations, result.linear_solver, result.errors, result.time);
        self.out[STATUS] = match &result.outcome {
            SearchOutcome::Optimal => OPTIMAL,
            SearchOutcome::Infeasible(_) => INFEASIBLE,
            SearchOutcome::Unbounded(_) => UNBOUNDED,
            SearchOutcome::Unfinished(reason) => unfinished(*reason),
            SearchOutcome::NodeLimit => NODE_LIMIT,
        };
        match (&result.outcome, &result.best) {
            (SearchOutcome::Infeasible(Some(certificate)), _) => self.certificate(certificate),
            (SearchOutcome::Unbounded(ray), _) => self.ray(ray),
            (_, Some(point)) => self.point(point),
            (_, None) => {}
        }
        self.put(SEARCH, &[result.nodes as f64, self.sign * result.bound, result.gap]);
        self.put(NOTES, &[raised_diagonal]);
    }

    fn put(&mut self, at: usize, numbers: &[f64]) {
        copy(numbers, &mut self.out[at..][..numbers.len()]);
    }

    /// Begins the header.
    fn figures(&mut self, iterations: usize, linear_solver: LinearSolver, errors: Errors, time: f64) {
        self.out[..HEADER_LENGTH].fill(0.0);
        self.out[ITERATIONS] = iterations as f64;
        let position = LinearSolver::ALL.iter().position(|&solver| solver == linear_solver);
        self.out[LINEAR_SOLVER] = position.unwrap_or_default() as f64;
        self.put(ERRORS, &[errors.primal, errors.dual, errors.gap].map(finite_error));
        self.out[TIME] = self.spent + time;
    }

    fn point(&mut self, point: &Point) {
        self.put(OBJECTIVE, &[self.sign * point.objective]);
        self.put(HEADER_LENGTH, &point.x);
        self.multipliers(&point.multipliers);
    }

    fn certificate(&mut self, certificate: &Multipliers) {
        self.multipliers(certificate);
        self.culprits(&culprits::of_certificate(self.problem, certificate));
    }

    fn ray(&mut self, ray: &[f64]) {
        self.out[HAS_BODY] = 1.0;
        self.put(HEADER_LENGTH, ray);
        self.culprits(&culprits::of_ray(ray));
    }

    fn multipliers(&mut self, multipliers: &Multipliers) {
        let n = self.problem.f.len();
        self.out[HAS_BODY] = 1.0;
        self.put(HEADER_LENGTH + n, &multipliers.lower);
        self.put(HEADER_LENGTH + 2 * n, &multipliers.upper);
        let (rows, sizes) = self.out[HEADER_LENGTH + 3 * n..].split_at_mut(self.problem.rhs.len());
        copy(&multipliers.rows, rows);
        self.problem.to_plain(rows);
        sizes.iter_mut().zip(&self.problem.cones).for_each(|(size, cone)| *size = cone.size as f64);
    }

    fn culprits(&mut self, culprits: &[usize]) {
        self.out[CULPRIT_COUNT] = culprits.len() as f64;
        let slots = self.out[CULPRITS..HAS_BODY].iter_mut();
        slots.zip(culprits).for_each(|(slot, &culprit)| *slot = culprit as f64);
    }
}

pub fn write_finding(finding: &Finding, out: &mut [f64]) {
    match finding {
        Finding::Feasible => out[STATUS] = OPTIMAL,
        Finding::Undecided(reason) => out[STATUS] = unfinished(*reason),
        Finding::NodeLimit => out[STATUS] = NODE_LIMIT,
        Finding::Conflict { groups, minimal } => {
            out[..3].copy_from_slice(&[INFEASIBLE, flag(*minimal), groups.len() as f64]);
            out[HEADER_LENGTH..].iter_mut().zip(groups).for_each(|(slot, &group)| *slot = f64::from(group));
        }
    }
}
