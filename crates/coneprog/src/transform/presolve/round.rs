//! The state of one round: which rows and columns are left, and what their numbers have become.

use super::ROUNDING;
use super::matrix::Matrix;
use super::postsolve::{Conflict, Journal, Seed};
use crate::data::Problem;
use crate::linalg::lists::NONE;
use std::collections::VecDeque;
use std::ops::Range;

/// A running sum that knows the size of its terms, so that cancellation leaves an exact zero.
#[derive(Clone, Copy)]
pub struct Total {
    pub value: f64,
    pub size: f64,
}

impl Total {
    pub fn new(value: f64) -> Self {
        Self { value, size: value.abs() }
    }

    #[inline]
    pub fn add(&mut self, term: f64) {
        self.value += term;
        self.size += term.abs();
        if self.value.abs() < ROUNDING * self.size {
            self.value = 0.0;
        }
    }

    pub fn add_multiple(&mut self, factor: f64, other: Self) {
        self.size += factor.abs() * (other.size - other.value.abs());
        self.add(factor * other.value);
    }
}

pub struct Column {
    pub lower: f64,
    pub upper: f64,
    pub cost: Total,
    /// Entries in live linear rows.
    pub linear: u32,
    /// The exclusive or of those rows' indices, which names the row when there is only one.
    pub linear_rows: u32,
    /// Entries in cones.
    pub conic: u32,
    /// Entries of H that tie it to other live columns.
    pub coupled: u32,
    /// For the lower and the upper bound, a row that was last seen to imply it, or `NONE`.
    pub implied_by: [u32; 2],
    /// How much an error in it is magnified in the variables that have been expressed through it.
    pub growth: f32,
    pub live: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Inequality,
    Equality,
    Conic,
    Gone,
}

pub struct Row {
    pub rhs: Total,
    /// The row's entries are `factor` times the live entries of the matrix's row `source`.
    pub factor: f64,
    pub source: u32,
    /// How many of those there are.
    pub count: u32,
    pub role: Role,
    /// How much an error in its multiplier is magnified in those of the rows that have been added to it.
    pub growth: f32,
    /// Whether one of those has cancelled an entry.
    pub has_cancelled: bool,
}

/// Something to look at again.
#[derive(Clone, Copy)]
pub enum Task {
    Row(u32),
    Column(u32),
}

pub struct Round<'a> {
    pub problem: &'a Problem,
    pub matrix: Matrix<'a>,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub offset: f64,
    /// First in, first out: a long chain of reductions would multiply up its multipliers.
    pub tasks: VecDeque<Task>,
    pub journal: Journal,
    /// The worst contradiction met.
    pub conflict: Option<Conflict>,
    /// Whether the reduced problem differs from `problem`.
    pub changed: bool,
    /// How many more columns to gather by searching each row, before transposing would be cheaper.
    searches: usize,
}

