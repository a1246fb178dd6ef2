//! The work on one node, and on a line of its descendants.

use super::branching::{self, Child};
use super::domain::{Change, Domain, Empty};
use super::fractional::{Candidate, Fractional, NEARLY_WHOLE, SMALL_FRACTION};
use super::heuristics::enumerate;
use super::history::{Effort, History, Observation};
use super::open::{Node, Start};
use super::relaxed::Relaxed;
use super::stage::Stage;
use super::worker::{Halt, Relaxation, VISITS_PER_WORK, Worker};
use crate::runtime::Unfinished;
use std::sync::Arc;

/// Branching often cures a relaxation that has no verdict. After this many in a row, the node is given up.
const MOST_FAILURES: u8 = 8;

/// Enumeration gets this share of the relaxations' work, and for each success the work of this many more.
const ENUMERATION_SHARE: u64 = 20;
const ENUMERATION_REWARD: u64 = 4;

/// A node's solution, and why it has no verdict, if so.
type Solved = (Arc<Relaxed>, Option<Unfinished>);

/// A line of descent. It reads the tree as it was when its round began, so its result does not depend on timing.
pub struct Plunge {
    /// The node to work on next.
    pub next: Option<Node>,
    /// The nodes that it left behind.
    pub left: Vec<Node>,
    pub nodes: u64,
    pub effort: Effort,
    pub observations: Vec<Observation>,
    /// The lowest bound of the nodes that it gave up, and why.
    pub unresolved: Option<(f64, Unfinished)>,
    /// The last node that it branched on, and its solution.
    pub last: Option<(Node, Arc<Relaxed>)>,
}

impl Plunge {
    pub fn new(node: Node) -> Self {
        Self {
            next: Some(node),
            left: Vec::new(),
            nodes: 0,
            effort: Effort::default(),
            observations: Vec::new(),
            unresolved: None,
            last: None,
        }
    }

    /// Works on at most `most` nodes, and gives the line up once its bound passes `ceiling`.
    pub fn run(
        &mut self,
        worker: &mut Worker,
        stage: &Stage,
        history: &History,
        most: u64,
        ceiling: f64,
    ) -> Result<(), Halt> {
        let mut history = history.clone();
        let mut domain = stage.domain.clone();
        let (mark, visited) = (domain.trail.len(), domain.visited);
        while self.nodes < most
            && let Some(node) = self.next.take()
        {
            self.nodes += 1;
            let mut children = self.expand(worker, stage, &mut history, &mut domain, node)?;
            domain.undo(mark);
            self.next = children.pop_if(|child| child.bound <= ceiling);
            self.left.append(&mut children);
        }
        worker.tally.work += (domain.visited - visited) / VISITS_PER_WORK + self.nodes * stage.size;
        (self.effort, self.observations) = (history.effort, history.recent);
        Ok(())
    }

    /// Returns a node's children, the one to follow last.
    fn expand(
        &mut self,
        worker: &mut Worker,
        stage: &Stage,
        history: &mut History,
        domain: &mut Domain,
        mut node: Node,
    ) -> Result<Vec<Node>, Halt> {
        let Some((relaxed, failure)) = solve(worker, stage, history, domain, &mut node)? else {
            return Ok(Vec::new());
        };
        let changes = fix_by_reduced_costs(worker, stage, domain, &relaxed);
        if changes
            .iter()
            .try_for_each(|&change| domain.restrict(change))
            .and_then(|()| domain.propagate())
            .is_err()
        {
            return Ok(Vec::new());
        }
        let may_be_stale = !changes.is_empty() || matches!(node.start, Start::Solved(_));
        if !changes.is_empty() {
            node.path = node.path.extended(changes);
        }
        node.failures = if failure.is_some() { node.failures + 1 } else { 0 };
        if stage.open(domain).next().is_none() {
            let doubt = worker.check_leaf(stage, domain)?;
            return Ok(self.give_up(&node, doubt));
        } else if node.failures > MOST_FAILURES {
            return Ok(self.give_up(&node, failure));
        }
        let x = &relaxed.point.x;
        let is_cut_off =
            |&j: &usize| x[j] < domain.lb[j] - SMALL_FRACTION || x[j] > domain.ub[j] + SMALL_FRACTION;
        if may_be_stale && stage.integers.iter().any(is_cut_off) {
            return Ok(vec![Node { start: Start::Near(relaxed), branch: None, ..node }]);
        }

        let fractional = Fractional::new(stage, domain, x);
        if fractional.is_promising(stage, node.bound, worker.cutoff(stage).threshold) {
            worker.check_rounded(stage, domain, &fractional.rounded())?;
        }
        if exhaust(worker, stage, &mut history.effort, domain, &relaxed, &fractional)?
            || is_settled(worker, stage, &node, &relaxed)
        {
            return Ok(Vec::new());
        }
        let mut candidates = fractional.candidates;
        if candidates.is_empty() {
            candidates.extend(likeliest_leak(stage, domain, x));
        }
        let children = branching::branch(worker, stage, history, domain, &relaxed, &candidates)?;
        let child = |Child { change, bound, start, branch }| Node {
            path: node.path.extended(vec![change]),
            bound: node.bound.max(bound),
            start,
            branch,
            failures: node.failures,
        };
        let children = children.into_iter().map(child).collect();
        self.last = Some((node, relaxed));
        Ok(children)
    }

