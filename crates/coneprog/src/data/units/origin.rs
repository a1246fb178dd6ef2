//! The point from which a problem's variables are best counted.

use crate::data::Problem;

/// A row speaks for an origin that makes its right-hand side this many times smaller than the other does.
const CLEARLY_SMALLER: f64 = 100.0;

/// The point nearest 0 within the limits on single variables, or else each variable's nearest limit, whichever
/// leaves more rows with small right-hand sides.
pub fn origin(problem: &Problem) -> Vec<f64> {
    let (mut lower, mut upper) = (problem.lb.clone(), problem.ub.clone());
    for (i, &rhs) in problem.rhs.iter().enumerate() {
        let (&[j], &[a]) = problem.rows.row(i) else { continue };
        let (j, limit) = (j as usize, rhs / a);
        let is_free = lower[j].is_infinite() && upper[j].is_infinite();
        // A variable that names a cone's entry is counted from that entry's zero.
        if !limit.is_finite() || i >= problem.linear_rows() && !is_free {
            continue;
        }
        if i >= problem.inequalities || a < 0.0 {
            lower[j] = lower[j].max(limit);
        }
        if i >= problem.inequalities || a > 0.0 {
            upper[j] = upper[j].min(limit);
        }
    }
    let limits = || lower.iter().zip(&upper);
    let inside: Vec<f64> = limits().map(|(lower, upper)| lower.max(0.0).min(*upper)).collect();
    let nearest = |(&lower, &upper): (&f64, &f64)| {
        Some(if -lower <= upper { lower } else { upper }).filter(|limit| limit.is_finite()).unwrap_or(0.0)
    };
    if limits().map(nearest).eq(inside.iter().copied()) {
        return inside;
    }
    let at_limits: Vec<f64> = limits().map(nearest).collect();
    let vote = |rest: [f64; 2]| {
        let [inside, at_limits] = rest.map(f64::abs);
        i64::from(CLEARLY_SMALLER * at_limits < inside) - i64::from(CLEARLY_SMALLER * inside < at_limits)
    };
    let both = [&inside, &at_limits];
    let rows = (0..problem.rhs.len()).filter(|&i| problem.rows.span(i).len() > 1);
    let mut votes: i64 = rows.map(|i| vote(both.map(|x| problem.rhs[i] - problem.rows.row_dot(i, x)))).sum();
    if let Some(h) = &problem.h {
        votes += (0..h.rows()).map(|j| vote(both.map(|x| problem.f[j] + h.row_dot(j, x)))).sum::<i64>();
    }
    if votes > 0 { at_limits } else { inside }
}
