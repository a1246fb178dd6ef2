//! Carries the figures of a solve to JavaScript, and its verdict back.

use coneprog::integer::{Progress, SearchMonitor};
use coneprog::{Control, Iteration, Monitor};
use napi::bindgen_prelude::{Either, FnArgs, Function, ToNapiValue, Unknown};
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
}

/// The `Progress` of src/options/types.ts.
#[napi(object, object_from_js = false, use_nullable = true)]
pub struct SearchFigures {
    pub nodes: f64,
    pub bound: f64,
    pub gap: f64,
    pub fval: Option<f64>,
    pub x: Option<Vec<f64>>,
    pub time: f64,
}

pub type Message = Either<Figures, SearchFigures>;

/// A way to JavaScript.
pub trait Channel {
    /// Sends the message if anybody listens, and returns whether the solve goes on.
    fn send(&mut self, message: &dyn Fn() -> Message) -> Control;
}

/// Passes on the figures in the caller's sense and on the caller's clock.
pub struct Reporter<'a> {
    pub channel: &'a mut dyn Channel,
    /// −1 if the caller maximises.
    pub sign: f64,
    /// The seconds before the solver began.
    pub spent: f64,
}

impl Monitor for Reporter<'_> {
    fn iteration(&mut self, figures: &Iteration) -> Control {
        self.channel.send(&|| {
            Either::A(Figures {
                iteration: figures.iteration as u32,
                fval: self.sign * figures.objective + 0.0,
                primal_infeasibility: figures.primal_infeasibility,
                dual_infeasibility: figures.dual_infeasibility,
                gap_infeasibility: figures.gap_infeasibility,
                optimality: figures.optimality,
                mu: figures.mu,
                step: figures.step,
                time: self.spent + figures.time,
            })
        })
    }
}

impl SearchMonitor for Reporter<'_> {
    fn progress(&mut self, progress: &Progress) -> Control {
        self.channel.send(&|| {
            Either::B(SearchFigures {
                nodes: progress.nodes as f64,
                bound: self.sign * progress.bound + 0.0,
                gap: progress.gap,
                fval: progress.objective.map(|objective| self.sign * objective + 0.0),
                x: progress.x.map(|x| x.iter().map(|value| value + 0.0).collect()),
                time: self.spent + progress.time,
            })
        })
    }
}

fn control(go_on: bool) -> Control {
    if go_on { Control::Continue } else { Control::Stop }
}

/// A function that never throws, and returns whether to go on.
pub type Report<'env> = Function<'env, Message, bool>;

/// The channel of a solve on a JavaScript thread.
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

impl Channel for Direct<'_> {
    fn send(&mut self, message: &dyn Fn() -> Message) -> Control {
        control(match &self.report {
            Some(report) => self.thread_lives() && report.call(message()).unwrap_or(false),
            None => self.thread_lives(),
        })
    }
}

/// A JavaScript function that any thread may call. It keeps its event loop alive until it is dropped.
pub type Callback<Argument, Return = Unknown<'static>> =
    ThreadsafeFunction<Argument, Return, Argument, Status, false>;

/// Like a [`Report`], for any thread. It also gets the problem's position in its job.
pub type Relay = Callback<FnArgs<(Message, u32)>, bool>;

/// A call that is queued when its JavaScript thread ends is never answered, so a wait looks up this often.
const PATIENCE: Duration = Duration::from_millis(10);

/// The channel of a solve on the pool. It waits for each reply, so `false` stops at that very iteration.
pub struct Relayed<'job> {
    pub report: Option<&'job Relay>,
    pub index: u32,
    pub cancel: &'job AtomicBool,
}

impl Channel for Relayed<'_> {
    fn send(&mut self, message: &dyn Fn() -> Message) -> Control {
        let Some(report) = self.report else { return Control::Continue };
        let (sender, reply) = sync_channel(1);
        let arguments = (message(), self.index).into();
        report.call_with_return_value(arguments, ThreadsafeFunctionCallMode::NonBlocking, move |go_on, _| {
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
