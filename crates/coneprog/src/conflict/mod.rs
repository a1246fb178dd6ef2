//! Constraints that cannot hold together, and none of which can be spared: an irreducible infeasible
//! subsystem (Chinneck and Dravnieks, ORSA J. Comput. 3, 1991).
//!
//! A constraint is known by its position among the lower bounds, the upper bounds, the linear rows and the
//! cones, in that order. Constraints are kept or dropped in groups, which the caller chooses.

mod filter;
mod firm;
mod rotation;
mod subproblem;
mod weights;

pub use weights::weights;

use crate::data::{Outcome, Point, Problem};
use crate::integer::{self, SearchMonitor, SearchOutcome, SearchSettings};
use crate::runtime::{Error, Monitor, Settings, Unfinished};
use crate::solver::Solver;
use filter::Trial;
use std::sync::atomic::Ordering;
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
    /// Each constraint's group, as the caller numbers them.
    numbers: &'a [i32],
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

/// Looks for a conflict in a validated problem's constraints. `groups` has each constraint's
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
    let numbers = groups;
    let members = grouped.chunk_by(|&a, &b| groups[a] == groups[b]);
    let groups: Vec<_> = members.map(|members| (groups[members[0]] as u32, members.to_vec())).collect();

    let mut search =
        Search { constraints, numbers, always, groups, settings, started, max_nodes, nodes: 0, monitor };
    Ok(match search.first_trial()? {
        Trial::Feasible(_) => Finding::Feasible,
        Trial::Undecided(reason) => Finding::Undecided(reason),
        Trial::NodeLimit => Finding::NodeLimit,
        Trial::Infeasible(weights) => {
            search.max_nodes = max_nodes.min(NODES_PER_TRIAL + NODES_PER_FIRST_NODE * search.nodes);
            let (kept, minimal) = filter::shrink(&weights, |kept, dropped| match search.interruption() {
                Some(reason) => Ok(Trial::Undecided(reason)),
                None => search.trial(kept, dropped),
            })?;
            Finding::Conflict { groups: kept.iter().map(|&group| search.groups[group].0).collect(), minimal }
        }
    })
}

