//! The Nesterov–Todd scaling W of a pair (u, v), with λ = Wu = W⁻ᵀv and Θ = W'W, and the algebra of
//! scaled space. Every vector has one entry for each node; nodes outside the cones are left alone.

use super::lorentz::{self, FIGURES, Figure, Lorentz};
use super::orthant::{self, Orthant};
use super::{Batch, Cones};
use crate::ConeKind;
use crate::linalg::simd::{Lanes, WIDE, larger, vectorized};
use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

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

/// By node, the parts of  diag(`diagonal`) + `plus`·`plus`' − `minus`·`minus`'.
pub struct Split {
    pub diagonal: Vec<f64>,
    pub plus: Vec<f64>,
    pub minus: Vec<f64>,
}

/// The scaling of all the cones.
pub struct Scaling<'a> {
    pub cones: &'a Cones,
    /// W's diagonal on an orthant, and the vector w on a Lorentz cone.
    pub w: Vec<f64>,
    pub lambda: Vec<f64>,
    w_inverse: Vec<f64>,
    lambda_inverse: Vec<f64>,
    figures: Vec<f64>,
    /// For each Lorentz cone, η² and its reciprocal.
    pub weights: Vec<[f64; 2]>,
}

/// Runs a statement on each batch, with `$cone` as its scaling and each vector cut to its entries.
macro_rules! each_batch {
    ($scaling:expr, $cone:ident, [$($from:ident),*], [$($to:ident),*], $body:expr) => {
        for batch in &$scaling.cones.batches {
            if batch.lanes == WIDE {
                each_batch!(@ WIDE, batch, $scaling, $cone, [$($from),*], [$($to),*], $body)
            } else {
                each_batch!(@ 1, batch, $scaling, $cone, [$($from),*], [$($to),*], $body)
            }
        }
    };
    (@ $lanes:tt, $batch:ident, $scaling:expr, $cone:ident, [$($from:ident),*], [$($to:ident),*], $body:expr) => {{
        let $cone = $scaling.lorentz::<$lanes>($batch);
        $(let $from = $from[$batch.nodes()].as_chunks::<$lanes>().0;)*
        $(let $to = $to[$batch.nodes()].as_chunks_mut::<$lanes>().0;)*
        $body
    }};
}

impl<'a> Scaling<'a> {
    pub fn new(cones: &'a Cones, nodes: usize) -> Self {
        Self {
            cones,
            w: vec![0.0; nodes],
            lambda: vec![0.0; nodes],
            w_inverse: vec![0.0; nodes],
            lambda_inverse: vec![0.0; nodes],
            figures: vec![0.0; FIGURES * cones.lorentz.len()],
            weights: vec![[0.0; 2]; cones.lorentz.len()],
        }
    }

    /// Scales a new pair, and tells whether both lie inside the cones.
    pub fn update(&mut self, u: &[f64], v: &[f64]) -> bool {
        vectorized!({
            let mut interior = true;
            for nodes in &self.cones.orthants {
                let outputs = [&mut self.w, &mut self.w_inverse, &mut self.lambda, &mut self.lambda_inverse];
                let outputs = outputs.map(|vector| &mut vector[nodes.clone()]);
                interior &= orthant::update(&u[nodes.clone()], &v[nodes.clone()], outputs);
            }
            for batch in &self.cones.batches {
                interior &= if batch.lanes == WIDE {
                    self.update_batch::<WIDE>(batch, u, v)
                } else {
                    self.update_batch::<1>(batch, u, v)
                };
            }
            interior
        })
    }

    #[inline(always)]
    fn update_batch<const L: usize>(&mut self, batch: &Batch, u: &[f64], v: &[f64]) -> bool {
        let pair = [u[batch.nodes()].as_chunks::<L>().0, v[batch.nodes()].as_chunks().0];
        let outputs = [self.w[batch.nodes()].as_chunks_mut().0, self.lambda[batch.nodes()].as_chunks_mut().0];
        let figures = self.figures[FIGURES * batch.first..].as_chunks_mut().0;
        let figures = figures.first_chunk_mut().expect("every cone has figures");
        let interior = lorentz::update(batch.shape.kind == ConeKind::Rotated, pair, outputs, figures);
        for (lane, weights) in self.weights[batch.first..batch.first + L].iter_mut().enumerate() {
            let (eta, inverse) =
                (figures[Figure::Eta as usize][lane], figures[Figure::EtaInverse as usize][lane]);
            *weights = [eta * eta, inverse * inverse];
        }
        interior
    }

