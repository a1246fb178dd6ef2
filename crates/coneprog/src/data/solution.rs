//! The answer, in the caller's form.

use crate::data::Problem;
use crate::runtime::{LinearSolver, Unfinished};

/// Multipliers y, z, lower and upper, with  Hx + f + A'y − G'z − lower + upper = 0  at an optimum.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Multipliers {
    /// One for each of [`Problem::rows`]: y for the linear rows, then each cone's z, in that cone.
    pub rows: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Multipliers {
    pub fn zeros(problem: &Problem) -> Self {
        let variables = problem.f.len();
        Self { rows: vec![0.0; problem.rhs.len()], lower: vec![0.0; variables], upper: vec![0.0; variables] }
    }

    pub(crate) fn scale(&mut self, factor: f64) {
        self.rows.iter_mut().chain(&mut self.lower).chain(&mut self.upper).for_each(|y| *y *= factor);
    }
}

/// A primal and dual point. All its numbers are finite.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Point {
    pub x: Vec<f64>,
    pub multipliers: Multipliers,
    /// The objective at x, offset included.
    pub objective: f64,
}

/// What a solve found.
#[derive(Debug, Clone, PartialEq)]
pub enum Outcome {
    Optimal(Point),
    /// A Farkas certificate, scaled so that its dual objective is 1.
    Infeasible(Multipliers),
    /// A ray r with f'r = −1.
    Unbounded(Vec<f64>),
    /// No verdict, and the best point seen.
    Unfinished(Unfinished, Point),
}

/// An outcome's errors in the caller's data, as docs/verdicts.md defines them. A certificate of
/// infeasibility has only a dual error and a ray only a primal one; the others are 0.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Errors {
    pub primal: f64,
    pub dual: f64,
    pub gap: f64,
    /// The worst error in the problem's own units.
    pub scaled: f64,
}

/// Seconds spent in each phase of a solve.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Profile {
    /// Presolve, the standard form and equilibration.
    pub presolve: f64,
    /// Ordering and symbolic analysis.
    pub ordering: f64,
    /// Assembly and factorisation.
    pub factor: f64,
    /// Solves with the factor, refinement included.
    pub solve: f64,
    /// Scaling, step lengths, residuals and the rest of the iteration.
    pub cones: f64,
    /// Mapping answers back and checking them.
    pub check: f64,
}

/// What a message should say beside the outcome.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Notes {
    /// H is indefinite by the rounding of its digits, so each entry of its diagonal was raised by at most this.
    pub raised_diagonal: f64,
    /// The objective settles while x still grows: the optimum seems not to be attained.
    pub is_unattained: bool,
    /// The data's own rounding is as large as the differences that would decide the verdict.
    pub is_beyond_precision: bool,
}

/// The result of a solve.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    pub outcome: Outcome,
    pub errors: Errors,
    pub iterations: usize,
    /// The step solver that finished; never `Auto`.
    pub linear_solver: LinearSolver,
    /// Seconds.
    pub time: f64,
    pub profile: Profile,
    pub notes: Notes,
}
