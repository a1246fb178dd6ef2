//! Takes an iterate back through every transform, and checks it in the caller's own data.

use crate::equilibrate::Units;
use crate::hsd::{Claim, Iterate};
use crate::lift::Lift;
use crate::presolve::Postsolve;
use crate::standard_form::Origin;
use crate::{Errors, Multipliers, Outcome, Point, Problem, Settings, Unfinished, verify};

/// An outcome with its errors in the caller's data.
pub struct Verdict {
    pub outcome: Outcome,
    pub errors: Errors,
    /// A certificate that a second attempt may overrule.
    pub is_provisional: bool,
}

impl Verdict {
    fn new(outcome: Outcome, errors: Errors) -> Self {
        Self { outcome, errors, is_provisional: false }
    }

    /// Whether another attempt could do better.
    pub fn is_open(&self) -> bool {
        self.is_provisional
            || matches!(self.outcome, Outcome::Unfinished(Unfinished::Stalled | Unfinished::Unstable, _))
    }

    pub fn infeasible(problem: &Problem, certificate: Multipliers) -> Self {
        let errors = Errors { dual: verify::infeasibility(problem, &certificate), ..Errors::default() };
        Verdict::new(Outcome::Infeasible(certificate), errors)
    }

    /// The outcome of a solve that has no point to show: the one nearest 0 within the bounds.
    pub fn unstarted(problem: &Problem, reason: Unfinished) -> Self {
        let x: Vec<f64> = problem.lb.iter().zip(&problem.ub).map(|(lb, ub)| lb.max(0.0).min(*ub)).collect();
        let (point, errors) = measured(problem, x, Multipliers::zeros(problem));
        let objective = if point.objective.is_finite() { point.objective } else { f64::MAX };
        Verdict::new(Outcome::Unfinished(reason, Point { objective, ..point }), errors)
    }
}

/// The transforms, in the order in which they are undone, and the problem that they lead back to.
pub struct Referee<'a> {
    pub units: &'a Units,
    pub origin: &'a Origin,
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
        self.origin.offset
    }

    /// What an error of this objective value is measured against, with the caller's offset or without.
    pub fn objective_scale(&self, value: f64) -> f64 {
        1.0 + value.abs().min((value - self.problem.offset).abs())
    }

    /// Fails with how many times the tolerance the worst error is.
    pub fn optimum(&self, iterate: &Iterate) -> Result<Verdict, f64> {
        let (point, errors) = self.point(iterate);
        let Settings { constraint_tolerance, optimality_tolerance, .. } = *self.settings;
        let violation = errors.primal.max(errors.dual);
        if violation <= constraint_tolerance
            && errors.gap <= optimality_tolerance
            && point.objective.is_finite()
        {
            return Ok(Verdict::new(Outcome::Optimal(point), errors));
        }
        Err((violation / constraint_tolerance).max(errors.gap / optimality_tolerance))
    }

    pub fn certificate(&self, iterate: &Iterate, claim: Claim) -> Option<Verdict> {
        let verdict = match claim {
            Claim::Infeasible => {
                let certificate = self.postsolve.certificate(self.problem, &self.multipliers(iterate, 1.0));
                Verdict::infeasible(self.problem, certificate)
            }
            Claim::Unbounded => {
                let ray = self.postsolve.ray(self.problem, &self.variables(iterate, None));
                let errors =
                    Errors { primal: verify::unboundedness(self.problem, &ray), ..Errors::default() };
                Verdict::new(Outcome::Unbounded(ray), errors)
            }
        };
        (verdict.errors.primal.max(verdict.errors.dual) <= self.settings.constraint_tolerance)
            .then_some(verdict)
    }

    pub fn unfinished(&self, reason: Unfinished, iterate: &Iterate) -> Verdict {
        let (point, errors) = self.point(iterate);
        if (point.objective + errors.primal + errors.dual + errors.gap).is_finite() {
            Verdict::new(Outcome::Unfinished(reason, point), errors)
        } else {
            Verdict::unstarted(self.problem, reason)
        }
    }

    fn point(&self, iterate: &Iterate) -> (Point, Errors) {
        let (x, multipliers) =
            (self.variables(iterate, Some(iterate.tau)), self.multipliers(iterate, iterate.tau));
        let (x, multipliers) = self.postsolve.point(self.problem, &x, &multipliers);
        measured(self.problem, x, multipliers)
    }

    /// The presolved problem's x; without τ, a direction.
    fn variables(&self, iterate: &Iterate, tau: Option<f64>) -> Vec<f64> {
        let inverse = tau.map_or(1.0, f64::recip);
        let mut x =
            self.origin.primal(|node| iterate.u[node] * self.units.nodes[node] * inverse, tau.is_some());
        self.lift.inspect(|lift| lift.lower_variables(&mut x));
        x
    }

    /// The presolved problem's multipliers.
    fn multipliers(&self, iterate: &Iterate, tau: f64) -> Multipliers {
        let (Units { nodes, objective }, inverse) = (self.units, tau.recip());
        let u = |node: usize| iterate.u[node] * nodes[node] * inverse;
        let mut multipliers =
            self.origin.multipliers(u, |node| iterate.v[node] * objective / nodes[node] * inverse);
        self.lift.inspect(|lift| lift.lower_multipliers(&mut multipliers));
        multipliers
    }
}

fn measured(problem: &Problem, x: Vec<f64>, multipliers: Multipliers) -> (Point, Errors) {
    let errors = verify::optimality(problem, &x, &multipliers);
    (Point { objective: verify::objective(problem, &x), x, multipliers }, errors)
}
