//! Product-form Cholesky updates (Goldfarb and Scheinberg, Math. Program. 99, 2004 and 103, 2005).
//!
//! With P = −D > 0, each term gives  P ± zz' = L̃ P̃ L̃',  where L̃ is the identity plus the part of zβ'
//! below the diagonal, and so is stored as two vectors. From t₀ = ±1,
//!
//! ```text
//! t_j = t_{j−1} + z_j²/p_j        p̃_j = p_j t_j / t_{j−1}        β_j = z_j / (p_j t_j)
//! ```
//!
//! A pivot that is all but zero needs no special case: it takes the term's whole weight. The subtracted
//! terms come last, when the matrix is surest to stay positive definite. All terms advance together, row
//! by row, so that their recurrences overlap in the processor.

use super::factored::{Middle, project_terms};
use super::reduced::Reduced;
use crate::linalg::ldl::Ldl;
use crate::linalg::simd::{Lanes, vectorized};

/// The least share of its pivot that a subtracted term leaves; below it, rounding decides the sign.
const LEAST_SHARE: f64 = 1e-15;

pub struct ProductForm {
    z: Vec<f64>,
    /// Σ, and then each term's 1/t.
    weights: Vec<f64>,
    /// For each row, each term's z and β.
    factors: Vec<[f64; 2]>,
    /// −P̃⁻¹.
    inverse: Vec<f64>,
    /// For each pair of terms, the running sum of the earlier one's substitution on the later one's z.
    sums: Vec<f64>,
    row: Vec<f64>,
}

impl ProductForm {
    pub fn new(size: usize, terms: usize) -> Self {
        Self {
            z: vec![0.0; size * terms],
            weights: vec![0.0; terms],
            factors: vec![[0.0; 2]; size * terms],
            inverse: vec![0.0; size],
            sums: vec![0.0; terms * terms.max(2)],
            row: vec![0.0; terms],
        }
    }
}

impl Middle for ProductForm {
    fn update(&mut self, reduced: &mut Reduced) {
        project_terms(reduced, &mut self.z, &mut self.weights);
        let (size, terms) = (self.inverse.len(), self.weights.len());
        self.sums.fill(0.0);
        vectorized!(for (j, (inverse, pivot)) in
            self.inverse.iter_mut().zip(&reduced.analysis.ldl.pivots).enumerate()
        {
            let mut pivot = -pivot;
            self.row.iter_mut().enumerate().for_each(|(term, z)| *z = self.z[term * size + j]);
            for (term, (weight, factors)) in
                self.weights.iter_mut().zip(&mut self.factors[j * terms..]).enumerate()
            {
                let z = self.row[term];
                let updated = (pivot + *weight * z * z).abs().max(LEAST_SHARE * pivot);
                let share = *weight / updated;
                (*weight, pivot, *factors) = (share * pivot, updated, [z, share * z]);
                for (later, sum) in self.row[term + 1..].iter_mut().zip(&mut self.sums[term * terms..]) {
                    *later -= z * *sum;
                    *sum += share * z * *later;
                }
            }
            *inverse = -pivot.recip();
        });
    }

    fn solve<const R: usize>(&mut self, _: &Ldl, x: &mut [[f64; R]]) {
        let terms = self.weights.len();
        let sums = &mut self.sums.as_chunks_mut::<R>().0[..terms];
        sums.fill([0.0; R]);
        for (j, (x, &inverse)) in x.iter_mut().zip(&self.inverse).enumerate() {
            let mut value = Lanes(*x);
            for (sum, &[z, beta]) in sums.iter_mut().zip(&self.factors[j * terms..]) {
                value -= Lanes(*sum) * z;
                *sum = (Lanes(*sum) + value * beta).0;
            }
            *x = (value * inverse).0;
        }
        sums.fill([0.0; R]);
        for (x, factors) in x.iter_mut().zip(self.factors.chunks_exact(terms.max(1))).rev() {
            let mut value = Lanes(*x);
            for (sum, &[z, beta]) in sums.iter_mut().zip(factors).rev() {
                value -= Lanes(*sum) * beta;
                *sum = (Lanes(*sum) + value * z).0;
            }
            *x = value.0;
        }
    }

    fn work(&self) -> (f64, f64) {
        let (size, terms) = (self.inverse.len() as f64, self.weights.len() as f64);
        (size * terms * (8.0 + terms / 4.0), 4.0 * size * terms)
    }
}
