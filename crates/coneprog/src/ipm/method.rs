//! The iteration itself.

use super::free_cone;
use super::iterate::{Iterate, Residuals, Step};
use super::newton::Here;
use super::search::Search;
use crate::cones::Scaling;
use crate::data::{Form, Profile};
use crate::kkt::{KktSolver, Regularisation};
use crate::linalg::simd::{dot, vectorized};
use crate::runtime::{Budget, Unfinished};
use std::ops::ControlFlow;

/// A free variable's or an equality's regularisation adds to the residual, so it falls with μ, within a range.
const ABSOLUTE_SHARE: f64 = 1e-3;
const ABSOLUTE_RANGE: [f64; 2] = [1e-13, 1e-8];

/// It shrinks for whichever of x and y is the larger, by their ratio but no further than this.
const LEAST_BALANCE: f64 = 1e-8;

/// A direction with a larger error after refinement makes the residual grow.
const INACCURATE: f64 = 1.0;

/// The residual follows the steps, and is computed anew each time that μ has fallen by this factor.
const FRESH_RESIDUAL: f64 = 1e-4;

/// A shorter step is no step.
const LEAST_STEP: f64 = 1e-8;

/// Rounding can put a step's end outside the cones; it then shrinks by this factor.
const BACKTRACK: f64 = 0.7;

/// Near an optimum τ settles, so a step that leaves less than this share of it is heading elsewhere.
const LEAVING: f64 = 0.7;

/// The interior-point method on one form.
pub struct Method<'a> {
    pub point: Iterate,
    pub previous: Iterate,
    pub residuals: Residuals,
    /// How many steps it has taken, and the length of the last.
    pub steps: usize,
    pub step: f64,
    /// The seconds in factorisations and solves.
    pub profile: Profile,
    /// Whether it stalls as soon as a direction is inaccurate, so that a stabler step solver can take over.
    pub is_wary: bool,
    pub(super) form: &'a Form,
    pub(super) scaling: Scaling<'a>,
    pub(super) search: Search,
    /// Each pivot's regularisation beside its terms.
    pub(super) relative: f64,
    /// μ when the residual was last computed anew.
    fresh_mu: f64,
}

impl<'a> Method<'a> {
    /// Starts at the centre.
    pub fn new(form: &'a Form, solver: Box<dyn KktSolver>, relative: f64, budget: &'a Budget) -> Self {
        let point = Iterate::centre(form);
        let mut scaling = Scaling::within(&form.cones, form.coords(), Some(budget));
        let residuals = Residuals::of((form, &scaling, &*solver), &point);
        scaling.update(&point.u, &point.v);
        Self {
            previous: point.clone(),
            fresh_mu: residuals.mu,
            search: Search::new(form, solver),
            profile: Profile::default(),
            steps: 0,
            step: 0.0,
            is_wary: false,
            point,
            residuals,
            form,
            scaling,
            relative,
        }
    }

    /// Iterates until `review` ends it, the budget does, or there is no step to take.
    pub fn run<T>(
        &mut self,
        budget: &Budget,
        mut review: impl FnMut(&mut Self) -> ControlFlow<T>,
    ) -> Result<T, Unfinished> {
        loop {
            if let ControlFlow::Break(end) = review(self) {
                return Ok(end);
            }
            self.search.resize(self.form.coords());

            // Factorise M + W'W, for the Nesterov–Todd scaling W of the iterate.
            self.factor(self.regularisation(), budget)?;
            let Self { form, point, residuals, scaling, search, .. } = self;
            let here = Here { form, point, residuals, scaling, budget };

            // Mehrotra's predictor aims at μ = 0. How far it gets sets the centring of his corrector.
            let affine_step = search.predict(here);
            let centring = search.correct(here, affine_step);

            // Gondzio's correctors lengthen the step, and refinement undoes the regularisation.
            search.recentre(here, centring);
            let (error, reach) = search.refine(here);

            // Go most of the way to the boundary.
            let step = search.step_length(here, reach, affine_step);
            self.profile.solve += std::mem::take(&mut self.search.newton.seconds);
            budget.check()?;
            if self.is_wary && error > INACCURATE {
                return Err(Unfinished::Stalled);
            }
            self.advance(step, budget)?;
        }
    }

