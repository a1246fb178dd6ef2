//! Narrow sources that each cover much of a tile, padded with zeros and multiplied together. One deep
//! product then replaces many shallow ones, each of which would be scattered entry by entry.

use super::panel::Update;
use crate::linalg::dense::PRODUCT_SPEED;
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

/// The columns of one product: enough for full speed.
const DEPTH: usize = 96;

/// A smaller update does not repay its share of a product's set-up.
const SMALLEST: usize = 200;

/// What scattering one entry costs, in indexed multiply-adds.
const SCATTER_COST: f64 = 0.7;

#[derive(Default)]
pub struct Batch {
    /// L on the tile's rows, and LD on its columns.
    left: Vec<f64>,
    right: Vec<f64>,
    depth: usize,
}

impl Batch {
    /// Whether multiplying the padding costs less than scattering the update.
    pub fn suits(update: &Update, tile: &MatMut<'_, f64>) -> bool {
        let (width, entries) = (update.source.width, update.height * update.count);
        let padding = tile.nrows() * tile.ncols() - entries;
        let copied = update.height + update.count;
        let cost = (width * padding) as f64 / PRODUCT_SPEED + (width * copied) as f64;
        width <= DEPTH / 4 && entries >= SMALLEST && cost < SCATTER_COST * entries as f64
    }

    /// `targets` are the tile's rows for the update's.
    pub fn add(&mut self, update: &Update, targets: &[u32], mut tile: MatMut<'_, f64>) {
        let (source, height, width) = (update.source, tile.nrows(), tile.ncols());
        if self.depth + source.width > DEPTH {
            self.flush(tile.as_mut());
        }
        self.left.resize(self.left.len().max((self.depth + source.width) * height), 0.0);
        self.right.resize(self.right.len().max((self.depth + source.width) * width), 0.0);
        for (k, column) in source.values.chunks(source.rows.len()).take(source.width).enumerate() {
            let left = &mut self.left[self.depth * height..][..height];
            let right = &mut self.right[self.depth * width..][..width];
            left.fill(0.0);
            right.fill(0.0);
            for (&target, &entry) in targets.iter().zip(&column[update.top..][..update.height]) {
                left[target as usize] = entry;
            }
            for (&row, &entry) in
                source.rows[update.left..][..update.count].iter().zip(&column[update.left..])
            {
                right[row as usize - update.first] = entry * column[k];
            }
            self.depth += 1;
        }
    }

    /// Subtracts what has been added.
    pub fn flush(&mut self, tile: MatMut<'_, f64>) {
        let (height, width, depth) = (tile.nrows(), tile.ncols(), std::mem::take(&mut self.depth));
        if depth > 0 {
            let left = MatRef::from_column_major_slice(&self.left[..height * depth], height, depth);
            let right = MatRef::from_column_major_slice(&self.right[..width * depth], width, depth);
            matmul(tile, Accum::Add, left, right.transpose(), -1.0, Par::Seq);
        }
    }
}
