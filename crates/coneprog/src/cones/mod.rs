//! The cone K: a product of nonnegative orthants and of Lorentz cones, plain or rotated.
//!
//! Small cones of one shape are interleaved eight at a time, so that one vector instruction serves
//! all eight:
//!
//! ```text
//! | head of a, b, … h | second entry of a, b, … h | third entry of a, b, … h |
//! ```

mod lorentz;
mod orthant;
mod scaling;

pub use scaling::{Band, Map, Scaling, Split};

use crate::linalg::simd::WIDE;
use crate::{Cone, ConeKind};
use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

/// A larger cone fills vector registers by itself.
const LARGEST_INTERLEAVED: usize = 16;

/// One cone, or [`WIDE`] interleaved cones of one shape.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Batch {
    start: usize,
    shape: Cone,
    lanes: usize,
    /// The index of its first cone.
    first: usize,
}

impl Batch {
    #[inline(always)]
    fn nodes(&self) -> Range<usize> {
        self.start..self.start + self.shape.size * self.lanes
    }
}

/// Where one Lorentz cone lies in a vector.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Placed {
    start: u32,
    size: u32,
    stride: u8,
    rotated: bool,
}

impl Placed {
    #[inline(always)]
    pub fn node(&self, entry: usize) -> usize {
        self.start as usize + entry * self.stride as usize
    }

    #[inline(always)]
    pub fn nodes(self) -> impl ExactSizeIterator<Item = usize> + Clone {
        (0..self.size()).map(move |entry| self.node(entry))
    }

    pub fn size(&self) -> usize {
        self.size as usize
    }

    pub fn heads(&self) -> usize {
        1 + usize::from(self.rotated)
    }

    /// The column and value of the one nonzero in a row of J, where t'Jt ≥ 0 defines the cone.
    #[inline(always)]
    pub fn reflected(&self, entry: usize) -> (usize, f64) {
        if entry < self.heads() { (self.heads() - 1 - entry, 1.0) } else { (entry, -1.0) }
    }

    /// Whether this cone's part of a vector lies in the cone.
    pub fn contains(&self, vector: &[f64]) -> bool {
        let form = (0..self.size()).map(|entry| {
            let (other, sign) = self.reflected(entry);
            sign * vector[self.node(entry)] * vector[self.node(other)]
        });
        self.nodes().take(self.heads()).all(|node| vector[node] >= 0.0) && form.sum::<f64>() >= 0.0
    }
}

/// The cones over a range of nodes.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cones {
    pub orthants: Vec<Range<usize>>,
    pub lorentz: Vec<Placed>,
    batches: Vec<Batch>,
    /// All the nodes that lie in some cone.
    pub nodes: Range<usize>,
    /// The cone that holds the free variables. Its head is in no row, so each entry may have its own unit.
    pub free: Option<Placed>,
}

impl Cones {
    pub fn starting_at(node: usize) -> Self {
        Self { nodes: node..node, ..Self::default() }
    }

    /// Appends an orthant, and returns its nodes.
    pub fn add_orthant(&mut self, size: usize) -> Range<usize> {
        let nodes = self.nodes.end..self.nodes.end + size;
        self.nodes.end = nodes.end;
        self.orthants.push(nodes.clone());
        nodes
    }

    /// Appends Lorentz cones of three or more entries, and returns where each went.
    pub fn add_lorentz(&mut self, shapes: &[Cone]) -> Vec<Placed> {
        let mut order: Vec<usize> = (0..shapes.len()).collect();
        order.sort_by_key(|&cone| (shapes[cone].size.min(LARGEST_INTERLEAVED + 1), shapes[cone].kind));
        let mut placed = vec![Placed::default(); shapes.len()];
        for alike in order.chunk_by(|&a, &b| shapes[a] == shapes[b]) {
            let shape = shapes[alike[0]];
            let interleaved = if shape.size <= LARGEST_INTERLEAVED { alike.len() / WIDE * WIDE } else { 0 };
            for members in alike[..interleaved].chunks(WIDE).chain(alike[interleaved..].chunks(1)) {
                let batch =
                    Batch { start: self.nodes.end, shape, lanes: members.len(), first: self.lorentz.len() };
                for (lane, &cone) in members.iter().enumerate() {
                    placed[cone] = Placed {
                        start: (batch.start + lane) as u32,
                        size: shape.size as u32,
                        stride: batch.lanes as u8,
                        rotated: shape.kind == ConeKind::Rotated,
                    };
                    self.lorentz.push(placed[cone]);
                }
                self.nodes.end = batch.nodes().end;
                self.batches.push(batch);
            }
        }
        placed
    }

    /// The barrier's degree: e'e.
    pub fn degree(&self) -> usize {
        self.orthants.iter().map(Range::len).sum::<usize>() + self.lorentz.len()
    }

    /// Adds a multiple of the cone's centre e.
    pub fn add_centre(&self, vector: &mut [f64], multiple: f64) {
        for nodes in &self.orthants {
            vector[nodes.clone()].iter_mut().for_each(|entry| *entry += multiple);
        }
        for cone in &self.lorentz {
            let head = if cone.rotated { FRAC_1_SQRT_2 } else { 1.0 };
            cone.nodes().take(cone.heads()).for_each(|node| vector[node] += multiple * head);
        }
    }
}

#[cfg(test)]
mod tests;
