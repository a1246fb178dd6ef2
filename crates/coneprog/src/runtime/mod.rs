//! How a solve is run: its settings, what it may spend in time, memory and cores, and how it ends early.

mod budget;
mod error;
mod monitor;
mod settings;
mod team;
mod threads;

pub use budget::Budget;
pub use error::Error;
pub use monitor::{Control, Iteration, Monitor, Unfinished};
pub use settings::{LinearSolver, Settings};
pub use team::{STRETCH, Team, split_off};
#[cfg(test)]
pub use threads::TIMES_SHARED;
pub use threads::{CORES, share};
