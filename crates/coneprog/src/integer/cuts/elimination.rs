//! Gomory's cuts without a basis. Gauss–Jordan elimination of the variables between their bounds, on the active
//! rows, leaves equations with one such variable each where the point is a vertex, and with few elsewhere.

use super::equations::Equations;
use crate::integer::fractional::NEARLY_WHOLE;
use crate::integer::row::Row;
use crate::integer::watch::Watch;

/// A pivot is at least this share of its row's largest coefficient.
const LEAST_PIVOT: f64 = 1e-3;

/// An equation that grows longer is dropped, and so is a cut with more terms than the second number.
const MOST_TERMS: usize = 300;
const MOST_CUT_TERMS: usize = 50;

/// An equation gives a cut only if the rounding errors in its coefficients are below this.
const LARGEST_ERROR: f64 = 1e-11;

/// The terms that the elimination may handle.
const BUDGET: usize = 2_000_000;

pub fn separate(equations: &Equations, watch: &Watch) -> Vec<Row> {
    let is_active =
        |i: &usize| equations.slacks[*i] <= NEARLY_WHOLE && equations.rows[*i].terms.len() <= MOST_TERMS;
    let mut rows: Vec<Row> =
        (0..equations.rows.len()).filter(is_active).map(|i| equations.rows[i].clone()).collect();
    // The rows that have had each variable.
    let mut columns: Vec<Vec<usize>> = vec![Vec::new(); equations.x.len()];
    rows.iter().enumerate().for_each(|(i, row)| row.terms.iter().for_each(|term| columns[term.0].push(i)));
    let is_fractional = |j: usize| (equations.x[j] - equations.x[j].round()).abs() > NEARLY_WHOLE;
    let mut order: Vec<usize> =
        (0..equations.variables).filter(|&j| equations.clearance(j) > NEARLY_WHOLE).collect();
    order.sort_by_key(|&j| {
        (equations.is_integer[j], equations.is_integer[j] && is_fractional(j), columns[j].len())
    });
    let mut pivots: Vec<Option<usize>> = vec![None; rows.len()];
    let mut errors = vec![0.0; rows.len()];
    let mut spent = 0;
    for j in order {
        let mut holders = std::mem::take(&mut columns[j]);
        holders.sort_unstable();
        holders.dedup();
        holders.retain(|&i| rows[i].coefficient(j) != 0.0);
        let is_stable =
            |i: usize| pivots[i].is_none() && rows[i].coefficient(j).abs() >= LEAST_PIVOT * rows[i].largest();
        let Some(&chosen) = holders.iter().filter(|&&i| is_stable(i)).min_by_key(|&&i| rows[i].terms.len())
        else {
            continue;
        };
        let pivot = std::mem::take(&mut rows[chosen]);
        let factor = pivot.coefficient(j).recip();
        let pivot = pivot.times(factor);
        errors[chosen] = errors[chosen] * factor.abs() + f64::EPSILON * pivot.largest();
        for &i in holders.iter().filter(|&&i| i != chosen) {
            spent += rows[i].terms.len() + pivot.terms.len();
            errors[i] += f64::EPSILON * rows[i].largest() + rows[i].coefficient(j).abs() * errors[chosen];
            let sum = Row::combination(&[(1.0, &rows[i]), (-rows[i].coefficient(j), &pivot)]);
            rows[i] = if sum.terms.len() <= MOST_TERMS { sum } else { Row::default() };
            pivot
                .terms
                .iter()
                .filter(|term| term.0 < equations.variables)
                .for_each(|term| columns[term.0].push(i));
        }
        pivots[chosen] = Some(j);
        if equations.is_integer[j] && is_fractional(j) {
            rows[chosen] = pivot;
        }
        if spent > BUDGET {
            break;
        }
    }
    let mut cuts = Vec::new();
    let solved = (0..rows.len()).filter(|&i| pivots[i].is_some() && errors[i] <= LARGEST_ERROR);
    for i in solved.take_while(|_| watch.check().is_ok()) {
        equations.cut(&rows[i], &mut cuts);
    }
    cuts.retain(|cut| cut.terms.len() <= MOST_CUT_TERMS);
    cuts
}
