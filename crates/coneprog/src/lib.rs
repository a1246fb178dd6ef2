//! A solver for second-order cone programs with a convex quadratic objective, by the homogeneous
//! self-dual interior-point method of Andersen, Roos and Terlaky (Math. Program. 95, 2003).

mod budget;
mod cones;
mod equilibrate;
mod error;
mod hsd;
mod lift;
mod linalg;
mod lists;
mod monitor;
mod presolve;
mod problem;
pub mod quadratic;
mod referee;
mod rescue;
mod settings;
mod solution;
mod sparse;
mod standard_form;
mod step;

pub mod verify;
mod warm;
mod workspace;

pub use error::Error;
pub use monitor::{Control, Iteration, Monitor};
pub use problem::{Cone, ConeKind, Problem};
pub use settings::{LinearSolver, Settings};
pub use solution::{Errors, Multipliers, Outcome, Point, Profile, Solution, Unfinished};
pub use sparse::Csr;
pub use workspace::Workspace;

// The unit tests share the problem builders of the integration tests, which know this crate by name.
#[cfg(test)]
extern crate self as coneprog;
