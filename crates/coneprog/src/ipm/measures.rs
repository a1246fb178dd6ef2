//! How near an iterate is to an optimum, and whether the iteration still gets nearer.

use super::iterate::{Iterate, Residuals};
use super::method::Method;
use crate::linalg::simd::larger;
use crate::runtime::Iteration;

/// The iteration has stalled after this many iterations in which nothing fell to `PROGRESS` of its best.
const PATIENCE: usize = 6;
const PROGRESS: f64 = 0.9;

/// Far from the optimum the objective passes through any value, so a larger error of it does not rank points.
const TELLING_ERROR: f64 = 1e-3;

/// Below this μ, the scaling's squares leave the range of doubles.
const LEAST_MU: f64 = 1e-60;

/// The objective to report is the form's times `unit`, plus `offset`. Of that, `constant` is not earned by any x.
#[derive(Debug, Clone, Copy)]
pub struct Objective {
    pub unit: f64,
    pub offset: f64,
    pub constant: f64,
}

/// What the measures are relative to.
pub struct Yardsticks {
    objective: Objective,
    /// The three residuals at the centre, or 1.
    residuals: [f64; 3],
}

#[derive(Debug, Clone, Copy)]
pub struct Measures {
    pub figures: Iteration,
    /// The dual objective, less what the dual residual could add to it.
    pub lower_bound: f64,
    /// The largest of the gap, the complementarity and the residuals' products, beside the objective.
    pub objective_error: f64,
    /// The largest of the residuals and μ, of u/τ.
    pub distance: f64,
    /// The least is the best point.
    pub merit: f64,
}

/// ‖r_p‖, ‖r_d‖ and |r_g|.
fn sizes(point: &Iterate, residuals: &Residuals) -> [f64; 3] {
    [residuals.y.rr.sqrt(), residuals.x.rr.sqrt(), residuals.gap(point).abs()]
}

impl Yardsticks {
    /// `method` is at the centre.
    pub fn new(method: &Method, objective: Objective) -> Self {
        Self { objective, residuals: sizes(&method.point, &method.residuals).map(|size| size.max(1.0)) }
    }

    pub fn measure(&self, Method { point, residuals, form, step, .. }: &Method) -> Measures {
        let (Residuals { x, y, .. }, tau) = (residuals, point.tau);
        let Objective { unit, offset, constant } = self.objective;
        let (unit, uv, ur) = (unit / (tau * tau), x.uv + y.uv, x.ur + y.ur);
        let curvature = if form.h.is_some() { larger(0.0, uv + ur - tau * (x.qu + y.qu)) } else { 0.0 };
        let primal = offset + unit * (tau * x.qu + 0.5 * curvature);
        let dual = offset - unit * (tau * y.qu + 0.5 * curvature);
        let scale = 1.0 + dual.abs().min((dual - constant).abs());
        let sizes = sizes(point, residuals);
        let [primal_infeasibility, dual_infeasibility, gap_infeasibility] =
            std::array::from_fn(|index| sizes[index] / self.residuals[index]);
        let optimality = unit * (uv + ur).abs() / scale;
        let objective_error = optimality.max(unit * uv.max(x.ur_size + y.ur_size) / scale);
        let figures = Iteration {
            objective: primal,
            primal_infeasibility,
            dual_infeasibility,
            gap_infeasibility,
            optimality,
            mu: residuals.mu,
            step: *step,
            ..Iteration::default()
        };
        let distance = (primal_infeasibility.max(dual_infeasibility) / tau).max(residuals.mu / (tau * tau));
        let merit = distance.max(objective_error.min(TELLING_ERROR));
        Measures { figures, lower_bound: dual - unit * x.ur_size, objective_error, distance, merit }
    }
}

/// The best that the iteration has reached, and for how long that has stood.
pub struct Progress {
    records: [f64; 2],
    idle: usize,
}

impl Default for Progress {
    fn default() -> Self {
        Self { records: [f64::INFINITY; 2], idle: 0 }
    }
}

impl Progress {
    /// Call it once for each iterate.
    pub fn has_stalled(
        &mut self,
        Method { point, residuals, .. }: &Method,
        Measures { figures, merit, .. }: &Measures,
    ) -> bool {
        // The embedding is homogeneous, so an iterate that only shrinks has not moved.
        let size = residuals
            .x
            .largest_square
            .max(residuals.y.largest_square)
            .sqrt()
            .max(point.tau)
            .max(point.kappa)
            .min(1.0);
        let level =
            (figures.mu / size).max(figures.primal_infeasibility).max(figures.dual_infeasibility) / size;
        self.idle += 1;
        for (record, value) in self.records.iter_mut().zip([level, *merit]) {
            if value < PROGRESS * *record {
                (*record, self.idle) = (value, 0);
            }
        }
        self.idle >= PATIENCE || figures.mu < LEAST_MU || point.u.is_empty()
    }

    /// Gives the iteration a fresh allowance of patience.
    pub fn renew(&mut self) {
        self.idle = 0;
    }
}
