//! Refusals and panics, as the `code` and `message` of a `ConeprogError`.

use coneprog::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// What an exported function returns, under the name that `#[napi]` looks for.
pub mod thrown {
    /// The error's status becomes the exception's `code`.
    pub type Result<T> = napi::Result<T, &'static str>;
}

/// Why there is no answer.
#[derive(Debug)]
pub struct Failure {
    pub code: &'static str,
    pub message: String,
}

impl Failure {
    pub fn internal(cause: impl std::fmt::Display) -> Self {
        Self { code: "INTERNAL", message: format!("a fault in coneprog itself, please report it: {cause}") }
    }

    /// Words an error about the matrix `name`, which the solver saw negated if `negated`.
    pub fn about_matrix(error: Error, name: &str, negated: bool) -> Self {
        let sign = if negated { -1.0 } else { 1.0 };
        let (code, message) = match error {
            Error::NotSymmetric { row, column, value, mirrored } => (
                "NOT_SYMMETRIC",
                format!(
                    "{name} is not symmetric: {name}[{row}][{column}] is {}, but {name}[{column}][{row}] is {}. \
                     Give the whole matrix: mirror a triangle, or use ({name} + {name}')/2",
                    sign * value + 0.0,
                    sign * mirrored + 0.0,
                ),
            ),
            Error::Indefinite { variable } => {
                let (needed, found, mend) = if negated {
                    ("negative semidefinite, as sense 'max' needs", "positive", "subtract")
                } else {
                    ("positive semidefinite", "negative", "add")
                };
                let message = format!(
                    "{name} is not {needed}: it has {found} curvature at variable {variable}, so the problem \
                     is not convex. Check its sign; if it is an estimate, clip its {found} eigenvalues \
                     or {mend} a small multiple of the identity"
                );
                ("NOT_CONVEX", message)
            }
            Error::Malformed(cause) => ("INVALID_NUMBER", cause),
            Error::MemoryLimit { .. } => ("MEMORY_LIMIT", format!("{error} (option memoryLimit)")),
            Error::UnsuitableSolver { .. } => ("UNSUITABLE_SOLVER", error.to_string()),
        };
        Self { code, message }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::about_matrix(error, "H", false)
    }
}

impl From<napi::Error> for Failure {
    fn from(error: napi::Error) -> Self {
        Self::internal(error)
    }
}

/// Runs `work`, and turns a panic into a failure. The caller discards whatever `work` was changing.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let owned = panic.downcast_ref::<String>().map(String::as_str);
        Err(Failure::internal(owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic")))
    })
}

/// The body of an exported function: a failure or a panic becomes an exception.
pub fn throwing<T>(work: impl FnOnce() -> Result<T, Failure>) -> thrown::Result<T> {
    guarded(work).map_err(|failure| napi::Error::new(failure.code, failure.message))
}
