//! All the second-order cones at an iterate: the kernel, run over each of their runs.

use super::kernel::{self, Lorentz, SCALARS, Scalar};
use crate::cones::batch::{Batch, Shared, Written};
use crate::cones::layout::Run;
use crate::cones::{Aim, Band, ConeKind, Map};
use crate::linalg::simd::{Lanes, WIDE, larger, vectorized};

pub struct Batches {
    runs: Vec<Run>,
    scalars: Vec<f64>,
}

/// Runs a statement on each run, with `$cone` as its scaling and each vector cut to its entries.
macro_rules! each_run {
    ($batch:expr, $shared:expr, $cone:ident, [$($from:ident),*], [$($to:ident),*], $body:expr) => {
        for run in &$batch.runs {
            if run.lanes == WIDE {
                each_run!(@ WIDE, run, $batch, $shared, $cone, [$($from),*], [$($to),*], $body)
            } else {
                each_run!(@ 1, run, $batch, $shared, $cone, [$($from),*], [$($to),*], $body)
            }
        }
    };
    (@ $lanes:tt, $run:ident, $batch:expr, $shared:expr, $cone:ident, [$($from:ident),*], [$($to:ident),*], $body:expr) => {{
        let $cone = $batch.kernel::<$lanes>($shared, $run);
        $(let $from = $from[$run.coords()].as_chunks::<$lanes>().0;)*
        $(let $to = $to[$run.coords()].as_chunks_mut::<$lanes>().0;)*
        $body
    }};
}

impl Batches {
    pub(in crate::cones) fn new(runs: Vec<Run>, blocks: usize) -> Self {
        Self { runs, scalars: vec![0.0; SCALARS * blocks] }
    }

    #[inline(always)]
    fn kernel<'a, const L: usize>(&'a self, shared: &'a Shared, run: &Run) -> Lorentz<'a, L> {
        let scalars = self.scalars[SCALARS * run.first..].as_chunks().0;
        Lorentz {
            rotated: run.shape.kind == ConeKind::Rotated,
            side: run.side,
            w: shared.w[run.coords()].as_chunks().0,
            lambda: shared.lambda[run.coords()].as_chunks().0,
            scalars: scalars.first_chunk().expect("every cone has scalars"),
        }
    }
}

#[inline(always)]
fn update<const L: usize>(run: &Run, shared: &mut Written, scalars: &mut [f64], [u, v]: [&[f64]; 2]) -> bool {
    let pair = [u[run.coords()].as_chunks::<L>().0, v[run.coords()].as_chunks().0];
    let outputs = [shared.w[run.coords()].as_chunks_mut().0, shared.lambda[run.coords()].as_chunks_mut().0];
    let scalars = scalars[SCALARS * run.first..].as_chunks_mut().0;
    let scalars = scalars.first_chunk_mut().expect("every cone has scalars");
    let interior = kernel::update(run.shape.kind == ConeKind::Rotated, pair, outputs, scalars);
    for (lane, weights) in shared.weights[run.first..run.first + L].iter_mut().enumerate() {
        let (eta, inverse) =
            (scalars[Scalar::Eta as usize][lane], scalars[Scalar::EtaInverse as usize][lane]);
        *weights = [eta * eta, inverse * inverse];
    }
    interior
}

impl Batch for Batches {
    fn update(&mut self, shared: &mut Written, u: &[f64], v: &[f64]) -> bool {
        let mut interior = true;
        vectorized!(for run in &self.runs {
            interior &= if run.lanes == WIDE {
                update::<WIDE>(run, shared, &mut self.scalars, [u, v])
            } else {
                update::<1>(run, shared, &mut self.scalars, [u, v])
            };
        });
        interior
    }

    fn apply(&self, shared: &Shared, map: Map, from: &[f64], to: &mut [f64]) {
        vectorized!(each_run!(self, shared, cone, [from], [to], cone.apply(map, from, to)));
    }

    fn divide(&self, shared: &Shared, from: &[f64], to: &mut [f64]) {
        vectorized!(each_run!(self, shared, cone, [from], [to], cone.divide(from, to)));
    }

    fn steepness(&self, shared: &Shared, [a, b]: [&[f64]; 2]) -> [f64; 2] {
        vectorized!({
            let mut most = [Lanes::<WIDE>::ZERO; 2];
            each_run!(self, shared, cone, [a, b], [], {
                for (most, d) in most.iter_mut().zip(cone.side.ordered([a, b])) {
                    most.0
                        .iter_mut()
                        .zip(cone.steepness(d).0)
                        .for_each(|(most, own)| *most = larger(*most, own));
                }
            });
            [most[0].largest(), most[1].largest()]
        })
    }

    fn target(&self, shared: &Shared, Aim { mu, weight, .. }: Aim, [a, b]: [&[f64]; 2], to: &mut [f64]) {
        vectorized!(each_run!(self, shared, cone, [a, b], [to], cone.target(mu, weight, a, b, to)));
    }

    fn recentre(&self, shared: &Shared, step: f64, band: Band, [a, b]: [&[f64]; 2], to: &mut [f64]) {
        vectorized!(each_run!(self, shared, cone, [a, b], [to], cone.recentre(step, band, a, b, to)));
    }

    fn excess(&self, shared: &Shared, share: f64, error: &mut [f64]) {
        vectorized!(each_run!(self, shared, cone, [], [error], cone.excess(share, error)));
    }
}
