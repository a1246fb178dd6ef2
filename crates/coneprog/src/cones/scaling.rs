//! The scaling W of a pair (u, v), with λ = Wu = W⁻ᵀv and Θ = W'W, and the passes that use it.
//! On a [rebased](Cones::rebased) cone, each map takes its vectors in that cone's basis, and is the identity.

use super::batch::Written;
use super::piece::{Piece, Section, sections};
use super::semidefinite::Bases;
use super::{Cones, DENSE_SIZE, Structure};
use crate::linalg::simd::larger;
use crate::runtime::{Budget, Team, split_off};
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

/// What Mehrotra's corrector aims at: the mean product, and the weights on the affine direction's second-order term.
#[derive(Debug, Clone, Copy)]
pub struct Aim {
    pub mu: f64,
    pub weight: f64,
    /// What a degenerate pair of numbers gets besides.
    pub extra_weight: f64,
}

impl Aim {
    /// The second-order term of two numbers whose affine steps have this product, and this product beside theirs.
    ///
    /// The latter is ¼ where both tend to 0. A step then only halves each, and four times the term would reach 0.
    #[inline(always)]
    pub fn second_order(self, product: f64, relative: f64) -> f64 {
        let degeneracy = larger(0.0, 4.0 * relative);
        let square = degeneracy * degeneracy;
        (self.weight + self.extra_weight * square * square) * product
    }
}

/// What the batches write, by coordinate and by block.
pub(super) struct State {
    pub lambda: Vec<f64>,
    pub w: Vec<f64>,
    pub weights: Vec<[f64; 2]>,
    /// Empty if no block is dense.
    pub roots: [[Vec<f64>; DENSE_SIZE]; 2],
    pub bases: Bases,
}

/// The scaling of all the cones.
pub struct Scaling<'a> {
    pub cones: &'a Cones,
    /// All the threads that the solve may use.
    pub team: Team,
    pub(super) state: State,
    sections: Vec<Section<'a>>,
    pub(super) budget: Option<&'a Budget<'a>>,
}

impl<'a> Scaling<'a> {
    #[cfg(test)]
    pub fn new(cones: &'a Cones, coords: usize) -> Self {
        Self::within(cones, coords, None)
    }

    /// With a budget, long passes and large dense products use its threads. Once it is spent the products are cut
    /// short, and what they give is meaningless.
    pub fn within(cones: &'a Cones, coords: usize, budget: Option<&'a Budget>) -> Self {
        let has_dense = cones.blocks.iter().any(|cone| cone.structure() == Structure::Dense);
        let state = State {
            lambda: vec![0.0; coords],
            w: vec![0.0; coords],
            weights: vec![[0.0; 2]; cones.blocks.len()],
            roots: from_fn(|_| from_fn(|_| vec![0.0; if has_dense { coords } else { 0 }])),
            bases: Bases::new(cones),
        };
        let team = budget.map_or(Team::ALONE, |budget| budget.settings.team());
        Self { cones, team, state, sections: sections(cones, coords, budget), budget }
    }

    #[inline(always)]
    pub fn lambda(&self) -> &[f64] {
        &self.state.lambda
    }

    /// Scales a new pair, and tells whether both lie inside the cones.
    pub fn update(&mut self, u: &[f64], v: &[f64]) -> bool {
        let team = self.team.fit(u.len());
        let State { lambda, w, weights, roots, bases } = &mut self.state;
        let (mut vectors, mut weights, mut bases) = ([&mut lambda[..], w], &mut weights[..], Some(bases));
        let mut roots = roots.each_mut().map(|roots| roots.each_mut().map(|root| &mut root[..]));
        let tasks = self.sections.iter_mut().map(|section| {
            let [lambda, w] = split_off(&mut vectors, section.coords.len());
            let roots = roots.each_mut().map(|roots| split_off(roots, section.coords.len()));
            let weights = weights.split_off_mut(..section.blocks).unwrap_or_default();
            (section, Written { lambda, w, weights, roots, bases: bases.take() })
        });
        let mut is_interior = true;
        let update = |(section, mut written): (&mut Section, Written)| {
            let (u, v) = (&u[section.coords.clone()], &v[section.coords.clone()]);
            section.batches.iter_mut().all(|batch| batch.update(&mut written, u, v))
        };
        team.fold(tasks, update, |own| is_interior &= own);
        is_interior
    }

    /// A pass over the coordinates: visits each piece with its part of the `outputs`, and gives `combine` the
    /// results in order.
    #[inline(always)]
    pub fn fold<const K: usize, Result: Send>(
        &self,
        mut outputs: [&mut [f64]; K],
        visit: impl Fn(&Piece, [&mut [f64]; K]) -> Result + Sync,
        combine: impl FnMut(Result),
    ) {
        let tasks =
            self.sections.iter().map(|section| (section, split_off(&mut outputs, section.coords.len())));
        self.team.fit(self.state.w.len()).fold(
            tasks,
            |(section, own)| visit(&section.piece(self.cones, &self.state), own),
            combine,
        );
    }

    #[inline(always)]
    pub fn each<const K: usize>(
        &self,
        outputs: [&mut [f64]; K],
        visit: impl Fn(&Piece, [&mut [f64]; K]) + Sync,
    ) {
        self.fold(outputs, visit, |()| {});
    }

    /// A pass that adds up what each piece gives.
    #[inline(always)]
    pub fn sum<const K: usize>(
        &self,
        outputs: [&mut [f64]; K],
        visit: impl Fn(&Piece, [&mut [f64]; K]) -> f64 + Sync,
    ) -> f64 {
        let mut sum = 0.0;
        self.fold(outputs, visit, |own| sum += own);
        sum
    }

    pub fn apply(&self, map: Map, from: &[f64], to: &mut [f64]) {
        self.each([to], |piece, [to]| piece.apply(map, piece.of(from), to));
    }
}
