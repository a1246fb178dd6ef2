//! A sparse matrix by rows, with 32-bit indices.

use super::lists::end_index;
use crate::runtime::Error;
use nalgebra_sparse::{CooMatrix, CsrMatrix};
use std::ops::Range;

/// A sum, and the sum of its terms' absolute values.
#[derive(Clone, Copy)]
pub struct Sum {
    pub value: f64,
    pub size: f64,
}

impl Sum {
    pub fn of(term: f64) -> Self {
        Self { value: term, size: term.abs() }
    }

    #[inline(always)]
    pub fn plus(self, term: f64) -> Self {
        Self { value: self.value + term, size: self.size + term.abs() }
    }
}

/// Compressed rows. Each row's columns increase strictly, and no stored value is zero.
#[derive(Debug, Clone, PartialEq)]
pub struct Csr {
    cols: usize,
    starts: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

impl Default for Csr {
    fn default() -> Self {
        Self::with_capacity(0, 0, 0)
    }
}

impl Csr {
    /// Takes compressed rows whose entries may be unsorted, repeated (they add up) or zero.
    pub fn new(cols: usize, starts: Vec<u32>, indices: Vec<u32>, values: Vec<f64>) -> Result<Self, Error> {
        let malformed = |cause: &str| Error::Malformed(format!("a sparse matrix {cause}"));
        if starts.first() != Some(&0)
            || !starts.is_sorted()
            || starts.last().map(|&end| end as usize) != Some(indices.len())
            || indices.len() != values.len()
        {
            return Err(malformed("has row pointers that do not match its entries"));
        }
        if !indices.is_empty() && indices.iter().fold(0, |most, &j| most.max(j)) as usize >= cols {
            return Err(malformed("has a column index out of range"));
        }
        let mut matrix = Self { cols, starts, indices, values };
        if matrix.values.contains(&0.0)
            || !(0..matrix.rows()).all(|i| matrix.row(i).0.is_sorted_by(|a, b| a < b))
        {
            matrix = matrix.canonical();
        }
        if !matrix.values.iter().fold(true, |finite, value| finite & value.is_finite()) {
            return Err(malformed("has an entry that is not finite"));
        }
        Ok(matrix)
    }

    fn canonical(&self) -> Self {
        let mut triplets = CooMatrix::new(self.rows(), self.cols);
        for i in 0..self.rows() {
            self.entries(i).for_each(|(j, value)| triplets.push(i, j, value));
        }
        let summed = CsrMatrix::from(&triplets);
        let mut result = Self::with_capacity(self.rows(), self.cols, summed.nnz());
        for row in summed.row_iter() {
            result.push_row(row.col_indices().iter().copied().zip(row.values().iter().copied()));
        }
        result
    }

    /// A matrix with no rows yet, and room for these.
    pub fn with_capacity(rows: usize, cols: usize, nonzeros: usize) -> Self {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        Self { cols, starts, indices: Vec::with_capacity(nonzeros), values: Vec::with_capacity(nonzeros) }
    }

    /// Appends a row whose columns increase strictly. Zeros are left out.
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (j, value) in entries {
            if value != 0.0 {
                self.indices.push(j as u32);
                self.values.push(value);
            }
        }
        self.starts.push(end_index(self.indices.len()));
        debug_assert!(self.row(self.rows() - 1).0.is_sorted_by(|a, b| a < b));
    }

    /// Appends a row of values that are not zero, whose columns increase strictly.
    pub(crate) fn push_renumbered_row(&mut self, columns: impl Iterator<Item = u32>, values: &[f64]) {
        self.indices.extend(columns);
        self.values.extend_from_slice(values);
        self.starts.push(end_index(self.indices.len()));
        debug_assert_eq!(self.indices.len(), self.values.len());
    }

