//! Reductions of variables: fixing those that nothing holds back, and substituting those that an equality defines.

use crate::integer::model::Model;
use crate::integer::row::Row;

/// A pivot is at least this share of its row's largest coefficient.
const LEAST_PIVOT: f64 = 1e-3;

/// The error of a scaled value at which propagation has fixed a continuous variable.
const FIXING_NOISE: f64 = 1e-13;

/// How many constraints may fail when each variable falls, and when it rises.
fn locks(model: &Model) -> Vec<[usize; 2]> {
    let mut locks: Vec<[usize; 2]> =
        (0..model.variables()).map(|j| [usize::from(model.is_curved(j)); 2]).collect();
    let mut lock = |row: &Row, sign: f64| {
        row.terms.iter().for_each(|&(j, a)| locks[j][usize::from(sign * a > 0.0)] += 1)
    };
    model.inequalities.iter().for_each(|row| lock(row, 1.0));
    model.equalities.iter().for_each(|row| [1.0, -1.0].into_iter().for_each(|sign| lock(row, sign)));
    for cone in &model.cones {
        cone.rows.iter().for_each(|row| lock(row, -1.0));
        cone.norm().map_or(&cone.rows[..], |norm| norm.1).iter().for_each(|row| lock(row, 1.0));
    }
    locks
}

/// Moves each variable as far as it can go at no cost and no harm: to its bound, or to the one row that stops it.
pub fn fix_by_cost(model: &mut Model) {
    let mut locks = locks(model);
    let is_free = |model: &Model, j: usize, sign: f64| sign * model.objective.coefficient(j) <= 0.0;
    for (j, &[down, up]) in locks.iter().enumerate() {
        if down == 0 && model.lb[j].is_finite() && is_free(model, j, -1.0) {
            model.ub[j] = model.lb[j];
        } else if up == 0 && model.ub[j].is_finite() && is_free(model, j, 1.0) {
            model.lb[j] = model.ub[j];
        }
    }
    for row in std::mem::take(&mut model.inequalities) {
        let fills = |&(j, a): &(usize, f64)| {
            let far = if a > 0.0 { model.ub[j] } else { model.lb[j] };
            !model.is_integer[j]
                && far.is_infinite()
                && locks[j][usize::from(a > 0.0)] == 1
                && is_free(model, j, a)
        };
        if row.terms.iter().any(fills) {
            row.terms.iter().for_each(|&(j, a)| locks[j][usize::from(a < 0.0)] += 1);
            model.equalities.push(row);
        } else {
            model.inequalities.push(row);
        }
    }
}

/// Removes the fixed variables, and those that an equality defines without fill. Their bounds become rows.
pub fn eliminate(model: &mut Model) {
    let n = model.variables();
    let mut images: Vec<Option<Row>> =
        (0..n).map(|j| (model.lb[j] == model.ub[j]).then(|| fixed(model, j))).collect();
    let mut counts = vec![0usize; n];
    model.rows().flat_map(|row| &row.terms).for_each(|term| counts[term.0] += 1);
    // A variable in an image stays for this pass.
    let mut is_held = vec![false; n];
    for row in std::mem::take(&mut model.equalities) {
        let is_untouched = row.terms.len() > 1 && row.terms.iter().all(|term| images[term.0].is_none());
        let largest = row.largest();
        let pivots = row.terms.iter().filter(|&&(j, a)| {
            is_untouched && !is_held[j] && !model.is_curved(j) && may_pivot(model, &row, j, a.abs() / largest)
        });
        let fill = |j: usize| {
            let bounds = usize::from(model.lb[j].is_finite()) + usize::from(model.ub[j].is_finite());
            let (rows, others) = ((counts[j] - 1) as i64, row.terms.len() as i64 - 1);
            // With one other variable a bound stays a bound.
            (rows + if others > 1 { bounds as i64 } else { 0 }) * others - rows - others - 1
        };
        let pivot = pivots.map(|&(j, a)| (fill(j), j, a)).filter(|pivot| pivot.0 <= 0);
        let Some((_, j, a)) = pivot.min_by_key(|&(fill, j, _)| (model.is_integer[j], fill)) else {
            model.equalities.push(row);
            continue;
        };
        let terms = row.terms.iter().filter(|term| term.0 != j).map(|&(k, b)| (k, -b / a)).collect();
        let image = Row { terms, rhs: -row.rhs / a, noise: row.noise / a.abs() };
        image.terms.iter().for_each(|term| is_held[term.0] = true);
        for (sign, bound) in
            [(-1.0, model.lb[j]), (1.0, model.ub[j])].into_iter().filter(|side| side.1.is_finite())
        {
            model.inequalities.push(Row::combination(&[(sign, &image), (-sign, &Row::constant(bound))]));
        }
        images[j] = Some(image);
    }
    if images.iter().any(Option::is_some) {
        model.substitute(&images);
    }
}

fn fixed(model: &Model, j: usize) -> Row {
    let value = model.lb[j];
    Row {
        noise: if model.is_integer[j] { 0.0 } else { FIXING_NOISE * (1.0 + value.abs()) },
        ..Row::constant(value)
    }
}

/// An integer variable is given only by one other, and must come out whole.
fn may_pivot(model: &Model, row: &Row, j: usize, share: f64) -> bool {
    if !model.is_integer[j] {
        return share >= LEAST_PIVOT;
    }
    let is_multiple = |value: f64| (value / row.coefficient(j)).fract() == 0.0;
    row.terms.len() == 2
        && is_multiple(row.rhs)
        && row.terms.iter().all(|&(k, a)| model.is_integer[k] && is_multiple(a))
}
