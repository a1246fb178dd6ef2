//! Moves the origin into the bounds, and scales continuous variables and rows, so that the search's tolerances do
//! not depend on the caller's units. Integer variables and constants have the unit 1, and the others take theirs
//! from these, by geometric means (Curtis and Reid). Factors are powers of two, and so exact.

use crate::integer::domain::Domain;
use crate::integer::model::Model;
use crate::integer::row::Row;

/// Sweeps of averaging; only the order of magnitude matters.
const SWEEPS: usize = 6;

/// A term this many doublings below its row's largest says nothing about units: it is noise, or that is a big M.
const WIDEST_SPREAD: f64 = 26.0;

/// Factors stay far from underflow and overflow, whatever the data.
const MOST_DOUBLINGS: f64 = 200.0;

/// A scaled coefficient below this share of two others in its row is the rounding error of the caller's own sums.
const NEGLIGIBLE: f64 = 1e-14;

/// A variable is far from 0 at this many times its range, or this many whole steps.
const FAR: f64 = 1e3;

pub fn normalise(model: &mut Model) {
    shift(model, None);
    let units = units(model);
    model.is_scaled = true;
    if units.iter().any(|&unit| unit != 1.0) {
        let image = |(j, &unit): (usize, &f64)| (unit != 1.0).then(|| Row::sorted(vec![(j, unit)], 0.0));
        model.substitute(&units.iter().enumerate().map(image).collect::<Vec<_>>());
        for (j, unit) in units.iter().enumerate() {
            (model.lb[j], model.ub[j]) = (model.lb[j] / unit, model.ub[j] / unit);
        }
    }
    for row in model.inequalities.iter_mut().chain(&mut model.equalities) {
        drop_negligible(row);
        // Whole coefficients keep the row exact, however large they are.
        if let Some(step) = row.step(&model.is_integer) {
            row.terms.iter_mut().for_each(|term| term.1 = (term.1 / step).round());
            (row.rhs, row.noise) = (row.rhs / step, row.noise / step);
        } else {
            scale(std::slice::from_mut(row));
        }
    }
    model.cones.iter_mut().for_each(|cone| scale(&mut cone.rows));
}

/// Moves each variable's origin to its bound if 0 is outside its bounds, or far outside those that are `implied`.
pub fn shift(model: &mut Model, implied: Option<&Domain>) {
    let mut images = vec![None; model.variables()];
    for (j, image) in images.iter_mut().enumerate() {
        let (lb, ub) = (model.lb[j], model.ub[j]);
        let (low, high) = implied.map_or((lb, ub), |domain| (domain.lb[j], domain.ub[j]));
        let distance = low.max(-high);
        let is_far = distance > FAR * if model.is_integer[j] { 1.0 } else { high - low } && low < high;
        if is_far || (!model.is_integer[j] && distance > 0.0 && implied.is_none()) {
            let origin = [lb, ub, low, high]
                .into_iter()
                .find(|bound| (bound - low).abs().min((bound - high).abs()) <= distance.max(0.0) / 2.0);
            let Some(origin) = origin else { continue };
            (model.lb[j], model.ub[j]) = (lb - origin, ub - origin);
            *image = Some(Row::sorted(vec![(j, 1.0)], -origin));
        }
    }
    if images.iter().any(Option::is_some) {
        model.substitute(&images);
    }
}

/// Drops the coefficients that stand for 0, as that of cos(π/2) does. The largest may be a big M, so they are
/// judged by the second largest.
fn drop_negligible(row: &mut Row) {
    let sizes = row.terms.iter().map(|term| term.1.abs());
    let (_, second) =
        sizes.fold((0.0, 0.0), |(first, second), size| (size.max(first), size.min(first).max(second)));
    row.terms.retain(|term| term.1.abs() >= NEGLIGIBLE * second);
}

/// The mean of the finite values, or NaN.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (total, count) =
        values.filter(|value| value.is_finite()).fold((0.0, 0.0), |sum, value| (sum.0 + value, sum.1 + 1.0));
    total / count
}

fn power_of_two(logarithm: f64) -> f64 {
    if logarithm.is_finite() { logarithm.round().clamp(-MOST_DOUBLINGS, MOST_DOUBLINGS).exp2() } else { 1.0 }
}

fn scale(rows: &mut [Row]) {
    let factor = power_of_two(-mean(rows.iter().flat_map(|row| &row.terms).map(|term| term.1.abs().log2())));
    for row in rows {
        row.terms.iter_mut().for_each(|term| term.1 *= factor);
        (row.rhs, row.noise) = (row.rhs * factor, row.noise * factor);
    }
}

/// Each variable's unit. In logarithms, NaN is a unit that has not been reached yet.
fn units(model: &Model) -> Vec<f64> {
    let n = model.variables();
    let linear = model.inequalities.iter().chain(&model.equalities).map(std::slice::from_ref);
    let constant = |row: &Row| if row.rhs.abs() > FAR * row.noise { row.rhs } else { 0.0 };
    // The rows of a cone share a factor, and constants are the coefficients of one more variable.
    let groups: Vec<Vec<(usize, f64)>> = linear
        .chain(model.cones.iter().map(|cone| &cone.rows[..]))
        .filter(|rows| rows.iter().flat_map(|row| &row.terms).any(|term| !model.is_integer[term.0]))
        .map(|rows| rows.iter().flat_map(|row| row.terms.iter().copied().chain([(n, constant(row))])))
        .map(|terms| terms.filter(|term| term.1 != 0.0).map(|(j, a)| (j, a.abs().log2())).collect())
        .collect();
    let is_anchor = |j: usize| j == n || model.is_integer[j];
    let mut logarithms: Vec<f64> =
        (0..=n).map(|j| if is_anchor(j) || model.is_scaled { 0.0 } else { f64::NAN }).collect();
    for sweep in 0..SWEEPS {
        // Noise can be told from data only once the units are about right.
        let spread = if model.is_scaled || 2 * sweep >= SWEEPS { WIDEST_SPREAD } else { f64::INFINITY };
        let mut votes = vec![(0.0, 0.0); n + 1];
        let mut vote = |j: usize, value: f64| {
            if value.is_finite() {
                votes[j] = (votes[j].0 + value, votes[j].1 + 1.0);
            }
        };
        let ranges = (0..n).map(|j| (j, (model.ub[j] - model.lb[j]).log2()));
        for (j, range) in
            ranges.filter(|&(j, range)| !model.is_scaled || (range - logarithms[j]).abs() <= spread)
        {
            vote(j, range);
        }
        for terms in &groups {
            let sizes = terms.iter().map(|&(j, a)| a + logarithms[j]);
            let least = sizes.clone().fold(f64::NEG_INFINITY, f64::max) - spread;
            let size = mean(sizes.filter(|&size| size >= least));
            for &(j, a) in terms {
                if a + logarithms[j] < least {
                    continue;
                }
                vote(j, size - a);
                // Passing a first unit on at once reaches along a chain of rows in one sweep.
                if logarithms[j].is_nan() {
                    logarithms[j] = size - a;
                }
            }
        }
        (0..n)
            .filter(|&j| !is_anchor(j) && votes[j].1 > 0.0)
            .for_each(|j| logarithms[j] = votes[j].0 / votes[j].1);
    }
    logarithms[..n].iter().map(|&logarithm| power_of_two(logarithm)).collect()
}
