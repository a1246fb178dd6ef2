//! Diving: round some variables, solve again, and so on down to an integer point. Relaxations are dear, so each
//! step rounds a share of the fractional variables, and fewer if that fails.

use super::enumerate;
use crate::integer::domain::{Change, Domain};
use crate::integer::fractional::{Candidate, Fractional};
use crate::integer::relaxed::Relaxed;
use crate::integer::stage::Stage;
use crate::integer::worker::{Halt, Relaxation, Worker};
use std::sync::Arc;

const MOST_SOLVES: usize = 60;

/// A step rounds one in this many of the fractional variables.
const SHARE: usize = 5;

/// Coefficients that a step's propagation may visit, for each unit of the stage's size.
const EFFORT: u64 = 50;

/// Which variables are rounded first, and which way.
#[derive(Clone, Copy)]
pub enum Dive<'a> {
    /// Those nearest to a whole number, to that number.
    Nearest,
    /// Those with the largest fractions, up.
    Up,
    /// Those nearest to their values in this point, towards them.
    Guided(&'a [f64]),
}

impl Dive<'_> {
    /// A rounding, and how bold it is.
    fn round(self, &Candidate { variable, floor, .. }: &Candidate, x: &[f64]) -> (f64, Change) {
        let fraction = x[variable] - floor;
        let is_up = match self {
            Self::Nearest => fraction >= 0.5,
            Self::Up => true,
            Self::Guided(guide) => guide[variable] > x[variable],
        };
        let change = Change { variable, is_upper: !is_up, value: floor + f64::from(is_up) };
        (if is_up { 1.0 - fraction } else { fraction }, change)
    }
}

/// Dives from a node with the solution `relaxed`, and leaves the domain where it ended.
pub fn dive(
    worker: &mut Worker,
    stage: &Stage,
    domain: &mut Domain,
    mut relaxed: Arc<Relaxed>,
    kind: Dive,
) -> Result<(), Halt> {
    let (mut solves, work) = (0, worker.tally.work);
    loop {
        let fractional = Fractional::new(stage, domain, &relaxed.point.x);
        if fractional.candidates.is_empty() {
            return worker.check_rounded(stage, domain, &fractional.x);
        }
        let mut roundings: Vec<(f64, Change)> =
            fractional.candidates.iter().map(|each| kind.round(each, &fractional.x)).collect();
        roundings.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mark, first) = (domain.trail.len(), roundings[0].1);
        let many: Vec<Change> =
            roundings[..roundings.len().div_ceil(SHARE)].iter().map(|each| each.1).collect();
        let attempts = [&many[..], &[first], &[first.opposite()]];
        let mut next = None;
        for changes in attempts.into_iter().skip(usize::from(many.len() == 1)) {
            domain.undo(mark);
            if solves < MOST_SOLVES && domain.apply_some(changes, EFFORT * stage.size) {
                solves += 1;
                if let Relaxation::Point(found, None) = worker.relax(stage, domain, Some(&relaxed))?
                    && found.bound(stage, domain) < worker.cutoff(stage).threshold
                {
                    next = Some(found);
                    break;
                }
            }
        }
        let Some(next) = next else {
            domain.undo(mark);
            let budget = 2 * (worker.tally.work - work) / solves.max(1) as u64;
            return enumerate(worker, stage, domain, &relaxed, &fractional.rounded(), budget).map(drop);
        };
        relaxed = next;
    }
}
