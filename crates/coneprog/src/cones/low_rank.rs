//! A block of the Newton system that is diagonal plus low rank.
//!
//! It is Θ = η²(2ww' − J), where J is −I but for its first one or two rows, the *heads*: 1 for one head, and
//! the exchange of the two for two. The inverse is (2Jww'J − J)/η².

use super::second_order::heads;
use super::{Placed, Scaling};
use std::f64::consts::FRAC_1_SQRT_2;

/// By coordinate, the parts of  diag(`diagonal`) + `plus`·`plus`' − `minus`·`minus`'.
pub struct Split {
    pub diagonal: Vec<f64>,
    pub plus: Vec<f64>,
    pub minus: Vec<f64>,
}

impl Placed {
    /// The rows before those that share one weight on the diagonal.
    #[inline(always)]
    pub fn heads(&self) -> usize {
        heads(self.kind)
    }

    /// The column and value of the one nonzero in a row of J.
    #[inline(always)]
    pub fn reflected(&self, entry: usize) -> (usize, f64) {
        if entry < self.heads() { (self.heads() - 1 - entry, 1.0) } else { (entry, -1.0) }
    }
}

impl Scaling<'_> {
    /// The vector w, by coordinate. On an orthant it is the root of Θ's diagonal.
    #[inline(always)]
    pub fn w(&self) -> &[f64] {
        &self.state.w
    }

    /// A block's η², or its reciprocal.
    #[inline(always)]
    pub fn weight(&self, block: usize, inverse: bool) -> f64 {
        self.state.weights[block][usize::from(inverse)]
    }

    /// Writes one block's Θ, or Θ⁻¹, in a form that stays positive definite without `plus`.
    ///
    /// 2ww' − J has the eigenvalues ϱ = (w₀ + ‖w₁‖)² and 1/ϱ along (1, ±w₁/‖w₁‖), and 1 elsewhere.
    pub fn split(&self, index: usize, inverse: bool, into: &mut Split) {
        let (cone, w) = (self.cones.blocks[index], self.w());
        let (weight, sign) = (self.weight(index, inverse), if inverse { -1.0 } else { 1.0 });
        let tail = cone.coords().skip(cone.heads());
        let norm = tail.clone().map(|coord| w[coord] * w[coord]).sum::<f64>().sqrt();
        let root = norm + (1.0 + norm * norm).sqrt();
        // ϱ − 1 = 2‖w₁‖√ϱ, and the eigenvectors have the squared length 2.
        let plus = (weight * norm * root).sqrt();
        let minus = plus / root;
        let unit = if norm > 0.0 { sign / norm } else { 0.0 };
        for coord in tail {
            let entry = unit * w[coord];
            (into.diagonal[coord], into.plus[coord], into.minus[coord]) =
                (weight, plus * entry, -minus * entry);
        }
        for entry in 0..cone.heads() {
            let (coord, other) = (cone.coord(entry), cone.coord(cone.reflected(entry).0));
            let squared_balance = if inverse { w[other] / w[coord] } else { w[coord] / w[other] };
            let share = squared_balance.sqrt() * if cone.heads() == 2 { FRAC_1_SQRT_2 } else { 1.0 };
            into.diagonal[coord] = weight * squared_balance;
            (into.plus[coord], into.minus[coord]) = (plus * share, minus * share);
        }
    }
}
