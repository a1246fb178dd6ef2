//! The scaling and the corrector of Dahl and Andersen (Math. Program. 194, 2022), [`WIDE`] cones at a time.
//!
//! For x in the cone and z in its dual, let μ = x'z/3, z̃ = −F′(x), and x̃ the point with −F′(x̃) = z. On the
//! central path δx = x − μx̃ and δz = z − μz̃ vanish. The scaling R'R is the BFGS update of μF″(x) that takes
//! x to z and x̃ to z̃:
//!
//! ```text
//! R'R = zz'/x'z + δz δz'/δx'δz + μnn'        n ⊥ x, x̃;  n'F″(x)⁻¹n = 1
//! ```
//!
//! Those three vectors are R's rows, so λ = Rx = (√3μ, 0, 0), and R⁻¹ has a like form. All of it is found in
//! the barrier's [`Frame`], where it is plane geometry.
//!
//! [`WIDE`]: crate::linalg::simd::WIDE

use super::barrier::{Barrier, Frame};
use super::wide::{Triple, Wide, if_positive};
use crate::cones::Band;

const SQRT_3: f64 = 1.732_050_807_568_877_2;

/// With δx'δz/μ below this, rounding decides the direction of δx. The update then keeps only x to z, which
/// on the path itself leaves μF″(x).
const ON_PATH: f64 = 1e-7;

/// √(2/3): as far as an entry of an orthant of three can lie from their mean, for a unit distance from the diagonal.
const EIGENVALUE_SPREAD: f64 = 0.816_496_580_927_726;

/// A vector in the frame's plane that is orthogonal to x.
type Planar = [Wide; 2];

#[inline(always)]
fn inner(a: Planar, b: Planar) -> Wide {
    a[0] * b[0] + a[1] * b[1]
}

/// How far a pair is from the central path.
struct Deviation {
    mu: Wide,
    /// δz/μ and δx, in the plane.
    dual: Planar,
    primal: Planar,
}

#[derive(Clone, Copy)]
pub struct Kernel {
    /// The rows of R, and of R⁻ᵀ.
    pub rows: [Triple; 3],
    pub inverse_rows: [Triple; 3],
    /// The same in the frame, and with μ = 1.
    local: [Triple; 3],
    local_inverse: [Triple; 3],
    cubic: [Wide; 4],
    /// λ's first entry.
    pub lambda: Wide,
    /// δx'δz/μ, which is μx̃'z̃ − 3.
    pub deviation: Wide,
}

impl Kernel {
    pub const ZERO: Self = Self {
        rows: [Triple::ZERO; 3],
        inverse_rows: [Triple::ZERO; 3],
        local: [Triple::ZERO; 3],
        local_inverse: [Triple::ZERO; 3],
        cubic: [Wide::ZERO; 4],
        lambda: Wide::ZERO,
        deviation: Wide::ZERO,
    };

    /// Scales a new pair, and returns a number that is positive where both are interior.
    #[inline(always)]
    pub fn update(&mut self, barrier: impl Barrier, x: Triple, z: Triple) -> Wide {
        let (frame, (shadow, dual_margin)) = (barrier.frame(x), barrier.shadow(z));
        let Deviation { mu, dual, primal } = Deviation::of(&frame, x, z, shadow);
        let (zero, one) = (Wide::ZERO, Wide::splat(1.0));

        // On the path any direction will do for both.
        let is_off = inner(dual, primal) - ON_PATH;
        let is_any = inner(dual, dual) - f64::EPSILON * f64::EPSILON;
        let along = [if_positive(is_any, dual[0], one), if_positive(is_any, dual[1], zero)];
        let primal = [if_positive(is_off, primal[0], along[0]), if_positive(is_off, primal[1], along[1])];
        let (unit, length) = (inner(along, primal).sqrt().recip(), inner(primal, primal).sqrt());
        let (normal, inverse_normal) = (length.recip(), length * unit * unit);
        self.local = [
            Triple([one, dual[0] * (1.0 / SQRT_3), dual[1] * (1.0 / SQRT_3)]),
            Triple([zero, along[0] * unit, along[1] * unit]),
            Triple([zero, -primal[1] * normal, primal[0] * normal]),
        ];
        self.local_inverse = [
            Triple([one, zero, zero]),
            Triple([inner(dual, primal) * unit * (-1.0 / SQRT_3), primal[0] * unit, primal[1] * unit]),
            Triple([zero, -along[1] * inverse_normal, along[0] * inverse_normal]),
        ];

        let root = mu.sqrt();
        let over_root = root.recip();
        let axes = [x * Wide::splat(1.0 / SQRT_3), frame.axes[0], frame.axes[1]];
        (self.rows[0], self.inverse_rows[0]) = (z * (over_root * (1.0 / SQRT_3)), axes[0] * over_root);
        for k in 1..3 {
            let Triple([_, first, second]) = self.local[k] * root;
            self.rows[k] = frame.rows[0] * first + frame.rows[1] * second;
            self.inverse_rows[k] = (self.local_inverse[k] * over_root).combine(&axes);
        }
        (self.cubic, self.lambda, self.deviation) = (frame.cubic, root * SQRT_3, inner(dual, primal));
        if_positive(frame.margin, if_positive(dual_margin, root * unit, zero), zero)
    }

