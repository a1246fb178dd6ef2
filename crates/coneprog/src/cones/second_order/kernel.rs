//! Lorentz cones, `L` at a time (Nesterov and Todd, Math. Oper. Res. 22, 1997).
//!
//! With det t = t'Jt, ū = u/√det u, v̄ = v/√det v, γ² = (1 + ū'v̄)/2 and w = (v̄ + Jū)/2γ,
//!
//! ```text
//! Θ = W'W = η² (2ww' − J),     η⁴ = det v / det u,     W = η | w₀   w₁'                |
//!                                                            | w₁   I + w₁w₁'/(1 + w₀) |
//! ```
//!
//! A rotated cone keeps its own coordinates, in which det t suffers no cancellation however unequal
//! the heads are. Its W first balances the heads, (t₁, t₂) → (ρt₁, t₂/ρ) with ρ² = w₁/w₂, and turns
//! them by 45°. So in scaled space every cone is a plain Lorentz cone.

use crate::cones::{Band, Map, Side};
use crate::linalg::simd::{Lanes, dot, larger};
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

type Entries<const L: usize> = [[f64; L]];

/// The numbers that each cone's scaling has besides w and λ.
#[derive(Clone, Copy)]
pub enum Scalar {
    Eta,
    EtaInverse,
    /// w₀, after the turn.
    Head,
    /// 1 / (1 + w₀).
    Fold,
    Balance,
    BalanceInverse,
    /// 1 / √det λ.
    RootInverse,
    /// 1 / (λ₀ + √det λ).
    LambdaFold,
    /// 1 / λ₀.
    LambdaHeadInverse,
}

pub const SCALARS: usize = Scalar::LambdaHeadInverse as usize + 1;

/// The scaling of `L` cones.
#[derive(Clone, Copy)]
pub struct Lorentz<'a, const L: usize> {
    pub rotated: bool,
    pub side: Side,
    pub w: &'a Entries<L>,
    pub lambda: &'a Entries<L>,
    pub scalars: &'a [[f64; L]; SCALARS],
}

#[inline(always)]
fn inner<const L: usize>(a: &Entries<L>, b: &Entries<L>) -> Lanes<L> {
    if L == 1 {
        return Lanes::splat(dot(a.as_flattened(), b.as_flattened()));
    }
    let mut sum = Lanes::ZERO;
    for (&a, &b) in a.iter().zip(b) {
        sum += Lanes(a) * Lanes(b);
    }
    sum
}

/// to ← p·a + q·b.
#[inline(always)]
fn combine<const L: usize>(to: &mut Entries<L>, p: Lanes<L>, a: &Entries<L>, q: Lanes<L>, b: &Entries<L>) {
    for ((to, &a), &b) in to.iter_mut().zip(a).zip(b) {
        *to = (p * Lanes(a) + q * Lanes(b)).0;
    }
}

/// The turn by 45° between a rotated and a plain cone's first two entries; its own inverse.
#[inline(always)]
fn turn<const L: usize>(a: Lanes<L>, b: Lanes<L>) -> (Lanes<L>, Lanes<L>) {
    ((a + b) * FRAC_1_SQRT_2, (a - b) * FRAC_1_SQRT_2)
}

#[inline(always)]
fn determinant<const L: usize>(rotated: bool, t: &Entries<L>) -> Lanes<L> {
    if rotated {
        return Lanes(t[0]) * Lanes(t[1]) * 2.0 - inner(&t[2..], &t[2..]);
    }
    let norm = inner(&t[1..], &t[1..]).sqrt();
    (Lanes(t[0]) - norm) * (Lanes(t[0]) + norm)
}

