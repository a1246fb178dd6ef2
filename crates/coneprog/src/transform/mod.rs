//! The changes that lead from the caller's problem to the form that is iterated on, each with its inverse.

pub mod equilibrate;
pub mod lift;
pub mod presolve;
pub mod standard_form;
