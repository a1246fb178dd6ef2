//! The tree, grown in rounds. A round's plunges all see the state in which it began, and their results are taken in
//! in a fixed order. Their number depends on the tree alone, so the answer depends on neither timing nor cores.

use super::domain::{Domain, Empty};
use super::history::{Effort, History};
use super::open::{Node, Open, Start};
use super::plunge::{Plunge, enter, fix_by_reduced_costs};
use super::relaxed::Relaxed;
use super::root::Root;
use super::search::{Scope, Search};
use super::stage::Stage;
use super::worker::{Halt, Tally, Worker};
use crate::runtime::{Budget, CORES, share};
use std::sync::Arc;

/// A round has one plunge for this many nodes done, so that little is done on stale knowledge.
const NODES_PER_PLUNGE: u64 = 32;
const MOST_PLUNGES: u64 = 64;

/// The nodes of a plunge in one round, when there are several plunges.
const STEPS: u64 = 4;

/// A plunge ends once its bound has gone this share of the way from the tree's bound to the cutoff.
const PLUNGE_SHARE: f64 = 0.3;

/// The search begins again once this share of the integer variables is fixed, if it has done few nodes.
const RESTART_SHARE: f64 = 0.25;
const RESTART_NODES: u64 = 1000;

/// The work of an iteration is multiplied by this for the first estimate of a relaxation's.
const FIRST_ITERATIONS: u64 = 12;

/// What looks for points between rounds.
pub trait Heuristics {
    fn is_due(&self, tree_work: u64, has_point: bool) -> bool;

    /// Runs one of them from a node with these bounds and this solution.
    fn run(
        &mut self,
        search: &mut Search,
        stage: &Stage,
        domain: Domain,
        relaxed: Arc<Relaxed>,
    ) -> Result<(), Halt>;
}

pub enum Ending {
    Finished,
    Restart,
}

pub struct Tree {
    pub root: Root,
    scope: Scope,
    open: Open,
    /// The nodes at which plunges go on.
    following: Vec<Node>,
    history: History,
    nodes: u64,
    work: u64,
    /// The last node that was branched on, and its solution.
    last: Option<(Node, Arc<Relaxed>)>,
    /// The best objective that the root's domain knows of.
    objective: f64,
}

impl Tree {
    pub fn new(search: &Search, root: Root, scope: Scope) -> Self {
        let start =
            if root.relaxed.is_optimal { Start::Solved(Arc::clone(&root.relaxed)) } else { Start::Cold };
        let effort = Effort { solves: 1, solving: FIRST_ITERATIONS * root.stage.size, ..Effort::default() };
        Self {
            open: Open::new(root.bound(), start, search.spare_memory),
            history: History::new(root.stage.model.variables(), effort),
            following: Vec::new(),
            nodes: 0,
            work: 0,
            last: None,
            objective: f64::INFINITY,
            scope,
            root,
        }
    }

    pub fn grow(
        &mut self,
        search: &mut Search,
        may_restart: bool,
        heuristics: &mut dyn Heuristics,
    ) -> Result<Ending, Halt> {
        loop {
            if self.use_best_point(search).is_err() || self.bound() == f64::INFINITY {
                return Ok(Ending::Finished);
            }
            let stage = &self.root.stage;
            search.raise_bound(self.scope, stage.round_up(self.bound()));
            search.report()?;
            let fixed = 1.0 - stage.open(&stage.domain).count() as f64 / stage.integers.len() as f64;
            if may_restart && fixed >= RESTART_SHARE && self.nodes <= RESTART_NODES && self.nodes > 0 {
                return Ok(Ending::Restart);
            }
            let is_due = self.scope == Scope::Whole
                && heuristics.is_due(self.work, search.worker.tally.best.is_some());
            if is_due && self.run_heuristic(search, heuristics)? {
                continue;
            }
            let allowed = match self.scope {
                Scope::Part { until } if search.worker.tally.work >= until => return Ok(Ending::Finished),
                Scope::Part { .. } => u64::MAX,
                Scope::Whole => search.worker.task.settings.max_nodes.saturating_sub(search.nodes),
            };
            if allowed == 0 {
                return Err(Halt::NodeLimit);
            }
            let is_first = search.nodes == 0;
            self.round(search, allowed)?;
            if is_first && self.scope == Scope::Whole {
                search.report()?;
                search.worker.task.watch.announce(search.standing(), None);
            }
        }
    }

    /// The lowest bound of an open node. That of a root without one is −∞.
    fn bound(&self) -> f64 {
        self.following.iter().fold(self.open.bound(), |least, node| least.min(node.bound))
    }

