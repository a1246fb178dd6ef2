//! The errors in the caller's units, each relative to 1 plus the size of its terms.

use super::{Residuals, worse};
use crate::cones::Side;
use crate::data::{Errors, Multipliers, Problem};
use crate::linalg::csr::{Sum, side_by_side};
use crate::linalg::simd::norm;

/// The primal error, the dual error and the gap of a point. The scaled error is left at 0.
pub fn optimality(problem: &Problem, x: &[f64], multipliers: &Multipliers) -> Errors {
    Residuals::of(problem, x, multipliers).map_or(Errors::INFINITE, |residuals| point_errors(&residuals))
}

pub(super) fn point_errors(residuals: &Residuals) -> Errors {
    let Residuals { problem, x, multipliers, ref gradient, curvature, .. } = *residuals;
    let dual =
        gradient.iter().zip(gradient_sizes(residuals)).map(|(entry, size)| entry.value.abs() / (1.0 + size));
    let dual_objective = dual_value(problem, multipliers) - 0.5 * curvature;
    let primal_objective = dot(&problem.f, x) + 0.5 * curvature;
    Errors {
        primal: primal_error(residuals),
        dual: dual.fold(multiplier_error(problem, multipliers), worse),
        gap: worse(0.0, (primal_objective - dual_objective).abs() / (1.0 + dual_objective.abs())),
        scaled: 0.0,
    }
}

/// The error of a certificate of infeasibility: the largest of |V − 1|, its distance from the
/// multipliers' cones, and the entries of A'y − G'z − lower + upper.
pub fn infeasibility(problem: &Problem, certificate: &Multipliers) -> f64 {
    if !are_usable(problem, certificate) {
        return f64::INFINITY;
    }
    let mut residual: Vec<f64> =
        certificate.upper.iter().zip(&certificate.lower).map(|(upper, lower)| upper - lower).collect();
    for (i, &y) in certificate.rows.iter().enumerate().filter(|(_, y)| **y != 0.0) {
        let y = if i < problem.linear_rows() { y } else { -y };
        problem.rows.entries(i).for_each(|(j, a)| residual[j] += a * y);
    }
    let error = worse(multiplier_error(problem, certificate), (dual_value(problem, certificate) - 1.0).abs());
    residual.iter().map(|entry| entry.abs()).fold(error, worse)
}

/// The error of a ray: the largest of |f'r + 1|, |Hr|, and how fast it leaves any constraint.
pub fn unboundedness(problem: &Problem, ray: &[f64]) -> f64 {
    if !is_usable(ray, problem.f.len()) {
        return f64::INFINITY;
    }
    let mut error = worse(0.0, (dot(&problem.f, ray) + 1.0).abs());
    for ((&r, lb), ub) in ray.iter().zip(&problem.lb).zip(&problem.ub) {
        if if r < 0.0 { lb.is_finite() } else { ub.is_finite() } {
            error = worse(error, r.abs());
        }
    }
    for i in (0..problem.linear_rows()).filter(|&i| problem.rhs[i].is_finite()) {
        let rate = problem.rows.row_dot(i, ray);
        error = worse(error, if i < problem.inequalities { rate } else { rate.abs() });
    }
    for (kind, rows) in problem.cone_rows() {
        let rates: Vec<f64> = rows.map(|i| problem.rows.row_dot(i, ray)).collect();
        error = worse(error, kind.geometry().distance(Side::Primal, &rates));
    }
    match &problem.h {
        Some(h) => (0..h.rows()).map(|j| h.row_dot(j, ray).abs()).fold(error, worse),
        None => error,
    }
}

/// ½x'Hx + f'x + offset.
pub fn objective(problem: &Problem, x: &[f64]) -> f64 {
    let moved = || (0..x.len()).filter(|&j| x[j] != 0.0);
    let curvature = problem.h.as_ref().map_or(0.0, |h| moved().map(|j| x[j] * h.row_dot(j, x)).sum());
    0.5 * curvature + dot(&problem.f, x) + problem.offset
}

/// V = −b'y + h'z + lb'lower − ub'upper, over the finite limits.
pub(crate) fn dual_value(problem: &Problem, multipliers: &Multipliers) -> f64 {
    dual_terms(problem, multipliers).sum()
}

/// The products that add up to V.
pub(crate) fn dual_terms<'a>(
    problem: &'a Problem,
    multipliers: &'a Multipliers,
) -> impl Iterator<Item = f64> + 'a {
    let terms = |sign: f64, limits: &'a [f64], weights: &'a [f64]| {
        let term =
            move |(limit, weight): (&f64, &f64)| if limit.is_finite() { sign * limit * weight } else { 0.0 };
        limits.iter().zip(weights).map(term)
    };
    let (b, h) = problem.rhs.split_at(problem.linear_rows());
    let (y, z) = multipliers.rows.split_at(problem.linear_rows());
    terms(-1.0, b, y).chain(terms(1.0, h, z)).chain(terms(1.0, &problem.lb, &multipliers.lower)).chain(terms(
        -1.0,
        &problem.ub,
        &multipliers.upper,
    ))
}

