//! Set-up, update and solve. Only this module decides a verdict.

mod attempt;
mod context;
mod convexity;
mod far;
mod memory;
mod retries;
mod run;
mod stop;
mod verdict;

use crate::data::{Outcome, Point, Problem, Solution};
use crate::runtime::{Budget, Error, Monitor, Settings};
use context::Context;
use convexity::Convexity;
use memory::Memory;

/// One problem, and what each solve of it leaves for the next. Every input must be [validated](Problem::validated).
///
/// A solve without a warm start gives the same bits whatever came before, and so does one after
/// [`set_start`](Self::set_start).
#[derive(Default)]
pub struct Solver {
    problem: Problem,
    convexity: Convexity,
    memory: Memory,
}

impl Clone for Solver {
    fn clone(&self) -> Self {
        Self { problem: self.problem.clone(), convexity: self.convexity.clone(), memory: Memory::default() }
    }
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
        if !problem.has_same_matrices(&self.problem) {
            if problem.h != self.problem.h {
                self.convexity = Convexity::Unknown;
            }
            self.memory.dismantle();
            self.memory.units = None;
        }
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
        self.memory.dismantle();
        self.memory = Memory { analysis: self.memory.analysis.take(), start, ..Memory::default() };
    }

    /// Refuses an H that is not symmetric and convex, as the next solve otherwise would. If time runs out, that is
    /// left to the solve.
    pub fn check_convexity(&mut self, settings: &Settings) -> Result<(), Error> {
        self.convexity.check(&self.problem, &Budget::start(settings))
    }

    /// The most that is added to H's diagonal to make it convex, once that has been checked.
    pub fn raised_diagonal(&self) -> f64 {
        if let Convexity::Raised(raised) = &self.convexity { raised.most() } else { 0.0 }
    }

    pub fn solve(&mut self, settings: &Settings, monitor: &mut dyn Monitor) -> Result<Solution, Error> {
        let budget = Budget::start(settings);
        let mut context = Context::new(settings, &budget, monitor);
        self.convexity.check(&self.problem, &budget)?;
        let verdict = self.convexity.solve(&self.problem, &mut self.memory, &mut context)?;
        if let Outcome::Optimal(point) = &verdict.outcome {
            self.memory.start = Some(point.clone());
        }
        Ok(context.conclude(verdict))
    }

    /// The memory that it holds between solves, the problem included.
    pub fn memory_bytes(&self) -> usize {
        let vectors = 8 * (5 * self.problem.f.len() + 2 * self.problem.rhs.len());
        let kept = self.memory.bytes();
        self.problem.bytes() + kept + if kept > 0 { vectors } else { 0 }
    }
}
