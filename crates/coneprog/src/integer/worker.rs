//! What one thread needs to solve relaxations and to check integer points, and the tally of what it found.

use super::cutoff::Cutoff;
use super::domain::Domain;
use super::interface::SearchSettings;
use super::relaxed::{self, Relaxed};
use super::stage::{self, Stage};
use super::watch::Watch;
use crate::data::{Errors, Outcome, Point, Problem, Solution};
use crate::runtime::{Error, LinearSolver, Settings, Unfinished};
use crate::solver::Solver;
use std::sync::Arc;

/// Setting a solve up costs about as much as this many iterations.
const SETUP_ITERATIONS: u64 = 4;

/// Propagation visits about this many coefficients in a unit of work.
pub const VISITS_PER_WORK: u64 = 5;

/// The caller's question.
pub struct Task<'a> {
    pub problem: &'a Problem,
    pub integers: &'a [usize],
    pub settings: &'a SearchSettings,
    pub watch: &'a Watch<'a>,
    /// The bytes that one solve may use.
    pub solve_memory: u64,
}

/// Why a search ends before its tree does.
#[derive(Debug, Clone)]
pub enum Halt {
    Interrupted(Unfinished),
    NodeLimit,
    /// The bound has reached the best point.
    Proved,
    /// The root's relaxation is unbounded.
    Unbounded,
    Failed(Error),
}

impl From<Unfinished> for Halt {
    fn from(reason: Unfinished) -> Self {
        Self::Interrupted(reason)
    }
}

/// An integer point that is optimal for the caller's problem with its integers fixed.
pub struct Incumbent {
    pub point: Point,
    pub errors: Errors,
    /// How far its objective may be off.
    pub error: f64,
}

/// What a worker has done since it was last asked.
pub struct Tally {
    /// The best point that it knows, its own or not.
    pub best: Option<Arc<Incumbent>>,
    /// The lowest bound of what it closed or cut off.
    pub closed: f64,
    pub iterations: usize,
    /// A measure of time that is the same on every run.
    pub work: u64,
    pub linear_solver: Option<LinearSolver>,
}

impl Tally {
    pub fn new(best: Option<Arc<Incumbent>>) -> Self {
        Self { best, closed: f64::INFINITY, iterations: 0, work: 0, linear_solver: None }
    }

    /// Takes in another's. Of equal points, the earlier one stays.
    pub fn add(&mut self, other: Self) {
        if other.objective() < self.objective() {
            self.best = other.best;
        }
        self.closed = self.closed.min(other.closed);
        self.iterations += other.iterations;
        self.work += other.work;
        self.linear_solver = other.linear_solver.or(self.linear_solver);
    }

    pub fn objective(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.point.objective)
    }
}

/// How a relaxation ended.
#[derive(Clone)]
pub enum Relaxation {
    Infeasible,
    Unbounded,
    /// With the reason, if it is neither optimal nor above the cutoff.
    Point(Arc<Relaxed>, Option<Unfinished>),
}

pub struct Worker<'a> {
    pub task: &'a Task<'a>,
    pub tally: Tally,
    /// Whether other workers run beside it, so that its solves should keep to one thread.
    pub has_company: bool,
    /// The relaxation of the last stage that it worked on, and its solver.
    relaxation: Option<(Arc<Problem>, Solver)>,
    /// The solver of the caller's problem.
    original: Option<Solver>,
}

