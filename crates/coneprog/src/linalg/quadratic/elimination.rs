//! A sparse Cholesky factor of a block that may be singular.
//!
//! Columns are eliminated in a fill-reducing order. One that has vanished is dropped, and one whose
//! pivot is small beside its entries waits until the end, which keeps rounding errors from growing
//! (Higham, Accuracy and Stability of Numerical Algorithms, 2002, section 10.3). Once what remains
//! is dense, it is factorised with complete pivoting.

use super::blocks::Block;
use crate::linalg::Csr;
use crate::linalg::csr::side_by_side;
use crate::linalg::semidefinite::factor_with_pivoting;
use crate::runtime::{Budget, Error};

/// An entry this small is what rounding left of zero.
const VANISHED: f64 = 1e-12;

/// An entry this small is left out of the factor, where it would mislead equilibration.
const CANCELLED: f64 = 1e-14;

/// The largest entry that a column may have, in multiples of its pivot.
const LARGEST_MULTIPLIER: f64 = 10.0;

/// Noise in a nearly singular block can leave a remainder that is far from zero. The diagonal is then
/// raised by each of these in turn, until what is dropped is no more than `LOSS` times as much.
const SHIFTS: [f64; 7] = [0.0, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4];
const LOSS: f64 = 100.0;

/// Fewer columns than this repay neither an ordering nor a dense factorisation.
const SMALL: usize = 4;

/// The remainder counts as dense once a column fills more than one in this many of its rows.
const DENSE_SHARE: usize = 3;

/// A place in the order of elimination, and the value there.
type Entry = (usize, f64);

/// Appends rows F with F'F = the block, in the variables and units of the whole matrix.
pub fn append_factor(block: &Block, factor: &mut Csr, budget: &Budget) -> Result<(), Error> {
    let size = block.size();
    budget.reserve(32.0 * block.nonzeros() as f64)?;
    let places = if size < SMALL || block.nonzeros() == size * size {
        (0..size).collect()
    } else {
        block.triangle(|_| 0.0).fill_reducing_places()
    };
    let mut rows = Csr::default();
    for shift in SHIFTS {
        let mut elimination = Elimination::new(block, &places, shift, factor.nonzeros(), budget);
        elimination.run()?;
        rows = elimination.factor;
        if elimination.dropped <= LOSS * shift.max(VANISHED) {
            break;
        }
    }
    for i in 0..rows.rows() {
        factor.push_row(rows.entries(i).map(|(k, value)| (block.variables[k], value / block.scale(k))));
    }
    Ok(())
}

#[derive(Default)]
struct Column {
    /// Its index in the block.
    source: usize,
    pivot: f64,
    /// The entries at later places, in order.
    entries: Vec<Entry>,
}

struct Elimination<'a> {
    /// By place. A column that waits takes a new place at the end.
    columns: Vec<Column>,
    factor: Csr,
    /// The largest entry that was taken for zero.
    dropped: f64,
    /// The entries of `columns`, and of the factors of earlier blocks.
    held: usize,
    budget: &'a Budget<'a>,
}

impl<'a> Elimination<'a> {
    fn new(block: &Block, places: &[usize], shift: f64, held: usize, budget: &'a Budget) -> Self {
        let mut columns: Vec<Column> = places.iter().map(|_| Column::default()).collect();
        for (k, &place) in places.iter().enumerate() {
            (columns[place].source, columns[place].pivot) = (k, block.diagonal(k) + shift);
            for (i, value) in block.below(k) {
                columns[place.min(places[i])].entries.push((place.max(places[i]), value));
            }
        }
        columns.iter_mut().for_each(|column| column.entries.sort_unstable_by_key(|entry| entry.0));
        let held = held + columns.iter().map(|column| column.entries.len()).sum::<usize>();
        let factor = Csr::with_capacity(block.size(), block.size(), block.size());
        Self { columns, factor, dropped: 0.0, held, budget }
    }

    /// Fails unless there is room for this many more entries, and for a copy of the factor.
    fn reserve(&self, more: f64) -> Result<(), Error> {
        let entries = (self.held + 2 * self.factor.nonzeros()) as f64 + more;
        self.budget.reserve(size_of::<Entry>() as f64 * entries)
    }

