//! A whole solve: presolve, the standard form, equilibration, the iteration, and the way back.

use crate::budget::Budget;
use crate::equilibrate::equilibrate;
use crate::hsd::{self, Context, Iterate, Pause, Run};
use crate::presolve::{Presolved, presolve};
use crate::referee::{Referee, Verdict};
use crate::standard_form::{Form, FreeVariables};
use crate::step::{self, Analysis, Choice};
use crate::warm::Warm;
use crate::{
    Error, LinearSolver, Monitor, Outcome, Problem, Profile, Settings, Solution, Unfinished, lift, quadratic,
    rescue,
};
use std::borrow::Cow;

/// A warm start is given up after this many iterations more than the last cold start took.
const WARM_GRACE: usize = 5;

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
        let (max_iterations, profile) = (settings.max_iterations, Profile::default());
        let mut context =
            Context { budget: &budget, monitor, iterations: 0, max_iterations, reported: 0, profile };
        let (mut verdict, linear_solver) = self.decide(problem, settings, &mut context)?;
        verdict = rescue::reconsider(problem, settings, verdict, &mut |simpler| {
            Self::default().decide(simpler, settings, &mut context).ok().map(|(found, _)| found.outcome)
        });
        let (Context { iterations, mut profile, .. }, time) = (context, budget.elapsed());
        profile.cones =
            (time - profile.presolve - profile.ordering - profile.factor - profile.solve - profile.check)
                .max(0.0);
        Ok(Solution {
            outcome: verdict.outcome,
            errors: verdict.errors,
            iterations,
            linear_solver,
            time,
            profile,
        })
    }

    /// The memory that it holds between solves.
    pub fn memory_bytes(&self) -> usize {
        self.analysis.as_ref().map_or(0, Analysis::bytes) + self.warm.as_ref().map_or(0, Warm::bytes)
    }

    fn decide(
        &mut self,
        problem: &Problem,
        settings: &Settings,
        context: &mut Context,
    ) -> Result<(Verdict, LinearSolver), Error> {
        let (budget, named) = (context.budget, settings.linear_solver);
        let unstarted = if named == LinearSolver::Auto { LinearSolver::Augmented } else { named };
        let held = working_bytes(problem);
        budget.reserve(held)?;
        let started = budget.elapsed();
        let (reduced, postsolve) = match presolve(problem) {
            Presolved::Reduced(reduced, postsolve) => (reduced, postsolve),
            Presolved::Infeasible(certificate) => {
                return Ok((Verdict::infeasible(problem, certificate), unstarted));
            }
        };
        if let Err(reason) = budget.check() {
            return Ok((Verdict::unstarted(problem, reason), unstarted));
        }
        let is_normal = unstarted != LinearSolver::Augmented;
        let (reduced, lift) = match &reduced.h {
            Some(h) if is_normal && lift::is_needed(&reduced) => {
                let (lifted, lift) =
                    lift::lift(&reduced, &quadratic::factor_within(h, settings.memory_limit)?);
                (Cow::Owned(lifted), Some(lift))
            }
            _ => (reduced, None),
        };
        let (mut form, origin) =
            Form::of(&reduced, if is_normal { FreeVariables::InCone } else { FreeVariables::Kept });
        drop(reduced);
        let units = equilibrate(&mut form);
        let form = form.prepared();
        context.profile.presolve += budget.elapsed() - started;
        if let Err(reason) = budget.check() {
            return Ok((Verdict::unstarted(problem, reason), unstarted));
        }

        let referee =
            Referee { units: &units, origin: &origin, lift, postsolve: &postsolve, problem, settings };
        let warm = self.warm.as_ref().filter(|_| settings.warm_start);
        let start = warm.and_then(|warm| Some((warm.start(&form, &units, &origin)?, warm.cold_iterations)));
        let finish = self.run(&form, &referee, start, context, held)?;
        if let Outcome::Optimal(_) = finish.verdict.outcome {
            self.warm = Some(Warm::new(finish.last, &units, origin, finish.cold_iterations));
        }
        Ok((finish.verdict, finish.solver))
    }

    /// Runs the iteration from a warm start if there is one, and from the centre if that goes badly. The
    /// automatic choice of step solver gives way to `augmented` if it loses accuracy.
    fn run(
        &mut self,
        form: &Form,
        referee: &Referee,
        start: Option<(Iterate, usize)>,
        context: &mut Context,
        held: f64,
    ) -> Result<Finish, Error> {
        let settings = referee.settings;
        let build = |named, cached, context: &mut Context| {
            let started = context.budget.elapsed();
            let built = step::build(form, named, cached, (context.budget, held));
            context.profile.ordering += context.budget.elapsed() - started;
            built
        };
        let (mut name, solver) = build(Choice::Named(settings.linear_solver), self.analysis.take(), context)?;
        let (start, mut cold_iterations) = start.unzip();
        let mut run = Run::new(form, solver, start, referee);
        let mut wary =
            settings.linear_solver == LinearSolver::Auto && crate::tune::tune!("SWITCH", 1.0) > 0.0;
        let verdict = loop {
            let patience = cold_iterations.map_or(usize::MAX, |cold| cold + WARM_GRACE);
            context.max_iterations = settings.max_iterations.min(patience);

            match run.iterate(context, wary) {
                Pause::Proved(verdict) => break verdict,
                Pause::Inaccurate | Pause::Ended(Unfinished::Stalled) if wary => {
                    wary = false;
                    if crate::tune::tune!("TRACE", 0.0) > 0.0 {
                        eprintln!("switch");
                    }
                    // If it does not fit in memory, the present solver goes on.
                    if let Ok((stable, solver)) = build(Choice::Stablest, None, context) {
                        name = stable;
                        run.switch(solver);
                    }
                }
                Pause::Ended(Unfinished::Stalled | Unfinished::IterationLimit)
                    if cold_iterations.is_some() && context.iterations < settings.max_iterations =>
                {
                    cold_iterations = None;
                    run = Run::new(form, run.into_parts().1, None, referee);
                }
                Pause::Ended(reason) => break run.conclude(reason),
                Pause::Inaccurate => break run.conclude(Unfinished::Stalled),
            }
        };
        let (last, solver) = run.into_parts();
        self.analysis = Some(solver.into_analysis());
        Ok(Finish {
            verdict,
            solver: name,
            last,
            cold_iterations: cold_iterations.unwrap_or(context.iterations),
        })
    }
}

struct Finish {
    verdict: Verdict,
    solver: LinearSolver,
    last: Iterate,
    cold_iterations: usize,
}

/// About what a solve holds besides its factor: four copies of the matrices, and the iteration's vectors.
fn working_bytes(problem: &Problem) -> f64 {
    let nonzeros = problem.rows.nonzeros() + problem.h.as_ref().map_or(0, |h| h.nonzeros());
    let boxed =
        problem.lb.iter().zip(&problem.ub).filter(|(lb, ub)| lb.is_finite() && ub.is_finite()).count();
    (4 * 12 * nonzeros + 8 * hsd::VECTORS * (problem.f.len() + problem.rhs.len() + boxed)) as f64
}