    /// Drops what a better point has made needless, and tightens the root's bounds by its reduced costs.
    fn use_best_point(&mut self, Search { worker, .. }: &mut Search) -> Result<(), Empty> {
        let Root { stage, relaxed } = &mut self.root;
        let cutoff = worker.cutoff(stage);
        worker.close(stage, self.open.prune(cutoff.threshold));
        self.following.retain(|node| !worker.closes(stage, node.bound));
        if worker.tally.objective() < self.objective {
            self.objective = worker.tally.objective();
            let changes = fix_by_reduced_costs(worker, stage, &stage.domain, relaxed);
            stage.domain.limit_objective(cutoff.limit);
            changes.into_iter().try_for_each(|change| stage.domain.restrict(change))?;
            stage.domain.propagate()?;
            stage.domain.trail.clear();
        }
        Ok(())
    }

    /// Returns whether there was a node to run it from.
    fn run_heuristic(&mut self, search: &mut Search, heuristics: &mut dyn Heuristics) -> Result<bool, Halt> {
        let Some((node, relaxed)) = &self.last else { return Ok(false) };
        let stage = &self.root.stage;
        let mut domain = stage.domain.clone();
        let is_open = enter(&mut domain, node, search.worker.cutoff(stage).limit).is_ok();
        if is_open {
            heuristics.run(search, stage, domain, Arc::clone(relaxed))?;
        }
        Ok(is_open)
    }

    /// Works on at most `allowed` nodes.
    fn round(&mut self, search: &mut Search, allowed: u64) -> Result<(), Halt> {
        let (stage, bound) = (&self.root.stage, self.bound());
        let threshold = search.worker.cutoff(stage).threshold;
        let is_full = self.open.is_full();
        let has_gap = threshold.is_finite() && bound.is_finite() && !is_full;
        let ceiling = if has_gap { bound + PLUNGE_SHARE * (threshold - bound) } else { f64::INFINITY };
        let width =
            if is_full { 1 } else { (self.nodes / NODES_PER_PLUNGE).clamp(1, MOST_PLUNGES).min(allowed) };
        let steps = if width == 1 { 1 } else { STEPS.min(allowed / width) };
        let mut nodes = std::mem::take(&mut self.following);
        nodes.drain(nodes.len().min(width as usize)..).for_each(|node| self.open.push(node));
        nodes.extend(std::iter::from_fn(|| self.open.pop()).take(width as usize - nodes.len()));

        let best = search.worker.tally.best.clone();
        let mut jobs: Vec<(Plunge, Tally, Result<(), Halt>)> =
            nodes.into_iter().map(|node| (Plunge::new(node), Tally::new(best.clone()), Ok(()))).collect();
        let (history, has_company) = (&self.history, jobs.len() > 1);
        let run = |worker: &mut Worker, (plunge, tally, result): &mut (Plunge, Tally, Result<(), Halt>)| {
            worker.has_company = has_company;
            std::mem::swap(&mut worker.tally, tally);
            *result = plunge.run(worker, stage, history, steps, ceiling);
            std::mem::swap(&mut worker.tally, tally);
        };
        match &mut jobs[..] {
            [job] => run(&mut search.worker, job),
            jobs => {
                let settings = search.worker.settings();
                // It holds this thread's core, so that only the others are borrowed.
                let _budget = Budget::start(&settings);
                share(crew(search, jobs.len()), jobs.iter_mut(), run);
            }
        }

        let (effort, mut outcome) = (self.history.effort, Ok(()));
        for (plunge, tally, result) in jobs {
            self.work += tally.work;
            self.nodes += plunge.nodes;
            search.nodes += if self.scope == Scope::Whole { plunge.nodes } else { 0 };
            search.worker.tally.add(tally);
            if result.is_ok() {
                self.history.effort.add(&effort, &plunge.effort);
            }
            plunge.observations.into_iter().for_each(|observation| self.history.learn(observation));
            plunge.left.into_iter().for_each(|node| self.open.push(node));
            self.following.extend(plunge.next);
            self.last = plunge.last.or(self.last.take());
            plunge.unresolved.inspect(|&(bound, reason)| search.give_up(self.scope, bound, reason));
            outcome = outcome.and(result);
        }
        outcome
    }
}

/// As many workers as there are plunges, cores and memory for.
fn crew<'s, 'a>(search: &'s mut Search<'a>, plunges: usize) -> &'s mut [Worker<'a>] {
    let task = search.worker.task;
    let cores = task.watch.settings().threads.unwrap_or(usize::MAX).min(*CORES);
    // A running solve holds about twice what it keeps.
    let affordable = search.spare_memory / (2 * search.worker.memory_bytes()).max(1);
    let size = plunges.min(cores).min(affordable).max(1);
    while search.crew.len() < size {
        search.crew.push(Worker::new(task));
    }
    &mut search.crew[..size]
}
