//! The search's clock, and its line to the caller's monitor.
//!
//! The search runs on a thread of its own while the calling thread serves the monitor, which therefore hears
//! from it, and can stop it, even in the middle of a long relaxation.

use super::interface::{Progress, SearchMonitor, relative_gap};
use crate::runtime::{Control, Settings, Unfinished};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How often the caller's flag is passed on to the relaxations, and how often the monitor hears of the state.
const POLL: Duration = Duration::from_millis(10);
const HEARTBEAT: Duration = Duration::from_millis(100);

/// That of a main thread on Linux; other platforms' defaults are much smaller.
const STACK_BYTES: usize = 8 << 20;

/// What the monitor is told.
#[derive(Clone, Copy)]
pub struct Standing {
    pub nodes: u64,
    pub bound: f64,
    pub objective: Option<f64>,
}

impl Standing {
    const START: Self = Self { nodes: 0, bound: f64::NEG_INFINITY, objective: None };
}

/// A report with its new point, if any. The search waits until the sender is dropped.
type Report = (Option<Vec<f64>>, Sender<()>);

#[derive(Clone)]
pub struct Watch<'a> {
    settings: &'a Settings,
    started: Instant,
    stop: Arc<AtomicBool>,
    standing: Arc<Mutex<Standing>>,
    reports: Option<Sender<Report>>,
    /// Whether the search's objective is the caller's.
    shows_points: bool,
}

impl Watch<'_> {
    pub fn elapsed(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Fails once the search is stopped or out of time.
    pub fn check(&self) -> Result<(), Unfinished> {
        if self.stop.load(Ordering::Relaxed) || is_cancelled(self.settings) {
            Err(Unfinished::Stopped)
        } else if self.elapsed() >= self.settings.max_time {
            Err(Unfinished::TimeLimit)
        } else {
            Ok(())
        }
    }

    /// The caller's settings for a solve that begins now, and must end with the search.
    pub fn settings(&self) -> Settings {
        let max_time = (self.settings.max_time - self.elapsed()).max(0.0);
        Settings {
            max_time,
            cancel: Some(Arc::clone(&self.stop)),
            warm_start: false,
            ..self.settings.clone()
        }
    }

    /// The watch of a search with another objective, of which the monitor hears only the nodes.
    pub fn without_points(&self) -> Self {
        Self { shows_points: false, reports: None, ..self.clone() }
    }

    /// Leaves the state for the next heartbeat.
    pub fn post(&self, standing: Standing) {
        let standing =
            if self.shows_points { standing } else { Standing { nodes: standing.nodes, ..Standing::START } };
        *self.standing.lock().unwrap_or_else(PoisonError::into_inner) = standing;
    }

    /// Tells the monitor at once, and waits for its answer, so that it stops the search at the same place every time.
    pub fn announce(&self, standing: Standing, x: Option<&[f64]>) {
        let Some(reports) = &self.reports else { return self.post(standing) };
        let (done, wait) = channel();
        // A heartbeat must not show a new objective before its point.
        let mut posted = self.standing.lock().unwrap_or_else(PoisonError::into_inner);
        let is_sent = reports.send((x.map(<[f64]>::to_vec), done)).is_ok();
        *posted = standing;
        drop(posted);
        if is_sent {
            wait.recv().ok();
        }
    }
}

fn is_cancelled(settings: &Settings) -> bool {
    settings.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
}

/// Runs a search and serves its monitor. Where the system gives no thread, the search runs here, unwatched.
pub fn watched<T: Send>(
    settings: &Settings,
    monitor: &mut dyn SearchMonitor,
    search: impl Fn(&Watch) -> T + Sync,
) -> T {
    let (started, stop) = (Instant::now(), Arc::new(AtomicBool::new(false)));
    let standing = Arc::new(Mutex::new(Standing::START));
    let run = |reports| {
        search(&Watch {
            settings,
            started,
            stop: stop.clone(),
            standing: standing.clone(),
            reports,
            shows_points: true,
        })
    };
    let (reports, line) = channel::<Report>();
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().name("coneprog-search".into()).stack_size(STACK_BYTES);
        let Ok(thread) = builder.spawn_scoped(scope, || run(Some(reports))) else { return run(None) };
        let mut told = started;
        loop {
            let report = match line.recv_timeout(POLL) {
                Err(RecvTimeoutError::Disconnected) => break,
                report => report.ok(),
            };
            let posted = standing.lock().unwrap_or_else(PoisonError::into_inner);
            let (Standing { nodes, bound, objective }, report) =
                (*posted, report.or_else(|| line.try_recv().ok()));
            drop(posted);
            let mut is_stopped = stop.load(Ordering::Relaxed) || is_cancelled(settings);
            if !is_stopped && (report.is_some() || told.elapsed() >= HEARTBEAT) {
                let (x, gap) =
                    (report.as_ref().and_then(|report| report.0.as_deref()), relative_gap(objective, bound));
                let progress =
                    Progress { nodes, bound, gap, objective, x, time: started.elapsed().as_secs_f64() };
                is_stopped = monitor.progress(&progress) == Control::Stop;
                told = Instant::now();
            }
            stop.store(is_stopped, Ordering::Relaxed);
        }
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
