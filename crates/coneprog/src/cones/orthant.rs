//! The nonnegative orthant, where W = diag(√(v/u)) and the Jordan product is entry by entry.

use super::Cones;
use super::scaling::{Band, Batch, Map, Shared};
use crate::linalg::simd::{Lanes, WIDE, larger, vectorized};
use std::ops::Range;

/// One orthant, with 1/w and 1/λ.
struct Orthant {
    coords: Range<usize>,
    w_inverse: Vec<f64>,
    lambda_inverse: Vec<f64>,
}

pub struct Orthants(Vec<Orthant>);

impl Orthants {
    pub fn new(cones: &Cones) -> Self {
        let orthant = |coords: &Range<usize>| {
            let zeros = vec![0.0; coords.len()];
            Orthant { coords: coords.clone(), w_inverse: zeros.clone(), lambda_inverse: zeros }
        };
        Self(cones.orthants.iter().filter(|coords| !coords.is_empty()).map(orthant).collect())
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
    fn update(&mut self, shared: &mut Shared, u: &[f64], v: &[f64]) -> bool {
        let mut interior = true;
        vectorized!(for orthant in &mut self.0 {
            let (u, v) = (orthant.of(u), orthant.of(v));
            let (w, lambda) = (orthant.of_mut(&mut shared.w), orthant.of_mut(&mut shared.lambda));
            interior &= update(u, v, [w, &mut orthant.w_inverse, lambda, &mut orthant.lambda_inverse]);
        });
        interior
    }

    fn apply(&self, shared: &Shared, map: Map, from: &[f64], to: &mut [f64]) {
        vectorized!(for orthant in &self.0 {
            let w = if map == Map::ScaleDual { &orthant.w_inverse } else { orthant.of(&shared.w) };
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

    fn steepness(&self, _: &Shared, [a, b]: [&[f64]; 2]) -> f64 {
        vectorized!({
            let (mut wide, mut most) = (Lanes::<WIDE>::ZERO, 0.0);
            for orthant in &self.0 {
                let (inverse, inverse_rest) = orthant.lambda_inverse.as_chunks::<WIDE>();
                let ((a, a_rest), (b, b_rest)) =
                    (orthant.of(a).as_chunks::<WIDE>(), orthant.of(b).as_chunks::<WIDE>());
                for ((&inverse, &a), &b) in inverse.iter().zip(a).zip(b) {
                    wide = wide.max((-Lanes(a)).max(-Lanes(b)) * Lanes(inverse));
                }
                for ((inverse, a), b) in inverse_rest.iter().zip(a_rest).zip(b_rest) {
                    most = larger(most, larger(-a, -b) * inverse);
                }
            }
            larger(most, wide.largest())
        })
    }

    fn target(&self, shared: &Shared, mu: f64, weight: f64, [a, b]: [&[f64]; 2], to: &mut [f64]) {
        vectorized!(for orthant in &self.0 {
            let (lambda, a, b, to) =
                (orthant.of(&shared.lambda), orthant.of(a), orthant.of(b), orthant.of_mut(to));
            for (i, inverse) in orthant.lambda_inverse.iter().enumerate() {
                to[i] = (mu - weight * a[i] * b[i]) * inverse - lambda[i];
            }
        });
    }

    fn recentre(&self, shared: &Shared, step: f64, band: Band, [a, b]: [&[f64]; 2], to: &mut [f64]) {
        vectorized!(for orthant in &self.0 {
            let (lambda, a, b, to) =
                (orthant.of(&shared.lambda), orthant.of(a), orthant.of(b), orthant.of_mut(to));
            for (i, inverse) in orthant.lambda_inverse.iter().enumerate() {
                to[i] = band.correction((lambda[i] + step * a[i]) * (lambda[i] + step * b[i])) * inverse;
            }
        });
    }

    fn excess(&self, shared: &Shared, share: f64, error: &mut [f64]) {
        vectorized!(for orthant in &self.0 {
            for (error, lambda) in orthant.of_mut(error).iter_mut().zip(orthant.of(&shared.lambda)) {
                *error = larger(error.abs() - share * lambda, 0.0).copysign(*error);
            }
        });
    }
}
