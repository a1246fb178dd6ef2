//! A round's matrix: the problem's rows, and those that substitutions have written anew.

use crate::linalg::Csr;
use crate::linalg::lists::NONE;
use std::iter::successors;

pub struct Matrix<'a> {
    given: &'a Csr,
    /// Numbered on from the given rows.
    written: Csr,
    transposed: Option<Csr>,
    /// The entries that the given matrix lacks, as a linked list for each column: (row, next), and the heads.
    fills: Vec<(u32, u32)>,
    last_fills: Vec<u32>,
}

impl<'a> Matrix<'a> {
    pub fn new(given: &'a Csr) -> Self {
        let written = Csr::with_capacity(0, given.cols(), 0);
        Self { given, written, transposed: None, fills: Vec::new(), last_fills: Vec::new() }
    }

    #[inline(always)]
    pub fn row(&self, source: u32) -> (&[u32], &[f64]) {
        match (source as usize).checked_sub(self.given.rows()) {
            None => self.given.row(source as usize),
            Some(row) => self.written.row(row),
        }
    }

    #[inline(always)]
    pub fn entries(&self, source: u32) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone + use<'_, 'a> {
        let (indices, values) = self.row(source);
        indices.iter().zip(values).map(|(&j, &value)| (j as usize, value))
    }

    pub fn get(&self, source: u32, j: usize) -> f64 {
        let (indices, values) = self.row(source);
        indices.binary_search(&(j as u32)).map_or(0.0, |k| values[k])
    }

    /// Stores a row, and returns its source.
    pub fn write(&mut self, entries: impl Iterator<Item = (usize, f64)>) -> u32 {
        self.written.push_row(entries);
        (self.given.rows() + self.written.rows() - 1) as u32
    }

    pub fn written_entries(&self) -> usize {
        self.written.nonzeros()
    }

    /// Notes that row `i` has gained an entry in column `j`, where it `may_have_had` one before.
    pub fn fill(&mut self, i: usize, j: usize, may_have_had: bool) {
        if !may_have_had || self.given.get(i, j).is_none() && self.filled(j).all(|row| row != i) {
            self.last_fills.resize(self.given.cols(), NONE);
            self.fills.push((i as u32, self.last_fills[j]));
            self.last_fills[j] = self.fills.len() as u32 - 1;
        }
    }

    fn filled(&self, j: usize) -> impl Iterator<Item = usize> + use<'_, 'a> {
        let first = self.last_fills.get(j).and_then(|&fill| self.fills.get(fill as usize));
        successors(first, |fill| self.fills.get(fill.1 as usize)).map(|fill| fill.0 as usize)
    }

    pub fn is_transposed(&self) -> bool {
        self.transposed.is_some()
    }

    pub fn transpose(&mut self) {
        self.transposed.get_or_insert_with(|| self.given.transposed());
    }

    /// Each row that has ever had an entry in column `j`, with the given entry. The matrix must be transposed.
    pub fn column(&self, j: usize) -> impl Iterator<Item = (usize, f64)> + use<'_, 'a> {
        let given = self.transposed.as_ref().expect("the matrix is transposed").entries(j);
        given.chain(self.filled(j).map(|i| (i, 0.0)))
    }
}
