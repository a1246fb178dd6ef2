//! A presolved model, and all that nodes read of it.

use super::cutoff::Grid;
use super::domain::{Domain, Empty};
use super::model::Model;
use super::row::Row;
use crate::data::Problem;
use crate::linalg::Csr;
use std::sync::Arc;

/// A variable or a row costs an iteration about as much as this many nonzeros do.
const NONZEROS_PER_DIMENSION: usize = 10;

pub struct Stage {
    pub model: Model,
    /// The relaxation, without the upper bounds that its rows imply.
    pub problem: Arc<Problem>,
    /// The transpose of its rows.
    pub columns: Csr,
    pub integers: Vec<usize>,
    /// The bounds that hold in the whole tree.
    pub domain: Domain,
    pub grid: Option<Grid>,
    /// What an iteration on the whole relaxation costs, in the search's unit of work.
    pub size: u64,
}

impl Stage {
    pub fn new(model: Model) -> Result<Self, Empty> {
        let domain = Domain::new(&model)?;
        let mut problem = model.problem();
        drop_implied_bounds(&model, &mut problem.ub);
        let step = model.objective.step(&model.is_integer).filter(|_| model.h.is_none());
        Ok(Self {
            columns: problem.rows.transposed(),
            integers: model.integers().collect(),
            grid: step.map(|step| Grid { offset: problem.offset, step }),
            size: size(&problem),
            domain,
            problem: Arc::new(problem),
            model,
        })
    }

    /// The lowest objective that a bound leaves possible.
    pub fn round_up(&self, bound: f64) -> f64 {
        self.grid.map_or(bound, |grid| grid.round_up(bound))
    }

    /// The integer variables that a domain leaves open.
    pub fn open<'a>(&'a self, domain: &'a Domain) -> impl Iterator<Item = usize> + 'a {
        self.integers.iter().copied().filter(|&j| !domain.is_fixed(j))
    }
}

pub fn size(problem: &Problem) -> u64 {
    let nonzeros = problem.rows.nonzeros() + problem.h.as_ref().map_or(0, Csr::nonzeros);
    (nonzeros + NONZEROS_PER_DIMENSION * (problem.f.len() + problem.rhs.len())) as u64
}

/// A second bound costs the interior-point method a slack and a row. It is dropped only on the strength of
/// bounds that are still there.
fn drop_implied_bounds(model: &Model, ub: &mut [f64]) {
    let mut visit = |row: &Row, sign: f64| {
        let slack = sign * row.rhs + row.greatest(-sign, &model.lb, ub, None);
        for &(j, a) in row.terms.iter().filter(|term| sign * term.1 > 0.0) {
            if slack.is_finite() && slack <= sign * a * (ub[j] - model.lb[j]) {
                ub[j] = f64::INFINITY;
            }
        }
    };
    model.equalities.iter().for_each(|row| [1.0, -1.0].into_iter().for_each(|sign| visit(row, sign)));
    model.inequalities.iter().for_each(|row| visit(row, 1.0));
}
