//! Linear algebra: the only place that calls faer.

pub mod cholesky;
pub mod csr;
pub mod dense;
pub mod eigen;
pub mod lanczos;
pub mod ldl;
pub mod lists;
pub mod operator;
pub mod ordering;
pub mod product;
pub mod quadratic;
pub mod semidefinite;
pub mod simd;

pub use csr::Csr;
