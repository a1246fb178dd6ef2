//! The solver's verdicts as a caller sees them, grouped by outcome.

mod checks;
mod degenerate;
mod judge;
mod malformed;
mod properties;
mod quadratic;
mod repeatable;
mod semidefinite;
mod support;
