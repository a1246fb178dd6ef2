//! Sums a front of wide contributions with dense kernels, and adds the sum to the reduced matrix.
//!
//! Dense rows are the columns of one panel P, and the sum is P·diag(weights)·P'. A cone's two terms are
//! two more columns, and so are a dense block's roots. The tail rows of a cone share one weight, so a long
//! tail's product is formed once.

use super::contributions::{Contribution, Front};
use super::parts::Parts;
use super::plan::Plan;
use super::sparse_rows::{SparseRows, is_dense};
use crate::cones::{Cones, DENSE_SIZE, Placed, Scaling, Split};
use crate::linalg::dense::{PRODUCT_SPEED, add_lower_product};
use crate::linalg::ldl::pairs;
use crate::linalg::simd::{axpy, vectorized};
use crate::runtime::Budget;

/// From this many dense rows, reading their product from memory beats computing it again.
const SHORTEST_CACHED_TAIL: usize = 12;

/// A cached product may take this many times the memory of its rows.
const CACHE_GROWTH: usize = 8;

/// The columns of one product: enough for full speed, and few enough to stay in cache.
const DEPTH: usize = 256;

/// Working space that all fronts share.
pub struct Scratch {
    sum: Vec<f64>,
    packed: Vec<f64>,
    scaled: Vec<f64>,
    /// By coordinate; all zero between uses.
    pub vector: Vec<f64>,
    local: Vec<u32>,
}

impl Scratch {
    pub fn new(fronts: &[Front], kept: usize, coords: usize) -> Self {
        let size = fronts.iter().map(|front| front.members.len()).max().unwrap_or(0);
        let (sum, packed) = (vec![0.0; size * size], vec![0.0; pairs(size)]);
        Self {
            sum,
            packed,
            scaled: Vec::new(),
            vector: vec![0.0; coords],
            local: vec![0; if size > 0 { kept } else { 0 }],
        }
    }
}

/// Writes B'·`by_coord` for one cone's rows B on these members; `vector` is [`Scratch::vector`].
pub fn combine_rows(
    (plan, parts): (&Plan, &Parts),
    cone: &Placed,
    by_coord: &[f64],
    (members, vector): (&[u32], &mut [f64]),
    column: &mut [f64],
) {
    let coord = |kept: u32| plan.kept[kept as usize] as usize;
    let rows = plan.rows_of(cone).zip(cone.coords().map(|coord| by_coord[coord]));
    parts.eliminated.add_rows((&plan.rows, coord), rows, vector);
    for (entry, &member) in column.iter_mut().zip(members) {
        *entry = std::mem::take(&mut vector[coord(member)]);
    }
}

/// One front, ready to be summed.
pub struct DenseSum {
    members: Vec<u32>,
    /// The dense rows, then each cone's plus and minus terms, then each dense block's roots.
    panel: Vec<f64>,
    weights: Vec<f64>,
    dense_rows: Vec<u32>,
    sparse_rows: SparseRows,
    cones: Vec<u32>,
    blocks: Vec<u32>,
    /// A coordinate of the tail, and the lower triangle of the tail's product.
    tails: Vec<(u32, Vec<f64>)>,
}

impl DenseSum {
    pub fn new(plan: &Plan, all_cones: &Cones, front: Front, scratch: &mut Scratch, budget: &Budget) -> Self {
        let (members, size) = (&front.members, front.members.len());
        members.iter().enumerate().for_each(|(place, &coord)| scratch.local[coord as usize] = place as u32);
        let is_dense = |&row: &u32| is_dense(plan.rows.span(row as usize).len(), size);
        let write_panel = |rows: &[u32], columns: usize| {
            let mut panel = vec![0.0; size * columns];
            for (column, &row) in panel.chunks_exact_mut(size.max(1)).zip(rows) {
                plan.rows
                    .entries(row as usize)
                    .for_each(|(coord, value)| column[scratch.local[coord] as usize] = value);
            }
            panel
        };
        let (mut rows, mut cones, mut blocks, mut tails) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for contribution in front.contributions {
            let index = match contribution {
                Contribution::Row(row) => {
                    rows.push(row);
                    continue;
                }
                Contribution::Dense(index) => {
                    blocks.push(index);
                    continue;
                }
                Contribution::Cone(index) => index,
            };
            let cone = &all_cones.blocks[index as usize];
            let own = plan.rows_of(cone).map(|row| row as u32);
            cones.push(index);
            let dense = own.clone().skip(cone.heads()).filter(is_dense).count();
            if dense < SHORTEST_CACHED_TAIL || pairs(size) > CACHE_GROWTH * dense * size {
                rows.extend(own);
                continue;
            }
            rows.extend(own.clone().take(cone.heads()));
            let sum = &mut scratch.sum[..size * size];
            sum.fill(0.0);
            for chunk in own.skip(cone.heads()).collect::<Vec<_>>().chunks(DEPTH) {
                let panel = write_panel(chunk, chunk.len());
                add_lower_product(sum, size, &panel, &panel, budget);
            }
            let mut triangle = Vec::with_capacity(pairs(size));
            (0..size).for_each(|a| triangle.extend_from_slice(&sum[a * size + a..(a + 1) * size]));
            tails.push((cone.coord(cone.heads()) as u32, triangle));
        }
        let (dense_rows, sparse_rows): (Vec<u32>, _) = rows.into_iter().partition(is_dense);
        let mut weights = vec![0.0; dense_rows.len()];
        weights.extend(cones.iter().flat_map(|_| [1.0, -1.0]));
        weights.extend(blocks.iter().flat_map(|_| [1.0; DENSE_SIZE]));
        let panel = write_panel(&dense_rows, weights.len());
        scratch.scaled.resize(scratch.scaled.len().max(size * weights.len().min(DEPTH)), 0.0);
        let sparse_rows = SparseRows::new(sparse_rows, &plan.rows, size);
        Self { members: front.members, panel, weights, dense_rows, sparse_rows, cones, blocks, tails }
    }

