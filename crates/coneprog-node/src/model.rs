//! A problem that is ready to solve, with what earlier solves of it have left.

use crate::answer::{self, Answer};
use crate::failure::{Failure, guarded};
use crate::input::{Input, Integers};
use crate::monitors::{Channel, Reporter};
use crate::request::Request;
use crate::update;
use coneprog::{Problem, Solver, conflict, integer};
use napi::bindgen_prelude::retain_current_module_for_unload_safety;

pub struct Model {
    solver: Solver,
    integers: Option<Integers>,
    /// The best point of the last search over integers, for a warm start.
    last: Option<Vec<f64>>,
    maximize: bool,
}

impl Model {
    /// It leaves the convexity of H to the solve.
    pub fn new(input: Input) -> Result<Self, Failure> {
        // A solve may start threads that outlive the worker which loaded this library.
        retain_current_module_for_unload_safety();
        let maximize = input.maximize;
        let (problem, integers) = input.into_problem()?;
        Ok(Self { solver: Solver::new(problem), integers, last: None, maximize })
    }

    /// Refuses an H that is not convex now, rather than in the solve.
    pub fn checked(mut self, request: &Request) -> Result<Self, Failure> {
        self.solver
            .check_convexity(&request.settings)
            .map_err(|error| request.refusal(error, self.maximize))?;
        Ok(self)
    }

    /// Replaces the problem, unless the new one is refused.
    pub fn load(&mut self, input: Input, request: &Request) -> Result<(), Failure> {
        let maximize = input.maximize;
        let (problem, integers) = input.into_problem()?;
        let old = self.solver.update(problem);
        if let Err(error) = self.solver.check_convexity(&request.settings) {
            self.solver.update(old);
            return Err(request.refusal(error, maximize));
        }
        let [old_start, start] =
            [&self.integers, &integers].map(|integers| integers.as_ref()?.start.as_ref());
        if start != old_start || self.problem().f.len() != old.f.len() {
            self.last = None;
        }
        (self.integers, self.maximize) = (integers, maximize);
        Ok(())
    }

    pub fn load_vectors(&mut self, floats: &[f64]) -> Result<(), Failure> {
        let sign = self.sign();
        Ok(update::apply(&mut self.solver, sign, floats)?)
    }

    pub fn problem(&self) -> &Problem {
        self.solver.problem()
    }

    /// −1 if the caller maximises, and otherwise 1.
    fn sign(&self) -> f64 {
        if self.maximize { -1.0 } else { 1.0 }
    }

    /// Solves, and writes the answer to `out`.
    pub fn solve(
        &mut self,
        request: Request,
        channel: &mut dyn Channel,
        out: &mut [f64],
    ) -> Result<(), Failure> {
        if self.integers.is_some() {
            return self.search(request, channel, out);
        }
        let sign = self.sign();
        let mut reporter = Reporter { channel, sign, spent: request.spent };
        let solution = guarded(|| Ok(self.solver.solve(&request.settings, &mut reporter)))
            .inspect_err(|_panic| self.solver = Solver::new(self.problem().clone()))?
            .map_err(|error| request.refusal(error, self.maximize))?;
        Answer { problem: self.problem(), sign, spent: request.spent, out }.solution(&solution);
        Ok(())
    }

    fn search(
        &mut self,
        mut request: Request,
        channel: &mut dyn Channel,
        out: &mut [f64],
    ) -> Result<(), Failure> {
        let checked = request.timing(|request| self.solver.check_convexity(&request.settings));
        let Integers { indices, start } = self.integers.as_ref().expect("the problem has integers");
        let start = self.last.as_deref().filter(|_| request.settings.warm_start).or(start.as_deref());
        let (problem, sign, spent) = (self.solver.problem(), self.sign(), request.spent);
        let mut reporter = Reporter { channel, sign, spent };
        let result = checked
            .and_then(|()| {
                integer::solve(problem, indices, start, &request.settings, &request.search, &mut reporter)
            })
            .map_err(|error| request.refusal(error, self.maximize))?;
        Answer { problem, sign, spent, out }.search(&result, self.solver.raised_diagonal());
        self.last = result.best.map(|best| best.x).or(self.last.take());
        Ok(())
    }

    /// Looks for a conflict among these groups of constraints, and writes what it finds to `out`.
    pub fn find_conflict(
        &self,
        groups: &[i32],
        request: &Request,
        channel: &mut dyn Channel,
        out: &mut [f64],
    ) -> Result<(), Failure> {
        let integers = self.integers.as_ref().map_or(&[][..], |integers| &integers.indices);
        let mut reporter = Reporter { channel, sign: 1.0, spent: request.spent };
        let finding = conflict::find(
            self.problem(),
            integers,
            groups,
            &request.settings,
            request.search.max_nodes,
            &mut reporter,
        )
        .map_err(|error| request.refusal(error, false))?;
        answer::write_finding(&finding, out);
        Ok(())
    }

    pub fn memory_bytes(&self) -> i64 {
        (size_of::<Self>() + self.solver.memory_bytes()) as i64
    }
}
