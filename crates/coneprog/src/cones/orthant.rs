//! The nonnegative orthant, where W = diag(√(v/u)) and the Jordan product is entry by entry.

use super::scaling::Band;
use crate::linalg::simd::{Lanes, WIDE, larger};

/// The scaling of one orthant.
#[derive(Clone, Copy)]
pub struct Orthant<'a> {
    pub w: &'a [f64],
    pub w_inverse: &'a [f64],
    pub lambda: &'a [f64],
    pub lambda_inverse: &'a [f64],
}

/// Writes w, 1/w, λ and 1/λ, and tells whether u and v are interior.
#[inline(always)]
pub fn update(u: &[f64], v: &[f64], [w, w_inverse, lambda, lambda_inverse]: [&mut [f64]; 4]) -> bool {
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

impl Orthant<'_> {
    #[inline(always)]
    pub fn apply(self, inverse: bool, from: &[f64], to: &mut [f64]) {
        for ((to, from), w) in to.iter_mut().zip(from).zip(if inverse { self.w_inverse } else { self.w }) {
            *to = w * from;
        }
    }

    /// The reciprocal of the longest step from λ along both directions.
    #[inline(always)]
    pub fn steepness(self, a: &[f64], b: &[f64]) -> f64 {
        let (inverse, inverse_rest) = self.lambda_inverse.as_chunks::<WIDE>();
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<WIDE>(), b.as_chunks::<WIDE>());
        let mut most = Lanes::<WIDE>::ZERO;
        for ((&inverse, &a), &b) in inverse.iter().zip(a).zip(b) {
            most = most.max((-Lanes(a)).max(-Lanes(b)) * Lanes(inverse));
        }
        let rest = inverse_rest.iter().zip(a_rest).zip(b_rest);
        rest.fold(most.largest(), |most, ((inverse, a), b)| larger(most, larger(-a, -b) * inverse))
    }

    #[inline(always)]
    pub fn target(self, mu: f64, weight: f64, a: &[f64], b: &[f64], to: &mut [f64]) {
        let size = to.len();
        let (lambda, inverse, a, b) =
            (&self.lambda[..size], &self.lambda_inverse[..size], &a[..size], &b[..size]);
        for i in 0..size {
            to[i] = (mu - weight * a[i] * b[i]) * inverse[i] - lambda[i];
        }
    }

    #[inline(always)]
    pub fn recentre(self, step: f64, band: Band, a: &[f64], b: &[f64], to: &mut [f64]) {
        let size = to.len();
        let (lambda, inverse, a, b) =
            (&self.lambda[..size], &self.lambda_inverse[..size], &a[..size], &b[..size]);
        for i in 0..size {
            to[i] = band.correction((lambda[i] + step * a[i]) * (lambda[i] + step * b[i])) * inverse[i];
        }
    }

    #[inline(always)]
    pub fn excess(self, share: f64, error: &mut [f64]) {
        for (error, lambda) in error.iter_mut().zip(self.lambda) {
            *error = larger(error.abs() - share * lambda, 0.0).copysign(*error);
        }
    }
}
