//! The state of a whole search, which the searches of neighbourhoods share with it.

use super::cutoff::Cutoff;
use super::watch::Standing;
use super::worker::{Halt, Task, Worker};
use crate::runtime::Unfinished;

/// How far a model is searched.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Scope {
    /// To the end: it holds an optimal point of the caller's problem, if there is a better one than the best.
    Whole,
    /// Until the tally's work reaches this: it is a neighbourhood, and its bounds say nothing.
    Part { until: u64 },
}

pub struct Search<'a> {
    /// It does all but the rounds of the tree, and its tally is the search's.
    pub worker: Worker<'a>,
    /// The workers of the rounds.
    pub crew: Vec<Worker<'a>>,
    pub nodes: u64,
    /// No integer point is below both this and the best one.
    pub bound: f64,
    /// The lowest bound of the nodes that were given up, and why.
    pub unresolved: Option<(f64, Unfinished)>,
    /// The bytes that the open nodes may hold, and those that the crew may.
    pub spare_memory: usize,
    /// The objective of the last point that the monitor was shown.
    announced: f64,
}

impl<'a> Search<'a> {
    pub fn new(task: &'a Task<'a>, spare_memory: usize) -> Self {
        let (worker, bound) = (Worker::new(task), f64::NEG_INFINITY);
        Self {
            worker,
            crew: Vec::new(),
            nodes: 0,
            bound,
            unresolved: None,
            spare_memory,
            announced: f64::INFINITY,
        }
    }

    pub fn standing(&self) -> Standing {
        let objective = self.worker.tally.best.as_ref().map(|best| best.point.objective);
        Standing { nodes: self.nodes, bound: self.bound.min(self.worker.tally.objective()), objective }
    }

    /// The caller's integer variables at the best point.
    pub fn best_values(&self) -> Option<Vec<f64>> {
        let best = self.worker.tally.best.as_ref()?;
        Some(self.worker.task.integers.iter().map(|&j| best.point.x[j]).collect())
    }

    /// Notes that everything still open in a scope is at least `bound`.
    pub fn raise_bound(&mut self, scope: Scope, bound: f64) {
        if scope == Scope::Whole {
            let unresolved = self.unresolved.map_or(f64::INFINITY, |unresolved| unresolved.0);
            self.bound = self.bound.max(bound.min(self.worker.tally.closed).min(unresolved));
        }
    }

    pub fn give_up(&mut self, scope: Scope, bound: f64, reason: Unfinished) {
        if scope == Scope::Whole && self.unresolved.is_none_or(|(least, _)| bound < least) {
            self.unresolved = Some((bound, reason));
        }
    }

    pub fn is_proved(&self) -> bool {
        let cutoff =
            |objective, error| Cutoff::new(objective, error, self.worker.task.settings, None).threshold;
        self.worker
            .tally
            .best
            .as_ref()
            .is_some_and(|best| self.bound >= cutoff(best.point.objective, best.error))
    }

    /// Shows the monitor the best point if it is new, and fails if the search should end.
    pub fn report(&mut self) -> Result<(), Halt> {
        let watch = self.worker.task.watch;
        match self.worker.tally.best.as_ref().filter(|best| best.point.objective < self.announced) {
            Some(best) => {
                self.announced = best.point.objective;
                watch.announce(self.standing(), Some(&best.point.x));
            }
            None => watch.post(self.standing()),
        }
        if self.is_proved() { Err(Halt::Proved) } else { Ok(watch.check()?) }
    }
}