/// Writes w, λ and the scalars, and tells whether u and v are interior.
#[inline(always)]
pub fn update<const L: usize>(
    rotated: bool,
    [u, v]: [&Entries<L>; 2],
    [w, lambda]: [&mut Entries<L>; 2],
    scalars: &mut [[f64; L]; SCALARS],
) -> bool {
    let (u_root, v_root) = (determinant(rotated, u).sqrt(), determinant(rotated, v).sqrt());
    let (u_unit, v_unit) = (u_root.recip(), v_root.recip());
    let gamma = ((inner(u, v) * u_unit * v_unit + 1.0) * 0.5).sqrt();
    let half = (gamma * 2.0).recip();
    combine(&mut w[1..], v_unit * half, &v[1..], -u_unit * half, &u[1..]);
    let (mut u0, mut u1) = (Lanes(u[0]) * u_unit, Lanes(u[1]) * u_unit);
    let (mut v0, mut v1) = (Lanes(v[0]) * v_unit, Lanes(v[1]) * v_unit);
    let (mut head, mut balance, mut balance_inverse) =
        ((v0 + u0) * half, Lanes::splat(1.0), Lanes::splat(1.0));
    w[0] = head.0;
    if rotated {
        let (first, second) = ((v0 + u1) * half, (v1 + u0) * half);
        let mean = (first * second).sqrt();
        let mean_inverse = mean.recip();
        (w[0], w[1], head) = (first.0, second.0, mean * SQRT_2);
        (balance, balance_inverse) = (first * mean_inverse, second * mean_inverse);
        (u0, u1) = turn(u0 * balance, u1 * balance_inverse);
        (v0, v1) = turn(v0 * balance_inverse, v1 * balance);
    }
    let root = (u_root * v_root).sqrt();
    let root_inverse = root * u_unit * v_unit;
    let shared = root / (u0 + v0 + gamma * 2.0);
    let (of_u, of_v) = ((gamma + v0) * shared, (gamma + u0) * shared);
    lambda[0] = (gamma * root).0;
    lambda[1] = (of_u * u1 + of_v * v1).0;
    combine(&mut lambda[2..], of_u * u_unit, &u[2..], of_v * v_unit, &v[2..]);
    *scalars = [
        (root * u_unit).0,
        (root * v_unit).0,
        head.0,
        (head + 1.0).recip().0,
        balance.0,
        balance_inverse.0,
        root_inverse.0,
        (root_inverse / (gamma + 1.0)).0,
        (root_inverse * half * 2.0).0,
    ];
    (0..L).fold(true, |interior, lane| {
        interior & (root.0[lane] > 0.0) & (u[0][lane] > 0.0) & (v[0][lane] > 0.0)
    })
}

