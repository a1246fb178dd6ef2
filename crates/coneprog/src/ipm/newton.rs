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

use super::iterate::{Iterate, Residuals, Step};
use crate::cones::{Map, Piece, Scaling};
use crate::data::Form;
use crate::kkt::{KktSolver, System};
use crate::linalg::simd::{axpy, dot, larger, reduce, vectorized};
use crate::runtime::Budget;

/// In exact arithmetic θ's denominator is at least ‖λ − Wp‖² + τκ. Below this share of that, it is noise.
const LEAST_DENOMINATOR: f64 = 0.01;

/// Everything that is fixed while one iteration's directions are found.
#[derive(Clone, Copy)]
pub struct Here<'a> {
    pub form: &'a Form,
    pub point: &'a Iterate,
    pub residuals: &'a Residuals,
    pub scaling: &'a Scaling<'a>,
    pub budget: &'a Budget<'a>,
}

/// What a direction aims at, and the direction. The scaled du and dv are 0 outside the cones.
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
    pub const VECTORS: usize = 4;

    pub fn new(coords: usize) -> Self {
        let [target, d, scaled_u, scaled_v] = std::array::from_fn(|_| vec![0.0; coords]);
        Self { eta: 1.0, target, tau_target: 0.0, d, theta: 0.0, phi: 0.0, scaled_u, scaled_v }
    }

    /// Its vectors, which may be borrowed while it is idle.
    pub fn vectors(&mut self) -> [&mut [f64]; Self::VECTORS] {
        [&mut self.target, &mut self.d, &mut self.scaled_u, &mut self.scaled_v]
    }

    /// Restores the zeros outside the cones, after such a loan.
    pub fn clear_free(&mut self, form: &Form) {
        for vector in self.vectors() {
            form.free().into_iter().for_each(|coords| vector[coords].fill(0.0));
        }
    }

    /// A piece of the scaled du and dv.
    pub fn scaled<'a>(&'a self, piece: &Piece) -> [&'a [f64]; 2] {
        [piece.of(&self.scaled_u), piece.of(&self.scaled_v)]
    }

    /// Derives the rest from d and θ, after taking θ times any `p` from d, and finds its reach if that is wanted.
    pub fn complete(
        &mut self,
        Here { point, scaling, .. }: Here,
        p: Option<&[f64]>,
        wants_reach: bool,
    ) -> Step {
        let (theta, mut most) = (self.theta, [0.0; 2]);
        let visit = |piece: &Piece, [d, du, dv]: [&mut [f64]; 3]| {
            p.into_iter().for_each(|p| vectorized!(axpy(d, -theta, piece.of(p))));
            piece.apply(Map::Scale, d, du);
            let coords = piece.conic.clone();
            let given = piece.lambda()[coords.clone()].iter().zip(&piece.of(&self.target)[coords.clone()]);
            vectorized!(for ((du, dv), (lambda, target)) in
                du[coords.clone()].iter_mut().zip(&mut dv[coords]).zip(given)
            {
                *du += theta * lambda;
                *dv = target - *du;
            });
            if wants_reach { piece.steepness(du, dv) } else { [0.0; 2] }
        };
        scaling.fold([&mut self.d, &mut self.scaled_u, &mut self.scaled_v], visit, |own| {
            most = steeper(most, own)
        });
        self.phi = self.tau_target / (point.tau * point.kappa) - theta;
        self.reach(most)
    }

    /// The longest steps that stay in the cones, given the steepness there. They may be above 1, or infinite.
    pub fn reach(&self, steepness: [f64; 2]) -> Step {
        Step(steepness.map(|own| larger(larger(own, -self.theta), -self.phi).recip()))
    }
}

pub fn steeper(first: [f64; 2], second: [f64; 2]) -> [f64; 2] {
    [larger(first[0], second[0]), larger(first[1], second[1])]
}

/// The step solver, and what all the directions of one iteration share.
pub struct Newton {
    pub solver: Box<dyn KktSolver>,
    /// The seconds spent in solves.
    pub seconds: f64,
    p: Vec<f64>,
    denominator: f64,
    /// Free between solves.
    pub rhs: Vec<f64>,
    /// While τ < κ: r_g, and in `gradient` that of −r_g, which is q + 2Hx/τ.
    gap: Option<f64>,
    gradient: Vec<f64>,
    /// r, if some cone is rebased.
    rebased: Vec<f64>,
}

impl Newton {
    pub fn new(solver: Box<dyn KktSolver>) -> Self {
        let [p, rhs, gradient, rebased] = Default::default();
        Self { solver, seconds: 0.0, p, denominator: 1.0, rhs, gap: None, gradient, rebased }
    }

    pub fn resize(&mut self, coords: usize) {
        (self.p, self.rhs, self.gradient) =
            (vec![0.0; coords], vec![0.0; coords], Vec::with_capacity(coords));
    }

