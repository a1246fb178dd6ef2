//! The Node-API glue of the coneprog package: buffers in, buffers out, threads and cancellation.
//! Its only caller is src/solve/addon.ts, which declares these functions for TypeScript.

mod allocator;
mod answer;
mod conics;
mod culprits;
mod failure;
mod handles;
mod input;
pub mod job;
mod model;
mod monitors;
pub mod once;
mod pool;
mod request;
pub mod solver;
mod update;
