//! The stop rules. They only propose a verdict: the [`Referee`] checks it in the caller's data.

use super::certificates::{Certifier, Claim};
use super::iterate::{Iterate, Residuals};
use crate::data::Form;
use crate::linalg::simd::{larger, largest, vectorized};
use crate::runtime::{Iteration, Settings, Unfinished};
use crate::solver::verdict::{Referee, Verdict};
use std::time::Instant;

/// A certificate is believed at once with this error.
const EXACT_CERTIFICATE: f64 = 1e-12;

/// On a large problem rounding can leave more. This much is believed once τ/κ has fallen to `VANISHED_TAU`.
const ROUNDED_CERTIFICATE: f64 = 1e-10;
const VANISHED_TAU: f64 = 1e-14;

/// This much is believed if the iteration can go no further, τ has stayed near 0, and nothing better is found.
const FINAL_CERTIFICATE: f64 = 1e-8;

/// Errors fall about as the merit does. After a failed check, the next waits until they should be within
/// this factor of the tolerance, but for no more than a thousandfold fall.
const RECHECK: f64 = 5.0;
const LONGEST_WAIT: f64 = 1e-3;

/// Certificates are looked for once τ/κ is below this.
const VANISHING_TAU: f64 = 1e-3;

/// A point that can be improved no further may have this many times the tolerance in its complementarity
/// and its residuals' products, which only bound the objective's error and seldom reach it.
const FINAL_SLACK: f64 = 30.0;

/// The iteration has stalled after this many iterations in which nothing fell to `PROGRESS` of its best.
const PATIENCE: usize = 6;
const PROGRESS: f64 = 0.9;

/// Far from the optimum the objective passes through any value, so a larger doubt does not rank points.
const TELLING_DOUBT: f64 = 1e-3;

/// Below this μ, the scaling's squares leave the range of doubles.
const LEAST_MU: f64 = 1e-60;

/// How near an iterate is to an optimum.
#[derive(Debug, Clone, Copy)]
pub struct Standing {
    pub figures: Iteration,
    /// The largest of the gap, the complementarity and the residuals' products, beside the objective.
    pub doubt: f64,
    /// The least is the best point.
    pub merit: f64,
}

pub struct Rules<'a> {
    form: &'a Form,
    settings: &'a Settings,
    referee: &'a Referee<'a>,
    /// The three residuals at the centre, or 1.
    yardsticks: [f64; 3],
    /// The merit at which the referee may next accept a point.
    next_check: f64,
    certifier: Option<Certifier>,
    /// The best certificate that the referee accepted, with its error.
    pending: Option<(f64, Verdict)>,
    records: [f64; 2],
    idle: usize,
    seconds: f64,
}

impl<'a> Rules<'a> {
    /// `centre` and `residuals` are those of the cold start.
    pub fn new(form: &'a Form, referee: &'a Referee, centre: &Iterate, residuals: &Residuals) -> Self {
        let yardsticks = sizes(centre, residuals).map(|size| size.max(1.0));
        let (next_check, records) = (f64::INFINITY, [f64::INFINITY; 2]);
        Self {
            form,
            settings: referee.settings,
            referee,
            yardsticks,
            next_check,
            certifier: None,
            pending: None,
            records,
            idle: 0,
            seconds: 0.0,
        }
    }

    pub fn standing(&self, point: &Iterate, residuals: &Residuals) -> Standing {
        let (Residuals { x, y, .. }, tau) = (residuals, point.tau);
        let (unit, offset) = (self.referee.objective_unit() / (tau * tau), self.referee.objective_offset());
        let (uv, ur) = (x.uv + y.uv, x.ur + y.ur);
        let curvature = if self.form.h.is_some() { larger(0.0, uv + ur - tau * (x.qu + y.qu)) } else { 0.0 };
        let (primal, dual) = (unit * (tau * x.qu + 0.5 * curvature), unit * (-tau * y.qu - 0.5 * curvature));
        let scale = self.referee.objective_scale(dual + offset);
        let sizes = sizes(point, residuals);
        let [primal_infeasibility, dual_infeasibility, gap_infeasibility] =
            std::array::from_fn(|index| sizes[index] / self.yardsticks[index]);
        let optimality = unit * (uv + ur).abs() / scale;
        let doubt = optimality.max(unit * uv.max(x.ur_size + y.ur_size) / scale);
        let figures = Iteration {
            objective: primal + offset,
            primal_infeasibility,
            dual_infeasibility,
            gap_infeasibility,
            optimality,
            mu: residuals.mu,
            ..Iteration::default()
        };
        let violation = primal_infeasibility.max(dual_infeasibility) / tau;
        let merit = violation.max(residuals.mu / (tau * tau)).max(doubt.min(TELLING_DOUBT));
        Standing { figures, doubt, merit }
    }

