//! A solver for cone programs with a convex quadratic objective, by the homogeneous self-dual
//! interior-point method of Andersen, Roos and Terlaky (Math. Program. 95, 2003).
//!
//! The modules are layers, and tests/layers.rs has their order.

mod cones;
pub mod conflict;
mod data;
pub mod integer;
mod ipm;
mod kkt;
mod linalg;
mod runtime;
mod solver;
mod transform;

pub use cones::{Cone, ConeKind};
pub use data::{Errors, Multipliers, Notes, Outcome, Point, Problem, Profile, Solution, check};
pub use linalg::{Csr, quadratic};
pub use runtime::{Control, Error, Iteration, LinearSolver, Monitor, Settings, Unfinished};
pub use solver::Solver;

// The unit tests share the problem builders of the integration tests, which know this crate by name.
#[cfg(test)]
extern crate self as coneprog;