impl<M: Monitor + SearchMonitor> Search<'_, M> {
    /// Decides the whole problem. Near the edge of feasibility the objective sways the verdict and the certificate,
    /// so a linear one stays at first: the conflict then explains what the caller's own solve found.
    fn first_trial(&mut self) -> Result<Trial, Error> {
        let (whole, all): (_, Vec<usize>) = (self.constraints.problem, (0..self.groups.len()).collect());
        if whole.h.is_none() && self.constraints.integers.is_empty() {
            match Solver::new(whole.clone()).solve(&self.remaining(), self.monitor)?.outcome {
                Outcome::Optimal(_) => return Ok(Trial::Feasible(Vec::new())),
                Outcome::Infeasible(certificate) => {
                    let weights = weights(whole, &certificate);
                    return Ok(self.infeasible(&all, |position| weights[position]));
                }
                Outcome::Unfinished(reason @ (Unfinished::TimeLimit | Unfinished::Stopped), _) => {
                    return Ok(Trial::Undecided(reason));
                }
                _ => {}
            }
        }
        self.trial(&all, &[])
    }

    /// Decides whether the groups `kept` can hold together. They cannot with those `dropped`.
    fn trial(&mut self, kept: &[usize], dropped: &[usize]) -> Result<Trial, Error> {
        let mut part = self.select(kept);
        let mut solver = Solver::new(std::mem::take(&mut part.problem));
        let solution = solver.solve(&self.remaining(), self.monitor)?;
        let must_be_firm = !dropped.is_empty() && solver.problem().cones.is_empty();
        let weights = match solution.outcome {
            Outcome::Infeasible(rough) if must_be_firm && solution.errors.scaled > firm::FIRM => {
                match firm::near(solver.problem(), &rough, &self.remaining())? {
                    Some(certificate) => weights(solver.problem(), &certificate),
                    None => return Ok(Trial::Undecided(Unfinished::Unstable)),
                }
            }
            Outcome::Infeasible(certificate) => weights(solver.problem(), &certificate),
            Outcome::Unfinished(reason @ (Unfinished::TimeLimit | Unfinished::Stopped), _) => {
                return Ok(Trial::Undecided(reason));
            }
            _ if !part.integers.is_empty() => match self.search(solver.problem(), &part.integers)? {
                (_, Some(point)) => return Ok(self.feasible(&part, &point.x, kept, dropped)),
                (SearchOutcome::Infeasible(_), _) => weights::of_search(solver.problem(), &part.integers),
                (SearchOutcome::Unfinished(reason), _) => return Ok(Trial::Undecided(reason)),
                _ => return Ok(Trial::NodeLimit),
            },
            Outcome::Optimal(point) => return Ok(self.feasible(&part, &point.x, kept, dropped)),
            Outcome::Unfinished(reason, _) => return Ok(Trial::Undecided(reason)),
            Outcome::Unbounded(_) => return Ok(Trial::Undecided(Unfinished::Unstable)),
        };
        Ok(self.infeasible(kept, |position| weights[part.here(position)]))
    }

    /// A group weighs as much as its heaviest constraint.
    fn infeasible(&self, kept: &[usize], weight: impl Fn(usize) -> f64) -> Trial {
        let heaviest = |&group: &usize| self.members(&[group]).map(&weight).fold(0.0, f64::max);
        Trial::Infeasible(kept.iter().map(heaviest).collect())
    }

    fn search(
        &mut self,
        problem: &Problem,
        integers: &[usize],
    ) -> Result<(SearchOutcome, Option<Point>), Error> {
        let limits = SearchSettings { max_nodes: self.max_nodes, ..SearchSettings::default() };
        let result = integer::solve(problem, integers, None, &self.remaining(), &limits, self.monitor)?;
        self.nodes = result.nodes;
        Ok((result.outcome, result.best))
    }

    /// What a feasible point `x` of the groups `kept`, which make up `part`, proves about all the groups in play.
    fn feasible(&self, part: &Subproblem, x: &[f64], kept: &[usize], dropped: &[usize]) -> Trial {
        if dropped.is_empty() {
            return Trial::Feasible(Vec::new());
        }
        let all = self.select(&[kept, dropped].concat());
        let x = all.variables.iter().map(|j| part.variables.binary_search(j).map_or(0.0, |k| x[k])).collect();
        let suspects: Vec<usize> = self.members(dropped).map(|position| all.here(position)).collect();
        let group = |position: usize| {
            let number = u32::try_from(self.numbers[all.in_whole(position)]).ok()?;
            self.groups.binary_search_by_key(&number, |group| group.0).ok()
        };
        let needed = rotation::needed(&all.problem, &all.integers, x, &suspects);
        let mut needed: Vec<usize> = needed.into_iter().filter_map(group).collect();
        needed.sort_unstable();
        Trial::Feasible(needed)
    }

    fn members(&self, groups: &[usize]) -> impl Iterator<Item = usize> {
        groups.iter().flat_map(|&group| &self.groups[group].1).copied()
    }

    fn select(&self, groups: &[usize]) -> Subproblem {
        self.constraints.select(self.members(groups).chain(self.always.iter().copied()).collect())
    }

    /// The settings of a solve that may take all the time and memory that is left.
    fn remaining(&self) -> Settings {
        let max_time = (self.settings.max_time - self.started.elapsed().as_secs_f64()).max(0.0);
        let memory_limit = self.settings.memory_limit.saturating_sub(self.constraints.problem.bytes() as u64);
        Settings { max_time, memory_limit, polish: false, warm_start: false, ..self.settings.clone() }
    }

    /// A solve that presolve decides may never look at the clock.
    fn interruption(&self) -> Option<Unfinished> {
        if self.settings.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Some(Unfinished::Stopped);
        }
        (self.started.elapsed().as_secs_f64() >= self.settings.max_time).then_some(Unfinished::TimeLimit)
    }
}
