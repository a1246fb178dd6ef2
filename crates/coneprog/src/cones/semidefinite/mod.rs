//! The cone of positive semidefinite matrices. Its rows are a matrix's [`triangle`].

mod batch;
mod operator;
mod schur;
mod triangle;

pub(super) use batch::{Bases, Batches};
pub use operator::{Formulas, OperatorBlock, OperatorScratch};

use super::{ConeKind, Geometry, KnownRows, Rewrite, Side, Simplified, Target};
use crate::linalg::eigen::Eigen;
use crate::linalg::ldl::pairs;
use crate::linalg::simd::{largest, norm};
use std::f64::consts::SQRT_2;
use triangle::{columns, entries, order, unpack_lower};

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
        let (n, unit) = (order(point.len()), largest(point));
        if !unit.is_normal() || point.iter().any(|entry| entry.is_nan()) {
            return norm(point);
        }
        let (mut matrix, mut values, mut eigen) = (vec![0.0; n * n], vec![0.0; n], Eigen::new(n));
        unpack_lower(point, n, &mut matrix);
        if eigen.cholesky(&mut matrix, n) {
            return 0.0;
        }
        unpack_lower(point, n, &mut matrix);
        matrix.iter_mut().for_each(|entry| *entry /= unit);
        if !eigen.decompose(&mut matrix, &mut values, None) {
            return f64::INFINITY;
        }
        values.retain(|&value| value < 0.0);
        unit * norm(&values)
    }

    fn is_nonnegative(&self, size: usize, entry: usize) -> bool {
        // Counted from the end, the diagonal's entries are the last of ever larger triangles.
        self.fits(size - entry)
    }

    fn stored_factors(&self, size: usize, entry: &mut dyn FnMut(usize, f64)) {
        entries(order(size)).enumerate().filter(|(_, (i, j))| i != j).for_each(|(k, _)| entry(k, SQRT_2));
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
