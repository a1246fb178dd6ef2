//! Set-up, update and solve.

mod rescue;
pub(crate) mod verdict;
mod warm;
mod workspace;

pub use workspace::Workspace;

use crate::data::{Point, Problem, Solution};
use crate::linalg::quadratic;
use crate::runtime::{Error, Monitor, Settings};

/// One problem, and what each solve of it leaves for the next. Every input must be [validated](Problem::validated).
#[derive(Default)]
pub struct Solver {
    problem: Problem,
    is_convex: bool,
    start: Option<Point>,
    workspace: Workspace,
}

impl Solver {
    pub fn new(problem: Problem) -> Self {
        Self { problem, ..Self::default() }
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Replaces the problem by any other, and returns the old one.
    pub fn update(&mut self, problem: Problem) -> Problem {
        self.is_convex &= problem.h == self.problem.h;
        std::mem::replace(&mut self.problem, problem)
    }

    pub fn set_objective(&mut self, f: &[f64], offset: f64) {
        self.problem.f.copy_from_slice(f);
        self.problem.offset = offset;
    }

    pub fn set_rhs(&mut self, rhs: &[f64]) {
        self.problem.rhs.copy_from_slice(rhs);
    }

    pub fn set_bounds(&mut self, lb: &[f64], ub: &[f64]) {
        self.problem.lb.copy_from_slice(lb);
        self.problem.ub.copy_from_slice(ub);
    }

    /// Replaces the point near which a warm solve starts, which is otherwise the last solution.
    pub fn set_start(&mut self, start: Option<Point>) {
        self.start = start;
    }

    /// Refuses an H that is not symmetric and convex, as the next solve otherwise would.
    pub fn check_convexity(&mut self, settings: &Settings) -> Result<(), Error> {
        if let Some(h) = self.problem.h.as_ref().filter(|_| !self.is_convex) {
            quadratic::check_within(h, settings.memory_limit)?;
        }
        self.is_convex = true;
        Ok(())
    }

    pub fn solve(&mut self, settings: &Settings, monitor: &mut dyn Monitor) -> Result<Solution, Error> {
        self.check_convexity(settings)?;
        self.workspace.solve(&self.problem, settings, monitor)
    }

    /// The memory that it holds between solves, the problem included.
    pub fn memory_bytes(&self) -> usize {
        self.problem.bytes() + self.workspace.memory_bytes()
    }
}
