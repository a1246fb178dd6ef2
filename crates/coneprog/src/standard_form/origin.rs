//! The way back from the standard form's nodes to a problem's variables and multipliers.

use crate::Multipliers;
use crate::lists::NONE;

/// A variable as `shift + factor · u[node]`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Variable {
    pub node: u32,
    pub shift: f64,
    pub factor: f64,
}

/// Which node stands for each variable, row and bound. A multiplier is z on an x node and y on a y node.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Origin {
    pub(super) x_nodes: usize,
    pub(super) variables: Vec<Variable>,
    pub(super) rows: Vec<u32>,
    /// For each variable, the nodes of its lower and upper bounds, or `NONE`.
    pub(super) bounds: Vec<[u32; 2]>,
    /// The objective where every node is 0.
    pub offset: f64,
}

impl Origin {
    /// The variables at the nodes `u`; with `shifted` off, a direction.
    pub fn primal(&self, u: impl Fn(usize) -> f64, shifted: bool) -> Vec<f64> {
        let value = |x: &Variable| x.factor * u(x.node as usize) + if shifted { x.shift } else { 0.0 };
        self.variables.iter().map(value).collect()
    }

    pub fn multipliers(&self, u: impl Fn(usize) -> f64, v: impl Fn(usize) -> f64) -> Multipliers {
        let value = |node: u32| match node {
            NONE => 0.0,
            _ if (node as usize) < self.x_nodes => v(node as usize),
            _ => u(node as usize),
        };
        Multipliers {
            rows: self.rows.iter().map(|&node| value(node)).collect(),
            lower: self.bounds.iter().map(|nodes| value(nodes[0])).collect(),
            upper: self.bounds.iter().map(|nodes| value(nodes[1])).collect(),
        }
    }

    pub fn bytes(&self) -> usize {
        32 * self.variables.len() + 4 * self.rows.len()
    }

    /// Whether every node has the same meaning in both.
    pub fn same_nodes(&self, other: &Self) -> bool {
        let nodes = |x: &Variable| x.node;
        (self.x_nodes, &self.rows, &self.bounds) == (other.x_nodes, &other.rows, &other.bounds)
            && self.variables.iter().map(nodes).eq(other.variables.iter().map(nodes))
    }
}
