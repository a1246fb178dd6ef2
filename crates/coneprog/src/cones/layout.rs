//! Where the cones lie among the coordinates of the standard form.
//!
//! Small cones of one shape are interleaved eight at a time, so that one vector instruction
//! serves all eight:
//!
//! ```text
//! | head of a, b, … h | second entry of a, b, … h | third entry of a, b, … h |
//! ```

use super::{Cone, ConeKind, Family, Side, Structure};
use crate::linalg::simd::WIDE;
use std::cmp::Ordering;
use std::ops::Range;

/// A larger cone fills vector registers by itself.
const LARGEST_INTERLEAVED: usize = 16;

/// One cone, or up to [`WIDE`] interleaved cones of one shape. Power cones may differ in their exponents.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Run {
    pub start: usize,
    pub shape: Cone,
    pub lanes: usize,
    pub side: Side,
    /// The index of its first cone in [`Cones::blocks`].
    pub first: usize,
}

impl Run {
    #[inline(always)]
    pub fn coords(&self) -> Range<usize> {
        self.start..self.start + self.shape.size * self.lanes
    }
}

/// Where one cone lies in a vector.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Placed {
    start: u32,
    size: u32,
    stride: u8,
    /// Where u lies: in the cone if that is on the variables, and in its dual if it is on the rows.
    pub(super) side: Side,
    pub(super) kind: ConeKind,
}

impl Placed {
    #[inline(always)]
    pub fn coord(&self, entry: usize) -> usize {
        self.start as usize + entry * self.stride as usize
    }

    #[inline(always)]
    pub fn coords(self) -> impl ExactSizeIterator<Item = usize> + Clone {
        let (start, stride) = (self.start as usize, self.stride as usize);
        (0..self.size()).map(move |entry| start + entry * stride)
    }

    pub fn size(&self) -> usize {
        self.size as usize
    }

    /// Whether this cone's part of a vector lies where v must.
    pub fn admits(&self, vector: &[f64], scratch: &mut Vec<f64>) -> bool {
        scratch.clear();
        scratch.extend(self.coords().map(|coord| vector[coord]));
        self.kind.geometry().distance(self.side.opposite(), scratch) <= 0.0
    }
}

/// The cones over a range of coordinates.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cones {
    /// The inequalities and bounds: those on the variables, and then those on the rows.
    pub orthants: Vec<Range<usize>>,
    /// Every other cone. Each ties its coordinates together in the Newton system.
    pub blocks: Vec<Placed>,
    /// The coordinates of the blocks that are operators. An iteration works on each in a basis of its own:
    /// see `Scaling::rebase_dual` and `Scaling::restore`.
    pub rebased: Vec<Range<usize>>,
    pub(super) runs: Vec<Run>,
    /// All the coordinates that lie in some cone.
    pub coords: Range<usize>,
    /// The cone that holds the free variables. Its head is in no row, so each entry may have its own unit.
    pub free_cone: Option<Placed>,
    degree: usize,
}

impl Cones {
    pub fn starting_at(coord: usize) -> Self {
        Self { coords: coord..coord, ..Self::default() }
    }

    /// Appends an orthant, and returns its coordinates.
    pub fn add_orthant(&mut self, size: usize) -> Range<usize> {
        let coords = self.coords.end..self.coords.end + size;
        self.coords.end = coords.end;
        self.degree += size;
        self.orthants.push(coords.clone());
        coords
    }

    /// Appends cones of three or more entries in which u lies on this side, and returns where each went.
    pub fn add_blocks(&mut self, shapes: &[Cone], side: Side) -> Vec<Placed> {
        let key = |cone: usize| {
            let Cone { kind, size } = shapes[cone];
            (kind.family(), size.min(LARGEST_INTERLEAVED + 1), kind)
        };
        let mut order: Vec<usize> = (0..shapes.len()).collect();
        order.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal));
        let mut placed = vec![Placed::default(); shapes.len()];
        let are_powers =
            |cones: [usize; 2]| cones.iter().all(|&cone| shapes[cone].kind.family() == Family::Power);
        for alike in order.chunk_by(|&a, &b| shapes[a] == shapes[b] || are_powers([a, b])) {
            let shape @ Cone { kind, size } = shapes[alike[0]];
            let interleaved = match kind.family() {
                Family::SecondOrder if size <= LARGEST_INTERLEAVED => alike.len() / WIDE * WIDE,
                Family::Exponential | Family::Power => alike.len(),
                _ => 0,
            };
            self.degree += alike.len() * kind.geometry().degree(size);
            for members in alike[..interleaved].chunks(WIDE).chain(alike[interleaved..].chunks(1)) {
                let run = Run {
                    start: self.coords.end,
                    shape,
                    lanes: members.len(),
                    side,
                    first: self.blocks.len(),
                };
                for (lane, &cone) in members.iter().enumerate() {
                    let (start, kind) = ((run.start + lane) as u32, shapes[cone].kind);
                    placed[cone] = Placed { start, size: size as u32, stride: run.lanes as u8, side, kind };
                    self.blocks.push(placed[cone]);
                }
                self.coords.end = run.coords().end;
                self.runs.push(run);
                if kind.structure() == Structure::Operator {
                    let start = self
                        .rebased
                        .pop_if(|last| last.end == run.start)
                        .map_or(run.start, |last| last.start);
                    self.rebased.push(start..self.coords.end);
                }
            }
        }
        placed
    }

    /// Appends a cone whose head appears nowhere else, so that its tail can hold this many free variables.
    pub fn add_free_cone(&mut self, variables: usize) {
        self.free_cone =
            self.add_blocks(&[Cone { kind: ConeKind::Lorentz, size: 1 + variables }], Side::Primal).pop();
    }

    /// Copies the rebased cones' part of a vector.
    pub fn copy_rebased(&self, from: &[f64], to: &mut [f64]) {
        self.rebased.iter().for_each(|coords| to[coords.clone()].copy_from_slice(&from[coords.clone()]));
    }

    /// The barrier's degree: e'e.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Adds a multiple of the central point e.
    pub fn add_centre(&self, vector: &mut [f64], multiple: f64) {
        for coords in &self.orthants {
            vector[coords.clone()].iter_mut().for_each(|entry| *entry += multiple);
        }
        for cone in &self.blocks {
            let add = &mut |entry: usize, value: f64| vector[cone.coord(entry)] += multiple * value;
            cone.kind.geometry().centre(cone.size(), add);
        }
    }
}
