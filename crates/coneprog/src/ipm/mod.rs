//! The homogeneous self-dual iteration (Andersen, Roos and Terlaky, Math. Program. 95, 2003), with the
//! quadratic objective in the embedding (Goulart and Chen, arXiv:2405.12762).
//!
//! ```text
//! v = Mu + qτ        κ = −q'u − x'Hx/τ        u, v in their cones;  τ, κ ≥ 0
//! ```
//!
//! Every solution has u'v + τκ = 0. With τ > 0, u/τ is optimal; with κ > 0, u is a certificate.

mod certificates;
mod free_cone;
mod iterate;
mod measures;
mod method;
mod newton;
mod polish;
mod refine;
mod search;

pub use certificates::{Certificate, Certifier};
pub use iterate::Iterate;
pub use measures::{Measures, Objective, Progress, Yardsticks};
pub use method::Method;

/// About how many vectors over the coordinates an iteration holds, the step solver's included.
pub const VECTORS: usize = 48;
