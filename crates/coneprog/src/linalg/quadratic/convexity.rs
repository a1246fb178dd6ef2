//! Whether a symmetric matrix is positive semidefinite, up to noise.
//!
//! A diagonally dominant block is. Any other must have a Cholesky factor once its diagonal is raised
//! by what noise can take from an eigenvalue; that test is stable however singular the block is.

use super::blocks::{Block, Blocks};
use super::{Allowance, NOISE};
use crate::linalg::Csr;
use crate::linalg::semidefinite::failing_pivot;
use crate::runtime::Error;

/// A dense factorisation is the quicker while size³ is below this many times the nonzeros, each of
/// which the sparse one must order and analyse.
const DENSE_BREAK_EVEN: f64 = 2000.0;

pub fn check(h: &Csr, diagonal: &[f64], sizes: &[f64], allowance: Allowance) -> Result<(), Error> {
    let is_dominant = |j: usize| {
        let others = h.row(j).1.iter().map(|value| value.abs()).sum::<f64>() - diagonal[j].abs();
        others - diagonal[j] <= NOISE * sizes[j]
    };
    if (0..h.rows()).all(is_dominant) {
        return Ok(());
    }
    for block in Blocks::new(h, diagonal, sizes).iter() {
        if !block.variables.iter().all(|&j| is_dominant(j))
            && let Some(k) = negative_curvature(&block, allowance)?
        {
            return Err(Error::Indefinite { variable: block.variables[k] });
        }
    }
    Ok(())
}

fn negative_curvature(block: &Block, allowance: Allowance) -> Result<Option<usize>, Error> {
    // The independent errors of a row's entries add up as a root, to either side of the spectrum.
    let shift = |k: usize| NOISE * (block.count(k).max(1) as f64).sqrt();
    let size = block.size();
    if let Some(k) = (0..size).find(|&k| block.diagonal(k) + shift(k) <= 0.0) {
        return Ok(Some(k));
    }
    let (order, nonzeros) = (size as f64, block.nonzeros() as f64);
    if order.powi(3) > DENSE_BREAK_EVEN * nonzeros && order * order > 4.0 * nonzeros {
        // The triangle, and the copies that its ordering makes.
        let held = 32.0 * nonzeros;
        allowance.reserve(held)?;
        return block.triangle(shift).failing_pivot(|bytes| allowance.reserve(held + bytes));
    }
    allowance.reserve(8.0 * order * order)?;
    let mut matrix = vec![0.0; size * size];
    for (k, column) in matrix.chunks_exact_mut(size).enumerate() {
        column[k] = block.diagonal(k) + shift(k);
        block.below(k).for_each(|(i, value)| column[i] = value);
    }
    Ok(failing_pivot(&mut matrix, size))
}
