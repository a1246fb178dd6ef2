//! One attempt at a problem: transform it, iterate, polish, and check.

use super::Memory;
use super::context::Context;
use super::stop::{Event, Stop};
use super::verdict::{Checker, Verdict};
use crate::data::{Form, Outcome, Problem, check};
use crate::ipm::{self, Iterate, Method};
use crate::kkt::{self, Analysis, Choice, KktSolver};
use crate::runtime::{Error, LinearSolver, Unfinished, knob};
use crate::transform::{Chain, Recipe, presolve};

/// A warm start is the centre's blend with an earlier solution, in this share (Skajaa, Andersen and Ye, Math. Program.
/// Comput. 5, 2013).
const CENTRE_SHARE: f64 = 0.01;

/// It is given up after this many iterations more than the last cold start took, or than a usual one takes.
const WARM_GRACE: usize = 5;
const USUAL_ITERATIONS: usize = 20;

/// Where polishing fails, the iteration itself goes on for so many steps.
const MOST_EXTRA_STEPS: usize = 2;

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

/// What an attempt found.
pub struct Finding {
    pub verdict: Verdict,
    /// A certificate that holds, but so narrowly that an optimum would overrule it.
    pub provisional: Option<Verdict>,
}

impl From<Verdict> for Finding {
    fn from(verdict: Verdict) -> Self {
        Self { verdict, provisional: None }
    }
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
    let stop = Stop::new(&form, &chain, checker, &method);
    let mut run = Run { form: &form, chain: &chain, checker, method, stop, held, first_optimum: None };
    let end = run.iterate(start, &mut memory.cold_iterations, context);
    let mut finding = run.conclude(end, context);
    finding.provisional = finding.provisional.or(contradiction);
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

fn build(
    form: &Form,
    choice: Choice,
    cached: Option<Analysis>,
    held: f64,
    context: &mut Context,
) -> Result<Box<dyn KktSolver>, Error> {
    let started = context.budget.elapsed();
    let (name, solver) = kkt::build(form, choice, cached, (context.budget, held))?;
    context.profile.ordering += context.budget.elapsed() - started;
    context.solver = name;
    Ok(solver)
}

struct Run<'a> {
    form: &'a Form,
    chain: &'a Chain,
    checker: Checker<'a>,
    method: Method<'a>,
    stop: Stop<'a>,
    /// The bytes of the budget that are spent without the factor.
    held: f64,
    /// The step at which the checks first passed, and κ/τ there.
    first_optimum: Option<(usize, f64)>,
}

impl Run<'_> {
    /// Iterates from a warm start if there is one, and from the centre if that goes badly. The automatic choice of
    /// step solver gives way to the stablest if it loses accuracy.
    fn iterate(
        &mut self,
        start: Option<Iterate>,
        cold_iterations: &mut Option<usize>,
        context: &mut Context,
    ) -> Event {
        let (settings, mut first_cold) = (self.checker.settings, context.iterations);
        let mut is_warm = start
            .is_some_and(|start| self.method.restart(start.blend(self.form, knob("BLEND", CENTRE_SHARE))));
        if is_warm {
            self.stop.limit =
                self.stop.limit.min(first_cold + cold_iterations.unwrap_or(USUAL_ITERATIONS) + WARM_GRACE);
        }
        self.method.is_wary = settings.linear_solver == LinearSolver::Auto && knob("WARY", 1.0) > 0.0;
        let end = loop {
            let event = self.method.run(context.budget, |method| self.stop.review(method, context));
            match event.unwrap_or_else(Event::Ended) {
                Event::Optimal if settings.polish && !self.polish(context) => {}
                Event::Ended(_) if self.stop.has_optimum() && !self.is_drifting() => break Event::Optimal,
                Event::Ended(Unfinished::IterationLimit)
                    if self.stop.has_optimum() && context.iterations < settings.max_iterations =>
                {
                    self.stop.limit = settings.max_iterations;
                    self.first_optimum = self.first_optimum.map(|(_, ratio)| (usize::MAX, ratio));
                }
                Event::Ended(Unfinished::Stalled) if self.method.is_wary => self.stabilise(context),
                Event::Ended(Unfinished::Stalled | Unfinished::IterationLimit)
                    if is_warm && context.iterations < settings.max_iterations =>
                {
                    (is_warm, first_cold, self.stop.limit) =
                        (false, context.iterations, settings.max_iterations);
                    self.stop.restart(&self.method);
                    self.method.restart(Iterate::centre(self.form));
                }
                end => break end,
            }
        };
        if !is_warm {
            *cold_iterations = Some(context.iterations - first_cold);
        }
        end
    }

    /// Polishes an iterate that has passed the checks, and tells whether that ends the attempt. If not, a few more
    /// steps follow: they gain digits too, or show that the problem is infeasible by less than the tolerance.
    fn polish(&mut self, context: &mut Context) -> bool {
        let Iterate { tau, kappa, .. } = self.method.point;
        let extra = knob("EXTRA", MOST_EXTRA_STEPS as f64) as usize;
        if self.first_optimum.is_none() {
            self.first_optimum = Some((self.method.steps, kappa / tau));
            self.stop.limit = self.checker.settings.max_iterations.min(context.iterations + extra);
        }
        self.offer_polished(None, context)
    }

    /// Tells whether the polished point is exact, and passes the checks.
    fn offer_polished(&mut self, from: Option<&Iterate>, context: &mut Context) -> bool {
        let Some(polished) = self.method.polish(from, context.budget) else { return false };
        polished.residual <= knob("OFFER", 1e-9)
            && self.stop.offer(&polished.point, context) <= 1.0
            && polished.is_exact()
    }

    /// Whether the iterate has moved towards a certificate since it passed the checks.
    fn is_drifting(&self) -> bool {
        let Iterate { tau, kappa, .. } = self.method.point;
        self.first_optimum.is_some_and(|(_, ratio)| kappa / tau > ratio)
    }

    fn stabilise(&mut self, context: &mut Context) {
        self.method.is_wary = false;
        self.stop.renew();
        // If a second factor does not fit in memory, the present solver goes on.
        let held = self.held + self.method.solver_bytes() as f64;
        if let Ok(solver) = build(self.form, Choice::Stablest, None, held, context) {
            self.method.switch(solver);
        }
    }

    fn conclude(&mut self, end: Event, context: &mut Context) -> Finding {
        let reason = match end {
            Event::Proved(verdict) => return verdict.into(),
            Event::Optimal => Unfinished::Stalled,
            Event::Ended(reason) => reason,
        };
        let mut best = None;
        if !self.stop.has_optimum() {
            let best = best.insert(self.stop.best(&self.method));
            if reason != Unfinished::Stalled {
                context.interruption = Some(reason);
                return self.checker.unfinished(reason, self.chain.point(self.checker.problem, best)).into();
            }
            if self.stop.offer(best, context) > 1.0 && self.checker.settings.polish {
                self.offer_polished(Some(best), context);
            }
        }
        context.notes.is_unattained = self.stop.is_unattained();
        let provisional = self.stop.take_rough_certificate();
        let Iterate { tau, kappa, .. } = self.method.point;
        let has_vanished = tau <= self.checker.settings.constraint_tolerance * kappa.max(1.0);
        let verdict = match self.stop.optimum.take() {
            Some(verdict) if self.checker.suffices(&verdict) => verdict,
            Some(Verdict { outcome: Outcome::Optimal(point), .. }) => {
                self.checker.unfinished(if has_vanished { Unfinished::Unstable } else { reason }, point)
            }
            _ => Verdict::unstarted(self.checker.problem, reason),
        };
        Finding { verdict, provisional }
    }
}
