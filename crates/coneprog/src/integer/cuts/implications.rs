//! Cuts from what the fractional binary variables imply: bounds that depend on one of them, and cliques of values
//! of which at most one can hold.

use crate::integer::fractional::NEARLY_WHOLE;
use crate::integer::row::Row;
use crate::integer::stage::Stage;
use std::collections::BTreeMap;

/// Coefficients that the probes may visit, for each unit of the stage's size.
const EFFORT: u64 = 100;

/// The most literals that are tried for one clique.
const MOST_TRIED: usize = 500;

/// A binary variable, and whether it is at its upper bound.
type Literal = (usize, bool);

pub fn separate(stage: &Stage, x: &[f64]) -> Vec<Row> {
    let (bounds, mut domain) = (&stage.domain, stage.domain.clone());
    // The form that is 1 where a literal holds, and 0 elsewhere.
    let form = |(j, is_up): Literal| {
        if is_up {
            Row::sorted(vec![(j, 1.0)], bounds.lb[j])
        } else {
            Row::sorted(vec![(j, -1.0)], -bounds.ub[j])
        }
    };
    let weight = |(j, is_up): Literal| if is_up { x[j] - bounds.lb[j] } else { bounds.ub[j] - x[j] };
    let fractional =
        stage.integers.iter().filter(|&&j| bounds.is_binary(j) && (x[j] - x[j].round()).abs() > NEARLY_WHOLE);
    let mut literals: Vec<Literal> = fractional.flat_map(|&j| [(j, true), (j, false)]).collect();
    literals.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
    let (mark, budget) = (domain.trail.len(), domain.visited + EFFORT * stage.size);
    let mut cuts = Vec::new();
    // The literals that each one rules out, sorted.
    let mut conflicts: BTreeMap<Literal, Vec<Literal>> = BTreeMap::new();
    for &literal in &literals {
        let (j, is_up) = literal;
        if domain.visited > budget {
            break;
        } else if domain.fix(j, if is_up { bounds.ub[j] } else { bounds.lb[j] }).is_err() {
            cuts.push(form(literal));
            domain.undo(mark);
            continue;
        }
        let mut excluded = Vec::new();
        for (change, _) in domain.trail[mark..].iter().filter(|(change, _)| change.variable != j) {
            let k = change.variable;
            let (sign, old) = if change.is_upper { (1.0, bounds.ub[k]) } else { (-1.0, bounds.lb[k]) };
            let drop = sign * (old - change.value);
            if bounds.is_binary(k) {
                excluded.push((k, change.is_upper));
            } else if old.is_finite() && drop * weight(literal) > sign * (old - x[k]) {
                cuts.push(Row::combination(&[
                    (sign, &Row::sorted(vec![(k, 1.0)], old)),
                    (drop, &form(literal)),
                ]));
            }
        }
        excluded.sort_unstable();
        conflicts.insert(literal, excluded);
        domain.undo(mark);
    }
    let excludes =
        |a: Literal, b: Literal| conflicts.get(&a).is_some_and(|others| others.binary_search(&b).is_ok());
    for (&first, others) in &conflicts {
        let mut others = others.clone();
        others.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
        let (mut clique, mut total) = (vec![first], weight(first));
        for other in others.into_iter().take(MOST_TRIED) {
            // Literals that are 0 at the point only make a violated clique stronger.
            if weight(other) <= NEARLY_WHOLE && total <= 1.0 + NEARLY_WHOLE {
                break;
            } else if clique.iter().all(|&member| excludes(member, other) || excludes(other, member)) {
                clique.push(other);
                total += weight(other);
            }
        }
        if total > 1.0 + NEARLY_WHOLE {
            let forms: Vec<Row> = clique.into_iter().map(form).chain([Row::constant(-1.0)]).collect();
            cuts.push(Row::combination(&forms.iter().map(|form| (1.0, form)).collect::<Vec<_>>()));
        }
    }
    cuts
}
