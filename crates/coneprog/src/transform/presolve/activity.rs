//! What the variables' bounds say about a linear row: that it always holds, that it holds at one
//! point only, or that it makes some of those bounds idle.

use super::ROUNDING;
use super::postsolve::Step;
use super::round::{Column, Role, Round, Row};

/// The least or the most that a'x − rhs can be within the bounds.
#[derive(Clone, Copy)]
struct Extreme {
    /// The sum of the finite terms, and of their sizes.
    value: f64,
    size: f64,
    infinite_terms: u32,
}

impl Extreme {
    #[inline(always)]
    fn add(&mut self, term: f64) {
        let is_finite = term.is_finite();
        let term = if is_finite { term } else { 0.0 };
        self.value += term;
        self.size += term.abs();
        self.infinite_terms += u32::from(!is_finite);
    }

    /// Whether `sign` times it is at least 0, up to rounding.
    fn reaches(self, sign: f64) -> bool {
        self.infinite_terms == 0 && sign * self.value >= -ROUNDING * self.size && self.size.is_finite()
    }
}

impl Column {
    /// The bounds at which a·x is least and most.
    #[inline(always)]
    fn ends(&self, a: f64) -> [f64; 2] {
        let (bounds, least) = ([self.lower, self.upper], usize::from(a <= 0.0));
        [bounds[least], bounds[1 - least]]
    }
}

impl Round<'_> {
    pub fn compare_rows_with_bounds(&mut self) {
        for i in 0..self.problem.linear_rows() {
            if self.rows[i].role != Role::Gone {
                self.compare_with_bounds(i);
                self.finish_tasks();
            }
        }
    }

    /// The least and the most of row `i` without column `skipped`, unless both have several infinite terms.
    #[inline]
    fn extremes(&self, i: usize, skipped: usize) -> Option<[Extreme; 2]> {
        let rhs = self.rows[i].rhs;
        let [mut least, mut most] = [Extreme { value: -rhs.value, size: rhs.size, infinite_terms: 0 }; 2];
        for (j, a) in self.entries(i).filter(|entry| entry.0 != skipped) {
            let [low, high] = self.columns[j].ends(a);
            least.add(a * low);
            most.add(a * high);
            if least.infinite_terms > 1 && most.infinite_terms > 1 {
                return None;
            }
        }
        Some([least, most])
    }

    fn compare_with_bounds(&mut self, i: usize) {
        let Some([least, most]) = self.extremes(i, usize::MAX) else { return };
        if least.reaches(1.0) {
            self.force(i, 1.0);
        } else if most.reaches(-1.0) {
            if self.rows[i].role == Role::Equality { self.force(i, -1.0) } else { self.drop_row(i) }
        } else if self.problem.equalities > 0 {
            self.note_implied_bounds(i, least, 1.0);
            if self.rows[i].role == Role::Equality {
                self.note_implied_bounds(i, most, -1.0);
            }
        }
    }

    /// Fixes the variables of row `i` where `sign` times the row is least. If even that is too
    /// much, the empty row that is left shows the contradiction.
    fn force(&mut self, i: usize, sign: f64) {
        let entries = self.save_row(i);
        self.journal.steps.push(Step::Force { row: i as u32, sign, entries: entries.clone() });
        for entry in entries {
            let (j, a) = self.journal.entries[entry];
            self.fix(j as usize, self.columns[j as usize].ends(sign * a)[0], [true, true]);
        }
    }

    /// Notes the bounds that follow from `sign` times row `i` being at most 0, given the extreme at which that is least.
    #[inline]
    fn note_implied_bounds(&mut self, i: usize, least: Extreme, sign: f64) {
        if least.infinite_terms > 1 {
            return;
        }
        let Row { source, factor, .. } = self.rows[i];
        for (j, a) in self.matrix.entries(source) {
            let (column, a, mut moved) = (&mut self.columns[j], factor * a, least);
            let [from, to] = column.ends(sign * a).map(|end| a * end);
            if !column.live || column.conic > 0 || !to.is_finite() {
                continue;
            }
            if from.is_finite() {
                moved.value -= from
            } else {
                moved.infinite_terms -= 1
            }
            moved.add(to);
            if moved.reaches(sign) {
                column.implied_by[usize::from(sign * a > 0.0)] = i as u32;
            }
        }
    }

    /// Whether row `i`, taken as an equality, keeps variable `j` within its lower (0) or upper (1) bound.
    pub fn implies(&self, i: usize, j: usize, side: usize) -> bool {
        let (bound, a) = ([self.columns[j].lower, self.columns[j].upper][side], self.entry(i, j));
        let is_least = (a > 0.0) == (side == 1);
        bound.is_infinite()
            || a != 0.0
                && self.extremes(i, j).is_some_and(|[least, most]| {
                    let mut extreme = if is_least { least } else { most };
                    extreme.add(a * bound);
                    extreme.reaches(if is_least { 1.0 } else { -1.0 })
                })
    }
}
