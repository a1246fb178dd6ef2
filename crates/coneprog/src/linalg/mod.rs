//! Linear algebra: the only place that calls faer.

pub mod semidefinite;
