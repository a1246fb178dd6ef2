//! Model rotation (Marques-Silva and Lynce, SAT 2011), for linear constraints.
//!
//! A point that violates just one constraint of an infeasible set proves that this one is needed. Move one
//! variable until that constraint holds: if just one other is then violated, that one is needed too, and so on.
//! A long chain of balances, or a sum and all its terms' bounds, thus takes one solve and not one for each.

use crate::data::Problem;
use crate::linalg::Csr;

/// A point, with the residual a'x − b of each linear row.
struct Rotation<'a> {
    problem: &'a Problem,
    columns: Csr,
    is_movable: Vec<bool>,
    /// x, and then the residuals.
    values: Vec<f64>,
    /// What each move overwrote in `values`.
    trail: Vec<(usize, f64)>,
}

/// The positions of constraints that are proved needed. `x` satisfies all but perhaps the `suspects`.
pub fn needed(problem: &Problem, integers: &[usize], x: Vec<f64>, suspects: &[usize]) -> Vec<usize> {
    let (n, linear) = (x.len(), problem.linear_rows());
    if suspects.iter().any(|&position| position >= 2 * n + linear) {
        return Vec::new();
    }
    let mut is_movable = vec![true; n];
    let in_cones = (linear..problem.rhs.len()).flat_map(|i| problem.rows.entries(i)).map(|(j, _)| j);
    in_cones.chain(integers.iter().copied()).for_each(|j| is_movable[j] = false);
    let residuals: Vec<f64> = (0..linear).map(|i| problem.rows.row_dot(i, &x) - problem.rhs[i]).collect();
    let values = [x, residuals].concat();
    let mut rotation =
        Rotation { problem, columns: problem.rows.transposed(), is_movable, values, trail: Vec::new() };
    match only(suspects.iter().copied().filter(|&position| !rotation.holds(position))) {
        Some(first) => rotation.explore(first),
        None => Vec::new(),
    }
}

fn only(mut items: impl Iterator<Item = usize>) -> Option<usize> {
    items.next().filter(|_| items.next().is_none())
}

impl Rotation<'_> {
    fn variables(&self) -> usize {
        self.problem.f.len()
    }

    /// Exactly: a tolerance could add up along a chain of moves.
    fn holds(&self, position: usize) -> bool {
        let n = self.variables();
        match position.checked_sub(2 * n) {
            None if position < n => self.values[position] >= self.problem.lb[position],
            None => self.values[position - n] <= self.problem.ub[position - n],
            Some(i) if i < self.problem.inequalities => self.values[n + i] <= 0.0,
            Some(i) => self.values[n + i] == 0.0,
        }
    }

    /// A constraint's `k`th variable, and the step in it that makes the constraint active.
    fn repair(&self, position: usize, k: usize) -> Option<(usize, f64)> {
        let n = self.variables();
        let Some(i) = position.checked_sub(2 * n) else {
            let j = position % n;
            let bound = if position < n { self.problem.lb[j] } else { self.problem.ub[j] };
            return (k == 0).then(|| (j, bound - self.values[j]));
        };
        let (columns, coefficients) = self.problem.rows.row(i);
        Some((*columns.get(k)? as usize, -self.values[n + i] / coefficients[k]))
    }

    /// Moves variable `j` to repair a constraint. Returns the one constraint that this breaks, if it is one.
    fn shift(&mut self, repaired: usize, j: usize, step: f64) -> Option<usize> {
        let n = self.variables();
        for (at, rate) in self.columns.entries(j).map(|(i, a)| (n + i, a)).chain([(j, 1.0)]) {
            self.trail.push((at, self.values[at]));
            self.values[at] += rate * step;
        }
        let touched = self.columns.entries(j).map(|(i, _)| 2 * n + i).chain([j, n + j]);
        only(touched.filter(|&position| position != repaired && !self.holds(position)))
    }

    /// Goes depth first from the one violated constraint, and returns all that it reaches.
    fn explore(&mut self, first: usize) -> Vec<usize> {
        let mut is_reached = vec![false; self.variables() + self.values.len()];
        is_reached[first] = true;
        // Each violated constraint on the way, the next of its variables to try, and the length of the trail there.
        let mut path = vec![(first, 0, 0)];
        while let Some((violated, k, length)) = path.pop() {
            self.trail.drain(length..).rev().for_each(|(at, value)| self.values[at] = value);
            let Some((j, step)) = self.repair(violated, k) else { continue };
            path.push((violated, k + 1, length));
            if self.is_movable[j]
                && step.is_finite()
                && let Some(next) = self.shift(violated, j, step)
                && !std::mem::replace(&mut is_reached[next], true)
            {
                path.push((next, 0, self.trail.len()));
            }
        }
        (0..is_reached.len()).filter(|&position| is_reached[position]).collect()
    }
}
