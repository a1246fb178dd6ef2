//! Cholesky factorisations that test a symmetric matrix, or find its rank.
//!
//! A dense matrix is stored column after column, and only its lower triangle is read.

use super::ldl::{Halt, Ldl, Pattern};
use super::lists::{Lists, check_count};
use crate::runtime::{Budget, Error};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{self as llt, LltError};
use faer::linalg::cholesky::llt_pivoting::factor as pivoting;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;
use faer::{Accum, MatMut, Par};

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

    /// The column at which the matrix proves not to be positive definite, if it does before the budget runs out.
    /// The caller already holds `held` bytes of that.
    pub fn failing_pivot(&self, budget: &Budget, held: f64) -> Result<Option<usize>, Error> {
        check_count(self.rows.len())?;
        let below = || self.starts.windows(2).map(|ends| ends[0] + 1..ends[1]);
        let mut edges = Lists::with_capacity(self.starts.len(), self.rows.len());
        below().for_each(|entries| edges.push(self.rows[entries].iter().map(|&row| row as u32)));
        let pattern = Pattern { edges, cliques: Lists::with_capacity(0, 0) };
        let (mut ldl, slots) = match Ldl::analyse(&pattern, budget, held) {
            Ok(analysed) => analysed,
            Err(Halt::Refused(error)) => return Err(error),
            Err(Halt::Interrupted(_)) => return Ok(None),
        };
        let entries =
            below().flatten().zip(&slots.edges).chain(self.starts.iter().copied().zip(&slots.diagonal));
        entries.for_each(|(entry, &slot)| ldl.values[slot as usize] = self.values[entry]);
        if budget.check().and_then(|()| ldl.factor(0.0, budget)).is_err() {
            return Ok(None);
        }
        let place = ldl.pivots.iter().position(|pivot| *pivot <= 0.0 || pivot.is_nan());
        Ok(place.and_then(|place| ldl.position().iter().position(|&other| other as usize == place)))
    }
}

/// The columns of a dense matrix that are factorised between two looks at the clock.
const PANEL: usize = 128;

/// The column at which a dense matrix proves not to be positive definite, if it does before the budget runs out.
/// Overwrites the matrix.
pub fn failing_pivot(matrix: &mut [f64], size: usize, budget: &Budget) -> Option<usize> {
    let mut scratch =
        MemBuffer::new(llt::cholesky_in_place_scratch::<f64>(size.min(PANEL), Par::Seq, Default::default()));
    let mut rest = MatMut::from_column_major_slice_mut(matrix, size, size);
    while rest.nrows() > 0 && budget.check().is_ok() {
        let (first, width) = (size - rest.nrows(), rest.nrows().min(PANEL));
        let (mut top, _, mut below, mut after) = rest.split_at_mut(width, width);
        let stack = MemStack::new(&mut scratch);
        if let Err(LltError::NonPositivePivot { index }) =
            llt::cholesky_in_place(top.as_mut(), Default::default(), Par::Seq, stack, Default::default())
        {
            return Some(first + index);
        }
        if below.nrows() > 0 {
            solve_lower_triangular_in_place(top.as_ref(), below.as_mut().transpose_mut(), Par::Seq);
            let (lower, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
            triangular::matmul(
                after.as_mut(),
                lower,
                Accum::Add,
                below.as_ref(),
                whole,
                below.as_ref().transpose(),
                whole,
                -1.0,
                Par::Seq,
            );
        }
        rest = after;
    }
    None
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
