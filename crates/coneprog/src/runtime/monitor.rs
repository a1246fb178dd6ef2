//! How a caller watches a solve and stops it.

/// The figures of one iterate. Iteration 0 is the start point.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Iteration {
    pub iteration: usize,
    /// The objective, offset included.
    pub objective: f64,
    /// ‖r_p‖ / max(1, ‖r_p at the start‖).
    pub primal_infeasibility: f64,
    /// ‖r_d‖ / max(1, ‖r_d at the start‖).
    pub dual_infeasibility: f64,
    /// |r_g| / max(1, |r_g at the start|).
    pub gap_infeasibility: f64,
    /// |P − D| / (1 + |D|) for the primal and dual objectives P and D.
    pub optimality: f64,
    /// The mean complementarity product.
    pub mu: f64,
    /// The length of the step that led here.
    pub step: f64,
    /// Seconds since the solve began.
    pub time: f64,
}

/// Whether a solve goes on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Control {
    Continue,
    Stop,
}

/// Receives each iteration's figures, on the solving thread. `()` is the monitor that does nothing.
pub trait Monitor {
    fn iteration(&mut self, figures: &Iteration) -> Control;
}

impl Monitor for () {
    fn iteration(&mut self, _: &Iteration) -> Control {
        Control::Continue
    }
}

/// Why a solve ended without a verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unfinished {
    IterationLimit,
    TimeLimit,
    Stopped,
    Stalled,
    Unstable,
}
