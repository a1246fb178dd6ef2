//! What the tests of verdicts share.

pub mod disguise;
pub mod matrices;
pub mod model;
pub mod planted;
