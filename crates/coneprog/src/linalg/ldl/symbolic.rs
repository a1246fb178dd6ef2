//! The factor's layout: thin columns, supernodes, their rows, and who updates whom.

use super::branches::Copies;
use super::pattern::{Incidence, column_start, pairs, triangle_starts};
use super::tree::Tree;
use crate::linalg::lists::{Lists, NONE};
use crate::linalg::ordering::Elimination;
use crate::linalg::simd::WIDE;
use crate::runtime::{CORES, Error};
use std::ops::Range;

/// The most entries in a thin column. Above this, dense kernels beat indexed ones.
pub const THIN: usize = 24;

/// The widest panel: deep enough for matrix products to run at full speed, and narrow enough that
/// its diagonal block, which one thread factorises, is a small share.
pub const WIDEST: usize = 128;

/// Subtrees are cut until there is work for about this many on each core, so that threads end together.
const SUBTREES_PER_CORE: usize = 4;

/// A dense panel of consecutive columns. Its first rows are those columns.
pub struct Supernode {
    pub first: usize,
    pub width: usize,
    pub height: usize,
    /// Where its values start.
    pub offset: usize,
}

impl Supernode {
    /// Its values, with padding that lets a vector load run past the last row.
    pub fn values(&self) -> Range<usize> {
        self.offset..self.offset + self.width * self.height + WIDE
    }
}

/// The columns of a branch, or of the top.
pub struct Branch {
    pub thin: Range<usize>,
    /// Its part of [`Layout::thin_slots`].
    pub slots: Range<usize>,
    pub supernodes: Vec<u32>,
}

/// Everything about the factor that does not depend on the numbers.
pub struct Layout {
    pub position: Vec<u32>,
    /// Each thin column's rows below the diagonal.
    pub thin: Lists,
    /// Where each thin column's outer product goes.
    pub thin_slots: Vec<u32>,
    /// In postorder.
    pub supernodes: Vec<Supernode>,
    /// Each supernode's rows.
    pub rows: Lists,
    /// For each supernode, the earlier ones that update it.
    pub sources: Lists,
    /// Ranges of supernodes that depend on no other supernode.
    pub subtrees: Vec<Range<usize>>,
    pub branches: Vec<Branch>,
    pub top: Branch,
    /// With branches: the supernodes' rows as a solve takes them.
    pub solve_rows: Option<Lists>,
    /// Those of the factor's values, and of a vector by place.
    pub value_copies: Copies,
    pub row_copies: Copies,
    pub tallest: usize,
    /// The supernodes' multiply-adds.
    pub panel_work: f64,
}

/// Finds the slots of one column.
pub struct Column<'a> {
    base: u32,
    offsets: &'a [u32],
}

impl Column<'_> {
    /// Meaningless for a row that the column does not have.
    #[inline(always)]
    pub fn slot(&self, row: u32) -> u32 {
        self.base.wrapping_add(self.offsets[row as usize])
    }
}

impl Layout {
    /// Without the [thin slots](Self::find_thin_slots). `reserve` may refuse the factor's bytes, before anything of that size is allocated.
    pub fn new(
        elimination: Elimination,
        tree: &Tree,
        reserve: impl Fn(f64) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let thin_count = tree.thin_count();
        let thin_counts = tree.counts[..thin_count].iter().map(|&count| count as usize);
        let thin_values = thin_count + thin_counts.clone().sum::<usize>();
        let supernodes = amalgamate(tree, thin_count, thin_values);
        let values = supernodes.last().map_or(thin_values, |last| last.values().end);
        let bytes = 8.0 * values as f64 + 4.0 * thin_counts.map(pairs).sum::<usize>() as f64;
        reserve(bytes)?;
        if values >= NONE as usize / 2 {
            return Err(Error::MemoryLimit { needed: bytes as u64, limit: 4 * u64::from(NONE) });
        }

        let mut block_of: Vec<u32> = (0..thin_count as u32).collect();
        for (index, supernode) in supernodes.iter().enumerate() {
            block_of.resize(supernode.first + supernode.width, (thin_count + index) as u32);
        }
        let (thin, rows) = row_lists(&elimination, tree, &supernodes, &block_of);
        let supernode_of = |row: u32| block_of[row as usize] - thin_count as u32;
        let sources = Lists::grouped(supernodes.len(), |lists| {
            for (source, supernode) in supernodes.iter().enumerate() {
                let below = &rows.get(source)[supernode.width..];
                for run in below.chunk_by(|&a, &b| supernode_of(a) == supernode_of(b)) {
                    lists.add(supernode_of(run[0]), source as u32);
                }
            }
        });
        let parent = |index: usize| {
            rows.get(index).get(supernodes[index].width).map(|&row| supernode_of(row) as usize)
        };
        let (subtrees, panel_work) = independent_subtrees(&supernodes, parent);
        let tallest = supernodes.iter().map(|supernode| supernode.height).max().unwrap_or(0);
        let (mut branches, mut position) = (branches(tree, &supernodes), { elimination }.position);
        position.iter_mut().for_each(|place| *place = tree.places[*place as usize]);
        Ok(Self {
            top: branches.pop().expect("every tree has a top"),
            thin_slots: Vec::new(),
            solve_rows: None,
            value_copies: Copies::after(values),
            row_copies: Copies::after(position.len()),
            position,
            thin,
            supernodes,
            rows,
            sources,
            subtrees,
            branches,
            tallest,
            panel_work,
        })
    }