    /// Finds the affine direction, and p with it, and returns its reach. This comes first after each factorisation.
    pub fn predict(&mut self, here: Here, affine: &mut Direction) -> Step {
        let Here { point, residuals, scaling, .. } = here;
        scaling.each([&mut self.rhs, &mut affine.target], |piece, [of_p, of_d]| {
            let given = piece.of(&residuals.r).iter().zip(piece.of(&point.v));
            vectorized!(for ((of_p, of_d), (r, v)) in of_p.iter_mut().zip(of_d).zip(given) {
                (*of_p, *of_d) = (r + 2.0 * v, -r - v);
            });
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
        let started = here.budget.clock();
        let of_p = System { rhs: &mut self.rhs, solution: &mut self.p };
        self.solver.solve_pair(scaling, [of_p, System { rhs: &mut affine.target, solution: &mut affine.d }]);
        self.seconds += here.budget.clock() - started;

        let tau_kappa = point.tau * point.kappa;
        self.gap = from_q.then(|| self.linearise_gap(here));
        let (weights, mut products) = (self.weights(residuals), [0.0; 2]);
        let visit = |piece: &Piece, [target]: [&mut [f64]; 1]| {
            vectorized!({
                target.iter_mut().zip(piece.lambda()).for_each(|(target, lambda)| *target = -lambda);
                [dot(piece.of(weights), piece.of(&self.p)), dot(piece.of(weights), piece.of(&affine.d))]
            })
        };
        scaling
            .fold([&mut affine.target], visit, |own| products = [products[0] + own[0], products[1] + own[1]]);
        if !from_q {
            self.set_denominator(here, products[0], &mut affine.scaled_u);
        }
        (affine.eta, affine.tau_target) = (1.0, -tau_kappa);
        affine.theta = (products[1] + self.gap.map_or(0.0, |gap| -point.kappa - gap)) / self.denominator;
        affine.complete(here, Some(&self.p), true)
    }

    /// What θ's equation multiplies d by.
    fn weights<'a>(&'a self, residuals: &'a Residuals) -> &'a [f64] {
        match self.gap {
            Some(_) => &self.gradient,
            None if self.rebased.is_empty() => &residuals.r,
            None => &self.rebased,
        }
    }

    /// `product` is r'p.
    fn set_denominator(
        &mut self,
        Here { point, residuals, scaling, .. }: Here,
        product: f64,
        spare: &mut [f64],
    ) {
        self.denominator = product + residuals.products;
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
    fn linearise_gap(&mut self, Here { form, point, residuals, scaling, .. }: Here) -> f64 {
        self.gradient.clone_from(&form.q);
        let mut curvature = 0.0;
        if let Some(h) = &form.h {
            for (j, entry) in self.gradient[..form.variables].iter_mut().enumerate() {
                let slope = h.row_dot(j, &point.u) / point.tau;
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

    /// Finds a direction, and its reach if that is wanted. `aim` writes each piece's target, and the direction holds the
    /// other targets.
    pub fn solve(
        &mut self,
        here: Here,
        direction: &mut Direction,
        aim: impl Fn(&Piece, &mut [f64]) + Sync,
        wants_reach: bool,
    ) -> Step {
        let (Here { residuals, scaling, .. }, eta) = (here, direction.eta);
        let r = if self.rebased.is_empty() { &residuals.r } else { &self.rebased };
        let aimed = scaling.sum([&mut direction.target, &mut self.rhs], |piece, [target, rhs]| {
            aim(piece, target);
            piece.apply(Map::UnscaleDual, target, rhs);
            let (coords, r) = (piece.conic.clone(), piece.of(r));
            vectorized!({
                for free in piece.free() {
                    rhs[free.clone()].iter_mut().zip(&r[free]).for_each(|(rhs, r)| *rhs = -eta * r);
                }
                axpy(&mut rhs[coords.clone()], -eta, &r[coords.clone()]);
                dot(&piece.lambda()[coords.clone()], &target[coords])
            })
        });
        let constant = match self.gap {
            Some(gap) => direction.tau_target / here.point.tau - eta * gap,
            None => eta * residuals.products + aimed + direction.tau_target,
        };
        direction.theta = self.solve_rhs(here, constant, &mut direction.d);
        direction.complete(here, Some(&self.p), wants_reach)
    }

    /// Writes the change of d, and returns that of θ, that would undo an error. The error is scaled by
    /// W⁻ᵀ in the cones, and by `free_weight` outside them.
    pub fn correct(&mut self, here: Here, (error, free_weight): (&[f64], f64), d: &mut [f64]) -> f64 {
        here.scaling.each([&mut self.rhs], |piece, [rhs]| {
            piece.apply(Map::UnscaleDual, piece.of(error), rhs);
            for free in piece.free() {
                rhs[free.clone()]
                    .iter_mut()
                    .zip(&piece.of(error)[free])
                    .for_each(|(rhs, error)| *rhs = error / free_weight);
            }
        });
        let theta = self.solve_rhs(here, 0.0, d);
        here.scaling.each([d], |piece, [d]| vectorized!(axpy(d, -theta, piece.of(&self.p))));
        theta
    }

    /// Writes d₀, and returns θ.
    fn solve_rhs(&mut self, here: Here, constant: f64, d: &mut [f64]) -> f64 {
        let started = here.budget.clock();
        self.solver.solve(here.scaling, System { rhs: &mut self.rhs, solution: d });
        self.seconds += here.budget.clock() - started;
        let weights = self.weights(here.residuals);
        (here.scaling.sum([], |piece, []| vectorized!(dot(piece.of(weights), piece.of(d)))) + constant)
            / self.denominator
    }
}
