//! The first attempt, and those that follow where it leaves the question open. Every answer is checked against the
//! problem itself.

use super::Memory;
use super::attempt::{Plan, REGULARISATION, attempt};
use super::context::Context;
use super::verdict::{Checker, Finding, Verdict};
use crate::data::units::{Centred, spread};
use crate::data::{Outcome, Point, Problem, Units, check};
use crate::linalg::Csr;
use crate::runtime::{Error, Unfinished};
use crate::transform::{Recipe, is_lopsided};

/// A limit counts as far if the origin is this many times the problem's small size inside it.
const FAR: f64 = 1e5;

/// A second attempt's regularisation keeps dependent equalities' multipliers from drifting.
const SECOND_REGULARISATION: f64 = 1e-14;

/// A point is a centre for the second attempt if its primal error is below this, and its dual error or its gap. Far
/// from the origin, the rounding of Hx alone can keep the dual error large.
const NEAR: f64 = 1e-3;

/// An optimum with larger errors has not been polished.
const POLISHED: f64 = 1e-12;

pub fn decide(problem: &Problem, memory: &mut Memory, context: &mut Context) -> Result<Verdict, Error> {
    let settings = context.settings;
    if let Err(reason) = context.check() {
        return Ok(Verdict::unstarted(problem, reason));
    }
    let fits =
        |start: &Point| (start.x.len(), start.multipliers.rows.len()) == (problem.f.len(), problem.rhs.len());
    let (start, started) = (memory.start.take(), context.budget.clock());
    let warm = start.as_ref().filter(|start| settings.warm_start && fits(start));
    let kept =
        memory.units.take().filter(|_| warm.is_some()).and_then(|units| units.follow(problem, settings));
    let units = kept.unwrap_or_else(|| Units::of(problem, settings));
    context.profile.presolve += context.budget.clock() - started;
    let checker = Checker { problem, units: &units, settings };
    let first = attempt(checker, first_plan(context, warm), memory, context);
    let verdict = first.map(|first| reconsider(checker, first, memory, context));
    let verdict = verdict.map(|verdict| nearer_optimum(checker, &verdict, context).unwrap_or(verdict));
    let verdict = verdict.map(|verdict| rebalanced(checker, &verdict, context).unwrap_or(verdict));
    (memory.start, memory.units) = (start, Some(units));
    verdict
}

fn first_plan<'a>(context: &Context, start: Option<&'a Point>) -> Plan<'a> {
    let recipe = Recipe { start, ..Recipe::default() };
    Plan { presolve: context.settings.presolve, recipe, regularisation: REGULARISATION }
}

fn reconsider(checker: Checker, first: Finding, memory: &mut Memory, context: &mut Context) -> Verdict {
    let (Finding { mut verdict, provisional }, solver) = (first, context.solver);
    if verdict.is_open() {
        (memory.analysis, memory.set_up) = (None, None);
        match retry(checker, &verdict, provisional, context) {
            Some(found) => verdict = found,
            None => context.solver = solver,
        }
    }
    // A problem can have a ray and yet no feasible point; "infeasible" is then the useful verdict.
    if let Outcome::Unbounded(_) = verdict.outcome {
        let solver = context.solver;
        verdict = infeasible_alone(checker, checker.problem, context).unwrap_or(verdict);
        context.solver = solver;
    }
    verdict
}

