//! The iteration on one form: where it starts, when it is polished, and what it finds.

use super::context::Context;
use super::far;
use super::memory::History;
use super::stop::{Event, Stop};
use super::verdict::{Checker, Finding, Verdict};
use crate::data::{Form, Outcome};
use crate::ipm::{Iterate, Method};
use crate::kkt::{self, Analysis, Choice, Halt, KktSolver};
use crate::runtime::{Iteration, LinearSolver, Unfinished};
use crate::transform::Chain;

/// A warm start is the centre's blend with an earlier solution, in this share (Skajaa, Andersen and Ye, Math. Program.
/// Comput. 5, 2013).
const CENTRE_SHARE: f64 = 0.01;

/// It is given up after this many iterations more than the last cold start took, or than a usual one takes.
const WARM_GRACE: usize = 5;
const USUAL_ITERATIONS: usize = 20;

/// Where polishing fails, the iteration takes up to so many more steps, for as long as each lowers the merit to this
/// share. Polishing is tried again once it has fallen to the second.
const MOST_EXTRA_STEPS: usize = 2;
const FAST_STEP: f64 = 0.1;
const POLISH_AGAIN: f64 = 0.02;

/// Without cones, slow steps soon give way to fast ones, so twice as many may go to errors above this share of the
/// tolerance.
const ROUGH: f64 = 0.01;

/// A run that stalls within this many times the tolerance leaves too little for another to gain.
const NEARLY: f64 = 10.0;

/// A polished point with a larger residual is not worth checking.
const WORTH_CHECKING: f64 = 1e-9;

/// Sets up a step solver, of which `held` bytes of the budget are spent already.
pub fn build(
    form: &Form,
    choice: Choice,
    cached: Option<Analysis>,
    held: f64,
    context: &mut Context,
) -> Result<Box<dyn KktSolver>, Halt> {
    let started = context.budget.clock();
    let (name, solver) = kkt::build(form, choice, cached, (context.budget, held))?;
    context.profile.ordering += context.budget.clock() - started;
    context.solver = name;
    Ok(solver)
}

pub struct Run<'a> {
    pub method: Method<'a>,
    form: &'a Form,
    chain: &'a Chain,
    checker: Checker<'a>,
    stop: Stop<'a>,
    /// The bytes of the budget that are spent without the factor.
    held: f64,
    /// The merit at which polishing was last tried.
    polished_at: f64,
    extra_steps: usize,
}

impl<'a> Run<'a> {
    /// `method` is at the centre.
    pub fn new(
        form: &'a Form,
        chain: &'a Chain,
        checker: Checker<'a>,
        method: Method<'a>,
        held: f64,
    ) -> Self {
        let stop = Stop::new(form, chain, checker, &method);
        Self { method, form, chain, checker, stop, held, polished_at: f64::INFINITY, extra_steps: 0 }
    }

    /// Iterates from a warm start if there is one, and from the centre if that goes badly. The automatic choice of
    /// step solver gives way to the stablest if it loses accuracy.
    pub fn solve(&mut self, start: Option<Iterate>, history: &mut History, context: &mut Context) -> Finding {
        let (settings, mut first_cold) = (self.checker.settings, context.iterations);
        let blend = |start: &Iterate| start.clone().blend(self.form, CENTRE_SHARE);
        let mut is_warm = start.as_ref().is_some_and(|start| self.method.restart(blend(start)));
        if is_warm {
            let allowed = history.cold_iterations.unwrap_or(USUAL_ITERATIONS) + WARM_GRACE;
            self.stop.limit = self.stop.limit.min(first_cold + allowed);
        }
        self.method.is_wary = settings.linear_solver == LinearSolver::Auto;
        let mut first = self.stop.review(&mut self.method, context).break_value();
        if first.is_none() && self.solve_directly(start.as_ref(), history, context) {
            return self.conclude(Unfinished::Stalled, context);
        }
        let reason = loop {
            let run = || self.method.run(context.budget, |method| self.stop.review(method, context));
            match first.take().map_or_else(run, Ok).unwrap_or_else(Event::Ended) {
                Event::Proved(verdict) => return verdict.into(),
                Event::Passed if !self.is_finished(context) => {}
                Event::Passed => break Unfinished::Stalled,
                Event::Ended(reason) if self.stop.is_settled => break reason,
                Event::Ended(Unfinished::Stalled) if self.method.is_wary => self.stabilise(context),
                Event::Ended(Unfinished::Stalled | Unfinished::IterationLimit)
                    if is_warm && context.iterations < settings.max_iterations =>
                {
                    (is_warm, first_cold, self.stop.limit) =
                        (false, context.iterations, settings.max_iterations);
                    self.stop.restart(&self.method);
                    self.method.restart(Iterate::centre(self.form));
                }
                Event::Ended(reason) => break reason,
            }
        };
        if !is_warm {
            history.cold_iterations = Some(context.iterations - first_cold);
        }
        self.conclude(reason, context)
    }

    pub fn into_solver(self) -> Box<dyn KktSolver> {
        self.method.into_solver()
    }

