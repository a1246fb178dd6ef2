//! A problem, its standard form, its answer, and the checks of that answer.

pub mod check;
mod form;
mod plain;
mod problem;
mod solution;
pub(crate) mod units;

pub use form::Form;
pub(crate) use problem::NOMINAL_LIMIT;
pub use problem::Problem;
pub use solution::{Errors, Multipliers, Notes, Outcome, Point, Profile, Solution};
pub use units::Units;
