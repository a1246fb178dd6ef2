//! The solver's verdicts as a caller sees them, grouped by outcome.

mod checks;
mod quadratic;
mod support;