    /// Where a thin column's pivot lies. Its entries follow.
    #[inline(always)]
    pub fn thin_start(&self, place: usize) -> usize {
        place + self.thin.starts()[place] as usize
    }

    /// Gives each branch its copies of the top. `cliques` redirects the slots of the cliques that belong to a branch.
    pub fn separate(&mut self, mut cliques: impl FnMut(usize, &mut dyn FnMut(&mut [u32]))) {
        let (mut values, mut rows) = (vec![0; self.value_copies.first], vec![0; self.row_copies.first]);
        values[self.thin_start(self.top.thin.start)..self.thin_start(self.top.thin.end)].fill(1);
        rows[self.top.thin.clone()].fill(1);
        for supernode in self.top.supernodes.iter().map(|&index| &self.supernodes[index as usize]) {
            values[supernode.values()].fill(1);
            rows[supernode.first..supernode.first + supernode.width].fill(1);
        }
        let solve_rows = self.solve_rows.insert(self.rows.clone());
        for (index, branch) in self.branches.iter().enumerate() {
            let own = self.value_copies.end();
            self.value_copies.redirect(&mut self.thin_slots[branch.slots.clone()], &mut values, own);
            cliques(index, &mut |slots| self.value_copies.redirect(slots, &mut values, own));

            let own = self.row_copies.end();
            let [start, end] =
                [branch.thin.start, branch.thin.end].map(|place| self.thin.starts()[place] as usize);
            self.row_copies.redirect(&mut self.thin.items_mut()[start..end], &mut rows, own);
            for span in branch.supernodes.iter().map(|&supernode| self.rows.span(supernode as usize)) {
                self.row_copies.redirect(&mut solve_rows.items_mut()[span], &mut rows, own);
            }
        }
    }

    /// Visits the columns in order.
    #[inline(always)]
    pub fn each_column(&self, mut visit: impl FnMut(usize, Column)) {
        let mut offsets = vec![0; self.position.len()];
        for (place, rows) in self.thin.iter().enumerate() {
            offsets[place] = 0;
            rows.iter().zip(1..).for_each(|(&row, offset)| offsets[row as usize] = offset);
            visit(place, Column { base: self.thin_start(place) as u32, offsets: &offsets });
        }
        for (supernode, rows) in self.supernodes.iter().zip(self.rows.iter()) {
            rows.iter().enumerate().for_each(|(offset, &row)| offsets[row as usize] = offset as u32);
            for column in 0..supernode.width {
                let base = (supernode.offset + column * supernode.height) as u32;
                visit(supernode.first + column, Column { base, offsets: &offsets });
            }
        }
    }

    pub fn find_thin_slots(&self) -> Vec<u32> {
        let incidence = Incidence::new(&self.thin, self.position.len());
        let starts = triangle_starts(&self.thin);
        let mut slots = vec![0; starts[self.thin.len()]];
        self.each_column(|place, column| {
            for (source, item) in incidence.of(place) {
                let span = self.thin.span(source);
                let start = starts[source] + column_start(span.len(), item - span.start);
                for (slot, &row) in slots[start..].iter_mut().zip(&self.thin.items()[item..span.end]) {
                    *slot = column.slot(row);
                }
            }
        });
        slots
    }
}

/// The branches, and last the top.
fn branches(tree: &Tree, supernodes: &[Supernode]) -> Vec<Branch> {
    let mut end = 0;
    let branch = |ends: &[usize]| {
        let start = end;
        end += tree.counts[ends[0]..ends[1]].iter().map(|&count| pairs(count as usize)).sum::<usize>();
        Branch { thin: ends[0]..ends[1], slots: start..end, supernodes: Vec::new() }
    };
    let mut branches: Vec<Branch> = tree.thin_starts.windows(2).map(branch).collect();
    for (index, supernode) in supernodes.iter().enumerate() {
        branches[tree.branches[supernode.first] as usize].supernodes.push(index as u32);
    }
    branches
}

