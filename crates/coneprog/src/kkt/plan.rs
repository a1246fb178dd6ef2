//! Which coordinates are eliminated by formula, and which are left to the sparse factor.
//!
//! *Leaves* (a bound's row, a slack's column) fold into the diagonal of their one neighbour. Then a set
//! of *blocks*, each a single coordinate or a whole cone and no two adjacent, is eliminated. The rest are kept.
//! A block that is an operator is always among the eliminated. A cone that is set *apart* counts as single
//! coordinates, since only the diagonal of its Θ enters here.

use crate::cones::{Placed, Structure};
use crate::data::Form;
use crate::linalg::Csr;
use crate::linalg::lists::{Lists, NONE};
use std::ops::Range;

/// A block with this few neighbours is worth eliminating whatever they are.
const FEW_NEIGHBOURS: usize = 10;

/// A wider one may add this many edges for each that its neighbours have.
const CHEAP_FILL: usize = 3;

/// The most neighbours of a narrow block.
pub const NARROW: usize = 20;

/// A smaller cone is not set apart.
const SMALLEST_APART: usize = 64;

/// Beside rows this short, a cone's two terms would be most of the factor.
const SHORT_ROW: usize = 4;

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
    pub coord: u32,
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
    /// The cones that are set apart, each with its coordinates.
    pub apart: Vec<(usize, Range<usize>)>,
    /// In the order of folding.
    pub leaves: Vec<Leaf>,
    /// In increasing order, so x coordinates come first.
    pub kept: Vec<u32>,
    pub kept_variables: usize,
    /// Each coordinate's index in `kept`, or `NONE`.
    pub index: Vec<u32>,
    /// By coordinate: whether its pivot is sure to be positive, once the leaves are folded.
    pub positive: Vec<bool>,
    /// M's rows for the eliminated coordinates over the kept ones, then a unit row for each coordinate of a kept cone,
    /// then M's rows for the operators.
    pub rows: Csr,
    pub coord_of_row: Vec<u32>,
    /// By coordinate.
    pub row_of_coord: Vec<u32>,
    /// The first rows are single coordinates.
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
    /// A coordinate's neighbours, leaves included, each with M's entry in the coordinate's row.
    #[inline(always)]
    fn entries(&self, coord: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let n = self.form.variables;
        let (matrix, row, first, sign) =
            if coord < n { (&self.columns, coord, n, 1.0) } else { (&self.form.a, coord - n, 0, -1.0) };
        matrix.entries(row).map(move |(other, value)| (first + other, sign * value))
    }

    #[inline(always)]
    fn neighbours(&self, coord: usize) -> impl Iterator<Item = usize> + '_ {
        self.entries(coord).map(|entry| entry.0).filter(|&other| self.roles[other] != Role::Leaf)
    }

    /// Whether the clique on these neighbours adds about as many edges as they have already.
    fn is_cheap(&self, neighbours: impl Iterator<Item = usize>, count: usize) -> bool {
        let present = || neighbours.map(|other| (self.degrees[other] as usize).min(count)).sum::<usize>();
        count <= FEW_NEIGHBOURS
            || count <= self.widest && count * (count - FEW_NEIGHBOURS) <= CHEAP_FILL * present()
    }

    /// Whether most coordinates of a wide cone have a bound and several rows, as a portfolio's weights do. Eliminating
    /// such a coordinate would hand all its rows to the bound, whose elimination would then repeat the work.
    fn is_mostly_bounded(&self, cone: &Placed) -> bool {
        let is_bound = |other: usize| self.degrees[other] == 1 && self.form.cones.coords.contains(&other);
        let is_bounded = |&coord: &usize| self.degrees[coord] > 2 && self.neighbours(coord).any(is_bound);
        cone.size() > NARROW && 2 * cone.coords().filter(is_bounded).count() > cone.size()
    }

    /// Whether a wide cone has short rows, or coordinates that would mostly fold as leaves or take their bounds as leaves.
    /// A portfolio's specific risks fold. Its weights can then be eliminated, as they are when the risk is in H.
    fn is_better_apart(&self, cone: &Placed) -> bool {
        let (size, n, coords) = (cone.size(), self.form.variables, self.form.coords());
        let other_side = if cone.coord(0) < n { coords - n } else { n };
        // Its terms then cost passes over all the coordinates, where they would otherwise have its neighbours alone.
        let holds = |share: f64| size as f64 >= share * coords as f64;
        if size < SMALLEST_APART
            || !holds(0.16)
            || 2 * other_side < size
            || cone.structure() != Structure::LowRank
        {
            return false;
        }
        let degrees = || cone.coords().map(|coord| self.degrees[coord] as usize);
        holds(0.3) && degrees().sum::<usize>() <= SHORT_ROW * size
            || 4 * degrees().filter(|&degree| degree == 1).count() > 3 * size
            || self.is_mostly_bounded(cone)
    }

    fn eliminate(&mut self, coord: usize) {
        self.roles[coord] = Role::Eliminated;
        let n = self.form.variables;
        let (others, roles) = match coord.checked_sub(n) {
            None => (self.columns.row(coord).0, &mut self.roles[n..]),
            Some(row) => (self.form.a.row(row).0, &mut self.roles[..]),
        };
        for &other in others {
            let role = &mut roles[other as usize];
            *role = if *role == Role::Kept { Role::Blocked } else { *role };
        }
    }
}