impl<'a> Round<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let bounds = problem.lb.iter().zip(&problem.ub);
        let column = |((&lower, &upper), &cost)| {
            let cost = Total::new(cost);
            Column {
                lower,
                upper,
                cost,
                linear: 0,
                linear_rows: 0,
                conic: 0,
                coupled: 0,
                implied_by: [NONE; 2],
                growth: 1.0,
                live: true,
            }
        };
        let mut columns: Vec<Column> = bounds.zip(&problem.f).map(column).collect();
        let row = |(i, &rhs): (usize, &f64)| {
            let indices = problem.rows.row(i).0;
            let role = match i {
                _ if rhs == f64::INFINITY => Role::Gone,
                _ if i < problem.inequalities => Role::Inequality,
                _ if i < problem.linear_rows() => Role::Equality,
                _ => Role::Conic,
            };
            match role {
                Role::Gone => {}
                Role::Conic => indices.iter().for_each(|&j| columns[j as usize].conic += 1),
                _ => indices.iter().for_each(|&j| {
                    columns[j as usize].linear += 1;
                    columns[j as usize].linear_rows ^= i as u32;
                }),
            }
            Row {
                rhs: Total::new(rhs),
                factor: 1.0,
                source: i as u32,
                count: indices.len() as u32,
                role,
                growth: 1.0,
                has_cancelled: false,
            }
        };
        let rows: Vec<Row> = problem.rhs.iter().enumerate().map(row).collect();
        if let Some(h) = &problem.h {
            for (j, column) in columns.iter_mut().enumerate() {
                column.coupled = h.span(j).len() as u32 - u32::from(h.get(j, j).is_some());
            }
        }
        // A search of one row costs about as much as transposing this many entries.
        const SEARCH_COST: usize = 8;
        Self {
            problem,
            columns,
            offset: problem.offset,
            tasks: VecDeque::new(),
            journal: Journal::new(problem),
            conflict: None,
            changed: problem.rhs[..problem.inequalities].contains(&f64::INFINITY),
            matrix: Matrix::new(&problem.rows),
            searches: problem.rows.nonzeros() / (SEARCH_COST * rows.len().max(1)),
            rows,
        }
    }

    /// The live entries of row `i`.
    #[inline]
    pub fn entries(&self, i: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let Row { source, factor, count, .. } = self.rows[i];
        let all = self.matrix.entries(source);
        let whole = all.len() == count as usize;
        all.filter(move |&(j, _)| whole || self.columns[j].live).map(move |(j, a)| (j, factor * a))
    }

    /// The first live entry of a row that has one.
    #[inline]
    pub fn first_entry(&self, i: usize) -> (usize, f64) {
        self.entries(i).next().expect("a row's count is that of its live entries")
    }

    /// The entry in row `i` and column `j`.
    pub fn entry(&self, i: usize, j: usize) -> f64 {
        self.rows[i].factor * self.matrix.get(self.rows[i].source, j)
    }

    /// H's diagonal entry for column `j`.
    pub fn curvature(&self, j: usize) -> f64 {
        self.problem.h.as_ref().and_then(|h| h.get(j, j)).unwrap_or(0.0)
    }

    /// Copies the live entries of row `i` to the journal.
    pub fn save_row(&mut self, i: usize) -> Range<usize> {
        let Row { source, factor, .. } = self.rows[i];
        let live = self.matrix.entries(source).filter(|&(j, _)| self.columns[j].live);
        self.journal.save(live.map(|(j, a)| (j, factor * a)))
    }

    /// Copies the entries of column `j` in live rows to the journal.
    pub fn save_column(&mut self, j: usize) -> Range<usize> {
        let Column { linear, linear_rows, conic, .. } = self.columns[j];
        if conic == 0 && linear <= 1 {
            let only = (linear == 1).then_some(linear_rows as usize).map(|i| (i, self.entry(i, j)));
            return self.journal.save(only);
        }
        match self.searches.checked_sub(1) {
            Some(left) => self.searches = left,
            None => self.matrix.transpose(),
        }
        let Self { matrix, rows, journal, .. } = self;
        let entry = |(i, given): (usize, Option<f64>)| {
            let Row { source, factor, role, .. } = rows[i];
            let stored = || given.filter(|_| source as usize == i).unwrap_or_else(|| matrix.get(source, j));
            (role != Role::Gone).then(|| (i, factor * stored())).filter(|entry| entry.1 != 0.0)
        };
        if matrix.is_transposed() {
            journal.save(matrix.column(j).map(|(i, given)| (i, Some(given))).filter_map(entry))
        } else {
            journal.save((0..rows.len()).map(|i| (i, None)).filter_map(entry))
        }
    }

    /// Whether a variable is in linear rows only, and not in H.
    #[inline]
    pub fn is_linear(&self, j: usize) -> bool {
        let Column { live, conic, coupled, .. } = self.columns[j];
        live && conic == 0 && coupled == 0 && self.curvature(j) == 0.0
    }

    /// The row and the entry of a variable that is in nothing else.
    #[inline]
    pub fn only_entry(&self, j: usize) -> Option<(usize, f64)> {
        let i = self.columns[j].linear_rows as usize;
        (self.columns[j].linear == 1 && self.is_linear(j)).then(|| (i, self.entry(i, j)))
    }

    /// Removes a linear row.
    pub fn drop_row(&mut self, i: usize) {
        self.rows[i].role = Role::Gone;
        self.changed = true;
        for &j in self.matrix.row(self.rows[i].source).0 {
            let column = &mut self.columns[j as usize];
            column.linear -= 1;
            column.linear_rows ^= i as u32;
            if column.live && column.linear <= 1 && column.conic == 0 {
                self.tasks.push_back(Task::Column(j));
            }
        }
    }

    /// Notes a contradiction that is `excess` times its rounding.
    pub fn contradict(&mut self, excess: f64, seed: impl FnOnce(&Self) -> Seed) {
        if excess > self.conflict.as_ref().map_or(1.0, |worst| worst.excess) {
            self.conflict = Some(Conflict { excess, seed: seed(self), steps: self.journal.steps.len() });
        }
    }
}

/// A violation, in multiples of the rounding of terms of this size.
pub fn excess(violation: f64, size: f64) -> f64 {
    violation / (ROUNDING * size)
}

/// The nearest finite number. Data that overflows here fails the final check, but breaks nothing.
#[inline]
pub fn finite(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value.clamp(f64::MIN, f64::MAX) }
}