impl<'a> Worker<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        Self { task, tally: Tally::new(None), has_company: false, relaxation: None, original: None }
    }

    pub fn memory_bytes(&self) -> usize {
        self.relaxation.iter().map(|last| &last.1).chain(&self.original).map(Solver::memory_bytes).sum()
    }

    pub fn cutoff(&self, stage: &Stage) -> Cutoff {
        let new = |best: &Arc<Incumbent>| {
            Cutoff::new(best.point.objective, best.error, self.task.settings, stage.grid)
        };
        self.tally.best.as_ref().map_or(Cutoff::NONE, new)
    }

    /// Whether a bound closes its node, in which case it is noted.
    pub fn closes(&mut self, stage: &Stage, bound: f64) -> bool {
        let is_closed = bound >= self.cutoff(stage).threshold;
        if is_closed {
            self.close(stage, bound);
        }
        is_closed
    }

    pub fn close(&mut self, stage: &Stage, bound: f64) {
        self.tally.closed = self.tally.closed.min(stage.round_up(bound));
    }

    /// Solves the relaxation of a node, beginning near another's solution.
    pub fn relax(
        &mut self,
        stage: &Stage,
        domain: &Domain,
        near: Option<&Relaxed>,
    ) -> Result<Relaxation, Halt> {
        let Stage { model, problem, .. } = stage;
        let (mut lb, mut ub) = (problem.lb.clone(), problem.ub.clone());
        for j in 0..lb.len() {
            // An implied continuous bound adds nothing, and a value that was computed may be off in its last digits.
            if domain.is_fixed(j)
                && (model.is_integer[j] || [0.0, model.lb[j], model.ub[j]].contains(&domain.lb[j]))
            {
                (lb[j], ub[j]) = (domain.lb[j], domain.ub[j]);
            } else if model.is_integer[j] {
                (lb[j], ub[j]) =
                    (domain.lb[j], if domain.ub[j] < model.ub[j] { domain.ub[j] } else { ub[j] });
            }
        }
        let open = lb.iter().zip(&ub).filter(|(lb, ub)| lb < ub).count();
        let size = stage.size * (open as u64 + 1) / (lb.len() as u64 + 1);
        let threshold = self.cutoff(stage).threshold;
        let mut settings =
            Settings { polish: false, cutoff: threshold, warm_start: near.is_some(), ..self.settings() };
        let last = self.relaxation.take().filter(|last| Arc::ptr_eq(&last.0, problem));
        let mut solver = last.map_or_else(|| Solver::new(Problem::clone(problem)), |last| last.1);
        solver.set_bounds(&lb, &ub);
        let relaxation = loop {
            solver.set_start(near.map(|near| near.point.clone()));
            let solution = self.solve(&mut solver, &settings, [stage.size, size])?;
            let (point, reason) = match solution.outcome {
                Outcome::Infeasible(_) => break Relaxation::Infeasible,
                Outcome::Unbounded(_) => break Relaxation::Unbounded,
                Outcome::Optimal(point) => (point, None),
                Outcome::Unfinished(reason, point) => (point, Some(reason)),
            };
            let is_cut_off = reason == Some(Unfinished::Stopped);
            let relaxed = Relaxed::new(
                point,
                reason.is_none(),
                reason.is_none() || is_cut_off,
                solver.problem(),
                stage,
                domain,
            );
            if relaxed.bound(stage, domain) >= threshold {
                break Relaxation::Point(Arc::new(relaxed), None);
            } else if !is_cut_off || settings.cutoff == f64::INFINITY {
                break Relaxation::Point(Arc::new(relaxed), reason);
            }
            // The solver stopped for a bound that does not stand up here.
            settings.cutoff = f64::INFINITY;
        };
        self.relaxation = Some((Arc::clone(problem), solver));
        Ok(relaxation)
    }

    /// Checks the point at which a domain fixes every integer variable. Returns why, if there is no verdict.
    pub fn check_leaf(&mut self, stage: &Stage, domain: &Domain) -> Result<Option<Unfinished>, Halt> {
        let values: Vec<f64> =
            stage.model.originals.iter().map(|original| original.value(&domain.lb)).collect();
        self.check(&values)
    }

    /// Checks whole values of a stage's integer variables, if propagation has nothing against them.
    pub fn check_rounded(&mut self, stage: &Stage, domain: &mut Domain, x: &[f64]) -> Result<(), Halt> {
        let mark = domain.trail.len();
        let fixed = stage.integers.iter().try_for_each(|&j| domain.pin(j, x[j].round()));
        if fixed.and_then(|()| domain.propagate()).is_ok() {
            self.check_leaf(stage, domain)?;
        }
        domain.undo(mark);
        Ok(())
    }

    /// Solves the caller's problem with its integer variables at these whole values, and keeps the point if it
    /// is the best. Every point that the search returns comes from here. Returns why, if there is no verdict.
    pub fn check(&mut self, values: &[f64]) -> Result<Option<Unfinished>, Halt> {
        let Task { problem, integers, .. } = *self.task;
        let is_known =
            |best: &Arc<Incumbent>| integers.iter().zip(values).all(|(&j, &value)| best.point.x[j] == value);
        let is_outside =
            integers.iter().zip(values).any(|(&j, value)| !(problem.lb[j]..=problem.ub[j]).contains(value));
        if is_outside || self.tally.best.as_ref().is_some_and(is_known) {
            return Ok(None);
        }
        let (mut lb, mut ub) = (problem.lb.clone(), problem.ub.clone());
        // Adding 0 turns −0 into 0.
        integers.iter().zip(values).for_each(|(&j, value)| (lb[j], ub[j]) = (value + 0.0, value + 0.0));
        let settings = Settings { cutoff: self.tally.objective(), ..self.settings() };
        let mut solver = self.original.take().unwrap_or_else(|| Solver::new(problem.clone()));
        solver.set_bounds(&lb, &ub);
        let size = stage::size(problem);
        let open = size * (lb.len().saturating_sub(integers.len())) as u64 / (lb.len() as u64 + 1);
        let Solution { outcome, errors, .. } = self.solve(&mut solver, &settings, [size, open])?;
        let doubt = match outcome {
            Outcome::Optimal(mut point) if point.objective < settings.cutoff => {
                integers.iter().for_each(|&j| point.x[j] = lb[j]);
                let error = relaxed::error(solver.problem(), &point);
                self.tally.best = Some(Arc::new(Incumbent { point, errors, error }));
                None
            }
            Outcome::Optimal(_) | Outcome::Infeasible(_) | Outcome::Unfinished(Unfinished::Stopped, _) => {
                None
            }
            Outcome::Unbounded(_) => return Err(Halt::Unbounded),
            Outcome::Unfinished(reason, _) => Some(reason),
        };
        self.original = Some(solver);
        Ok(doubt)
    }

    pub fn settings(&self) -> Settings {
        let settings = self.task.watch.settings();
        let threads = if self.has_company { Some(1) } else { settings.threads };
        Settings { threads, memory_limit: self.task.solve_memory, ..settings }
    }

    /// Solves a problem of this size before and after presolve. An outcome of `Stopped` is due to the cutoff.
    pub fn solve(
        &mut self,
        solver: &mut Solver,
        settings: &Settings,
        [whole, open]: [u64; 2],
    ) -> Result<Solution, Halt> {
        self.task.watch.check()?;
        let solution = solver.solve(settings, &mut ()).map_err(Halt::Failed)?;
        self.tally.iterations += solution.iterations;
        self.tally.work += whole + open * (SETUP_ITERATIONS + solution.iterations as u64);
        self.tally.linear_solver = Some(solution.linear_solver);
        if let Outcome::Unfinished(..) = solution.outcome {
            self.task.watch.check()?;
        }
        Ok(solution)
    }
}
