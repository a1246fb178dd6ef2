//! One attempt at a problem: transform it, iterate, polish, and check.

use super::context::Context;
use super::memory::{Memory, SetUp};
use super::run::{Run, build};
use super::verdict::{Checker, Finding, Verdict};
use crate::data::{Outcome, Problem, Units, check};
use crate::ipm::{self, Iterate, Method};
use crate::kkt::{Choice, Halt};
use crate::runtime::{Error, Unfinished};
use crate::transform::{Chain, Presolved, Recipe, presolve};

/// A pivot's regularisation beside its terms: about one rounding error. More would hide the small pivots that decide
/// the last digits.
pub const REGULARISATION: f64 = 1e-16;

/// How an attempt differs from the others.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub presolve: bool,
    pub recipe: Recipe<'a>,
    pub regularisation: f64,
}

pub fn attempt(
    checker: Checker,
    plan: Plan,
    memory: &mut Memory,
    context: &mut Context,
) -> Result<Finding, Error> {
    let (Checker { problem, units, settings }, budget) = (checker, context.budget);
    let (held, started) = (working_bytes(problem), budget.clock());
    budget.reserve(held)?;
    let presolved = presolve(problem, units, plan.presolve);
    let mut contradiction = presolved.contradiction.as_ref().and_then(|found| checker.infeasible(found));
    let is_clear = |verdict: &mut Verdict| match &verdict.outcome {
        Outcome::Infeasible(y) => check::significance(problem, units, y) > settings.constraint_tolerance,
        _ => false,
    };
    if let Some(verdict) = contradiction.take_if(is_clear) {
        return Ok(verdict.into());
    }
    if let Err(reason) = context.check() {
        return Ok(Verdict::unstarted(problem, reason).into());
    }
    context.profile.presolve += budget.clock() - started;
    let Some((SetUp { chain, form, solver, .. }, start)) =
        set_up(presolved, (units, plan.recipe), held, memory, context)?
    else {
        return Ok(Verdict::unstarted(problem, context.interruption.unwrap_or(Unfinished::Stopped)).into());
    };
    let method = Method::new(&form, solver, plan.regularisation, budget);
    let mut run = Run::new(&form, &chain, checker, method, held);
    let mut finding = run.solve(start, &mut memory.history, context);
    if let Some(verdict) = contradiction.filter(|_| finding.verdict.is_open()) {
        finding = verdict.into();
    }
    context.profile.factor += run.method.profile.factor;
    context.profile.solve += run.method.profile.solve;
    let (solver, names) = (run.into_solver(), [settings.linear_solver, context.solver]);
    memory.set_up = Some(SetUp { chain, form, solver, names });
    if !settings.warm_start {
        memory.dismantle();
    }
    Ok(finding)
}

/// The last set-up with new vectors if a warm solve can use it, or else a new one, and the start in its coordinates.
/// There is none if the solve is ended meanwhile.
fn set_up(
    mut presolved: Presolved,
    (units, recipe): (&Units, Recipe),
    held: f64,
    memory: &mut Memory,
    context: &mut Context,
) -> Result<Option<(SetUp, Option<Iterate>)>, Error> {
    let (budget, asked, started) = (context.budget, context.settings.linear_solver, context.budget.clock());
    let kept = memory.set_up.as_mut().filter(|kept| kept.names[0] == asked).zip(recipe.start);
    let start = kept.and_then(|(kept, start)| kept.chain.follow(&mut presolved, &mut kept.form, start));
    if let Some(kept) = memory.set_up.take_if(|_| start.is_some()) {
        budget.reserve(held + kept.solver.bytes() as f64)?;
        context.profile.presolve += budget.clock() - started;
        context.solver = kept.names[1];
        return Ok(Some((kept, start)));
    }
    memory.dismantle();
    let (chain, form, start) = Chain::build(presolved, units, recipe, budget)?;
    context.profile.presolve += budget.clock() - started;
    if context.check().is_err() {
        return Ok(None);
    }
    let solver = match build(&form, Choice::Named(asked), memory.analysis.take(), held, context) {
        Ok(solver) => solver,
        Err(Halt::Refused(error)) => return Err(error),
        Err(Halt::Interrupted(reason)) => {
            context.interruption = Some(reason);
            return Ok(None);
        }
    };
    Ok(Some((SetUp { chain, form, solver, names: [asked, context.solver] }, start)))
}

/// About what an attempt holds besides its factor: four copies of the matrices, and the iteration's vectors.
fn working_bytes(problem: &Problem) -> f64 {
    let nonzeros = problem.rows.nonzeros() + problem.h.as_ref().map_or(0, |h| h.nonzeros());
    let boxed =
        problem.lb.iter().zip(&problem.ub).filter(|(lb, ub)| lb.is_finite() && ub.is_finite()).count();
    (4 * 12 * nonzeros + 8 * ipm::VECTORS * (problem.f.len() + problem.rhs.len() + boxed)) as f64
}
