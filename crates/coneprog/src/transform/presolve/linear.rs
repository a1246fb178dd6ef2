//! Empty and singleton rows; fixed, empty and slack columns. Each can expose more of the others.

use super::postsolve::{Seed, Side, Step};
use super::round::{Column, Role, Round, Task, Total, excess, finite};
use super::{ROUNDING, SIGNIFICANT};
use std::ops::Range;

impl Round<'_> {
    pub fn reduce_linear(&mut self) {
        (0..self.columns.len()).for_each(|j| self.visit_column(j));
        (0..self.problem.linear_rows()).for_each(|i| self.visit_row(i));
        self.finish_tasks();
    }

    pub fn finish_tasks(&mut self) {
        while let Some(task) = self.tasks.pop_front() {
            match task {
                Task::Row(i) => self.visit_row(i as usize),
                Task::Column(j) => self.visit_column(j as usize),
            }
        }
    }

    #[inline]
    fn visit_row(&mut self, i: usize) {
        let row = &self.rows[i];
        if row.count > 1 || row.role == Role::Gone {
            return;
        }
        let (rhs, is_equality) = (row.rhs, row.role == Role::Equality);
        if row.count == 0 {
            let violation = if is_equality { rhs.value.abs() } else { -rhs.value };
            self.contradict(excess(violation, rhs.size), |_| Seed::Rows(vec![(i, -rhs.value.signum())]));
        } else {
            let (j, a) = self.first_entry(i);
            if is_equality || a > 0.0 {
                self.tighten(j, Side::Upper, (i, a, rhs), None);
            }
            if is_equality || a < 0.0 {
                self.tighten(j, Side::Lower, (i, a, rhs), None);
            }
            self.tasks.push_back(Task::Column(j as u32));
        }
        self.drop_row(i);
    }

    /// Makes `rhs`/`a` a bound of column `j` if it is the tighter. Row `i` says so, alone or `through` a bound of its
    /// only other column.
    pub fn tighten(
        &mut self,
        j: usize,
        side: Side,
        (i, a, rhs): (usize, f64, Total),
        through: Option<(u32, f64)>,
    ) {
        let column = &mut self.columns[j];
        let (bound, opposite) = match side {
            Side::Lower => (&mut column.lower, column.upper),
            Side::Upper => (&mut column.upper, column.lower),
        };
        let value = rhs.value / a;
        if side.sign() * value >= side.sign() * *bound {
            return;
        }
        *bound = finite(value);
        self.journal.steps.push(Step::Bound { column: j as u32, side, row: i as u32, entry: a, through });
        let (room, size) = (side.sign() * (*bound - opposite) * a.abs(), rhs.size + (a * opposite).abs());
        if opposite.is_finite() && (room <= ROUNDING * size || side.sign() * (*bound - opposite) <= 0.0) {
            *bound = opposite;
            self.contradict(excess(-room, size), |_| Seed::Bounds(j));
        }
    }

    #[inline]
    fn visit_column(&mut self, j: usize) {
        let Column { lower, upper, linear, conic, coupled, live, .. } = self.columns[j];
        if !live {
            return;
        }
        if upper - lower <= ROUNDING * lower.abs().min(upper.abs()) && (upper - lower).is_finite() {
            self.contradict(excess(lower - upper, lower.abs() + upper.abs()), |_| Seed::Bounds(j));
            self.fix(j, lower, [true, true]);
        } else if conic == 0 && coupled == 0 && linear == 0 {
            self.settle_empty_column(j);
        } else if conic == 0 && coupled == 0 && linear == 1 && self.curvature(j) == 0.0 {
            self.remove_slack_column(j);
        }
    }

    /// Puts a variable that no constraint holds at its own minimum, if it has one.
    fn settle_empty_column(&mut self, j: usize) {
        let Column { lower, upper, cost, .. } = self.columns[j];
        let curvature = self.curvature(j);
        let unconstrained = match cost.value {
            0.0 => 0.0,
            cost if curvature > 0.0 => -cost / curvature,
            cost => -cost * f64::INFINITY,
        };
        let best = unconstrained.max(lower).min(upper);
        if best.is_finite() {
            self.fix(j, best, [best == lower, best == upper]);
        } else if cost.value.abs() <= SIGNIFICANT * cost.size {
            self.fix(j, 0f64.max(lower).min(upper), [false, false]);
        }
    }

    /// Removes a variable that is in one row only, and that row, if the variable can always satisfy it.
    fn remove_slack_column(&mut self, j: usize) {
        let Column { lower, upper, cost, linear_rows, .. } = self.columns[j];
        let i = linear_rows as usize;
        let is_inequality = self.rows[i].role == Role::Inequality;
        let is_free = lower.is_infinite() && upper.is_infinite();
        if !is_free && (!is_inequality || cost.value != 0.0) {
            return;
        }
        let pivot = self.entry(i, j);
        let is_costless = cost.value.abs() <= SIGNIFICANT * cost.size;
        if is_inequality && is_costless {
            if (if pivot > 0.0 { lower } else { upper }).is_infinite() {
                self.columns[j].live = false;
                let (rhs, others) = (self.rows[i].rhs.value, self.save_row(i));
                let rest = 0f64.max(lower).min(upper);
                self.journal.steps.push(Step::Loosen { column: j as u32, pivot, rhs, rest, others });
                self.drop_row(i);
            }
        } else if !is_inequality || cost.value / pivot < 0.0 {
            self.solve_for(j, i, 0..0);
            self.drop_row(i);
        }
    }

    /// Makes an inequality of each equality that has a slack with one bound and no cost.
    pub fn remove_slacks_of_equalities(&mut self) {
        for j in 0..self.columns.len() {
            let Column { lower, upper, cost, .. } = self.columns[j];
            if cost.value != 0.0 || lower.is_finite() == upper.is_finite() {
                continue;
            }
            let Some((i, pivot)) = self.only_entry(j).filter(|&(i, _)| self.rows[i].role == Role::Equality)
            else {
                continue;
            };
            let (side, bound) = if lower.is_finite() { (Side::Lower, lower) } else { (Side::Upper, upper) };
            self.solve_for(j, i, 0..0);
            self.journal.steps.push(Step::Slack { column: j as u32, side, row: i as u32, pivot });
            let (row, sign) = (&mut self.rows[i], -side.sign() * pivot.signum());
            row.rhs.add(-pivot * bound);
            (row.rhs.value, row.factor) = (sign * row.rhs.value, sign * row.factor);
            (row.count, row.role, self.changed) = (row.count - 1, Role::Inequality, true);
            self.tasks.push_back(Task::Row(i as u32));
            self.finish_tasks();
        }
    }

    /// Expresses the free variable `j` through row `i`, taken as an equality, and passes its cost on.
    /// The caller deals with that row, and with the variable's `entries` in others.
    pub fn solve_for(&mut self, j: usize, i: usize, entries: Range<usize>) {
        let (cost, rhs, pivot) = (self.columns[j].cost.value, self.rows[i].rhs.value, self.entry(i, j));
        self.columns[j].live = false;
        let others = self.save_row(i);
        if cost != 0.0 {
            let multiplier = -cost / pivot;
            self.offset -= multiplier * rhs;
            for &(k, a) in &self.journal.entries[others.clone()] {
                self.columns[k as usize].cost.add(multiplier * a);
            }
        }
        self.journal.steps.push(Step::Solve {
            column: j as u32,
            row: i as u32,
            pivot,
            rhs,
            cost,
            entries,
            others,
        });
    }

    /// Gives variable `j` a value. `held` says whether its lower and upper bound may bear a multiplier.
    pub fn fix(&mut self, j: usize, value: f64, held: [bool; 2]) {
        let cost = self.columns[j].cost.value;
        let slope = cost + self.curvature(j) * value;
        self.offset += 0.5 * (cost + slope) * value;
        self.columns[j].live = false;
        self.changed = true;
        let entries = self.save_column(j);
        for &(i, a) in &self.journal.entries[entries.clone()] {
            let row = &mut self.rows[i as usize];
            row.rhs.add(-a * value);
            row.count -= 1;
            if row.count <= 1 && row.role != Role::Conic {
                self.tasks.push_back(Task::Row(i));
            }
        }
        let neighbours = self.problem.h.iter().flat_map(|h| h.entries(j));
        let couplings = self.journal.save(neighbours.filter(|&(k, _)| self.columns[k].live));
        for &(k, h) in &self.journal.entries[couplings.clone()] {
            let column = &mut self.columns[k as usize];
            column.cost.add(h * value);
            // Noise in H can lack its mirror image.
            column.coupled -= u32::from(self.problem.h.as_ref().and_then(|h| h.get(k as usize, j)).is_some());
            if column.coupled == 0 {
                self.tasks.push_back(Task::Column(k));
            }
        }
        self.journal.steps.push(Step::Fix { column: j as u32, value, slope, held, entries, couplings });
    }
}
