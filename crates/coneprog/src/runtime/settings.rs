//! The options of one solve.

use super::{CORES, Team};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The method that solves each iteration's Newton system.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LinearSolver {
    Auto,
    Augmented,
    Normal,
    NormalDense,
    Schur,
    ProdChol,
}

impl LinearSolver {
    pub const ALL: [Self; 6] =
        [Self::Auto, Self::Augmented, Self::Normal, Self::NormalDense, Self::Schur, Self::ProdChol];

    /// The value of the `linearSolver` option.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Augmented => "augmented",
            Self::Normal => "normal",
            Self::NormalDense => "normal-dense",
            Self::Schur => "schur",
            Self::ProdChol => "prodchol",
        }
    }
}

/// The options of one solve.
#[derive(Debug, Clone)]
pub struct Settings {
    pub constraint_tolerance: f64,
    pub optimality_tolerance: f64,
    pub max_iterations: usize,
    /// Seconds; may be infinite.
    pub max_time: f64,
    pub linear_solver: LinearSolver,
    /// The most threads to use, or `None` to choose by size. Cores that other solves occupy are
    /// left to them, and the result's bits do not depend on how many are used.
    pub threads: Option<usize>,
    /// Refine an optimal point towards the exact one.
    pub polish: bool,
    pub presolve: bool,
    /// The solve ends as stopped once its multipliers show that the minimum, offset included, is above this.
    pub cutoff: f64,
    /// Start near the solver's last solution, if it has one.
    pub warm_start: bool,
    /// Time each phase, which costs a small solve a few percent.
    pub profile: bool,
    /// Bytes.
    pub memory_limit: u64,
    /// Any thread may raise this flag; the solve then ends as stopped.
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            constraint_tolerance: 1e-6,
            optimality_tolerance: 1e-6,
            max_iterations: 200,
            max_time: f64::INFINITY,
            linear_solver: LinearSolver::Auto,
            threads: None,
            polish: true,
            presolve: true,
            cutoff: f64::INFINITY,
            warm_start: false,
            profile: false,
            memory_limit: u64::MAX,
            cancel: None,
        }
    }
}

impl Settings {
    /// All the threads that a solve may use.
    pub(crate) fn team(&self) -> Team {
        Team(self.threads.unwrap_or(usize::MAX).clamp(1, *CORES))
    }
}
