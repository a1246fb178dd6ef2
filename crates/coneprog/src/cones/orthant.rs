//! The nonnegative orthant, where W = diag(√(v/u)) and the Jordan product is entry by entry.

use super::batch::{Batch, Shared, Written};
use super::{Aim, Band, Map, Side};
use crate::linalg::simd::{larger, reduce, vectorized};
use std::ops::Range;

/// One orthant, with 1/w and 1/λ.
struct Orthant {
    coords: Range<usize>,
    side: Side,
    w_inverse: Vec<f64>,
    lambda_inverse: Vec<f64>,
}

pub struct Orthants(Vec<Orthant>);

impl Orthants {
    /// Each comes with the side on which its u lies.
    pub fn new(orthants: impl Iterator<Item = (Range<usize>, Side)>) -> Self {
        let orthant = |(coords, side): (Range<usize>, Side)| {
            let zeros = vec![0.0; coords.len()];
            Orthant { coords, side, w_inverse: zeros.clone(), lambda_inverse: zeros }
        };
        Self(orthants.filter(|(coords, _)| !coords.is_empty()).map(orthant).collect())
    }
}

impl Orthant {
    /// Its part of a vector, with a length that the compiler can see.
    #[inline(always)]
    fn of<'a>(&self, vector: &'a [f64]) -> &'a [f64] {
        &vector[self.coords.start..][..self.lambda_inverse.len()]
    }

    #[inline(always)]
    fn of_mut<'a>(&self, vector: &'a mut [f64]) -> &'a mut [f64] {
        &mut vector[self.coords.start..][..self.lambda_inverse.len()]
    }
}

/// Writes w, 1/w, λ and 1/λ, and tells whether u and v are interior.
#[inline(always)]
fn update(u: &[f64], v: &[f64], [w, w_inverse, lambda, lambda_inverse]: [&mut [f64]; 4]) -> bool {
    let size = u.len();
    let (v, w, w_inverse) = (&v[..size], &mut w[..size], &mut w_inverse[..size]);
    let (lambda, lambda_inverse) = (&mut lambda[..size], &mut lambda_inverse[..size]);
    let mut interior = true;
    for i in 0..size {
        let root = (u[i] * v[i]).sqrt();
        let inverse = root.recip();
        interior &= (u[i] > 0.0) & (root > 0.0);
        (w[i], w_inverse[i], lambda[i], lambda_inverse[i]) = (v[i] * inverse, u[i] * inverse, root, inverse);
    }
    interior
}

impl Batch for Orthants {
    fn update(&mut self, shared: &mut Written, u: &[f64], v: &[f64]) -> bool {
        let mut interior = true;
        vectorized!(for orthant in &mut self.0 {
            let (u, v) = (orthant.of(u), orthant.of(v));
            let (w, lambda) = (orthant.of_mut(shared.w), orthant.of_mut(shared.lambda));
            interior &= update(u, v, [w, &mut orthant.w_inverse, lambda, &mut orthant.lambda_inverse]);
        });
        interior
    }

    fn apply(&self, shared: &Shared, map: Map, from: &[f64], to: &mut [f64]) {
        vectorized!(for orthant in &self.0 {
            let w = if map == Map::ScaleDual { &orthant.w_inverse } else { orthant.of(shared.w) };
            for ((to, from), w) in orthant.of_mut(to).iter_mut().zip(orthant.of(from)).zip(w) {
                *to = w * from;
            }
        });
    }

    fn divide(&self, _: &Shared, from: &[f64], to: &mut [f64]) {
        for orthant in &self.0 {
            for ((to, from), w) in orthant.of_mut(to).iter_mut().zip(orthant.of(from)).zip(&orthant.w_inverse)
            {
                *to = w * w * from;
            }
        }
    }

    fn steepness(&self, _: &Shared, directions: [&[f64]; 2]) -> [f64; 2] {
        let mut most = [0.0; 2];
        vectorized!(for orthant in &self.0 {
            for (most, d) in most.iter_mut().zip(orthant.side.ordered(directions)) {
                *most = larger(
                    *most,
                    reduce(&orthant.lambda_inverse, orthant.of(d), |inverse, d| -d * inverse, larger),
                );
            }
        });
        most
    }

    fn target(&self, shared: &Shared, aim: Aim, [a, b]: [&[f64]; 2], to: &mut [f64]) {
        vectorized!(for orthant in &self.0 {
            let (lambda, a, b, to) =
                (orthant.of(shared.lambda), orthant.of(a), orthant.of(b), orthant.of_mut(to));
            for (i, inverse) in orthant.lambda_inverse.iter().enumerate() {
                let product = a[i] * b[i];
                to[i] =
                    (aim.mu - aim.second_order(product, product * inverse * inverse)) * inverse - lambda[i];
            }
        });
    }

    fn recentre(&self, shared: &Shared, step: f64, band: Band, [a, b]: [&[f64]; 2], to: &mut [f64]) {
        vectorized!(for orthant in &self.0 {
            let (lambda, a, b, to) =
                (orthant.of(shared.lambda), orthant.of(a), orthant.of(b), orthant.of_mut(to));
            for (i, inverse) in orthant.lambda_inverse.iter().enumerate() {
                to[i] = band.correction((lambda[i] + step * a[i]) * (lambda[i] + step * b[i])) * inverse;
            }
        });
    }

    fn excess(&self, shared: &Shared, share: f64, error: &mut [f64]) {
        vectorized!(for orthant in &self.0 {
            for (error, lambda) in orthant.of_mut(error).iter_mut().zip(orthant.of(shared.lambda)) {
                *error = larger(error.abs() - share * lambda, 0.0).copysign(*error);
            }
        });
    }
}
