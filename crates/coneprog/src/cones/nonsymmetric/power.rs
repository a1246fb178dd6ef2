//! The power cone's barrier (Chares, thesis, Louvain, 2009), with β = 1 − α.
//!
//! ```text
//! F = −ln(φ + t) − ln(φ − t) − β ln r − α ln s        φ = r^α s^β
//! ```
//!
//! Along a direction let o ± e = d ln(φ ± t), d = dr/r − ds/s and g = dφ/φ, which is o + τe with τ = t/φ.
//! With n = g + (β − α)d and c = 2αβ/(1 − τ²),
//!
//! ```text
//! F″ = 2o² + 2e² + n² + (c + αβ)d²
//! −½F‴ = 2o³ + 6oe² + n³ + 3(co + αβn)d² + (c − αβ)(β − α)d³
//! ```

use super::barrier::{Barrier, Frame};
use super::wide::{Triple, Wide, exp, if_positive, ln};
use crate::cones::ConeKind;
use crate::linalg::simd::{Lanes, WIDE};

/// The tangents that find a shadow. Each doubles its digits.
const TANGENTS: usize = 2;

#[derive(Clone, Copy)]
pub struct Power {
    alpha: Wide,
    over_alpha: Wide,
    over_beta: Wide,
}

/// What a frame's directions share.
#[derive(Clone, Copy)]
struct Local {
    tau: Wide,
    /// β − α and αβ.
    skew: Wide,
    product: Wide,
    c: Wide,
}

impl Local {
    /// o on the plane that is orthogonal to x, where n = −2o.
    #[inline(always)]
    fn o(self, e: Wide, d: Wide) -> Wide {
        (self.tau * e + self.skew * d) * (-1.0 / 3.0)
    }

    /// −½F‴ on that plane.
    #[inline(always)]
    fn cubic(self, e: Wide, d: Wide) -> Wide {
        let o = self.o(e, d);
        let bend = o * (self.c - self.product * 2.0) * 3.0 + (self.c - self.product) * self.skew * d;
        o * (e * e - o * o) * 6.0 + bend * d * d
    }
}

impl Power {
    #[inline(always)]
    fn beta(self) -> Wide {
        -self.alpha + 1.0
    }

    #[inline(always)]
    fn mean(self, r: Wide, s: Wide) -> Wide {
        s * exp(self.alpha * ln(r / s))
    }

    /// φ, and φ − |t| where r and s are positive.
    #[inline(always)]
    fn slack(self, Triple([r, s, t]): Triple) -> (Wide, Wide) {
        let phi = self.mean(r, s);
        (phi, if_positive(r, if_positive(s, phi - t.max(-t), s), r))
    }

    #[inline(always)]
    fn axis(self, Triple([r, s, t]): Triple, phi: Wide, local: Local, [e, d]: [Wide; 2]) -> Triple {
        let o = local.o(e, d);
        let g = o + local.tau * e;
        Triple([r * (g + self.beta() * d), s * (g - self.alpha * d), phi * e + t * o])
    }
}

/// The least p ≥ 0 with p(p + 2) = τ²(`level` + `slope` · p)².
#[inline(always)]
fn crossing(tau_squared: Wide, level: Wide, slope: Wide) -> Wide {
    let (a, b) = (-tau_squared * slope * slope + 1.0, -tau_squared * level * slope + 1.0);
    let c = tau_squared * level * level;
    let root = (b * b + a * c).sqrt();
    if_positive(b, c, root - b) / if_positive(b, b + root, a)
}

impl Barrier for Power {
    fn of(kinds: [ConeKind; WIDE]) -> Self {
        let exponent = |kind| if let ConeKind::Power(alpha) = kind { alpha } else { f64::NAN };
        let alpha = Lanes(kinds.map(exponent));
        Self { alpha, over_alpha: alpha.recip(), over_beta: (-alpha + 1.0).recip() }
    }

    #[inline(always)]
    fn spread(self, lane: usize) -> Self {
        let Triple([alpha, over_alpha, over_beta]) =
            Triple([self.alpha, self.over_alpha, self.over_beta]).spread(lane);
        Self { alpha, over_alpha, over_beta }
    }

    #[inline(always)]
    fn margin(self, x: Triple) -> Wide {
        self.slack(x).1
    }

    #[inline(always)]
    fn mirror(self, Triple([u, v, w]): Triple) -> Triple {
        Triple([u * self.over_alpha, v * self.over_beta, w])
    }

    /// The coordinates come from Cholesky's factor of F″ on the plane, in e and d.
    #[inline(always)]
    fn frame(self, x @ Triple([r, s, t]): Triple) -> Frame {
        let (alpha, beta, (phi, margin)) = (self.alpha, self.beta(), self.slack(x));
        let (over_r, over_s, over_phi) = (r.recip(), s.recip(), phi.recip());
        let (tau, skew, product) = (t * over_phi, beta - alpha, alpha * beta);
        let steep = (phi / margin) / (tau.max(-tau) + 1.0);
        let local = Local { tau, skew, product, c: product * steep * 2.0 };

        let first = (tau * tau * (2.0 / 3.0) + 2.0).sqrt();
        let e1 = first.recip();
        let mixed = tau * skew * e1 * (2.0 / 3.0);
        let second = (local.c + product + skew * skew * e1 * e1 * (4.0 / 3.0)).sqrt();
        let d2 = second.recip();
        let e2 = -mixed * e1 * d2;

        let row_e = Triple([-tau * alpha * over_r, -tau * beta * over_s, over_phi]) * steep;
        let row_d = Triple([over_r, -over_s, Wide::ZERO]);
        let (c111, c222) = (local.cubic(e1, Wide::ZERO), local.cubic(e2, d2));
        let (sum, difference) = (local.cubic(e1 + e2, d2), local.cubic(e1 - e2, -d2));
        Frame {
            margin,
            axes: [self.axis(x, phi, local, [e1, Wide::ZERO]), self.axis(x, phi, local, [e2, d2])],
            rows: [row_e * first + row_d * mixed, row_d * second],
            cubic: [
                c111,
                (sum - difference - c222 * 2.0) * (1.0 / 6.0),
                (sum + difference - c111 * 2.0) * (1.0 / 6.0),
                c222,
            ],
        }
    }

    /// At the shadow p = −wt solves  p(p + 2) = τ²G(p)²,  with τ that of the mirror image and
    /// G = (p + 1 + 1/α)^α (p + 1 + 1/β)^β. G is concave, so its tangents, from the asymptote p + 3 on, lead down to p.
    #[inline(always)]
    fn shadow(self, z @ Triple([u, v, w]): Triple) -> (Triple, Wide) {
        let (alpha, beta, (phi, margin)) = (self.alpha, self.beta(), self.slack(self.mirror(z)));
        let over_phi = phi.recip();
        let tau = w * over_phi;
        let (mut level, mut slope) = (Wide::splat(3.0), Wide::splat(1.0));
        let mut p = crossing(tau * tau, level, slope);
        for _ in 0..TANGENTS {
            let (a, b) = (p + self.over_alpha + 1.0, p + self.over_beta + 1.0);
            let unit = self.mean(a, b) / (a * b);
            (level, slope) = (((alpha + 1.0) * b + (beta + 1.0) * a) * unit, (alpha * b + beta * a) * unit);
            p = crossing(tau * tau, level, slope);
        }
        let mean = level + slope * p;
        let t = -tau * over_phi * mean * mean / (p + 2.0);
        (Triple([(alpha * (p + 1.0) + 1.0) / u, (beta * (p + 1.0) + 1.0) / v, t]), margin)
    }
}
