//! Newton's system of the embedding, reduced to solves with N = M + Θ.
//!
//! A direction shrinks the residuals by the share η and has W du + W⁻ᵀdv = t and κ dτ + τ dκ = t_τ.
//! It is written du = d + θu with θ = dτ/τ, so that no right-hand side holds q, which near the
//! optimum is the small difference of large terms:
//!
//! ```text
//! p = N⁻¹(r + 2v)      d₀ = N⁻¹(W't − ηr)      d = d₀ − θp
//! θ = (r'd₀ + ηG + λ't + t_τ) / (r'p + G)      G = u'v + τκ
//! ```
//!
//! As τ vanishes du does too, but d tends to u, and the factor's errors grow with d. So while τ < κ, p is
//! found as u + N⁻¹qτ, and θ comes from the equation of r_g itself.
//!
//! On a rebased cone all this happens in its own basis, where u = v = λ and W is the identity.

use super::iterate::{Iterate, Residuals};
use crate::cones::{Map, Scaling};
use crate::data::Form;
use crate::kkt::{KktSolver, System};
use crate::linalg::simd::{axpy, dot, larger, reduce, vectorized};
use std::time::Instant;

/// In exact arithmetic θ's denominator is at least ‖λ − Wp‖² + τκ. Below this share of that, it is noise.
const LEAST_DENOMINATOR: f64 = 0.01;

/// Everything that is fixed while one iteration's directions are found.
#[derive(Clone, Copy)]
pub struct Here<'a> {
    pub form: &'a Form,
    pub point: &'a Iterate,
    pub residuals: &'a Residuals,
    pub scaling: &'a Scaling<'a>,
}

/// What a direction aims at, and the direction. Scaled vectors are 0 outside the cones.
pub struct Direction {
    pub eta: f64,
    /// t and t_τ.
    pub target: Vec<f64>,
    pub tau_target: f64,
    /// On a rebased cone it is in that cone's basis, until it is settled.
    pub d: Vec<f64>,
    /// dτ/τ and dκ/κ.
    pub theta: f64,
    pub phi: f64,
    /// W du and W⁻ᵀdv.
    pub scaled_u: Vec<f64>,
    pub scaled_v: Vec<f64>,
}

impl Direction {
    pub fn new(coords: usize) -> Self {
        let [target, d, scaled_u, scaled_v] = std::array::from_fn(|_| vec![0.0; coords]);
        Self { eta: 1.0, target, tau_target: 0.0, d, theta: 0.0, phi: 0.0, scaled_u, scaled_v }
    }

    /// Derives the rest from d and θ.
    pub fn complete(&mut self, Here { point, scaling, .. }: Here) {
        scaling.apply(Map::Scale, &self.d, &mut self.scaled_u);
        let (coords, theta) = (scaling.cones.coords.clone(), self.theta);
        let given = scaling.lambda()[coords.clone()].iter().zip(&self.target[coords.clone()]);
        let scaled = self.scaled_u[coords.clone()].iter_mut().zip(&mut self.scaled_v[coords]);
        vectorized!(for ((du, dv), (lambda, target)) in scaled.zip(given) {
            *du += theta * lambda;
            *dv = target - *du;
        });
        self.phi = self.tau_target / (point.tau * point.kappa) - theta;
    }

    /// The longest step that stays in the cones; it may be above 1, or infinite.
    pub fn reach(&self, scaling: &Scaling) -> f64 {
        larger(larger(scaling.steepness(&self.scaled_u, &self.scaled_v), -self.theta), -self.phi).recip()
    }
}

/// The step solver, and what all the directions of one iteration share.
pub struct Newton {
    pub solver: Box<dyn KktSolver>,
    /// The seconds spent in solves.
    pub seconds: f64,
    p: Vec<f64>,
    denominator: f64,
    rhs: Vec<f64>,
    /// While τ < κ: r_g, and in `gradient` that of −r_g, which is q + 2Hx/τ.
    gap: Option<f64>,
    gradient: Vec<f64>,
    /// r, if some cone is rebased.
    rebased: Vec<f64>,
}

impl Newton {
    pub fn new(solver: Box<dyn KktSolver>, coords: usize) -> Self {
        Self {
            solver,
            seconds: 0.0,
            p: vec![0.0; coords],
            denominator: 1.0,
            rhs: vec![0.0; coords],
            gap: None,
            gradient: vec![0.0; coords],
            rebased: Vec::new(),
        }
    }

