//! The homogeneous self-dual iteration (Andersen, Roos and Terlaky, Math. Program. 95, 2003), with the
//! quadratic objective in the embedding (Goulart and Chen, arXiv:2405.12762).
//!
//! ```text
//! v = Mu + qτ        κ = −q'u − x'Hx/τ        u, v in their cones;  τ, κ ≥ 0
//! ```
//!
//! Every solution has u'v + τκ = 0. With τ > 0, u/τ is optimal; with κ > 0, u is a certificate.

mod certificates;
mod free_cone;
mod iterate;
mod newton;
mod refine;
mod run;
mod search;
mod stop;

pub use certificates::Claim;
pub use iterate::Iterate;

use crate::data::{Form, Profile};
use crate::kkt::{self, Analysis, Choice, KktSolver};
use crate::runtime::{Budget, Error, LinearSolver, Monitor, Settings, Unfinished};
use crate::solver::verdict::{Referee, Verdict};
use run::{Pause, Run};

/// About how many vectors over the coordinates an iteration holds, the step solver's included.
pub const VECTORS: usize = 48;

/// A warm start is given up after this many iterations more than the last cold start took.
const WARM_GRACE: usize = 5;

/// A problem that leaves the question open is solved again, in other units and with more regularisation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Attempt {
    First,
    Second,
}

/// What every run of one solve shares.
pub struct Context<'a> {
    pub settings: &'a Settings,
    pub budget: &'a Budget<'a>,
    pub iterations: usize,
    pub profile: Profile,
    /// The step solver that ran last.
    pub solver: LinearSolver,
    /// Set once the caller or the clock has ended the solve.
    pub interruption: Option<Unfinished>,
    monitor: &'a mut dyn Monitor,
    /// How many iterates the monitor has seen.
    reported: usize,
}

impl<'a> Context<'a> {
    pub fn new(settings: &'a Settings, budget: &'a Budget, monitor: &'a mut dyn Monitor) -> Self {
        let named = settings.linear_solver;
        let solver = if named == LinearSolver::Auto { LinearSolver::Augmented } else { named };
        let profile = Profile::default();
        Self { settings, budget, iterations: 0, profile, solver, interruption: None, monitor, reported: 0 }
    }
}

/// A warm start.
pub struct Start {
    pub point: Iterate,
    /// What the last cold start took.
    pub cold_iterations: usize,
}

pub struct Finish {
    pub verdict: Verdict,
    pub last: Iterate,
    pub cold_iterations: usize,
}

/// An equilibrated form to solve.
pub struct Job<'a> {
    pub form: &'a Form,
    pub referee: &'a Referee<'a>,
    pub attempt: Attempt,
    /// The bytes of the budget that are spent already.
    pub held: f64,
}

impl Job<'_> {
    /// Runs the iteration from a warm start if there is one, and from the centre if that goes badly. The
    /// automatic choice of step solver gives way to the stablest if it loses accuracy.
    pub fn solve(
        &self,
        start: Option<Start>,
        analysis: &mut Option<Analysis>,
        context: &mut Context,
    ) -> Result<Finish, Error> {
        let Settings { linear_solver, max_iterations, .. } = *context.settings;
        let solver = self.build(Choice::Named(linear_solver), analysis.take(), context)?;
        let (start, mut cold_iterations) = start.map(|start| (start.point, start.cold_iterations)).unzip();
        let mut run = Run::new(self, solver, start);
        let (mut wary, mut first_cold) = (linear_solver == LinearSolver::Auto, context.iterations);
        let verdict = loop {
            let limit = cold_iterations.map_or(max_iterations, |cold| max_iterations.min(cold + WARM_GRACE));
            match run.iterate(context, limit, wary) {
                Pause::Proved(verdict) => break verdict,
                Pause::Ended(Unfinished::Stalled) if wary => {
                    wary = false;
                    // If it does not fit in memory, the present solver goes on.
                    if let Ok(solver) = self.build(Choice::Stablest, None, context) {
                        run.switch(solver);
                    }
                }
                Pause::Ended(Unfinished::Stalled | Unfinished::IterationLimit)
                    if cold_iterations.is_some() && context.iterations < max_iterations =>
                {
                    (cold_iterations, first_cold) = (None, context.iterations);
                    run = Run::new(self, run.into_parts().1, None);
                }
                Pause::Ended(reason @ (Unfinished::Stopped | Unfinished::TimeLimit)) => {
                    context.interruption = Some(reason);
                    break run.conclude(reason);
                }
                Pause::Ended(reason) => break run.conclude(reason),
            }
        };
        let (last, solver) = run.into_parts();
        *analysis = Some(solver.into_analysis());
        Ok(Finish {
            verdict,
            last,
            cold_iterations: cold_iterations.unwrap_or(context.iterations - first_cold),
        })
    }

    fn build(
        &self,
        choice: Choice,
        cached: Option<Analysis>,
        context: &mut Context,
    ) -> Result<Box<dyn KktSolver>, Error> {
        let started = context.budget.elapsed();
        let (name, solver) = kkt::build(self.form, choice, cached, (context.budget, self.held))?;
        context.profile.ordering += context.budget.elapsed() - started;
        context.solver = name;
        Ok(solver)
    }
}
