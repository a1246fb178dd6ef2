//! What the variables' bounds say about a linear row: that it always holds, that it holds at one
//! point only, or that it makes the bounds of its slack idle.

use super::ROUNDING;
use super::postsolve::Step;
use super::round::{Column, Role, Round};

/// Each sweep can expose more, but later ones find less than they cost.
const MOST_SWEEPS: usize = 3;

/// Trying every slack of a long row would take quadratic time.
const MOST_TRIES: u8 = 2;

/// A slack's entry must be at least this share of its row's largest, or the errors of the other
/// variables would be magnified in it.
const SMALLEST_PIVOT: f64 = 1e-2;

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
        if a > 0.0 { [self.lower, self.upper] } else { [self.upper, self.lower] }
    }
}

impl Round<'_> {
    pub fn reduce_by_bounds(&mut self) {
        for _ in 0..MOST_SWEEPS {
            let steps = self.journal.steps.len();
            for i in 0..self.problem.linear_rows() {
                if self.rows[i].role != Role::Gone {
                    self.compare_with_bounds(i);
                    self.finish_tasks();
                }
            }
            self.remove_implied_slacks();
            if self.journal.steps.len() == steps {
                break;
            }
        }
    }

    /// The least and the most of row `i` without column `skipped`, unless both are infinite.
    #[inline]
    fn extremes(&self, i: usize, skipped: usize) -> Option<[Extreme; 2]> {
        let rhs = self.rows[i].rhs;
        let [mut least, mut most] = [Extreme { value: -rhs.value, size: rhs.size, infinite_terms: 0 }; 2];
        for (j, a) in self.entries(i).filter(|entry| entry.0 != skipped) {
            let [low, high] = self.columns[j].ends(a);
            least.add(a * low);
            most.add(a * high);
            if least.infinite_terms > 0 && most.infinite_terms > 0 {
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

    /// Removes each variable that is in one row only, and that row, if the row keeps it within its bounds.
    fn remove_implied_slacks(&mut self) {
        let mut tried = vec![0u8; self.problem.linear_rows()];
        for j in 0..self.columns.len() {
            let Column { live, linear, linear_rows, conic, coupled, cost, .. } = self.columns[j];
            let i = linear_rows as usize;
            if !live
                || (linear, conic, coupled) != (1, 0, 0)
                || tried[i] == MOST_TRIES
                || self.curvature(j) != 0.0
            {
                continue;
            }
            let pivot = self.entry(i, j);
            if self.rows[i].role == Role::Inequality && cost.value / pivot >= 0.0 {
                continue;
            }
            tried[i] += 1;
            let Some([mut least, mut most]) = self.extremes(i, j) else { continue };
            let [low, high] = self.columns[j].ends(pivot);
            least.add(pivot * high);
            most.add(pivot * low);
            if (high.is_infinite() || least.reaches(1.0))
                && (low.is_infinite() || most.reaches(-1.0))
                && self.entries(i).all(|(_, a)| SMALLEST_PIVOT * a.abs() <= pivot.abs())
            {
                self.solve_for(j, i, None);
                self.drop_row(i);
                self.finish_tasks();
            }
        }
    }
}
