//! Refinement of a direction against the true Newton system.
//!
//! A direction has two values of dv: the one that complementarity asks for, and the one that keeps the
//! linear equations, M du + q dτ + ηr. Their difference is its error. It is measured in scaled space,
//! where it matters only beside λ, and is reduced by generalised conjugate residuals (Eisenstat, Elman
//! and Schultz, SIAM J. Numer. Anal. 20, 1983) with the factor as preconditioner. A rebased cone's own
//! equations hold by formula, so it has no error.

use super::newton::{Direction, Here, Newton};
use crate::cones::Map;
use crate::linalg::simd::{axpy, dot, larger, largest, vectorized};

/// The most corrections of one direction.
const DEPTH: usize = 8;

/// An error this small beside √μ changes no step.
const TOLERANCE: f64 = 1e-2;

/// An error that adds to the residual matters beside the residual, and counts with this weight.
const RESIDUAL_WEIGHT: f64 = 0.1;

/// Complementarity takes an error of up to this share of λ's distance to the boundary.
const ABSORBED: f64 = 0.1;

/// Refinement ends after two corrections in a row that each remove less than this share of the squared error.
const SLOW: f64 = 0.3;

/// No stabler step solver stands behind an operator block, so while the vectors are short, refinement goes deeper
/// and does not end for being slow.
const DEEPEST: usize = 32;
const LONGEST_DEEP: usize = 1 << 14;

/// A direction's largest error beside √μ, before refinement and after it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Accuracy {
    pub raw: f64,
    pub refined: f64,
}

pub struct Refiner {
    /// The last refined direction's dv.
    pub dv: Vec<f64>,
    /// By how much that dv misses the linear equations.
    pub leak: Vec<f64>,
    error: Vec<f64>,
    excess: Vec<f64>,
    /// The last measured d in the form's own basis, if some cone is rebased.
    restored: Vec<f64>,
    /// Each correction's d, then its change of the error. Those changes are orthonormal.
    basis: Vec<f64>,
    thetas: [f64; DEEPEST],
}

impl Refiner {
    pub fn new(coords: usize) -> Self {
        let [dv, leak, error, excess] = std::array::from_fn(|_| vec![0.0; coords]);
        let basis = vec![0.0; 2 * DEPTH * coords];
        Self { dv, leak, error, excess, restored: Vec::new(), basis, thetas: [0.0; DEEPEST] }
    }

    pub fn refine(&mut self, here: Here, newton: &mut Newton, direction: &mut Direction) -> Accuracy {
        let unit = here.residuals.mu.sqrt();
        let free_weight = RESIDUAL_WEIGHT * unit / larger(here.residuals.mu, here.residuals.typical());
        self.measure(here, direction, free_weight);
        let raw = self.harm(here, direction, free_weight) / unit;
        if raw <= TOLERANCE || !raw.is_finite() {
            return Accuracy { raw, refined: raw };
        }
        let mut squares = vectorized!(dot(&self.error, &self.error));
        let mut slow = 0;
        let is_deep = !here.form.cones.rebased.is_empty() && self.dv.len() <= LONGEST_DEEP;
        let (most, least_share) = if is_deep { (DEEPEST, 0.0) } else { (DEPTH, SLOW) };
        for depth in 0..most {
            let Some(weight) = self.extend_basis(here, newton, depth, free_weight) else { break };
            let (d, change) = self.basis[2 * depth * self.dv.len()..].split_at(self.dv.len());
            direction.theta += weight * self.thetas[depth];
            vectorized!({
                axpy(&mut direction.d, weight, d);
                axpy(&mut self.error, -weight, change);
            });
            let size = self.harm(here, direction, free_weight);
            slow = if weight * weight < least_share * squares { slow + 1 } else { 0 };
            squares -= weight * weight;
            if size <= TOLERANCE * unit || slow == 2 {
                break;
            }
        }
        direction.complete(here);
        self.measure(here, direction, free_weight);
        Accuracy { raw, refined: self.harm(here, direction, free_weight) / unit }
    }

    /// Settles the last refined direction's dv. Its error goes into complementarity as far as that is
    /// harmless, and the rest into the residual.
    pub fn settle(&mut self, here: Here, direction: &mut Direction) {
        let (coords, scaling) = (here.form.cones.coords.clone(), here.scaling);
        scaling.cones.copy_rebased(&self.restored, &mut direction.d);
        let on_cones = coords.clone();
        vectorized!(axpy(&mut direction.scaled_v[on_cones.clone()], -1.0, &self.error[on_cones]));
        scaling.excess(ABSORBED, &mut self.error);
        vectorized!(if largest(&self.error[coords.clone()]) > 0.0 {
            axpy(&mut direction.scaled_v[coords.clone()], 1.0, &self.error[coords.clone()]);
            scaling.apply(Map::UnscaleDual, &self.error, &mut self.leak);
            for (dv, leak) in self.dv[coords.clone()].iter_mut().zip(&mut self.leak[coords]) {
                (*dv, *leak) = (*dv + *leak, -*leak);
            }
        } else {
            self.leak[coords].fill(0.0);
        });
        for coords in here.form.free() {
            self.leak[coords.clone()].copy_from_slice(&self.dv[coords.clone()]);
            self.dv[coords].fill(0.0);
        }
    }