    /// Finds the affine direction, and p with it. This comes first after each factorisation.
    pub fn predict(&mut self, here: Here, affine: &mut Direction) {
        let Here { point, residuals, scaling, .. } = here;
        let sides = self.rhs.iter_mut().zip(&mut affine.target);
        vectorized!(for ((of_p, of_d), (r, v)) in sides.zip(residuals.r.iter().zip(&point.v)) {
            (*of_p, *of_d) = (r + 2.0 * v, -r - v);
        });
        if !scaling.cones.rebased.is_empty() {
            self.rebased.clone_from(&residuals.r);
            scaling.rebase_dual(&mut self.rebased);
        }
        for coord in scaling.cones.rebased.iter().cloned().flatten() {
            let (r, v) = (self.rebased[coord], scaling.lambda()[coord]);
            (self.rhs[coord], affine.target[coord]) = (r + 2.0 * v, -r - v);
        }
        let from_q = point.tau < point.kappa;
        if from_q {
            self.rhs.iter_mut().zip(&here.form.q).for_each(|(rhs, q)| *rhs = point.tau * q);
            scaling.rebase_dual(&mut self.rhs);
        }
        let started = Instant::now();
        let of_p = System { rhs: &mut self.rhs, solution: &mut self.p };
        self.solver.solve_pair(scaling, [of_p, System { rhs: &mut affine.target, solution: &mut affine.d }]);
        self.seconds += started.elapsed().as_secs_f64();

        let tau_kappa = point.tau * point.kappa;
        self.gap = from_q.then(|| self.linearise_gap(here));
        if !from_q {
            self.set_denominator(here, &mut affine.scaled_u);
        }
        vectorized!(
            affine.target.iter_mut().zip(scaling.lambda()).for_each(|(target, lambda)| *target = -lambda)
        );
        (affine.eta, affine.tau_target) = (1.0, -tau_kappa);
        affine.theta = self.couple(here, self.gap.map_or(0.0, |gap| -point.kappa - gap), &mut affine.d);
        affine.complete(here);
    }

    fn residual<'a>(&'a self, residuals: &'a Residuals) -> &'a [f64] {
        if self.rebased.is_empty() { &residuals.r } else { &self.rebased }
    }

    fn set_denominator(&mut self, Here { point, residuals, scaling, .. }: Here, spare: &mut [f64]) {
        self.denominator = vectorized!(dot(self.residual(residuals), &self.p)) + residuals.products;
        if self.denominator < LEAST_DENOMINATOR * residuals.products {
            scaling.apply(Map::Scale, &self.p, spare);
            let squares = reduce(scaling.lambda(), spare, |a, b| (a - b) * (a - b), |sum, term| sum + term);
            let least = squares + point.tau * point.kappa;
            if self.denominator < LEAST_DENOMINATOR * least {
                self.denominator = least;
            }
        }
    }

    /// Given N⁻¹qτ in p, sets θ's denominator from the gap's own equation, completes p, and returns r_g.
    fn linearise_gap(&mut self, Here { form, point, residuals, scaling }: Here) -> f64 {
        self.gradient.copy_from_slice(&form.q);
        let mut curvature = 0.0;
        if let Some(h) = &form.h {
            for (j, entry) in self.gradient[..form.variables].iter_mut().enumerate() {
                let slope = h.row_dots(j, [&point.u[..form.variables]])[0] / point.tau;
                *entry += 2.0 * slope;
                curvature += point.u[j] * slope;
            }
        }
        scaling.rebase_dual(&mut self.gradient);
        self.denominator = point.kappa + larger(0.0, curvature + vectorized!(dot(&self.gradient, &self.p)));
        self.rhs.copy_from_slice(&point.u);
        scaling.cones.copy_rebased(scaling.lambda(), &mut self.rhs);
        vectorized!(axpy(&mut self.p, 1.0, &self.rhs));
        -residuals.x.qu - residuals.y.qu - curvature - point.kappa
    }

    /// Finds the direction for the targets that `direction` holds.
    pub fn solve(&mut self, here: Here, direction: &mut Direction) {
        let Here { residuals, scaling, .. } = here;
        scaling.apply(Map::UnscaleDual, &direction.target, &mut self.rhs);
        here.form.free().into_iter().for_each(|coords| self.rhs[coords].fill(0.0));
        let aimed = vectorized!({
            let r = if self.rebased.is_empty() { &residuals.r } else { &self.rebased };
            axpy(&mut self.rhs, -direction.eta, r);
            dot(scaling.lambda(), &direction.target)
        });
        let constant = match self.gap {
            Some(gap) => direction.tau_target / here.point.tau - direction.eta * gap,
            None => direction.eta * residuals.products + aimed + direction.tau_target,
        };
        direction.theta = self.solve_rhs(here, constant, &mut direction.d);
        direction.complete(here);
    }

    /// Writes the change of d, and returns that of θ, that would undo an error. The error is scaled by
    /// W⁻ᵀ in the cones, and by `free_weight` outside them.
    pub fn correct(&mut self, here: Here, (error, free_weight): (&[f64], f64), d: &mut [f64]) -> f64 {
        here.scaling.apply(Map::UnscaleDual, error, &mut self.rhs);
        for coord in here.form.free().into_iter().flatten() {
            self.rhs[coord] = error[coord] / free_weight;
        }
        self.solve_rhs(here, 0.0, d)
    }

    fn solve_rhs(&mut self, here: Here, constant: f64, d: &mut [f64]) -> f64 {
        let started = Instant::now();
        self.solver.solve(here.scaling, System { rhs: &mut self.rhs, solution: d });
        self.seconds += started.elapsed().as_secs_f64();
        self.couple(here, constant, d)
    }

    /// Turns d₀ into d, and returns θ.
    fn couple(&self, here: Here, constant: f64, d: &mut [f64]) -> f64 {
        let weights = if self.gap.is_some() { &self.gradient } else { self.residual(here.residuals) };
        vectorized!({
            let theta = (dot(weights, d) + constant) / self.denominator;
            axpy(d, -theta, &self.p);
            theta
        })
    }
}
