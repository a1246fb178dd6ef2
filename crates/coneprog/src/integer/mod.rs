//! Branch and bound for problems with integer variables, as a user of [`Solver`].
//!
//! | files                                      | job                                                        |
//! |--------------------------------------------|------------------------------------------------------------|
//! | `row`, `model`, `domain`, `stage`          | the problem as the search edits and propagates it          |
//! | `presolve`, `perspective`, `cuts`          | a tighter model with the same optimum                      |
//! | `worker`, `relaxed`, `cutoff`              | solves, the bounds that they prove, and the check of points |
//! | `fractional`, `history`, `branching`       | what to branch on                                          |
//! | `heuristics`                               | good points early                                          |
//! | `open`, `plunge`, `tree`, `root`, `search` | the search itself                                          |
//! | `watch`, `interface`                       | the caller's side                                          |

mod branching;
mod cutoff;
mod cuts;
mod domain;
mod fractional;
mod heuristics;
mod history;
mod interface;
mod model;
mod open;
mod perspective;
mod plunge;
mod presolve;
mod relaxed;
mod root;
mod row;
mod search;
mod stage;
mod tree;
mod watch;
mod worker;

pub use interface::{Progress, SearchMonitor, SearchOutcome, SearchResult, SearchSettings, relative_gap};

use crate::data::{Errors, Outcome, Problem, Solution};
use crate::linalg::quadratic;
use crate::runtime::{Budget, Error, LinearSolver, Settings, Unfinished};
use crate::solver::Solver;
use model::Model;
use search::{Scope, Search};
use watch::{Standing, Watch};
use worker::{Halt, Task};

/// The search's models, domains and solvers hold about this many times the problem's bytes, besides the factors.
const COPIES: u64 = 16;

/// An optimum with a larger relative gap than both this and the tolerances is 0 as far as its relaxations can tell.
/// That gap is their error over nearly nothing, and is not reported.
const NOISE_GAP: f64 = 0.1;

/// Minimises a [validated](Problem::validated) problem in which the variables `integers` are whole numbers.
/// `start` is a guess at the answer, with NaN where there is none. The time limit and the flag of `settings` cover
/// the whole search.
pub fn solve(
    problem: &Problem,
    integers: &[usize],
    start: Option<&[f64]>,
    settings: &Settings,
    search: &SearchSettings,
    monitor: &mut dyn SearchMonitor,
) -> Result<SearchResult, Error> {
    if integers.iter().any(|&j| j >= problem.f.len())
        || start.is_some_and(|start| start.len() != problem.f.len())
    {
        return Err(Error::Malformed("the integer variables or the start do not fit the problem".into()));
    }
    let held = COPIES * problem.bytes() as u64;
    Budget::start(settings).reserve(held as f64)?;
    // Half of what is left is for a solve, a quarter for open nodes, and a quarter for the other threads' solves.
    let spare = settings.memory_limit - held;
    let guess: Option<Vec<f64>> = start.map(|start| integers.iter().map(|&j| start[j].round()).collect());
    let result = watch::watched(settings, monitor, |watch| {
        let task = Task { problem, integers, settings: search, watch, solve_memory: spare / 2 };
        decide(&task, guess.as_deref(), usize::try_from(spare / 4).unwrap_or(usize::MAX))
    });
    result.map_err(|error| match error {
        Error::MemoryLimit { needed, .. } => Error::MemoryLimit {
            needed: needed.saturating_mul(2).saturating_add(held),
            limit: settings.memory_limit,
        },
        other => other,
    })
}

/// Searches, and backs a verdict of infeasible or unbounded with the relaxation's certificate.
fn decide(task: &Task, guess: Option<&[f64]>, memory: usize) -> Result<SearchResult, Error> {
    let mut result = run(task, guess, memory)?;
    if matches!(result.outcome, SearchOutcome::Infeasible(_) | SearchOutcome::Unbounded(_)) {
        let settings = Settings { memory_limit: task.solve_memory, ..task.watch.settings() };
        let Solution { outcome, errors, iterations, .. } =
            Solver::new(task.problem.clone()).solve(&settings, &mut ())?;
        result.iterations += iterations;
        match (&result.outcome, outcome) {
            (_, Outcome::Infeasible(certificate)) => {
                (result.outcome, result.errors, result.bound) =
                    (SearchOutcome::Infeasible(Some(certificate)), errors, f64::INFINITY);
            }
            (SearchOutcome::Infeasible(_), _) => {}
            (_, Outcome::Unbounded(ray)) => result = follow_ray(task, guess, memory, result, (ray, errors))?,
            _ => {
                result.outcome =
                    SearchOutcome::Unfinished(task.watch.check().err().unwrap_or(Unfinished::Stalled))
            }
        }
    }
    let objective = result.best.as_ref().map(|best| best.objective);
    if let (SearchOutcome::Optimal, Some(objective)) = (&result.outcome, objective) {
        let SearchSettings { relative_gap, absolute_gap, .. } = *task.settings;
        if objective - result.bound > absolute_gap.max(relative_gap.max(NOISE_GAP) * objective.abs()) {
            result.bound = objective;
        }
    }
    result.gap = relative_gap(objective, result.bound);
    result.time = task.watch.elapsed();
    Ok(result)
}

