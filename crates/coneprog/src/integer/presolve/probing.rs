//! Tries both values of each binary variable, and learns from what they imply (Savelsbergh, ORSA J. Comput. 6, 1994).

use super::rows::LEAST_CHANGE;
use crate::integer::domain::{Change, Domain, Empty, TOLERANCE};
use crate::integer::model::{Model, matrix};
use crate::integer::row::{ROUNDING, Row, sum};
use crate::integer::watch::Watch;
use std::collections::BTreeMap;

/// Coefficients that probing may visit for each of the model's: about the cost of twenty relaxations.
const EFFORT: u64 = 1000;

/// Returns whether it changed the model or the integer bounds.
pub fn probe(model: &mut Model, domain: &mut Domain, watch: &Watch) -> Result<bool, Empty> {
    let columns = matrix(model.inequalities.iter(), model.variables()).transposed();
    let budget = domain.visited + EFFORT * model.nonzeros() as u64;
    let mut has_changed = false;
    let mut is_defined = vec![false; model.variables()];
    for j in 0..model.variables() {
        if !domain.is_binary(j) {
            continue;
        } else if domain.visited > budget || watch.check().is_err() {
            break;
        }
        let (values, mark) = ([domain.lb[j], domain.ub[j]], domain.trail.len());
        let [low, high] = [0, 1].map(|side| {
            let implied = domain.fix(j, values[side]).ok().map(|()| {
                for &i in columns.row(j).0 {
                    let row = &mut model.inequalities[i as usize];
                    domain.visited += row.terms.len() as u64;
                    has_changed |= tighten(row, j, [values[side], values[1 - side]], domain);
                }
                let changed = domain.trail[mark..].iter().map(|(change, _)| change.variable);
                changed.map(|k| (k, [domain.lb[k], domain.ub[k]])).collect::<BTreeMap<_, _>>()
            });
            domain.undo(mark);
            implied
        });
        let (Some(low), Some(high)) = (&low, &high) else {
            domain.fix(j, values[usize::from(low.is_none())])?;
            has_changed = true;
            continue;
        };
        for (variable, a, b) in low.iter().filter_map(|(&k, a)| Some((k, a, high.get(&k)?))) {
            domain.restrict(Change { variable, is_upper: false, value: a[0].min(b[0]) })?;
            domain.restrict(Change { variable, is_upper: true, value: a[1].max(b[1]) })?;
            if variable != j
                && model.is_integer[variable]
                && a[0] == a[1]
                && b[0] == b[1]
                && a[0] != b[0]
                && !is_defined[variable]
            {
                let slope = b[0] - a[0];
                model.equalities.push(Row::new(vec![(variable, 1.0), (j, -slope)], a[0] - slope * values[0]));
                (is_defined[variable], is_defined[j], has_changed) = (true, true, true);
            }
        }
        domain.propagate()?;
        has_changed |= domain.trail[mark..].iter().any(|(change, _)| model.is_integer[change.variable]);
    }
    Ok(has_changed)
}

/// If a row is idle while the variable has the value `probed`, makes it tight there and leaves it as it is at `other`.
fn tighten(row: &mut Row, j: usize, [probed, other]: [f64; 2], domain: &Domain) -> bool {
    let a = row.coefficient(j);
    let greatest = row.greatest(1.0, &domain.lb, &domain.ub, Some(j));
    if a == 0.0 || row.rhs - a * probed - greatest <= TOLERANCE + row.noise + LEAST_CHANGE * a.abs() {
        return false;
    }
    let new = sum([greatest, -row.rhs, a * other].into_iter()) / (other - probed);
    if new != 0.0 && new.abs() <= TOLERANCE + row.noise {
        return false;
    }
    row.noise += ROUNDING * (row.rhs.abs() + greatest.abs() + new.abs());
    row.terms.iter_mut().filter(|term| term.0 == j).for_each(|term| term.1 = new);
    row.terms.retain(|term| term.1 != 0.0);
    row.rhs = sum([greatest, new * probed].into_iter());
    true
}
