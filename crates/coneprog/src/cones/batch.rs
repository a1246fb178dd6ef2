//! What each family of cones does at an iterate. Coordinates and blocks are counted from the start of a piece.

use super::semidefinite::Bases;
use super::{Aim, Band, DENSE_SIZE, Map};

/// A piece's part of the scaling.
pub(super) struct Shared<'a> {
    pub lambda: &'a [f64],
    pub w: &'a [f64],
    pub bases: &'a Bases,
}

/// The same while it is written. Only the first piece has the bases, and with any it is the only one.
pub(super) struct Written<'a> {
    pub lambda: &'a mut [f64],
    pub w: &'a mut [f64],
    pub weights: &'a mut [[f64; 2]],
    pub roots: [[&'a mut [f64]; DENSE_SIZE]; 2],
    pub bases: Option<&'a mut Bases>,
}

/// The cones of one family in one piece. [`Piece`](super::Piece) documents each method.
pub(super) trait Batch: Send + Sync {
    fn update(&mut self, shared: &mut Written, u: &[f64], v: &[f64]) -> bool;

    fn apply(&self, shared: &Shared, map: Map, from: &[f64], to: &mut [f64]);

    fn divide(&self, shared: &Shared, from: &[f64], to: &mut [f64]);

    fn steepness(&self, shared: &Shared, directions: [&[f64]; 2]) -> [f64; 2];

    fn target(&self, shared: &Shared, aim: Aim, affine: [&[f64]; 2], to: &mut [f64]);

    fn recentre(&self, shared: &Shared, step: f64, band: Band, directions: [&[f64]; 2], to: &mut [f64]);

    fn excess(&self, shared: &Shared, share: f64, error: &mut [f64]);

    /// A symmetric cone's scaling is as good anywhere inside it.
    fn is_near_path(&self, _step: f64, _mu: f64, _directions: [&[f64]; 2]) -> bool {
        true
    }
}
