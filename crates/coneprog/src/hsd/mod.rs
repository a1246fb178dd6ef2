//! The homogeneous self-dual iteration (Andersen, Roos and Terlaky, Math. Program. 95, 2003), with the
//! quadratic objective in the embedding (Goulart and Chen, arXiv:2405.12762).
//!
//! ```text
//! v = Mu + qτ        κ = −q'u − x'Hx/τ        u, v in their cones;  τ, κ ≥ 0
//! ```
//!
//! Every solution has u'v + τκ = 0. With τ > 0, u/τ is optimal; with κ > 0, u is a certificate.

mod certificates;
mod iterate;
mod newton;
mod refine;
mod search;
mod stop;

pub use certificates::Claim;
pub use iterate::Iterate;

use crate::budget::Budget;
use crate::cones::Scaling;
use crate::referee::{Referee, Verdict};
use crate::standard_form::Form;
use crate::step::{Regularisation, StepSolver};
use crate::tune::tune;
use crate::{Control, Iteration, Monitor, Profile, Unfinished};
use iterate::Residuals;
use newton::Here;
use search::Search;
use stop::{Rules, Standing};

/// About how many vectors over the nodes an iteration holds, the step solver's included.
pub const VECTORS: usize = 48;

/// The residual follows the steps, and is computed anew each time that μ has fallen by this factor.
const FRESH_RESIDUAL: f64 = 1e-4;

/// A shorter step is no step.
const LEAST_STEP: f64 = 1e-8;

/// Rounding can put a step's end outside the cones; it then shrinks by this factor.
const BACKTRACK: f64 = 0.7;

/// Why [`Run::iterate`] returned.
pub enum Pause {
    Proved(Verdict),
    Ended(Unfinished),
    /// A direction stayed inaccurate after refinement.
    Inaccurate,
}

/// What every run of one solve shares.
pub struct Context<'a> {
    pub budget: &'a Budget<'a>,
    pub monitor: &'a mut dyn Monitor,
    pub iterations: usize,
    pub max_iterations: usize,
    /// How many iterates the monitor has seen.
    pub reported: usize,
    pub profile: Profile,
}

/// One run of the iteration.
pub struct Run<'a> {
    form: &'a Form,
    rules: Rules<'a>,
    scaling: Scaling<'a>,
    search: Search,
    point: Iterate,
    residuals: Residuals,
    standing: Standing,
    /// The best point before the current one.
    best: (Iterate, Standing),
    spare: Iterate,
    step: f64,
    /// μ when the residual was last computed anew.
    fresh_mu: f64,
    /// By how much the regularisation has been raised.
    stiffness: f64,
}

impl<'a> Run<'a> {
    /// Starts at `start` if it is given and lies inside the cones, and else at the centre.
    pub fn new(
        form: &'a Form,
        solver: Box<dyn StepSolver>,
        start: Option<Iterate>,
        referee: &'a Referee,
    ) -> Self {
        let centre = Iterate::centre(form);
        let mut residuals = Residuals::of(form, &centre);
        let rules = Rules::new(form, referee, &centre, &residuals);
        let mut scaling = Scaling::new(&form.cones, form.nodes());
        let point = match start.filter(|start| scaling.update(&start.u, &start.v)) {
            Some(start) => {
                residuals.recompute(form, &start);
                start
            }
            None => {
                scaling.update(&centre.u, &centre.v);
                centre.clone()
            }
        };
        let (standing, fresh_mu) = (rules.standing(&point, &residuals), residuals.mu);
        let (search, best) = (Search::new(form, solver), (point.clone(), standing));
        Self {
            form,
            rules,
            scaling,
            search,
            point,
            residuals,
            standing,
            best,
            spare: centre,
            step: 0.0,
            fresh_mu,
            stiffness: 1.0,
        }
    }

    /// Iterates until there is a verdict or a reason to end. A `wary` run also pauses on losing accuracy.
    pub fn iterate(&mut self, context: &mut Context, wary: bool) -> Pause {
        loop {
            let control = self.report(context);
            if control == Control::Stop {
                return Pause::Ended(Unfinished::Stopped);
            }
            let started = context.budget.elapsed();
            let verdict = self.rules.verdict(&self.point, &self.residuals, &self.standing);
            context.profile.check += context.budget.elapsed() - started;
            if let Some(verdict) = verdict {
                return Pause::Proved(verdict);
            }
            if context.iterations >= context.max_iterations {
                return Pause::Ended(Unfinished::IterationLimit);
            }
            if self.rules.has_stalled(&self.standing) {
                return Pause::Ended(Unfinished::Stalled);
            }
            let step = match self.find_step(context, wary) {
                Ok(step) => step,
                Err(reason) => return Pause::Ended(reason),
            };
            if wary && self.search.accuracy.refined > tune!("WARY", 1.0) {
                return Pause::Inaccurate;
            }
            if !self.advance(step) {
                if tune!("TRACE", 0.0) > 0.0 {
                    eprintln!("no step {step} {:?} {}", self.search.accuracy, self.search.direction.theta);
                }
                return Pause::Ended(Unfinished::Stalled);
            }
            context.iterations += 1;
        }
    }

