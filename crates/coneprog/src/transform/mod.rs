//! The chain of changes from the caller's problem to the form that is iterated on, and the way back:
//!
//! ```text
//! presolve → recentre → lift → standard form → equilibrate
//! ```

mod equilibrate;
mod lift;
mod presolve;
mod recentre;
pub mod standard_form;

use crate::data::units::origin;
use crate::data::{Form, Multipliers, Point, Problem, Units, check};
use crate::ipm::{Iterate, Objective};
use crate::linalg::quadratic;
use crate::runtime::{Budget, Error, LinearSolver};
use equilibrate::{Equilibration, equilibrate};
use lift::Lift;
use presolve::Postsolve;
pub use presolve::{Presolved, presolve};
use recentre::Recentring;
pub use recentre::is_lopsided;
use standard_form::{Frame, FreeVariables, Mapping};
use std::borrow::Cow;

/// A variable is not counted from a bound that lies more than this many times the problem's small size beyond its
/// origin: the bound is probably idle, and the shift would cost the variable as many digits.
const FARTHEST_SHIFT: f64 = 1e4;

/// How one attempt transforms its problem.
#[derive(Clone, Copy, Default)]
pub struct Recipe<'a> {
    /// Count the variables from this point.
    pub centre: Option<&'a Point>,
    /// Scale by the problem's own units even where the caller's look sensible.
    pub own_units: bool,
    /// A point to carry along, for a warm start.
    pub start: Option<&'a Point>,
}

/// The links, in the order in which they are undone.
pub struct Chain {
    equilibration: Equilibration,
    mapping: Mapping,
    lift: Option<Lift>,
    recentring: Option<Recentring>,
    postsolve: Postsolve,
    /// With warm starts: the problem that the form was made of, unless it is the caller's.
    reduced: Option<Problem>,
}

impl Chain {
    /// Goes on from presolve. Also returns the start in the form's coordinates, within the cones.
    pub fn build(
        Presolved { mut problem, postsolve, .. }: Presolved,
        units: &Units,
        recipe: Recipe,
        budget: &Budget,
    ) -> Result<(Self, Form, Option<Iterate>), Error> {
        let mut start = recipe.start.map(|start| postsolve.reduce(start));
        let recentring = recipe.centre.map(|centre| {
            let (centred, recentring) = recentre::recentre(&problem, postsolve.kept(&centre.x));
            problem = Cow::Owned(centred);
            recentring
        });
        let is_normal =
            !matches!(budget.settings.linear_solver, LinearSolver::Auto | LinearSolver::Augmented);
        let mut lift = None;
        if let Some(h) = problem.h.as_ref().filter(|_| is_normal && lift::is_needed(&problem)) {
            let factor = quadratic::factor_within(h, budget)?;
            let (lifted, link) = lift::lift(&problem, &factor);
            start.iter_mut().for_each(|start| link.raise(start, &factor));
            (problem, lift) = (Cow::Owned(lifted), Some(link));
        }

        let is_same = matches!(problem, Cow::Borrowed(_));
        // Sensible units say more about the solution's size than the matrix does, but H does tell its variables'.
        // Presolve may also have uncovered a cone that magnifies them.
        let needs_units =
            recipe.own_units || units.is_wild || problem.h.is_some() || problem.magnifies_units();
        let is_only_presolved =
            recentring.is_none() && lift.is_none() && !(recipe.own_units || units.is_wild);
        let mut fitted_origin = None;
        let own = needs_units.then(|| {
            match (is_same || is_only_presolved).then(|| postsolve.row_units(&units.rows)).flatten() {
                Some(rows) => [postsolve.kept(&units.columns), rows],
                None => {
                    let Units { columns, rows, origin, .. } = Units::fitted(&problem, budget.settings).0;
                    fitted_origin = Some(origin);
                    [columns, rows]
                }
            }
        });
        let origin = if is_same {
            Cow::Borrowed(&units.origin)
        } else {
            Cow::Owned(fitted_origin.unwrap_or_else(|| origin(&problem)))
        };
        let mut reach = postsolve.kept(&units.columns);
        let farthest = if recentring.is_some() { 0.0 } else { FARTHEST_SHIFT * units.primal };
        reach.iter_mut().for_each(|unit| *unit *= farthest);
        let free = if is_normal { FreeVariables::InCone } else { FreeVariables::Kept };
        let (mut form, mapping) = Form::of(&problem, Frame { origin: &origin, reach: &reach, free });
        let factors = own.map(|[columns, rows]| mapping.factors([&columns, &rows], form.coords()));
        let small_size =
            |factors: &[f64]| units.primal * mapping.typical_unit(&postsolve.kept(&units.columns), factors);
        let equilibration = equilibrate(&mut form, factors, recentring.as_ref().map(|_| small_size));
        let mut chain = Self { equilibration, mapping, lift, recentring, postsolve, reduced: None };
        let start = start.map(|start| chain.iterate(&problem, &start, &form));
        if let (Cow::Owned(reduced), true) = (problem, budget.settings.warm_start) {
            chain.reduced = Some(reduced);
        }
        Ok((chain, form, start))
    }

