//! The scaling W of a pair (u, v), with λ = Wu = W⁻ᵀv and Θ = W'W, and the algebra of scaled space.
//! Every vector has one entry for each coordinate; those outside the cones are left alone.
//! On a [rebased](Cones::rebased) cone, each map takes its vectors in that cone's basis, and is the identity.

use super::orthant::Orthants;
use super::semidefinite::Bases;
use super::{Cones, DENSE_SIZE, Structure};
use crate::linalg::simd::larger;
use crate::runtime::Budget;
use std::array::from_fn;

/// A linear map that the scaling defines.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Map {
    /// W.
    Scale,
    /// W⁻ᵀ.
    ScaleDual,
    /// W'.
    UnscaleDual,
}

/// The range in which complementarity products count as well centred.
#[derive(Debug, Clone, Copy)]
pub struct Band {
    pub low: f64,
    pub high: f64,
}

impl Band {
    /// The change that moves a product into the band. A very large product does no harm, so it is
    /// not pulled all the way.
    #[inline(always)]
    pub fn correction(self, product: f64) -> f64 {
        larger(self.low - product, 0.0) + larger(-larger(product - self.high, 0.0), -self.high)
    }
}

/// What each batch writes for its own coordinates and blocks.
pub(super) struct Shared {
    pub lambda: Vec<f64>,
    pub w: Vec<f64>,
    pub weights: Vec<[f64; 2]>,
    /// Empty if no block is dense.
    pub roots: [[Vec<f64>; DENSE_SIZE]; 2],
    pub bases: Bases,
}

/// All the cones of one family, at an iterate. [`Scaling`] documents each method.
pub(super) trait Batch: Send + Sync {
    fn update(&mut self, shared: &mut Shared, u: &[f64], v: &[f64]) -> bool;

    fn apply(&self, shared: &Shared, map: Map, from: &[f64], to: &mut [f64]);

    fn divide(&self, shared: &Shared, from: &[f64], to: &mut [f64]);

    fn steepness(&self, shared: &Shared, directions: [&[f64]; 2]) -> f64;

    fn target(&self, shared: &Shared, mu: f64, weight: f64, affine: [&[f64]; 2], to: &mut [f64]);

    fn recentre(&self, shared: &Shared, step: f64, band: Band, directions: [&[f64]; 2], to: &mut [f64]);

    fn excess(&self, shared: &Shared, share: f64, error: &mut [f64]);

    /// A symmetric cone's scaling is as good anywhere inside it.
    fn is_near_path(&self, _step: f64, _mu: f64, _directions: [&[f64]; 2]) -> bool {
        true
    }
}

/// The scaling of all the cones.
pub struct Scaling<'a> {
    pub cones: &'a Cones,
    pub(super) shared: Shared,
    /// The orthants', and then the blocks'.
    batches: Vec<Box<dyn Batch + 'a>>,
    pub(super) budget: Option<&'a Budget<'a>>,
}

impl<'a> Scaling<'a> {
    #[cfg(test)]
    pub fn new(cones: &'a Cones, coords: usize) -> Self {
        Self::within(cones, coords, None)
    }

    /// With a budget, large dense products use its threads. Once it is spent they are cut short, and what they
    /// give is meaningless.
    pub fn within(cones: &'a Cones, coords: usize, budget: Option<&'a Budget>) -> Self {
        let mut families: Vec<_> = cones.runs.iter().map(|run| run.shape.kind.family()).collect();
        families.sort_unstable();
        families.dedup();
        let mut batches: Vec<Box<dyn Batch>> = vec![Box::new(Orthants::new(cones))];
        batches.extend(families.into_iter().map(|family| family.batch(cones, budget)));
        let weights = vec![[0.0; 2]; cones.blocks.len()];
        let has_dense = cones.blocks.iter().any(|cone| cone.structure() == Structure::Dense);
        let roots = from_fn(|_| from_fn(|_| vec![0.0; if has_dense { coords } else { 0 }]));
        let shared = Shared {
            lambda: vec![0.0; coords],
            w: vec![0.0; coords],
            weights,
            roots,
            bases: Bases::new(cones),
        };
        Self { cones, shared, batches, budget }
    }

    #[inline(always)]
    pub fn lambda(&self) -> &[f64] {
        &self.shared.lambda
    }

    /// Scales a new pair, and tells whether both lie inside the cones.
    pub fn update(&mut self, u: &[f64], v: &[f64]) -> bool {
        self.batches.iter_mut().all(|batch| batch.update(&mut self.shared, u, v))
    }

    pub fn apply(&self, map: Map, from: &[f64], to: &mut [f64]) {
        self.batches.iter().for_each(|batch| batch.apply(&self.shared, map, from, to));
    }

    /// to ← Θ⁻¹ from, on the blocks alone.
    pub fn divide_blocks(&self, from: &[f64], to: &mut [f64]) {
        self.batches[1..].iter().for_each(|batch| batch.divide(&self.shared, from, to));
    }

    /// The reciprocal of the longest step α that keeps λ + αa and λ + αb in the images of the cones under W and
    /// W⁻ᵀ; 0 if none ends.
    pub fn steepness(&self, a: &[f64], b: &[f64]) -> f64 {
        self.batches.iter().map(|batch| batch.steepness(&self.shared, [a, b])).fold(0.0, larger)
    }

    /// Whether this step, after which the mean product is `mu`, ends in every cone's neighbourhood of the central path.
    pub fn is_near_path(&self, step: f64, mu: f64, directions: [&[f64]; 2]) -> bool {
        self.batches.iter().all(|batch| batch.is_near_path(step, mu, directions))
    }

    /// Mehrotra's target: the t with  λ ∘ t = μe − λ ∘ λ − weight · a ∘ b.
    pub fn target(&self, mu: f64, weight: f64, affine: [&[f64]; 2], to: &mut [f64]) {
        self.batches.iter().for_each(|batch| batch.target(&self.shared, mu, weight, affine, to));
    }

    /// Gondzio's target: λ ∘ t is the change that moves (λ + step·a) ∘ (λ + step·b) into the band.
    pub fn recentre(&self, step: f64, band: Band, directions: [&[f64]; 2], to: &mut [f64]) {
        self.batches.iter().for_each(|batch| batch.recentre(&self.shared, step, band, directions, to));
    }

    /// Leaves of each cone's error what exceeds this share of λ's distance to the boundary.
    pub fn excess(&self, share: f64, error: &mut [f64]) {
        self.batches.iter().for_each(|batch| batch.excess(&self.shared, share, error));
    }
}