    /// Appends a row of values that are not zero, in different columns and in any order.
    pub(crate) fn push_unsorted_row(
        &mut self,
        columns: impl Iterator<Item = u32>,
        values: impl Iterator<Item = f64>,
    ) {
        let start = self.indices.len();
        self.indices.extend(columns);
        self.values.extend(values);
        self.starts.push(end_index(self.indices.len()));
        let (columns, values) = (&mut self.indices[start..], &mut self.values[start..]);
        if !columns.is_sorted() {
            let mut entries: Vec<(u32, f64)> = columns.iter().copied().zip(values.iter().copied()).collect();
            entries.sort_by_key(|entry| entry.0);
            entries.into_iter().enumerate().for_each(|(k, entry)| (columns[k], values[k]) = entry);
        }
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn cols(&self) -> usize {
        self.cols
    }

    pub fn nonzeros(&self) -> usize {
        self.values.len()
    }

    /// Where row `i` lies among all the entries.
    #[inline(always)]
    pub fn span(&self, i: usize) -> Range<usize> {
        self.starts[i] as usize..self.starts[i + 1] as usize
    }

    /// The number of entries in each row.
    pub(crate) fn lengths(&self) -> impl Iterator<Item = u32> + '_ {
        self.starts.windows(2).map(|ends| ends[1] - ends[0])
    }

    /// Each row's columns.
    pub(crate) fn patterns(&self) -> impl Iterator<Item = &[u32]> {
        self.starts.windows(2).map(|ends| &self.indices[ends[0] as usize..ends[1] as usize])
    }

    /// The columns and values of row `i`.
    #[inline(always)]
    pub fn row(&self, i: usize) -> (&[u32], &[f64]) {
        let span = self.span(i);
        (&self.indices[span.clone()], &self.values[span])
    }

    /// The (column, value) pairs of row `i`.
    #[inline(always)]
    pub fn entries(&self, i: usize) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + '_ {
        let (indices, values) = self.row(i);
        indices.iter().zip(values).map(|(&j, &value)| (j as usize, value))
    }

    /// The values of all the entries.
    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The entry in row `i` and column `j`, if it is stored.
    pub(crate) fn get(&self, i: usize, j: usize) -> Option<f64> {
        let (indices, values) = self.row(i);
        indices.binary_search(&(j as u32)).ok().map(|k| values[k])
    }

    /// Row `i` times `x`.
    #[inline(always)]
    pub fn row_dot(&self, i: usize, x: &[f64]) -> f64 {
        self.entries(i).fold(0.0, |sum, (j, value)| sum + value * x[j])
    }

    /// Row `i` times `x`, with the size of its terms.
    #[inline(always)]
    pub(crate) fn row_sum(&self, i: usize, x: &[f64]) -> Sum {
        self.entries(i).fold(Sum::of(0.0), |sum, (j, value)| sum.plus(value * x[j]))
    }

    /// Multiplies each entry by its row's and its column's factor.
    pub(crate) fn scale(&mut self, rows: &[f64], columns: &[f64]) {
        for (i, &factor) in rows.iter().enumerate() {
            let span = self.span(i);
            for (value, &j) in self.values[span.clone()].iter_mut().zip(&self.indices[span]) {
                *value *= factor * columns[j as usize];
            }
        }
    }

    pub fn transposed(&self) -> Self {
        let mut starts = vec![0u32; self.cols + 2];
        for &j in &self.indices {
            starts[j as usize + 2] += 1;
        }
        for j in 2..starts.len() {
            starts[j] += starts[j - 1];
        }
        let mut indices = vec![0; self.nonzeros()];
        let mut values = vec![0.0; self.nonzeros()];
        for i in 0..self.rows() {
            for (j, value) in self.entries(i) {
                let next = &mut starts[j + 1];
                (indices[*next as usize], values[*next as usize]) = (i as u32, value);
                *next += 1;
            }
        }
        starts.pop();
        Self { cols: self.rows(), starts, indices, values }
    }
}

/// Each column of either of two sorted rows, with its value in both.
pub(crate) fn side_by_side(
    first: impl Iterator<Item = (usize, f64)>,
    second: impl Iterator<Item = (usize, f64)>,
) -> impl Iterator<Item = (usize, f64, f64)> {
    let (mut first, mut second) = (first.peekable(), second.peekable());
    std::iter::from_fn(move || {
        let j = first.peek().into_iter().chain(second.peek()).map(|entry| entry.0).min()?;
        let value = |entry: Option<(usize, f64)>| entry.map_or(0.0, |entry| entry.1);
        Some((j, value(first.next_if(|entry| entry.0 == j)), value(second.next_if(|entry| entry.0 == j))))
    })
}
