//! The cone of positive semidefinite matrices. Its rows are a matrix's [`triangle`].

mod batch;
mod operator;
mod schur;
mod triangle;
mod units;

pub(super) use batch::{Bases, Batches};
pub use operator::{Formulas, OperatorBlock, OperatorScratch};

use super::{ConeKind, Geometry, KnownRows, Rewrite, Side, Simplified, Target};
use crate::linalg::cholesky;
use crate::linalg::eigen::Eigen;
use crate::linalg::ldl::pairs;
use crate::linalg::product::{Part, View, multiply};
use crate::linalg::simd::{larger, largest, norm};
use std::f64::consts::SQRT_2;
use triangle::{columns, entries, order, pack, transpose, unpack_lower};

/// In polishing, s² would stand for 0 at the power ½, but a matrix's smaller eigenvalues need it smaller still.
const SOFT_POWER: f64 = 0.57;

pub struct Semidefinite;

impl Geometry for Semidefinite {
    fn fits(&self, size: usize) -> bool {
        size > 0 && pairs(order(size)) == size
    }

    fn degree(&self, size: usize) -> usize {
        order(size)
    }

    fn centre(&self, size: usize, entry: &mut dyn FnMut(usize, f64)) {
        columns(order(size)).for_each(|(_, span)| entry(span.start, 1.0));
    }

    /// The norm of the negative eigenvalues. A Cholesky factor shows sooner that there are none.
    fn distance(&self, _: Side, point: &[f64]) -> f64 {
        let (n, length) = (order(point.len()), norm(point));
        if !length.is_normal() {
            return length;
        }
        let (mut matrix, mut values) = (vec![0.0; n * n], vec![0.0; n]);
        unpack_lower(point, n, &mut matrix);
        if cholesky::factor(&mut matrix, n, None) {
            return 0.0;
        }
        unpack_lower(point, n, &mut matrix);
        if !Eigen::default().decompose(&matrix, &mut values, None) {
            return f64::INFINITY;
        }
        values.retain(|&value| value < 0.0);
        norm(&values)
    }

    fn is_nonnegative(&self, size: usize, entry: usize) -> bool {
        // Counted from the end, the diagonal's entries are the last of ever larger triangles.
        self.fits(size - entry)
    }

    fn stored_factors(&self, size: usize, entry: &mut dyn FnMut(usize, f64)) {
        entries(order(size)).enumerate().filter(|(_, (i, j))| i != j).for_each(|(k, _)| entry(k, SQRT_2));
    }

    fn tie(&self, exponents: &mut [f64], weights: &[f64]) {
        units::tie(exponents, weights);
    }

    /// In z's eigenvectors, Θ multiplies entry (i, j) by θᵢθⱼ. That is −zⱼ/zᵢ between a positive and a negative
    /// eigenvalue if θ is s/z for the one and −z/s for the other, and a small s makes the other entries soft or stiff.
    fn decompose(&self, z: &[f64], softness: f64, pair: [&mut [f64]; 2]) -> bool {
        let (n, mut eigen) = (order(z.len()), Eigen::default());
        let ([mut vectors, mut scaled, mut sum], mut values) =
            ([(); 3].map(|()| vec![0.0; n * n]), vec![0.0; n]);
        unpack_lower(z, n, &mut sum);
        if !eigen.decompose(&sum, &mut values, None) {
            return false;
        }
        eigen.transposed_vectors(&mut sum, None);
        transpose(&sum, n, &mut vectors);
        let small = softness.powf(SOFT_POWER) * larger(1.0, largest(&values));
        for (out, sign) in pair.into_iter().zip([1.0, -1.0]) {
            for ((scaled, vector), value) in
                scaled.chunks_exact_mut(n).zip(vectors.chunks_exact(n)).zip(&values)
            {
                let weight = match sign * value {
                    value if softness == 0.0 => larger(0.0, value),
                    value if value > 0.0 => larger(1.0, value / small),
                    value => larger(1.0, -value / small).recip(),
                };
                scaled.iter_mut().zip(vector).for_each(|(scaled, entry)| *scaled = weight * entry);
            }
            multiply(
                (&mut sum, Part::Lower),
                View::square(&scaled, n),
                View::square(&vectors, n).transposed(),
                None,
            );
            pack(&sum, n, out);
        }
        true
    }

    /// Order 1 is an inequality, and order 2 a rotated cone: (√2 b)² ≤ 2ac.
    fn simplify(&self, rows: &dyn KnownRows, out: &mut Rewrite) -> Option<Simplified> {
        match rows.size() {
            1 => out.push(Target::Nonnegative, [(0, 1.0)]),
            3 => [0, 2, 1].into_iter().for_each(|entry| out.push(Target::Cone, [(entry, 1.0)])),
            _ => return None,
        }
        Some(Simplified { kind: (rows.size() == 3).then_some(ConeKind::Rotated), separator: None })
    }
}

#[cfg(test)]
mod tests;
