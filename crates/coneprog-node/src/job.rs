//! Solves on the pool. A job is one problem, a batch, one solve of a `Solver`, or one search for a conflict.
//!
//! JavaScript opens a job, adds its problems, starts it, reads the answers once it is done, and closes it.

use crate::answer::{self, Writable};
use crate::failure::{Failure, guarded, throwing, thrown};
use crate::handles::Handles;
use crate::input::Input;
use crate::model::Model;
use crate::monitors::{Callback, Relay, Relayed};
use crate::pool::{self, lock};
use crate::request::Request;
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
    /// With each constraint's group.
    Conflict(Box<Input>, Vec<i32>),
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

impl Job {
    fn add(&mut self, source: Source, mut request: Request) {
        request.settings.cancel = Some(self.cancel.clone());
        self.tasks.push((source, request));
    }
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
    report: Option<Relay>,
    done: Callback<Option<Refusal>>,
}

impl Run {
    fn cancelled(&self) -> bool {
        self.cancel.load(Ordering::SeqCst)
    }

    /// Checks every problem of a batch before it solves any.
    fn check_then_solve(self: Arc<Self>, tasks: Vec<Task>) {
        let run = self.clone();
        let check = move |_, (source, mut request): Task| match source {
            Source::Copied(input) if !run.cancelled() => {
                let model = request.timing(|request| guarded(|| Model::new(*input)?.checked(request)))?;
                Ok((Source::Checked(Box::new(model)), request))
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
        let report = self.report.as_ref().filter(|_| request.watched);
        let mut channel = Relayed { report, index: index as u32, cancel: &self.cancel };
        let mut solve = |model: &mut Model, request: Request, groups: Option<&[i32]>| {
            // `cancel_job` may have found the solver unlocked a moment ago, and given it back.
            if self.cancelled() {
                return Ok(Vec::new());
            }
            let mut out = vec![0.0; answer::length(model.problem())];
            match groups {
                Some(groups) => model.find_conflict(groups, &request, &mut channel, &mut out)?,
                None => model.solve(request, &mut channel, &mut out)?,
            }
            Ok(out)
        };
        match source {
            _ if self.cancelled() => Ok(Vec::new()),
            Source::Copied(input) => solve(&mut request.timing(|_| Model::new(*input))?, request, None),
            Source::Checked(mut model) => solve(&mut model, request, None),
            Source::Solver(model) => solve(&mut lock(&model), request, None),
            Source::Conflict(input, groups) => {
                solve(&mut request.timing(|_| Model::new(*input))?, request, Some(&groups))
            }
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
        let mut request = Request::read(floats);
        let input = request.timing(|_| Input::copy(ints, floats))?;
        job.add(Source::Copied(Box::new(input)), request);
        Ok(())
    })
}

/// Copies a packed problem and its options, to look for a conflict among these groups of its constraints.
#[napi]
pub fn add_conflict(job: u32, ints: &[u32], floats: &[f64], groups: &[i32]) -> thrown::Result<()> {
    with_job(job, |job| {
        let mut request = Request::read(floats);
        let input = request.timing(|_| Input::copy(ints, floats))?;
        job.add(Source::Conflict(Box::new(input), groups.to_vec()), request);
        Ok(())
    })
}

/// Makes a solver's problem the job's, with the options in `floats`.
#[napi]
pub fn add_solver(job: u32, solver: u32, floats: &[f64]) -> thrown::Result<()> {
    with_job(job, |job| {
        let model = job.solver.insert(solver::model(solver)).clone();
        job.add(Source::Solver(model), Request::read(floats));
        Ok(())
    })
}

/// Calls `done` once when the pool has finished with the job, cancelled or not.
#[napi]
pub fn start_job(job: u32, done: Callback<Option<Refusal>>, report: Option<Relay>) -> thrown::Result<()> {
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
        out.iter_mut().zip(answer).for_each(|(slot, number)| *slot = number);
        Ok(())
    })
}

#[napi]
pub fn close_job(job: u32) {
    JOBS.with_borrow_mut(|jobs| jobs.remove(job));
}
