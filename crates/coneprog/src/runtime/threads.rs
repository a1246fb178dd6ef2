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
    builder.thread_name(|index| format!("coneprog-factor-{index}")).build().ok()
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
    let (own, others) = scratches.split_first_mut().expect("every thread has a scratch space");
    let borrowed = (!others.is_empty()).then(|| Occupied::borrow(others.len())).filter(|cores| cores.0 > 0);
    let Some((cores, helpers)) = borrowed.and_then(|cores| Some((cores, HELPERS.as_ref()?))) else {
        return tasks.for_each(|task| run(own, task));
    };
    #[cfg(test)]
    TIMES_SHARED.set(TIMES_SHARED.get() + 1);
    let queue = Mutex::new(tasks);
    let next = || queue.lock().ok()?.next();
    let work = |scratch: &mut Scratch| {
        while let Some(task) = next() {
            run(scratch, task);
        }
    };
    let running = AtomicUsize::new(cores.0);
    helpers.in_place_scope(|scope| {
        for scratch in &mut others[..cores.0] {
            scope.spawn(|_| {
                work(scratch);
                stay_awake();
                running.fetch_sub(1, Ordering::Relaxed);
            });
        }
        if !ALWAYS_SHARES {
            work(own);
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
