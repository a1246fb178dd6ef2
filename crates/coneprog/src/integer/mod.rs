//! Branch and bound for problems with integer variables.

mod interface;

pub use interface::{Progress, SearchMonitor, SearchOutcome, SearchResult, SearchSettings, relative_gap};

use crate::data::{Errors, Outcome, Point, Problem};
use crate::runtime::{Budget, Control, Error, LinearSolver, Settings, Unfinished};
use crate::solver::Solver;

/// Minimises a [validated](Problem::validated) problem in which the variables `integers` are whole numbers.
/// `start` is a guess at the answer. The time limit and the flag of `settings` cover the whole search.
pub fn solve(
    problem: &Problem,
    integers: &[usize],
    start: Option<&[f64]>,
    settings: &Settings,
    search: &SearchSettings,
    monitor: &mut dyn SearchMonitor,
) -> Result<SearchResult, Error> {
    let budget = Budget::start(settings);
    let mut solver = Solver::new(problem.clone());
    let (mut lb, mut ub) = (problem.lb.clone(), problem.ub.clone());
    integers.iter().for_each(|&j| (lb[j], ub[j]) = (lb[j].ceil(), ub[j].floor()));
    let mut open = vec![(lb.clone(), ub.clone(), f64::NEG_INFINITY)];
    if let Some(start) = start {
        integers.iter().for_each(|&j| lb[j] = start[j].round().min(ub[j]).max(lb[j]));
        integers.iter().for_each(|&j| ub[j] = lb[j].min(ub[j]));
        open.push((lb, ub, f64::NEG_INFINITY));
    }
    let (mut best, mut errors, mut linear_solver) =
        (None::<Point>, Errors::default(), LinearSolver::Augmented);
    let (mut nodes, mut iterations, mut closed) = (0, 0, f64::INFINITY);
    let outcome = loop {
        if open.is_empty() {
            break if best.is_some() { SearchOutcome::Optimal } else { SearchOutcome::Infeasible(None) };
        } else if let Err(reason) = budget.check() {
            break SearchOutcome::Unfinished(reason);
        } else if nodes >= search.max_nodes {
            break SearchOutcome::NodeLimit;
        }
        let (lb, ub, parent) = open.pop().expect("a node is open");
        solver.set_bounds(&lb, &ub);
        let solution = solver.solve(settings, &mut ())?;
        (nodes, iterations, linear_solver) =
            (nodes + 1, iterations + solution.iterations, solution.linear_solver);
        let point = match solution.outcome {
            Outcome::Optimal(point) => point,
            Outcome::Infeasible(_) => continue,
            other => {
                closed = closed.min(parent);
                let reason =
                    if let Outcome::Unfinished(reason, _) = other { reason } else { Unfinished::Stalled };
                break SearchOutcome::Unfinished(reason);
            }
        };
        let slack = |value: f64| search.absolute_gap.max(search.relative_gap * value.abs());
        let fraction = |j: &usize| (point.x[*j] - point.x[*j].round()).abs();
        let free = integers.iter().copied().filter(|&j| lb[j] < ub[j]);
        let mut is_new = false;
        if best.as_ref().is_some_and(|best| point.objective >= best.objective - slack(best.objective)) {
            closed = closed.min(point.objective);
        } else if let Some(j) = free.max_by(|a, b| fraction(a).total_cmp(&fraction(b))) {
            let (mut above, mut below) = (lb.clone(), ub.clone());
            below[j] = point.x[j].floor().clamp(lb[j], ub[j] - 1.0);
            above[j] = below[j] + 1.0;
            open.extend([(lb, below, point.objective), (above, ub, point.objective)]);
        } else {
            (closed, errors, best, is_new) =
                (closed.min(point.objective), solution.errors, Some(point), true);
        }
        let bound = open.iter().fold(closed, |bound, node| bound.min(node.2));
        let objective = best.as_ref().map(|best| best.objective);
        let x = best.as_ref().filter(|_| is_new).map(|best| &best.x[..]);
        let gap = relative_gap(objective, bound);
        let progress = Progress { nodes, bound, gap, objective, x, time: budget.elapsed() };
        if (is_new || nodes % 100 == 1) && monitor.progress(&progress) == Control::Stop {
            break SearchOutcome::Unfinished(Unfinished::Stopped);
        }
    };
    let bound = open.iter().fold(closed, |bound, node| bound.min(node.2));
    let gap = relative_gap(best.as_ref().map(|best| best.objective), bound);
    Ok(SearchResult {
        outcome,
        best,
        errors,
        nodes,
        iterations,
        bound,
        gap,
        linear_solver,
        time: budget.elapsed(),
    })
}
