//! A sparse matrix laid out for products alone. Rows of about one length are multiplied four at a time, so that
//! short ones cost neither a loop each nor a mispredicted branch (SELL-C-σ; Kreutzer and others, SIAM J. Sci. Comput.
//! 36, 2014).

use super::lists::end_index;
use super::simd::{Lanes, vectorized};
use crate::runtime::{STRETCH, Team, split_off};
use std::array::from_fn;

const LANES: usize = 4;

/// A longer row takes all the lanes of a slice.
const LONGEST_SHARED: usize = 31;

/// Rows are sorted by length within blocks of at most [`STRETCH`], which end sooner once they have this many entries.
const BLOCK_ENTRIES: usize = 4 * STRETCH;

/// One entry for each lane. Padding is a zero in column 0.
#[derive(Clone, Copy, Default)]
struct Layer {
    values: [f64; LANES],
    columns: [u32; LANES],
}

#[derive(Clone, Copy)]
struct Slice {
    rows: [u32; LANES],
    depth: u32,
}

/// Where a block's rows, slices and layers end.
#[derive(Clone, Copy, Default)]
struct Block {
    rows: usize,
    slices: usize,
    layers: usize,
}

/// Where a row's next entry goes, counted in lanes, and how far on the one after it.
#[derive(Clone, Copy, Default)]
struct Cursor {
    next: u32,
    step: u32,
}

/// Invariant: every column is below `columns`, and each slice's rows lie in its block.
#[derive(Default)]
pub struct Sliced {
    columns: usize,
    blocks: Vec<Block>,
    slices: Vec<Slice>,
    layers: Vec<Layer>,
}

/// A matrix whose entries are being written.
pub struct Draft {
    matrix: Sliced,
    first: usize,
    cursors: Vec<Cursor>,
}

impl Draft {
    /// Makes room for the rows from `first` on, which have these lengths.
    pub fn new(first: usize, lengths: &[u32], columns: usize) -> Self {
        let (matrix, cursors) =
            (Sliced { columns, ..Sliced::default() }, vec![Cursor::default(); lengths.len()]);
        let (mut draft, mut start, mut layers) = (Self { matrix, first, cursors }, 0, 0);
        while start < lengths.len() {
            let (mut counts, mut end, mut entries) = ([0; LONGEST_SHARED + 2], start, 0);
            while end < lengths.len().min(start + STRETCH) && entries < BLOCK_ENTRIES {
                counts[(lengths[end] as usize).min(LONGEST_SHARED + 1)] += 1;
                (entries, end) = (entries + lengths[end] as usize, end + 1);
            }
            layers = draft.add_block(start, &lengths[start..end], counts, layers);
            draft.matrix.blocks.push(Block { rows: first + end, slices: draft.matrix.slices.len(), layers });
            start = end;
        }
        end_index(LANES * layers);
        draft.matrix.layers = vec![Layer::default(); layers];
        draft
    }

    /// Lays out the rows from `start` on, of which `counts` have each length, after so many layers. Returns their end.
    fn add_block(
        &mut self,
        start: usize,
        lengths: &[u32],
        mut counts: [usize; LONGEST_SHARED + 2],
        mut layers: usize,
    ) -> usize {
        let (long, filled) = (counts[LONGEST_SHARED + 1], lengths.len() - counts[0]);
        counts.iter_mut().rfold(0, |before, count| before + std::mem::replace(count, before));
        let mut longest_first = vec![0; lengths.len()];
        for (row, &length) in lengths.iter().enumerate() {
            let next = &mut counts[(length as usize).min(LONGEST_SHARED + 1)];
            (longest_first[*next], *next) = (row as u32, *next + 1);
        }
        self.matrix.slices.reserve(long + (filled - long).div_ceil(LANES));
        for (index, rows) in
            longest_first[..long].chunks(1).chain(longest_first[long..filled].chunks(LANES)).enumerate()
        {
            let (length, step) = (lengths[rows[0] as usize], if index < long { 1 } else { LANES as u32 });
            for (lane, &row) in rows.iter().enumerate() {
                self.cursors[start + row as usize] = Cursor { next: (LANES * layers + lane) as u32, step };
            }
            let depth = if index < long { length.div_ceil(LANES as u32) } else { length };
            let rows = from_fn(|lane| (self.first + start) as u32 + rows[lane.min(rows.len() - 1)]);
            self.matrix.slices.push(Slice { rows, depth });
            layers += depth as usize;
        }
        layers
    }

    /// Appends these columns and values to a row.
    #[inline(always)]
    pub fn extend(&mut self, row: usize, entries: impl IntoIterator<Item = (usize, f64)>) {
        let Cursor { mut next, step } = self.cursors[row - self.first];
        for (column, value) in entries {
            assert!(column < self.matrix.columns);
            let (layer, lane) = (&mut self.matrix.layers[next as usize / LANES], next as usize % LANES);
            (layer.columns[lane], layer.values[lane]) = (column as u32, value);
            next += step;
        }
        self.cursors[row - self.first].next = next;
    }

    pub fn finish(self) -> Sliced {
        self.matrix
    }
}

impl Sliced {
    /// Adds `scale` times its product with each of `R` vectors to that vector's sum.
    pub fn add_products<const R: usize>(
        &self,
        team: Team,
        scale: f64,
        x: [&[f64]; R],
        mut sums: [&mut [f64]; R],
    ) {
        if self.slices.is_empty() {
            return;
        }
        let mut before = Block::default();
        let tasks = self.blocks.iter().map(|&block| {
            let start = std::mem::replace(&mut before, block);
            (start, block, split_off(&mut sums, block.rows - start.rows))
        });
        team.fit(self.entries())
            .each(tasks, |(start, end, sums)| vectorized!(self.add_block([start, end], scale, x, sums)));
    }

    /// The `sums` begin at the block's first row.
    #[inline(always)]
    fn add_block<const R: usize>(
        &self,
        [start, end]: [Block; 2],
        scale: f64,
        x: [&[f64]; R],
        sums: [&mut [f64]; R],
    ) {
        assert!((0..R).all(|r| x[r].len() >= self.columns && sums[r].len() == end.rows - start.rows));
        let mut layers = &self.layers[start.layers..end.layers];
        for slice in &self.slices[start.slices..end.slices] {
            let (own, mut products) = (layers.split_at(slice.depth as usize), [Lanes::<LANES>::ZERO; R]);
            layers = own.1;
            for layer in own.0 {
                for r in 0..R {
                    // SAFETY: by the invariant and the assertion.
                    let entries =
                        from_fn(|lane| unsafe { *x[r].get_unchecked(layer.columns[lane] as usize) });
                    products[r] += Lanes(layer.values) * Lanes(entries);
                }
            }
            for r in 0..R {
                for (row, product) in slice.rows.into_iter().zip((products[r] * scale).0) {
                    // SAFETY: likewise.
                    unsafe { *sums[r].get_unchecked_mut(row as usize - start.rows) += product };
                }
            }
        }
    }

    pub fn entries(&self) -> usize {
        LANES * self.layers.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.layers[..]) + size_of_val(&self.slices[..])
    }
}
