//! Reductions of a problem, and their exact undoing (Andersen and Andersen, Math. Program. 71, 1995).
//!
//! A *round* marks rows and columns of its problem as gone, without changing the matrix, and then
//! writes what is left as a new problem. Only a cone that turns into linear rows calls for another
//! round. Each takes time linear in the nonzeros.
//!
//! In the reduced problem
//! - every right-hand side is finite, and lb < ub;
//! - every linear row has two entries or more;
//! - every cone has three rows or more, not all of them constant;
//! - a column is empty only if its cost runs away: that proves nothing until the rest is feasible.

mod activity;
mod cones;
mod emit;
mod linear;
mod parallel;
mod postsolve;
mod round;

use crate::data::{Multipliers, Problem, check};
pub use postsolve::Postsolve;
use round::Round;
use std::borrow::Cow;

/// Cones can shrink one another in a chain, and a round for each link would take quadratic time.
const MOST_ROUNDS: usize = 3;

/// A sum this small beside its terms is what rounding left of zero.
const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// A certificate's V, beside its terms, must be at least this: far above what rounding can build up.
const SIGNIFICANT: f64 = 1e-11;

/// The largest error of a certificate worth returning: the default constraint tolerance.
const CERTIFICATE_ERROR: f64 = 1e-6;

/// What presolve made of a problem.
#[expect(clippy::large_enum_variant, reason = "one value for each solve; a box would cost an allocation")]
pub enum Presolved<'a> {
    /// An equivalent problem, borrowed if nothing reduces, and the way back from it.
    Reduced(Cow<'a, Problem>, Postsolve),
    /// A certificate for the problem as given, with V = 1.
    Infeasible(Multipliers),
}

/// Reduces a validated problem.
///
/// Constraints that contradict each other too slightly to prove it are taken to agree. The final
/// check, in the caller's data, then decides whether the answer is within tolerance.
pub fn presolve(original: &Problem) -> Presolved<'_> {
    let mut problem = Cow::Borrowed(original);
    let mut postsolve = Postsolve::default();
    for number in 1..=MOST_ROUNDS {
        let mut round = Round::new(&problem);
        round.reduce_linear();
        round.reduce_by_bounds();
        round.merge_parallel_rows();
        round.free_cone_variables();
        let rewrites = round.rewrite_cones(number < MOST_ROUNDS);
        if let Some(conflict) = &round.conflict {
            let certificate = postsolve.certificate(original, &round.journal.explain(conflict));
            if is_convincing(original, &certificate) {
                return Presolved::Infeasible(certificate);
            }
        }
        if !round.changed {
            break;
        }
        let (reduced, layer) = round.emit(&rewrites);
        postsolve.push(layer);
        problem = Cow::Owned(reduced);
        if !rewrites.has_linear_rows() {
            break;
        }
    }
    Presolved::Reduced(problem, postsolve)
}

fn is_convincing(problem: &Problem, certificate: &Multipliers) -> bool {
    let terms: f64 = check::dual_terms(problem, certificate).map(f64::abs).sum();
    SIGNIFICANT * terms < 1.0 && check::infeasibility(problem, certificate) <= CERTIFICATE_ERROR
}

#[cfg(test)]
mod tests;
