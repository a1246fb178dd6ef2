//! The way back from the standard form's coordinates to a problem's variables and multipliers.

use crate::data::Multipliers;
use crate::linalg::lists::NONE;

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

    pub fn bytes(&self) -> usize {
        32 * self.variables.len() + 4 * self.rows.len()
    }

    /// Whether every coordinate has the same meaning in both.
    pub fn same_coords(&self, other: &Self) -> bool {
        let coords = |x: &Variable| x.coord;
        (self.x_coords, &self.rows, &self.bounds) == (other.x_coords, &other.rows, &other.bounds)
            && self.variables.iter().map(coords).eq(other.variables.iter().map(coords))
    }
}
