//! The terms tr(Aᵢ P Aⱼ P) of one cone's Schur complement, from the sparsity of its constraint matrices
//! (Fujisawa, Kojima and Nakata, Math. Program. 79, 1997).
//!
//! Each matrix is a sum of a few *stars*, A = ½ Σ (w e_c' + e_c w'), so that
//!
//! ```text
//! P A P = ½ Σ (Pw) P_c' + P_c (Pw)'
//! ```
//!
//! The matrices go from the densest to the sparsest, and each meets those after it: by that sum at each of
//! their entries, or by the whole of P A P from a dense product, whichever is cheaper.

use super::triangle::entries;
use crate::linalg::Csr;
use crate::linalg::dense::PRODUCT_SPEED;
use crate::linalg::product::{Part, View, multiply};
use crate::linalg::simd::{axpy, vectorized};
use std::f64::consts::SQRT_2;

/// In indexed multiply-adds: a star at one entry, a dense product's set-up, and its writing of one entry.
const STAR_COST: f64 = 1.6;
const PRODUCT_SET_UP: f64 = 150.0;
const WRITE_COST: f64 = 0.3;

/// A matrix with more than n² over this many entries in its triangle is multiplied whole. That is faster, and
/// stars would hide a low rank, whose small image they would then find by cancellation.
const DENSE: usize = 4;

/// An entry of a star. The trace of A G is the sum of `value` times G's entry.
#[derive(Clone, Copy)]
struct Entry {
    centre: u32,
    other: u32,
    value: f64,
}

/// The constraint matrices of one cone.
pub struct Stars {
    order: usize,
    entries: Vec<Entry>,
    /// Where each matrix's entries start, and last their number.
    starts: Vec<u32>,
    /// How many stars each matrix has.
    counts: Vec<u32>,
}

/// One thread's working space.
#[derive(Default)]
pub struct Scratch {
    /// Each star's Pw, then each one's P_c, then each Pw again.
    panel: Vec<f64>,
    pub image: Vec<f64>,
    sums: Vec<f64>,
}

fn grown(vector: &mut Vec<f64>, length: usize) -> &mut [f64] {
    if vector.len() < length {
        vector.resize(length, 0.0);
    }
    &mut vector[..length]
}

impl Stars {
    /// Each row of `matrices` is a triangle. An entry joins the star of its busier end.
    pub fn new(matrices: &Csr, order: usize) -> Self {
        let places: Vec<[u32; 2]> = entries(order).map(|(i, j)| [i as u32, j as u32]).collect();
        let (mut all, mut starts, mut counts) =
            (Vec::with_capacity(matrices.nonzeros()), vec![0], Vec::new());
        let mut degrees = vec![0u32; order];
        for matrix in 0..matrices.rows() {
            let ends = || matrices.entries(matrix).flat_map(|(k, _)| places[k]);
            ends().for_each(|end| degrees[end as usize] += 1);
            all.extend(matrices.entries(matrix).map(|(k, value)| {
                let [i, j] = places[k];
                let (centre, other) = if degrees[i as usize] > degrees[j as usize] { (i, j) } else { (j, i) };
                Entry { centre, other, value: if i == j { value } else { SQRT_2 * value } }
            }));
            ends().for_each(|end| degrees[end as usize] = 0);
            let own = &mut all[matrices.span(matrix)];
            own.sort_by_key(|entry| entry.centre);
            counts.push(own.chunk_by(|a, b| a.centre == b.centre).count() as u32);
            starts.push(all.len() as u32);
        }
        Self { order, entries: all, starts, counts }
    }

    #[inline(always)]
    fn of(&self, matrix: usize) -> &[Entry] {
        &self.entries[self.starts[matrix] as usize..self.starts[matrix + 1] as usize]
    }

    /// What the whole image of a matrix costs, in indexed multiply-adds.
    pub fn image_cost(&self, matrix: usize) -> f64 {
        let depth = f64::from(self.counts[matrix]);
        PRODUCT_SET_UP + (self.order * self.order) as f64 * (WRITE_COST + depth / PRODUCT_SPEED)
    }

    /// What a matrix's terms cost entry by entry, and from its whole image.
    pub fn costs(&self, matrix: usize) -> [f64; 2] {
        let later = (self.entries.len() - self.starts[matrix] as usize) as f64;
        [STAR_COST * f64::from(self.counts[matrix]) * later, self.image_cost(matrix) + later]
    }

