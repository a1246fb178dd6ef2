//! Polishing: Newton's method on the optimality conditions themselves, from a point near them.
//!
//! Any z is u − v for one complementary pair in the cones, so the conditions are the one equation
//! r(z) = Mu + q − v = 0. It is semismooth (Qi and Sun, Math. Program. 58, 1993), and its Newton step is
//!
//! ```text
//! (M + Θ) du = −r        dv = −Θ du
//! ```
//!
//! where Θ is 0 for an idle constraint's slack, ∞ for an active one's, and a cone's curvature on its boundary. With
//! finite numbers for 0 and ∞ that is the iteration's own system, and further steps undo the difference.

use super::iterate::Iterate;
use super::method::Method;
use crate::cones::Map;
use crate::kkt::{Regularisation, System};
use crate::linalg::simd::{largest, vectorized};
use crate::runtime::Budget;

/// What stands for 0 in Θ. A step gains about as many digits, and the factor loses them.
const SOFTNESS: f64 = 1e-9;

/// A residual this small beside the point is rounding, and one this much larger is as good.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
const EXACT: f64 = 1e-13;

/// The rounding of an entry this large hides the residuals of the others, so they get some more steps.
const LARGE: f64 = 1e4;
const BLIND_STEPS: usize = 2;

/// The factor serves for as long as each step leaves less than this share of the residual.
const CONTRACTION: f64 = 0.2;

/// A few wrong guesses of what is active raise the residual a little, and the next factor mends them. This much more
/// shows that the active constraints contradict each other.
const BLOW_UP: f64 = 1e3;

const MOST_FACTORS: usize = 4;
const MOST_STEPS: usize = 16;

/// A complementary pair with τ = 1, and its largest residual beside its own size.
pub struct Polished {
    pub point: Iterate,
    pub residual: f64,
}

impl Polished {
    pub fn is_exact(&self) -> bool {
        self.residual <= EXACT
    }
}

impl Method<'_> {
    /// The best point found from `from`, or from the iterate; none if a cone cannot be polished.
    pub fn polish(&mut self, from: Option<&Iterate>, budget: &Budget) -> Option<Polished> {
        self.rest();
        let Iterate { u, v, tau, .. } = from.unwrap_or(&self.point);
        let mut vectors = [(); 5].map(|()| vec![0.0; u.len()]);
        let [z, r, du, best_z, spare] = vectors.each_mut().map(|vector| &mut vector[..]);
        let balance = from.map_or_else(|| self.balance(), |from| self.balance_at(from));
        z.iter_mut().zip(u).zip(v).for_each(|((z, u), v)| *z = (u - v) / tau);
        let mut trial = Iterate { u: vec![0.0; z.len()], v: vec![0.0; z.len()], tau: 1.0, kappa: 0.0 };
        let (mut best, mut is_best, mut before, mut factors, mut blind_steps) =
            (f64::INFINITY, false, 0.0, 0, 0);
        for step in 0..=MOST_STEPS {
            let residual = self.evaluate(z, &mut trial, r)?;
            is_best = step == 0 || residual < best.max(ROUNDING);
            if is_best {
                best = residual;
                best_z.copy_from_slice(z);
            }
            let is_slow = residual > CONTRACTION * before;
            let has_settled = residual <= ROUNDING || is_slow && factors > 0 && residual <= EXACT;
            blind_steps += usize::from(has_settled);
            if !residual.is_finite()
                || has_settled && (blind_steps > BLIND_STEPS || vectorized!(largest(z)) <= LARGE)
            {
                break;
            }
            if factors == 0 || is_slow && !has_settled {
                let has_blown_up = residual > BLOW_UP * best;
                if has_blown_up || factors == MOST_FACTORS || !self.linearise(z, [du, spare], balance, budget)
                {
                    break;
                }
                factors += 1;
            }
            before = residual;
            self.scaling.rebase_dual(r);
            self.search.newton.solver.solve(&self.scaling, System { rhs: r, solution: du });
            self.scaling.apply(Map::Scale, du, r);
            z.fill(0.0);
            self.scaling.apply(Map::UnscaleDual, r, z);
            self.restore(&trial, [du, z], r);
            for ((z, du), (u, v)) in z.iter_mut().zip(&*du).zip(trial.u.iter().zip(&trial.v)) {
                *z = (u - du) - (v + *z);
            }
        }
        if factors > 0 {
            self.scaling.update(&self.point.u, &self.point.v);
        }
        if !is_best {
            self.decompose(best_z, &mut trial)?;
        }
        // No cone rounds an idle equality's multiplier to 0, and its noise may be all that a variable's gradient holds.
        trial.u[self.form.cones.coords.end..].iter_mut().filter(|y| y.abs() < EXACT).for_each(|y| *y = 0.0);
        Some(Polished { point: trial, residual: best })
    }

    /// Takes du back from the rebased cones' bases. Θ du is there what the linear equations leave, r − M du.
    fn restore(&self, pair: &Iterate, [du, theta_du]: [&mut [f64]; 2], spare: &mut [f64]) {
        if !self.form.cones.rebased.is_empty() {
            self.scaling.restore(du);
            let next: Vec<f64> = pair.u.iter().zip(&*du).map(|(u, du)| u - du).collect();
            spare.iter_mut().zip(&self.form.q).zip(&pair.v).for_each(|((r, q), v)| *r = q - v);
            self.add_product(&next, spare);
            self.form.cones.copy_rebased(spare, theta_du);
        }
    }

    /// Writes the pair of z.
    fn decompose(&self, z: &[f64], pair: &mut Iterate) -> Option<()> {
        self.form.free().into_iter().for_each(|coords| pair.u[coords.clone()].copy_from_slice(&z[coords]));
        self.form.cones.decompose(z, 0.0, [&mut pair.u, &mut pair.v]).then_some(())
    }

    /// Writes the pair of z and its residual, and returns that residual's size.
    fn evaluate(&self, z: &[f64], pair: &mut Iterate, r: &mut [f64]) -> Option<f64> {
        self.decompose(z, pair)?;
        r.iter_mut().zip(&self.form.q).zip(&pair.v).for_each(|((r, q), v)| *r = q - v);
        self.add_product(&pair.u, r);
        let is_finite = r.iter().sum::<f64>().is_finite();
        Some(if is_finite { vectorized!(largest(r) / largest(z).max(1.0)) } else { f64::INFINITY })
    }

    /// Factorises Newton's system at z, and tells whether that was possible.
    fn linearise(&mut self, z: &[f64], [u, v]: [&mut [f64]; 2], balance: [f64; 2], budget: &Budget) -> bool {
        self.form.cones.decompose(z, SOFTNESS, [u, v]);
        let regularisation = Regularisation { relative: self.relative, absolute: SOFTNESS, balance };
        let is_ready = self.scaling.update(u, v) && self.factor(regularisation, budget).is_ok();
        if !is_ready {
            self.scaling.update(&self.point.u, &self.point.v);
        }
        is_ready
    }
}
