//! What a caller gives the search, sees of it, and gets back. It is always a minimisation, offset included.

use crate::data::{Errors, Multipliers, Point};
use crate::runtime::{Control, LinearSolver, Unfinished};

/// The options of the search, beside those of its relaxations.
#[derive(Debug, Clone, Copy)]
pub struct SearchSettings {
    pub relative_gap: f64,
    pub absolute_gap: f64,
    pub max_nodes: u64,
}

impl Default for SearchSettings {
    fn default() -> Self {
        Self { relative_gap: 1e-4, absolute_gap: 0.0, max_nodes: u64::MAX }
    }
}

/// The state of a running search.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Progress<'a> {
    pub nodes: u64,
    /// No integer point is better than this. It may be −∞.
    pub bound: f64,
    /// See [`relative_gap`].
    pub gap: f64,
    /// That of the best point so far.
    pub objective: Option<f64>,
    /// The best point, if it is new.
    pub x: Option<&'a [f64]>,
    /// Seconds since the search began.
    pub time: f64,
}

/// Is told of each better point, of the root's end, and of the state about ten times a second, always on
/// the calling thread. `()` is the monitor that does nothing.
pub trait SearchMonitor {
    fn progress(&mut self, progress: &Progress) -> Control;
}

impl SearchMonitor for () {
    fn progress(&mut self, _: &Progress) -> Control {
        Control::Continue
    }
}

/// How a search ended.
#[derive(Debug, Clone, PartialEq)]
pub enum SearchOutcome {
    Optimal,
    /// There is no integer point. If the relaxation is infeasible too, this holds its certificate.
    Infeasible(Option<Multipliers>),
    /// There is an integer point, and this is a ray of the relaxation.
    Unbounded(Vec<f64>),
    Unfinished(Unfinished),
    NodeLimit,
}

/// The result of a search.
#[derive(Debug, Clone, PartialEq)]
pub struct SearchResult {
    pub outcome: SearchOutcome,
    /// The best integer point, with the multipliers of the problem whose integers are fixed there.
    pub best: Option<Point>,
    /// Those of `best` in that problem, or of the certificate or the ray.
    pub errors: Errors,
    pub nodes: u64,
    /// Those of all relaxations together.
    pub iterations: usize,
    /// No integer point is better than this. It may be infinite.
    pub bound: f64,
    /// See [`relative_gap`].
    pub gap: f64,
    pub linear_solver: LinearSolver,
    /// Seconds.
    pub time: f64,
}

/// (objective − bound) / |objective|: infinite without a point, and 0 where the bound has reached it.
pub fn relative_gap(objective: Option<f64>, bound: f64) -> f64 {
    objective.map_or(f64::INFINITY, |value| if bound >= value { 0.0 } else { (value - bound) / value.abs() })
}