/// The first claim that another attempt makes, or else the best provisional one.
fn retry(
    checker: Checker,
    open: &Verdict,
    mut provisional: Option<Verdict>,
    context: &mut Context,
) -> Option<Verdict> {
    let Outcome::Unfinished(reason, best) = &open.outcome else {
        unreachable!("an open verdict has a point")
    };
    // Beside an optimum that nearly passes, only the second attempt is worth its time.
    let is_nearly_solved = matches!(provisional, Some(Verdict { outcome: Outcome::Optimal(_), .. }));
    let near = without_far_limits(checker.problem, checker.units).filter(|_| !is_nearly_solved);
    let constraints = near.as_ref().unwrap_or(checker.problem);

    // With H, a certificate's error falls only as √μ, so the iteration can run out of digits first.
    let starts_alone = checker.problem.h.is_some() && *reason == Unfinished::Unstable && !is_nearly_solved;
    let alone = |context: &mut Context| {
        infeasible_alone(checker, constraints, context).or_else(|| unbounded_alone(checker, context))
    };
    let found = starts_alone.then(|| alone(context)).flatten();
    let found = found.or_else(|| solve_near(checker, near.as_ref()?, context));
    if found.is_some() {
        return found;
    }

    let centre = (open.errors.primal.max(open.errors.dual.min(open.errors.gap)) <= NEAR).then_some(best);
    let recipe = Recipe { centre, own_units: true, start: None };
    let second = Plan { recipe, regularisation: SECOND_REGULARISATION, ..first_plan(context, None) };
    let third = Plan { presolve: false, ..first_plan(context, None) };
    for plan in [second, third].into_iter().take(2 - usize::from(is_nearly_solved)) {
        let tried = context.may_retry().then(|| attempt(checker, plan, &mut Memory::default(), context));
        let Some(Ok(finding)) = tried else { continue };
        if finding.verdict.is_claim() {
            return Some(finding.verdict);
        }
        // A certificate passes its checks in full, and a provisional optimum does not.
        let is_certificate = |verdict: &mut Verdict| !matches!(verdict.outcome, Outcome::Optimal(_));
        provisional = provisional.take_if(is_certificate).or(finding.provisional).or(provisional);
    }
    let provisional = provisional.filter(|_| context.interruption.is_none());
    provisional.or_else(|| (!starts_alone).then(|| alone(context))?)
}

/// Solves the problem without its far limits. The centre of an optimal set that only they bound lies so far out that
/// rounding hides the objective.
fn solve_near(checker: Checker, near: &Problem, context: &mut Context) -> Option<Verdict> {
    match solve_simpler(checker, near, REGULARISATION, context)? {
        Outcome::Infeasible(y) => checker.infeasible(&y),
        outcome @ Outcome::Optimal(_) => {
            Some(checker.measure(outcome)).filter(|found| checker.suffices(found))
        }
        _ => None,
    }
}

/// The same in place of an optimum that passed the checks out there, though x'Hx has more rounding than is tolerated.
fn nearer_optimum(checker: Checker, verdict: &Verdict, context: &mut Context) -> Option<Verdict> {
    let Checker { problem, units, settings } = checker;
    let (Outcome::Optimal(point), Some(h)) = (&verdict.outcome, &problem.h) else { return None };
    let terms: f64 = point.x.iter().enumerate().map(|(j, x)| x * x * h.get(j, j).unwrap_or(0.0)).sum();
    let tolerated = settings.optimality_tolerance * (point.objective.abs() + units.primal * units.dual);
    let near = (f64::EPSILON * terms > tolerated).then(|| without_far_limits(problem, units))??;
    solve_near(checker, &near, context).filter(|found| matches!(found.outcome, Outcome::Optimal(_)))
}

/// What one attempt finds for another problem with the same variables and rows.
fn solve_simpler(
    checker: Checker,
    simpler: &Problem,
    regularisation: f64,
    context: &mut Context,
) -> Option<Outcome> {
    let units = context.may_retry().then(|| Units::of(simpler, checker.settings))?;
    let checker = Checker { problem: simpler, units: &units, ..checker };
    let plan = Plan { regularisation, ..first_plan(context, None) };
    let Finding { verdict, provisional } = attempt(checker, plan, &mut Memory::default(), context).ok()?;
    Some(provisional.filter(|_| verdict.is_open()).unwrap_or(verdict).outcome)
}

