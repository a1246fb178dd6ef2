//! Cuts from single rows, and from short paths of rows that cancel continuous variables far from their bounds.

use super::equations::Equations;
use crate::integer::fractional::NEARLY_WHOLE;
use crate::integer::model::matrix;
use crate::integer::row::Row;
use crate::integer::watch::Watch;

const LONGEST_PATH: usize = 6;

/// A row further from the point than this gives no cut.
const LARGEST_SLACK: f64 = 0.5;

/// A row is added with a weight between this and its inverse.
const LARGEST_WEIGHT: f64 = 1e4;

/// A path ends at this many terms.
const MOST_TERMS: usize = 500;

pub fn separate(equations: &Equations, watch: &Watch) -> Vec<Row> {
    let Equations { rows, slacks, is_cut, is_bound, is_integer, variables, .. } = equations;
    let columns = matrix(rows.iter(), equations.x.len()).transposed();
    let is_usable = |i: usize| slacks[i] <= LARGEST_SLACK && !is_bound[i];
    let mut cuts = Vec::new();
    for first in (0..rows.len()).filter(|&i| is_usable(i)).take_while(|_| watch.check().is_ok()) {
        let (mut path, mut sum) = (vec![first], rows[first].clone());
        while !equations.cut(&sum, &mut cuts)
            && path.len() < LONGEST_PATH
            && sum.terms.len() < MOST_TERMS
            && !is_cut[first]
        {
            let is_loose = |j: usize| j < *variables && !is_integer[j] && equations.freedom(j) > NEARLY_WHOLE;
            let mut loose: Vec<(usize, f64)> =
                sum.terms.iter().copied().filter(|term| is_loose(term.0)).collect();
            loose.sort_by(|a, b| equations.freedom(b.0).total_cmp(&equations.freedom(a.0)));
            let next = loose.into_iter().find_map(|(j, a)| {
                let weighted = columns.entries(j).map(|(i, b)| (i, -a / b));
                let is_tame = |weight: f64| (1.0 / LARGEST_WEIGHT..=LARGEST_WEIGHT).contains(&weight.abs());
                let others = weighted.filter(|&(i, weight)| {
                    is_usable(i) && !is_cut[i] && !path.contains(&i) && is_tame(weight)
                });
                others.min_by_key(|&(i, _)| ((slacks[i] / NEARLY_WHOLE) as u64, rows[i].terms.len()))
            });
            let Some((i, weight)) = next else { break };
            sum = Row::combination(&[(1.0, &sum), (weight, &rows[i])]);
            path.push(i);
        }
    }
    cuts
}
