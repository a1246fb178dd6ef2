//! A solver for second-order cone programs with a convex quadratic objective, by the homogeneous
//! self-dual interior-point method of Andersen, Roos and Terlaky (Math. Program. 95, 2003).

mod error;
mod linalg;
mod monitor;
mod presolve;
mod problem;
pub mod quadratic;
mod settings;
mod solution;
mod sparse;
pub mod verify;

pub use error::Error;
pub use monitor::{Control, Iteration, Monitor};
pub use problem::{Cone, ConeKind, Problem};
pub use settings::{LinearSolver, Settings};
pub use solution::{Errors, Multipliers, Outcome, Point, Profile, Solution, Unfinished};
pub use sparse::Csr;

// The unit tests share the problem builders of the integration tests, which know this crate by name.
#[cfg(test)]
extern crate self as coneprog;
