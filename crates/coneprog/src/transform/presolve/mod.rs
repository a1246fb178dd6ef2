//! Reductions of a problem, and their exact undoing (Andersen and Andersen, Math. Program. 71, 1995).
//!
//! A *round* marks rows and columns of its problem as gone, without changing the matrix, and then
//! writes what is left as a new problem. Only a cone that turns into linear rows calls for another
//! round. Each takes time linear in the nonzeros.
//!
//! After a thorough presolve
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

use crate::data::units::ROUNDING;
use crate::data::{Multipliers, Problem};
pub use postsolve::Postsolve;
use round::Round;
use std::borrow::Cow;

/// Cones can shrink one another in a chain, and a round for each link would take quadratic time.
const MOST_ROUNDS: usize = 3;

/// A cost this small beside its terms may be what several roundings left of zero.
const SIGNIFICANT: f64 = 1e-11;

/// What presolve made of a problem.
pub struct Presolved<'a> {
    /// An equivalent problem, borrowed if nothing reduces, and the way back from it.
    pub problem: Cow<'a, Problem>,
    pub postsolve: Postsolve,
    /// Multipliers for the problem as given that show the worst contradiction met. The reduced problem takes
    /// constraints that contradict each other to agree, since the caller's tolerance may allow that.
    pub contradiction: Option<Multipliers>,
}

/// Reduces a validated problem. Unless it is `thorough`, it removes only what the standard form cannot hold: rows
/// without a limit, and cones of fewer than three rows.
pub fn presolve(original: &Problem, thorough: bool) -> Presolved<'_> {
    let (mut problem, mut postsolve) = (Cow::Borrowed(original), Postsolve::default());
    let (mut worst, mut contradiction) = (0.0, None);
    for number in 1..=MOST_ROUNDS {
        let mut round = Round::new(&problem);
        if thorough {
            round.reduce_linear();
            round.reduce_by_bounds();
            round.merge_parallel_rows();
            round.free_cone_variables();
        }
        let rewrites = round.rewrite_cones(if thorough { usize::MAX } else { 2 }, number < MOST_ROUNDS);
        if let Some(conflict) = round.conflict.as_ref().filter(|conflict| conflict.excess > worst) {
            (worst, contradiction) =
                (conflict.excess, Some(postsolve.certificate(round.journal.explain(conflict))));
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
    Presolved { problem, postsolve, contradiction }
}

#[cfg(test)]
mod tests;
