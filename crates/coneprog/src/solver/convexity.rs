//! Whether H is convex, and the solve of a problem whose H is so only up to the rounding of its digits.

use super::context::Context;
use super::verdict::{Checker, Verdict};
use super::{Memory, retries};
use crate::data::{Outcome, Problem, Units, check};
use crate::linalg::quadratic::{self, Raised};
use crate::runtime::{Budget, Error};

/// The most solves that take the raised diagonal's pull on x back out.
const MOST_CORRECTIONS: usize = 2;

#[derive(Clone, Default)]
pub enum Convexity {
    #[default]
    Unknown,
    Convex,
    Raised(Raised),
}

impl Convexity {
    /// It stays unknown if the budget runs out.
    pub fn check(&mut self, problem: &Problem, budget: &Budget) -> Result<(), Error> {
        if let (Self::Unknown, Some(h), Ok(())) = (&self, &problem.h, budget.check()) {
            let raised = quadratic::convexify(h, budget)?;
            if budget.check().is_ok() {
                *self = raised.map_or(Self::Convex, Self::Raised);
            }
        }
        Ok(())
    }

    /// With a raised diagonal D, it solves that problem, and then the same with ½x'Dx counted from the last answer.
    /// Those are proximal steps, whose limit meets the conditions of the problem as given.
    pub fn solve(
        &self,
        problem: &Problem,
        memory: &mut Memory,
        context: &mut Context,
    ) -> Result<Verdict, Error> {
        let Self::Raised(raised) = self else { return retries::decide(problem, memory, context) };
        context.notes.raised_diagonal = raised.most();
        context.budget.reserve(2.0 * problem.bytes() as f64)?;
        let mut convex = Problem { h: Some(raised.matrix.clone()), ..problem.clone() };
        let mut first = retries::decide(&convex, memory, context)?;
        let (Outcome::Optimal(point) | Outcome::Unfinished(_, point)) = &mut first.outcome else {
            return Ok(first);
        };
        point.objective = check::objective(problem, &point.x);
        let checker =
            Checker { problem, units: &Units::of(problem, context.settings), settings: context.settings };
        let mut outcome = first.outcome.clone();
        for corrections in 0..=MOST_CORRECTIONS {
            let Outcome::Optimal(mut point) = outcome else { break };
            point.objective = check::objective(problem, &point.x);
            let pulls = raised.added.iter().zip(&point.x).map(|(added, x)| added * x);
            convex.f = problem.f.iter().zip(pulls).map(|(f, pull)| f - pull).collect();
            let verdict = checker.measure(Outcome::Optimal(point));
            if checker.suffices(&verdict) {
                return Ok(verdict);
            }
            if corrections == MOST_CORRECTIONS || !context.may_retry() {
                break;
            }
            outcome = retries::decide(&convex, memory, context)?.outcome;
        }
        Ok(first)
    }
}
