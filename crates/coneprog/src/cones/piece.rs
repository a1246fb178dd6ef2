//! The algebra of scaled space, on a stretch of coordinates that cuts no block. A long vector is worked on piece by
//! piece, so that each stays in cache for several steps, and threads can share them.
//!
//! Every vector here has one entry for each of the piece's coordinates; those outside the cones are left alone.

use super::batch::{Batch, Shared};
use super::layout::Run;
use super::orthant::Orthants;
use super::scaling::State;
use super::{Aim, Band, Cones, Map, Side};
use crate::linalg::simd::larger;
use crate::runtime::{Budget, STRETCH};
use std::ops::Range;

/// What a piece keeps between passes.
pub(super) struct Section<'a> {
    pub coords: Range<usize>,
    pub blocks: usize,
    /// The orthants', and then the blocks'.
    pub batches: Vec<Box<dyn Batch + 'a>>,
}

/// The part of `range` within `coords`, counted from their start.
#[inline(always)]
fn within(coords: &Range<usize>, range: &Range<usize>) -> Range<usize> {
    let local = |coord: usize| coord.saturating_sub(coords.start).min(coords.len());
    local(range.start)..local(range.end)
}

/// Rebased cones share the work of their own products, and so all the coordinates are then one piece.
pub(super) fn sections<'a>(cones: &Cones, coords: usize, budget: Option<&'a Budget>) -> Vec<Section<'a>> {
    let (mut sections, mut start, mut later) = (Vec::with_capacity(1), 0, &cones.runs[..]);
    while start < coords {
        let end =
            if cones.rebased.is_empty() && coords - start > 2 * STRETCH { start + STRETCH } else { coords };
        let runs = later.split_off(..later.partition_point(|run| run.start < end)).unwrap_or_default();
        let own = start..runs.last().map_or(end, |last| end.max(last.coords().end));
        let blocks =
            runs.first().zip(runs.last()).map_or(0..0, |(first, last)| first.first..last.first + last.lanes);

        let orthants =
            cones.orthants.iter().map(|coords| within(&own, coords)).zip([Side::Primal, Side::Dual]);
        let mut batches: Vec<Box<dyn Batch>> = vec![Box::new(Orthants::new(orthants))];
        let mut families: Vec<_> = runs.iter().map(|run| run.shape.kind.family()).collect();
        families.sort_unstable();
        families.dedup();
        for family in families {
            let members = runs.iter().filter(|run| run.shape.kind.family() == family);
            let local =
                members.map(|run| Run { start: run.start - start, first: run.first - blocks.start, ..*run });
            batches.push(family.batch(local.collect(), &cones.blocks[blocks.clone()], budget));
        }
        start = own.end;
        sections.push(Section { coords: own, blocks: blocks.len(), batches });
    }
    sections
}

impl Section<'_> {
    #[inline]
    pub fn piece<'a>(&'a self, cones: &'a Cones, State { lambda, w, bases, .. }: &'a State) -> Piece<'a> {
        let coords = self.coords.clone();
        let shared = Shared { lambda: &lambda[coords.clone()], w: &w[coords.clone()], bases };
        let conic = within(&coords, &cones.coords);
        Piece { coords, conic, rebased: &cones.rebased, shared, batches: &self.batches }
    }
}

pub struct Piece<'a> {
    pub coords: Range<usize>,
    /// Which of them lie in some cone, and which in a rebased one, counted from the first.
    pub conic: Range<usize>,
    pub rebased: &'a [Range<usize>],
    shared: Shared<'a>,
    batches: &'a [Box<dyn Batch + 'a>],
}

impl Piece<'_> {
    /// Its part of a vector over all the coordinates.
    #[inline(always)]
    pub fn of<'v>(&self, vector: &'v [f64]) -> &'v [f64] {
        &vector[self.coords.clone()]
    }

    /// Its part of a range of all the coordinates.
    #[inline(always)]
    pub fn part(&self, range: &Range<usize>) -> Range<usize> {
        within(&self.coords, range)
    }

    /// The coordinates outside the cones.
    #[inline(always)]
    pub fn free(&self) -> [Range<usize>; 2] {
        [0..self.conic.start, self.conic.end..self.coords.len()]
    }

    #[inline(always)]
    pub fn lambda(&self) -> &[f64] {
        self.shared.lambda
    }

    pub fn apply(&self, map: Map, from: &[f64], to: &mut [f64]) {
        self.batches.iter().for_each(|batch| batch.apply(&self.shared, map, from, to));
    }

    /// to ← Θ⁻¹ from, on the blocks alone.
    pub fn divide_blocks(&self, from: &[f64], to: &mut [f64]) {
        self.batches[1..].iter().for_each(|batch| batch.divide(&self.shared, from, to));
    }

    /// The reciprocal of the longest step α that keeps λ + αa and λ + αb in the images of the cones under W and
    /// W⁻ᵀ; 0 if none ends. The first is for the variables and slacks, and the second for the multipliers. Cones
    /// that need one step for both give the larger twice.
    pub fn steepness(&self, a: &[f64], b: &[f64]) -> [f64; 2] {
        let each = self.batches.iter().map(|batch| batch.steepness(&self.shared, [a, b]));
        each.fold([0.0; 2], |most, own| [larger(most[0], own[0]), larger(most[1], own[1])])
    }

    /// Whether this step, after which the mean product is `mu`, ends in every cone's neighbourhood of the central path.
    pub fn is_near_path(&self, step: f64, mu: f64, directions: [&[f64]; 2]) -> bool {
        self.batches.iter().all(|batch| batch.is_near_path(step, mu, directions))
    }

    /// Mehrotra's target: the t with  λ ∘ t = μe − λ ∘ λ − weight · a ∘ b.
    pub fn target(&self, aim: Aim, affine: [&[f64]; 2], to: &mut [f64]) {
        self.batches.iter().for_each(|batch| batch.target(&self.shared, aim, affine, to));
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
