//! The first attempt, and those that follow where it leaves the question open. Every answer is checked against the
//! problem itself.

use super::Memory;
use super::attempt::{Plan, REGULARISATION, attempt};
use super::context::Context;
use super::verdict::{Checker, Finding, Verdict};
use crate::data::units::{Centred, spread};
use crate::data::{Outcome, Point, Problem, Units};
use crate::linalg::Csr;
use crate::runtime::{Error, knob};
use crate::transform::{Recipe, is_lopsided};

/// A limit counts as far if the origin is this many times the problem's small size inside it.
const FAR: f64 = 1e5;

/// A second attempt's regularisation keeps dependent equalities' multipliers from drifting.
const SECOND_REGULARISATION: f64 = 1e-14;

/// A point is a centre for the second attempt if its errors are below this.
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
    let (start, started) = (memory.start.take(), context.budget.elapsed());
    let warm = start.as_ref().filter(|start| settings.warm_start && fits(start));
    let kept = memory.units.take().filter(|_| warm.is_some()).and_then(|units| units.follow(problem));
    let units = kept.unwrap_or_else(|| Units::of(problem));
    context.profile.presolve += context.budget.elapsed() - started;
    if knob("TRACE", 0.0) > 0.0 {
        eprintln!("units primal {:.1e} dual {:.1e} wild {}", units.primal, units.dual, units.is_wild);
    }
    let checker = Checker { problem, units: &units, settings };
    let first = attempt(checker, first_plan(context, warm), memory, context);
    let verdict = first.map(|first| reconsider(checker, first, memory, context));
    let verdict = verdict.map(|verdict| rebalanced(checker, &verdict, context).unwrap_or(verdict));
    (memory.start, memory.units) = (start, Some(units));
    verdict
}

fn first_plan<'a>(context: &Context, start: Option<&'a Point>) -> Plan<'a> {
    let recipe = Recipe { start, ..Recipe::default() };
    Plan { presolve: context.settings.presolve, recipe, regularisation: REGULARISATION }
}

fn reconsider(checker: Checker, first: Finding, memory: &mut Memory, context: &mut Context) -> Verdict {
    let Finding { verdict, mut provisional } = first;
    let (problem, solver) = (checker.problem, context.solver);
    let solve = |simpler: &Problem, context: &mut Context| {
        let units = context.may_retry().then(|| Units::of(simpler))?;
        let checker = Checker { problem: simpler, units: &units, ..checker };
        if knob("TRACE", 0.0) > 0.0 {
            eprintln!("simpler at {}", context.iterations);
        }
        let Finding { verdict, provisional } =
            attempt(checker, first_plan(context, None), &mut Memory::default(), context).ok()?;
        Some(provisional.filter(|_| verdict.is_open()).unwrap_or(verdict).outcome)
    };
    let infeasible =
        |outcome: Outcome| if let Outcome::Infeasible(y) = outcome { checker.infeasible(&y) } else { None };
    let unbounded =
        |outcome: Outcome| if let Outcome::Unbounded(ray) = outcome { checker.unbounded(&ray) } else { None };

    let mut found = None;
    if verdict.is_open() {
        (memory.analysis, memory.set_up) = (None, None);
        // Beside an optimum that nearly passes, only the second attempt is worth its time.
        let is_nearly_solved = matches!(provisional, Some(Verdict { outcome: Outcome::Optimal(_), .. }));
        let near = without_far_limits(problem, checker.units).filter(|_| !is_nearly_solved);
        // The centre of an optimal set that only a far limit bounds lies so far out that rounding hides the objective.
        found =
            near.as_ref().filter(|_| knob("RELAX", 1.0) > 0.0).and_then(|near| match solve(near, context)? {
                outcome @ Outcome::Optimal(_) => {
                    Some(checker.measure(outcome)).filter(|found| checker.suffices(found))
                }
                outcome => infeasible(outcome),
            });
        let Outcome::Unfinished(_, best) = &verdict.outcome else {
            unreachable!("an open verdict has a point")
        };
        let centre = (verdict.errors.primal.max(verdict.errors.dual) <= NEAR && knob("CENTRE", 1.0) > 0.0)
            .then_some(best);
        let recipe = Recipe { centre, own_units: knob("OWN2", 1.0) > 0.0, start: None };
        let second =
            Plan { recipe, regularisation: knob("REG2", SECOND_REGULARISATION), ..first_plan(context, None) };
        let third = Plan { presolve: false, ..first_plan(context, None) };
        for (plan, name) in
            [(second, "SECOND"), (third, "THIRD")].into_iter().take(2 - usize::from(is_nearly_solved))
        {
            if found.is_none() && knob(name, 1.0) > 0.0 && context.may_retry() {
                if knob("TRACE", 0.0) > 0.0 {
                    eprintln!("{name} at {}", context.iterations);
                }
                if let Ok(finding) = attempt(checker, plan, &mut Memory::default(), context) {
                    // A certificate passes its checks in full, and a provisional optimum does not.
                    let is_certificate =
                        |verdict: &mut Verdict| !matches!(verdict.outcome, Outcome::Optimal(_));
                    provisional = provisional.take_if(is_certificate).or(finding.provisional).or(provisional);
                    found = Some(finding.verdict).filter(Verdict::is_claim);
                }
            }
        }
        if context.interruption.is_none() {
            found = found.or(provisional);
        }
        // With H, a certificate's error falls only as √μ, so the iteration can run out of digits first.
        found = found
            .or_else(|| {
                infeasible(
                    solve(&constraints(near.as_ref().unwrap_or(problem)), context)
                        .filter(|_| knob("FEAS", 1.0) > 0.0)?,
                )
            })
            .or_else(|| unbounded(solve(&directions(problem), context).filter(|_| knob("DIRS", 1.0) > 0.0)?));
    }
    if found.is_none() {
        context.solver = solver;
    }
    let verdict = found.unwrap_or(verdict);
    // A problem can have a ray and yet no feasible point; "infeasible" is then the useful verdict.
    if let Outcome::Unbounded(_) = verdict.outcome {
        let solver = context.solver;
        let certificate = solve(&constraints(problem), context).and_then(infeasible);
        context.solver = solver;
        return certificate.unwrap_or(verdict);
    }
    verdict
}

/// Polishing fails in a cone whose entries differ by many orders of magnitude, as for the logarithm of 1e9. About the
/// answer they are alike.
fn rebalanced(checker: Checker, verdict: &Verdict, context: &mut Context) -> Option<Verdict> {
    let (Outcome::Optimal(point), errors) = (&verdict.outcome, verdict.errors) else { return None };
    let is_rough = checker.settings.polish && errors.gap.max(errors.scaled) > POLISHED;
    (is_rough && is_lopsided(checker.problem, point) && context.may_retry()).then_some(())?;
    let recipe = Recipe { centre: Some(point), own_units: true, start: None };
    let plan = Plan { recipe, ..first_plan(context, None) };
    let found = attempt(checker, plan, &mut Memory::default(), context).ok()?.verdict;
    (matches!(found.outcome, Outcome::Optimal(_)) && checker.excess(&found) < checker.excess(verdict))
        .then_some(found)
}

/// The constraints alone, which have the same certificates of infeasibility.
fn constraints(problem: &Problem) -> Problem {
    Problem { f: vec![0.0; problem.f.len()], h: None, ..problem.clone() }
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
