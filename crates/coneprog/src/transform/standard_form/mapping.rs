//! Between the standard form's coordinates and a problem's variables and multipliers.

use super::{Home, Source};
use crate::data::{Multipliers, Point, Problem};
use crate::linalg::lists::NONE;
use crate::linalg::simd::{log, power};

/// A variable as `shift + factor · u[coord]`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Variable {
    pub coord: u32,
    pub shift: f64,
    pub factor: f64,
}

/// Which coordinate stands for each variable, row and bound. A multiplier is z on an x coordinate and y on a y coordinate.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Mapping {
    pub(super) x_coords: usize,
    pub(super) variables: Vec<Variable>,
    pub(super) rows: Vec<u32>,
    /// For each variable, the coordinates of its lower and upper bounds, or `NONE`.
    pub(super) bounds: Vec<[u32; 2]>,
    /// The cone rows that the last equalities tie to their own coordinates.
    pub(super) links: Vec<u32>,
    /// What each variable and each row of the form is, and the rows that [`Placement`](super::Placement) fixed.
    pub(super) homes: Vec<Home>,
    pub(super) sources: Vec<Source>,
    pub(super) fixed: Vec<(usize, f64)>,
    /// The objective where every coordinate is 0.
    pub offset: f64,
}

impl Mapping {
    /// The variables at the coordinates `u`; with `shifted` off, a direction.
    pub fn primal(&self, u: impl Fn(usize) -> f64, shifted: bool) -> Vec<f64> {
        let value = |x: &Variable| x.factor * u(x.coord as usize) + if shifted { x.shift } else { 0.0 };
        self.variables.iter().map(value).collect()
    }

    pub fn multipliers(&self, u: impl Fn(usize) -> f64, v: impl Fn(usize) -> f64) -> Multipliers {
        let value = |coord: u32| match coord {
            NONE => 0.0,
            _ if (coord as usize) < self.x_coords => v(coord as usize),
            _ => u(coord as usize),
        };
        Multipliers {
            rows: self.rows.iter().map(|&coord| value(coord)).collect(),
            lower: self.bounds.iter().map(|coords| value(coords[0])).collect(),
            upper: self.bounds.iter().map(|coords| value(coords[1])).collect(),
        }
    }

    /// The factors on the columns and rows that put the form in these units of the variables and rows.
    pub fn factors(&self, [columns, rows]: [&[f64]; 2], coords: usize) -> Vec<f64> {
        let mut factors = vec![1.0; coords];
        let mut set = |coord: u32, unit: f64| {
            if let Some(factor) = factors.get_mut(coord as usize) {
                *factor = if (coord as usize) < self.x_coords { unit } else { unit.recip() };
            }
        };
        for ((x, bounds), &unit) in self.variables.iter().zip(&self.bounds).zip(columns) {
            [x.coord, bounds[0], bounds[1]].into_iter().for_each(|coord| set(coord, unit));
        }
        self.rows.iter().zip(rows).for_each(|(&coord, &unit)| set(coord, unit));
        self.links_in(coords).for_each(|(coord, row)| set(coord as u32, rows[row]));
        factors
    }

    /// The geometric mean of these units of the variables, beside the factors on their coordinates.
    pub fn typical_unit(&self, units: &[f64], factors: &[f64]) -> f64 {
        let logs = self
            .variables
            .iter()
            .zip(units)
            .map(|(x, unit)| log(unit / (x.factor * factors[x.coord as usize])));
        power(logs.sum::<f64>() / units.len().max(1) as f64)
    }

    /// A point as a pair (u, v), whose slacks may lie outside their cones.
    pub fn pair(
        &self,
        problem: &Problem,
        Point { x, multipliers, .. }: &Point,
        coords: usize,
    ) -> [Vec<f64>; 2] {
        let (mut u, mut v) = (vec![0.0; coords], vec![0.0; coords]);
        self.variables
            .iter()
            .zip(x)
            .for_each(|(own, x)| u[own.coord as usize] = (x - own.shift) / own.factor);
        let mut set = |coord: u32, slack: f64, multiplier: f64| match coord as usize {
            _ if coord == NONE => {}
            coord if coord < self.x_coords => (u[coord], v[coord]) = (slack, multiplier),
            coord => (u[coord], v[coord]) = (multiplier, slack),
        };
        for (j, &[lower, upper]) in self.bounds.iter().enumerate() {
            set(lower, x[j] - problem.lb[j], multipliers.lower[j]);
            set(upper, problem.ub[j] - x[j], multipliers.upper[j]);
        }
        for (i, (&coord, &multiplier)) in self.rows.iter().zip(&multipliers.rows).enumerate() {
            let entry = || problem.rows.row_dot(i, x) - problem.rhs[i];
            let is_equality = (problem.inequalities..problem.linear_rows()).contains(&i);
            set(
                coord,
                if is_equality {
                    0.0
                } else if i < problem.inequalities {
                    -entry()
                } else {
                    entry()
                },
                multiplier,
            );
        }
        self.links_in(coords).for_each(|(coord, row)| u[coord] = -multipliers.rows[row]);
        [u, v]
    }

    /// Each link's coordinate, and its row.
    fn links_in(&self, coords: usize) -> impl Iterator<Item = (usize, usize)> {
        (coords - self.links.len()..).zip(self.links.iter().map(|&row| row as usize))
    }
}
