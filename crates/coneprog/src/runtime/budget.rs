//! What a solve may spend: time, memory and cores.

use super::threads::Occupied;
use super::{Error, Settings, Unfinished};
use std::sync::atomic::Ordering;
use std::time::Instant;

/// Multiply-adds that justify one more thread: about a millisecond's worth.
const WORK_PER_THREAD: f64 = 1e7;

/// The limits of one running solve.
pub struct Budget<'a> {
    pub settings: &'a Settings,
    started: Instant,
    _own_core: Occupied,
}

impl<'a> Budget<'a> {
    pub fn start(settings: &'a Settings) -> Self {
        Self { settings, started: Instant::now(), _own_core: Occupied::own() }
    }

    pub fn elapsed(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// The seconds so far if the solve is profiled, and otherwise 0.
    pub fn clock(&self) -> f64 {
        if self.settings.profile { self.elapsed() } else { 0.0 }
    }

    /// Fails once the solve is cancelled or out of time.
    pub fn check(&self) -> Result<(), Unfinished> {
        if self.settings.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Unfinished::Stopped)
        } else if self.settings.max_time.is_finite() && self.elapsed() >= self.settings.max_time {
            Err(Unfinished::TimeLimit)
        } else {
            Ok(())
        }
    }

    /// Fails if the solve may not hold this many bytes.
    pub fn reserve(&self, bytes: f64) -> Result<(), Error> {
        let (needed, limit) = (bytes as u64, self.settings.memory_limit);
        if needed > limit { Err(Error::MemoryLimit { needed, limit }) } else { Ok(()) }
    }

    /// The most threads worth using on this many multiply-adds.
    pub fn threads(&self, work: f64) -> usize {
        self.settings.team().at_most((work / WORK_PER_THREAD) as usize).threads()
    }
}
