//! Takes an iterate back through every transform, and checks it in the caller's own data.

use crate::data::{Errors, Multipliers, Outcome, Point, Problem, check};
use crate::ipm::{Claim, Iterate};
use crate::runtime::{Settings, Unfinished};
use crate::transform::equilibrate::Equilibration;
use crate::transform::lift::Lift;
use crate::transform::presolve::Postsolve;
use crate::transform::standard_form::Mapping;

/// An outcome with its errors in the caller's data.
pub struct Verdict {
    pub outcome: Outcome,
    pub errors: Errors,
    /// A certificate that a second attempt may overrule.
    pub is_provisional: bool,
}

impl Verdict {
    /// Measures an outcome against a problem.
    pub fn of(problem: &Problem, outcome: Outcome) -> Self {
        let none = Errors::default();
        let errors = match &outcome {
            Outcome::Optimal(point) | Outcome::Unfinished(_, point) => {
                check::optimality(problem, &point.x, &point.multipliers)
            }
            Outcome::Infeasible(certificate) => {
                Errors { dual: check::infeasibility(problem, certificate), ..none }
            }
            Outcome::Unbounded(ray) => Errors { primal: check::unboundedness(problem, ray), ..none },
        };
        Self { outcome, errors, is_provisional: false }
    }

    /// Whether it makes a claim, and its errors are within the tolerances.
    pub fn holds(&self, settings: &Settings) -> bool {
        let Errors { primal, dual, gap } = self.errors;
        !matches!(self.outcome, Outcome::Unfinished(..))
            && primal.max(dual) <= settings.constraint_tolerance
            && gap <= settings.optimality_tolerance
    }

    /// Whether another attempt could do better.
    pub fn is_open(&self) -> bool {
        self.is_provisional
            || matches!(self.outcome, Outcome::Unfinished(Unfinished::Stalled | Unfinished::Unstable, _))
    }

    /// The outcome of a solve that has no point to show: the one nearest 0 within the bounds.
    pub fn unstarted(problem: &Problem, reason: Unfinished) -> Self {
        let x: Vec<f64> = problem.lb.iter().zip(&problem.ub).map(|(lb, ub)| lb.max(0.0).min(*ub)).collect();
        let objective =
            Some(check::objective(problem, &x)).filter(|value| value.is_finite()).unwrap_or(f64::MAX);
        let point = Point { x, multipliers: Multipliers::zeros(problem), objective };
        Self::of(problem, Outcome::Unfinished(reason, point))
    }
}

/// The transforms, in the order in which they are undone, and the problem that they lead back to.
pub struct Referee<'a> {
    pub units: &'a Equilibration,
    pub mapping: &'a Mapping,
    pub lift: Option<Lift>,
    pub postsolve: &'a Postsolve,
    pub problem: &'a Problem,
    pub settings: &'a Settings,
}

impl Referee<'_> {
    /// The caller's objective is the form's times this, plus [`objective_offset`](Self::objective_offset).
    pub fn objective_unit(&self) -> f64 {
        self.units.objective
    }

    pub fn objective_offset(&self) -> f64 {
        self.mapping.offset
    }

    /// What an error of this objective value is measured against, with the caller's offset or without.
    pub fn objective_scale(&self, value: f64) -> f64 {
        1.0 + value.abs().min((value - self.problem.offset).abs())
    }

    /// Fails with how many times the tolerance the worst error is.
    pub fn optimum(&self, iterate: &Iterate) -> Result<Verdict, f64> {
        let point = self.point(iterate);
        let is_finite = point.objective.is_finite();
        let verdict = Verdict::of(self.problem, Outcome::Optimal(point));
        if is_finite && verdict.holds(self.settings) {
            return Ok(verdict);
        }
        let Errors { primal, dual, gap } = verdict.errors;
        let Settings { constraint_tolerance, optimality_tolerance, .. } = *self.settings;
        Err((primal.max(dual) / constraint_tolerance).max(gap / optimality_tolerance))
    }

    pub fn certificate(&self, iterate: &Iterate, claim: Claim) -> Option<Verdict> {
        let outcome = match claim {
            Claim::Infeasible => {
                Outcome::Infeasible(self.postsolve.certificate(self.problem, &self.multipliers(iterate, 1.0)))
            }
            Claim::Unbounded => {
                Outcome::Unbounded(self.postsolve.ray(self.problem, &self.variables(iterate, None)))
            }
        };
        Some(Verdict::of(self.problem, outcome)).filter(|verdict| verdict.holds(self.settings))
    }

    pub fn unfinished(&self, reason: Unfinished, iterate: &Iterate) -> Verdict {
        let point = self.point(iterate);
        let objective = point.objective;
        let verdict = Verdict::of(self.problem, Outcome::Unfinished(reason, point));
        let Errors { primal, dual, gap } = verdict.errors;
        if (objective + primal + dual + gap).is_finite() {
            verdict
        } else {
            Verdict::unstarted(self.problem, reason)
        }
    }

    fn point(&self, iterate: &Iterate) -> Point {
        let (x, multipliers) =
            (self.variables(iterate, Some(iterate.tau)), self.multipliers(iterate, iterate.tau));
        let (x, multipliers) = self.postsolve.point(self.problem, &x, &multipliers);
        Point { objective: check::objective(self.problem, &x), x, multipliers }
    }

    /// The presolved problem's x; without τ, a direction.
    fn variables(&self, iterate: &Iterate, tau: Option<f64>) -> Vec<f64> {
        let inverse = tau.map_or(1.0, f64::recip);
        let mut x =
            self.mapping.primal(|coord| iterate.u[coord] * self.units.coords[coord] * inverse, tau.is_some());
        self.lift.inspect(|lift| lift.lower_variables(&mut x));
        x
    }

    /// The presolved problem's multipliers.
    fn multipliers(&self, iterate: &Iterate, tau: f64) -> Multipliers {
        let (Equilibration { coords, objective }, inverse) = (self.units, tau.recip());
        let u = |coord: usize| iterate.u[coord] * coords[coord] * inverse;
        let mut multipliers =
            self.mapping.multipliers(u, |coord| iterate.v[coord] * objective / coords[coord] * inverse);
        self.lift.inspect(|lift| lift.lower_multipliers(&mut multipliers));
        multipliers
    }
}