    /// Leaves the sum in the scratch space. `split` holds the single coordinates' weights.
    pub fn sum(
        &mut self,
        (plan, parts): (&Plan, &Parts),
        scaling: &Scaling,
        split: &mut Split,
        scratch: &mut Scratch,
        budget: &Budget,
    ) {
        let size = self.members.len();
        let (terms, roots) =
            self.panel[size * self.dense_rows.len()..].split_at_mut(2 * size * self.cones.len());
        vectorized!(for (&index, columns) in
            self.blocks.iter().zip(roots.chunks_exact_mut(DENSE_SIZE * size.max(1)))
        {
            let cone = &scaling.cones.blocks[index as usize];
            for (root, column) in
                scaling.roots(plan.is_eliminated(cone)).iter().zip(columns.chunks_exact_mut(size))
            {
                combine_rows((plan, parts), cone, root, (&self.members, &mut scratch.vector), column);
            }
        });
        let terms = terms.chunks_exact_mut(2 * size.max(1));
        vectorized!(for (&index, columns) in self.cones.iter().zip(terms) {
            let cone = &scaling.cones.blocks[index as usize];
            scaling.split(index as usize, plan.is_eliminated(cone), split);
            for (by_coord, column) in
                [&split.plus, &split.minus].into_iter().zip(columns.chunks_exact_mut(size))
            {
                combine_rows((plan, parts), cone, by_coord, (&self.members, &mut scratch.vector), column);
            }
        });
        let weight = |row: u32| split.diagonal[plan.coord_of_row[row as usize] as usize];
        self.weights.iter_mut().zip(&self.dense_rows).for_each(|(entry, &row)| *entry = weight(row));

        let sum = &mut scratch.sum[..size * size];
        (0..size).for_each(|a| sum[a * size + a..(a + 1) * size].fill(0.0));
        for (panel, weights) in self.panel.chunks(DEPTH * size.max(1)).zip(self.weights.chunks(DEPTH)) {
            let scaled = &mut scratch.scaled[..panel.len()];
            vectorized!(for ((scaled, column), weight) in
                scaled.chunks_exact_mut(size).zip(panel.chunks_exact(size)).zip(weights)
            {
                scaled.iter_mut().zip(column).for_each(|(scaled, entry)| *scaled = weight * entry);
            });
            add_lower_product(sum, size, panel, scaled, budget);
        }
        self.members
            .iter()
            .enumerate()
            .for_each(|(place, &coord)| scratch.local[coord as usize] = place as u32);
        self.sparse_rows.add(scaling.team, (&plan.rows, weight), (&scratch.local, size), sum);
        let packed = &mut scratch.packed[..pairs(size)];
        let mut rest = &mut packed[..];
        for a in 0..size {
            rest.split_off_mut(..size - a)
                .unwrap_or_default()
                .copy_from_slice(&sum[a * size + a..(a + 1) * size]);
        }
        vectorized!(for (coord, triangle) in &self.tails {
            axpy(packed, split.diagonal[*coord as usize], triangle);
        });
    }

    /// Adds the sum, and returns the slots that follow this front's.
    pub fn add<'a>(&self, plan: &Plan, scratch: &Scratch, slots: &'a [u32], values: &mut [f64]) -> &'a [u32] {
        let (own, rest) = slots.split_at(pairs(self.members.len()));
        let sign = self.members.first().map_or(1.0, |&member| plan.sign(member));
        own.iter().zip(&scratch.packed).for_each(|(&slot, entry)| values[slot as usize] += sign * entry);
        rest
    }

    /// About what a sum costs, in indexed multiply-adds.
    pub fn work(&self) -> f64 {
        (pairs(self.members.len()) * self.weights.len()) as f64 / PRODUCT_SPEED
            + self.sparse_rows.products as f64
    }
}
