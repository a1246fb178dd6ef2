//! A point's error in the problem's own units.
//!
//! Each violation, each entry of the Lagrangian's gradient and each complementarity product is held to the size of
//! the problem's smaller data, not to that of its own terms. So neither a far origin nor a large part of the
//! problem hides anything. What is within the rounding of its terms counts as 0.

use super::depth::inward_rate;
use super::{Residuals, worse};
use crate::cones::Side;
use crate::data::Units;
use crate::data::units::{ROUNDING, spread};
use crate::linalg::csr::Sum;
use crate::linalg::simd::{dot, larger, norm};

/// An error is measured against this many times the small size, which is about the typical one in tidy data.
pub const TYPICAL: f64 = 15.0;

/// The small size counts as at least some share of the answer's largest entry, since double precision has an end.
#[derive(Clone, Copy)]
pub enum Resolution {
    /// What the solver aims at, and linear and quadratic programs mostly reach.
    Finest,
    /// What every answer must have.
    Sure,
}

/// The sums and the largest errors so far.
struct Tally<'a> {
    residuals: &'a Residuals<'a>,
    units: &'a Units,
    /// What a violation and an entry of the gradient are measured against.
    primal: f64,
    dual: f64,
    /// By how much a product is measured against more than those two.
    lack: f64,
    error: f64,
    /// A bound on the objective's error.
    gap: f64,
}

pub fn error(residuals: &Residuals, units: &Units, resolution: Resolution) -> f64 {
    let Residuals { problem, x, gradient, .. } = residuals;
    let (mut farthest, mut steepest) = (0.0, 0.0);
    for (((x, origin), unit), entry) in x.iter().zip(&units.origin).zip(&units.columns).zip(gradient) {
        (farthest, steepest) =
            (larger(farthest, (x - origin).abs() / unit), larger(steepest, entry.size * unit));
    }
    let resolution = match resolution {
        Resolution::Finest => 1e-12,
        Resolution::Sure => 1e-9,
    };
    let answer = [farthest, steepest];
    // An answer that has run off beyond the data earns no allowance for that.
    let (farthest, steepest) = (farthest.min(units.largest[0]), steepest.min(units.largest[1]));
    let (primal, dual) = (units.primal.max(resolution * farthest), units.dual.max(resolution * steepest));
    if ROUNDING * larger(answer[0] / primal, answer[1] / dual) > 1.0 {
        // Its own rounding would hide a conflict as large as the smaller data.
        return f64::INFINITY;
    }
    // The resolution limits a product of the two as it does each.
    let lack = (resolution * farthest * steepest / (primal * dual)).max(1.0);
    let mut tally = Tally {
        residuals,
        units,
        primal: TYPICAL * primal,
        dual: TYPICAL * dual,
        lack,
        error: 0.0,
        gap: 0.0,
    };
    tally.add_variables();
    tally.add_linear_rows();
    tally.add_cones(resolution);
    let objective = dot(&problem.f, x) + 0.5 * residuals.curvature + problem.offset;
    let size = objective.abs().min((objective - super::objective(problem, &units.origin)).abs());
    worse(tally.error, tally.gap / (size + lack * primal * dual))
}

/// By how much a value exceeds the rounding of terms of this size.
#[inline(always)]
fn clear(value: f64, size: f64) -> f64 {
    larger(0.0, value - ROUNDING * size)
}

impl Tally<'_> {
    #[inline(always)]
    fn add_product(&mut self, product: f64, distance: f64) {
        self.gap += product;
        self.error = worse(self.error, product / (distance * self.dual * self.lack));
    }

    fn add_variables(&mut self) {
        let Residuals { problem, x, multipliers, gradient, .. } = self.residuals;
        for (j, (&x, unit)) in x.iter().zip(&self.units.columns).enumerate() {
            let residual = clear(gradient[j].value.abs(), gradient[j].size);
            self.error = worse(self.error, residual * unit / self.dual);
            self.gap += residual * (x - self.units.origin[j]).abs();
            for (room, weight) in
                [(x - problem.lb[j], multipliers.lower[j]), (problem.ub[j] - x, multipliers.upper[j])]
            {
                if room < 0.0 {
                    // Bounds hold exactly, so even an answer with slack gets no more than the tolerance here.
                    let scale = (unit * self.primal / TYPICAL).min(unit + x.abs());
                    self.error = worse(
                        self.error,
                        super::SCALED_SLACK * BOUND_STRICTNESS * clear(-room, x.abs()) / scale,
                    );
                }
                if weight != 0.0 && room.is_finite() {
                    self.add_product(clear(room.abs(), x.abs()) * weight.abs(), self.primal);
                }
                self.error = worse(self.error, -weight * unit / self.dual);
            }
        }
    }

    fn add_linear_rows(&mut self) {
        let Residuals { problem, multipliers, rows, .. } = self.residuals;
        for i in (0..problem.linear_rows()).filter(|&i| problem.rhs[i].is_finite()) {
            let (Sum { value, size }, y, unit) = (rows[i], multipliers.rows[i], self.units.rows[i]);
            let (distance, scale) = (clear(value.abs(), size), self.primal * spread(problem, i));
            if value > 0.0 || i >= problem.inequalities {
                self.error = worse(self.error, distance / (unit * scale));
                self.gap += distance * y.abs();
            } else {
                self.add_product(distance * y.abs(), scale);
            }
            if i < problem.inequalities {
                self.error = worse(self.error, -y * unit / self.dual);
            }
        }
    }

    fn add_cones(&mut self, resolution: f64) {
        let Residuals { problem, multipliers, rows: sums, .. } = self.residuals;
        let (mut t, mut z, mut rate): (Vec<f64>, Vec<f64>, Vec<f64>) = Default::default();
        let mut direction = Vec::new();
        for (kind, rows) in problem.cone_rows() {
            let (geometry, units) = (kind.geometry(), &self.units.rows[rows.clone()]);
            let (mut size, mut terms, mut widest) = (0.0, 0.0, 0.0);
            t.clear();
            z.clear();
            for (i, unit) in rows.clone().zip(units) {
                t.push(sums[i].value / unit);
                z.push(multipliers.rows[i] * unit);
                size = larger(size, sums[i].size / unit);
                terms += sums[i].size * multipliers.rows[i].abs();
                widest = larger(widest, spread(problem, i));
            }
            let violation = clear(geometry.distance(Side::Primal, &t), size * (t.len() as f64).sqrt());
            let (product, weight) = (clear(dot(&t, &z).abs(), terms), norm(&z));
            let mut scale = self.primal * widest;
            if geometry.may_be_shallow(&|entry| problem.rows.span(rows.start + entry).is_empty())
                && weight > 0.0
            {
                inward_rate(problem, self.units, (rows, &multipliers.rows), &mut direction, &mut rate);
                let depth = TYPICAL * geometry.depth(&t, &rate);
                scale = scale.min(depth.max(size * resolution));
            }
            if violation > 0.0 {
                self.error = worse(self.error, violation / scale);
            }
            self.gap += product + violation * weight;
            self.error = worse(self.error, product / (scale * (self.lack * self.dual).max(weight)));
            self.error =
                worse(self.error, clear(geometry.distance(Side::Dual, &z), weight) / self.dual.max(weight));
        }
    }
}

/// A point that another solver left outside a bound by a thousandth of the tolerance is taken to be on it.
const BOUND_STRICTNESS: f64 = 1e3;
