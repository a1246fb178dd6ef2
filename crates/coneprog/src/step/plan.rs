//! Which nodes are eliminated by formula, and which are left to the sparse factor.
//!
//! *Leaves* (a bound's row, a slack's column) fold into the diagonal of their one neighbour. Then a set
//! of *blocks*, each a single node or a whole cone and no two adjacent, is eliminated. The rest are kept.

use crate::Csr;
use crate::cones::Placed;
use crate::linalg::operator::Operator;
use crate::lists::{Lists, NONE};
use crate::standard_form::Form;

/// A block with this few neighbours is worth eliminating whatever they are.
const FEW_NEIGHBOURS: usize = 10;

/// A wider one may add this many edges for each that its neighbours have.
const CHEAP_FILL: usize = 3;

/// The most neighbours of a narrow block.
pub const NARROW: usize = 20;

/// Which blocks to eliminate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Eliminate {
    /// Every x, which leaves the normal equations.
    Variables,
    /// Those that a minimum-degree ordering would take first.
    Cheapest,
    /// The cheapest of those with few neighbours.
    Narrow,
    Nothing,
}

pub struct Leaf {
    pub node: u32,
    pub neighbour: u32,
    /// M's entry in the leaf's row.
    pub entry: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Kept,
    /// Kept for good: it is adjacent to an eliminated block.
    Blocked,
    Leaf,
    Eliminated,
}

pub struct Plan {
    /// In the order of folding.
    pub leaves: Vec<Leaf>,
    /// In increasing order, so x nodes come first.
    pub kept: Vec<u32>,
    pub kept_variables: usize,
    /// Each node's index in `kept`, or `NONE`.
    pub index: Vec<u32>,
    /// By node: whether its diagonal is positive, once the leaves are folded.
    pub positive: Vec<bool>,
    /// M's rows for the eliminated nodes over the kept ones, then a unit row for each node of a kept cone.
    pub rows: Operator,
    pub node_of_row: Vec<u32>,
    /// By node.
    pub row_of_node: Vec<u32>,
    /// The first rows are single nodes.
    pub singles: usize,
    pub eliminated: usize,
    /// Whether every block is kept, so that any pivot may be tiny.
    pub is_whole: bool,
}

/// The graph of A.
struct Graph<'a> {
    form: &'a Form,
    columns: Csr,
    roles: Vec<Role>,
    degrees: Vec<u32>,
    /// The most neighbours of a cheap block.
    widest: usize,
}

impl Graph<'_> {
    /// A node's neighbours, leaves included, each with M's entry in the node's row.
    #[inline(always)]
    fn entries(&self, node: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let n = self.form.variables;
        let (matrix, row, first, sign) =
            if node < n { (&self.columns, node, n, 1.0) } else { (&self.form.a.matrix, node - n, 0, -1.0) };
        matrix.entries(row).map(move |(other, value)| (first + other, sign * value))
    }

    #[inline(always)]
    fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        self.entries(node).map(|entry| entry.0).filter(|&other| self.roles[other] != Role::Leaf)
    }

    /// Whether the clique on these neighbours adds about as many edges as they have already.
    fn is_cheap(&self, neighbours: impl Iterator<Item = usize>, count: usize) -> bool {
        let present = || neighbours.map(|other| (self.degrees[other] as usize).min(count)).sum::<usize>();
        count <= FEW_NEIGHBOURS
            || count <= self.widest && count * (count - FEW_NEIGHBOURS) <= CHEAP_FILL * present()
    }

    fn eliminate(&mut self, node: usize) {
        self.roles[node] = Role::Eliminated;
        let n = self.form.variables;
        let (others, roles) = match node.checked_sub(n) {
            None => (self.columns.row(node).0, &mut self.roles[n..]),
            Some(row) => (self.form.a.matrix.row(row).0, &mut self.roles[..]),
        };
        for &other in others {
            let role = &mut roles[other as usize];
            *role = if *role == Role::Kept { Role::Blocked } else { *role };
        }
    }
}

