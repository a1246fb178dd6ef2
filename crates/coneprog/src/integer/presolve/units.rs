//! Moves the origin into the bounds, and scales continuous variables and rows, so that the search's tolerances do
//! not depend on the caller's units. Integer variables and constants have the unit 1, and the others take theirs
//! from these, by geometric means (Curtis and Reid). Factors are powers of two, and so exact.

use crate::integer::model::Model;
use crate::integer::row::Row;

/// Sweeps of averaging; only the order of magnitude matters.
const SWEEPS: usize = 6;

/// An integer variable nearer to 0 than this keeps its origin.
const FAR: f64 = 1e3;

pub fn normalise(model: &mut Model) {
    shift(model);
    let units = units(model);
    if units.iter().any(|&unit| unit != 1.0) {
        let image =
            |(j, &unit): (usize, &f64)| (unit != 1.0).then(|| Row { terms: vec![(j, unit)], rhs: 0.0 });
        model.substitute(&units.iter().enumerate().map(image).collect::<Vec<_>>());
        for (j, unit) in units.iter().enumerate() {
            (model.lb[j], model.ub[j]) = (model.lb[j] / unit, model.ub[j] / unit);
        }
    }
    for row in model.inequalities.iter_mut().chain(&mut model.equalities) {
        // Whole coefficients keep the row exact, however large they are.
        if let Some(step) = row.step(&model.is_integer) {
            row.terms.iter_mut().for_each(|term| term.1 = (term.1 / step).round());
            row.rhs /= step;
        } else {
            scale(std::slice::from_mut(row));
        }
    }
    model.cones.iter_mut().for_each(|cone| scale(&mut cone.rows));
}

fn shift(model: &mut Model) {
    let mut images = vec![None; model.variables()];
    for (j, image) in images.iter_mut().enumerate() {
        let origin = model.lb[j].max(0.0).min(model.ub[j]);
        if origin.abs() > if model.is_integer[j] { FAR } else { 0.0 } {
            (model.lb[j], model.ub[j]) = (model.lb[j] - origin, model.ub[j] - origin);
            *image = Some(Row { terms: vec![(j, 1.0)], rhs: -origin });
        }
    }
    if images.iter().any(Option::is_some) {
        model.substitute(&images);
    }
}

/// The mean of the finite values, or NaN.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (total, count) =
        values.filter(|value| value.is_finite()).fold((0.0, 0.0), |sum, value| (sum.0 + value, sum.1 + 1.0));
    total / count
}

fn power_of_two(logarithm: f64) -> f64 {
    if logarithm.is_finite() { logarithm.round().exp2() } else { 1.0 }
}

fn scale(rows: &mut [Row]) {
    let factor = power_of_two(-mean(rows.iter().flat_map(|row| &row.terms).map(|term| term.1.abs().log2())));
    for row in rows {
        row.terms.iter_mut().for_each(|term| term.1 *= factor);
        row.rhs *= factor;
    }
}

/// Each variable's unit. In logarithms, NaN is a unit that has not been reached yet.
fn units(model: &Model) -> Vec<f64> {
    let n = model.variables();
    let linear = model.inequalities.iter().chain(&model.equalities).map(std::slice::from_ref);
    // The rows of a cone share a factor, and constants are the coefficients of one more variable.
    let groups: Vec<Vec<(usize, f64)>> = linear
        .chain(model.cones.iter().map(|cone| &cone.rows[..]))
        .filter(|rows| rows.iter().flat_map(|row| &row.terms).any(|term| !model.is_integer[term.0]))
        .map(|rows| rows.iter().flat_map(|row| row.terms.iter().copied().chain([(n, row.rhs)])))
        .map(|terms| terms.filter(|term| term.1 != 0.0).map(|(j, a)| (j, a.abs().log2())).collect())
        .collect();
    let is_anchor = |j: usize| j == n || model.is_integer[j];
    let mut logarithms: Vec<f64> = (0..=n).map(|j| if is_anchor(j) { 0.0 } else { f64::NAN }).collect();
    for _ in 0..SWEEPS {
        let mut votes = vec![(0.0, 0.0); n + 1];
        let mut vote = |j: usize, value: f64| {
            if value.is_finite() {
                votes[j] = (votes[j].0 + value, votes[j].1 + 1.0);
            }
        };
        (0..n).for_each(|j| vote(j, (model.ub[j] - model.lb[j]).log2()));
        for terms in &groups {
            let size = mean(terms.iter().map(|&(j, a)| a + logarithms[j]));
            for &(j, a) in terms {
                vote(j, size - a);
                // Passing a first unit on at once reaches along a chain of rows in one sweep.
                if logarithms[j].is_nan() {
                    logarithms[j] = size - a;
                }
            }
        }
        (0..n).filter(|&j| !is_anchor(j)).for_each(|j| logarithms[j] = votes[j].0 / votes[j].1);
    }
    logarithms[..n].iter().map(|&logarithm| power_of_two(logarithm)).collect()
}
