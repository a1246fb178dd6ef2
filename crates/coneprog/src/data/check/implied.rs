//! Bounds that the linear rows imply for variables that lack them.

use crate::data::{Problem, Units};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Each variable's lower and upper bound: its own, or else one that a row gives, the smallest first. Each row is
/// summed a few times at most.
pub fn implied_bounds(problem: &Problem, units: &Units) -> Vec<[f64; 2]> {
    let bounds = problem.lb.iter().zip(&problem.ub).map(|(&lb, &ub)| [lb, ub]).collect();
    let mut search = Search { problem, units, bounds, offers: BinaryHeap::new() };
    // A row times each of these signs is at most its right-hand side times that sign.
    let signs = |i: usize| match i {
        _ if i >= problem.linear_rows() || problem.rhs[i].is_infinite() => &[][..],
        _ if i < problem.inequalities => &[1.0],
        _ => &[1.0, -1.0],
    };
    // By row and sign: how many terms have no least value. With at most one, the row bounds a variable.
    let mut unbounded = vec![[0; 2]; problem.linear_rows()];
    for (i, counts) in unbounded.iter_mut().enumerate() {
        for &sign in signs(i) {
            let count =
                problem.rows.entries(i).filter(|&(j, a)| search.least(j, sign * a).is_infinite()).count();
            counts[least_side(sign)] = count;
            search.offer(i, sign, count);
        }
    }
    let columns = problem.rows.transposed();
    while let Some(Reverse((_, j, side, limit))) = search.offers.pop() {
        if search.bounds[j][side].is_finite() {
            continue;
        }
        search.bounds[j][side] = f64::from_bits(limit);
        for (i, a) in columns.entries(j) {
            for &sign in signs(i).iter().filter(|&&sign| least_side(sign * a) == side) {
                unbounded[i][least_side(sign)] -= 1;
                search.offer(i, sign, unbounded[i][least_side(sign)]);
            }
        }
    }
    search.bounds
}

/// The bound at which a·x is least.
fn least_side(a: f64) -> usize {
    usize::from(a < 0.0)
}

struct Search<'a> {
    problem: &'a Problem,
    units: &'a Units,
    bounds: Vec<[f64; 2]>,
    /// The bits of a bound's size, which order as it does, its variable, its side and its own bits.
    offers: BinaryHeap<Reverse<(u64, usize, usize, u64)>>,
}

impl Search<'_> {
    fn least(&self, variable: usize, a: f64) -> f64 {
        a * self.bounds[variable][least_side(a)]
    }

    /// Offers the missing bounds that `sign` times a row gives, of whose terms so many have no least value.
    fn offer(&mut self, row: usize, sign: f64, unbounded: usize) {
        if unbounded > 1 {
            return;
        }
        let entries = self.problem.rows.entries(row).map(|(j, a)| (j, sign * a));
        let terms = entries.clone().map(|(j, a)| self.least(j, a)).filter(|term| term.is_finite());
        let room = sign * self.problem.rhs[row] - terms.sum::<f64>();
        for (j, a) in entries {
            let (side, own) = (1 - least_side(a), self.least(j, a));
            let limit = (room + if unbounded == 0 { own } else { 0.0 }) / a;
            if self.bounds[j][side].is_infinite()
                && limit.is_finite()
                && (unbounded == 0 || own.is_infinite())
            {
                let size = limit.abs() / self.units.columns[j];
                self.offers.push(Reverse((size.to_bits(), j, side, limit.to_bits())));
            }
        }
    }
}
