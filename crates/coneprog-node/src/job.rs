//! Solves on the pool. A job is one problem, a batch, or one solve of a `Solver`.
//!
//! JavaScript opens a job, adds its problems, starts it, reads the answers once it is done, and closes it.

use crate::answer::{self, Writable};
use crate::failure::{Failure, guarded, throwing, thrown};
use crate::handles::Handles;
use crate::input::{Input, Request};
use crate::model::Model;
use crate::monitors::{Callback, Figures, Relayed};
use crate::pool::{self, lock};
use crate::solver;
use napi::threadsafe_function::ThreadsafeFunctionCallMode;
use napi_derive::napi;
use std::cell::RefCell;
use std::mem::take;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, TryLockError};

enum Source {
    Copied(Box<Input>),
    Checked(Box<Model>),
    Solver(Arc<Mutex<Model>>),
}

type Task = (Source, Request);

/// Why a job failed, and at which of its problems.
#[napi(object, object_from_js = false)]
pub struct Refusal {
    pub code: String,
    pub message: String,
    pub index: u32,
}

/// The side of a job that its JavaScript thread holds.
#[derive(Default)]
struct Job {
    tasks: Vec<Task>,
    solver: Option<Arc<Mutex<Model>>>,
    cancel: Arc<AtomicBool>,
    answers: Arc<Mutex<Vec<Vec<f64>>>>,
}

/// Closing a job stops it, and so does the end of its JavaScript thread.
impl Drop for Job {
    fn drop(&mut self) {
        self.cancel.store(true, Ordering::SeqCst);
    }
}

thread_local! {
    static JOBS: RefCell<Handles<Job>> = RefCell::default();
}

fn with_job<T>(handle: u32, work: impl FnOnce(&mut Job) -> Result<T, Failure>) -> thrown::Result<T> {
    throwing(|| JOBS.with_borrow_mut(|jobs| work(jobs.get(handle))))
}

/// The side of a job that the pool holds.
struct Run {
    cancel: Arc<AtomicBool>,
    answers: Arc<Mutex<Vec<Vec<f64>>>>,
    report: Option<Callback<Figures, bool>>,
    done: Callback<Option<Refusal>>,
}

impl Run {
    fn cancelled(&self) -> bool {
        self.cancel.load(Ordering::SeqCst)
    }

    /// Checks every problem of a batch before it solves any.
    fn check_then_solve(self: Arc<Self>, tasks: Vec<Task>) {
        let run = self.clone();
        let check = move |_, (source, request): Task| match source {
            Source::Copied(input) if !run.cancelled() => {
                guarded(|| Ok((Source::Checked(Box::new(Model::new(*input)?)), request)))
            }
            source => Ok((source, request)),
        };
        pool::map(tasks, check, move |checked| match all_or_first_refusal(checked) {
            Ok(tasks) => self.solve_all(tasks),
            Err(refusal) => self.finish(Some(refusal)),
        });
    }

    fn solve_all(self: Arc<Self>, tasks: Vec<Task>) {
        let run = self.clone();
        let solve = move |index, task| {
            guarded(|| run.solve(index, task)).inspect_err(|_| run.cancel.store(true, Ordering::SeqCst))
        };
        pool::map(tasks, solve, move |answers| {
            let stored = all_or_first_refusal(answers).map(|answers| *lock(&self.answers) = answers);
            self.finish(stored.err());
        });
    }

    /// A problem of a cancelled job gets an empty answer, which nobody reads.
    fn solve(&self, index: usize, (source, mut request): Task) -> Result<Vec<f64>, Failure> {
        request.settings.cancel = Some(self.cancel.clone());
        let solve = |model: &mut Model| {
            // `cancel_job` may have found the solver unlocked a moment ago, and given it back.
            if self.cancelled() {
                return Ok(Vec::new());
            }
            let report = self.report.as_ref().filter(|_| request.watched);
            let mut monitor = Relayed { report, index: index as u32, cancel: &self.cancel };
            let mut out = vec![0.0; answer::length(&model.problem)];
            model.solve(&request.settings, &mut monitor, &mut out).map(|()| out)
        };
        match source {
            _ if self.cancelled() => Ok(Vec::new()),
            Source::Copied(input) => solve(&mut Model::new(*input)?),
            Source::Checked(mut model) => solve(&mut model),
            Source::Solver(model) => solve(&mut lock(&model)),
        }
    }

    fn finish(&self, refusal: Option<Refusal>) {
        self.done.call(refusal, ThreadsafeFunctionCallMode::NonBlocking);
    }
}

fn all_or_first_refusal<T>(results: Vec<Result<T, Failure>>) -> Result<Vec<T>, Refusal> {
    let refusal = |index, Failure { code, message }| Refusal { code: code.into(), message, index };
    results.into_iter().zip(0..).map(|(result, index)| result.map_err(|why| refusal(index, why))).collect()
}

#[napi]
pub fn open_job() -> u32 {
    JOBS.with_borrow_mut(|jobs| jobs.insert(Job::default()))
}

/// Copies a packed problem and its options.
#[napi]
pub fn add_problem(job: u32, ints: &[u32], floats: &[f64]) -> thrown::Result<()> {
    with_job(job, |job| {
        job.tasks.push((Source::Copied(Box::new(Input::copy(ints, floats))), Request::read(floats)));
        Ok(())
    })
}

/// Makes a solver's problem the job's, with the options in `floats`.
#[napi]
pub fn add_solver(job: u32, solver: u32, floats: &[f64]) -> thrown::Result<()> {
    with_job(job, |job| {
        let model = job.solver.insert(solver::model(solver));
        job.tasks.push((Source::Solver(model.clone()), Request::read(floats)));
        Ok(())
    })
}

/// Calls `done` once when the pool has finished with the job, cancelled or not.
#[napi]
pub fn start_job(
    job: u32,
    done: Callback<Option<Refusal>>,
    report: Option<Callback<Figures, bool>>,
) -> thrown::Result<()> {
    with_job(job, |job| {
        pool::start().map_err(|error| Failure::internal(format!("no thread could be started: {error}")))?;
        let run = Arc::new(Run { cancel: job.cancel.clone(), answers: job.answers.clone(), report, done });
        match take(&mut job.tasks) {
            tasks if tasks.len() > 1 => run.check_then_solve(tasks),
            tasks => run.solve_all(tasks),
        }
        Ok(())
    })
}

/// Stops a job. Returns false if its solver is still in use, as it then is until the job is done.
#[napi]
pub fn cancel_job(job: u32) -> thrown::Result<bool> {
    with_job(job, |job| {
        job.cancel.store(true, Ordering::SeqCst);
        Ok(!job
            .solver
            .as_ref()
            .is_some_and(|model| matches!(model.try_lock(), Err(TryLockError::WouldBlock))))
    })
}

/// Moves one answer of a finished job to `out`.
#[napi]
pub fn take_answer(job: u32, index: u32, out: Writable<'_>) -> thrown::Result<()> {
    with_job(job, |job| {
        let answer = take(&mut lock(&job.answers)[index as usize]);
        out[..answer.len()].copy_from_slice(&answer);
        Ok(())
    })
}

#[napi]
pub fn close_job(job: u32) {
    JOBS.with_borrow_mut(|jobs| jobs.remove(job));
}
