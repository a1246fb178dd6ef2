//! Reductions of a problem, and their exact undoing (Andersen and Andersen, Math. Program. 71, 1995).
//!
//! A *round* marks rows and columns of its problem as gone, keeps the rows that change beside the matrix,
//! and then writes what is left as a new problem. Only a cone that turns into linear rows calls for another
//! round. Each takes time linear in the nonzeros.
//!
//! After a thorough presolve
//! - every right-hand side is finite, and lb < ub;
//! - every linear row has two entries or more;
//! - every cone has three rows or more, not all of them constant;
//! - a column is empty only if its cost runs away: that proves nothing until the rest is feasible.

mod activity;
mod cones;
mod dominance;
mod emit;
mod linear;
mod matrix;
mod parallel;
mod postsolve;
mod round;
mod substitution;

use crate::data::units::ROUNDING;
use crate::data::{Multipliers, Problem, Units};
pub use postsolve::Postsolve;
use round::Round;
use std::borrow::Cow;

/// Cones can shrink one another in a chain, and a round for each link would take quadratic time.
const MOST_ROUNDS: usize = 3;

/// Each sweep can expose more, but another repays its time only after one that removed this share of the variables.
const MOST_SWEEPS: usize = 3;
const WORTH_ANOTHER: f64 = 0.02;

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
pub fn presolve<'a>(original: &'a Problem, units: &Units, thorough: bool) -> Presolved<'a> {
    let (mut problem, mut postsolve) = (Cow::Borrowed(original), Postsolve::default());
    let (mut worst, mut contradiction) = (0.0, None);
    for number in 1..=MOST_ROUNDS {
        let mut round = Round::new(&problem);
        if thorough {
            reduce(&mut round, (number == 1).then_some(units));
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

/// Only the first round has units, and the reductions that judge sizes need them.
fn reduce(round: &mut Round, units: Option<&Units>) {
    round.reduce_linear();
    for _ in 0..MOST_SWEEPS {
        let before = round.journal.steps.len();
        round.compare_rows_with_bounds();
        if let Some(units) = units {
            round.fix_dominated_variables(units);
            round.substitute_variables(units);
        }
        if (round.journal.steps.len() - before) as f64 <= WORTH_ANOTHER * round.columns.len() as f64 {
            break;
        }
    }
    round.remove_slacks_of_equalities();
    round.merge_parallel_rows();
    round.free_cone_variables();
}

#[cfg(test)]
mod tests;
