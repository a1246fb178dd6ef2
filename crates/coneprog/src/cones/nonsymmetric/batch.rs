//! All the exponential cones, or all the power cones, at an iterate: the kernel, run over each of their runs.
//!
//! The kernel's x is the one of u and v that lies in the cone. Where that is u, W = R; where it is v, W = R⁻ᵀ.

use super::barrier::Barrier;
use super::kernel::{Kernel, proximity};
use super::step::shorten;
use super::wide::{Triple, Wide, all_positive};
use crate::cones::batch::{Batch, Shared, Written};
use crate::cones::{Aim, Band, Map, Placed, Side, layout};
use crate::linalg::simd::{WIDE, vectorized};
use std::array::from_fn;

/// No caller tells a longer step from one that never ends.
const LONGEST_STEP: f64 = 1.02;

/// Near the central path each cone's harmonic mean product, 3/x̃'z̃, is at least this share of μ. A
/// narrower neighbourhood costs iterations.
const NEIGHBOURHOOD: f64 = 1e-3;

/// Where up to [`WIDE`] interleaved cones lie. Lanes beyond the last cone repeat it.
#[derive(Clone, Copy)]
struct Place {
    start: usize,
    lanes: usize,
    side: Side,
}

impl Place {
    #[inline(always)]
    fn load(self, vector: &[f64]) -> Triple {
        let own = &vector[self.start..][..3 * self.lanes];
        if self.lanes == WIDE {
            return Triple([Wide::load(own), Wide::load(&own[WIDE..]), Wide::load(&own[2 * WIDE..])]);
        }
        self.load_few(own)
    }

    #[inline(never)]
    fn load_few(self, own: &[f64]) -> Triple {
        let mut triple = Triple::ZERO;
        for (entry, own) in triple.0.iter_mut().zip(own.chunks_exact(self.lanes)) {
            entry.0 = from_fn(|lane| own[lane.min(own.len() - 1)]);
        }
        triple
    }

    #[inline(always)]
    fn store(self, triple: Triple, vector: &mut [f64]) {
        let own = &mut vector[self.start..][..3 * self.lanes];
        if self.lanes == WIDE {
            triple.0[0].store(own);
            triple.0[1].store(&mut own[WIDE..]);
            triple.0[2].store(&mut own[2 * WIDE..]);
        } else {
            self.store_few(triple, own);
        }
    }

    #[inline(never)]
    fn store_few(self, triple: Triple, own: &mut [f64]) {
        for (entry, own) in triple.0.iter().zip(own.chunks_exact_mut(self.lanes)) {
            own.copy_from_slice(&entry.0[..own.len()]);
        }
    }

    /// The parts of x and z, given vectors for u and v.
    #[inline(always)]
    fn load_pair(self, vectors: [&[f64]; 2]) -> [Triple; 2] {
        let [x, z] = self.side.ordered(vectors);
        [self.load(x), self.load(z)]
    }
}

struct Run<B> {
    place: Place,
    barrier: B,
    kernel: Kernel,
}

impl<B> Run<B> {
    /// The rows of W, and of W⁻ᵀ.
    #[inline(always)]
    fn roots(&self) -> [&[Triple; 3]; 2] {
        self.place.side.ordered([&self.kernel.rows, &self.kernel.inverse_rows])
    }

    /// x and z, and their directions, out of scaled space.
    #[inline(always)]
    fn unscaled(&self, directions: [&[f64]; 2]) -> [[Triple; 2]; 2] {
        let (Kernel { rows, inverse_rows, lambda, .. }, [a, b]) =
            (&self.kernel, self.place.load_pair(directions));
        [[inverse_rows[0] * *lambda, a.combine(inverse_rows)], [rows[0] * *lambda, b.combine(rows)]]
    }
}

pub struct Batches<B>(Vec<Run<B>>);

