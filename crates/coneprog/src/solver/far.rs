//! Signs in an iterate that the free variables are far from their origin. The data cannot show that where every
//! right-hand side holds the distance to it.

use crate::data::Form;
use crate::data::units::ROUNDING;
use crate::ipm::Iterate;
use crate::linalg::simd::{dot, largest};

/// Free variables this many times as large as every slack are far, and the tolerance shrinks with them, down to the
/// second share.
const FAR: f64 = 100.0;
pub const LEAST_DETAIL: f64 = 1e-6;

/// The rounding of the rows hides the optimum once it is worth this share of what the constraints cost.
const HIDDEN: f64 = 1e-3;

/// The share of the tolerance that the slacks call for: 1 unless the free variables dwarf them all.
pub fn detail(form: &Form, Iterate { u, v, .. }: &Iterate) -> f64 {
    let (conic, n) = (&form.cones.coords, form.variables);
    let slack = largest(&u[conic.start..n]).max(largest(&v[n..conic.end]));
    if conic.is_empty() { 1.0 } else { (FAR * slack / largest(&u[..conic.start])).min(1.0) }
}

/// As [`detail`], for what is left of Hx beside c: with H, the multipliers shrink with the slacks.
pub fn slope(form: &Form, point: &Iterate) -> f64 {
    let (gradient, pull) = gradient(form, point, form.cones.coords.start);
    if pull > 0.0 { (FAR * largest(&gradient) / pull).clamp(LEAST_DETAIL, 1.0) } else { 1.0 }
}

/// Whether the multipliers magnify the rounding of far variables into a visible part of the objective, as they do along
/// a chain of second differences. No check can then tell the optimum from its neighbours.
pub fn hides_optimum(form: &Form, point: &Iterate) -> bool {
    if form.h.is_none() || detail(form, point) >= 1.0 {
        return false;
    }
    let (gradient, x, y) = (
        gradient(form, point, form.variables).0,
        &point.u[..form.cones.coords.start],
        &point.u[form.variables..],
    );
    let worth = ROUNDING * largest(x) * y.iter().map(|y| y.abs()).sum::<f64>();
    largest(y) > FAR * largest(&gradient) && worth > HIDDEN * dot(&gradient, &gradient)
}

/// Hx + cτ on the first so many variables, and the largest entry of Hx there; nothing without H.
fn gradient(form: &Form, Iterate { u, tau, .. }: &Iterate, count: usize) -> (Vec<f64>, f64) {
    let mut gradient: Vec<f64> = form.h.iter().flat_map(|h| (0..count).map(|j| h.row_dot(j, u))).collect();
    let pull = largest(&gradient);
    gradient.iter_mut().zip(&form.q).for_each(|(entry, q)| *entry += tau * q);
    (gradient, pull)
}
