//! A point of the embedding, its residuals, and the sums by which it is judged.
//!
//! ```text
//! r = Mu + qτ − v        r_g = −q'u − x'Hx/τ − κ = −(u'r + u'v + τκ)/τ
//! ```

use super::newton::Direction;
use crate::data::Form;
use crate::linalg::simd::{Lanes, WIDE, dot, vectorized};
use std::ops::Range;

/// A matrix's v is a sum of data, whose eigenvalues exceed their entries, while its u has traces with the data that
/// are near 1. So v starts this many times as large, and u as small.
const MATRIX_SKEW: f64 = 4.0;

#[derive(Clone)]
pub struct Iterate {
    pub u: Vec<f64>,
    pub v: Vec<f64>,
    pub tau: f64,
    pub kappa: f64,
}

/// Inner products over the x coordinates or over the y coordinates.
#[derive(Debug, Clone, Copy, Default)]
pub struct Side {
    pub uv: f64,
    pub ur: f64,
    /// |u|'|r|.
    pub ur_size: f64,
    pub qu: f64,
    pub rr: f64,
}

/// The residual r of the current iterate, and the sums over both.
pub struct Residuals {
    pub r: Vec<f64>,
    /// The x coordinates' residual is the dual one, and the y coordinates' the primal one.
    pub x: Side,
    pub y: Side,
    /// u'v + τκ.
    pub products: f64,
    pub mu: f64,
}

impl Iterate {
    /// u = v = e and τ = κ = 1, but for the matrices' skew.
    pub fn centre(form: &Form) -> Self {
        let mut u = vec![0.0; form.coords()];
        form.cones.add_centre(&mut u, 1.0);
        let mut v = u.clone();
        for coord in form.cones.rebased.iter().cloned().flatten() {
            (u[coord], v[coord]) = (u[coord] / MATRIX_SKEW, v[coord] * MATRIX_SKEW);
        }
        Self { u, v, tau: 1.0, kappa: 1.0 }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.u.copy_from_slice(&other.u);
        self.v.copy_from_slice(&other.v);
        (self.tau, self.kappa) = (other.tau, other.kappa);
    }

    /// The blend of this solution and the centre.
    pub fn blend(self, form: &Form, centre_share: f64) -> Self {
        let Self { mut u, mut v, .. } = self;
        for vector in [&mut u, &mut v] {
            vector.iter_mut().for_each(|entry| *entry *= 1.0 - centre_share);
            form.cones.add_centre(vector, centre_share);
        }
        let degree = form.cones.degree();
        let kappa = if degree > 0 { dot(&u, &v) / degree as f64 } else { centre_share };
        Self { u, v, tau: 1.0, kappa }
    }

    /// Becomes `from` moved by `step` along a direction whose v part is `dv`.
    pub fn advance(&mut self, from: &Self, direction: &Direction, dv: &[f64], step: f64) {
        let growth = 1.0 + step * direction.theta;
        vectorized!({
            for ((next, u), d) in self.u.iter_mut().zip(&from.u).zip(&direction.d) {
                *next = growth * u + step * d;
            }
            for ((next, v), dv) in self.v.iter_mut().zip(&from.v).zip(dv) {
                *next = v + step * dv;
            }
        });
        (self.tau, self.kappa) = (growth * from.tau, (1.0 + step * direction.phi) * from.kappa);
    }
}

impl Residuals {
    pub fn of(form: &Form, point: &Iterate) -> Self {
        let (x, y) = Default::default();
        let mut residuals = Self { r: vec![0.0; form.coords()], x, y, products: 0.0, mu: 0.0 };
        residuals.recompute(form, point);
        residuals
    }

    /// Finds r from its definition, which discards the rounding errors of its updates.
    pub fn recompute(&mut self, form: &Form, point: &Iterate) {
        for ((r, q), v) in self.r.iter_mut().zip(&form.q).zip(&point.v) {
            *r = q * point.tau - v;
        }
        form.add_product(&point.u, &mut self.r);
        self.sum(form, point);
    }

    /// r ← `kept` · r + `step` · `leak`, for the point that a step led to.
    pub fn follow(&mut self, form: &Form, point: &Iterate, kept: f64, (step, leak): (f64, &[f64])) {
        vectorized!(self.r.iter_mut().zip(leak).for_each(|(r, leak)| *r = kept * *r + step * leak));
        self.sum(form, point);
    }

    fn sum(&mut self, form: &Form, point: &Iterate) {
        let side = |coords: Range<usize>| {
            let vectors = [&point.u, &point.v, &self.r, &form.q].map(|vector| &vector[coords.clone()]);
            vectorized!(Side::of(vectors))
        };
        (self.x, self.y) = (side(0..form.variables), side(form.variables..form.coords()));
        self.products = self.x.uv + self.y.uv + point.tau * point.kappa;
        self.mu = self.products / (form.cones.degree() + 1) as f64;
    }

    /// r_g.
    pub fn gap(&self, point: &Iterate) -> f64 {
        -(self.x.ur + self.y.ur + self.products) / point.tau
    }

    /// The root mean square of r.
    pub fn typical(&self) -> f64 {
        ((self.x.rr + self.y.rr) / self.r.len().max(1) as f64).sqrt()
    }
}

impl Side {
    #[inline(always)]
    fn of(vectors: [&[f64]; 4]) -> Self {
        #[inline(always)]
        fn add<const L: usize>(sums: &mut [Lanes<L>; 5], [u, v, r, q]: [Lanes<L>; 4]) {
            sums[0] += u * v;
            sums[1] += u * r;
            sums[2] += (u * r).map(f64::abs);
            sums[3] += q * u;
            sums[4] += r * r;
        }

        let [u, v, r, q] = vectors.map(<[f64]>::as_chunks::<WIDE>);
        let (mut wide, mut rest) = ([Lanes::<WIDE>::ZERO; 5], [Lanes::<1>::ZERO; 5]);
        for (((&u, &v), &r), &q) in u.0.iter().zip(v.0).zip(r.0).zip(q.0) {
            add(&mut wide, [Lanes(u), Lanes(v), Lanes(r), Lanes(q)]);
        }
        for (((&u, &v), &r), &q) in u.1.iter().zip(v.1).zip(r.1).zip(q.1) {
            add(&mut rest, [Lanes([u]), Lanes([v]), Lanes([r]), Lanes([q])]);
        }
        // Through memory, so that the compiler keeps each sum in one register until here.
        let wide = std::hint::black_box(wide);
        let total = |index: usize| wide[index].sum() + rest[index].sum();
        Self { uv: total(0), ur: total(1), ur_size: total(2), qu: total(3), rr: total(4) }
    }
}
