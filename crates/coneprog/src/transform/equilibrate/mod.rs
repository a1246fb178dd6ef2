//! A change of units after which the matrix, b and c all have entries near 1.
//!
//! It starts from the caller's units or the problem's own, and largest entries (Ruiz, report RAL-TR-2001-034) then
//! bound the result. Those factors are powers of two, so nothing is rounded, and a cone's coordinates share theirs.

mod vectors;

use crate::data::Form;
use crate::linalg::simd::{larger, largest, log, power};
use std::ops::Range;
use vectors::normalise;

/// More passes over the largest entries save no iterations.
const BOUNDING_PASSES: usize = 2;

/// Units serve for new vectors while b and c each stay within this factor of their size, and none of their larger
/// entries, which may have been shrunk as idle, falls by the second.
const MOST_DRIFT: f64 = 8.0;
const MOST_FALL: f64 = 1e4;

/// The units of the equilibrated form: an original u is `coords` times the new one, and an original v
/// is `objective / coords` times the new one.
#[derive(Debug, Clone, Default)]
pub struct Equilibration {
    pub coords: Vec<f64>,
    pub objective: f64,
    /// The largest entries of c and of b that they were made for.
    sizes: [f64; 2],
}

impl Equilibration {
    /// Gives the form new original vectors, and tells whether these units suit them.
    pub fn follow(&self, form: &mut Form, mut q: Vec<f64>) -> bool {
        q.iter_mut().zip(&self.coords).for_each(|(q, unit)| *q *= unit / self.objective);
        let old = std::mem::replace(&mut form.q, q);
        [0..form.variables, form.variables..old.len()].into_iter().zip(self.sizes).all(|(side, size)| {
            let (new, old) = (&form.q[side.clone()], &old[side]);
            let has_fallen =
                |(new, old): (&f64, &f64)| old.abs() > (size / MOST_DRIFT).max(MOST_FALL * new.abs());
            (size / MOST_DRIFT..=size * MOST_DRIFT).contains(&largest(new))
                && !new.iter().zip(old).any(has_fallen)
        })
    }

    /// An original pair (u, v) in the new units.
    pub fn scale(&self, [mut u, mut v]: [Vec<f64>; 2]) -> [Vec<f64>; 2] {
        for ((u, v), unit) in u.iter_mut().zip(&mut v).zip(&self.coords) {
            (*u, *v) = (*u / unit, *v * unit / self.objective);
        }
        [u, v]
    }
}

/// Equilibrates a form in place, from these factors on its columns and rows if there are any.
///
/// If it is centred on a point near its solution, the small right-hand sides are only that point's errors. `least` then
/// gives the size of x that the data suggest, in units of the factors.
pub fn equilibrate(
    form: &mut Form,
    factors: Option<Vec<f64>>,
    least: Option<impl Fn(&[f64]) -> f64>,
) -> Equilibration {
    let (n, coords) = (form.variables, form.coords());
    let curved = form.h.iter().flat_map(|h| (0..n).filter_map(|j| Some((j, h.get(j, j)?))));
    let diagonal: Vec<(usize, f64)> = curved.collect();
    let mut factors = factors.unwrap_or_else(|| vec![1.0; coords]);
    for _ in 0..BOUNDING_PASSES {
        bound_entries(form, &diagonal, &mut factors);
    }
    form.q.iter_mut().zip(&factors).for_each(|(q, factor)| *q *= factor);
    let least = least.map_or(0.0, |least| least(&factors).min(upper_quartile(&form.q[n..])));
    let primal = normalise(form, n..coords, least, &mut factors);
    let dual = normalise(form, 0..n, primal * typical(&diagonal, &factors), &mut factors);

    let (columns, rows) = factors.split_at_mut(n);
    form.a.scale(rows, columns);
    form.q[..n].iter_mut().for_each(|c| *c /= dual);
    form.q[n..].iter_mut().for_each(|b| *b /= primal);
    if let Some(h) = &mut form.h {
        h.scale(&columns.iter().map(|factor| factor * primal / dual).collect::<Vec<_>>(), columns);
    }
    columns.iter_mut().for_each(|factor| *factor *= primal);
    rows.iter_mut().for_each(|factor| *factor *= dual);
    let sizes = [largest(&form.q[..n]), largest(&form.q[n..])];
    Equilibration { coords: factors, objective: primal * dual, sizes }
}

/// Gives all the coordinates of each cone among `coords` the fold of their values.
fn pool(form: &Form, coords: Range<usize>, values: &mut [f64], fold: impl Fn(f64, f64) -> f64) {
    let tied = form.cones.blocks.iter().filter(|&&cone| Some(cone) != form.cones.free_cone);
    for cone in tied.filter(|cone| coords.contains(&cone.coord(0))) {
        let pooled = cone.coords().map(|coord| values[coord]).fold(0.0, &fold);
        cone.coords().for_each(|coord| values[coord] = pooled);
    }
}

/// Divides each row and column by the square root of its largest entry. The root of H's diagonal counts as one.
fn bound_entries(form: &Form, diagonal: &[(usize, f64)], factors: &mut [f64]) {
    let (n, mut largest) = (form.variables, vec![0.0; form.coords()]);
    let unit = typical(diagonal, factors);
    diagonal.iter().for_each(|&(j, entry)| largest[j] = (entry.abs() / unit).sqrt() * factors[j]);
    for i in 0..form.a.rows() {
        let (mut most, row) = (0.0, factors[n + i]);
        for (j, value) in form.a.entries(i) {
            let size = value.abs() * factors[j] * row;
            (most, largest[j]) = (larger(most, size), larger(largest[j], size));
        }
        largest[n + i] = most;
    }
    pool(form, 0..form.coords(), &mut largest, larger);
    for (factor, &size) in factors.iter_mut().zip(&largest) {
        *factor *= if size > 0.0 { power(-0.5 * log(size)) } else { 1.0 };
    }
}

/// The geometric mean of H's scaled diagonal, or 0 if it has none.
fn typical(diagonal: &[(usize, f64)], factors: &[f64]) -> f64 {
    let logs = diagonal.iter().map(|&(j, entry)| log(entry * factors[j] * factors[j]));
    if diagonal.is_empty() { 0.0 } else { power(logs.sum::<f64>() / diagonal.len() as f64) }
}

fn upper_quartile(values: &[f64]) -> f64 {
    let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).filter(|size| *size > 0.0).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    sizes.get(3 * sizes.len() / 4).copied().unwrap_or(0.0)
}