impl Plan {
    pub fn new(form: &Form, eliminate: Eliminate) -> Self {
        let (n, coords) = (form.variables, form.coords());
        let columns = form.a.transposed();
        let lengths = columns.lengths().chain(form.a.lengths());
        let widest = if eliminate == Eliminate::Narrow { NARROW } else { usize::MAX };
        let mut graph =
            Graph { form, degrees: lengths.collect(), columns, roles: vec![Role::Kept; coords], widest };
        let mut positive = vec![false; coords];
        positive[form.cones.coords.clone()].fill(true);
        if let Some(h) = &form.h {
            for j in (0..n).filter(|&j| !h.span(j).is_empty()) {
                // Among coupled variables a positive entry is no positive pivot, since H may be singular.
                if h.row(j).0 == [j as u32] {
                    positive[j] |= h.get(j, j) > Some(0.0);
                } else {
                    graph.roles[j] = Role::Blocked;
                }
            }
        }
        let mut single = vec![true; coords];
        form.cones.blocks.iter().flat_map(|cone| cone.coords()).for_each(|coord| single[coord] = false);
        let mut apart = Vec::new();
        for (index, cone) in form.cones.blocks.iter().enumerate() {
            if matches!(eliminate, Eliminate::Cheapest | Eliminate::Narrow) && graph.is_better_apart(cone) {
                let coords = cone.coord(0)..cone.coord(cone.size() - 1) + 1;
                assert_eq!(
                    coords.len(),
                    cone.size(),
                    "too few cones are this large for them to be interleaved"
                );
                single[coords.clone()].fill(true);
                apart.push((index, coords));
            }
        }

        let leaves = fold_leaves(&mut graph, &single, &mut positive);
        let operators = form.cones.blocks.iter().filter(|cone| cone.structure() == Structure::Operator);
        let operators = operators.flat_map(|cone| cone.coords());
        operators.clone().for_each(|coord| graph.eliminate(coord));
        let side = match eliminate {
            Eliminate::Variables => n,
            Eliminate::Cheapest | Eliminate::Narrow => coords,
            Eliminate::Nothing => 0,
        };
        let cones = eliminate_cones(&mut graph, &single, side, eliminate);
        let most = graph.degrees[..side].iter().max().map_or(0, |&most| most as usize);
        let by_degree = Lists::grouped(most + 1, |lists| {
            for coord in (0..side)
                .filter(|&coord| single[coord] && positive[coord] && graph.roles[coord] == Role::Kept)
            {
                lists.add(graph.degrees[coord], coord as u32);
            }
        });
        let mut coord_of_row = Vec::with_capacity(coords - leaves.len());
        for coord in by_degree.items().iter().map(|&coord| coord as usize) {
            let cheap = || graph.is_cheap(graph.neighbours(coord), graph.degrees[coord] as usize);
            if graph.roles[coord] == Role::Kept && (eliminate == Eliminate::Variables || cheap()) {
                graph.eliminate(coord);
                coord_of_row.push(coord as u32);
            }
        }
        let singles = coord_of_row.len();
        coord_of_row.extend(cones.iter().flat_map(|cone| cone.coords()).map(|coord| coord as u32));
        let eliminated = coord_of_row.len();

        let is_kept = |coord: usize| matches!(graph.roles[coord], Role::Kept | Role::Blocked);
        let kept: Vec<u32> = (0..coords as u32).filter(|&coord| is_kept(coord as usize)).collect();
        coord_of_row.extend(kept.iter().filter(|&&coord| !single[coord as usize]));
        let units = eliminated..coord_of_row.len();
        coord_of_row.extend(operators.map(|coord| coord as u32));
        let (index, row_of_coord) = (positions(&kept, coords), positions(&coord_of_row, coords));
        let of_m = coord_of_row[..eliminated].iter().chain(&coord_of_row[units.end..]);
        let entries = of_m.map(|&coord| graph.degrees[coord as usize] as usize).sum::<usize>() + units.len();
        let mut rows = Csr::with_capacity(coord_of_row.len(), kept.len(), entries);
        for (row, &coord) in coord_of_row.iter().enumerate() {
            if units.contains(&row) {
                rows.push_row([(index[coord as usize] as usize, 1.0)]);
                continue;
            }
            let entries = graph.entries(coord as usize).filter(|entry| index[entry.0] != NONE);
            rows.push_row(entries.map(|(other, value)| (index[other] as usize, value)));
        }
        let kept_variables = kept.partition_point(|&coord| (coord as usize) < n);
        Self {
            apart,
            leaves,
            kept,
            kept_variables,
            index,
            positive,
            rows,
            coord_of_row,
            row_of_coord,
            singles,
            eliminated,
            is_whole: eliminate == Eliminate::Nothing,
        }
    }