    fn give_up(&mut self, node: &Node, reason: Option<Unfinished>) -> Vec<Node> {
        if let Some(reason) = reason.filter(|_| self.unresolved.is_none_or(|(bound, _)| node.bound < bound)) {
            self.unresolved = Some((node.bound, reason));
        }
        Vec::new()
    }
}

/// Puts a node's bounds in the domain and solves it, unless that closes it.
fn solve(
    worker: &mut Worker,
    stage: &Stage,
    history: &mut History,
    domain: &mut Domain,
    node: &mut Node,
) -> Result<Option<Solved>, Halt> {
    if worker.closes(stage, node.bound) {
        return Ok(None);
    }
    let cutoff = worker.cutoff(stage);
    let relaxation = match (enter(domain, node, cutoff.limit), &node.start) {
        (Err(Empty), _) => Relaxation::Infeasible,
        (_, Start::Solved(relaxed)) => Relaxation::Point(Arc::clone(relaxed), None),
        (_, Start::Near(near)) if near.bound(stage, domain) >= cutoff.threshold => {
            Relaxation::Point(Arc::clone(near), None)
        }
        (_, start) => {
            let before = worker.tally.work;
            let relaxation =
                worker.relax(stage, domain, if let Start::Near(near) = start { Some(near) } else { None })?;
            history.effort.solves += 1;
            history.effort.solving += worker.tally.work - before;
            relaxation
        }
    };
    let bound = match &relaxation {
        Relaxation::Infeasible => f64::INFINITY,
        Relaxation::Unbounded => f64::NEG_INFINITY,
        Relaxation::Point(relaxed, _) => relaxed.bound(stage, domain),
    };
    if let Some(branch) = node.branch {
        history.observe(Observation { gain: bound.min(cutoff.threshold) - branch.gain, ..branch });
    }
    node.bound = node.bound.max(bound);
    Ok(match relaxation {
        Relaxation::Point(relaxed, failure) if !is_settled(worker, stage, node, &relaxed) => {
            Some((relaxed, failure))
        }
        Relaxation::Point(..) | Relaxation::Infeasible => None,
        Relaxation::Unbounded => return Err(Halt::Unbounded),
    })
}

/// Searches the node by propagation alone, as far as that has paid so far. Returns whether nothing is left of it.
fn exhaust(
    worker: &mut Worker,
    stage: &Stage,
    effort: &mut Effort,
    domain: &mut Domain,
    relaxed: &Relaxed,
    fractional: &Fractional,
) -> Result<bool, Halt> {
    if effort.enumerating
        > effort.solving / ENUMERATION_SHARE + ENUMERATION_REWARD * effort.enumerated * effort.per_solve()
    {
        return Ok(false);
    }
    let (work, visited, objective) = (worker.tally.work, domain.visited, worker.tally.objective());
    let is_exhausted = enumerate(worker, stage, domain, relaxed, &fractional.rounded(), effort.per_solve())?;
    effort.enumerating += worker.tally.work - work + (domain.visited - visited) / VISITS_PER_WORK;
    effort.enumerated += u64::from(is_exhausted || worker.tally.objective() < objective);
    Ok(is_exhausted)
}

/// Narrows the tree's domain to a node.
pub fn enter(domain: &mut Domain, node: &Node, objective_limit: f64) -> Result<(), Empty> {
    domain.limit_objective(objective_limit);
    node.path.changes().try_for_each(|change| domain.restrict(change))?;
    domain.propagate()
}

/// Whether a node's bound closes it, or it is as near the best point as its relaxation can tell.
fn is_settled(worker: &mut Worker, stage: &Stage, node: &Node, relaxed: &Relaxed) -> bool {
    let is_level = relaxed.is_optimal && node.bound + 2.0 * relaxed.error >= worker.tally.objective();
    if is_level {
        worker.close(stage, node.bound);
    }
    is_level || worker.closes(stage, node.bound)
}

/// The bounds beyond which a variable's reduced cost alone would take the objective past the cutoff.
pub fn fix_by_reduced_costs(
    worker: &mut Worker,
    stage: &Stage,
    domain: &Domain,
    relaxed: &Relaxed,
) -> Vec<Change> {
    let bound = relaxed.bound(stage, domain);
    let room = worker.cutoff(stage).threshold - bound;
    let change = |variable: usize| {
        let cost = relaxed.reduced_costs[variable];
        let steps = (room / cost.abs()).floor().max(0.0);
        (room.is_finite() && steps < (domain.ub[variable] - domain.lb[variable]).min(1.0 / NEARLY_WHOLE))
            .then(|| {
                worker.close(stage, bound + cost.abs() * (steps + 1.0));
                let value =
                    if cost > 0.0 { domain.lb[variable] + steps } else { domain.ub[variable] - steps };
                Change { variable, is_upper: cost > 0.0, value }
            })
    };
    stage.open(domain).filter(|&j| relaxed.reduced_costs[j] != 0.0).filter_map(change).collect()
}

/// A point that looks whole has not closed its node. This is the variable whose tiny fraction weighs most in a row.
fn likeliest_leak(stage: &Stage, domain: &Domain, x: &[f64]) -> Option<Candidate> {
    let weight = |j: usize| {
        (x[j] - x[j].round()).abs()
            * stage.columns.entries(j).fold(1.0, |most, entry| entry.1.abs().max(most))
    };
    stage
        .open(domain)
        .max_by(|&a, &b| weight(a).total_cmp(&weight(b)))
        .map(|j| Candidate::at(j, x[j], domain))
}
