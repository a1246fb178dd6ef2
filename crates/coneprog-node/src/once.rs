//! Calls that finish on the caller's thread and keep nothing.

use crate::answer::{Writable, finite_error};
use crate::failure::{Failure, throwing, thrown};
use crate::input::Input;
use crate::model::Model;
use crate::monitors::{Direct, Report};
use crate::request::{Request, with_held};
use coneprog::{Csr, Error, Errors, Multipliers, Outcome, Point, check, quadratic};
use napi::Env;
use napi::bindgen_prelude::{Float64Array, Uint32Array};
use napi_derive::napi;

/// Solves a packed problem, and writes the answer over `floats`.
#[napi]
pub fn solve<'env>(
    env: &'env Env,
    ints: &[u32],
    floats: Writable<'_>,
    report: Option<Report<'env>>,
) -> thrown::Result<()> {
    throwing(|| {
        let mut request = Request::read(floats);
        let mut model = request.timing(|_| Model::new(Input::copy(ints, floats)?))?;
        model.solve(request, &mut Direct { env, report }, floats)
    })
}

/// Looks for a conflict among these groups of a packed problem's constraints, and writes it over `floats`.
#[napi]
pub fn find_conflict<'env>(
    env: &'env Env,
    ints: &[u32],
    floats: Writable<'_>,
    groups: &[i32],
    report: Option<Report<'env>>,
) -> thrown::Result<()> {
    throwing(|| {
        let mut request = Request::read(floats);
        let model = request.timing(|_| Model::new(Input::copy(ints, floats)?))?;
        model.find_conflict(groups, &request, &mut Direct { env, report }, floats)
    })
}

/// What a result claims to hold.
#[napi(string_enum = "lowercase")]
pub enum Claim {
    Point,
    Infeasible,
    Unbounded,
}

/// The primal error, the dual error and the gap of a claim, a point's objective, and the error in the
/// problem's own units, which is held to the larger tolerance.
/// `numbers` holds x or the ray, lower, upper and the rows' multipliers.
#[napi]
pub fn measure(ints: &[u32], floats: &[f64], claim: Claim, numbers: &[f64]) -> thrown::Result<Vec<f64>> {
    throwing(|| {
        let input = Input::copy(ints, floats)?;
        let sign = if input.maximize { -1.0 } else { 1.0 };
        let (problem, _) = input.into_problem()?;
        let n = problem.f.len();
        let [x, lower, upper] = std::array::from_fn(|i| &numbers[i * n..][..n]);
        let mut duals =
            Multipliers { lower: lower.to_vec(), upper: upper.to_vec(), rows: numbers[3 * n..].to_vec() };
        problem.to_stored(&mut duals.rows);
        let objective = check::objective(&problem, x);
        let outcome = match claim {
            Claim::Point => Outcome::Optimal(Point { x: x.to_vec(), multipliers: duals, objective }),
            Claim::Infeasible => Outcome::Infeasible(duals),
            Claim::Unbounded => Outcome::Unbounded(x.to_vec()),
        };
        let Errors { primal, dual, gap, scaled } =
            check::verify(&problem, &outcome, &Request::read(floats).settings);
        let [primal, dual, gap, scaled] = [primal, dual, gap, scaled / check::SCALED_SLACK].map(finite_error);
        Ok(vec![primal, dual, gap, sign * objective, scaled])
    })
}

/// Compressed rows.
#[napi(object, object_from_js = false)]
pub struct Factor {
    pub row_ptr: Uint32Array,
    pub col_indices: Uint32Array,
    pub values: Float64Array,
    /// The most that was added to an entry of Q's diagonal, if rounding left it indefinite.
    pub raised: f64,
}

/// F with F'F = Q. Row and column `i` of the Q that is given belong to the variable `variables[i]`.
/// `held` bytes of the limit go to the copies of Q.
#[napi]
pub fn factor(
    row_ptr: &[u32],
    col_indices: &[u32],
    values: &[f64],
    variables: &[u32],
    memory_limit: f64,
    held: f64,
) -> thrown::Result<Factor> {
    let variable = |i: usize| variables[i] as usize;
    let in_variables = |error| match error {
        Error::NotSymmetric { row, column, value, mirrored } => {
            Error::NotSymmetric { row: variable(row), column: variable(column), value, mirrored }
        }
        Error::Indefinite { variable: i } => Error::Indefinite { variable: variable(i) },
        other => with_held(other, held as u64, memory_limit as u64),
    };
    throwing(|| {
        let (factor, raised) =
            Csr::new(variables.len(), row_ptr.to_vec(), col_indices.to_vec(), values.to_vec())
                .and_then(|q| quadratic::factor(&q, (memory_limit - held) as u64))
                .map_err(|error| Failure::about_matrix(in_variables(error), "Q", false))?;
        let rows = 0..factor.rows();
        let ends = rows.clone().map(|i| factor.span(i).end as u32);
        let (columns, values): (Vec<u32>, Vec<f64>) =
            rows.flat_map(|i| factor.entries(i)).map(|(j, value)| (variables[j], value)).unzip();
        Ok(Factor {
            row_ptr: Uint32Array::new(std::iter::once(0).chain(ends).collect()),
            col_indices: columns.into(),
            values: values.into(),
            raised,
        })
    })
}
