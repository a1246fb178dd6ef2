//! Passes over long vectors on several threads. A pass is cut into the same tasks for any number of them, and their
//! results are combined in order, so no bit depends on that number.

use super::threads::{take, together};
use std::sync::Mutex;

/// The entries of a vector in one task. A few such stretches fit in a core's own cache together.
pub const STRETCH: usize = if cfg!(test) { 64 } else { 8192 };

/// With fewer, waking a thread and waiting for it take longer than it saves.
const STRETCHES_PER_THREAD: usize = 3;

/// The most threads for a pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Team(pub(super) usize);

impl Team {
    pub const ALONE: Self = Self(1);

    /// Those of them that are worth using on this many numbers.
    pub fn fit(self, numbers: usize) -> Self {
        self.at_most(numbers / (STRETCHES_PER_THREAD * STRETCH))
    }

    pub(super) fn at_most(self, threads: usize) -> Self {
        Self(self.0.min(threads).max(1))
    }

    pub fn threads(self) -> usize {
        self.0
    }

    /// Runs the tasks, and gives `combine` their results in order.
    #[inline(always)]
    pub fn fold<Task: Send, Result: Send>(
        self,
        tasks: impl Iterator<Item = Task>,
        run: impl Fn(Task) -> Result + Sync,
        mut combine: impl FnMut(Result),
    ) {
        if self == Self::ALONE {
            return tasks.for_each(|task| combine(run(task)));
        }
        let mut slots: Vec<_> = tasks.map(|task| (Some(task), None)).collect();
        let (threads, queue) = (self.0.min(slots.len()).max(1), Mutex::new(slots.iter_mut()));
        together(threads, &|| {
            while let Some((task, result)) = take(&queue) {
                *result = task.take().map(&run);
            }
        });
        slots.into_iter().filter_map(|slot| slot.1).for_each(combine);
    }

    #[inline(always)]
    pub fn each<Task: Send>(self, tasks: impl Iterator<Item = Task>, run: impl Fn(Task) + Sync) {
        self.fold(tasks, run, |()| {});
    }

    /// Runs two jobs, side by side if there is a thread for each.
    pub fn join<A: Send, B: Send>(
        self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self == Self::ALONE {
            return (first(), second());
        }
        let (mut a, mut b) = (None, None);
        let jobs: [Box<dyn FnOnce() + Send>; 2] =
            [Box::new(|| a = Some(first())), Box::new(|| b = Some(second()))];
        self.each(jobs.into_iter(), |job| job());
        a.zip(b).expect("every task is run")
    }

    /// Visits each stretch of a vector, with the index at which it starts.
    #[inline(always)]
    pub fn stretches<T: Send>(self, vector: &mut [T], run: impl Fn(usize, &mut [T]) + Sync) {
        if self == Self::ALONE {
            return run(0, vector);
        }
        self.each(vector.chunks_mut(STRETCH).enumerate(), |(index, stretch)| run(index * STRETCH, stretch));
    }
}

/// Cuts the first so many entries off each of these vectors.
#[inline(always)]
pub fn split_off<'a, T, const K: usize>(vectors: &mut [&'a mut [T]; K], length: usize) -> [&'a mut [T]; K] {
    std::array::from_fn(|k| vectors[k].split_off_mut(..length).unwrap_or_default())
}
