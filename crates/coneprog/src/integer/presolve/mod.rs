//! Presolve that knows which variables are whole (Achterberg, Bixby, Gu, Rothberg and Weninger, INFORMS J.
//! Comput. 32, 2020). It keeps at least one optimal point, if there is one.
//!
//! The model's continuous bounds are those that the relaxation enforces. Tighter ones that propagation implies
//! strengthen rows, but never make one redundant.

mod columns;
mod cones;
mod probing;
mod rows;
mod units;

use super::domain::{Domain, Empty};
use super::model::Model;
use super::watch::Watch;

/// Later passes seldom find anything.
const MOST_PASSES: usize = 30;

/// Presolves until nothing is left to do or the search is interrupted. Probing is done at most `probings` times.
pub fn presolve(model: &mut Model, mut probings: usize, watch: &Watch) -> Result<(), Empty> {
    if model.lb.iter().zip(&model.ub).any(|(lb, ub)| lb > ub) {
        return Err(Empty);
    }
    let size = |model: &Model| {
        (model.variables(), model.inequalities.len(), model.equalities.len(), model.nonzeros())
    };
    // Before scaling, propagation is good for a hint only.
    units::shift(model, Domain::new(model).ok().as_ref());
    for _ in 0..MOST_PASSES {
        let before = size(model);
        units::normalise(model);
        if watch.check().is_err() {
            return Ok(());
        }
        rows::simplify(model)?;
        cones::simplify(model);
        let mut domain = Domain::new(model)?;
        let mut has_changed = rows::tighten_coefficients(model, &domain);
        adopt(model, &domain);
        if size(model) == before && !has_changed && probings > 0 {
            has_changed = probing::probe(model, &mut domain, watch)?;
            probings = if has_changed { probings - 1 } else { 0 };
            adopt(model, &domain);
        }
        columns::fix_by_cost(model);
        columns::eliminate(model);
        if size(model) == before && !has_changed && probings == 0 {
            break;
        }
    }
    units::normalise(model);
    Ok(())
}

/// Takes over a domain's integer bounds, and the continuous variables that it fixes.
pub fn adopt(model: &mut Model, domain: &Domain) {
    for j in (0..model.lb.len()).filter(|&j| model.is_integer[j] || domain.is_fixed(j)) {
        (model.lb[j], model.ub[j]) = (domain.lb[j], domain.ub[j]);
    }
}
