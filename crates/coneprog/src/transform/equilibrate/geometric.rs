//! The factors that minimise the squared logarithms of A's entries, found by rows and columns in turn.

use super::{log, pool, power};
use crate::data::Form;
use crate::ipm::Attempt;
use crate::linalg::Csr;
use crate::linalg::simd::larger;
use std::ops::Range;

const MOST_SWEEPS: usize = 8;

/// A change of an exponent that rounding to a power of two would hide.
const SETTLED: f64 = 0.5;

/// Units look wild if they explain this much of the variance of log₂|entry|: factors of about 100 either way.
const WILD: f64 = 40.0;

/// `None` where the caller's units stay: sensible ones say more about a solution's size than A does.
/// `diagonal` is H's, which does tell the units of its variables.
pub fn factors(form: &Form<Csr>, diagonal: &[(usize, f64)], attempt: Attempt) -> Option<Vec<f64>> {
    let powers = |exponents: Vec<f64>| exponents.into_iter().map(power).collect();
    if !diagonal.is_empty() || attempt == Attempt::Second {
        return Some(powers(exponents(form, diagonal).0));
    }
    let rows = (0..form.a.rows()).flat_map(|i| form.a.row(i).1);
    let (total, squares) =
        rows.fold((0.0, 0.0), |(a, b), &value| (a + log(value), b + log(value) * log(value)));
    let entries = form.a.nonzeros().max(1) as f64;
    let is_wild = |squares: f64| squares - total * total / entries > WILD * entries;
    let (exponents, explained) = is_wild(squares).then(|| exponents(form, diagonal))?;
    is_wild(explained).then(|| powers(exponents))
}

/// Also returns by how much they lower the sum of squares.
fn exponents(form: &Form<Csr>, diagonal: &[(usize, f64)]) -> (Vec<f64>, f64) {
    let (n, coords, a) = (form.variables, form.coords(), &form.a);
    let (mut counts, mut logs) = (vec![0.0; coords], vec![0.0; coords]);
    for i in 0..a.rows() {
        let mut sum = 0.0;
        for (j, value) in a.entries(i) {
            sum += log(value);
            logs[j] += log(value);
            counts[j] += 1.0;
        }
        (counts[n + i], logs[n + i]) = (a.span(i).len() as f64, sum);
    }
    // The roots of H's diagonal are one more row, each as weighty as the rest of its column.
    let root = |&(j, entry): &(usize, f64)| (j, 0.5 * log(entry), larger(counts[j], 1.0));
    let roots: Vec<(usize, f64, f64)> = diagonal.iter().map(root).collect();
    roots.iter().for_each(|&(j, _, weight)| counts[j] += weight);
    let weights: f64 = roots.iter().map(|root| root.2).sum();
    pool(form, 0..coords, &mut counts, |a, b| a + b);

    let (mut exponents, mut sums) = (vec![0.0; coords], vec![0.0; coords]);
    let settle = |side: Range<usize>, sums: &mut [f64], exponents: &mut [f64]| {
        pool(form, side.clone(), sums, |a, b| a + b);
        let change = |coord: usize| {
            let before = std::mem::replace(&mut exponents[coord], -sums[coord] / larger(counts[coord], 1.0));
            (before - exponents[coord]).abs()
        };
        side.map(change).fold(0.0, larger)
    };
    for _ in 0..MOST_SWEEPS {
        sums.copy_from_slice(&logs);
        for i in 0..a.rows() {
            sums[n + i] += a.row(i).0.iter().map(|&j| exponents[j as usize]).sum::<f64>();
        }
        settle(n..coords, &mut sums, &mut exponents);
        for i in 0..a.rows() {
            a.row(i).0.iter().for_each(|&j| sums[j as usize] += exponents[n + i]);
        }
        let mean: f64 = roots.iter().map(|&(j, root, weight)| weight * (root + exponents[j]) / weights).sum();
        roots.iter().for_each(|&(j, root, weight)| sums[j] += weight * (root - mean));
        if settle(0..n, &mut sums, &mut exponents) < SETTLED {
            break;
        }
    }
    let explained = -exponents.iter().zip(&logs).map(|(exponent, log)| exponent * log).sum::<f64>();
    (exponents, explained)
}
