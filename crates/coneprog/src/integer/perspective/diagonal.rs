//! Takes a large diagonal out of a positive semidefinite matrix, so that the rest is still semidefinite.

use crate::integer::watch::Watch;

/// A pivot below this share of its diagonal entry is 0 but for rounding.
const LEAST_PIVOT: f64 = 1e-10;

/// The diagonal's factor is found to 2⁻⁶, and then lowered by this, which keeps the rest well conditioned.
const BISECTIONS: usize = 6;
const SAFETY: f64 = 0.995;

/// A diagonal whose mean share of the matrix's is less than this tightens nothing.
const LEAST_SHARE: f64 = 0.01;

/// A dense symmetric matrix, as the rows of its lower triangle.
pub type Triangle = Vec<Vec<f64>>;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// L with LL' = Q − diag(d). Its column is 0 where the pivot is, which is allowed only before the row `first`.
fn cholesky(q: &Triangle, d: &[f64], first: usize) -> Option<Triangle> {
    let mut factor: Triangle = Vec::with_capacity(q.len());
    for (i, entries) in q.iter().enumerate() {
        let mut row = Vec::with_capacity(i + 1);
        for (k, above) in factor.iter().enumerate() {
            row.push(if above[k] > 0.0 { (entries[k] - dot(&row, above)) / above[k] } else { 0.0 });
        }
        let pivot = entries[i] - d[i] - dot(&row, &row);
        let is_positive = pivot > LEAST_PIVOT * entries[i];
        if !is_positive && i >= first {
            return None;
        }
        row.push(if is_positive { pivot.sqrt() } else { 0.0 });
        factor.push(row);
    }
    Some(factor)
}

/// A diagonal d that is 0 before the row `first`, and the factor of Q − diag(d). It is a multiple of 1/(Q⁻¹)ᵢᵢ, the part
/// of each variable that the others do not explain: in a factor model, about the specific variance.
pub fn extract(q: &Triangle, first: usize, watch: &Watch) -> Option<(Vec<f64>, Triangle)> {
    let n = q.len();
    let mut own = vec![0.0; n];
    let factor = cholesky(q, &own, first)?;
    for (i, own) in own.iter_mut().enumerate().skip(first) {
        let mut column = vec![factor[i][i].recip()];
        for (k, row) in factor.iter().enumerate().skip(i + 1) {
            column.push(-dot(&row[i..k], &column) / row[k]);
        }
        *own = dot(&column, &column).recip();
    }
    let share = (first..n).map(|i| own[i] / q[i][i]).sum::<f64>() / (n - first) as f64;
    let times = |multiple: f64| own.iter().map(|entry| multiple * entry).collect::<Vec<_>>();
    let (mut low, mut high) = (0.0, 1.0);
    for _ in (0..BISECTIONS).take_while(|_| watch.check().is_ok()) {
        let middle = 0.5 * (low + high);
        *(if cholesky(q, &times(middle), first).is_some() { &mut low } else { &mut high }) = middle;
    }
    let d = Some(times(SAFETY * low)).filter(|_| low * share >= LEAST_SHARE)?;
    cholesky(q, &d, first).map(|factor| (d, factor))
}
