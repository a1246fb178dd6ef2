//! Reliability branching (Achterberg, Koch and Martin, Oper. Res. Lett. 33, 2005): pseudo-costs, begun by solving
//! both children. Those solves are not lost, since the chosen children keep them.

use super::domain::{Change, Domain};
use super::fractional::Candidate;
use super::history::{History, Observation};
use super::open::Start;
use super::relaxed::Relaxed;
use super::stage::Stage;
use super::worker::{Halt, Relaxation, Worker};
use std::sync::Arc;

/// A pseudo-cost is trusted after this many observations each way.
const RELIABLE: f32 = 2.0;

/// Strong branching at a node ends after this many candidates in a row that are no better.
const LOOKAHEAD: usize = 4;

/// Strong branching may cost this many relaxations, and then half of what the nodes cost.
const FIRST_SOLVES: u64 = 100;

/// A node to be.
pub struct Child {
    pub change: Change,
    pub bound: f64,
    pub start: Start,
    pub branch: Option<Observation>,
}

/// Chooses a variable and returns the children that are open, the one to follow last.
pub fn branch(
    worker: &mut Worker,
    stage: &Stage,
    history: &mut History,
    domain: &mut Domain,
    parent: &Arc<Relaxed>,
    candidates: &[Candidate],
) -> Result<Vec<Child>, Halt> {
    let mut ranked: Vec<(f64, &Candidate)> =
        candidates.iter().map(|each| (history.score(history.gains(each)), each)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let bound = parent.bound(stage, domain);
    let mut best: Option<(f64, &Candidate, [Child; 2])> = None;
    let mut idle = 0;
    for &(estimate, candidate) in &ranked {
        let effort = history.effort;
        let is_affordable = effort.strong_branching <= FIRST_SOLVES * effort.per_solve() + effort.solving / 2;
        let is_doubtful =
            history.observations(candidate.variable) < RELIABLE && candidates.len() > 1 && parent.is_optimal;
        let mut children = [0, 1].map(|side| {
            let (variable, is_up) = (candidate.variable, side == 1);
            let change = Change { variable, is_upper: !is_up, value: candidate.floor + side as f64 };
            let branch = Observation { variable, is_up, distance: candidate.distances[side], gain: bound };
            Child {
                change,
                bound,
                start: Start::Near(Arc::clone(parent)),
                branch: Some(branch).filter(|_| parent.is_optimal),
            }
        });
        let mut score = estimate;
        if is_doubtful && is_affordable {
            let (before, threshold) = (worker.tally.work, worker.cutoff(stage).threshold);
            let mut is_closed = false;
            for side in [1, 0] {
                let child = &mut children[side];
                solve(worker, stage, domain, parent, child)?;
                if let Some(branch) = child.branch.take() {
                    history.observe(Observation { gain: child.bound.min(threshold) - bound, ..branch });
                }
                is_closed = child.bound >= threshold;
                if is_closed {
                    break;
                }
            }
            history.effort.strong_branching += worker.tally.work - before;
            if is_closed {
                return Ok(children.into_iter().filter(|child| !worker.closes(stage, child.bound)).collect());
            }
            score = history.score([0, 1].map(|side| children[side].bound - bound));
        }
        if best.as_ref().is_none_or(|best| score > best.0) {
            (best, idle) = (Some((score, candidate, children)), 0);
        } else {
            idle += 1;
        }
        if idle >= LOOKAHEAD {
            break;
        }
    }
    let Some((_, candidate, [down, up])) = best else {
        unreachable!("a node with an open variable has a candidate")
    };
    Ok(if candidate.leans_up() { vec![down, up] } else { vec![up, down] })
}

fn solve(
    worker: &mut Worker,
    stage: &Stage,
    domain: &mut Domain,
    parent: &Relaxed,
    child: &mut Child,
) -> Result<(), Halt> {
    let mark = domain.trail.len();
    let relaxation = match domain.apply(child.change) {
        Ok(()) => worker.relax(stage, domain, Some(parent))?,
        Err(_) => Relaxation::Infeasible,
    };
    match relaxation {
        Relaxation::Infeasible => child.bound = f64::INFINITY,
        Relaxation::Point(relaxed, None) => {
            child.bound = child.bound.max(relaxed.bound(stage, domain));
            child.start = Start::Solved(relaxed);
        }
        Relaxation::Point(..) | Relaxation::Unbounded => {}
    }
    domain.undo(mark);
    Ok(())
}
