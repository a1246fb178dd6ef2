//! Whether a symmetric matrix is positive semidefinite, up to noise.
//!
//! A diagonally dominant block is. Any other must have a Cholesky factor once its diagonal is raised
//! by what noise can take from an eigenvalue; that test is stable however singular the block is.

use super::NOISE;
use super::blocks::{Block, Blocks};
use crate::linalg::Csr;
use crate::linalg::semidefinite::failing_pivot;
use crate::runtime::{Budget, Error};

/// A dense factorisation is the quicker while size³ is below this many times the nonzeros, each of
/// which the sparse one must order and analyse.
const DENSE_BREAK_EVEN: f64 = 2000.0;

pub fn check(h: &Csr, diagonal: &[f64], sizes: &[f64], budget: &Budget) -> Result<(), Error> {
    let is_dominant = |j: usize| {
        let others = h.entries(j).filter(|entry| entry.0 != j).map(|entry| entry.1.abs()).sum::<f64>();
        others - diagonal[j] <= NOISE * sizes[j]
    };
    if (0..h.rows()).all(is_dominant) {
        return Ok(());
    }
    for block in Blocks::new(h, diagonal, sizes).iter() {
        if !block.variables.iter().all(|&j| is_dominant(j))
            && let Some(k) = negative_curvature(&block, budget)?
        {
            return Err(Error::Indefinite { variable: block.variables[k] });
        }
    }
    Ok(())
}

fn negative_curvature(block: &Block, budget: &Budget) -> Result<Option<usize>, Error> {
    // The independent errors of a row's entries add up as a root, to either side of the spectrum.
    let shift = |k: usize| NOISE * (block.count(k).max(1) as f64).sqrt();
    let size = block.size();
    if let Some(k) = (0..size).find(|&k| block.diagonal(k) + shift(k) <= 0.0) {
        return Ok(Some(k));
    }
    let (order, nonzeros) = (size as f64, block.nonzeros() as f64);
    if order.powi(3) > DENSE_BREAK_EVEN * nonzeros && order * order > 4.0 * nonzeros {
        // The matrix, its triangle, and the copies that its ordering makes.
        let held = 44.0 * nonzeros;
        budget.reserve(held)?;
        return block.triangle(shift).failing_pivot(budget, held);
    }
    budget.reserve(12.0 * nonzeros + 8.0 * order * order)?;
    let mut matrix = vec![0.0; size * size];
    for (k, column) in matrix.chunks_exact_mut(size).enumerate() {
        column[k] = block.diagonal(k) + shift(k);
        block.below(k).for_each(|(i, value)| column[i] = value);
    }
    Ok(failing_pivot(&mut matrix, size, budget))
}
