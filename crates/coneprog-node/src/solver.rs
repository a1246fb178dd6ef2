//! The native half of a `Solver`. JavaScript sees to it that one call uses it at a time.

use crate::answer::Writable;
use crate::failure::{Failure, throwing, thrown};
use crate::handles::Handles;
use crate::input::Input;
use crate::model::Model;
use crate::monitors::{Direct, Report};
use crate::pool::lock;
use crate::request::Request;
use napi::Env;
use napi_derive::napi;
use std::cell::RefCell;
use std::sync::{Arc, Mutex};

struct Solver {
    model: Arc<Mutex<Model>>,
    /// What V8 has been told that it occupies.
    reported_bytes: i64,
}

thread_local! {
    static SOLVERS: RefCell<Handles<Solver>> = RefCell::default();
}

pub(crate) fn model(solver: u32) -> Arc<Mutex<Model>> {
    SOLVERS.with_borrow_mut(|solvers| solvers.get(solver).model.clone())
}

#[napi]
pub fn open_solver(ints: &[u32], floats: &[f64]) -> thrown::Result<u32> {
    throwing(|| {
        let model =
            Arc::new(Mutex::new(Model::new(Input::copy(ints, floats)?)?.checked(&Request::read(floats))?));
        Ok(SOLVERS.with_borrow_mut(|solvers| solvers.insert(Solver { model, reported_bytes: 0 })))
    })
}

/// Replaces the problem, unless the new one is refused.
#[napi]
pub fn update_solver(solver: u32, ints: &[u32], floats: &[f64]) -> thrown::Result<()> {
    throwing(|| lock(&model(solver)).load(Input::copy(ints, floats)?, &Request::read(floats)))
}

/// Replaces some of the problem's vectors, unless one is refused.
#[napi]
pub fn update_vectors(solver: u32, floats: &[f64]) -> thrown::Result<()> {
    throwing(|| lock(&model(solver)).load_vectors(floats))
}

/// Solves with the options in `floats`, and writes the answer over them.
#[napi]
pub fn run_solver<'env>(
    env: &'env Env,
    solver: u32,
    floats: Writable<'_>,
    report: Option<Report<'env>>,
) -> thrown::Result<()> {
    throwing(|| {
        let solved = lock(&model(solver)).solve(Request::read(floats), &mut Direct { env, report }, floats);
        match growth(solver) {
            0 => solved,
            bytes => env.adjust_external_memory(bytes).map_err(Failure::from).and(solved),
        }
    })
}

/// What an idle solver has grown by since the last call.
fn growth(solver: u32) -> i64 {
    SOLVERS.with_borrow_mut(|solvers| {
        let solver = solvers.get(solver);
        let bytes = lock(&solver.model).memory_bytes();
        bytes - std::mem::replace(&mut solver.reported_bytes, bytes)
    })
}

/// Tells V8 what an idle solver occupies now, so that it collects forgotten ones in time.
/// Returns V8's whole count of external bytes, which Node shows nowhere else.
#[napi]
pub fn report_memory(env: &Env, solver: u32) -> thrown::Result<i64> {
    throwing(|| env.adjust_external_memory(growth(solver)).map_err(Failure::from))
}

#[napi]
pub fn close_solver(env: &Env, solver: u32) -> thrown::Result<()> {
    throwing(|| {
        if let Some(solver) = SOLVERS.with_borrow_mut(|solvers| solvers.remove(solver)) {
            env.adjust_external_memory(-solver.reported_bytes)?;
        }
        Ok(())
    })
}