    /// Writes the linear equations' dv and the error.
    fn measure(&mut self, here: Here, direction: &Direction, free_weight: f64) {
        linear_dv(here, (&direction.d, direction.theta, direction.eta), &mut self.restored, &mut self.dv);
        scale(here, &self.dv, free_weight, &mut self.error);
        vectorized!(
            self.error
                .iter_mut()
                .zip(&direction.scaled_v)
                .for_each(|(error, wanted)| *error = wanted - *error)
        );
        here.form.cones.rebased.iter().for_each(|coords| self.error[coords.clone()].fill(0.0));
    }

    /// The error's largest entry, or what [`settle`](Self::settle) would add to the residual if that matters less.
    fn harm(&mut self, here: Here, direction: &Direction, free_weight: f64) -> f64 {
        // `largest` passes over a NaN, but a NaN anywhere in d reaches θ.
        let size =
            if direction.theta.is_finite() { vectorized!(largest(&self.error)) } else { f64::INFINITY };
        if size <= TOLERANCE * here.residuals.mu.sqrt() || !size.is_finite() {
            return size;
        }
        self.excess.copy_from_slice(&self.error);
        here.scaling.excess(ABSORBED, &mut self.excess);
        here.scaling.apply(Map::UnscaleDual, &self.excess, &mut self.leak);
        vectorized!({
            let in_cones = free_weight * largest(&self.leak[here.form.cones.coords.clone()]);
            let free = here.form.free().map(|coords| largest(&self.error[coords]));
            size.min(free.into_iter().fold(in_cones, larger))
        })
    }

    /// Adds the correction for the present error, and returns how much of it to take.
    fn extend_basis(
        &mut self,
        here: Here,
        newton: &mut Newton,
        depth: usize,
        free_weight: f64,
    ) -> Option<f64> {
        let coords = self.dv.len();
        self.basis.resize(self.basis.len().max(2 * (depth + 1) * coords), 0.0);
        let (earlier, rest) = self.basis.split_at_mut(2 * depth * coords);
        let (d, change) = rest[..2 * coords].split_at_mut(coords);
        let mut theta = newton.correct(here, (&self.error, free_weight), d);
        linear_dv(here, (d, theta, 0.0), &mut self.restored, &mut self.dv);
        scale(here, &self.dv, free_weight, change);
        here.scaling.apply(Map::Scale, d, &mut self.leak);
        vectorized!({
            let cones = here.form.cones.coords.clone();
            axpy(&mut change[cones.clone()], 1.0, &self.leak[cones]);
            axpy(change, theta, here.scaling.lambda());
            here.form.cones.rebased.iter().for_each(|coords| change[coords.clone()].fill(0.0));
            for (pair, earlier_theta) in earlier.chunks_exact(2 * coords).zip(self.thetas) {
                let overlap = dot(change, &pair[coords..]);
                axpy(d, -overlap, &pair[..coords]);
                axpy(change, -overlap, &pair[coords..]);
                theta -= overlap * earlier_theta;
            }
            let unit = dot(change, change).sqrt().recip();
            d.iter_mut().for_each(|entry| *entry *= unit);
            change.iter_mut().for_each(|entry| *entry *= unit);
            self.thetas[depth] = theta * unit;
            Some(dot(change, &self.error)).filter(|weight| weight.is_finite() && unit > 0.0)
        })
    }
}

/// dv = Md + θ(r + v) + ηr.
fn linear_dv(here: Here, (d, theta, eta): (&[f64], f64, f64), restored: &mut Vec<f64>, dv: &mut [f64]) {
    vectorized!(for ((dv, r), v) in dv.iter_mut().zip(&here.residuals.r).zip(&here.point.v) {
        *dv = (theta + eta) * r + theta * v;
    });
    if here.form.cones.rebased.is_empty() {
        return here.form.add_product(d, dv);
    }
    d.clone_into(restored);
    here.scaling.restore(restored);
    here.form.add_product(restored, dv);
}

fn scale(here: Here, dv: &[f64], free_weight: f64, scaled: &mut [f64]) {
    here.scaling.apply(Map::ScaleDual, dv, scaled);
    for coords in here.form.free() {
        scaled[coords.clone()]
            .iter_mut()
            .zip(&dv[coords])
            .for_each(|(scaled, dv)| *scaled = free_weight * dv);
    }
}
