//! What the tests of verdicts share.

pub mod model;