    /// The scaled right-hand side of  dz + R'R dx = −z + μz̃ + ½ weight · F‴[dx, F″⁻¹dz],  for an affine
    /// direction with R dx = `a` and R⁻ᵀdz = `b`.
    #[inline(always)]
    pub fn target(&self, mu: f64, weight: f64, a: Triple, b: Triple) -> Triple {
        let mut aim = self.product(a, b) * Wide::splat(-weight);
        aim.0[0] += Wide::splat(mu * SQRT_3);
        let mut target = self.scaled(aim);
        target.0[0] -= self.lambda;
        target
    }

    /// Gondzio's target. After the step, z + ½F‴[dx, F″⁻¹dz] stands for the product, which on the path is μz̃.
    /// Its mean, plus and minus its part across z̃, stand for the eigenvalues.
    #[inline(always)]
    pub fn recentre(&self, step: f64, band: Band, a: Triple, b: Triple) -> Triple {
        let mut linear = (a + b) * Wide::splat(step);
        linear.0[0] += self.lambda;
        let Triple([along, first, second]) = linear.combine(&self.local) * (self.lambda * (1.0 / SQRT_3))
            + self.product(a, b) * Wide::splat(step * step);
        let (mean, spread) =
            (along * (1.0 / SQRT_3), inner([first, second], [first, second]).sqrt() * EIGENVALUE_SPREAD);
        let correct = |eigenvalue| band.correction(eigenvalue);
        let (high, low) = ((mean + spread).map(correct), (mean - spread).map(correct));
        let scale = (high - low) / (spread * 2.0 + f64::MIN_POSITIVE);
        self.scaled(Triple([(high + low) * (0.5 * SQRT_3), first * scale, second * scale]))
    }

    /// −½F‴[dx, F″⁻¹dz] in the frame, for R dx = `a` and R⁻ᵀdz = `b`. In a symmetric cone it is the Jordan product.
    #[inline(always)]
    fn product(&self, a: Triple, b: Triple) -> Triple {
        let (h, k) = (a.combine(&self.local_inverse), b.combine(&self.local));
        let (Triple([h0, h1, h2]), Triple([k0, k1, k2]), [c111, c112, c122, c222]) = (h, k, self.cubic);
        let (first, mixed, second) = (h1 * k1, h1 * k2 + h2 * k1, h2 * k2);
        Triple([
            h.dot(k) * (1.0 / SQRT_3),
            (h0 * k1 + h1 * k0) * (1.0 / SQRT_3) + c111 * first + c112 * mixed + c122 * second,
            (h0 * k2 + h2 * k0) * (1.0 / SQRT_3) + c112 * first + c122 * mixed + c222 * second,
        ])
    }

    /// R⁻ᵀ times a dual vector that is given in the frame.
    #[inline(always)]
    fn scaled(&self, dual: Triple) -> Triple {
        dual.times(&self.local_inverse) * (self.lambda.recip() * SQRT_3)
    }

    /// About the distance from λ to the nearer of the two cones' boundaries.
    #[inline(always)]
    pub fn clearance(&self) -> Wide {
        self.lambda / (self.deviation.max(Wide::ZERO) * 3.0 + 3.0).sqrt()
    }
}

impl Deviation {
    #[inline(always)]
    fn of(frame: &Frame, x: Triple, z: Triple, shadow: Triple) -> Self {
        let mu = x.dot(z) * (1.0 / 3.0);
        let over_mu = mu.recip();
        Self {
            mu,
            dual: [frame.axes[0].dot(z) * over_mu, frame.axes[1].dot(z) * over_mu],
            primal: [frame.rows[0].dot(shadow) * -mu, frame.rows[1].dot(shadow) * -mu],
        }
    }
}

/// μ, and μx̃'z̃/3: at least 1, and 1 on the central path.
#[inline(always)]
pub fn proximity(barrier: impl Barrier, x: Triple, z: Triple) -> (Wide, Wide) {
    let Deviation { mu, dual, primal } = Deviation::of(&barrier.frame(x), x, z, barrier.shadow(z).0);
    (mu, inner(dual, primal) * (1.0 / 3.0) + 1.0)
}