/// With rational data, a problem whose relaxation has a ray is unbounded if it has any integer point (Meyer, 1974).
fn follow_ray(
    task: &Task,
    guess: Option<&[f64]>,
    memory: usize,
    first: SearchResult,
    (ray, errors): (Vec<f64>, Errors),
) -> Result<SearchResult, Error> {
    let problem = Problem { f: vec![0.0; ray.len()], h: None, offset: 0.0, ..task.problem.clone() };
    let watch: Watch = task.watch.without_points();
    let found = run(&Task { problem: &problem, watch: &watch, ..*task }, guess, memory)?;
    let (outcome, errors, bound) = match found.outcome {
        SearchOutcome::Optimal => (SearchOutcome::Unbounded(ray), errors, f64::NEG_INFINITY),
        SearchOutcome::Infeasible(_) => (SearchOutcome::Infeasible(None), Errors::default(), f64::INFINITY),
        other => (other, Errors::default(), f64::NEG_INFINITY),
    };
    Ok(SearchResult {
        outcome,
        best: None,
        errors,
        bound,
        iterations: first.iterations + found.iterations,
        ..found
    })
}

/// One search. Its verdicts come without certificates.
fn run(task: &Task, guess: Option<&[f64]>, memory: usize) -> Result<SearchResult, Error> {
    let mut search = Search::new(task, memory);
    let ending = (|| {
        if let Some(values) = guess.filter(|values| values.iter().all(|value| value.is_finite())) {
            search.worker.check(values)?;
        }
        search.report()?;
        if task.settings.max_nodes == 0 {
            return Err(Halt::NodeLimit);
        }
        let mut model = Model::new(task.problem, task.integers);
        // Once scaled, an H that is indefinite by the rounding of its digits would no longer show them.
        if let Some(h) = &task.problem.h {
            let raised =
                quadratic::convexify(h, &Budget::start(&search.worker.settings())).map_err(Halt::Failed)?;
            model.h = raised.map(|raised| raised.matrix).or(model.h);
        }
        root::search(&mut search, model, Scope::Whole, guess)
    })();
    // The monitor sees the last point too, but it is too late to stop.
    search.report().ok();
    let has_point = search.worker.tally.best.is_some();
    let outcome = match (ending, search.unresolved) {
        (Err(Halt::Failed(error)), _) => return Err(error),
        (Err(Halt::Unbounded), _) => SearchOutcome::Unbounded(Vec::new()),
        (Err(Halt::Proved), _) => SearchOutcome::Optimal,
        _ if search.is_proved() => SearchOutcome::Optimal,
        (Err(Halt::Interrupted(reason)), _) | (Ok(()), Some((_, reason))) => {
            SearchOutcome::Unfinished(reason)
        }
        (Err(Halt::NodeLimit), _) => SearchOutcome::NodeLimit,
        (Ok(()), None) if has_point => SearchOutcome::Optimal,
        (Ok(()), None) => SearchOutcome::Infeasible(None),
    };
    let Standing { nodes, bound, .. } = search.standing();
    let tally = &search.worker.tally;
    let best = tally.best.as_ref().filter(|_| !matches!(outcome, SearchOutcome::Unbounded(_)));
    let requested = Some(task.watch.settings().linear_solver).filter(|&solver| solver != LinearSolver::Auto);
    Ok(SearchResult {
        nodes: if outcome == SearchOutcome::Optimal {
            nodes.max(1).min(task.settings.max_nodes)
        } else {
            nodes
        },
        outcome,
        best: best.map(|best| best.point.clone()),
        errors: best.map_or(Errors::default(), |best| best.errors),
        iterations: tally.iterations,
        bound,
        gap: f64::INFINITY,
        linear_solver: tally.linear_solver.or(requested).unwrap_or(LinearSolver::Augmented),
        time: 0.0,
    })
}
