//! A relaxation's point, and the bound that its multipliers prove.
//!
//! For any x̄, y ≥ 0 and z in the dual cone, every feasible x has an objective of at least
//!
//!   offset − ½x̄'Hx̄ − b'y + h'z + r'x,   with the reduced costs r = Hx̄ + f + A'y − G'z.
//!
//! Its minimum over a node's bounds needs no optimal multipliers, and holds for every part of that node.

use super::domain::Domain;
use super::stage::Stage;
use crate::cones::Side;
use crate::data::{Point, Problem};

/// The rounding error of an objective, as a share of its terms.
const ROUNDING: f64 = 1e-14;

/// A multiplier this far outside its cone, as a share of its length, is there by rounding.
const CONE_ROUNDING: f64 = 1e-9;

/// An integer variable's bound further off than this would multiply its residual, and is not relied on.
const FARTHEST_BOUND: f64 = 100.0;

/// A bound that is further below its objective than this many times the point's own error is weak, not inexact.
const MOST_SHORTFALL: f64 = 20.0;

pub struct Relaxed {
    pub point: Point,
    /// Whether the solver called it optimal.
    pub is_optimal: bool,
    /// How far its objective may be from the relaxation's minimum.
    pub error: f64,
    /// Those of the integer variables that the bound follows; 0 for all others.
    pub reduced_costs: Vec<f64>,
    /// The bound's other terms.
    constant: f64,
}

impl Relaxed {
    /// `problem` is the stage's with the node's bounds. With `is_verified`, the solver has found the multipliers
    /// dual feasible, so what is left of a continuous variable's residual is weighed near the point only.
    pub fn new(
        point: Point,
        is_optimal: bool,
        is_verified: bool,
        problem: &Problem,
        stage: &Stage,
        domain: &Domain,
    ) -> Self {
        let Point { x, multipliers, .. } = &point;
        let (mut reduced_costs, mut constant) = (problem.f.clone(), problem.offset);
        if let Some(h) = &problem.h {
            for (j, cost) in reduced_costs.iter_mut().enumerate() {
                let product = h.row_dot(j, x);
                *cost += product;
                constant -= 0.5 * x[j] * product;
            }
        }
        for (i, &y) in multipliers.rows.iter().enumerate().filter(|(_, y)| **y != 0.0) {
            let y = if i < problem.inequalities {
                y.max(0.0)
            } else if i < problem.linear_rows() {
                y
            } else {
                -y
            };
            problem.rows.entries(i).for_each(|(j, a)| reduced_costs[j] += a * y);
            constant -= problem.rhs[i] * y;
        }
        for (j, stored) in reduced_costs.iter_mut().enumerate() {
            let (cost, mut term) = (*stored, least(*stored, domain, j));
            let is_near = term.is_finite()
                && (!is_verified || (term - cost * x[j]).abs() <= FARTHEST_BOUND * cost.abs());
            if stage.model.is_integer[j] && is_near {
                continue;
            } else if is_verified {
                let bound = if cost > 0.0 { problem.lb[j] } else { problem.ub[j] };
                let held =
                    if cost > 0.0 { cost.min(multipliers.lower[j]) } else { cost.max(-multipliers.upper[j]) };
                let (held, at_bound) = if bound.is_finite() { (held, held * bound) } else { (0.0, 0.0) };
                term = term.max(at_bound + (cost - held) * x[j] - (cost - held).abs() * (1.0 + x[j].abs()));
            }
            (*stored, constant) = (0.0, constant + term);
        }
        if constant.is_nan() || !(is_verified || are_in_cones(problem, &multipliers.rows)) {
            constant = f64::NEG_INFINITY;
        }
        let mut relaxed = Self { error: 0.0, point, is_optimal, reduced_costs, constant };
        if is_optimal {
            let shortfall = (relaxed.point.objective - relaxed.bound(stage, domain)).abs();
            let error = error(problem, &relaxed.point);
            relaxed.error = error + shortfall.min(MOST_SHORTFALL * error);
        }
        relaxed
    }

    /// The bound for a part of the node that it was solved for.
    pub fn bound(&self, stage: &Stage, domain: &Domain) -> f64 {
        let terms = stage.integers.iter().map(|&j| least(self.reduced_costs[j], domain, j));
        if self.constant.is_finite() { self.constant + terms.sum::<f64>() } else { f64::NEG_INFINITY }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + 8 * (4 * self.point.x.len() + self.point.multipliers.rows.len())
    }
}

/// The least value of a variable's term.
fn least(cost: f64, domain: &Domain, j: usize) -> f64 {
    if cost == 0.0 { 0.0 } else { cost * if cost > 0.0 { domain.lb[j] } else { domain.ub[j] } }
}

fn are_in_cones(problem: &Problem, multipliers: &[f64]) -> bool {
    problem.cone_rows().all(|(kind, rows)| {
        let z = &multipliers[rows];
        kind.geometry().distance(Side::Dual, z)
            <= CONE_ROUNDING * z.iter().map(|entry| entry.abs()).sum::<f64>()
    })
}

/// About how far a nearly optimal point's objective is from the minimum: its complementarity, and its rounding.
pub fn error(problem: &Problem, Point { x, multipliers, .. }: &Point) -> f64 {
    let product = |i: usize| multipliers.rows[i] * (problem.rows.row_dot(i, x) - problem.rhs[i]);
    let linear = (0..problem.linear_rows()).filter(|&i| multipliers.rows[i] != 0.0).map(product);
    let cones = problem.cone_rows().map(|(_, rows)| rows.map(product).sum());
    let at = |weight: f64, distance: f64| if distance.is_finite() { weight * distance } else { 0.0 };
    let bounds = (0..x.len()).map(|j| {
        at(multipliers.lower[j], x[j] - problem.lb[j]) + at(multipliers.upper[j], problem.ub[j] - x[j])
    });
    let curved =
        |j: usize| problem.h.iter().flat_map(|h| h.entries(j)).map(|(k, h)| (h * x[k]).abs()).sum::<f64>();
    let terms: f64 =
        (0..x.len()).filter(|&j| x[j] != 0.0).map(|j| x[j].abs() * (problem.f[j].abs() + curved(j))).sum();
    linear.chain(cones).chain(bounds).map(f64::abs).sum::<f64>() + ROUNDING * (terms + problem.offset.abs())
}