    /// Moves to this point, unless it lies outside the cones, and tells whether it did.
    pub fn restart(&mut self, point: Iterate) -> bool {
        let is_inside = self.scaling.update(&point.u, &point.v);
        if is_inside {
            self.residuals.recompute((self.form, &self.scaling, &*self.search.newton.solver), &point);
            (self.point, self.fresh_mu, self.step) = (point, self.residuals.mu, 0.0);
        } else {
            self.scaling.update(&self.point.u, &self.point.v);
        }
        is_inside
    }

    /// Whether the last step went towards a certificate.
    pub fn is_leaving(&self) -> bool {
        let (now, before) = (&self.point, &self.previous);
        now.tau < LEAVING * before.tau && now.kappa * before.tau > before.kappa * now.tau
    }

    /// Frees the directions until the next step, so that a check, polishing or another factor can have their memory.
    pub fn rest(&mut self) {
        self.search.resize(0);
    }

    /// Goes on with another step solver.
    pub fn switch(&mut self, solver: Box<dyn KktSolver>) {
        self.search = Search::new(self.form, solver);
    }

    pub fn solver_bytes(&self) -> usize {
        self.search.newton.solver.bytes()
    }

    pub fn into_solver(self) -> Box<dyn KktSolver> {
        self.search.newton.solver
    }

    fn regularisation(&self) -> Regularisation {
        let absolute = (ABSOLUTE_SHARE * self.residuals.mu).clamp(ABSOLUTE_RANGE[0], ABSOLUTE_RANGE[1]);
        Regularisation { relative: self.relative, absolute, balance: self.balance() }
    }

    /// The factors on the regularisation of a row and of a variable.
    pub(super) fn balance(&self) -> [f64; 2] {
        let Residuals { x, y, .. } = self.residuals;
        balance(&self.point, (y.uu + x.vv) / (x.uu + y.vv))
    }

    pub(super) fn balance_at(&self, point: &Iterate) -> [f64; 2] {
        let ((x, y), (z, w)) = (point.u.split_at(self.form.variables), point.v.split_at(self.form.variables));
        balance(point, vectorized!((dot(y, y) + dot(z, z)) / (dot(x, x) + dot(w, w))))
    }

    /// sum += M d.
    pub(super) fn add_product(&self, d: &[f64], sum: &mut [f64]) {
        self.search.newton.solver.add_product(&self.scaling, d, sum);
    }

    pub(super) fn factor(
        &mut self,
        regularisation: Regularisation,
        budget: &Budget,
    ) -> Result<(), Unfinished> {
        budget.check()?;
        let started = budget.clock();
        self.search.newton.solver.factor(&self.scaling, regularisation, budget)?;
        self.profile.factor += budget.clock() - started;
        Ok(())
    }

    /// Takes the step, or as much of it as stays inside the cones.
    fn advance(&mut self, mut step: Step, budget: &Budget) -> Result<(), Unfinished> {
        let Search { direction, refiner, .. } = &self.search;
        loop {
            if step.common() < LEAST_STEP {
                self.scaling.update(&self.point.u, &self.point.v);
                return Err(Unfinished::Stalled);
            }
            let here = Here {
                form: self.form,
                point: &self.point,
                residuals: &self.residuals,
                scaling: &self.scaling,
                budget,
            };
            self.previous.advance(here, (direction, &refiner.dv), step);
            if self.scaling.update(&self.previous.u, &self.previous.v) {
                break;
            }
            budget.check()?;
            step = Step([BACKTRACK * step.common(); 2]);
        }
        std::mem::swap(&mut self.point, &mut self.previous);
        self.residuals.follow((self.form, &self.scaling), &self.point, (direction, &refiner.leak), step);
        let has_moved = free_cone::recentre(self.form, &self.point.u, &mut self.point.v, self.residuals.mu);
        if has_moved {
            self.scaling.update(&self.point.u, &self.point.v);
        }
        if has_moved || self.residuals.mu < FRESH_RESIDUAL * self.fresh_mu {
            self.residuals.recompute((self.form, &self.scaling, &*self.search.newton.solver), &self.point);
            self.fresh_mu = self.residuals.mu;
        }
        (self.steps, self.step) = (self.steps + 1, step.common());
        Ok(())
    }
}

/// `squares` are the multipliers' over the variables' and slacks'.
fn balance(point: &Iterate, squares: f64) -> [f64; 2] {
    let ratio = squares.sqrt();
    if point.tau < point.kappa || !ratio.is_normal() {
        return [1.0; 2];
    }
    [ratio.recip(), ratio].map(|factor| factor.clamp(LEAST_BALANCE, 1.0))
}