impl Plan {
    pub fn new(form: &Form, eliminate: Eliminate) -> Self {
        let (n, nodes) = (form.variables, form.nodes());
        let columns = form.a.matrix.transposed();
        let lengths = columns.lengths().chain(form.a.matrix.lengths());
        let widest = if eliminate == Eliminate::Narrow { NARROW } else { usize::MAX };
        let mut graph =
            Graph { form, degrees: lengths.collect(), columns, roles: vec![Role::Kept; nodes], widest };
        let mut positive = vec![false; nodes];
        positive[form.cones.nodes.clone()].fill(true);
        if let Some(h) = &form.h {
            for j in (0..n).filter(|&j| !h.matrix.span(j).is_empty()) {
                positive[j] |= h.matrix.get(j, j) > Some(0.0);
                if h.matrix.row(j).0 != [j as u32] {
                    graph.roles[j] = Role::Blocked;
                }
            }
        }
        let mut single = vec![true; nodes];
        form.cones.lorentz.iter().flat_map(|cone| cone.nodes()).for_each(|node| single[node] = false);

        let leaves = fold_leaves(&mut graph, &single, &mut positive);
        let side = match eliminate {
            Eliminate::Variables => n,
            Eliminate::Cheapest | Eliminate::Narrow => nodes,
            Eliminate::Nothing => 0,
        };
        let cones = eliminate_cones(&mut graph, side, eliminate);
        let most = graph.degrees[..side].iter().max().map_or(0, |&most| most as usize);
        let by_degree = Lists::grouped(most + 1, |groups| {
            for node in
                (0..side).filter(|&node| single[node] && positive[node] && graph.roles[node] == Role::Kept)
            {
                groups.add(graph.degrees[node], node as u32);
            }
        });
        let mut node_of_row = Vec::with_capacity(nodes - leaves.len());
        for node in by_degree.items().iter().map(|&node| node as usize) {
            let cheap = || graph.is_cheap(graph.neighbours(node), graph.degrees[node] as usize);
            if graph.roles[node] == Role::Kept && (eliminate == Eliminate::Variables || cheap()) {
                graph.eliminate(node);
                node_of_row.push(node as u32);
            }
        }
        let singles = node_of_row.len();
        node_of_row.extend(cones.iter().flat_map(|cone| cone.nodes()).map(|node| node as u32));
        let eliminated = node_of_row.len();

        let is_kept = |node: usize| matches!(graph.roles[node], Role::Kept | Role::Blocked);
        let kept: Vec<u32> = (0..nodes as u32).filter(|&node| is_kept(node as usize)).collect();
        node_of_row.extend(kept.iter().filter(|&&node| !single[node as usize]));
        let (index, row_of_node) = (positions(&kept, nodes), positions(&node_of_row, nodes));
        let entries = node_of_row[..eliminated].iter().map(|&node| graph.degrees[node as usize] as usize);
        let entries = entries.sum::<usize>() + node_of_row.len() - eliminated;
        let mut rows = Csr::with_capacity(node_of_row.len(), kept.len(), entries);
        for &node in &node_of_row[..eliminated] {
            let entries = graph.entries(node as usize).filter(|entry| index[entry.0] != NONE);
            rows.push_row(entries.map(|(other, value)| (index[other] as usize, value)));
        }
        node_of_row[eliminated..]
            .iter()
            .for_each(|&node| rows.push_row([(index[node as usize] as usize, 1.0)]));
        let kept_variables = kept.partition_point(|&node| (node as usize) < n);
        let rows = Operator::new(rows);
        Self {
            leaves,
            kept,
            kept_variables,
            index,
            positive,
            rows,
            node_of_row,
            row_of_node,
            singles,
            eliminated,
            is_whole: eliminate == Eliminate::Nothing,
        }
    }

    /// The sign of a kept node's pivot.
    #[inline(always)]
    pub fn sign(&self, index: u32) -> f64 {
        if (index as usize) < self.kept_variables { 1.0 } else { -1.0 }
    }

    pub fn is_eliminated(&self, cone: &Placed) -> bool {
        self.index[cone.node(0)] == NONE
    }

    /// The rows that belong to a cone, in its order.
    #[inline(always)]
    pub fn rows_of(&self, cone: &Placed) -> impl Iterator<Item = usize> + Clone + '_ {
        cone.nodes().map(|node| self.row_of_node[node] as usize)
    }
}

fn positions(items: &[u32], size: usize) -> Vec<u32> {
    let mut positions = vec![NONE; size];
    items.iter().enumerate().for_each(|(position, &item)| positions[item as usize] = position as u32);
    positions
}

/// Rows first, so that a slack with an upper bound folds too.
fn fold_leaves(graph: &mut Graph, single: &[bool], positive: &mut [bool]) -> Vec<Leaf> {
    let (n, mut leaves) = (graph.form.variables, Vec::new());
    for node in (n..single.len()).chain(0..n) {
        if graph.degrees[node] != 1 || !single[node] || !positive[node] || graph.roles[node] != Role::Kept {
            continue;
        }
        let remaining = graph.entries(node).find(|entry| graph.roles[entry.0] != Role::Leaf);
        if let Some((neighbour, entry)) = remaining.filter(|entry| single[entry.0]) {
            leaves.push(Leaf { node: node as u32, neighbour: neighbour as u32, entry });
            graph.roles[node] = Role::Leaf;
            graph.degrees[neighbour] -= 1;
            positive[neighbour] = true;
        }
    }
    leaves
}

/// Cones go before single nodes, since their inverse is known more exactly than a factor would find it.
fn eliminate_cones(graph: &mut Graph, side: usize, eliminate: Eliminate) -> Vec<Placed> {
    let form = graph.form;
    let (mut eliminated, mut neighbours) = (Vec::new(), Vec::new());
    let mut seen = vec![NONE; if form.cones.lorentz.is_empty() { 0 } else { form.nodes() }];
    for (index, cone) in form.cones.lorentz.iter().enumerate().filter(|(_, cone)| cone.node(0) < side) {
        if cone.nodes().any(|node| graph.roles[node] != Role::Kept) {
            continue;
        }
        if eliminate != Eliminate::Variables
            && cone.nodes().map(|node| graph.degrees[node] as usize).sum::<usize>() > FEW_NEIGHBOURS
        {
            neighbours.clear();
            for other in cone.nodes().flat_map(|node| graph.neighbours(node)) {
                if std::mem::replace(&mut seen[other], index as u32) != index as u32 {
                    neighbours.push(other);
                }
            }
            let cheap_alone =
                |node: usize| graph.is_cheap(graph.neighbours(node), graph.degrees[node] as usize);
            if !graph.is_cheap(neighbours.iter().copied(), neighbours.len()) && !cone.nodes().all(cheap_alone)
            {
                continue;
            }
        }
        cone.nodes().for_each(|node| graph.eliminate(node));
        eliminated.push(*cone);
    }
    eliminated
}
