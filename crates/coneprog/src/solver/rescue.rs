//! Second opinions from simpler problems, where the iteration left a question open.
//!
//! With H, a certificate's error falls only as √μ, so the iteration can run out of digits first. And
//! where the optimal set is unbounded but for a far limit, its centre lies so far out that the objective
//! is lost to rounding. Every answer found here is checked against the problem itself.

use crate::data::{NOMINAL_LIMIT, Outcome, Problem};
use crate::linalg::Csr;
use crate::runtime::{Settings, Unfinished};
use crate::solver::verdict::Verdict;

/// A limit counts as far if the origin is this many times further inside it than outside any constraint. The
/// smaller factor is enough from `NOMINAL_LIMIT` up.
const FAR: [f64; 2] = [1e5, 1e2];

/// Solves a problem, unless it is refused.
type Solve<'a> = &'a mut dyn FnMut(&Problem) -> Option<Outcome>;

/// The verdict of the problem without its far limits, if it has some and that verdict holds with them.
pub fn relax(problem: &Problem, settings: &Settings, solve: Solve) -> Option<Verdict> {
    // With large costs, a ray can run into a far limit too slowly for the check to see it.
    let outcome = solve(&without_far_limits(problem)?).filter(|outcome| !is_ray(outcome))?;
    proved(problem, settings, outcome)
}

/// Looks for a certificate where there is no verdict, and for one of infeasibility where there is a ray.
pub fn reconsider(problem: &Problem, settings: &Settings, verdict: Verdict, solve: Solve) -> Verdict {
    let mut infeasible = |relaxed: &Problem| {
        let outcome =
            solve(&constraints(relaxed)).filter(|outcome| matches!(outcome, Outcome::Infeasible(_)))?;
        Some(Verdict::of(problem, outcome))
    };
    match verdict.outcome {
        // A problem can have a ray and yet no feasible point; "infeasible" is then the useful verdict.
        Outcome::Unbounded(_) => infeasible(problem),
        Outcome::Unfinished(Unfinished::Stalled | Unfinished::Unstable, _) => {
            infeasible(without_far_limits(problem).as_ref().unwrap_or(problem))
                .or_else(|| proved(problem, settings, solve(&directions(problem)).filter(is_ray)?))
        }
        _ => None,
    }
    .unwrap_or(verdict)
}

fn proved(problem: &Problem, settings: &Settings, outcome: Outcome) -> Option<Verdict> {
    Some(Verdict::of(problem, outcome)).filter(|verdict| verdict.holds(settings))
}

fn is_ray(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Unbounded(_))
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
