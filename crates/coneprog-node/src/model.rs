//! A problem that is ready to solve, with its workspace.

use crate::answer;
use crate::failure::{Failure, guarded};
use crate::input::Input;
use coneprog::{Control, Csr, Iteration, Monitor, Problem, Settings, Workspace, quadratic};

#[derive(Default)]
pub struct Model {
    pub problem: Problem,
    maximize: bool,
    workspace: Workspace,
}

/// Passes on the figures with the objective in the caller's sense.
struct Signed<'a> {
    sign: f64,
    monitor: &'a mut dyn Monitor,
}

impl Monitor for Signed<'_> {
    fn iteration(&mut self, figures: &Iteration) -> Control {
        self.monitor.iteration(&Iteration { objective: self.sign * figures.objective + 0.0, ..*figures })
    }
}

impl Model {
    pub fn new(input: Input) -> Result<Self, Failure> {
        let mut model = Self::default();
        model.load(input)?;
        Ok(model)
    }

    /// Replaces the problem, unless the new one is refused.
    pub fn load(&mut self, input: Input) -> Result<(), Failure> {
        let Input { maximize, memory_limit, .. } = input;
        let problem = input.into_problem()?;
        if let Some(h) = &problem.h
            && problem.h != self.problem.h
        {
            quadratic::check_within(h, memory_limit)
                .map_err(|error| Failure::about_matrix(error, "H", maximize))?;
        }
        (self.problem, self.maximize) = (problem, maximize);
        Ok(())
    }

    /// −1 if the caller maximises, and otherwise 1.
    pub fn sign(&self) -> f64 {
        if self.maximize { -1.0 } else { 1.0 }
    }

    /// Solves, and writes the answer to `out`.
    pub fn solve(
        &mut self,
        settings: &Settings,
        monitor: &mut dyn Monitor,
        out: &mut [f64],
    ) -> Result<(), Failure> {
        let sign = self.sign();
        let solution =
            guarded(|| Ok(self.workspace.solve(&self.problem, settings, &mut Signed { sign, monitor })))
                .inspect_err(|_panic| self.workspace = Workspace::default())?
                .map_err(|error| Failure::about_matrix(error, "H", self.maximize))?;
        answer::write(&solution, &self.problem, sign, out);
        Ok(())
    }

    pub fn memory_bytes(&self) -> i64 {
        let Problem { f, h, rows, rhs, cones, .. } = &self.problem;
        let matrix =
            |matrix: &Csr| (size_of::<f64>() + size_of::<u32>()) * matrix.nonzeros() + 4 * matrix.rows();
        let vectors = 3 * size_of_val(&f[..]) + size_of_val(&rhs[..]) + size_of_val(&cones[..]);
        (size_of::<Self>() + matrix(rows) + h.as_ref().map_or(0, matrix) + vectors) as i64
            + self.workspace.memory_bytes() as i64
    }
}
