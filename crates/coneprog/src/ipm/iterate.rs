//! A point of the embedding, its residuals, and the sums by which it is judged.
//!
//! ```text
//! r = Mu + qτ − v        r_g = −q'u − x'Hx/τ − κ = −(u'r + u'v + τκ)/τ
//! ```

use super::newton::{Direction, Here};
use crate::cones::{Piece, Scaling, Structure};
use crate::data::Form;
use crate::kkt::KktSolver;
use crate::linalg::simd::{Lanes, dot, larger, vectorized};
use std::ops::Range;

/// A matrix's v is a sum of data, whose eigenvalues exceed their entries, while its u has traces with the data that
/// are near 1. So v starts this many times as large, and u as small.
const MATRIX_SKEW: f64 = 4.0;

/// The norm of entries near 1 grows as the root of their number. So does the start of a cone with more than these.
const SHORT_NORM: usize = 8;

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
    pub uu: f64,
    pub vv: f64,
    /// Of the entries of u and v.
    pub largest_square: f64,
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
    /// u = v = e and τ = κ = 1, but for long norms and the matrices' skew.
    pub fn centre(form: &Form) -> Self {
        let mut u = vec![0.0; form.coords()];
        form.cones.add_centre(&mut u, 1.0);
        let norms =
            form.cones.blocks.iter().filter(|&&cone| {
                cone.structure() == Structure::LowRank && Some(cone) != form.cones.free_cone
            });
        for cone in norms.filter(|cone| cone.size() > SHORT_NORM) {
            let root = (cone.size() as f64 / SHORT_NORM as f64).sqrt();
            cone.coords().take(cone.heads()).for_each(|coord| u[coord] *= root);
        }
        let mut v = u.clone();
        for coord in form.cones.rebased.iter().cloned().flatten() {
            (u[coord], v[coord]) = (u[coord] / MATRIX_SKEW, v[coord] * MATRIX_SKEW);
        }
        Self { u, v, tau: 1.0, kappa: 1.0 }
    }

    /// No point yet, but room for one like this.
    pub fn room(&self) -> Self {
        Self { u: Vec::with_capacity(self.u.len()), v: Vec::with_capacity(self.v.len()), ..*self }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.u.clone_from(&other.u);
        self.v.clone_from(&other.v);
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

    /// Becomes `from` moved along a direction whose v part is `dv`.
    pub fn advance(
        &mut self,
        Here { form, point, scaling, .. }: Here,
        (direction, dv): (&Direction, &[f64]),
        step: Step,
    ) {
        let ([primal, dual], growth) = (step.moves(direction.theta), 1.0 + step.common() * direction.theta);
        scaling.each([&mut self.u, &mut self.v], |piece, [next_u, next_v]| {
            let [u, v, d, dv] = [&point.u[..], &point.v, &direction.d, dv].map(|vector| piece.of(vector));
            vectorized!(for (coords, [of_u, of_v]) in
                sides(form, piece).into_iter().zip([[primal, dual], [dual, primal]])
            {
                for ((next, u), d) in
                    next_u[coords.clone()].iter_mut().zip(&u[coords.clone()]).zip(&d[coords.clone()])
                {
                    *next = growth * u + of_u.along * d;
                }
                for ((next, v), dv) in
                    next_v[coords.clone()].iter_mut().zip(&v[coords.clone()]).zip(&dv[coords])
                {
                    *next = of_v.kept * v + of_v.along * dv;
                }
            });
        });
        (self.tau, self.kappa) = (growth * point.tau, (1.0 + step.common() * direction.phi) * point.kappa);
    }
}

/// The lengths of a step for the variables and slacks, and for the multipliers.
///
/// Each half is then scaled to the τ of the shorter one (Xu, Hung and Ye, Ann. Oper. Res. 62, 1996).
#[derive(Debug, Clone, Copy)]
pub struct Step(pub [f64; 2]);

/// The weights on a half of the point and on its direction.
#[derive(Clone, Copy)]
struct Move {
    kept: f64,
    along: f64,
}

impl Step {
    pub fn common(self) -> f64 {
        self.0[0].min(self.0[1])
    }

    fn moves(self, theta: f64) -> [Move; 2] {
        self.0.map(|length| {
            let kept = (1.0 + self.common() * theta) / (1.0 + length * theta);
            Move { kept, along: kept * length }
        })
    }
}

/// A piece's x coordinates, and its y coordinates.
#[inline(always)]
fn sides(form: &Form, piece: &Piece) -> [Range<usize>; 2] {
    let split = piece.part(&(0..form.variables)).end;
    [0..split, split..piece.coords.len()]
}

