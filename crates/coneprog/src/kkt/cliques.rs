//! Adds narrow contributions to the reduced matrix entry by entry, each branch of the factor on its own thread.
//!
//! - A single coordinate adds a weight times its row's outer product.
//! - A cone with the rows B adds B'Θ⁻¹B = (gg' − G)/η², where g = √2 B'Jw and G = B'JB never changes. A kept cone's
//!   Θ has the same form, with B = J and η² for its reciprocal.
//! - A dense block adds Σ gg' with g = B'f, over its roots f. In that form it is positive semidefinite whatever the
//!   rounding.

use super::contributions::Contributions;
use super::plan::Plan;
use crate::cones::{Cones, DENSE_SIZE, Placed, Scaling};
use crate::linalg::ldl::{Ldl, Slots, column_start, pairs};
use crate::linalg::unchecked::{Unchecked, unrolled};
use std::f64::consts::SQRT_2;
use std::ops::Range;

struct Row {
    coord: u32,
    /// Where its entries start among the plan's, and its slots among the cliques'.
    entries: u32,
    slots: u32,
    /// Its number of entries, with the sign of their pivots.
    signed_width: i32,
}

struct Block {
    index: u32,
    entries: Range<u32>,
    slots: u32,
    width: u32,
    inverse: bool,
    negative: bool,
}

impl Block {
    fn entries(&self) -> Range<usize> {
        self.entries.start as usize..self.entries.end as usize
    }
}

/// One product in g: `value` times w or a root at `coord` goes to g at `local`.
struct Entry {
    coord: u32,
    local: u32,
    value: f64,
}

/// The cliques of a branch, or of the top.
#[derive(Default)]
struct Group {
    rows: Vec<Row>,
    cones: Vec<Block>,
    dense: Vec<Block>,
    entries: Vec<Entry>,
    /// Each cone's G in turn.
    grams: Vec<f64>,
    /// All zero between uses.
    g: Vec<f64>,
}

pub struct Cliques {
    groups: Vec<Group>,
    /// The slots that they take, which come first.
    pub slots: usize,
}

impl Cliques {
    pub fn new(
        plan: &Plan,
        contributions: &Contributions,
        cones: &Cones,
        (ldl, slots): (&Ldl, &Slots),
    ) -> Self {
        let mut groups: Vec<Group> = (0..=ldl.branches()).map(|_| Group::default()).collect();
        if let [only] = &mut groups[..] {
            only.rows.reserve_exact(contributions.rows.len());
            only.cones.reserve_exact(contributions.cones.len());
        }
        let (mut branches, mut end) = (slots.branches.iter(), 0);
        let mut next = |width: usize| {
            end += pairs(width);
            (branches.next().map_or(0, |&branch| branch as usize), (end - pairs(width)) as u32)
        };
        for row in contributions.rows.iter().map(|&row| row as usize) {
            let (span, sign) = (plan.rows.span(row), plan.sign(plan.rows.row(row).0[0]) as i32);
            let ((group, slots), signed_width) = (next(span.len()), sign * span.len() as i32);
            groups[group].rows.push(Row {
                coord: plan.coord_of_row[row],
                entries: span.start as u32,
                slots,
                signed_width,
            });
        }
        let blocks = || contributions.cones.iter().chain(&contributions.dense);
        let mut local = vec![0; if blocks().next().is_none() { 0 } else { plan.kept.len() }];
        for (count, &index) in blocks().enumerate() {
            let (cone, support) = (&cones.blocks[index as usize], contributions.supports.get(index as usize));
            support.iter().enumerate().for_each(|(place, &coord)| local[coord as usize] = place as u32);
            let (group, slots) = next(support.len());
            let (group, is_dense) = (&mut groups[group], count >= contributions.cones.len());
            let first = group.entries.len() as u32;
            if is_dense {
                group.read_dense(plan, cone, &local)
            } else {
                group.read_cone(plan, cone, &local, support.len())
            }
            group.g.resize(group.g.len().max(support.len() * if is_dense { DENSE_SIZE } else { 1 }), 0.0);
            if is_dense { &mut group.dense } else { &mut group.cones }.push(Block {
                index,
                entries: first..group.entries.len() as u32,
                slots,
                width: support.len() as u32,
                inverse: plan.is_eliminated(cone),
                negative: plan.sign(support[0]) < 0.0,
            });
        }
        Self { groups, slots: end }
    }

