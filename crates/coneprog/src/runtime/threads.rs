//! Shares one solve's tasks among the cores that other solves leave idle.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

/// The unit tests have four cores on any machine, never find them busy, and leave every shared task to the helpers.
const ALWAYS_SHARES: bool = cfg!(test);

pub static CORES: LazyLock<usize> = LazyLock::new(|| {
    if ALWAYS_SHARES { 4 } else { std::thread::available_parallelism().map_or(1, usize::from) }
});

#[cfg(test)]
thread_local!(pub static TIMES_SHARED: Cell<usize> = const { Cell::new(0) });

/// The cores that solves occupy in this process, each its own and those that it has borrowed.
static OCCUPIED: AtomicUsize = AtomicUsize::new(0);

/// The threads that run on borrowed cores; `None` where the system gives us no threads.
static HELPERS: LazyLock<Option<rayon::ThreadPool>> = LazyLock::new(|| {
    let builder = rayon::ThreadPoolBuilder::new().num_threads((*CORES - 1).max(1));
    builder.thread_name(|index| format!("coneprog-helper-{index}")).build().ok()
});

/// A thread waits this long for the next task before it sleeps. Waking a virtual core can take longer than a task.
const WAKEFUL: Duration = Duration::from_micros(1000);

/// Cores counted in `OCCUPIED` until this is dropped.
pub struct Occupied(usize);

impl Occupied {
    /// The core of the calling thread.
    pub fn own() -> Self {
        OCCUPIED.fetch_add(1, Ordering::Relaxed);
        Self(1)
    }

    fn borrow(wanted: usize) -> Self {
        let spare =
            |occupied: usize| if ALWAYS_SHARES { wanted } else { wanted.min(CORES.saturating_sub(occupied)) };
        let before =
            OCCUPIED.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |now| Some(now + spare(now)));
        Self(before.map_or(0, spare))
    }
}

impl Drop for Occupied {
    fn drop(&mut self) {
        OCCUPIED.fetch_sub(self.0, Ordering::Relaxed);
    }
}

/// Runs independent tasks on this thread and on idle cores, at most one thread for each scratch space.
pub fn share<Scratch: Send, Task>(
    scratches: &mut [Scratch],
    tasks: impl Iterator<Item = Task> + Send,
    run: impl Fn(&mut Scratch, Task) + Sync,
) {
    if let [own] = scratches {
        return tasks.for_each(|task| run(own, task));
    }
    let threads = scratches.len();
    let (scratches, queue) = (Mutex::new(scratches.iter_mut()), Mutex::new(tasks));
    together(threads, &|| {
        let scratch = take(&scratches).expect("every thread has a scratch space");
        while let Some(task) = take(&queue) {
            run(scratch, task);
        }
    });
}

pub(super) fn take<T>(queue: &Mutex<impl Iterator<Item = T>>) -> Option<T> {
    queue.lock().ok()?.next()
}

/// Calls `work` on this thread and on idle cores, on at most so many threads in all.
pub(super) fn together(threads: usize, work: &(dyn Fn() + Sync)) {
    let cores = Occupied::borrow(threads - 1);
    let Some(helpers) = (cores.0 > 0).then(|| HELPERS.as_ref()).flatten() else { return work() };
    #[cfg(test)]
    TIMES_SHARED.set(TIMES_SHARED.get() + 1);
    let running = AtomicUsize::new(cores.0);
    helpers.in_place_scope(|scope| {
        for _ in 0..cores.0 {
            scope.spawn(|_| {
                work();
                stay_awake();
                running.fetch_sub(1, Ordering::Relaxed);
            });
        }
        if !ALWAYS_SHARES {
            work();
        }
        let until = Instant::now() + WAKEFUL;
        while running.load(Ordering::Relaxed) > 0 && Instant::now() < until {
            std::hint::spin_loop();
        }
    });
}

/// Has a helper look for more tasks for a while, once this one's present task ends.
fn stay_awake() {
    thread_local!(static UNTIL: Cell<Option<Instant>> = const { Cell::new(None) });
    rayon::spawn(|| {
        // If the thread is looking already, this runs inside that loop, and only prolongs it.
        if UNTIL.replace(Some(Instant::now() + WAKEFUL)).is_none() {
            while UNTIL.get().is_some_and(|until| Instant::now() < until) {
                rayon::yield_now();
            }
            UNTIL.set(None);
        }
    });
}
