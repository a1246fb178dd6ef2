//! The point from which a problem's variables are best counted.

use crate::data::Problem;
use std::collections::VecDeque;

/// A row speaks for an origin that makes its right-hand side this many times smaller than the other does.
const CLEARLY_SMALLER: f64 = 100.0;

/// A row whose right-hand side is below this share of its terms at the origin is about differences of far variables.
const DIFFERENCE: f64 = 1e-4;

pub fn origin(problem: &Problem) -> Vec<f64> {
    let mut origin = from_limits(problem);
    if origin.iter().any(|&x| x != 0.0) {
        carry(problem, &mut origin);
    }
    origin
}

/// A variable that may differ only a little from a far one is far too, as a job is that follows another in time.
fn carry(problem: &Problem, origin: &mut [f64]) {
    let (matrix, rows) = (&problem.rows, 0..problem.linear_rows());
    let far_terms = |i: usize, origin: &[f64]| {
        Some(matrix.row_dot(i, origin)).filter(|terms| problem.rhs[i].abs() < DIFFERENCE * terms.abs())
    };
    if !rows.clone().any(|i| problem.rhs[i] != 0.0 && far_terms(i, origin).is_some()) {
        return;
    }
    let mut unplaced: Vec<usize> =
        rows.clone().map(|i| matrix.entries(i).filter(|&(j, _)| origin[j] == 0.0).count()).collect();
    let (columns, mut ready): (_, VecDeque<usize>) =
        (matrix.transposed(), rows.filter(|&i| unplaced[i] == 1).collect());
    while let Some(i) = ready.pop_front() {
        let (Some((j, a)), Some(terms)) =
            (matrix.entries(i).find(|&(j, _)| origin[j] == 0.0), far_terms(i, origin))
        else {
            continue;
        };
        let is_driven = terms > 0.0 || i >= problem.inequalities;
        if is_driven && (terms / a).is_normal() && (problem.lb[j]..=problem.ub[j]).contains(&(-terms / a)) {
            origin[j] = -terms / a;
            for (k, _) in columns.entries(j).take_while(|&(k, _)| k < problem.linear_rows()) {
                unplaced[k] -= 1;
                ready.extend((unplaced[k] == 1).then_some(k));
            }
        }
    }
}

/// The point nearest 0 within the limits on single variables, or else each variable's nearest limit, whichever
/// leaves more rows with small right-hand sides.
fn from_limits(problem: &Problem) -> Vec<f64> {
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