    /// `weights` are the single coordinates'. The factor and its slots are those that it was made for.
    pub fn add(
        &mut self,
        (plan, weights): (&Plan, &[f64]),
        scaling: &Scaling,
        (ldl, slots): (&mut Ldl, &Slots),
    ) {
        let (team, target) = (ldl.team, Target { slots: &slots.cliques, values: ldl.unchecked().1 });
        team.each(self.groups.iter_mut(), |group| {
            group.add_rows(plan.rows.values(), weights, target);
            group.add_cones(scaling, target);
            group.add_dense(scaling, target);
        });
    }
}

/// Invariant: the slots are those of these values, and each group's are its own branch's.
#[derive(Clone, Copy)]
struct Target<'a> {
    slots: &'a [u32],
    values: Unchecked<'a, f64>,
}

impl Target<'_> {
    /// Adds a term for each pair of these numbers, given with its index in the triangle, at the slots from `first` on.
    #[inline(always)]
    fn add<T>(self, first: u32, numbers: &[T], term: impl Fn(&T, &T, usize) -> f64) {
        let (slots, mut next) = (&self.slots[first as usize..][..pairs(numbers.len())], 0);
        for a in 0..numbers.len() {
            for b in a..numbers.len() {
                // SAFETY: by the invariant.
                unsafe { self.values.add(*slots.get_unchecked(next), term(&numbers[a], &numbers[b], next)) };
                next += 1;
            }
        }
    }
}

impl Group {
    fn read_cone(&mut self, plan: &Plan, cone: &Placed, local: &[u32], width: usize) {
        let (inverse, first) = (plan.is_eliminated(cone), self.grams.len());
        self.grams.resize(first + pairs(width), 0.0);
        let row = |entry: usize| plan.rows.entries(plan.row_of_coord[cone.coord(entry)] as usize);
        for entry in 0..cone.size() {
            let (other, sign) = cone.reflected(entry);
            let (coord, scale) =
                if inverse { (cone.coord(other), sign * SQRT_2) } else { (cone.coord(entry), SQRT_2) };
            for (a, value) in row(entry) {
                self.entries.push(Entry { coord: coord as u32, local: local[a], value: scale * value });
                let column = &mut self.grams[first + column_start(width, local[a] as usize)..];
                for (b, second) in row(other).filter(|&(b, _)| b >= a) {
                    column[(local[b] - local[a]) as usize] += sign * value * second;
                }
            }
        }
    }

    fn read_dense(&mut self, plan: &Plan, cone: &Placed, local: &[u32]) {
        for (coord, row) in cone.coords().zip(plan.rows_of(cone)) {
            let entry = |(a, value): (usize, f64)| Entry { coord: coord as u32, local: local[a], value };
            self.entries.extend(plan.rows.entries(row).map(entry));
        }
    }

    fn add_rows(&self, values: &[f64], weights: &[f64], target: Target) {
        for row in &self.rows {
            let entries = &values[row.entries as usize..][..row.signed_width.unsigned_abs() as usize];
            let weight = weights[row.coord as usize];
            let weight = if row.signed_width < 0 { -weight } else { weight };
            unrolled!(entries, target.add(row.slots, entries, |a, b, _| weight * a * b));
        }
    }

    fn add_cones(&mut self, scaling: &Scaling, target: Target) {
        let (g, mut grams) = (&mut self.g[..], &self.grams[..]);
        for cone in &self.cones {
            for entry in &self.entries[cone.entries()] {
                g[entry.local as usize] += entry.value * scaling.w()[entry.coord as usize];
            }
            let weight = scaling.weight(cone.index as usize, cone.inverse);
            let (weight, own) = (if cone.negative { -weight } else { weight }, &g[..cone.width as usize]);
            unrolled!(own, {
                let (gram, width);
                ((gram, grams), width) = (grams.split_at(pairs(own.len())), own.len());
                target.add(cone.slots, own, |a, b, entry| weight * (a * b - gram[entry]));
                g[..width].fill(0.0);
            });
        }
    }

    fn add_dense(&mut self, scaling: &Scaling, target: Target) {
        let g = self.g.as_chunks_mut::<DENSE_SIZE>().0;
        for block in &self.dense {
            for entry in &self.entries[block.entries()] {
                for (g, root) in g[entry.local as usize].iter_mut().zip(scaling.roots(block.inverse)) {
                    *g += entry.value * root[entry.coord as usize];
                }
            }
            let (sign, own) = (if block.negative { -1.0 } else { 1.0 }, &g[..block.width as usize]);
            unrolled!(
                own,
                target.add(block.slots, own, |a, b, _| sign * (a[0] * b[0] + a[1] * b[1] + a[2] * b[2]))
            );
            g[..block.width as usize].fill([0.0; DENSE_SIZE]);
        }
    }
}