    /// With equalities alone, the optimality conditions are one linear system. And an earlier solution often has the
    /// active constraints of this one, so that polishing it is all that is needed. Either counts as one iteration.
    fn solve_directly(
        &mut self,
        start: Option<&Iterate>,
        history: &mut History,
        context: &mut Context,
    ) -> bool {
        let may_polish = start.is_some() && self.checker.settings.polish;
        let is_worth_trying = self.form.cones.coords.is_empty() || may_polish && history.favours_polishing();
        let is_solved = is_worth_trying && self.polish(start, context);
        if may_polish {
            history.unpolished = if is_solved { 0 } else { history.unpolished + 1 };
        }
        if let Some(Verdict { outcome: Outcome::Optimal(point), errors }) =
            self.stop.optimum.as_ref().filter(|_| is_solved)
        {
            context.iterations += 1;
            context.report(&Iteration {
                objective: point.objective,
                primal_infeasibility: errors.primal,
                dual_infeasibility: errors.dual,
                gap_infeasibility: errors.gap,
                optimality: errors.gap,
                step: 1.0,
                ..Iteration::default()
            });
        }
        is_solved
    }

    /// Whether an iterate that has passed the checks ends the run, polished if that is wanted.
    fn is_finished(&mut self, context: &mut Context) -> bool {
        // Unsettled, it leaves the question to an attempt that is counted from here.
        if self.hides_optimum(&self.method.point) {
            self.stop.is_settled = false;
            return true;
        }
        let (wants_polish, [before, merit]) = (self.checker.settings.polish, self.stop.merits);
        if wants_polish && merit <= POLISH_AGAIN * self.polished_at {
            self.polished_at = merit;
            if self.polish(None, context) {
                return true;
            }
        }
        self.stop.is_settled |= self.stop.resolves_detail(&self.method);
        if !self.stop.is_settled || self.method.is_leaving() {
            return false;
        }
        self.extra_steps += 1;
        let is_linear = self.form.cones.blocks.len() == usize::from(self.form.cones.free_cone.is_some());
        let is_rough = self.stop.optimum.as_ref().is_some_and(|best| self.checker.excess(best) > ROUGH);
        let is_fast = self.extra_steps <= MOST_EXTRA_STEPS && merit <= FAST_STEP * before;
        !(wants_polish && (is_fast || is_linear && is_rough && self.extra_steps <= 2 * MOST_EXTRA_STEPS))
    }

    /// Tells whether the polished point is exact, and passes the checks with room to spare.
    fn polish(&mut self, from: Option<&Iterate>, context: &mut Context) -> bool {
        let polished = self.method.polish(from, context.budget);
        let polished = polished
            .filter(|polished| polished.residual <= WORTH_CHECKING && !self.hides_optimum(&polished.point));
        let is_exact = polished.is_some_and(|polished| {
            self.stop.offer(&polished.point, context) <= ROUGH && polished.is_exact()
        });
        self.stop.is_settled |= is_exact;
        is_exact
    }

    fn hides_optimum(&self, point: &Iterate) -> bool {
        !self.chain.is_centred() && far::hides_optimum(self.form, point)
    }

    fn stabilise(&mut self, context: &mut Context) {
        self.method.is_wary = false;
        self.method.rest();
        self.stop.renew();
        // If a second factor does not fit in memory, the present solver goes on.
        let held = self.held + self.method.solver_bytes() as f64;
        if let Ok(solver) = build(self.form, Choice::Stablest, None, held, context) {
            self.method.switch(solver);
        }
    }

    /// What the run has found, once it has ended for this reason.
    fn conclude(&mut self, reason: Unfinished, context: &mut Context) -> Finding {
        let Checker { problem, settings, .. } = self.checker;
        if !self.stop.is_settled {
            let best = self.stop.best(&self.method);
            if reason != Unfinished::Stalled {
                context.interruption = Some(reason);
                return self.checker.unfinished(reason, self.chain.point(problem, &best)).into();
            }
            self.stop.offer(&best, context);
            self.stop.offer_fallback(context);
            if settings.polish {
                self.polish(Some(&best), context);
            }
        }
        context.notes.is_unattained = self.stop.is_unattained();
        let Iterate { tau, kappa, .. } = self.method.point;
        let reason =
            if tau <= settings.constraint_tolerance * kappa.max(1.0) { Unfinished::Unstable } else { reason };
        let Some(optimum) = self.stop.optimum.take() else {
            return Verdict::unstarted(problem, reason).into();
        };
        let suffices = self.checker.suffices(&optimum);
        let is_near = self.checker.excess(&optimum) <= NEARLY
            && reason == Unfinished::Stalled
            && far::detail(self.form, &self.method.point) >= 1.0;
        if suffices && (self.stop.is_settled || is_near) {
            return optimum.into();
        }
        let Outcome::Optimal(point) = &optimum.outcome else { unreachable!("only points are offered") };
        let verdict = self.checker.unfinished(reason, point.clone());
        Finding { verdict, provisional: self.stop.take_rough_certificate().or(suffices.then_some(optimum)) }
    }
}