    /// The verdict that this iterate proves, if any.
    pub fn verdict(
        &mut self,
        point: &Iterate,
        residuals: &Residuals,
        standing: &Standing,
    ) -> Option<Verdict> {
        let (Standing { figures, doubt, merit }, tolerance) = (standing, self.settings.constraint_tolerance);
        let measures =
            figures.primal_infeasibility.max(figures.dual_infeasibility).max(figures.gap_infeasibility);
        let is_near = measures <= tolerance && *doubt <= self.settings.optimality_tolerance;
        if is_near && *merit <= self.next_check || self.form.coords() == 0 {
            let started = Instant::now();
            let checked = self.referee.optimum(point);
            self.seconds += started.elapsed().as_secs_f64();
            match checked {
                Ok(verdict) => return Some(verdict),
                // Errors fall about as the merit does, so a check before then would fail too.
                Err(excess) => self.next_check = merit * (RECHECK / excess).clamp(LONGEST_WAIT, 1.0),
            }
        }
        if point.tau > VANISHING_TAU * point.kappa {
            self.pending = None;
            return None;
        }
        let certifier = self.certifier.get_or_insert_with(|| Certifier::new(self.form.coords()));
        for claim in [Claim::Infeasible, Claim::Unbounded] {
            let error = certifier.error(self.form, point, residuals, claim);
            if error <= self.pending.as_ref().map_or(FINAL_CERTIFICATE, |pending| pending.0)
                && let Some(verdict) = self.referee.certificate(point, claim)
            {
                if error <= EXACT_CERTIFICATE {
                    return Some(verdict);
                }
                self.pending = Some((error, verdict));
            }
        }
        let has_vanished = point.tau <= VANISHED_TAU * point.kappa;
        self.pending
            .take_if(|(error, _)| has_vanished && *error <= ROUNDED_CERTIFICATE)
            .map(|(_, verdict)| verdict)
    }

    /// The time that the referee's checks of points have taken.
    pub fn take_seconds(&mut self) -> f64 {
        std::mem::take(&mut self.seconds)
    }

    /// Whether the iteration has stopped making progress. Call it once for each iterate.
    pub fn has_stalled(&mut self, point: &Iterate, Standing { figures, merit, .. }: &Standing) -> bool {
        // The embedding is homogeneous, so an iterate that only shrinks has not moved.
        let size =
            vectorized!(largest(&point.u).max(largest(&point.v))).max(point.tau).max(point.kappa).min(1.0);
        let level =
            (figures.mu / size).max(figures.primal_infeasibility).max(figures.dual_infeasibility) / size;
        self.idle += 1;
        for (record, value) in self.records.iter_mut().zip([level, *merit]) {
            if value < PROGRESS * *record {
                (*record, self.idle) = (value, 0);
            }
        }
        self.idle >= PATIENCE || figures.mu < LEAST_MU || self.form.coords() == 0
    }

    /// Gives the iteration a fresh allowance of patience.
    pub fn restart(&mut self) {
        self.idle = 0;
    }

    /// The outcome of an iteration that ends at `last` without a verdict.
    pub fn conclude(
        &mut self,
        reason: Unfinished,
        last: &Iterate,
        (best, standing): (&Iterate, &Standing),
    ) -> Verdict {
        if reason != Unfinished::Stalled {
            return self.referee.unfinished(reason, best);
        }
        if standing.doubt <= FINAL_SLACK * self.settings.optimality_tolerance
            && let Ok(verdict) = self.referee.optimum(best)
        {
            return verdict;
        }
        if let Some((_, verdict)) = self.pending.take() {
            return Verdict { is_provisional: true, ..verdict };
        }
        let vanished = last.tau <= self.settings.constraint_tolerance * last.kappa.max(1.0);
        self.referee.unfinished(if vanished { Unfinished::Unstable } else { reason }, best)
    }
}

/// ‖r_p‖, ‖r_d‖ and |r_g|.
fn sizes(point: &Iterate, residuals: &Residuals) -> [f64; 3] {
    [residuals.y.rr.sqrt(), residuals.x.rr.sqrt(), residuals.gap(point).abs()]
}
