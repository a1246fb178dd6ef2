//! The exponential cone's barrier.
//!
//! ```text
//! F = −ln ψ − ln s − ln t        ψ = s ln(t/s) − r
//! ```
//!
//! Along a direction let p = dψ/ψ, m = (ds/s + dt/t)/2 and d = ds/s − dt/t. With c = s/ψ,
//!
//! ```text
//! F″ = p² + 2m² + (c + ½)d²        −½F‴ = p³ + 2m³ + (3/2)(m + cp + cm)d² − cd³/4
//! ```

use super::barrier::{Barrier, Frame};
use super::wide::{Triple, Wide, if_positive, ln};
use crate::cones::ConeKind;
use crate::linalg::simd::WIDE;

const FRAC_1_SQRT_6: f64 = 0.408_248_290_463_863;

#[derive(Clone, Copy)]
pub struct Exponential;

/// ln(t/s), and ψ where s and t are positive.
#[inline(always)]
fn slack(Triple([r, s, t]): Triple) -> (Wide, Wide) {
    let log = ln(t / s);
    (log, if_positive(s, if_positive(t, s * log - r, t), s))
}

/// The ω with ω + ln(1 + ω) = y, which is Wright's function at 1 + y, less 1: a step of Newton's from y,
/// and one of Halley's.
#[inline(always)]
fn omega(y: Wide) -> Wide {
    let guess = y - ln(y + 1.0) * (y + 1.0) / (y + 2.0);
    let (miss, slope) = (y - guess - ln(guess + 1.0), guess + 2.0);
    guess + miss * (guess + 1.0) / (slope - miss * 0.5 / slope)
}

impl Barrier for Exponential {
    fn of(_: [ConeKind; WIDE]) -> Self {
        Self
    }

    #[inline(always)]
    fn spread(self, _: usize) -> Self {
        self
    }

    #[inline(always)]
    fn margin(self, x: Triple) -> Wide {
        slack(x).1
    }

    #[inline(always)]
    fn mirror(self, Triple([u, v, w]): Triple) -> Triple {
        Triple([u - v, -u, w])
    }

    /// The coordinates are √(2/3)(p − m) and √(c + ½) d.
    #[inline(always)]
    fn frame(self, x @ Triple([r, s, t]): Triple) -> Frame {
        let (log, psi) = slack(x);
        let (over_psi, over_s, over_t) = (psi.recip(), s.recip(), t.recip());
        let c = s * over_psi;
        let root = (c + 0.5).sqrt();
        let half = root.recip() * 0.5;
        let across = Triple([-over_psi, (log - 1.0) * over_psi - over_s * 0.5, (c - 0.5) * over_t]);
        Frame {
            margin: psi,
            axes: [
                Triple([r + psi * 3.0, s, t]) * Wide::splat(-FRAC_1_SQRT_6),
                Triple([s * (log - 2.0), s, -t]) * half,
            ],
            rows: [
                across * Wide::splat(2.0 * FRAC_1_SQRT_6),
                Triple([Wide::ZERO, over_s * root, -over_t * root]),
            ],
            cubic: [
                Wide::splat(FRAC_1_SQRT_6),
                Wide::ZERO,
                (c - 1.0) * half * half * (2.0 * FRAC_1_SQRT_6),
                c * half * half * half * -2.0,
            ],
        }
    }

    /// At the shadow ψ = −1/u, and ω = ψ/s solves one equation.
    #[inline(always)]
    fn shadow(self, z @ Triple([u, _, w]): Triple) -> (Triple, Wide) {
        let (log, margin) = slack(self.mirror(z));
        let psi = -u.recip();
        let y = margin * psi;
        let omega = omega(y);
        let over_omega = omega.recip();
        let s = psi * over_omega;
        (Triple([s * (y - omega - log) - psi, s, (over_omega + 1.0) / w]), margin)
    }
}
