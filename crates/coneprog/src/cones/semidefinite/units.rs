//! The units that keep a matrix semidefinite: entry (i, j) has the unit dᵢdⱼ, as in a covariance matrix.

use super::triangle::{columns, order};
use crate::linalg::simd::{axpy, dot};

/// Each row of the matrix is drawn towards the common unit with the weight of one datum. That settles the rows
/// without data, and keeps a few odd entries from spreading their units along a chain.
const RIDGE: f64 = 1.0;

/// An entry with less weight has no data.
const LEAST_WEIGHT: f64 = 1e-6;

/// The fit ends once its exponents' next change would be this small, or after this many steps.
const SETTLED: f64 = 1e-3;
const MOST_STEPS: usize = 30;

/// Replaces the exponents by near ones of the form c + aᵢ + aⱼ, which conjugate gradients find.
pub fn tie(exponents: &mut [f64], weights: &[f64]) {
    let (n, common) = (order(exponents.len()), dot(exponents, weights) / weights.iter().sum::<f64>());
    let [mut a, mut residual, mut direction, mut image] = [(); 4].map(|()| vec![0.0; n]);
    let (mut diagonal, mut entries) = (vec![RIDGE; n], Vec::new());
    for (j, span) in columns(n) {
        for (i, k) in (j..).zip(span).filter(|&(_, k)| weights[k] > LEAST_WEIGHT) {
            entries.push((i as u32, j as u32, weights[k]));
            for end in [i, j] {
                residual[end] += weights[k] * (exponents[k] - common);
                diagonal[end] += weights[k];
            }
        }
    }
    let mut before = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        if residual.iter().zip(&diagonal).all(|(r, diagonal)| r.abs() <= SETTLED * diagonal) {
            break;
        }
        let size: f64 = residual.iter().zip(&diagonal).map(|(r, diagonal)| r * r / diagonal).sum();
        for i in 0..n {
            direction[i] = residual[i] / diagonal[i] + size / before * direction[i];
            image[i] = RIDGE * direction[i];
        }
        for &(i, j, weight) in &entries {
            let pull = weight * (direction[i as usize] + direction[j as usize]);
            [i, j].into_iter().for_each(|end| image[end as usize] += pull);
        }
        let length = size / dot(&direction, &image);
        axpy(&mut a, length, &direction);
        axpy(&mut residual, -length, &image);
        before = size;
    }
    for (j, span) in columns(n) {
        exponents[span].iter_mut().zip(&a[j..]).for_each(|(exponent, own)| *exponent = common + own + a[j]);
    }
}
