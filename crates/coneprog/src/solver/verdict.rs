//! Checks what the iteration or presolve proposes, in the caller's own data.

use crate::data::check::{self, Resolution, Sharpened};
use crate::data::{Errors, Multipliers, Outcome, Point, Problem, Units};
use crate::runtime::{Settings, Unfinished};

/// An optimum that cannot be improved may have this many times the tolerance in the problem's own units.
const FINAL_SLACK: f64 = 100.0;

/// An outcome with its errors in the caller's data.
pub struct Verdict {
    pub outcome: Outcome,
    pub errors: Errors,
}

impl Verdict {
    /// Whether another attempt could do better.
    pub fn is_open(&self) -> bool {
        matches!(self.outcome, Outcome::Unfinished(Unfinished::Stalled | Unfinished::Unstable, _))
    }

    pub fn is_claim(&self) -> bool {
        !matches!(self.outcome, Outcome::Unfinished(..))
    }

    /// The outcome of a solve that has no point to show: the one nearest 0 within the bounds.
    pub fn unstarted(problem: &Problem, reason: Unfinished) -> Self {
        let x: Vec<f64> = problem.lb.iter().zip(&problem.ub).map(|(lb, ub)| lb.max(0.0).min(*ub)).collect();
        let objective =
            Some(check::objective(problem, &x)).filter(|value| value.is_finite()).unwrap_or(f64::MAX);
        let multipliers = Multipliers::zeros(problem);
        let errors = Errors { scaled: f64::INFINITY, ..check::optimality(problem, &x, &multipliers) };
        Self { outcome: Outcome::Unfinished(reason, Point { x, multipliers, objective }), errors }
    }
}

/// The problem that verdicts are about.
#[derive(Clone, Copy)]
pub struct Checker<'a> {
    pub problem: &'a Problem,
    pub units: &'a Units,
    pub settings: &'a Settings,
}

impl Checker<'_> {
    pub fn measure(&self, outcome: Outcome) -> Verdict {
        let mut errors =
            check::errors(self.problem, self.units, &outcome, Resolution::Finest, self.settings.team());
        if matches!(&outcome, Outcome::Optimal(point) if !point.objective.is_finite()) {
            errors.gap = f64::INFINITY;
        }
        Verdict { errors, outcome }
    }

    /// How many times its tolerance a verdict's worst error is.
    pub fn excess(&self, verdict: &Verdict) -> f64 {
        verdict.errors.excess(self.settings, 1.0)
    }

    /// Whether a verdict is right, once nothing better can be had.
    pub fn suffices(&self, verdict: &Verdict) -> bool {
        let sure = || {
            check::errors(self.problem, self.units, &verdict.outcome, Resolution::Sure, self.settings.team())
        };
        match verdict.outcome {
            Outcome::Unfinished(..) => false,
            _ if self.excess(verdict) <= 1.0 => true,
            Outcome::Optimal(_) => {
                self.passes_base(verdict) && sure().excess(self.settings, FINAL_SLACK) <= 1.0
            }
            _ => false,
        }
    }

    /// Whether a verdict passes the checks in the caller's units.
    pub fn passes_base(&self, verdict: &Verdict) -> bool {
        verdict.errors.excess(self.settings, f64::INFINITY) <= 1.0
    }

    /// The verdict that these multipliers prove, if any.
    pub fn infeasible(&self, multipliers: &Multipliers) -> Option<Verdict> {
        let Sharpened { certificate, error, residual } =
            check::sharpen_certificate(self.problem, self.units, multipliers);
        let errors = Errors { dual: residual, scaled: error, ..Errors::default() };
        Some(Verdict { outcome: Outcome::Infeasible(certificate), errors })
            .filter(|verdict| self.suffices(verdict))
    }

    /// The verdict that this direction proves, if any.
    pub fn unbounded(&self, direction: &[f64]) -> Option<Verdict> {
        let Sharpened { certificate, error, residual } =
            check::sharpen_ray(self.problem, self.units, direction);
        let errors = Errors { primal: residual, scaled: error, ..Errors::default() };
        Some(Verdict { outcome: Outcome::Unbounded(certificate), errors })
            .filter(|verdict| self.suffices(verdict))
    }

    pub fn unfinished(&self, reason: Unfinished, point: Point) -> Verdict {
        let objective = point.objective;
        let verdict = self.measure(Outcome::Unfinished(reason, point));
        let Errors { primal, dual, gap, .. } = verdict.errors;
        if (objective + primal + dual + gap).is_finite() {
            verdict
        } else {
            Verdict::unstarted(self.problem, reason)
        }
    }
}

/// What an attempt found.
pub struct Finding {
    pub verdict: Verdict,
    /// Beside an open verdict: one that passes the checks, but so narrowly that another attempt would overrule it.
    pub provisional: Option<Verdict>,
}

impl From<Verdict> for Finding {
    fn from(verdict: Verdict) -> Self {
        Self { verdict, provisional: None }
    }
}
