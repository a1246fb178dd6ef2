//! Linear algebra: the only place that calls faer.

pub mod cholesky;
pub mod csr;
pub mod dense;
pub mod eigen;
pub mod lanczos;
pub mod ldl;
pub mod lists;
mod minimum_fill;
pub mod operator;
pub mod ordering;
pub mod product;
pub mod quadratic;
pub mod semidefinite;
pub mod simd;
mod sliced;
pub mod unchecked;
mod windows;

pub use csr::Csr;