impl Residuals {
    pub fn of(system: (&Form, &Scaling, &dyn KktSolver), point: &Iterate) -> Self {
        let (x, y) = Default::default();
        let mut residuals = Self { r: vec![0.0; point.u.len()], x, y, products: 0.0, mu: 0.0 };
        residuals.recompute(system, point);
        residuals
    }

    /// Finds r from its definition, which discards the rounding errors of its updates.
    pub fn recompute(&mut self, (form, scaling, solver): (&Form, &Scaling, &dyn KktSolver), point: &Iterate) {
        scaling.each([&mut self.r], |piece, [r]| {
            for ((r, q), v) in r.iter_mut().zip(piece.of(&form.q)).zip(piece.of(&point.v)) {
                *r = q * point.tau - v;
            }
        });
        solver.add_product(scaling, &point.u, &mut self.r);
        self.sum((form, scaling), point, None);
    }

    /// Updates r for the point that a step led to, along a direction that missed the linear equations by `leak`.
    pub fn follow(
        &mut self,
        system: (&Form, &Scaling),
        point: &Iterate,
        (direction, leak): (&Direction, &[f64]),
        step: Step,
    ) {
        let [primal, dual] =
            step.moves(direction.theta).map(|own| Move { kept: own.kept - own.along * direction.eta, ..own });
        self.sum(system, point, Some(([dual, primal], leak)));
    }

    /// Takes the sums, after any move of each side's r along a leak.
    fn sum(
        &mut self,
        (form, scaling): (&Form, &Scaling),
        point: &Iterate,
        moves: Option<([Move; 2], &[f64])>,
    ) {
        let visit = |piece: &Piece, [r]: [&mut [f64]; 1]| {
            let mut sums = [Side::default(); 2];
            vectorized!(for (side, coords) in sides(form, piece).into_iter().enumerate() {
                let (r, own) = (
                    &mut r[coords.clone()],
                    piece.coords.start + coords.start..piece.coords.start + coords.end,
                );
                if let Some((moves, leak)) = moves {
                    let Move { kept, along } = moves[side];
                    r.iter_mut().zip(&leak[own.clone()]).for_each(|(r, leak)| *r = kept * *r + along * leak);
                }
                sums[side] = Side::of([&point.u[own.clone()], &point.v[own.clone()], r, &form.q[own]]);
            });
            sums
        };
        let [mut x, mut y] = [Side::default(); 2];
        scaling.fold([&mut self.r], visit, |own| (x, y) = (x.join(own[0]), y.join(own[1])));
        (self.x, self.y, self.products) = (x, y, x.uv + y.uv + point.tau * point.kappa);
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
        const LANES: usize = 4;

        #[inline(always)]
        fn add<const L: usize>(sums: &mut [Lanes<L>; 8], [u, v, r, q]: [Lanes<L>; 4]) {
            sums[0] += u * v;
            sums[1] += u * r;
            sums[2] += (u * r).map(f64::abs);
            sums[3] += q * u;
            sums[4] += r * r;
            sums[5] += u * u;
            sums[6] += v * v;
            sums[7] = sums[7].max((u * u).max(v * v));
        }

        let [u, v, r, q] = vectors.map(<[f64]>::as_chunks::<LANES>);
        let (mut wide, mut rest) = ([Lanes::<LANES>::ZERO; 8], [Lanes::<1>::ZERO; 8]);
        for (((&u, &v), &r), &q) in u.0.iter().zip(v.0).zip(r.0).zip(q.0) {
            add(&mut wide, [Lanes(u), Lanes(v), Lanes(r), Lanes(q)]);
        }
        // Through memory, so that the compiler keeps each sum in one register until here.
        let wide = std::hint::black_box(wide);
        for (((&u, &v), &r), &q) in u.1.iter().zip(v.1).zip(r.1).zip(q.1) {
            add(&mut rest, [Lanes([u]), Lanes([v]), Lanes([r]), Lanes([q])]);
        }
        let [uv, ur, ur_size, qu, rr, uu, vv] =
            std::array::from_fn(|index| wide[index].sum() + rest[index].sum());
        Self { uv, ur, ur_size, qu, rr, uu, vv, largest_square: larger(wide[7].largest(), rest[7].sum()) }
    }

    fn join(self, other: Self) -> Self {
        Self {
            uv: self.uv + other.uv,
            ur: self.ur + other.ur,
            ur_size: self.ur_size + other.ur_size,
            qu: self.qu + other.qu,
            rr: self.rr + other.rr,
            uu: self.uu + other.uu,
            vv: self.vv + other.vv,
            largest_square: larger(self.largest_square, other.largest_square),
        }
    }
}