    fn report(&self, context: &mut Context) -> Control {
        if context.reported > context.iterations {
            return Control::Continue;
        }
        if tune!("TRACE", 0.0) > 0.0 {
            let (f, a) = (&self.standing.figures, self.search.accuracy);
            eprintln!(
                "{:3} obj {:+.8e} p {:.1e} d {:.1e} g {:.1e} doubt {:.1e} mu {:.1e} tau {:.1e} kap {:.1e} step {:.3} err {:.0e} {:.0e} ref {} gon {} |u| {:.0e} |v| {:.0e}",
                context.iterations,
                f.objective,
                f.primal_infeasibility,
                f.dual_infeasibility,
                f.gap_infeasibility,
                self.standing.doubt,
                f.mu,
                self.point.tau,
                self.point.kappa,
                self.step,
                a.raw,
                a.refined,
                self.search.refiner.count,
                self.search.count,
                crate::linalg::simd::largest(&self.point.u),
                crate::linalg::simd::largest(&self.point.v)
            );
        }
        context.reported += 1;
        let (iteration, time) = (context.iterations, context.budget.elapsed());
        context.monitor.iteration(&Iteration { iteration, step: self.step, time, ..self.standing.figures })
    }

    /// Factorises and searches. If a pivot breaks down, a run that is not `wary` tries more regularisation.
    fn find_step(&mut self, context: &mut Context, wary: bool) -> Result<f64, Unfinished> {
        let Self { form, point, residuals, scaling, search, stiffness, .. } = self;
        let bare = (tune!("BAREMU", 1e-3) * residuals.mu).clamp(tune!("BAREMIN", 1e-13), tune!("BARE", 1e-8));
        loop {
            context.budget.check()?;
            let started = context.budget.elapsed();
            let regularisation =
                Regularisation { relative: *stiffness * tune!("REL", 1e-16), bare: *stiffness * bare };
            search.newton.solver.factor(scaling, regularisation, context.budget)?;
            context.profile.factor += context.budget.elapsed() - started;
            let step = search.run(Here { form, point, residuals, scaling });
            context.profile.solve += std::mem::take(&mut search.newton.seconds);
            if wary || search.accuracy.refined <= tune!("BROKEN", 1e4) || *stiffness >= tune!("STIFFEST", 1e5)
            {
                *stiffness = (*stiffness / tune!("STIFFEN", 30.0)).max(1.0);
                return Ok(step);
            }
            *stiffness *= tune!("STIFFEN", 30.0);
        }
    }

    /// Takes the step, or as much of it as stays inside the cones, and tells whether that was any.
    fn advance(&mut self, mut step: f64) -> bool {
        let Search { direction, refiner, .. } = &self.search;
        loop {
            if step < LEAST_STEP {
                self.scaling.update(&self.point.u, &self.point.v);
                return false;
            }
            self.spare.advance(&self.point, direction, &refiner.dv, step);
            if self.scaling.update(&self.spare.u, &self.spare.v) {
                break;
            }
            step *= BACKTRACK;
        }
        std::mem::swap(&mut self.point, &mut self.spare);
        if self.standing.merit <= self.best.1.merit {
            std::mem::swap(&mut self.best.0, &mut self.spare);
            self.best.1 = self.standing;
        }
        self.residuals.follow(self.form, &self.point, 1.0 - step * direction.eta, (step, &refiner.leak));
        if self.residuals.mu < FRESH_RESIDUAL * self.fresh_mu {
            self.residuals.recompute(self.form, &self.point);
            self.fresh_mu = self.residuals.mu;
        }
        (self.standing, self.step) = (self.rules.standing(&self.point, &self.residuals), step);
        true
    }

    /// Goes on with another step solver.
    pub fn switch(&mut self, solver: Box<dyn StepSolver>) {
        self.search = Search::new(self.form, solver);
        self.rules.restart();
    }

    /// The outcome of a run that ended without a verdict.
    pub fn conclude(&mut self, reason: Unfinished) -> Verdict {
        let is_best = self.standing.merit <= self.best.1.merit;
        let best = if is_best { (&self.point, &self.standing) } else { (&self.best.0, &self.best.1) };
        self.rules.conclude(reason, &self.point, best)
    }

    /// The last point, and the step solver.
    pub fn into_parts(self) -> (Iterate, Box<dyn StepSolver>) {
        if tune!("COUNTS", 0.0) > 0.0 {
            let w = self.search.newton.solver.work();
            eprint!(
                "[n {} work {:.0} f {:.0} s {:.0} ref {} gon {}] ",
                self.form.nodes(),
                self.form.work(),
                w.0,
                w.1,
                self.search.refiner.count,
                self.search.count
            );
        }
        (self.point, self.search.newton.solver)
    }
}
