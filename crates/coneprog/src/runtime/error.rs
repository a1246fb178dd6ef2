//! Why a problem was refused. A problem without a solution is an outcome, not an error.

use crate::runtime::LinearSolver;
use std::fmt;

/// A refusal to solve.
#[derive(Debug, Clone, PartialEq)]
pub enum Error {
    /// Sizes that disagree, an index out of range, or a number that is not allowed where it stands.
    Malformed(String),
    /// A matrix that must be symmetric differs from its transpose at this entry.
    NotSymmetric { row: usize, column: usize, value: f64, mirrored: f64 },
    /// A matrix that must be positive semidefinite is clearly not; it shows first at this variable.
    Indefinite { variable: usize },
    /// The solve would need more memory than it may use.
    MemoryLimit { needed: u64, limit: u64 },
    /// The named step solver would turn this sparse problem into a huge dense one.
    UnsuitableSolver { solver: LinearSolver, needed: u64 },
}

const MEBIBYTE: f64 = (1u64 << 20) as f64;

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Malformed(ref cause) => out.write_str(cause),
            Self::NotSymmetric { row, column, value, mirrored } => write!(
                out,
                "not symmetric: entry ({row}, {column}) is {value}, but entry ({column}, {row}) is {mirrored}"
            ),
            Self::Indefinite { variable } => {
                write!(out, "not positive semidefinite: it has negative curvature at variable {variable}")
            }
            Self::MemoryLimit { needed, limit } => write!(
                out,
                "the solve needs about {:.1} MiB, but the memory limit is {:.1} MiB",
                needed as f64 / MEBIBYTE,
                limit as f64 / MEBIBYTE
            ),
            Self::UnsuitableSolver { solver, needed } => write!(
                out,
                "linearSolver '{}' would need about {:.0} MiB for dense normal equations on this problem; \
                 use {}'augmented' or 'auto'",
                solver.name(),
                needed as f64 / MEBIBYTE,
                if matches!(solver, LinearSolver::Schur | LinearSolver::ProdChol) {
                    ""
                } else {
                    "'prodchol', 'schur', "
                }
            ),
        }
    }
}

impl std::error::Error for Error {}
