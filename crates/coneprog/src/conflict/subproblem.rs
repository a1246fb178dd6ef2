//! Some of a problem's constraints as a problem of their own, without an objective.

use crate::data::Problem;
use crate::linalg::Csr;
use std::ops::Range;

/// A problem's constraints, by position.
pub struct Constraints<'a> {
    pub problem: &'a Problem,
    pub integers: &'a [usize],
    /// The rows of each linear constraint and each cone.
    rows: Vec<Range<usize>>,
}

/// It has only the variables that its constraints touch.
pub struct Subproblem {
    pub problem: Problem,
    pub integers: Vec<usize>,
    /// Each variable's index in the whole problem.
    pub variables: Vec<usize>,
    /// Each constraint's position in the whole problem, and its position here. Both rise.
    positions: Vec<(usize, usize)>,
}

impl Subproblem {
    /// The position here of a constraint that was selected.
    pub fn here(&self, position: usize) -> usize {
        self.positions[self.positions.partition_point(|&(whole, _)| whole < position)].1
    }

    /// The position in the whole problem of a constraint here.
    pub fn in_whole(&self, position: usize) -> usize {
        self.positions[self.positions.partition_point(|&(_, here)| here < position)].0
    }
}

impl<'a> Constraints<'a> {
    pub fn new(problem: &'a Problem, integers: &'a [usize]) -> Self {
        let linear = (0..problem.linear_rows()).map(|i| i..i + 1);
        Self { problem, integers, rows: linear.chain(problem.cone_rows().map(|(_, rows)| rows)).collect() }
    }

    /// The positions of all but the infinite limits.
    pub fn finite(&self) -> impl Iterator<Item = usize> {
        let Problem { lb, ub, rhs, .. } = self.problem;
        let limits = lb.iter().chain(ub).chain(self.rows.iter().map(|rows| &rhs[rows.start]));
        limits.enumerate().filter(|(_, limit)| limit.is_finite()).map(|(position, _)| position)
    }

    pub fn select(&self, mut positions: Vec<usize>) -> Subproblem {
        positions.sort_unstable();
        let whole = self.problem;
        let n = whole.f.len();
        let (bounds, others) = positions.split_at(positions.partition_point(|&position| position < 2 * n));
        let others = others.iter().map(|position| position - 2 * n);
        let rows = others.clone().flat_map(|k| self.rows[k].clone());

        let mut is_touched = vec![false; n];
        bounds.iter().for_each(|position| is_touched[position % n] = true);
        rows.clone().flat_map(|i| whole.rows.entries(i)).for_each(|(j, _)| is_touched[j] = true);
        let mut variables = 0;
        let mut columns = Vec::with_capacity(n);
        for &is_touched in &is_touched {
            columns.push(variables);
            variables += usize::from(is_touched);
        }

        let (mut lb, mut ub) = (vec![f64::NEG_INFINITY; variables], vec![f64::INFINITY; variables]);
        for &position in bounds {
            match position.checked_sub(n) {
                None => lb[columns[position]] = whole.lb[position],
                Some(j) => ub[columns[j]] = whole.ub[j],
            }
        }
        let nonzeros = rows.clone().map(|i| whole.rows.span(i).len()).sum();
        let mut matrix = Csr::with_capacity(rows.clone().count(), variables, nonzeros);
        rows.clone().for_each(|i| matrix.push_row(whole.rows.entries(i).map(|(j, a)| (columns[j], a))));
        let linear = whole.linear_rows();
        let problem = Problem {
            f: vec![0.0; variables],
            rows: matrix,
            rhs: rows.map(|i| whole.rhs[i]).collect(),
            inequalities: others.clone().filter(|&k| k < whole.inequalities).count(),
            equalities: others.clone().filter(|k| (whole.inequalities..linear).contains(k)).count(),
            cones: others.clone().filter_map(|k| Some(whole.cones[k.checked_sub(linear)?])).collect(),
            lb,
            ub,
            ..Problem::default()
        };
        let bounds = bounds.iter().map(|position| position / n * variables + columns[position % n]);
        let here = bounds.chain(2 * variables..2 * variables + others.len());
        Subproblem {
            problem,
            integers: self.integers.iter().filter(|&&j| is_touched[j]).map(|&j| columns[j]).collect(),
            variables: (0..n).filter(|&j| is_touched[j]).collect(),
            positions: positions.iter().copied().zip(here).collect(),
        }
    }
}
