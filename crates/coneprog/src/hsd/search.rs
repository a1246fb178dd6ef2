//! The choice of one iteration's direction and step: Mehrotra's predictor and corrector (SIAM J. Optim.
//! 2, 1992), then Gondzio's centrality correctors (Comput. Optim. Appl. 6, 1996).

use super::newton::{Direction, Here, Newton};
use super::refine::{Accuracy, Refiner};
use crate::cones::Band;
use crate::linalg::simd::{axpy, vectorized};
use crate::standard_form::Form;
use crate::step::StepSolver;
use crate::tune::tune;

pub struct Search {
    pub newton: Newton,
    pub refiner: Refiner,
    pub direction: Direction,
    /// That of the last direction.
    pub accuracy: Accuracy,
    trial: Direction,
    correctors: usize,
    pub count: usize,
}

impl Search {
    pub fn new(form: &Form, solver: Box<dyn StepSolver>) -> Self {
        let nodes = form.nodes();
        let (factor, solve) = solver.work();
        let ratio = (factor + form.work() + 10.0 * nodes as f64) / (solve + 8.0 * nodes as f64);
        let correctors = ((ratio / tune!("GRATIO", 1.0)).log2() * tune!("GSLOPE", 1.0))
            .clamp(0.0, tune!("GMAX", 4.0)) as usize;
        let (direction, trial) = (Direction::new(nodes), Direction::new(nodes));
        let (newton, refiner) = (Newton::new(solver, nodes), Refiner::new(nodes));
        Self { newton, refiner, direction, accuracy: Accuracy::default(), trial, correctors, count: 0 }
    }

    /// Finds the direction, given a fresh factor, and returns the step to take along it.
    pub fn run(&mut self, here: Here) -> f64 {
        let is_rough = self.accuracy.raw > tune!("ROUGH", 1.0);
        self.newton.predict(here, &mut self.trial);
        if is_rough {
            self.refiner.refine(here, &mut self.newton, &mut self.trial);
        }
        let affine_step = self.trial.reach(here.scaling).min(1.0);
        let centring =
            (1.0 - affine_step).powf(tune!("POWER", 3.5)).clamp(tune!("SIGMIN", 1e-6), tune!("SIGMAX", 1.0));
        let weight =
            if affine_step < tune!("SHORT", 0.1) { affine_step.powf(tune!("WPOW", 1.0)) } else { 1.0 };
        self.aim(here, centring, weight);
        self.newton.solve(here, &mut self.direction);
        if self.correctors > 0 && !is_rough {
            self.recentre(here, centring);
        }
        self.accuracy = self.refiner.refine(here, &mut self.newton, &mut self.direction);
        self.refiner.settle(here, &mut self.direction);
        let reach = self.direction.reach(here.scaling);
        let frac = tune!("FRAC", 0.995);
        let frac = tune!("FRACLO", 0.9) + (frac - tune!("FRACLO", 0.9)) * reach.min(1.0);
        let frac = frac.max(1.0 - (tune!("FRACK", 0.1) * (1.0 - affine_step)).max(tune!("FRACMIN", 1e-4)));
        if self.accuracy.refined.is_finite() { (frac * reach).min(1.0) } else { 0.0 }
    }

    /// Sets Mehrotra's targets, with this weight on the affine direction's second-order term.
    fn aim(&mut self, here: Here, centring: f64, weight: f64) {
        let (affine, aim) = (&self.trial, &mut self.direction);
        let (mu, tau_kappa) = (centring * here.residuals.mu, here.point.tau * here.point.kappa);
        here.scaling.target(mu, weight, [&affine.scaled_u, &affine.scaled_v], &mut aim.target);
        aim.tau_target = mu - tau_kappa * (1.0 + weight * affine.theta * affine.phi);
        aim.eta = 1.0 - centring;
    }

    /// Lengthens the step by moving the outlying products of a longer one back towards their mean.
    fn recentre(&mut self, here: Here, centring: f64) {
        let tau_kappa = here.point.tau * here.point.kappa;
        let mut reach = self.direction.reach(here.scaling);
        for _ in 0..self.correctors {
            if reach >= tune!("GENOUGH", 0.9) {
                break;
            }
            self.count += 1;
            let Self { direction, trial, .. } = self;
            let step = (tune!("GMUL", 1.5) * reach + tune!("GADD", 0.2)).min(1.0);
            let mu = here.residuals.mu * (centring + tune!("GMU", 0.0) * (1.0 - step) * (1.0 - centring));
            let band = Band { low: tune!("GLOW", 0.1) * mu, high: tune!("GHIGH", 10.0) * mu };
            here.scaling.recentre(step, band, [&direction.scaled_u, &direction.scaled_v], &mut trial.target);
            here.form.bare().into_iter().for_each(|nodes| trial.target[nodes].fill(0.0));
            vectorized!(axpy(&mut trial.target, 1.0, &direction.target));
            let product = tau_kappa * (1.0 + step * direction.theta) * (1.0 + step * direction.phi);
            (trial.eta, trial.tau_target) = (direction.eta, direction.tau_target + band.correction(product));
            self.newton.solve(here, trial);
            let (before, after) = (reach, trial.reach(here.scaling));
            if after > before {
                std::mem::swap(direction, trial);
                reach = after;
            }
            if after < before + tune!("GGAIN", 0.1) * (step - before) {
                break;
            }
        }
    }
}
