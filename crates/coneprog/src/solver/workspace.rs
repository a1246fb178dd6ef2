//! A whole solve: presolve, the standard form, equilibration, the iteration, and the way back.

use super::rescue;

use super::warm::Warm;
use crate::data::{Form, Outcome, Problem, Profile, Solution};
use crate::ipm::{self, Attempt, Context};
use crate::kkt::Analysis;
use crate::linalg::quadratic;
use crate::runtime::{Budget, Error, LinearSolver, Monitor, Settings, Unfinished};
use crate::solver::verdict::{Referee, Verdict};
use crate::transform::equilibrate::equilibrate;
use crate::transform::lift;
use crate::transform::presolve::{Presolved, presolve};
use crate::transform::standard_form::FreeVariables;
use std::borrow::Cow;

/// What one solve leaves for the next: the ordering, the symbolic factor and its storage, and the solution.
/// Each is used only where it still fits, so any problem may follow any other.
#[derive(Default)]
pub struct Workspace {
    analysis: Option<Analysis>,
    warm: Option<Warm>,
}

impl Workspace {
    /// Solves a [validated](Problem::validated) problem whose H, if any, is positive semidefinite.
    pub fn solve(
        &mut self,
        problem: &Problem,
        settings: &Settings,
        monitor: &mut dyn Monitor,
    ) -> Result<Solution, Error> {
        let budget = Budget::start(settings);
        let mut context = Context::new(settings, &budget, monitor);
        let mut verdict = self.settle(problem, &mut context)?;
        let linear_solver = context.solver;
        verdict = rescue::reconsider(problem, settings, verdict, &mut |simpler| {
            Self::default().settle(simpler, &mut context).ok().map(|found| found.outcome)
        });
        if let (Outcome::Unfinished(reason, _), Some(interruption)) =
            (&mut verdict.outcome, context.interruption)
        {
            *reason = interruption;
        }
        let (Context { iterations, mut profile, .. }, time) = (context, budget.elapsed());
        let Profile { presolve, ordering, factor, solve, check, .. } = profile;
        profile.cones = (time - presolve - ordering - factor - solve - check).max(0.0);
        Ok(Solution {
            outcome: verdict.outcome,
            errors: verdict.errors,
            iterations,
            linear_solver,
            time,
            profile,
            notes: Default::default(),
        })
    }

    /// The memory that it holds between solves.
    pub fn memory_bytes(&self) -> usize {
        self.analysis.as_ref().map_or(0, Analysis::bytes) + self.warm.as_ref().map_or(0, Warm::bytes)
    }

    /// Decides a problem. If the first attempt leaves it open, its far limits are dropped or a second is made.
    fn settle(&mut self, problem: &Problem, context: &mut Context) -> Result<Verdict, Error> {
        let first = self.decide(problem, context, Attempt::First)?;
        if !first.is_open() {
            return Ok(first);
        }
        let solver = context.solver;
        let relaxed = rescue::relax(problem, context.settings, &mut |near| {
            Self::default().settle(near, context).ok().map(|found| found.outcome)
        });
        let second = relaxed.or_else(|| self.decide(problem, context, Attempt::Second).ok());
        Ok(second.filter(|second| !matches!(second.outcome, Outcome::Unfinished(..))).unwrap_or_else(|| {
            context.solver = solver;
            first
        }))
    }

    fn decide(
        &mut self,
        problem: &Problem,
        context: &mut Context,
        attempt: Attempt,
    ) -> Result<Verdict, Error> {
        let Context { budget, settings, .. } = *context;
        let is_normal = !matches!(settings.linear_solver, LinearSolver::Auto | LinearSolver::Augmented);
        if let Some(reason) = context.interruption {
            return Ok(Verdict::unstarted(problem, reason));
        }
        if attempt == Attempt::Second && context.iterations >= settings.max_iterations {
            return Ok(Verdict::unstarted(problem, Unfinished::IterationLimit));
        }
        let held = working_bytes(problem);
        budget.reserve(held)?;
        let started = budget.elapsed();
        let (reduced, postsolve) = match presolve(problem) {
            Presolved::Reduced(reduced, postsolve) => (reduced, postsolve),
            Presolved::Infeasible(certificate) => {
                return Ok(Verdict::of(problem, Outcome::Infeasible(certificate)));
            }
        };
        if let Err(reason) = budget.check() {
            return Ok(Verdict::unstarted(problem, reason));
        }
        let (reduced, lift) = match &reduced.h {
            Some(h) if is_normal && lift::is_needed(&reduced) => {
                let (lifted, lift) =
                    lift::lift(&reduced, &quadratic::factor_within(h, settings.memory_limit)?);
                (Cow::Owned(lifted), Some(lift))
            }
            _ => (reduced, None),
        };
        let (mut form, mapping) =
            Form::of(&reduced, if is_normal { FreeVariables::InCone } else { FreeVariables::Kept });
        drop(reduced);
        let units = equilibrate(&mut form, attempt);
        let form = form.prepared();
        context.profile.presolve += budget.elapsed() - started;
        if let Err(reason) = budget.check() {
            return Ok(Verdict::unstarted(problem, reason));
        }

        let referee =
            Referee { units: &units, mapping: &mapping, lift, postsolve: &postsolve, problem, settings };
        let warm = self.warm.as_ref().filter(|_| settings.warm_start && attempt == Attempt::First);
        let start = warm.and_then(|warm| warm.start(&form, &units, &mapping));
        let job = ipm::Job { form: &form, referee: &referee, attempt, held };
        let finish = job.solve(start, &mut self.analysis, context)?;
        if let Outcome::Optimal(_) = finish.verdict.outcome {
            self.warm = Some(Warm::new(finish.last, &units, mapping, finish.cold_iterations));
        }
        Ok(finish.verdict)
    }
}

/// About what a solve holds besides its factor: four copies of the matrices, and the iteration's vectors.
fn working_bytes(problem: &Problem) -> f64 {
    let nonzeros = problem.rows.nonzeros() + problem.h.as_ref().map_or(0, |h| h.nonzeros());
    let boxed =
        problem.lb.iter().zip(&problem.ub).filter(|(lb, ub)| lb.is_finite() && ub.is_finite()).count();
    (4 * 12 * nonzeros + 8 * ipm::VECTORS * (problem.f.len() + problem.rhs.len() + boxed)) as f64
}
