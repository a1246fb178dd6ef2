//! Carries each iteration's figures to JavaScript, and its verdict back.

use coneprog::{Control, Iteration, Monitor};
use napi::bindgen_prelude::{Function, ToNapiValue, Unknown};
use napi::threadsafe_function::{ThreadsafeFunction, ThreadsafeFunctionCallMode};
use napi::{Env, Status};
use napi_derive::napi;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::Duration;

/// The `Iteration` of src/options/types.ts.
#[napi(object, object_from_js = false)]
pub struct Figures {
    pub iteration: u32,
    pub fval: f64,
    pub primal_infeasibility: f64,
    pub dual_infeasibility: f64,
    pub gap_infeasibility: f64,
    pub optimality: f64,
    pub mu: f64,
    pub step: f64,
    pub time: f64,
    pub index: Option<u32>,
}

impl Figures {
    fn new(figures: &Iteration, index: Option<u32>) -> Self {
        Self {
            iteration: figures.iteration as u32,
            fval: figures.objective,
            primal_infeasibility: figures.primal_infeasibility,
            dual_infeasibility: figures.dual_infeasibility,
            gap_infeasibility: figures.gap_infeasibility,
            optimality: figures.optimality,
            mu: figures.mu,
            step: figures.step,
            time: figures.time,
            index,
        }
    }
}

fn control(go_on: bool) -> Control {
    if go_on { Control::Continue } else { Control::Stop }
}

/// A function that never throws, and returns whether to go on.
pub type Report<'env> = Function<'env, Figures, bool>;

/// The monitor of a solve on a JavaScript thread.
pub struct Direct<'env> {
    pub env: &'env Env,
    pub report: Option<Report<'env>>,
}

impl Direct<'_> {
    /// Node refuses even a comparison once it has begun to end this thread, and then waits for us.
    fn thread_lives(&self) -> bool {
        ().into_unknown(self.env).and_then(|undefined| self.env.strict_equals(undefined, undefined)).is_ok()
    }
}

impl Monitor for Direct<'_> {
    fn iteration(&mut self, figures: &Iteration) -> Control {
        control(match &self.report {
            Some(report) => self.thread_lives() && report.call(Figures::new(figures, None)).unwrap_or(false),
            None => self.thread_lives(),
        })
    }
}

/// A JavaScript function that any thread may call. It keeps its event loop alive until it is dropped.
pub type Callback<Argument, Return = Unknown<'static>> =
    ThreadsafeFunction<Argument, Return, Argument, Status, false>;

/// A call that is queued when its JavaScript thread ends is never answered, so a wait looks up this often.
const PATIENCE: Duration = Duration::from_millis(10);

/// The monitor of a solve on the pool. It waits for each reply, so `false` stops at that very iteration.
pub struct Relayed<'job> {
    pub report: Option<&'job Callback<Figures, bool>>,
    pub index: u32,
    pub cancel: &'job AtomicBool,
}

impl Monitor for Relayed<'_> {
    fn iteration(&mut self, figures: &Iteration) -> Control {
        let Some(report) = self.report else { return Control::Continue };
        let (sender, reply) = sync_channel(1);
        let figures = Figures::new(figures, Some(self.index));
        report.call_with_return_value(figures, ThreadsafeFunctionCallMode::NonBlocking, move |go_on, _| {
            // The solve may have been cancelled and stopped listening.
            sender.send(go_on.unwrap_or(false)).ok();
            Ok(())
        });
        loop {
            match reply.recv_timeout(PATIENCE) {
                Err(RecvTimeoutError::Timeout) if !self.cancel.load(Ordering::Relaxed) => {}
                reply => return control(reply == Ok(true)),
            }
        }
    }
}
