//! Variables that an equality determines: one of its two, or one whose bounds the rows imply. That is Gaussian
//! elimination, and its pivots are judged in the problem's own units.

use super::ROUNDING;
use super::postsolve::Side;
use super::round::{Column, Role, Round, Task};
use crate::data::Units;
use crate::linalg::csr::side_by_side;
use crate::linalg::lists::NONE;

/// The most that a chain of substitutions may magnify an error in a variable or in a multiplier.
const MOST_GROWTH: f64 = 100.0;

/// The most that a cost which is passed on may exceed the small costs, which would drown in it.
const COSTLIEST: f64 = 1e4;

/// Writing more entries than this takes longer than the iteration saves by one row and one variable.
const MOST_WRITTEN: usize = 200;

/// All substitutions together write at most this many times the matrix.
const MOST_COPIES: usize = 4;

/// An entry that cancels to this share of its terms has lost too many digits, unless it is zero.
const CANCELLED: f64 = 1e-3;

/// A substitution may add this many more entries than it removes, since rows overlap.
const MOST_FILL: usize = 4;

/// An entry of a row to which another has been added. Either value may be 0.
struct Change {
    column: usize,
    before: f64,
    after: f64,
}

impl Round<'_> {
    pub fn substitute_variables(&mut self, units: &Units) {
        let mut changes = Vec::new();
        for i in 0..self.problem.linear_rows() {
            if self.rows[i].role == Role::Equality
                && let Some(j) = self.choose_pivot(i, units)
            {
                let saved = self.journal.entries.len();
                if self.substitute(j, i, units, &mut changes).is_none() {
                    self.journal.entries.truncate(saved);
                }
                self.finish_tasks();
            }
        }
    }

    /// The shortest column that row `i` may be solved for.
    fn choose_pivot(&self, i: usize, units: &Units) -> Option<usize> {
        let (count, mut largest) = (self.rows[i].count as usize, None);
        let is_suitable = |&(j, a): &(usize, f64)| {
            let Column { lower, upper, cost, implied_by, growth, .. } = self.columns[j];
            let is_idle = |bound: f64, side: usize| bound.is_infinite() | (implied_by[side] != NONE);
            ((count == 2) | is_idle(lower, 0) & is_idle(upper, 1))
                && self.is_linear(j)
                && self.stays_sparse(j, count)
                && (cost.value / a).abs() * units.rows[i] <= COSTLIEST * units.dual
                && f64::from(growth) * *largest.get_or_insert_with(|| self.largest_entry(i, units))
                    <= MOST_GROWTH * a.abs() * units.columns[j]
        };
        let (j, _) = self.entries(i).filter(is_suitable).min_by_key(|&(j, _)| self.columns[j].linear)?;
        (count == 2 || (0..2).all(|side| self.is_implied(j, side, i))).then_some(j)
    }

    /// Whether substituting variable `j` from a row of `count` entries adds few. Merging two rows or two columns adds
    /// none. Any other substitution makes the factor denser where there are cones. And a free variable is often a state
    /// of a difference equation, whose condition worsens as its order rises.
    fn stays_sparse(&self, j: usize, count: usize) -> bool {
        let Column { lower, upper, linear, .. } = self.columns[j];
        let (others, is_free) = (linear as usize - 1, lower.is_infinite() && upper.is_infinite());
        let most = others + count + if is_free { 0 } else { MOST_FILL };
        others * count <= MOST_WRITTEN
            && (others <= 1 || count == 2 || self.problem.cones.is_empty() && others * (count - 1) <= most)
    }

    fn largest_entry(&self, i: usize, units: &Units) -> f64 {
        self.entries(i).map(|(j, a)| a.abs() * units.columns[j]).fold(0.0, f64::max)
    }

    /// Whether a bound of variable `j` follows from the equality `i`, or still does from the row that it did.
    fn is_implied(&self, j: usize, side: usize, i: usize) -> bool {
        let other = self.columns[j].implied_by[side] as usize;
        let limits = self.rows.get(other).is_some_and(|row| {
            let is_upper_limit = || (self.entry(other, j) > 0.0) == (side == 1);
            other != i
                && row.count as usize <= MOST_WRITTEN
                && (row.role == Role::Equality || row.role == Role::Inequality && is_upper_limit())
        });
        limits && self.implies(other, j, side) || self.implies(i, j, side)
    }

    /// Removes variable `j` and the equality `i`, unless that turns out too costly or too inexact.
    fn substitute(&mut self, j: usize, i: usize, units: &Units, changes: &mut Vec<Change>) -> Option<()> {
        let (pivot, column) = (self.entry(i, j), self.save_column(j));
        let own_growth = f64::from(self.rows[i].growth) * units.rows[i] / pivot.abs();
        let growth = |r: usize, a: f64| own_growth * a.abs() / units.rows[r];
        let others = self.journal.entries[column.clone()]
            .iter()
            .map(|&(r, a)| (r as usize, a))
            .filter(|entry| entry.0 != i);
        let written: usize =
            others.clone().map(|(r, _)| (self.rows[r].count + self.rows[i].count) as usize).sum();
        let room = (MOST_COPIES * self.problem.rows.nonzeros()).saturating_sub(self.matrix.written_entries());
        if written > MOST_WRITTEN.min(room) || !others.clone().all(|(r, a)| growth(r, a) <= MOST_GROWTH) {
            return None;
        }
        changes.clear();
        for (r, a) in others {
            self.add_rows((r, i), -a / pivot, j, changes)?;
        }

        // Column j ends each row's changes.
        let mut rows = changes.split(|change| change.column == j);
        for entry in column.clone() {
            let (r, a) = (self.journal.entries[entry].0 as usize, self.journal.entries[entry].1);
            if r != i {
                let (rhs, row) = (self.rows[i].rhs, &mut self.rows[r]);
                row.rhs.add_multiple(-a / pivot, rhs);
                row.growth = row.growth.max(growth(r, a) as f32);
                self.rewrite_row(r, rows.next().unwrap_or_default());
            }
        }
        if self.rows[i].count == 2 {
            self.pass_on_bounds(j, i, pivot);
        }
        self.eliminate(j, i, column, units);
        Some(())
    }

    /// Appends the entries of row `r` plus `factor` times row `i`, with the one that vanishes in column `j` last.
    fn add_rows(
        &self,
        (r, i): (usize, usize),
        factor: f64,
        j: usize,
        changes: &mut Vec<Change>,
    ) -> Option<()> {
        for (column, before, other) in
            side_by_side(self.entries(r), self.entries(i)).filter(|entry| entry.0 != j)
        {
            let (sum, size) = (before + factor * other, before.abs());
            let after = if sum.abs() < ROUNDING * size {
                0.0
            } else {
                Some(sum).filter(|sum| sum.is_normal() && sum.abs() >= CANCELLED * size)?
            };
            changes.push(Change { column, before, after });
        }
        changes.push(Change { column: j, before: 0.0, after: 0.0 });
        Some(())
    }

    fn rewrite_row(&mut self, r: usize, changes: &[Change]) {
        let row = &mut self.rows[r];
        for &Change { column: k, before, after } in changes {
            let column = &mut self.columns[k];
            if before == 0.0 {
                self.matrix.fill(r, k, row.has_cancelled);
                (column.linear, row.count) = (column.linear + 1, row.count + 1);
                column.linear_rows ^= r as u32;
            } else if after == 0.0 {
                (column.linear, row.count, row.has_cancelled) = (column.linear - 1, row.count - 1, true);
                column.linear_rows ^= r as u32;
            }
        }
        row.source = self.matrix.write(changes.iter().map(|change| (change.column, change.after)));
        (row.factor, row.count) = (1.0, row.count - 1);
        self.tasks.extend((row.count <= 1).then_some(Task::Row(r as u32)));
    }

    /// Turns the bounds of variable `j` into bounds of the only other one in row `i`.
    fn pass_on_bounds(&mut self, j: usize, i: usize, pivot: f64) {
        let Some((k, a)) = self.entries(i).find(|entry| entry.0 != j) else { return };
        for (bound, sign) in [(self.columns[j].lower, 1.0), (self.columns[j].upper, -1.0)] {
            if bound.is_finite() {
                let mut rhs = self.rows[i].rhs;
                rhs.add(-pivot * bound);
                let side = Side::towards(sign * pivot.signum() * a);
                self.tighten(k, side, (i, a, rhs), Some((j as u32, pivot)));
            }
        }
        self.tasks.push_back(Task::Column(k as u32));
    }

    /// Solves row `i` for variable `j`, and drops both.
    fn eliminate(&mut self, j: usize, i: usize, column: std::ops::Range<usize>, units: &Units) {
        let own = f64::from(self.columns[j].growth) / (self.entry(i, j).abs() * units.columns[j]);
        for (k, a) in self.matrix.entries(self.rows[i].source) {
            let growth = &mut self.columns[k].growth;
            *growth = growth.max((own * a.abs() * units.columns[k]) as f32);
        }
        self.solve_for(j, i, column);
        self.drop_row(i);
    }
}