    #[inline(always)]
    fn orthant(&self, nodes: &Range<usize>) -> Orthant<'_> {
        Orthant {
            w: &self.w[nodes.clone()],
            w_inverse: &self.w_inverse[nodes.clone()],
            lambda: &self.lambda[nodes.clone()],
            lambda_inverse: &self.lambda_inverse[nodes.clone()],
        }
    }

    #[inline(always)]
    fn lorentz<const L: usize>(&self, batch: &Batch) -> Lorentz<'_, L> {
        let figures = self.figures[FIGURES * batch.first..].as_chunks().0;
        Lorentz {
            rotated: batch.shape.kind == ConeKind::Rotated,
            w: self.w[batch.nodes()].as_chunks().0,
            lambda: self.lambda[batch.nodes()].as_chunks().0,
            figures: figures.first_chunk().expect("every cone has figures"),
        }
    }

    pub fn apply(&self, map: Map, from: &[f64], to: &mut [f64]) {
        vectorized!({
            for nodes in &self.cones.orthants {
                self.orthant(nodes).apply(
                    map == Map::ScaleDual,
                    &from[nodes.clone()],
                    &mut to[nodes.clone()],
                );
            }
            each_batch!(self, cone, [from], [to], cone.apply(map, from, to));
        });
    }

    /// to ← Θ⁻¹ from, on the Lorentz cones alone.
    pub fn divide_lorentz(&self, from: &[f64], to: &mut [f64]) {
        vectorized!(each_batch!(self, cone, [from], [to], cone.divide(from, to)));
    }

    /// The reciprocal of the longest step α that keeps λ + αa and λ + αb in the cones; 0 if none ends.
    pub fn steepness(&self, a: &[f64], b: &[f64]) -> f64 {
        vectorized!({
            let (mut most, mut wide) = (0.0, Lanes::<WIDE>::ZERO);
            for nodes in &self.cones.orthants {
                most = larger(most, self.orthant(nodes).steepness(&a[nodes.clone()], &b[nodes.clone()]));
            }
            each_batch!(self, cone, [a, b], [], {
                let found = cone.steepness(a).max(cone.steepness(b));
                wide.0.iter_mut().zip(found.0).for_each(|(most, found)| *most = larger(*most, found));
            });
            larger(most, wide.largest())
        })
    }

    /// Mehrotra's target: the t with  λ ∘ t = μe − λ ∘ λ − weight · a ∘ b.
    pub fn target(&self, mu: f64, weight: f64, [a, b]: [&[f64]; 2], to: &mut [f64]) {
        vectorized!({
            for nodes in &self.cones.orthants {
                let (a, b) = (&a[nodes.clone()], &b[nodes.clone()]);
                self.orthant(nodes).target(mu, weight, a, b, &mut to[nodes.clone()]);
            }
            each_batch!(self, cone, [a, b], [to], cone.target(mu, weight, a, b, to));
        });
    }

    /// Gondzio's target: λ ∘ t is the change that moves (λ + step·a) ∘ (λ + step·b) into the band.
    pub fn recentre(&self, step: f64, band: Band, [a, b]: [&[f64]; 2], to: &mut [f64]) {
        vectorized!({
            for nodes in &self.cones.orthants {
                let (a, b) = (&a[nodes.clone()], &b[nodes.clone()]);
                self.orthant(nodes).recentre(step, band, a, b, &mut to[nodes.clone()]);
            }
            each_batch!(self, cone, [a, b], [to], cone.recentre(step, band, a, b, to));
        });
    }

    /// Leaves of each cone's error what exceeds this share of λ's distance to the boundary.
    pub fn excess(&self, share: f64, error: &mut [f64]) {
        vectorized!({
            for nodes in &self.cones.orthants {
                self.orthant(nodes).excess(share, &mut error[nodes.clone()]);
            }
            each_batch!(self, cone, [], [error], cone.excess(share, error));
        });
    }

    /// Writes one Lorentz cone's Θ, or Θ⁻¹, in a form that stays positive definite without `plus`.
    ///
    /// 2ww' − J has the eigenvalues ϱ = (w₀ + ‖w₁‖)² and 1/ϱ along (1, ±w₁/‖w₁‖), and 1 elsewhere.
    pub fn split(&self, index: usize, inverse: bool, into: &mut Split) {
        let cone = self.cones.lorentz[index];
        let (weight, sign) = (self.weights[index][usize::from(inverse)], if inverse { -1.0 } else { 1.0 });
        let tail = cone.nodes().skip(cone.heads());
        let norm = tail.clone().map(|node| self.w[node] * self.w[node]).sum::<f64>().sqrt();
        let root = norm + (1.0 + norm * norm).sqrt();
        // ϱ − 1 = 2‖w₁‖√ϱ, and the eigenvectors have the squared length 2.
        let plus = (weight * norm * root).sqrt();
        let minus = plus / root;
        let unit = if norm > 0.0 { sign / norm } else { 0.0 };
        for node in tail {
            let entry = unit * self.w[node];
            (into.diagonal[node], into.plus[node], into.minus[node]) = (weight, plus * entry, -minus * entry);
        }
        for entry in 0..cone.heads() {
            let (node, other) = (cone.node(entry), cone.node(cone.reflected(entry).0));
            let squared_balance =
                if inverse { self.w[other] / self.w[node] } else { self.w[node] / self.w[other] };
            let share = squared_balance.sqrt() * if cone.heads() == 2 { FRAC_1_SQRT_2 } else { 1.0 };
            into.diagonal[node] = weight * squared_balance;
            (into.plus[node], into.minus[node]) = (plus * share, minus * share);
        }
    }
}
