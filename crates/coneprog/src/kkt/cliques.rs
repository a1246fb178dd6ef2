//! Adds narrow contributions to the reduced matrix entry by entry.

use super::contributions::Contributions;
use super::plan::Plan;
use crate::cones::{Cones, Scaling};
use crate::linalg::ldl::{column_start, pairs};
use std::f64::consts::SQRT_2;

/// Adds weight · row · row' for each of these rows, and returns the slots that follow theirs.
pub fn add_rows<'a>(
    plan: &Plan,
    rows: &[u32],
    weights: &[f64],
    mut slots: &'a [u32],
    values: &mut [f64],
) -> &'a [u32] {
    #[inline(always)]
    fn add(entries: &[f64], weight: f64, slots: &[u32], values: &mut [f64]) {
        let (slots, mut next) = (&slots[..pairs(entries.len())], 0);
        for a in 0..entries.len() {
            let scaled = weight * entries[a];
            for entry in &entries[a..] {
                values[slots[next] as usize] += scaled * entry;
                next += 1;
            }
        }
    }

    for &row in rows {
        let (coords, entries) = plan.rows.matrix.row(row as usize);
        let weight = plan.sign(coords[0]) * weights[plan.coord_of_row[row as usize] as usize];
        // Constant lengths unroll both loops.
        match entries.len() {
            1 => add(&entries[..1], weight, slots, values),
            2 => add(&entries[..2], weight, slots, values),
            3 => add(&entries[..3], weight, slots, values),
            4 => add(&entries[..4], weight, slots, values),
            _ => add(entries, weight, slots, values),
        }
        slots = &slots[pairs(entries.len())..];
    }
    slots
}

struct Header {
    cone: u32,
    width: u32,
    entries: u32,
    inverse: bool,
    negative: bool,
}

/// One product in g: `value` times w at `coord` goes to g at `local`.
struct Entry {
    coord: u32,
    local: u32,
    value: f64,
}

/// Cones as cliques. B'Θ⁻¹B = (gg' − G)/η², where g = √2 B'Jw and G = B'JB never changes. A kept cone's
/// Θ has the same form, with B = J and η² for its reciprocal.
pub struct ConeCliques {
    headers: Vec<Header>,
    entries: Vec<Entry>,
    grams: Vec<f64>,
    g: Vec<f64>,
}

impl ConeCliques {
    pub fn new(plan: &Plan, contributions: &Contributions, cones: &Cones) -> Self {
        let widths = contributions.cones.iter().map(|&cone| contributions.supports.get(cone as usize).len());
        let (mut headers, mut entries) = (Vec::with_capacity(contributions.cones.len()), Vec::new());
        let mut grams = vec![0.0; widths.clone().map(pairs).sum()];
        let mut local = vec![0; if contributions.cones.is_empty() { 0 } else { plan.kept.len() }];
        let mut rest = &mut grams[..];
        for &index in &contributions.cones {
            let (cone, support) = (&cones.blocks[index as usize], contributions.supports.get(index as usize));
            let (inverse, first) = (plan.is_eliminated(cone), entries.len());
            let gram = rest.split_off_mut(..pairs(support.len())).unwrap_or_default();
            support.iter().enumerate().for_each(|(place, &coord)| local[coord as usize] = place);
            let row = |entry: usize| plan.rows.matrix.entries(plan.row_of_coord[cone.coord(entry)] as usize);
            for entry in 0..cone.size() {
                let (other, sign) = cone.reflected(entry);
                let (coord, scale) =
                    if inverse { (cone.coord(other), sign * SQRT_2) } else { (cone.coord(entry), SQRT_2) };
                for (a, value) in row(entry) {
                    entries.push(Entry { coord: coord as u32, local: local[a] as u32, value: scale * value });
                    let column = &mut gram[column_start(support.len(), local[a])..];
                    for (b, second) in row(other).filter(|&(b, _)| b >= a) {
                        column[local[b] - local[a]] += sign * value * second;
                    }
                }
            }
            let (width, entries) = (support.len() as u32, (entries.len() - first) as u32);
            headers.push(Header {
                cone: index,
                width,
                entries,
                inverse,
                negative: plan.sign(support[0]) < 0.0,
            });
        }
        Self { headers, entries, grams, g: vec![0.0; widths.max().unwrap_or(0)] }
    }

    /// Returns the slots that follow the cones'.
    pub fn add<'a>(&mut self, scaling: &Scaling, mut slots: &'a [u32], values: &mut [f64]) -> &'a [u32] {
        #[inline(always)]
        fn add(g: &mut [f64], weight: f64, gram: &[f64], slots: &[u32], values: &mut [f64]) {
            let (slots, gram, mut next) = (&slots[..pairs(g.len())], &gram[..pairs(g.len())], 0);
            for a in 0..g.len() {
                for b in a..g.len() {
                    values[slots[next] as usize] += weight * (g[a] * g[b] - gram[next]);
                    next += 1;
                }
                g[a] = 0.0;
            }
        }

        let (mut entries, mut grams) = (&self.entries[..], &self.grams[..]);
        for header in &self.headers {
            let g = &mut self.g[..header.width as usize];
            for entry in entries.split_off(..header.entries as usize).unwrap_or_default() {
                g[entry.local as usize] += entry.value * scaling.w()[entry.coord as usize];
            }
            let weight = scaling.weight(header.cone as usize, header.inverse);
            let weight = if header.negative { -weight } else { weight };
            match g.len() {
                2 => add(&mut g[..2], weight, grams, slots, values),
                3 => add(&mut g[..3], weight, grams, slots, values),
                4 => add(&mut g[..4], weight, grams, slots, values),
                _ => add(g, weight, grams, slots, values),
            }
            (grams, slots) = (&grams[pairs(g.len())..], &slots[pairs(g.len())..]);
        }
        slots
    }
}
