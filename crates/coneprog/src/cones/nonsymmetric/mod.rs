//! Exponential and power cones: three entries each, and not their own duals.

mod barrier;
mod batch;
mod exponential;
mod geometry;
mod kernel;
mod power;
mod projection;
mod simplify;
mod step;
mod wide;

pub(super) use batch::Batches;
pub(super) use exponential::Exponential;
pub(super) use geometry::EXPONENTIAL;
pub(super) use power::Power;

#[cfg(test)]
mod tests;