fn primal_error(Residuals { problem, x, rows: sums, .. }: &Residuals) -> f64 {
    let bounds = x.iter().zip(&problem.lb).zip(&problem.ub);
    let outside = bounds.filter(|((x, lb), ub)| x < lb || x > ub);
    let mut error = outside.map(|((x, lb), ub)| (lb - x).max(x - ub) / (1.0 + x.abs())).fold(0.0, worse);
    for i in (0..problem.linear_rows()).filter(|&i| problem.rhs[i].is_finite()) {
        let Sum { value, size } = sums[i];
        error = worse(error, if i < problem.inequalities { value } else { value.abs() } / (1.0 + size));
    }
    let (mut values, mut sizes): (Vec<f64>, Vec<f64>) = Default::default();
    for (kind, rows) in problem.cone_rows() {
        values.clear();
        sizes.clear();
        for Sum { value, size } in sums[rows.clone()].iter().copied() {
            values.push(value);
            sizes.push(size);
        }
        if let Some(image) = kind.geometry().measured_rows() {
            let constants = image(problem.rhs[rows.start], problem.rhs[rows.start + 1]).map(f64::abs);
            let turned = image_entries(problem, rows.start, image).fold(constants, |sizes, (j, g)| {
                [sizes[0] + (g[0] * x[j]).abs(), sizes[1] + (g[1] * x[j]).abs()]
            });
            sizes[..2].copy_from_slice(&turned);
        }
        error = worse(error, kind.geometry().distance(Side::Primal, &values) / (1.0 + norm(&sizes)));
    }
    error
}

/// Hx + f + A'y − G'z − lower + upper, and x'Hx.
pub(super) fn lagrangian_gradient(
    problem: &Problem,
    x: &[f64],
    multipliers: &Multipliers,
) -> (Vec<Sum>, f64) {
    let Multipliers { rows: y, lower, upper } = multipliers;
    let mut gradient: Vec<Sum> =
        problem.f.iter().zip(lower).zip(upper).map(|((&f, &l), &u)| Sum::of(f).plus(-l).plus(u)).collect();
    let mut curvature = 0.0;
    if let Some(h) = &problem.h {
        for (j, entry) in gradient.iter_mut().enumerate() {
            let product = h.row_sum(j, x);
            *entry = Sum { value: entry.value + product.value, size: entry.size + product.size };
            curvature += x[j] * product.value;
        }
    }
    for (i, &y) in y.iter().enumerate().filter(|(_, y)| **y != 0.0) {
        let y = if i < problem.linear_rows() { y } else { -y };
        problem.rows.entries(i).for_each(|(j, a)| gradient[j] = gradient[j].plus(a * y));
    }
    (gradient, curvature)
}

/// The sizes of the gradient's terms, with each cone's rows as they are measured.
fn gradient_sizes(Residuals { problem, multipliers, gradient, .. }: &Residuals) -> Vec<f64> {
    let mut sizes: Vec<f64> = gradient.iter().map(|entry| entry.size).collect();
    for (kind, rows) in problem.cone_rows() {
        let Some(image) = kind.geometry().measured_rows() else { continue };
        let (head, z) = (rows.start, &multipliers.rows[rows]);
        let size = |g: [f64; 2], z: [f64; 2]| (g[0] * z[0]).abs() + (g[1] * z[1]).abs();
        for (j, a, b) in side_by_side(problem.rows.entries(head), problem.rows.entries(head + 1)) {
            sizes[j] += size(image(a, b), image(z[0], z[1])) - size([a, b], [z[0], z[1]]);
        }
    }
    sizes
}

/// How far the multipliers are from their cones. That of an infinite limit is {0}.
fn multiplier_error(problem: &Problem, multipliers: &Multipliers) -> f64 {
    let limits = problem.rhs[..problem.inequalities].iter().zip(&multipliers.rows);
    let limits = limits
        .chain(problem.lb.iter().zip(&multipliers.lower))
        .chain(problem.ub.iter().zip(&multipliers.upper));
    let error = limits.map(|(limit, y)| if limit.is_finite() { -y } else { y.abs() }).fold(0.0, worse);
    problem.cone_rows().fold(error, |error, (kind, rows)| {
        let z = &multipliers.rows[rows];
        worse(error, kind.geometry().distance(Side::Dual, z) / (1.0 + norm(z)))
    })
}

/// The columns of the image of the rows `head` and `head + 1`.
fn image_entries(
    problem: &Problem,
    head: usize,
    image: fn(f64, f64) -> [f64; 2],
) -> impl Iterator<Item = (usize, [f64; 2])> + '_ {
    side_by_side(problem.rows.entries(head), problem.rows.entries(head + 1))
        .map(move |(j, a, b)| (j, image(a, b)))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn is_usable(values: &[f64], length: usize) -> bool {
    values.len() == length && values.iter().fold(true, |finite, value| finite & value.is_finite())
}

pub(super) fn are_usable(problem: &Problem, multipliers: &Multipliers) -> bool {
    is_usable(&multipliers.rows, problem.rhs.len())
        && is_usable(&multipliers.lower, problem.f.len())
        && is_usable(&multipliers.upper, problem.f.len())
}
