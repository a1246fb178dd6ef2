//! Makes H diagonal for the normal-equation solvers. With H = F'F, new variables w = Fx carry the whole
//! curvature: ½x'Hx = ½w'w.

use crate::data::{Multipliers, Point, Problem};
use crate::linalg::Csr;

/// Where the new variables and equalities lie.
#[derive(Debug, Clone, Copy)]
pub struct Lift {
    variables: usize,
    first_row: usize,
    rank: usize,
}

/// Whether a problem's H has an entry off its diagonal.
pub fn is_needed(problem: &Problem) -> bool {
    problem.h.as_ref().is_some_and(|h| (0..h.rows()).any(|j| h.entries(j).any(|(k, _)| k != j)))
}

/// The problem in x and w, given the factor F of its H.
pub fn lift(problem: &Problem, factor: &Csr) -> (Problem, Lift) {
    let (variables, first_row, rank) = (problem.f.len(), problem.linear_rows(), factor.rows());
    let size = variables + rank;
    let mut rows = Csr::with_capacity(
        problem.rhs.len() + rank,
        size,
        problem.rows.nonzeros() + factor.nonzeros() + rank,
    );
    (0..first_row).for_each(|i| rows.push_row(problem.rows.entries(i)));
    (0..rank).for_each(|k| rows.push_row(factor.entries(k).chain([(variables + k, -1.0)])));
    (first_row..problem.rhs.len()).for_each(|i| rows.push_row(problem.rows.entries(i)));
    let mut h = Csr::with_capacity(size, size, rank);
    (0..size).for_each(|j| h.push_row((j >= variables).then_some((j, 1.0))));
    let extended = |values: &[f64], filler: f64| [values, &vec![filler; rank]].concat();
    let lifted = Problem {
        f: extended(&problem.f, 0.0),
        h: Some(h),
        offset: problem.offset,
        rows,
        rhs: [&problem.rhs[..first_row], &vec![0.0; rank], &problem.rhs[first_row..]].concat(),
        inequalities: problem.inequalities,
        equalities: problem.equalities + rank,
        cones: problem.cones.clone(),
        lb: extended(&problem.lb, f64::NEG_INFINITY),
        ub: extended(&problem.ub, f64::INFINITY),
    };
    (lifted, Lift { variables, first_row, rank })
}

impl Lift {
    /// Gives a point its new variables, which are the new equalities' multipliers too.
    pub fn raise(&self, point: &mut Point, factor: &Csr) {
        let w: Vec<f64> = (0..self.rank).map(|k| factor.row_dot(k, &point.x)).collect();
        point.multipliers.rows.splice(self.first_row..self.first_row, w.iter().copied());
        point.x.extend(w);
        point.multipliers.lower.resize(point.x.len(), 0.0);
        point.multipliers.upper.resize(point.x.len(), 0.0);
    }

    pub fn lower_variables(&self, x: &mut Vec<f64>) {
        x.truncate(self.variables);
    }

    pub fn lower_multipliers(&self, multipliers: &mut Multipliers) {
        multipliers.rows.drain(self.first_row..self.first_row + self.rank);
        multipliers.lower.truncate(self.variables);
        multipliers.upper.truncate(self.variables);
    }
}
