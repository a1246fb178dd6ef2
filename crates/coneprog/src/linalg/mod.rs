//! Linear algebra: the only place that calls faer.

pub mod dense;
pub mod ldl;
pub mod operator;
pub mod ordering;
pub mod semidefinite;
pub mod simd;
