//! Linear algebra: the only place that calls faer.

pub mod csr;
pub mod dense;
pub mod ldl;
pub mod lists;
pub mod operator;
pub mod ordering;
pub mod quadratic;
pub mod semidefinite;
pub mod simd;

pub use csr::Csr;