    /// Gives the form the vectors of a problem with the same matrices, and returns the start in its coordinates. Fails
    /// if presolve has made other matrices of them, or if the vectors call for other units.
    pub fn follow(&mut self, presolved: &mut Presolved, form: &mut Form, start: &Point) -> Option<Iterate> {
        let problem = &presolved.problem;
        let is_same = match (problem, &self.reduced) {
            (Cow::Borrowed(_), None) => true,
            (Cow::Owned(new), Some(old)) => self.lift.is_none() && new.has_same_matrices(old),
            _ => false,
        };
        let fits = is_same && self.mapping.fits(problem);
        (fits && self.equilibration.follow(form, self.mapping.vectors(problem))).then(|| {
            self.postsolve = std::mem::take(&mut presolved.postsolve);
            self.iterate(problem, &self.postsolve.reduce(start), form)
        })
    }

    /// A point of the last link's problem in the form's coordinates, within the cones.
    fn iterate(&self, problem: &Problem, point: &Point, form: &Form) -> Iterate {
        let [mut u, mut v] = self.equilibration.scale(self.mapping.pair(problem, point, form.coords()));
        form.cones.push_inside([&mut u, &mut v]);
        Iterate { u, v, tau: 1.0, kappa: 0.0 }
    }

    pub fn bytes(&self) -> usize {
        64 * self.equilibration.coords.len() + self.reduced.as_ref().map_or(0, Problem::bytes)
    }

    pub fn is_centred(&self) -> bool {
        self.recentring.is_some()
    }

    pub fn objective(&self, problem: &Problem) -> Objective {
        Objective {
            unit: self.equilibration.objective,
            offset: self.mapping.offset,
            constant: problem.offset,
        }
    }

    /// The caller's point, within its bounds.
    pub fn point(&self, problem: &Problem, iterate: &Iterate) -> Point {
        let (x, multipliers) =
            (self.variables(iterate, Some(iterate.tau)), self.multipliers(iterate, iterate.tau));
        let (mut x, multipliers) = self.postsolve.point(x, multipliers);
        for (j, x) in x.iter_mut().enumerate().filter(|(_, x)| x.is_finite()) {
            let (lb, ub) = (problem.lb[j], problem.ub[j]);
            let rounding = 4.0 * f64::EPSILON * (x.abs() + if lb.is_finite() { lb.abs() } else { 0.0 });
            let is_at = |bound: f64, weight: f64| weight > 0.0 && (*x - bound).abs() <= rounding;
            *x = if is_at(ub, multipliers.upper[j]) {
                ub
            } else if is_at(lb, multipliers.lower[j]) {
                lb
            } else {
                *x
            };
            *x = x.max(lb).min(ub);
        }
        Point { objective: check::objective(problem, &x), x, multipliers }
    }

    /// The caller's multipliers for the iterate as a certificate, in no particular scale.
    pub fn certificate(&self, iterate: &Iterate) -> Multipliers {
        self.postsolve.certificate(self.multipliers(iterate, 1.0))
    }

    /// The caller's variables for the iterate as a ray, in no particular scale.
    pub fn ray(&self, iterate: &Iterate) -> Vec<f64> {
        self.postsolve.ray(self.variables(iterate, None))
    }

    /// The presolved problem's x; without τ, a direction.
    fn variables(&self, iterate: &Iterate, tau: Option<f64>) -> Vec<f64> {
        let inverse = tau.map_or(1.0, f64::recip);
        let u = |coord: usize| iterate.u[coord] * self.equilibration.coords[coord] * inverse;
        let mut x = self.mapping.primal(u, tau.is_some());
        self.lift.inspect(|lift| lift.lower_variables(&mut x));
        self.recentring.iter().filter(|_| tau.is_some()).for_each(|link| link.undo_variables(&mut x));
        x
    }

    /// The presolved problem's multipliers.
    fn multipliers(&self, iterate: &Iterate, tau: f64) -> Multipliers {
        let (Equilibration { coords, objective, .. }, inverse) = (&self.equilibration, tau.recip());
        let u = |coord: usize| iterate.u[coord] * coords[coord] * inverse;
        let v = |coord: usize| iterate.v[coord] * objective / coords[coord] * inverse;
        let mut multipliers = self.mapping.multipliers(u, v);
        self.lift.inspect(|lift| lift.lower_multipliers(&mut multipliers));
        self.recentring.iter().for_each(|link| link.undo_multipliers(&mut multipliers));
        multipliers
    }
}
