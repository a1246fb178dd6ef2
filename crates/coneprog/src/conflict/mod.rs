//! Constraints that cannot hold together, and none of which can be spared: an irreducible infeasible
//! subsystem (Chinneck and Dravnieks, ORSA J. Comput. 3, 1991).
//!
//! A constraint is known by its position among the lower bounds, the upper bounds, the linear rows and the
//! cones, in that order. Constraints are kept or dropped in groups, which the caller chooses.

mod filter;
mod subproblem;
mod weights;

pub use weights::weights;

use crate::data::{Outcome, Problem};
use crate::integer::{self, SearchMonitor, SearchOutcome, SearchSettings};
use crate::runtime::{Error, Monitor, Settings, Unfinished};
use crate::solver::Solver;
use filter::Trial;
use std::time::Instant;
use subproblem::{Constraints, Subproblem};

/// Without their bounds, integers may be searched for ever. So a trial gets this many nodes, and this many
/// more for each that the whole problem took.
const NODES_PER_TRIAL: u64 = 2000;
const NODES_PER_FIRST_NODE: u64 = 10;

/// What a search for a conflict found.
#[derive(Debug, Clone, PartialEq)]
pub enum Finding {
    Feasible,
    /// These groups, in rising order, cannot hold together with the constraints that have no group.
    /// `minimal` says that a feasible point was found without each one of them.
    Conflict {
        groups: Vec<u32>,
        minimal: bool,
    },
    /// The whole problem got no verdict.
    Undecided(Unfinished),
    /// Nor did it within the nodes allowed.
    NodeLimit,
}

/// The constraints of a problem, sorted into groups.
struct Search<'a, M> {
    constraints: Constraints<'a>,
    /// The constraints without a group.
    always: Vec<usize>,
    /// Each group's number, and its constraints.
    groups: Vec<(u32, Vec<usize>)>,
    settings: &'a Settings,
    started: Instant,
    max_nodes: u64,
    /// The nodes of the last trial.
    nodes: u64,
    monitor: &'a mut M,
}

/// Looks for a conflict in a validated problem, whose objective plays no part. `groups` has each constraint's
/// group, or a negative number if it is always kept. The time limit covers the whole search.
pub fn find(
    problem: &Problem,
    integers: &[usize],
    groups: &[i32],
    settings: &Settings,
    max_nodes: u64,
    monitor: &mut (impl Monitor + SearchMonitor),
) -> Result<Finding, Error> {
    let started = Instant::now();
    let constraints = Constraints::new(problem, integers);
    let (mut grouped, always): (Vec<usize>, Vec<usize>) = constraints.finite().partition(|&k| groups[k] >= 0);
    grouped.sort_by_key(|&k| groups[k]);
    let members = grouped.chunk_by(|&a, &b| groups[a] == groups[b]);
    let groups: Vec<_> = members.map(|members| (groups[members[0]] as u32, members.to_vec())).collect();

    let all: Vec<usize> = (0..groups.len()).collect();
    let mut search = Search { constraints, always, groups, settings, started, max_nodes, nodes: 0, monitor };
    Ok(match search.trial(&all)? {
        Trial::Feasible => Finding::Feasible,
        Trial::Undecided(reason) => Finding::Undecided(reason),
        Trial::NodeLimit => Finding::NodeLimit,
        Trial::Infeasible(weights) => {
            search.max_nodes = max_nodes.min(NODES_PER_TRIAL + NODES_PER_FIRST_NODE * search.nodes);
            let (kept, minimal) = filter::shrink(&weights, |kept| search.trial(kept))?;
            Finding::Conflict { groups: kept.iter().map(|&group| search.groups[group].0).collect(), minimal }
        }
    })
}

impl<M: Monitor + SearchMonitor> Search<'_, M> {
    /// Decides whether these groups can hold together.
    fn trial(&mut self, kept: &[usize]) -> Result<Trial, Error> {
        let members = kept.iter().flat_map(|&group| &self.groups[group].1);
        let mut selected: Vec<usize> = members.chain(&self.always).copied().collect();
        selected.sort_unstable();
        let Subproblem { problem, integers, positions } = self.constraints.select(&selected);
        Ok(match self.decide(problem, &integers)? {
            Trial::Infeasible(weights) => {
                let weight = |k: &usize| weights[positions[selected.partition_point(|other| other < k)]];
                let heaviest = |&group: &usize| self.groups[group].1.iter().map(weight).fold(0.0, f64::max);
                Trial::Infeasible(kept.iter().map(heaviest).collect())
            }
            other => other,
        })
    }

    /// Decides a problem without an objective. The weights are those of its own constraints.
    fn decide(&mut self, problem: Problem, integers: &[usize]) -> Result<Trial, Error> {
        let mut solver = Solver::new(problem);
        let relaxed = match solver.solve(&self.remaining(), self.monitor)?.outcome {
            Outcome::Optimal(_) => Trial::Feasible,
            Outcome::Infeasible(certificate) => Trial::Infeasible(weights(solver.problem(), &certificate)),
            Outcome::Unbounded(_) => Trial::Undecided(Unfinished::Unstable),
            Outcome::Unfinished(reason, _) => Trial::Undecided(reason),
        };
        if integers.is_empty() || relaxed.is_interrupted() || matches!(relaxed, Trial::Infeasible(_)) {
            return Ok(relaxed);
        }
        let limits = SearchSettings { max_nodes: self.max_nodes, ..SearchSettings::default() };
        let result =
            integer::solve(solver.problem(), integers, None, &self.remaining(), &limits, self.monitor)?;
        self.nodes = result.nodes;
        Ok(match result.outcome {
            _ if result.best.is_some() => Trial::Feasible,
            SearchOutcome::Infeasible(_) => Trial::Infeasible(weights::of_search(solver.problem(), integers)),
            SearchOutcome::NodeLimit => Trial::NodeLimit,
            SearchOutcome::Unfinished(reason) => Trial::Undecided(reason),
            SearchOutcome::Optimal | SearchOutcome::Unbounded(_) => Trial::Feasible,
        })
    }

    /// The settings of a solve that may take all the time that is left.
    fn remaining(&self) -> Settings {
        let max_time = (self.settings.max_time - self.started.elapsed().as_secs_f64()).max(0.0);
        Settings { max_time, polish: false, warm_start: false, ..self.settings.clone() }
    }
}
