//! One thread for each core, shared by all the JavaScript threads of the process.
//!
//! It is not libuv's pool, which `fs` and `dns` need. Nor is it rayon's, where a solve that waits for
//! its own subtasks could pick up a whole other solve. Its threads are detached and keep no process alive.

use std::collections::VecDeque;
use std::num::NonZero;
use std::sync::{Arc, Condvar, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

/// As much as a main thread has, since orderings recurse.
const STACK_BYTES: usize = 8 << 20;

/// After this long a batch goes to the back of the queue, so that other calls get their turn.
const TURN: Duration = Duration::from_millis(2);

type Task = Box<dyn FnOnce() + Send>;

static QUEUE: Mutex<VecDeque<Task>> = Mutex::new(VecDeque::new());
static QUEUED: Condvar = Condvar::new();
static THREADS: Mutex<usize> = Mutex::new(0);
static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, NonZero::get));

/// Panics are caught and cleaned up after where they happen, so poisoning tells nothing.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn serve() {
    loop {
        let queue = QUEUED.wait_while(lock(&QUEUE), |queue| queue.is_empty());
        let task = queue.unwrap_or_else(PoisonError::into_inner).pop_front();
        if let Some(task) = task {
            task();
        }
    }
}

/// Starts the threads that are missing. It fails only if there is none at all.
pub fn start() -> io::Result<()> {
    let mut threads = lock(&THREADS);
    while *threads < *CORES {
        match thread::Builder::new().name("coneprog".into()).stack_size(STACK_BYTES).spawn(serve) {
            Ok(_) => *threads += 1,
            Err(error) if *threads == 0 => return Err(error),
            Err(_) => break,
        }
    }
    Ok(())
}

fn spawn(task: impl FnOnce() + Send + 'static) {
    lock(&QUEUE).push_back(Box::new(task));
    QUEUED.notify_one();
}

/// What the threads that work on one call of [`map`] share.
struct Mapping<T, U> {
    items: Mutex<std::iter::Enumerate<std::vec::IntoIter<T>>>,
    results: Mutex<Vec<Option<U>>>,
    work: Box<dyn Fn(usize, T) -> U + Send + Sync>,
    then: Box<dyn FnOnce(Vec<U>) + Send + Sync>,
}

impl<T: Send + 'static, U: Send + 'static> Mapping<T, U> {
    fn next(&self) -> Option<(usize, T)> {
        lock(&self.items).next()
    }

    fn take_turn(self: Arc<Self>) {
        let began = Instant::now();
        while let Some((index, item)) = self.next() {
            let result = (self.work)(index, item);
            lock(&self.results)[index] = Some(result);
            if began.elapsed() > TURN && lock(&self.items).len() > 0 && !lock(&QUEUE).is_empty() {
                return spawn(move || self.take_turn());
            }
        }
        if let Some(Self { results, then, .. }) = Arc::into_inner(self) {
            then(lock(&results).drain(..).flatten().collect());
        }
    }
}

/// Does `work` for each item on the pool, and gives the results to `then`, in order. Neither may panic.
pub fn map<T: Send + 'static, U: Send + 'static>(
    items: Vec<T>,
    work: impl Fn(usize, T) -> U + Send + Sync + 'static,
    then: impl FnOnce(Vec<U>) + Send + Sync + 'static,
) {
    let threads = items.len().clamp(1, *CORES);
    let mapping = Arc::new(Mapping {
        results: Mutex::new(items.iter().map(|_| None).collect()),
        items: Mutex::new(items.into_iter().enumerate()),
        work: Box::new(work),
        then: Box::new(then),
    });
    for mapping in std::iter::repeat_n(mapping, threads) {
        spawn(move || mapping.take_turn());
    }
}
