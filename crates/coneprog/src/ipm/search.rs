//! The choice of one iteration's direction and step: Mehrotra's predictor and corrector (SIAM J. Optim.
//! 2, 1992), then Gondzio's centrality correctors (Comput. Optim. Appl. 6, 1996).

use super::iterate::Step;
use super::newton::{Direction, Here, Newton};
use super::refine::{Accuracy, Refiner};
use crate::cones::{Aim, Band, Piece};
use crate::data::Form;
use crate::kkt::KktSolver;
use crate::linalg::simd::{axpy, vectorized};

/// The centring is (1 − the affine step) to the power 3.5, and at least this. Mehrotra's 3 takes slightly more iterations.
const LEAST_CENTRING: f64 = 1e-6;

/// After a shorter affine step, its second-order term is mostly wrong, and counts only in proportion.
const SHORT_AFFINE_STEP: f64 = 0.1;

/// After a long one, a degenerate pair's term gets this much more weight. 3 would reach the boundary.
const DEGENERATE_WEIGHT: f64 = 2.0;

/// The share of the way to the boundary that is left untaken: more when the boundary is near, where the
/// point is badly centred, than after a full step.
const CLEARANCE: [f64; 2] = [0.1, 0.005];

/// Near the optimum the affine step is almost 1, and the clearance falls to this share of what it lacks.
const FINAL_CLEARANCE_SHARE: f64 = 0.1;
const LEAST_CLEARANCE: f64 = 1e-4;

/// The longer of two steps takes this share of its further room. Near its own boundary it would leave products far
/// below the mean, which the shorter step has hardly lowered, and the next steps would jam.
const LEAD: f64 = 0.7;

/// After a raw error this large, the predictor is refined too, and the centrality correctors are left out.
const ROUGH: f64 = 1.0;

/// A centrality corrector is tried for each doubling of an iteration's fixed cost beside its own. The
/// costs include about this many passes over the coordinates.
const MOST_CORRECTORS: f64 = 4.0;
const FIXED_PASSES: f64 = 10.0;
const CORRECTOR_PASSES: f64 = 5.5;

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
    /// The direction's common reach, while it may be recentred.
    reach: f64,
    trial: Direction,
    correctors: usize,
}

impl Search {
    pub fn new(form: &Form, solver: Box<dyn KktSolver>) -> Self {
        let (coords, (factor, solve)) = (form.coords(), solver.work());
        let ratio = (factor + FIXED_PASSES * coords as f64) / (solve + CORRECTOR_PASSES * coords as f64);
        let correctors = ratio.log2().clamp(0.0, MOST_CORRECTORS) as usize;
        let (direction, trial) = (Direction::new(0), Direction::new(0));
        let (newton, refiner) = (Newton::new(solver), Refiner::new(0));
        Self { newton, refiner, direction, accuracy: Accuracy::default(), reach: 0.0, trial, correctors }
    }

    /// Makes room for directions over so many coordinates. Between two iterations it needs none.
    pub fn resize(&mut self, coords: usize) {
        if self.direction.d.len() != coords {
            (self.direction, self.trial) = (Direction::new(coords), Direction::new(coords));
            self.refiner = Refiner::new(coords);
            self.newton.resize(coords);
        }
    }

    fn is_rough(&self) -> bool {
        self.accuracy.raw > ROUGH
    }

    /// Finds the affine direction, given a fresh factor, and returns the mean of its two longest steps.
    pub fn predict(&mut self, here: Here) -> f64 {
        let mut reach = self.newton.predict(here, &mut self.trial);
        if self.is_rough() {
            reach = self
                .refiner
                .refine(here, &mut self.newton, [&mut self.trial, &mut self.direction], true)
                .1
                .unwrap_or(reach);
        }
        let [primal, dual] = reach.0.map(|own| own.min(1.0));
        0.5 * (primal + dual)
    }