/// Joins each column to the panel of its last child, unless that stores too many zeros.
fn amalgamate(tree: &Tree, thin_count: usize, mut offset: usize) -> Vec<Supernode> {
    // A narrow panel gains more from fewer, longer loops than it loses to zeros.
    let allowed_zeros = |width: usize| match width {
        ..=4 => 0.4,
        5..=16 => 0.2,
        _ => 0.05,
    };
    let mut supernodes: Vec<Supernode> = Vec::new();
    let mut entries = 0;
    for column in thin_count..tree.counts.len() {
        let own = tree.counts[column] as usize + 1;
        if let Some(last) = supernodes.last_mut() {
            let (width, height) = (last.width + 1, last.width + own);
            let stored = width * height - pairs(last.width);
            let cheap = || {
                height == last.height
                    || (stored - entries - own) as f64 <= allowed_zeros(width) * stored as f64
            };
            let is_next = tree.parent[column - 1] == column as u32
                && tree.branches[column - 1] == tree.branches[column];
            if is_next && width <= WIDEST && cheap() {
                (last.width, last.height, entries) = (width, height, entries + own);
                continue;
            }
            offset = last.values().end;
        }
        supernodes.push(Supernode { first: column, width: 1, height: own, offset });
        entries = own;
    }
    supernodes
}

/// The rows of the thin columns and of the supernodes, in increasing order.
fn row_lists(
    elimination: &Elimination,
    tree: &Tree,
    supernodes: &[Supernode],
    block_of: &[u32],
) -> (Lists, Lists) {
    let size = block_of.len();
    let thin_count = supernodes.first().map_or(size, |first| first.first);
    let last_columns =
        (0..thin_count).chain(supernodes.iter().map(|supernode| supernode.first + supernode.width - 1));
    let parent: Vec<u32> = last_columns
        .clone()
        .map(|column| *block_of.get(tree.parent[column] as usize).unwrap_or(&NONE))
        .collect();
    let mut total = 0;
    let mut next: Vec<usize> = last_columns
        .map(|column| {
            total += tree.counts[column] as usize;
            total - tree.counts[column] as usize
        })
        .collect();
    let starts = next.clone();
    let (mut below, mut seen) = (vec![0; total], vec![NONE; parent.len()]);
    let mut columns = vec![0; size];
    tree.places.iter().enumerate().for_each(|(column, &place)| columns[place as usize] = column as u32);
    for (row, &column) in columns.iter().enumerate() {
        seen[block_of[row] as usize] = row as u32;
        // A dense layout has rows that the graph does not.
        let implied = if elimination.dense { &[0][..] } else { elimination.earlier.get(column as usize) };
        for &neighbour in implied {
            let mut block = block_of[tree.places[neighbour as usize] as usize] as usize;
            while seen[block] != row as u32 {
                seen[block] = row as u32;
                below[next[block]] = row as u32;
                next[block] += 1;
                block = parent[block] as usize;
            }
        }
    }
    let rows_below = |block: usize| below[starts[block]..next[block]].iter().copied();
    let mut thin = Lists::with_capacity(thin_count, *starts.get(thin_count).unwrap_or(&total));
    (0..thin_count).for_each(|column| thin.push(rows_below(column)));
    let mut rows =
        Lists::with_capacity(supernodes.len(), supernodes.iter().map(|supernode| supernode.height).sum());
    for (index, supernode) in supernodes.iter().enumerate() {
        rows.push(
            (supernode.first as u32..(supernode.first + supernode.width) as u32)
                .chain(rows_below(thin_count + index)),
        );
    }
    (thin, rows)
}

/// The largest subtrees that each hold a small share of the work, and the whole work.
fn independent_subtrees(
    supernodes: &[Supernode],
    parent: impl Fn(usize) -> Option<usize>,
) -> (Vec<Range<usize>>, f64) {
    let own_work = |supernode: &Supernode| {
        (0..supernode.width).map(|column| pairs(supernode.height - column) as f64).sum::<f64>()
    };
    let mut work: Vec<f64> = supernodes.iter().map(own_work).collect();
    let total: f64 = work.iter().sum();
    let mut first: Vec<usize> = (0..supernodes.len()).collect();
    for index in 0..supernodes.len() {
        if let Some(parent) = parent(index) {
            work[parent] += work[index];
            first[parent] = first[parent].min(first[index]);
        }
    }
    let small = |index: usize| work[index] * (SUBTREES_PER_CORE * *CORES) as f64 <= total;
    let roots = (0..supernodes.len()).filter(|&index| small(index) && !parent(index).is_some_and(small));
    (roots.map(|root| first[root]..root + 1).collect(), total)
}
