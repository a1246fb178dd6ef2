//! Cholesky factors and eigenvalues of dense symmetric matrices, each given by its lower triangle.

use faer::diag::DiagMut;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::cholesky_in_place;
use faer::linalg::evd::{
    ComputeEigenvectors, SelfAdjointEvdParams, self_adjoint_evd, self_adjoint_evd_scratch,
};
use faer::{Auto, MatMut, MatRef, Par};

/// From this order, dividing a tridiagonal matrix beats the QR iteration.
const LEAST_DIVIDED: usize = 16;

fn parameters() -> SelfAdjointEvdParams {
    SelfAdjointEvdParams { recursion_threshold: LEAST_DIVIDED, ..Auto::<f64>::auto() }
}

/// Working space for matrices up to some order.
pub struct Eigen {
    scratch: MemBuffer,
}

impl Eigen {
    /// About how many matrices of the largest order it holds.
    pub const MATRICES: usize = 5;

    pub fn new(largest: usize) -> Self {
        let order = largest.max(2 * LEAST_DIVIDED);
        let layout =
            self_adjoint_evd_scratch::<f64>(order, ComputeEigenvectors::Yes, Par::Seq, parameters().into());
        Self { scratch: MemBuffer::new(layout) }
    }

    /// Overwrites the lower triangle with its Cholesky factor, and tells whether there is one.
    pub fn cholesky(&mut self, matrix: &mut [f64], order: usize) -> bool {
        let matrix = MatMut::from_column_major_slice_mut(&mut matrix[..order * order], order, order);
        let stack = MemStack::new(&mut self.scratch);
        cholesky_in_place(matrix, Default::default(), Par::Seq, stack, Default::default()).is_ok()
    }

    /// Writes the eigenvalues in increasing order, and their vectors as columns. Fails on a number that is
    /// not finite.
    pub fn decompose(&mut self, matrix: &mut [f64], values: &mut [f64], vectors: Option<&mut [f64]>) -> bool {
        let n = values.len();
        if !(0..n).all(|j| matrix[j * n + j..(j + 1) * n].iter().fold(true, |all, a| all & a.is_finite())) {
            return false;
        }
        self_adjoint_evd(
            MatRef::from_column_major_slice(&matrix[..n * n], n, n),
            DiagMut::from_slice_mut(values),
            vectors.map(|vectors| MatMut::from_column_major_slice_mut(&mut vectors[..n * n], n, n)),
            Par::Seq,
            MemStack::new(&mut self.scratch),
            parameters().into(),
        )
        .is_ok()
    }
}
