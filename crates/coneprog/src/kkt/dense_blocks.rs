//! Adds small dense blocks to the reduced matrix entry by entry.
//!
//! A block with the rows B adds Σ gg' with g = B'f, over its roots f. In that form it is positive
//! semidefinite whatever the rounding.

use super::contributions::Contributions;
use super::plan::Plan;
use crate::cones::{Cones, DENSE_SIZE, Scaling};
use crate::linalg::ldl::pairs;

struct Header {
    width: u32,
    entries: u32,
    inverse: bool,
    negative: bool,
}

/// One entry of B: `value` times a root at `coord` goes to its g at `local`.
struct Entry {
    coord: u32,
    local: u32,
    value: f64,
}

pub struct DenseCliques {
    headers: Vec<Header>,
    entries: Vec<Entry>,
    /// All zero between uses.
    g: Vec<[f64; DENSE_SIZE]>,
}

impl DenseCliques {
    pub fn new(plan: &Plan, contributions: &Contributions, cones: &Cones) -> Self {
        let (mut headers, mut entries) = (Vec::with_capacity(contributions.dense.len()), Vec::new());
        let mut local = vec![0; if contributions.dense.is_empty() { 0 } else { plan.kept.len() }];
        for &index in &contributions.dense {
            let (cone, support) = (&cones.blocks[index as usize], contributions.supports.get(index as usize));
            support.iter().enumerate().for_each(|(place, &coord)| local[coord as usize] = place as u32);
            let first = entries.len();
            for (coord, row) in cone.coords().zip(plan.rows_of(cone)) {
                let entry = |(a, value): (usize, f64)| Entry { coord: coord as u32, local: local[a], value };
                entries.extend(plan.rows.matrix.entries(row).map(entry));
            }
            headers.push(Header {
                width: support.len() as u32,
                entries: (entries.len() - first) as u32,
                inverse: plan.is_eliminated(cone),
                negative: plan.sign(support[0]) < 0.0,
            });
        }
        let widest = headers.iter().map(|header| header.width as usize).max().unwrap_or(0);
        Self { headers, entries, g: vec![[0.0; DENSE_SIZE]; widest] }
    }

    /// Returns the slots that follow the blocks'.
    pub fn add<'a>(&mut self, scaling: &Scaling, mut slots: &'a [u32], values: &mut [f64]) -> &'a [u32] {
        #[inline(always)]
        fn add(g: &mut [[f64; DENSE_SIZE]], sign: f64, slots: &[u32], values: &mut [f64]) {
            let (slots, mut next) = (&slots[..pairs(g.len())], 0);
            for a in 0..g.len() {
                let own = g[a].map(|entry| sign * entry);
                for other in &g[a..] {
                    values[slots[next] as usize] += own[0] * other[0] + own[1] * other[1] + own[2] * other[2];
                    next += 1;
                }
                g[a] = [0.0; DENSE_SIZE];
            }
        }

        let mut entries = &self.entries[..];
        for header in &self.headers {
            let (g, roots) = (&mut self.g[..header.width as usize], scaling.roots(header.inverse));
            for entry in entries.split_off(..header.entries as usize).unwrap_or_default() {
                for (g, root) in g[entry.local as usize].iter_mut().zip(roots) {
                    *g += entry.value * root[entry.coord as usize];
                }
            }
            let sign = if header.negative { -1.0 } else { 1.0 };
            // Constant lengths unroll both loops.
            match g.len() {
                2 => add(&mut g[..2], sign, slots, values),
                3 => add(&mut g[..3], sign, slots, values),
                _ => add(g, sign, slots, values),
            }
            slots = &slots[pairs(g.len())..];
        }
        slots
    }
}