    #[inline(always)]
    fn write_panel<'a>(&self, matrix: usize, p: &[f64], panel: &'a mut Vec<f64>) -> &'a mut [f64] {
        let (n, count) = (self.order, self.counts[matrix] as usize);
        let panel = grown(panel, 3 * count * n);
        let (sums, centres) = panel.split_at_mut(count * n);
        let own = self.of(matrix);
        let columns = sums.chunks_exact_mut(n).zip(centres.chunks_exact_mut(n));
        for (star, (sum, centre)) in own.chunk_by(|a, b| a.centre == b.centre).zip(columns) {
            sum.fill(0.0);
            for entry in star {
                axpy(sum, 0.5 * entry.value, &p[entry.other as usize * n..]);
            }
            centre.copy_from_slice(&p[star[0].centre as usize * n..][..n]);
        }
        panel
    }

    /// Leaves the lower half of F A F' in the scratch space's image.
    pub fn image(&self, matrix: usize, f: &[f64], scratch: &mut Scratch) {
        let (n, count) = (self.order, self.counts[matrix] as usize);
        if DENSE * self.of(matrix).len() > n * n {
            let (whole, half) = grown(&mut scratch.panel, 2 * n * n).split_at_mut(n * n);
            whole.fill(0.0);
            for &Entry { centre, other, value } in self.of(matrix) {
                whole[centre as usize * n + other as usize] += 0.5 * value;
                whole[other as usize * n + centre as usize] += 0.5 * value;
            }
            let (f, image) = (View::square(f, n), grown(&mut scratch.image, n * n));
            multiply((half, Part::Whole), f, View::square(whole, n), None);
            return multiply((image, Part::Lower), View::square(half, n), f.transposed(), None);
        }
        let panel = vectorized!(self.write_panel(matrix, f, &mut scratch.panel));
        panel.copy_within(..count * n, 2 * count * n);
        let (left, right) = (View::new(panel, n, 2 * count), View::new(&panel[count * n..], n, 2 * count));
        multiply((grown(&mut scratch.image, n * n), Part::Lower), left, right.transposed(), None);
    }

    /// Writes a matrix's terms with itself and each later one.
    pub fn terms(&self, matrix: usize, p: &[f64], scratch: &mut Scratch, terms: &mut [f64]) {
        let (n, count, first) = (self.order, self.counts[matrix] as usize, self.starts[matrix] as usize);
        let [by_entries, by_image] = self.costs(matrix);
        if by_image < by_entries {
            self.image(matrix, p, scratch);
            let image = &scratch.image[..n * n];
            return self.sum(matrix, terms, |_, i, j| image[i.min(j) * n + i.max(j)]);
        }
        let panel = &*vectorized!(self.write_panel(matrix, p, &mut scratch.panel));
        let star = |star: usize| {
            let (sum, centre) = (&panel[star * n..][..n], &panel[(count + star) * n..][..n]);
            move |i: usize, j: usize| sum[i] * centre[j] + sum[j] * centre[i]
        };
        let last = star(count - 1);
        if count == 1 {
            return self.sum(matrix, terms, |_, i, j| last(i, j));
        }
        let sums = grown(&mut scratch.sums, self.entries.len());
        sums[first..].fill(0.0);
        for star in (0..count - 1).map(star) {
            for (sum, entry) in sums[first..].iter_mut().zip(&self.entries[first..]) {
                *sum += star(entry.centre as usize, entry.other as usize);
            }
        }
        self.sum(matrix, terms, |k, i, j| sums[k] + last(i, j));
    }

    /// Writes the trace of A G for each matrix from the first, given G by an entry's number, row and column.
    #[inline(always)]
    fn sum(&self, first: usize, terms: &mut [f64], g: impl Fn(usize, usize, usize) -> f64) {
        for (term, ends) in terms.iter_mut().zip(self.starts[first..].windows(2)) {
            let span = ends[0] as usize..ends[1] as usize;
            *term = self.entries[span.clone()].iter().zip(span).fold(0.0, |sum, (entry, k)| {
                sum + entry.value * g(k, entry.centre as usize, entry.other as usize)
            });
        }
    }
}
