//! Second opinions from simpler problems, where the iteration left a question open.
//!
//! With H, a certificate's error falls only as √μ, so the iteration can run out of digits first. And
//! where the optimal set is unbounded but for a far limit, its centre lies so far out that the objective
//! is lost to rounding. Every answer found here is checked against the problem itself.

use crate::problem::NOMINAL_LIMIT;
use crate::referee::Verdict;
use crate::{Csr, Errors, Outcome, Problem, Settings, Unfinished, verify};

/// A limit counts as far if the origin is this many times further inside it than outside any constraint. The
/// smaller factor is enough from `NOMINAL_LIMIT` up.
const FAR: [f64; 2] = [1e5, 1e2];

/// Solves a problem, unless it is refused.
type Solve<'a> = &'a mut dyn FnMut(&Problem) -> Option<Outcome>;

/// The verdict of the problem without its far limits, if it has some and that verdict holds with them.
pub fn relax(problem: &Problem, settings: &Settings, solve: Solve) -> Option<Verdict> {
    let outcome = solve(&without_far_limits(problem)?)?;
    // With large costs, a ray can run into a far limit too slowly for the check to see it.
    let is_ray = matches!(outcome, Outcome::Unbounded(_));
    (!is_ray && holds(problem, settings, &outcome)).then(|| checked(problem, outcome))
}

/// Looks for a certificate where there is no verdict, and for one of infeasibility where there is a ray.
pub fn reconsider(problem: &Problem, settings: &Settings, verdict: Verdict, solve: Solve) -> Verdict {
    match verdict.outcome {
        // A problem can have a ray and yet no feasible point; "infeasible" is then the useful verdict.
        Outcome::Unbounded(_) => solve(&constraints(problem)).filter(is_infeasible),
        Outcome::Unfinished(Unfinished::Stalled | Unfinished::Unstable, _) => {
            let near = without_far_limits(problem);
            let is_ray = |outcome: &Outcome| {
                matches!(outcome, Outcome::Unbounded(_)) && holds(problem, settings, outcome)
            };
            let certificate = solve(&constraints(near.as_ref().unwrap_or(problem))).filter(is_infeasible);
            certificate.or_else(|| solve(&directions(problem)).filter(is_ray))
        }
        _ => None,
    }
    .map_or(verdict, |outcome| checked(problem, outcome))
}

fn checked(problem: &Problem, outcome: Outcome) -> Verdict {
    Verdict { errors: errors(problem, &outcome), outcome, is_provisional: false }
}

fn is_infeasible(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Infeasible(_))
}

fn errors(problem: &Problem, outcome: &Outcome) -> Errors {
    let none = Errors::default();
    match outcome {
        Outcome::Optimal(point) | Outcome::Unfinished(_, point) => {
            verify::optimality(problem, &point.x, &point.multipliers)
        }
        Outcome::Infeasible(certificate) => {
            Errors { dual: verify::infeasibility(problem, certificate), ..none }
        }
        Outcome::Unbounded(ray) => Errors { primal: verify::unboundedness(problem, ray), ..none },
    }
}

fn holds(problem: &Problem, settings: &Settings, outcome: &Outcome) -> bool {
    let Errors { primal, dual, gap } = errors(problem, outcome);
    !matches!(outcome, Outcome::Unfinished(..))
        && primal.max(dual) <= settings.constraint_tolerance
        && gap <= settings.optimality_tolerance
}

/// The constraints alone, which have the same certificates of infeasibility.
fn constraints(problem: &Problem) -> Problem {
    Problem { f: vec![0.0; problem.f.len()], h: None, ..problem.clone() }
}

/// The linear objective over the directions that leave no constraint and have no curvature. It has the same rays.
fn directions(problem: &Problem) -> Problem {
    let (none, linear) = (Csr::default(), problem.linear_rows());
    let flat = problem.h.as_ref().unwrap_or(&none);
    let mut rows = Csr::with_capacity(problem.rhs.len(), problem.f.len(), problem.rows.nonzeros());
    (0..linear).for_each(|i| rows.push_row(problem.rows.entries(i)));
    (0..flat.rows()).for_each(|k| rows.push_row(flat.entries(k)));
    (linear..problem.rhs.len()).for_each(|i| rows.push_row(problem.rows.entries(i)));
    let at_zero =
        |limits: &[f64]| limits.iter().map(|&limit| if limit.is_finite() { 0.0 } else { limit }).collect();
    let mut rhs: Vec<f64> = at_zero(&problem.rhs[..problem.inequalities]);
    rhs.resize(rows.rows(), 0.0);
    Problem {
        f: problem.f.clone(),
        h: None,
        offset: 0.0,
        rows,
        rhs,
        inequalities: problem.inequalities,
        equalities: problem.equalities + flat.rows(),
        cones: problem.cones.clone(),
        lb: at_zero(&problem.lb),
        ub: at_zero(&problem.ub),
    }
}

/// The problem without its far bounds and inequalities, if it has any.
fn without_far_limits(problem: &Problem) -> Option<Problem> {
    let (limits, constants) = problem.rhs.split_at(problem.inequalities);
    let shortfalls = limits.iter().chain(&problem.ub).map(|limit| -limit).chain(problem.lb.iter().copied());
    let size = shortfalls.chain(constants.iter().map(|constant| constant.abs())).fold(1.0, f64::max);
    let far = NOMINAL_LIMIT.clamp(FAR[1] * size, FAR[0] * size);
    let mut near = problem.clone();
    let uppers = near.rhs[..problem.inequalities].iter_mut().chain(&mut near.ub);
    uppers.filter(|limit| **limit > far).for_each(|limit| *limit = f64::INFINITY);
    near.lb.iter_mut().filter(|lb| **lb < -far).for_each(|lb| *lb = f64::NEG_INFINITY);
    (near != *problem).then_some(near)
}
