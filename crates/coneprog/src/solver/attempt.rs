//! One attempt at a problem: transform it, iterate, polish, and check.

use super::Memory;
use super::context::Context;
use super::run::{Run, build};
use super::verdict::{Checker, Finding, Verdict};
use crate::data::{Outcome, Problem, check};
use crate::ipm::{self, Method};
use crate::kkt::Choice;
use crate::runtime::Error;
use crate::transform::{Chain, Recipe, presolve};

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
    let (held, started) = (working_bytes(problem), budget.elapsed());
    budget.reserve(held)?;
    let presolved = presolve(problem, plan.presolve);
    let mut contradiction = presolved.contradiction.as_ref().and_then(|found| checker.infeasible(found));
    let is_clear = |verdict: &mut Verdict| matches!(&verdict.outcome, Outcome::Infeasible(y) if check::significance(problem, units, y) > settings.constraint_tolerance);
    if let Some(verdict) = contradiction.take_if(is_clear) {
        return Ok(verdict.into());
    }
    if let Err(reason) = context.check() {
        return Ok(Verdict::unstarted(problem, reason).into());
    }
    let (chain, form, start) = Chain::build(presolved, units, plan.recipe, budget)?;
    context.profile.presolve += budget.elapsed() - started;
    if let Err(reason) = context.check() {
        return Ok(Verdict::unstarted(problem, reason).into());
    }

    let solver = build(&form, Choice::Named(settings.linear_solver), memory.analysis.take(), held, context)?;
    let method = Method::new(&form, solver, plan.regularisation, budget);
    let mut run = Run::new(&form, &chain, checker, method, held);
    let mut finding = run.solve(start, &mut memory.cold_iterations, context);
    if let Some(verdict) = contradiction.filter(|_| finding.verdict.is_open()) {
        finding = verdict.into();
    }
    context.profile.factor += run.method.profile.factor;
    context.profile.solve += run.method.profile.solve;
    memory.analysis = Some(run.method.into_solver().into_analysis());
    Ok(finding)
}

/// About what an attempt holds besides its factor: four copies of the matrices, and the iteration's vectors.
fn working_bytes(problem: &Problem) -> f64 {
    let nonzeros = problem.rows.nonzeros() + problem.h.as_ref().map_or(0, |h| h.nonzeros());
    let boxed =
        problem.lb.iter().zip(&problem.ub).filter(|(lb, ub)| lb.is_finite() && ub.is_finite()).count();
    (4 * 12 * nonzeros + 8 * ipm::VECTORS * (problem.f.len() + problem.rhs.len() + boxed)) as f64
}