    /// The sign of a kept coordinate's pivot.
    #[inline(always)]
    pub fn sign(&self, index: u32) -> f64 {
        if (index as usize) < self.kept_variables { 1.0 } else { -1.0 }
    }

    pub fn is_apart(&self, cone: usize) -> bool {
        self.apart.iter().any(|apart| apart.0 == cone)
    }

    pub fn is_eliminated(&self, cone: &Placed) -> bool {
        self.index[cone.coord(0)] == NONE
    }

    /// The rows that belong to a cone, in its order.
    #[inline(always)]
    pub fn rows_of(&self, cone: &Placed) -> impl Iterator<Item = usize> + Clone + '_ {
        cone.coords().map(|coord| self.row_of_coord[coord] as usize)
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
    for coord in (n..single.len()).chain(0..n) {
        if graph.degrees[coord] != 1 || !single[coord] || !positive[coord] || graph.roles[coord] != Role::Kept
        {
            continue;
        }
        let remaining = graph.entries(coord).find(|entry| graph.roles[entry.0] != Role::Leaf);
        if let Some((neighbour, entry)) = remaining.filter(|entry| single[entry.0]) {
            leaves.push(Leaf { coord: coord as u32, neighbour: neighbour as u32, entry });
            graph.roles[coord] = Role::Leaf;
            graph.degrees[neighbour] -= 1;
            positive[neighbour] = true;
        }
    }
    leaves
}

/// Cones go before single coordinates, since their inverse is known more exactly than a factor would find it.
fn eliminate_cones(graph: &mut Graph, single: &[bool], side: usize, eliminate: Eliminate) -> Vec<Placed> {
    let form = graph.form;
    let (mut eliminated, mut neighbours) = (Vec::new(), Vec::new());
    let mut seen = vec![NONE; if form.cones.blocks.is_empty() { 0 } else { form.coords() }];
    for (index, cone) in form.cones.blocks.iter().enumerate().filter(|(_, cone)| cone.coord(0) < side) {
        if single[cone.coord(0)] || cone.coords().any(|coord| graph.roles[coord] != Role::Kept) {
            continue;
        }
        if eliminate != Eliminate::Variables && graph.is_mostly_bounded(cone) {
            continue;
        }
        if eliminate != Eliminate::Variables
            && cone.coords().map(|coord| graph.degrees[coord] as usize).sum::<usize>() > FEW_NEIGHBOURS
        {
            neighbours.clear();
            for other in cone.coords().flat_map(|coord| graph.neighbours(coord)) {
                if std::mem::replace(&mut seen[other], index as u32) != index as u32 {
                    neighbours.push(other);
                }
            }
            let cheap_alone =
                |coord: usize| graph.is_cheap(graph.neighbours(coord), graph.degrees[coord] as usize);
            if !graph.is_cheap(neighbours.iter().copied(), neighbours.len())
                && !cone.coords().all(cheap_alone)
            {
                continue;
            }
        }
        cone.coords().for_each(|coord| graph.eliminate(coord));
        eliminated.push(*cone);
    }
    eliminated
}
