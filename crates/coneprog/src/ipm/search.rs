//! The choice of one iteration's direction and step: Mehrotra's predictor and corrector (SIAM J. Optim.
//! 2, 1992), then Gondzio's centrality correctors (Comput. Optim. Appl. 6, 1996).

use super::newton::{Direction, Here, Newton};
use super::refine::{Accuracy, Refiner};
use crate::cones::Band;
use crate::data::Form;
use crate::kkt::KktSolver;
use crate::linalg::simd::{axpy, vectorized};

/// The centring is (1 − the affine step) to this power. Mehrotra's 3 takes slightly more iterations.
const CENTRING_POWER: f64 = 3.5;
const LEAST_CENTRING: f64 = 1e-6;

/// After a shorter affine step, its second-order term is mostly wrong, and counts only in proportion.
const SHORT_AFFINE_STEP: f64 = 0.1;

/// The share of the way to the boundary that is left untaken: more when the boundary is near, where the
/// point is badly centred, than after a full step.
const CLEARANCE: [f64; 2] = [0.1, 0.005];

/// Near the optimum the affine step is almost 1, and the clearance falls to this share of what it lacks.
const FINAL_CLEARANCE_SHARE: f64 = 0.1;
const LEAST_CLEARANCE: f64 = 1e-4;

/// After a raw error this large, the predictor is refined too, and the centrality correctors are left out.
const ROUGH: f64 = 1.0;

/// A centrality corrector is tried for each doubling of an iteration's fixed cost beside its own. The
/// costs include about this many passes over the coordinates.
const MOST_CORRECTORS: f64 = 4.0;
const FIXED_PASSES: f64 = 10.0;
const CORRECTOR_PASSES: f64 = 8.0;

/// A step this long needs no corrector.
const LONG_ENOUGH: f64 = 0.9;

/// A corrector aims at this multiple of the step, plus this much.
const AMBITION: [f64; 2] = [1.5, 0.2];

/// Another follows only if it gained this share of that aim.
const WORTHWHILE_GAIN: f64 = 0.1;

/// Products within this factor of their target are well centred, as in Gondzio's paper.
const BAND: f64 = 10.0;

/// A step that strays from the path gives up the share that it lacks of 1, within this range. A point that
/// lies outside the neighbourhood already must still move, so the tries are few.
const BACKTRACK: [f64; 2] = [0.005, 0.15];
const MOST_BACKTRACKS: usize = 8;

pub struct Search {
    pub newton: Newton,
    pub refiner: Refiner,
    pub direction: Direction,
    /// That of the last direction.
    pub accuracy: Accuracy,
    trial: Direction,
    correctors: usize,
}

impl Search {
    pub fn new(form: &Form, solver: Box<dyn KktSolver>) -> Self {
        let (coords, (factor, solve)) = (form.coords(), solver.work());
        let ratio = (factor + form.work() + FIXED_PASSES * coords as f64)
            / (solve + CORRECTOR_PASSES * coords as f64);
        let correctors = ratio.log2().clamp(0.0, MOST_CORRECTORS) as usize;
        let (direction, trial) = (Direction::new(coords), Direction::new(coords));
        let (newton, refiner) = (Newton::new(solver, coords), Refiner::new(coords));
        Self { newton, refiner, direction, accuracy: Accuracy::default(), trial, correctors }
    }

    fn is_rough(&self) -> bool {
        self.accuracy.raw > ROUGH
    }

    /// Finds the affine direction, given a fresh factor, and returns its longest step.
    pub fn predict(&mut self, here: Here) -> f64 {
        self.newton.predict(here, &mut self.trial);
        if self.is_rough() {
            self.refiner.refine(here, &mut self.newton, &mut self.trial);
        }
        self.trial.reach(here.scaling).min(1.0)
    }

    /// Finds Mehrotra's direction, and returns its centring.
    pub fn correct(&mut self, here: Here, affine_step: f64) -> f64 {
        let centring = (1.0 - affine_step).powf(CENTRING_POWER).max(LEAST_CENTRING);
        self.aim(here, centring, if affine_step < SHORT_AFFINE_STEP { affine_step } else { 1.0 });
        self.newton.solve(here, &mut self.direction);
        centring
    }

    /// Makes the direction final, and returns the error that is left in it.
    pub fn refine(&mut self, here: Here) -> f64 {
        self.accuracy = self.refiner.refine(here, &mut self.newton, &mut self.direction);
        self.refiner.settle(here, &mut self.direction);
        self.accuracy.refined
    }

    pub fn step_length(&self, here: Here, affine_step: f64) -> f64 {
        let reach = self.direction.reach(here.scaling);
        let clearance = CLEARANCE[0] + (CLEARANCE[1] - CLEARANCE[0]) * reach.min(1.0);
        let clearance = clearance.min((FINAL_CLEARANCE_SHARE * (1.0 - affine_step)).max(LEAST_CLEARANCE));
        if !self.accuracy.refined.is_finite() {
            return 0.0;
        }
        self.backtrack(here, ((1.0 - clearance) * reach).min(1.0))
    }

    /// Shortens a step until it ends near the central path.
    fn backtrack(&self, here: Here, mut step: f64) -> f64 {
        let Direction { eta, scaled_u, scaled_v, .. } = &self.direction;
        for _ in 0..MOST_BACKTRACKS {
            if here.scaling.is_near_path(step, (1.0 - step * eta) * here.residuals.mu, [scaled_u, scaled_v]) {
                break;
            }
            step -= step * (1.0 - step).clamp(BACKTRACK[0], BACKTRACK[1]);
        }
        step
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
    pub fn recentre(&mut self, here: Here, centring: f64) {
        if self.correctors == 0 || self.is_rough() {
            return;
        }
        let tau_kappa = here.point.tau * here.point.kappa;
        let mut reach = self.direction.reach(here.scaling);
        for _ in 0..self.correctors {
            if reach >= LONG_ENOUGH {
                break;
            }

            let Self { direction, trial, .. } = self;
            let step = (AMBITION[0] * reach + AMBITION[1]).min(1.0);
            let mu = here.residuals.mu * centring;
            let band = Band { low: mu / BAND, high: BAND * mu };
            here.scaling.recentre(step, band, [&direction.scaled_u, &direction.scaled_v], &mut trial.target);
            here.form.free().into_iter().for_each(|coords| trial.target[coords].fill(0.0));
            vectorized!(axpy(&mut trial.target, 1.0, &direction.target));
            let product = tau_kappa * (1.0 + step * direction.theta) * (1.0 + step * direction.phi);
            (trial.eta, trial.tau_target) = (direction.eta, direction.tau_target + band.correction(product));
            self.newton.solve(here, trial);
            let (before, after) = (reach, trial.reach(here.scaling));
            if after > before {
                std::mem::swap(direction, trial);
                reach = after;
            }
            if after < before + WORTHWHILE_GAIN * (step - before) {
                break;
            }
        }
    }
}
