//! The checks of a verdict, as docs/verdicts.md defines them: in the caller's units, and in the problem's own.
//!
//! An answer with a wrong length or a number that is not finite has infinite errors; none is NaN.

mod base;
mod bound;
mod certificates;
mod depth;
mod implied;
mod scaled;

pub(crate) use base::dual_terms;
pub use base::{infeasibility, objective, optimality, unboundedness};
pub use bound::dual_bound;
pub(crate) use certificates::{Sharpened, sharpen_certificate, sharpen_ray, significance};
pub(crate) use depth::is_shallow;
pub(crate) use scaled::Resolution;

use super::{Errors, Multipliers, Outcome, Problem, Units};
use crate::linalg::csr::Sum;
use crate::linalg::quadratic;
use crate::linalg::simd::larger;
use crate::runtime::{Settings, Team};

/// The solver holds [`Errors::scaled`] to the tolerance. An answer from elsewhere is right with this many times
/// as much: by default it is then off by about a hundredth of the problem's smaller data.
pub const SCALED_SLACK: f64 = 1e3;

/// An outcome's errors. A point is judged for optimality, whatever its status.
/// If it fails with an H that is indefinite by rounding, it is judged with the diagonal that the solver takes.
pub fn verify(problem: &Problem, outcome: &Outcome, settings: &Settings) -> Errors {
    let given = errors(problem, &Units::of(problem, settings), outcome, Resolution::Sure, Team::ALONE);
    let h = problem.h.as_ref().filter(|_| given.excess(settings, SCALED_SLACK) > 1.0);
    let Some(Ok(Some(raised))) = h.map(|h| quadratic::check(h, settings.memory_limit)) else { return given };
    let convex = Problem { h: Some(raised.matrix), ..problem.clone() };
    errors(&convex, &Units::of(&convex, settings), outcome, Resolution::Sure, Team::ALONE)
}

pub(crate) fn errors(
    problem: &Problem,
    units: &Units,
    outcome: &Outcome,
    resolution: Resolution,
    team: Team,
) -> Errors {
    let team = team.fit(problem.f.len() + problem.rhs.len());
    let none = Errors::default();
    let if_usable = |error: f64, scaled: &dyn Fn() -> f64| if error.is_finite() { scaled() } else { error };
    match outcome {
        Outcome::Optimal(point) | Outcome::Unfinished(_, point) => {
            let Some(residuals) = Residuals::of(problem, &point.x, &point.multipliers) else {
                return Errors::INFINITE;
            };
            let (scaled, base) =
                team.join(|| scaled::error(&residuals, units, resolution), || base::point_errors(&residuals));
            Errors { scaled, ..base }
        }
        Outcome::Infeasible(certificate) => {
            let dual = infeasibility(problem, certificate);
            Errors {
                dual,
                scaled: if_usable(dual, &|| sharpen_certificate(problem, units, certificate).error),
                ..none
            }
        }
        Outcome::Unbounded(ray) => {
            let primal = unboundedness(problem, ray);
            Errors { primal, scaled: if_usable(primal, &|| sharpen_ray(problem, units, ray).error), ..none }
        }
    }
}

impl Errors {
    const INFINITE: Self =
        Self { primal: f64::INFINITY, dual: f64::INFINITY, gap: f64::INFINITY, scaled: f64::INFINITY };

    /// How many times its tolerance the worst error is, where the scaled one is allowed `slack` times its own.
    pub fn excess(&self, settings: &Settings, slack: f64) -> f64 {
        let Settings { constraint_tolerance, optimality_tolerance, .. } = *settings;
        let scaled = self.scaled / (slack * constraint_tolerance.max(optimality_tolerance));
        (self.primal.max(self.dual) / constraint_tolerance).max(self.gap / optimality_tolerance).max(scaled)
    }
}

/// A point, and the sums by which it is judged.
struct Residuals<'a> {
    problem: &'a Problem,
    x: &'a [f64],
    multipliers: &'a Multipliers,
    /// By row: a'x − rhs.
    rows: Vec<Sum>,
    /// Hx + f + A'y − G'z − lower + upper.
    gradient: Vec<Sum>,
    /// x'Hx.
    curvature: f64,
}

impl<'a> Residuals<'a> {
    fn of(problem: &'a Problem, x: &'a [f64], multipliers: &'a Multipliers) -> Option<Self> {
        (base::is_usable(x, problem.f.len()) && base::are_usable(problem, multipliers)).then(|| {
            let rows = problem.rhs.iter().enumerate().map(|(i, rhs)| problem.rows.row_sum(i, x).plus(-rhs));
            let (gradient, curvature) = base::lagrangian_gradient(problem, x, multipliers);
            Self { problem, x, multipliers, rows: rows.collect(), gradient, curvature }
        })
    }
}

/// The larger error, NaN counting as infinite.
#[inline(always)]
fn worse(error: f64, other: f64) -> f64 {
    larger(error, if other < f64::INFINITY { other } else { f64::INFINITY })
}
