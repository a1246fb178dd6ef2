//! The largest eigenvalue of a symmetric map, by Lanczos' iteration with full reorthogonalisation. For step
//! lengths see Toh, Comput. Optim. Appl. 21, 2002.

use super::simd::{Lanes, WIDE, axpy, dot, larger};

/// The most steps. The estimate is then used as it is.
const MOST_STEPS: usize = 48;

/// The estimate is looked at after every so many steps.
const STRIDE: usize = 4;

/// Each pass narrows an eigenvalue's interval ninefold.
const PASSES: usize = 7;

/// A new direction this small beside the map is rounding: the vectors so far span an invariant subspace.
const BREAKDOWN: f64 = 1e-12;

pub struct Lanczos {
    basis: Vec<f64>,
}

impl Lanczos {
    pub fn new(largest: usize) -> Self {
        Self { basis: vec![0.0; largest * (largest.min(MOST_STEPS) + 1)] }
    }

    /// The largest Ritz value plus its error bound, once that is within `tolerance` of the value. It is below
    /// the largest eigenvalue only if the start all but misses that one's vector.
    #[inline(always)]
    pub fn largest(
        &mut self,
        size: usize,
        mut map: impl FnMut(&[f64], &mut [f64]),
        tolerance: impl Fn(f64) -> f64,
    ) -> f64 {
        // Multiples of the golden ratio follow no pattern that data would have.
        const GOLDEN: u32 = 0x9E37_79B9;
        let start = &mut self.basis[..size];
        for (i, entry) in (1u32..).zip(start.iter_mut()) {
            let fraction = f64::from(i.wrapping_mul(i).wrapping_mul(GOLDEN) as i32) / f64::from(i32::MAX);
            *entry = fraction + 0.5f64.copysign(fraction);
        }
        let (mut length, mut extent) = (dot(start, start).sqrt(), 0.0);
        let (mut diagonal, mut beside) = ([0.0; MOST_STEPS], [0.0; MOST_STEPS]);
        let mut steps = 0;
        loop {
            let (known, rest) = self.basis.split_at_mut((steps + 1) * size);
            let (last, next) = (&mut known[steps * size..], &mut rest[..size]);
            let unit = length.recip();
            last.iter_mut().for_each(|entry| *entry *= unit);
            map(last, next);
            for (age, vector) in known.chunks_exact(size).rev().enumerate() {
                let overlap = dot(vector, next);
                axpy(next, -overlap, vector);
                if age == 0 {
                    diagonal[steps] = overlap;
                }
            }
            length = dot(next, next).sqrt();
            (beside[steps], extent) = (length, larger(extent, diagonal[steps].abs() + length));
            steps += 1;
            let is_last = steps == size.min(MOST_STEPS) || length <= BREAKDOWN * extent || length.is_nan();
            if is_last || steps % STRIDE == 0 {
                let value = largest_of_tridiagonal(&diagonal[..steps], &beside[..steps - 1]);
                let error = length * last_component(&diagonal[..steps], &beside[..steps - 1], value);
                if is_last || error <= tolerance(value) {
                    return value + error;
                }
            }
        }
    }
}

/// From above: x exceeds every eigenvalue if all the pivots of xI − T are positive.
#[inline(always)]
fn largest_of_tridiagonal(diagonal: &[f64], beside: &[f64]) -> f64 {
    let mut low = diagonal.iter().fold(f64::NEG_INFINITY, |most, &entry| larger(most, entry));
    let mut width = 2.0 * beside.iter().fold(0.0, |most, &entry| larger(most, entry));
    for _ in 0..PASSES {
        width /= (WIDE + 1) as f64;
        let x = Lanes::<WIDE>(std::array::from_fn(|lane| low + (lane + 1) as f64 * width));
        let mut pivot = x - Lanes::splat(diagonal[0]);
        let mut worst = -pivot;
        for (&entry, &beside) in diagonal[1..].iter().zip(beside) {
            pivot = x - Lanes::splat(entry) - Lanes::splat(beside * beside) / pivot;
            worst = worst.max(-pivot);
        }
        low += worst.0.iter().filter(|&&worst| worst >= 0.0).count() as f64 * width;
    }
    low + width
}

/// The size of the last entry of this eigenvalue's unit vector. The recurrence runs the way that it grows.
#[inline(always)]
fn last_component(diagonal: &[f64], beside: &[f64], value: f64) -> f64 {
    let (mut entry, mut later, mut squares) = (1.0, 0.0, 1.0);
    for (&diagonal, &beside) in diagonal[1..].iter().zip(beside).rev() {
        (entry, later) = (((value - diagonal) * entry - later) / beside, beside * entry);
        squares += entry * entry;
    }
    if squares.is_finite() { squares.sqrt().recip() } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_is_just_above_the_largest_eigenvalue() {
        let mut random = fastrand::Rng::with_seed(2);
        for (size, distinct) in [(1, 1), (3, 3), (10, 2), (40, 40), (300, 300), (300, 1), (300, 5)] {
            let values: Vec<f64> = (0..distinct).map(|_| 3.0 * random.f64() - 2.0).collect();
            let map = |from: &[f64], to: &mut [f64]| {
                (0..size).for_each(|i| to[i] = values[i % distinct] * from[i]);
            };
            let found = Lanczos::new(size).largest(size, map, |_| 1e-3);
            let excess = found - values.iter().copied().fold(f64::MIN, f64::max);
            assert!((-1e-12..1e-2).contains(&excess), "{excess} on size {size}");
        }
    }
}
