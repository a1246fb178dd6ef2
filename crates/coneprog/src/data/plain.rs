//! From the plain entries that a caller writes to those that a [`Problem`] stores, and back.
//!
//! They differ in a symmetric matrix, whose entries off the diagonal are stored times √2. That holds for its
//! rows, its constants and its multipliers alike.

use super::Problem;
use crate::runtime::Error;

impl Problem {
    /// [Validates](Self::validated) a problem that is written in plain entries.
    pub fn validated_from_plain(self) -> Result<Self, Error> {
        let mut problem = self.validated()?;
        let mut factors = Vec::new();
        problem.each_factor(|row, factor| {
            factors.resize(problem.rhs.len(), 1.0);
            factors[row] = factor;
        });
        if factors.is_empty() {
            return Ok(problem);
        }
        problem.rows.scale(&factors, &vec![1.0; problem.f.len()]);
        problem.rhs.iter_mut().zip(&factors).for_each(|(constant, factor)| *constant *= factor);
        if !(0..problem.rhs.len()).flat_map(|row| problem.rows.row(row).1).all(|entry| entry.is_finite()) {
            return Err(Error::Malformed("a cone has an entry that is too large".into()));
        }
        problem.validated()
    }

    /// Turns one plain number for each row, such as its multiplier, into the stored one.
    pub fn to_stored(&self, by_row: &mut [f64]) {
        self.each_factor(|row, factor| by_row.get_mut(row).into_iter().for_each(|entry| *entry *= factor));
    }

    /// Undoes [`to_stored`](Self::to_stored).
    pub fn to_plain(&self, by_row: &mut [f64]) {
        self.each_factor(|row, factor| by_row.get_mut(row).into_iter().for_each(|entry| *entry /= factor));
    }

    fn each_factor(&self, mut visit: impl FnMut(usize, f64)) {
        for (kind, rows) in self.cone_rows() {
            kind.geometry()
                .stored_factors(rows.len(), &mut |entry, factor| visit(rows.start + entry, factor));
        }
    }
}
