//! The options in the header of `floats`, as src/solve/request.ts writes them.

use crate::failure::Failure;
use coneprog::integer::SearchSettings;
use coneprog::{Error, LinearSolver, Settings};
use std::time::Instant;

/// What a call may spend, and has spent before it reaches the solver.
pub struct Request {
    /// With the limits on time and memory that are left to the solver.
    pub settings: Settings,
    pub search: SearchSettings,
    /// Whether JavaScript wants reports.
    pub watched: bool,
    /// The seconds of packing, copying and checking.
    pub spent: f64,
    /// The bytes that JavaScript holds.
    held: u64,
    memory_limit: u64,
}

impl Request {
    pub fn read(floats: &[f64]) -> Self {
        // These casts saturate, so Infinity is the largest count.
        let (memory_limit, spent, held) = (floats[8] as u64, floats[15], floats[16] as u64);
        let settings = Settings {
            constraint_tolerance: floats[1],
            optimality_tolerance: floats[2],
            max_iterations: floats[3] as usize,
            max_time: (floats[4] - spent).max(0.0),
            linear_solver: LinearSolver::ALL[floats[5] as usize],
            threads: Some(floats[6] as usize).filter(|&threads| threads > 0),
            warm_start: floats[7] != 0.0,
            memory_limit: memory_limit.saturating_sub(held),
            polish: floats[10] != 0.0,
            presolve: floats[11] != 0.0,
            profile: floats[17] != 0.0,
            ..Settings::default()
        };
        let search = SearchSettings {
            relative_gap: floats[12],
            absolute_gap: floats[13],
            max_nodes: floats[14] as u64,
        };
        Self { settings, search, watched: floats[9] != 0.0, spent, held, memory_limit }
    }

    /// Does some of the set-up, and counts its time.
    pub fn timing<T>(&mut self, work: impl FnOnce(&Self) -> T) -> T {
        let started = Instant::now();
        let result = work(self);
        let seconds = started.elapsed().as_secs_f64();
        self.spent += seconds;
        self.settings.max_time = (self.settings.max_time - seconds).max(0.0);
        result
    }

    /// The solver's refusal, in the caller's terms.
    pub fn refusal(&self, error: Error, maximize: bool) -> Failure {
        Failure::about_matrix(with_held(error, self.held, self.memory_limit), "H", maximize)
    }
}

/// Restates a refusal for lack of memory in terms of the whole `limit`, of which the solver never had `held` bytes.
pub fn with_held(error: Error, held: u64, limit: u64) -> Error {
    match error {
        Error::MemoryLimit { needed, .. } => {
            Error::MemoryLimit { needed: needed.saturating_add(held), limit }
        }
        other => other,
    }
}