    fn run(&mut self) -> Result<(), Error> {
        let (mut place, mut merged) = (0, Vec::new());
        while place < self.columns.len() && self.budget.check().is_ok() {
            let (remaining, length) = (self.columns.len() - place, self.columns[place].entries.len());
            if length >= SMALL && DENSE_SHARE * length > remaining {
                return self.finish_densely(place);
            }
            let column = std::mem::take(&mut self.columns[place]);
            let limit = (LARGEST_MULTIPLIER * column.pivot).max(VANISHED);
            let mut large = column.entries.iter().filter(|entry| entry.1.abs() > limit).peekable();
            let is_stable = large.peek().is_none();
            // The largest pivot of all never waits, so every pass makes progress.
            if large.any(|entry| self.columns[entry.0].pivot > column.pivot.max(VANISHED)) {
                self.postpone(column);
            } else if is_stable && column.pivot > VANISHED {
                self.eliminate(column, &mut merged)?;
            } else {
                let values = column.entries.iter().map(|entry| entry.1).chain([column.pivot]);
                self.dropped = values.map(f64::abs).fold(self.dropped, f64::max);
            }
            place += 1;
        }
        Ok(())
    }

    fn postpone(&mut self, column: Column) {
        let last = self.columns.len();
        column.entries.iter().for_each(|&(place, value)| self.columns[place].entries.push((last, value)));
        self.columns.push(Column { entries: Vec::new(), ..column });
    }

    fn eliminate(&mut self, column: Column, merged: &mut Vec<Entry>) -> Result<(), Error> {
        let Column { source, pivot, mut entries } = column;
        self.held -= entries.len();
        entries.retain(|entry| entry.1.abs() > CANCELLED);
        for (index, &(place, value)) in entries.iter().enumerate() {
            let (target, multiplier) = (&mut self.columns[place], value / pivot);
            target.pivot -= multiplier * value;
            let update = &entries[index + 1..];
            if !update.is_empty() {
                let before = target.entries.len();
                subtract(&mut target.entries, multiplier, update, merged);
                self.held += target.entries.len() - before;
                self.reserve(0.0)?;
            }
        }
        let root = pivot.sqrt();
        entries.iter_mut().for_each(|entry| *entry = (self.columns[entry.0].source, entry.1 / root));
        entries.push((source, root));
        entries.sort_unstable_by_key(|entry| entry.0);
        self.factor.push_row(entries);
        Ok(())
    }

    fn finish_densely(&mut self, first: usize) -> Result<(), Error> {
        let size = self.columns.len() - first;
        self.reserve(1.5 * size as f64 * size as f64)?;
        let columns = &mut self.columns[first..];
        let mut matrix = vec![0.0; size * size];
        for (k, (dense, column)) in matrix.chunks_exact_mut(size).zip(&mut *columns).enumerate() {
            dense[k] = column.pivot.max(0.0);
            std::mem::take(&mut column.entries)
                .iter()
                .for_each(|&(place, value)| dense[place - first] = value);
        }
        let (rank, places) = factor_with_pivoting(&mut matrix, size);
        let mut remainder: Vec<(usize, usize, f64)> =
            columns.iter().zip(places).map(|(column, place)| (column.source, place, column.pivot)).collect();
        remainder.sort_unstable_by_key(|row| row.0);
        for (k, dense) in matrix.chunks_exact(size).enumerate().take(rank) {
            // In a semidefinite matrix no entry exceeds the largest pivot. Past that, all is noise.
            let (root, largest) = (dense[k], dense[k..].iter().fold(0.0, |most, l| l.abs().max(most)));
            if root * root <= VANISHED || largest > 2.0 * root {
                self.dropped = self.dropped.max(root * largest);
                break;
            }
            let rows = remainder.iter_mut().filter(|row| row.1 >= k && root * dense[row.1].abs() > CANCELLED);
            self.factor.push_row(rows.map(|(source, place, pivot)| {
                *pivot -= dense[*place] * dense[*place];
                (*source, dense[*place])
            }));
        }
        self.dropped = remainder.iter().map(|row| row.2.abs()).fold(self.dropped, f64::max);
        Ok(())
    }
}

/// target −= multiplier · update. `merged` is working space.
fn subtract(target: &mut Vec<Entry>, multiplier: f64, update: &[Entry], merged: &mut Vec<Entry>) {
    // Most updates bring no new entry, and are made in place.
    let (mut done, mut next) = (0, 0);
    while done < update.len() && next < target.len() && target[next].0 <= update[done].0 {
        if target[next].0 == update[done].0 {
            target[next].1 -= multiplier * update[done].1;
            done += 1;
        }
        next += 1;
    }
    if done < update.len() {
        let both = side_by_side(target.drain(next..), update[done..].iter().copied());
        merged.extend(both.map(|(place, own, other)| (place, own - multiplier * other)));
        target.append(merged);
    }
}
