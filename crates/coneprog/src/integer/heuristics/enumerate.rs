//! Fix and propagate, with backtracking. A step costs a hundredth of a relaxation, so it can also exhaust a small node.

use crate::integer::domain::{Change, Domain};
use crate::integer::relaxed::Relaxed;
use crate::integer::stage::Stage;
use crate::integer::worker::{Halt, VISITS_PER_WORK, Worker};

/// What a step costs beside its propagation, in coefficients visited.
const STEP_VISITS: u64 = 20;

/// A decision whose other side is still to be tried.
struct Choice {
    other: Change,
    mark: usize,
    position: usize,
    bound: f64,
}

/// Searches a node depth first, nearest to `target` first, for about `budget` work. `relaxed` is its solution.
/// Returns whether every point of the node is accounted for.
pub fn enumerate(
    worker: &mut Worker,
    stage: &Stage,
    domain: &mut Domain,
    relaxed: &Relaxed,
    target: &[f64],
    budget: u64,
) -> Result<bool, Halt> {
    // What the relaxation uses most comes first, and what is dearest to raise comes last.
    let mut order: Vec<usize> = stage.open(domain).collect();
    let key = |j: usize| (target[j].round() > domain.lb[j], relaxed.point.x[j] - domain.lb[j].max(f64::MIN));
    order.sort_by(|&a, &b| key(b).partial_cmp(&key(a)).unwrap_or(std::cmp::Ordering::Equal));
    let (start, spent) = (domain.trail.len(), worker.tally.work + domain.visited / VISITS_PER_WORK);
    let mut stack: Vec<Choice> = Vec::new();
    let (mut position, mut bound, mut is_sure) = (0, relaxed.bound(stage, domain), true);
    let mut is_alive = true;
    let is_exhausted = loop {
        if worker.tally.work + domain.visited / VISITS_PER_WORK > spent + budget {
            break false;
        }
        let change = if !is_alive {
            let Some(choice) = stack.pop() else { break is_sure };
            domain.undo(choice.mark);
            domain.limit_objective(worker.cutoff(stage).limit);
            (position, bound) = (choice.position, choice.bound);
            choice.other
        } else if let Some(skipped) = order[position..].iter().position(|&j| !domain.is_fixed(j)) {
            position += skipped;
            let variable = order[position];
            let value = target[variable].round().clamp(domain.lb[variable], domain.ub[variable]);
            let change = Change { variable, is_upper: value == domain.lb[variable], value };
            stack.push(Choice { other: change.opposite(), mark: domain.trail.len(), position, bound });
            change
        } else {
            is_sure &= worker.check_leaf(stage, domain)?.is_none();
            is_alive = false;
            continue;
        };
        let mark = domain.trail.len();
        domain.visited += STEP_VISITS;
        is_alive = domain.apply(change).is_ok();
        if is_alive && bound.is_finite() {
            for &(Change { variable, is_upper, value }, old) in &domain.trail[mark..] {
                let cost = relaxed.reduced_costs[variable];
                if if is_upper { cost < 0.0 } else { cost > 0.0 } {
                    bound += cost * (value - old);
                }
            }
            is_alive = !worker.closes(stage, bound);
        }
    };
    domain.undo(start);
    Ok(is_exhausted)
}
