//! The terms of the cones that a plan sets apart, by the formula of Sherman, Morrison and Woodbury.
//!
//! The factor is that of N₀, which has only the diagonal of such a cone's Θ. With its two terms as columns of Z, and
//! their signs in Σ,
//!
//! ```text
//! (N₀ + Z Σ Z')⁻¹ b = x − Y (Σ + Z'Y)⁻¹ Z'x        x = N₀⁻¹b        Y = N₀⁻¹Z
//! ```

use super::System;
use super::factored::{Inner, Middle};
use crate::cones::{Scaling, Split};
use crate::linalg::dense::Lu;
use crate::linalg::simd::{axpy, dot, vectorized};
use std::ops::Range;

pub struct Apart {
    /// Each cone's coordinates, and its columns of Y.
    cones: Vec<(Range<usize>, [Vec<f64>; 2])>,
    /// Σ + Z'Y.
    small: Lu,
    shares: Vec<f64>,
    rhs: [Vec<f64>; 2],
}

impl Apart {
    pub fn new(cones: impl Iterator<Item = Range<usize>>, coords: usize) -> Self {
        let pair = || [(); 2].map(|()| vec![0.0; coords]);
        let cones: Vec<_> = cones.map(|own| (own, pair())).collect();
        Self { small: Lu::new(2 * cones.len()), shares: vec![0.0; 2 * cones.len()], rhs: pair(), cones }
    }

    /// Follows a factorisation of N₀, which is `inner`. `relative` regularises, as it does a border's pivots.
    pub fn factor(&mut self, inner: &mut Inner<impl Middle>, scaling: &Scaling, relative: f64) {
        for (coords, columns) in &mut self.cones {
            for (rhs, term) in self.rhs.iter_mut().zip([&inner.split().plus, &inner.split().minus]) {
                rhs.fill(0.0);
                rhs[coords.clone()].copy_from_slice(&term[coords.clone()]);
            }
            let ([plus, minus], [first, second]) = (&mut self.rhs, columns);
            inner.solve(
                scaling,
                &mut [System { rhs: plus, solution: first }, System { rhs: minus, solution: second }],
            );
        }
        let split = inner.split();
        let columns = self.cones.iter().flat_map(|(_, columns)| columns);
        for (k, (column, y)) in self.small.matrix.chunks_exact_mut(self.shares.len()).zip(columns).enumerate()
        {
            project(&self.cones, split, y, column);
            column[k] += if k % 2 == 0 { 1.0 + relative } else { -1.0 - relative };
        }
        self.small.factor();
    }

    /// Turns a solution with N₀ into one with the terms too.
    pub fn correct(&mut self, scaling: &Scaling, split: &Split, x: &mut [f64]) {
        project(&self.cones, split, x, &mut self.shares);
        self.small.solve(&mut self.shares);
        scaling.each([x], |piece, [x]| {
            vectorized!(
                for (y, share) in self.cones.iter().flat_map(|(_, columns)| columns).zip(&self.shares) {
                    axpy(x, -share, piece.of(y));
                }
            )
        });
    }

    /// The numbers in Y, which is about what a correction costs.
    pub fn entries(&self) -> usize {
        self.shares.len() * self.rhs[0].len()
    }
}

/// Writes Z'x.
fn project(cones: &[(Range<usize>, [Vec<f64>; 2])], split: &Split, x: &[f64], into: &mut [f64]) {
    vectorized!(for ((coords, _), into) in cones.iter().zip(into.as_chunks_mut().0) {
        *into = [
            dot(&split.plus[coords.clone()], &x[coords.clone()]),
            dot(&split.minus[coords.clone()], &x[coords.clone()]),
        ];
    });
}