impl<B: Barrier> Batches<B> {
    pub(in crate::cones) fn new(runs: &[layout::Run], blocks: &[Placed]) -> Self {
        let runs = runs.iter().map(|run| {
            let members = &blocks[run.first..run.first + run.lanes];
            Run {
                place: Place { start: run.start, lanes: run.lanes, side: run.side },
                barrier: B::of(from_fn(|lane| members[lane.min(run.lanes - 1)].kind)),
                kernel: Kernel::ZERO,
            }
        });
        Self(runs.collect())
    }

    /// Every run once, in leaps. A step is searched for anew whenever a cone allows less than all before it,
    /// which in a sorted order could be every time.
    #[inline(always)]
    fn scattered(&self) -> impl Iterator<Item = &Run<B>> {
        let size = self.0.len().next_power_of_two();
        let leap = (5 * size / 8) | 1;
        (0..size).filter_map(move |count| self.0.get(count.wrapping_mul(leap) & (size - 1)))
    }
}

impl<B: Barrier> Batch for Batches<B> {
    fn update(&mut self, shared: &mut Written, u: &[f64], v: &[f64]) -> bool {
        let mut interior = true;
        vectorized!(for run in &mut self.0 {
            let [x, z] = run.place.load_pair([u, v]);
            interior &= all_positive(run.kernel.update(run.barrier, x, z));
            run.place.store(Triple([run.kernel.lambda, Wide::ZERO, Wide::ZERO]), shared.lambda);
            for (rows, roots) in run.roots().into_iter().zip(&mut shared.roots) {
                for (&row, root) in rows.iter().zip(roots) {
                    run.place.store(row, root);
                }
            }
        });
        interior
    }

    fn apply(&self, _: &Shared, map: Map, from: &[f64], to: &mut [f64]) {
        vectorized!(for run in &self.0 {
            let (from, rows) = (run.place.load(from), run.roots()[usize::from(map == Map::ScaleDual)]);
            run.place.store(if map == Map::UnscaleDual { from.combine(rows) } else { from.times(rows) }, to);
        });
    }

    fn divide(&self, _: &Shared, from: &[f64], to: &mut [f64]) {
        vectorized!(for run in &self.0 {
            let rows = run.roots()[1];
            run.place.store(run.place.load(from).times(rows).combine(rows), to);
        });
    }

    fn steepness(&self, _: &Shared, directions: [&[f64]; 2]) -> [f64; 2] {
        let mut step = LONGEST_STEP;
        vectorized!(for run in self.scattered() {
            let [primal, [z, dz]] = run.unscaled(directions);
            for [point, direction] in [primal, [run.barrier.mirror(z), run.barrier.mirror(dz)]] {
                step = shorten(run.barrier, point, direction, step);
            }
        });
        [if step < LONGEST_STEP { step.recip() } else { 0.0 }; 2]
    }

    fn target(&self, _: &Shared, Aim { mu, weight, .. }: Aim, affine: [&[f64]; 2], to: &mut [f64]) {
        vectorized!(for run in &self.0 {
            let [a, b] = run.place.load_pair(affine);
            run.place.store(run.kernel.target(mu, weight, a, b), to);
        });
    }

    fn recentre(&self, _: &Shared, step: f64, band: Band, directions: [&[f64]; 2], to: &mut [f64]) {
        vectorized!(for run in &self.0 {
            let [a, b] = run.place.load_pair(directions);
            run.place.store(run.kernel.recentre(step, band, a, b), to);
        });
    }

    fn is_near_path(&self, step: f64, mu: f64, directions: [&[f64]; 2]) -> bool {
        let mut is_near = true;
        vectorized!(for run in &self.0 {
            let ([[x, dx], [z, dz]], step) = (run.unscaled(directions), Wide::splat(step));
            let (own, ratio) = proximity(run.barrier, x + dx * step, z + dz * step);
            is_near &= all_positive(own - ratio * (NEIGHBOURHOOD * mu));
        });
        is_near
    }

    fn excess(&self, _: &Shared, share: f64, error: &mut [f64]) {
        vectorized!(for run in &self.0 {
            let (own, allowed) = (run.place.load(error), run.kernel.clearance() * share);
            run.place.store(own * (-allowed / own.dot(own).sqrt().max(allowed) + 1.0), error);
        });
    }
}