    /// Finds Mehrotra's direction, and returns its centring.
    pub fn correct(&mut self, here: Here, affine_step: f64) -> f64 {
        let centring = ((1.0 - affine_step).powi(3) * (1.0 - affine_step).sqrt()).max(LEAST_CENTRING);
        let aim = Aim {
            mu: centring * here.residuals.mu,
            weight: if affine_step < SHORT_AFFINE_STEP { affine_step } else { 1.0 },
            extra_weight: DEGENERATE_WEIGHT * affine_step.powi(4),
        };
        let wants_reach = self.may_recentre();
        let Self { trial: affine, direction, newton, .. } = self;
        let (tau_kappa, product) = (here.point.tau * here.point.kappa, affine.theta * affine.phi);
        direction.tau_target = aim.mu - tau_kappa * (1.0 + aim.second_order(product, product));
        direction.eta = 1.0 - centring;
        let target = |piece: &Piece, to: &mut [f64]| piece.target(aim, affine.scaled(piece), to);
        self.reach = newton.solve(here, direction, target, wants_reach).common();
        centring
    }

    fn may_recentre(&self) -> bool {
        self.correctors > 0 && !self.is_rough()
    }

    /// Lengthens the step by moving the outlying products of a longer one back towards their mean.
    pub fn recentre(&mut self, here: Here, centring: f64) {
        let (tau_kappa, mu) = (here.point.tau * here.point.kappa, here.residuals.mu * centring);
        let band = Band { low: mu / BAND, high: BAND * mu };
        for _ in 0..if self.may_recentre() { self.correctors } else { 0 } {
            let Self { direction, trial, newton, reach, .. } = self;
            if *reach >= LONG_ENOUGH {
                break;
            }
            let step = (AMBITION[0] * *reach + AMBITION[1]).min(1.0);
            let product = tau_kappa * (1.0 + step * direction.theta) * (1.0 + step * direction.phi);
            (trial.eta, trial.tau_target) = (direction.eta, direction.tau_target + band.correction(product));
            let target = |piece: &Piece, to: &mut [f64]| {
                piece.recentre(step, band, direction.scaled(piece), to);
                vectorized!(axpy(
                    &mut to[piece.conic.clone()],
                    1.0,
                    &piece.of(&direction.target)[piece.conic.clone()]
                ));
            };
            let (before, after) = (*reach, newton.solve(here, trial, target, true).common());
            if after > before {
                std::mem::swap(direction, trial);
                *reach = after;
            }
            if after < before + WORTHWHILE_GAIN * (step - before) {
                break;
            }
        }
    }

    /// Makes the direction final, and returns the error that is left in it, and its reach.
    pub fn refine(&mut self, here: Here) -> (f64, Step) {
        self.accuracy =
            self.refiner.refine(here, &mut self.newton, [&mut self.direction, &mut self.trial], false).0;
        (self.accuracy.refined, self.refiner.settle(here, &mut self.direction))
    }

    pub fn step_length(&self, here: Here, reach: Step, affine_step: f64) -> Step {
        if !self.accuracy.refined.is_finite() {
            return Step([0.0; 2]);
        }
        let clearance = CLEARANCE[0] + (CLEARANCE[1] - CLEARANCE[0]) * reach.common().min(1.0);
        let clearance = clearance.min((FINAL_CLEARANCE_SHARE * (1.0 - affine_step)).max(LEAST_CLEARANCE));
        let step = Step(reach.0.map(|own| ((1.0 - clearance) * own).min(1.0)));
        let common = self.backtrack(here, step.common());
        if !is_split(here) || common < step.common() {
            return Step([common; 2]);
        }
        Step([0, 1].map(|side| step.0[side].min(common + LEAD * (reach.0[side] - common))))
    }

    /// Shortens a step until it ends near the central path.
    fn backtrack(&self, here: Here, mut step: f64) -> f64 {
        let direction = &self.direction;
        for _ in 0..MOST_BACKTRACKS {
            let (mu, mut is_near) = ((1.0 - step * direction.eta) * here.residuals.mu, true);
            let visit =
                |piece: &Piece, []: [&mut [f64]; 0]| piece.is_near_path(step, mu, direction.scaled(piece));
            here.scaling.fold([], visit, |own| is_near &= own);
            if is_near {
                break;
            }
            step -= step * (1.0 - step).clamp(BACKTRACK[0], BACKTRACK[1]);
        }
        step
    }
}

/// Whether the multipliers may take a step of their own length. With H that would add to the dual residual, and a
/// certificate has no τ to scale by.
fn is_split(Here { form, point, .. }: Here) -> bool {
    form.h.is_none() && point.tau >= point.kappa
}