impl<const L: usize> Lorentz<'_, L> {
    #[inline(always)]
    fn scalar(&self, scalar: Scalar) -> Lanes<L> {
        Lanes(self.scalars[scalar as usize])
    }

    #[inline(always)]
    pub fn apply(self, map: Map, from: &Entries<L>, to: &mut Entries<L>) {
        let (mut eta, mut sign) = (self.scalar(Scalar::Eta), 1.0);
        let (mut up, mut down) = (self.scalar(Scalar::Balance), self.scalar(Scalar::BalanceInverse));
        if map == Map::ScaleDual {
            (eta, sign, up, down) = (self.scalar(Scalar::EtaInverse), -1.0, down, up);
        }
        let (mut x0, mut x1) = (Lanes(from[0]), Lanes(from[1]));
        if self.rotated && map != Map::UnscaleDual {
            (x0, x1) = turn(x0 * up, x1 * down);
        }
        let (w0, w1) = (self.scalar(Scalar::Head), if self.rotated { Lanes::ZERO } else { Lanes(self.w[1]) });
        let along = (w1 * x1 + inner(&self.w[2..], &from[2..])) * sign;
        let spread = (x0 + along * self.scalar(Scalar::Fold)) * eta * sign;
        (x0, x1) = ((w0 * x0 + along) * eta, x1 * eta + spread * w1);
        combine(&mut to[2..], eta, &from[2..], spread, &self.w[2..]);
        if self.rotated && map == Map::UnscaleDual {
            (x0, x1) = turn(x0, x1);
            (x0, x1) = (x0 * up, x1 * down);
        }
        (to[0], to[1]) = (x0.0, x1.0);
    }

    /// to ← Θ⁻¹ from = (2 Jw w'J − J) from / η².
    #[inline(always)]
    pub fn divide(self, from: &Entries<L>, to: &mut Entries<L>) {
        let weight = self.scalar(Scalar::EtaInverse) * self.scalar(Scalar::EtaInverse);
        let (w0, w1, x0, x1) = (Lanes(self.w[0]), Lanes(self.w[1]), Lanes(from[0]), Lanes(from[1]));
        let heads = if self.rotated { w0 * x1 + w1 * x0 } else { w0 * x0 - w1 * x1 };
        let along = (heads - inner(&self.w[2..], &from[2..])) * weight * 2.0;
        let (first, second) = (along * w0 - weight * x0, along * w1 - weight * x1);
        (to[0], to[1]) = if self.rotated { (second.0, first.0) } else { (first.0, (-second).0) };
        combine(&mut to[2..], weight, &from[2..], -along, &self.w[2..]);
    }

    /// The reciprocal of the longest step from λ along d: minus the least eigenvalue of d, after the
    /// automorphism that takes λ to e.
    #[inline(always)]
    pub fn steepness(self, d: &Entries<L>) -> Lanes<L> {
        let unit = self.scalar(Scalar::RootInverse);
        let head = (Lanes(self.lambda[0]) * Lanes(d[0]) - inner(&self.lambda[1..], &d[1..])) * unit;
        let shift = (head + Lanes(d[0])) * self.scalar(Scalar::LambdaFold);
        let mut squares = Lanes::ZERO;
        if L == 1 {
            let (d, lambda) = (d[1..].as_flattened(), self.lambda[1..].as_flattened());
            let square = |d: f64, lambda: f64| (d - shift.0[0] * lambda) * (d - shift.0[0] * lambda);
            squares = Lanes::splat(crate::linalg::simd::reduce(d, lambda, square, |sum, term| sum + term));
        } else {
            for (&d, &lambda) in d[1..].iter().zip(&self.lambda[1..]) {
                let entry = Lanes(d) - shift * Lanes(lambda);
                squares += entry * entry;
            }
        }
        (squares.sqrt() - head) * unit
    }

    /// t ← the solution x of λ ∘ x = scale · t, minus `less` times λ.
    #[inline(always)]
    fn unmultiply(self, head: Lanes<L>, scale: Lanes<L>, less: f64, t: &mut Entries<L>) {
        let (lambda0, unit) = (Lanes(self.lambda[0]), self.scalar(Scalar::RootInverse));
        let x0 = (lambda0 * head - scale * inner(&self.lambda[1..], &t[1..])) * unit * unit;
        let inverse = self.scalar(Scalar::LambdaHeadInverse);
        let (own, shift) = (scale * inverse, x0 * inverse + less);
        t[0] = (x0 - lambda0 * less).0;
        for (t, &lambda) in t[1..].iter_mut().zip(&self.lambda[1..]) {
            *t = (own * Lanes(*t) - shift * Lanes(lambda)).0;
        }
    }

    #[inline(always)]
    pub fn target(self, mu: f64, weight: f64, a: &Entries<L>, b: &Entries<L>, to: &mut Entries<L>) {
        combine(&mut to[1..], Lanes(b[0]), &a[1..], Lanes(a[0]), &b[1..]);
        self.unmultiply(inner(a, b) * -weight + mu, Lanes::splat(-weight), 1.0, to);
    }

    /// The product's two eigenvalues are each moved into the band.
    #[inline(always)]
    pub fn recentre(self, step: f64, band: Band, a: &Entries<L>, b: &Entries<L>, to: &mut Entries<L>) {
        let (a0, b0) =
            (Lanes(self.lambda[0]) + Lanes(a[0]) * step, Lanes(self.lambda[0]) + Lanes(b[0]) * step);
        let crossed = inner(&self.lambda[1..], &a[1..]) + inner(&self.lambda[1..], &b[1..]);
        let own = inner(&self.lambda[1..], &self.lambda[1..]);
        let head = a0 * b0 + own + (crossed + inner(&a[1..], &b[1..]) * step) * step;
        for (((to, &lambda), &a), &b) in to[1..].iter_mut().zip(&self.lambda[1..]).zip(&a[1..]).zip(&b[1..]) {
            *to = ((a0 + b0) * Lanes(lambda) + (b0 * Lanes(a) + a0 * Lanes(b)) * step).0;
        }
        let norm = inner(&to[1..], &to[1..]).sqrt();
        let correct = |eigenvalue| band.correction(eigenvalue);
        let (high, low) = ((head + norm).map(correct), (head - norm).map(correct));
        let scale = (high - low) / (norm * 2.0 + f64::MIN_POSITIVE);
        self.unmultiply((high + low) * 0.5, scale, 0.0, to);
    }

    #[inline(always)]
    pub fn excess(self, share: f64, error: &mut Entries<L>) {
        // det λ / 2λ₀ is at most λ's least eigenvalue.
        let unit = self.scalar(Scalar::RootInverse);
        let size = inner(error, error).sqrt() * unit * unit * Lanes(self.lambda[0]) * 2.0;
        let left = size.map(|size| 1.0 - share / larger(size, share));
        error.iter_mut().for_each(|error| *error = (Lanes(*error) * left).0);
    }
}
