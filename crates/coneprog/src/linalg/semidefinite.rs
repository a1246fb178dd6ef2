//! Cholesky factorisations by faer that test a symmetric matrix, or find its rank.
//!
//! A dense matrix is stored column after column, and only its lower triangle is read.

use crate::runtime::Error;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{self as llt, LltError};
use faer::linalg::cholesky::llt_pivoting::factor as pivoting;
use faer::sparse::linalg::amd;
use faer::sparse::linalg::cholesky::{SymbolicCholeskyRaw, factorize_symbolic_cholesky};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{MatMut, Par, Side};

/// The lower triangle of a symmetric matrix, in compressed columns with increasing rows.
pub struct Triangle {
    pub starts: Vec<usize>,
    pub rows: Vec<usize>,
    pub values: Vec<f64>,
}

impl Triangle {
    fn pattern(&self) -> SymbolicSparseColMatRef<'_, usize> {
        let size = self.starts.len() - 1;
        SymbolicSparseColMatRef::new_checked(size, size, &self.starts, None, &self.rows)
    }

    /// Each column's place in the approximate minimum degree order.
    pub fn fill_reducing_places(&self) -> Vec<usize> {
        let size = self.starts.len() - 1;
        let (mut order, mut places) = (vec![0; size], vec![0; size]);
        let mut scratch = MemBuffer::new(amd::order_scratch::<usize>(size, self.rows.len()));
        let stack = MemStack::new(&mut scratch);
        match amd::order(&mut order, &mut places, self.pattern(), amd::Control::default(), stack) {
            Ok(_) => places,
            // Its indices overflowed. Any order is correct.
            Err(_) => (0..size).collect(),
        }
    }

    /// The column at which the matrix proves not to be positive definite, if it does.
    /// `reserve` is asked for the factor's bytes first.
    pub fn failing_pivot(&self, reserve: impl Fn(f64) -> Result<(), Error>) -> Result<Option<usize>, Error> {
        let pattern = self.pattern();
        let symbolic =
            factorize_symbolic_cholesky(pattern, Side::Lower, Default::default(), Default::default())
                .map_err(|cause| {
                    Error::Malformed(format!("the matrix is too large to factorise: {cause}"))
                })?;
        let scratch = symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        reserve(8.0 * symbolic.len_val() as f64 + scratch.size_bytes() as f64)?;
        let mut factor = vec![0.0; symbolic.len_val()];
        let result = symbolic.factorize_numeric_llt(
            &mut factor,
            SparseColMatRef::new(pattern, &self.values),
            Side::Lower,
            Default::default(),
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(scratch)),
            Default::default(),
        );
        Ok(result.err().map(|LltError::NonPositivePivot { index }| {
            // The simplicial code counts pivots from 1.
            let first = usize::from(matches!(symbolic.raw(), SymbolicCholeskyRaw::Simplicial(_)));
            let place = index.saturating_sub(first);
            symbolic.perm().map_or(place, |order| order.arrays().0[place])
        }))
    }
}

/// The column at which a dense matrix proves not to be positive definite, if it does. Overwrites the matrix.
pub fn failing_pivot(matrix: &mut [f64], size: usize) -> Option<usize> {
    let mut scratch =
        MemBuffer::new(llt::cholesky_in_place_scratch::<f64>(size, Par::Seq, Default::default()));
    let matrix = MatMut::from_column_major_slice_mut(matrix, size, size);
    llt::cholesky_in_place(
        matrix,
        Default::default(),
        Par::Seq,
        MemStack::new(&mut scratch),
        Default::default(),
    )
    .err()
    .map(|LltError::NonPositivePivot { index }| index)
}

/// Factorises a dense matrix with no negative diagonal entry in place, the largest pivot first, until
/// the pivots vanish. Returns the number of columns of L, and each original row's place in L.
pub fn factor_with_pivoting(matrix: &mut [f64], size: usize) -> (usize, Vec<usize>) {
    let (mut order, mut places) = (vec![0; size], vec![0; size]);
    let scratch = pivoting::cholesky_in_place_scratch::<usize, f64>(size, Par::Seq, Default::default());
    let result = pivoting::cholesky_in_place(
        MatMut::from_column_major_slice_mut(matrix, size, size),
        &mut order,
        &mut places,
        Par::Seq,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    );
    let rank = result.map_or_else(|LltError::NonPositivePivot { index }| index, |(info, _)| info.rank);
    order.iter().enumerate().for_each(|(place, &row)| places[row] = place);
    (rank, places)
}
