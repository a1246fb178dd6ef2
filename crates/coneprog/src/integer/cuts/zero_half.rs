//! Halves of sums of whole rows in which every variable off its bounds has an even coefficient and the right-hand side
//! is odd, found by elimination modulo 2 (Koster, Zymolka and Kutschka, Algorithmica 55, 2009).

use super::equations::Equations;
use crate::integer::fractional::NEARLY_WHOLE;
use crate::integer::row::Row;
use crate::integer::watch::Watch;

/// The elimination takes the tightest rows, at most this many.
const MOST_ROWS: usize = 1000;
const MOST_CUTS: usize = 100;

/// A sum of rows modulo 2.
#[derive(Clone)]
struct Parity {
    /// The variables off their bounds, slacks included, that have odd coefficients. Sorted, as are the rows.
    odd: Vec<usize>,
    rows: Vec<usize>,
    is_rhs_odd: bool,
}

pub fn separate(equations: &Equations, watch: &Watch) -> Vec<Row> {
    let Equations { rows, x, lb, ub, is_integer, slacks, .. } = equations;
    let is_odd = |value: f64| value % 2.0 != 0.0;
    let is_whole = |row: &Row| {
        row.rhs.fract() == 0.0 && row.terms.iter().all(|&(j, a)| is_integer[j] && a.fract() == 0.0)
    };
    let is_tight = |row: &Row| {
        row.terms.last().is_some_and(|&(j, _)| j < equations.variables || x[j] < 1.0 - NEARLY_WHOLE)
    };
    let mut chosen: Vec<usize> =
        (0..rows.len()).filter(|&i| is_whole(&rows[i]) && is_tight(&rows[i])).collect();
    chosen.sort_by(|&a, &b| slacks[a].total_cmp(&slacks[b]));
    let parity = |i: usize| {
        let odd = || rows[i].terms.iter().filter(|term| is_odd(term.1)).map(|term| term.0);
        let nearest = |j: usize| if ub[j] - x[j] < x[j] - lb[j] { ub[j] } else { lb[j] };
        let rhs = rows[i].rhs - odd().map(nearest).filter(|bound| bound.is_finite()).sum::<f64>();
        Parity {
            odd: odd().filter(|&j| equations.clearance(j) > NEARLY_WHOLE).collect(),
            rows: vec![i],
            is_rhs_odd: is_odd(rhs),
        }
    };
    let mut sums: Vec<Parity> = chosen
        .into_iter()
        .map(parity)
        .filter(|sum| sum.is_rhs_odd || !sum.odd.is_empty())
        .take(MOST_ROWS)
        .collect();
    // What a sum's odd variables take from the violation, which is 1 without them.
    let loss = |sum: &Parity| sum.odd.iter().map(|&j| equations.clearance(j)).sum::<f64>();
    let mut found: Vec<(f64, Vec<usize>)> = Vec::new();
    for i in (0..sums.len()).take_while(|_| watch.check().is_ok()) {
        let pivot = sums[i].clone();
        let Some(&j) =
            pivot.odd.iter().max_by(|&&a, &&b| equations.clearance(a).total_cmp(&equations.clearance(b)))
        else {
            continue;
        };
        for (_, sum) in
            sums.iter_mut().enumerate().filter(|(k, sum)| *k != i && sum.odd.binary_search(&j).is_ok())
        {
            *sum = Parity {
                odd: either(&sum.odd, &pivot.odd),
                rows: either(&sum.rows, &pivot.rows),
                is_rhs_odd: sum.is_rhs_odd != pivot.is_rhs_odd,
            };
            if sum.is_rhs_odd && loss(sum) < 1.0 - 100.0 * NEARLY_WHOLE {
                found.push((loss(sum), sum.rows.clone()));
            }
        }
        found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.len().cmp(&b.1.len())));
        found.truncate(MOST_CUTS);
    }
    let mut cuts = Vec::new();
    for (_, members) in &found {
        equations
            .cut(&Row::combination(&members.iter().map(|&i| (0.5, &rows[i])).collect::<Vec<_>>()), &mut cuts);
    }
    cuts
}

/// What is in just one of two sorted lists.
fn either(first: &[usize], second: &[usize]) -> Vec<usize> {
    let mut both = [first, second].concat();
    both.sort();
    both.chunk_by(|a, b| a == b).filter(|same| same.len() == 1).map(|same| same[0]).collect()
}
