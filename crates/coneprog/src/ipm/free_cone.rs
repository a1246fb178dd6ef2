//! The cone that holds the free variables for the normal-equation solvers.
//!
//! Its head has no cost and is in no row, so the head's z is a mere residual. With H the residuals can fall
//! much faster than μ. The free variables' weight in the normal equations, about x/z of the head, would then
//! round every other variable away.

use crate::data::Form;

/// The head's product xz is kept at this share of μ or above.
const LEAST_PRODUCT: f64 = 0.1;

/// Raises the head's z if it has fallen far behind μ. Tells whether it did, for that changes the residual.
pub fn recentre(form: &Form, u: &[f64], v: &mut [f64], mu: f64) -> bool {
    let Some(head) = form.cones.free_cone.map(|cone| cone.coord(0)) else { return false };
    let least = LEAST_PRODUCT * mu / u[head];
    let is_behind = v[head] < least;
    if is_behind {
        v[head] = least;
    }
    is_behind
}
