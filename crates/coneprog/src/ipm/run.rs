//! The main loop.

use super::iterate::{Iterate, Residuals};
use super::newton::Here;
use super::search::Search;
use super::stop::{Rules, Standing};
use super::{Attempt, Context, Job};
use crate::cones::Scaling;
use crate::data::Form;
use crate::kkt::{KktSolver, Regularisation};
use crate::solver::verdict::Verdict;

use crate::runtime::{Control, Iteration, Unfinished};

/// A pivot's margin beside its terms: about one rounding error. More would hide the small pivots that decide
/// the last digits, but does keep dependent equalities' multipliers from drifting in a second attempt.
const MARGIN: f64 = 1e-16;
const SECOND_MARGIN: f64 = 1e-14;

/// A free variable's or an equality's regularisation adds to the residual, so it falls with μ, within a range.
const ABSOLUTE_SHARE: f64 = 1e-3;
const ABSOLUTE_RANGE: [f64; 2] = [1e-13, 1e-8];

/// A direction with a larger error after refinement makes the residual grow.
const INACCURATE: f64 = 1.0;

/// With a larger one, a pivot has broken down. The regularisation then rises in steps, up to a limit.
const BROKEN: f64 = 1e4;
const STIFFENING: f64 = 30.0;
const STIFFEST: f64 = 1e5;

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
    margin: f64,
    /// By how much the regularisation has been raised.
    stiffness: f64,
}

impl<'a> Run<'a> {
    /// Starts at `start` if it is given and lies inside the cones, and else at the centre.
    pub fn new(job: &Job<'a>, solver: Box<dyn KktSolver>, start: Option<Iterate>) -> Self {
        let Job { form, referee, attempt, .. } = *job;
        let centre = Iterate::centre(form);
        let mut residuals = Residuals::of(form, &centre);
        let rules = Rules::new(form, referee, &centre, &residuals);
        let mut scaling = Scaling::new(&form.cones, form.coords());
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
            margin: if attempt == Attempt::First { MARGIN } else { SECOND_MARGIN },
            stiffness: 1.0,
        }
    }

    /// Iterates until there is a verdict or a reason to end. A `wary` run also stalls on losing accuracy.
    pub fn iterate(&mut self, context: &mut Context, limit: usize, wary: bool) -> Pause {
        loop {
            if self.report(context) == Control::Stop {
                return Pause::Ended(Unfinished::Stopped);
            }
            if let Some(verdict) = self.rules.verdict(&self.point, &self.residuals, &self.standing) {
                context.profile.check += self.rules.take_seconds();
                return Pause::Proved(verdict);
            }
            if context.iterations >= limit {
                return Pause::Ended(Unfinished::IterationLimit);
            }
            if self.rules.has_stalled(&self.point, &self.standing) {
                return Pause::Ended(Unfinished::Stalled);
            }
            let step = match self.find_step(context, wary) {
                Ok(step) => step,
                Err(reason) => return Pause::Ended(reason),
            };
            if wary && self.search.accuracy.refined > INACCURATE || !self.advance(step) {
                return Pause::Ended(Unfinished::Stalled);
            }
            context.iterations += 1;
        }
    }

    fn report(&self, context: &mut Context) -> Control {
        if context.reported > context.iterations {
            return Control::Continue;
        }
        context.reported += 1;
        let (iteration, time) = (context.iterations, context.budget.elapsed());
        context.monitor.iteration(&Iteration { iteration, step: self.step, time, ..self.standing.figures })
    }

    /// Factorises and searches. If a pivot breaks down, a run that is not `wary` tries more regularisation.
    fn find_step(&mut self, context: &mut Context, wary: bool) -> Result<f64, Unfinished> {
        let Self { form, point, residuals, scaling, search, margin, stiffness, .. } = self;
        let absolute = (ABSOLUTE_SHARE * residuals.mu).clamp(ABSOLUTE_RANGE[0], ABSOLUTE_RANGE[1]);
        loop {
            context.budget.check()?;
            let started = context.budget.elapsed();
            let regularisation =
                Regularisation { relative: *stiffness * *margin, absolute: *stiffness * absolute };
            search.newton.solver.factor(scaling, regularisation, context.budget)?;
            context.profile.factor += context.budget.elapsed() - started;
            let step = search.run(Here { form, point, residuals, scaling });
            context.profile.solve += std::mem::take(&mut search.newton.seconds);
            if wary || search.accuracy.refined <= BROKEN || *stiffness >= STIFFEST {
                *stiffness = (*stiffness / STIFFENING).max(1.0);
                return Ok(step);
            }
            *stiffness *= STIFFENING;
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
        if super::free_cone::recentre(self.form, &self.point.u, &mut self.point.v, self.residuals.mu) {
            self.scaling.update(&self.point.u, &self.point.v);
            self.residuals.recompute(self.form, &self.point);
        }
        if self.residuals.mu < FRESH_RESIDUAL * self.fresh_mu {
            self.residuals.recompute(self.form, &self.point);
            self.fresh_mu = self.residuals.mu;
        }
        (self.standing, self.step) = (self.rules.standing(&self.point, &self.residuals), step);
        true
    }

    /// Goes on with another step solver.
    pub fn switch(&mut self, solver: Box<dyn KktSolver>) {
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
    pub fn into_parts(self) -> (Iterate, Box<dyn KktSolver>) {
        (self.point, self.search.newton.solver)
    }
}