/// Solves these constraints without an objective, which changes no certificate of infeasibility.
fn infeasible_alone(checker: Checker, problem: &Problem, context: &mut Context) -> Option<Verdict> {
    let alone = Problem { f: vec![0.0; problem.f.len()], h: None, ..problem.clone() };
    let Outcome::Infeasible(y) = solve_simpler(checker, &alone, REGULARISATION, context)? else {
        return None;
    };
    checker.infeasible(&y)
}

/// Solves for the directions alone. The rows of a singular H are dependent equalities there.
fn unbounded_alone(checker: Checker, context: &mut Context) -> Option<Verdict> {
    let Outcome::Unbounded(ray) =
        solve_simpler(checker, &directions(checker.problem), SECOND_REGULARISATION, context)?
    else {
        return None;
    };
    checker.unbounded(&ray)
}

/// Polishing fails in a cone whose entries differ by many orders of magnitude, as for the logarithm of 1e9, and
/// in one that is shallow. About the answer it is neither.
fn rebalanced(checker: Checker, verdict: &Verdict, context: &mut Context) -> Option<Verdict> {
    let (Outcome::Optimal(point), errors) = (&verdict.outcome, verdict.errors) else { return None };
    let is_rough = checker.settings.polish && errors.gap.max(errors.scaled) > POLISHED;
    let Checker { problem, units, .. } = checker;
    let is_awkward = || is_lopsided(problem, point) || check::is_shallow(problem, units, point);
    (is_rough && is_awkward() && context.may_retry()).then_some(())?;
    let recipe = Recipe { centre: Some(point), own_units: true, start: None };
    let plan = Plan { recipe, ..first_plan(context, None) };
    let found = attempt(checker, plan, &mut Memory::default(), context).ok()?.verdict;
    (matches!(found.outcome, Outcome::Optimal(_)) && checker.excess(&found) < checker.excess(verdict))
        .then_some(found)
}

/// The linear objective over the directions that leave no constraint and have no curvature. It has the same rays.
fn directions(problem: &Problem) -> Problem {
    let (none, linear) = (Csr::default(), problem.linear_rows());
    let flat = problem.h.as_ref().unwrap_or(&none);
    let mut rows = Csr::with_capacity(problem.rhs.len(), problem.f.len(), problem.rows.nonzeros());
    (0..linear).for_each(|i| rows.push_row(problem.rows.entries(i)));
    (0..flat.rows()).for_each(|k| rows.push_row(flat.entries(k)));
    (linear..problem.rhs.len()).for_each(|i| rows.push_row(problem.rows.entries(i)));
    let at_zero =
        |limits: &[f64]| limits.iter().map(|&limit| if limit.is_finite() { 0.0 } else { limit }).collect();
    let mut rhs: Vec<f64> = at_zero(&problem.rhs[..problem.inequalities]);
    rhs.resize(rows.rows(), 0.0);
    Problem {
        f: problem.f.clone(),
        h: None,
        offset: 0.0,
        rows,
        rhs,
        inequalities: problem.inequalities,
        equalities: problem.equalities + flat.rows(),
        cones: problem.cones.clone(),
        lb: at_zero(&problem.lb),
        ub: at_zero(&problem.ub),
    }
}

/// The problem without its far bounds and inequalities, if it has any.
fn without_far_limits(problem: &Problem, units: &Units) -> Option<Problem> {
    let (far, mut near) = (FAR * units.primal, problem.clone());
    for (i, room) in
        Centred::about(problem, &units.origin).rhs.into_iter().enumerate().take(problem.inequalities)
    {
        if room > far * units.rows[i] * spread(problem, i) {
            near.rhs[i] = f64::INFINITY;
        }
    }
    for (j, (origin, unit)) in units.origin.iter().zip(&units.columns).enumerate() {
        for (bound, sign) in [(&mut near.lb[j], -1.0), (&mut near.ub[j], 1.0)] {
            if sign * (*bound - origin) > far * unit {
                *bound = sign * f64::INFINITY;
            }
        }
    }
    (near != *problem).then_some(near)
}
