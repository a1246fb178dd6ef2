//! Ways to find good integer points early.

mod dive;
mod enumerate;
mod neighbourhood;

pub use dive::{Dive, dive};
pub use enumerate::enumerate;
pub use neighbourhood::Neighbourhood;
