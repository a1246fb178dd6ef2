//! The order of a factorisation's work: thin columns, then independent subtrees, then the top of the tree.

use super::Ldl;
use super::panel::{self, Scratch, Source};
use super::pivots::{Rules, Shifts};
use super::symbolic::{Layout, WIDEST};
use super::thin::Numbers;
use crate::linalg::simd::vectorized;
use crate::linalg::unchecked::Unchecked;
use crate::runtime::{Budget, Unfinished, share};
use faer::MatMut;
use std::iter::from_fn;

/// The most rows of a panel that one thread updates at a time.
pub const TILE: usize = 384;

/// A shorter panel is not cut into tiles: each would repeat too much of the other's work.
const SHORTEST_TILED: usize = 128;

/// A panel with this many values takes long enough to look at the clock first, and to share among threads.
const LARGE_PANEL: usize = 4096;

impl Ldl {
    /// Replaces the matrix by its factors. They are worthless if the budget ran out.
    ///
    /// Where pivots have both signs, one can swell far above its entry and then cancel. Its shift grows by
    /// `growth` times each term of that sum, so as to stay above the rounding error.
    pub fn factor(&mut self, growth: f64, budget: &Budget) -> Result<(), Unfinished> {
        let rules = Rules::new(growth, self.balance);
        self.factor_thin(rules);
        let Self { layout, values, shifts, guarded, pivots, scratches, .. } = self;
        let shifts = (&shifts[..], &guarded[..], rules);
        if layout.supernodes.is_empty() {
            return Ok(());
        }
        let threads = budget.threads(layout.panel_work);
        if scratches.len() < threads {
            scratches.resize_with(threads, || Scratch::new(layout));
        }
        let scratches = &mut scratches[..threads];

        let (mut rest, mut rest_offset) = (&mut values[..], 0);
        let subtrees = layout.subtrees.iter().rev().map(|range| {
            rest_offset = layout.supernodes[range.start].offset;
            (range.clone(), rest.split_off_mut(rest_offset..).unwrap_or_default(), rest_offset)
        });
        share(scratches, subtrees, |scratch, (range, values, offset)| {
            let scratch = std::slice::from_mut(scratch);
            // An interruption lasts, so the check below reports it.
            let _ = range.into_iter().try_for_each(|index| {
                factor_supernode(layout, index, (values, offset), shifts, scratch, budget)
            });
        });
        budget.check()?;
        let mut done = layout.subtrees.iter().peekable();
        for index in 0..layout.supernodes.len() {
            done.next_if(|range| range.end <= index);
            if !done.peek().is_some_and(|range| range.contains(&index)) {
                factor_supernode(layout, index, (values, 0), shifts, scratches, budget)?;
            }
        }
        for supernode in &layout.supernodes {
            for column in 0..supernode.width {
                pivots[supernode.first + column] = values[supernode.offset + column * (supernode.height + 1)];
            }
        }
        Ok(())
    }

    fn factor_thin(&mut self, rules: Rules) {
        let layout = &self.layout;
        for branches in [&layout.branches[..], std::slice::from_ref(&layout.top)]
            .into_iter()
            .filter(|all| !all.is_empty())
        {
            let numbers = Numbers {
                values: Unchecked::new(&mut self.values, layout.value_copies.end()),
                shifts: Unchecked::new(&mut self.shifts, layout.row_copies.end()),
                pivots: Unchecked::new(&mut self.pivots, layout.thin.len()),
                guarded: &self.guarded,
                rules,
            };
            // SAFETY: those are the layout's lengths, and the top comes after the branches.
            self.team.each(branches.iter(), |branch| unsafe { layout.factor_thin(branch, numbers) });
            layout.value_copies.each(&mut self.values, |value, copy| *value += std::mem::take(copy));
            layout
                .row_copies
                .each(&mut self.shifts, |shift, copy| *shift += std::mem::take(copy).copysign(*shift));
        }
    }
}

/// `values` starts at `offset` in the whole factor, and holds this supernode and all that update it.
fn factor_supernode(
    layout: &Layout,
    index: usize,
    (values, offset): (&mut [f64], usize),
    (shifts, guarded, rules): (&[f64], &[bool], Rules),
    scratches: &mut [Scratch],
    budget: &Budget,
) -> Result<(), Unfinished> {
    let (supernode, rows) = (&layout.supernodes[index], layout.rows.get(index));
    let is_large = supernode.width * supernode.height >= LARGE_PANEL;
    if is_large {
        budget.check()?;
    }
    let (earlier, own) = values.split_at_mut(supernode.offset - offset);
    let own = &mut own[..supernode.width * supernode.height];

    let sources = layout.sources.get(index).iter().map(|&source| {
        let supernode = &layout.supernodes[source as usize];
        Source {
            values: &earlier[supernode.offset - offset..],
            rows: layout.rows.get(source as usize),
            width: supernode.width,
        }
    });
    let own_shifts = &mut [0.0; WIDEST][..supernode.width];
    own_shifts.copy_from_slice(&shifts[supernode.first..supernode.first + supernode.width]);
    let mut shifts = Shifts { values: own_shifts, guarded: &guarded[supernode.first..], rules };
    if rules.growth > 0.0 {
        vectorized!(for source in sources.clone() {
            shifts.count(&source, supernode.first);
        });
    }
    let mut panel = MatMut::from_column_major_slice_mut(own, supernode.height, supernode.width);

    let threads = if is_large { scratches.len() } else { 1 };
    let scratches = &mut scratches[..threads];
    if supernode.height > TILE || is_large && supernode.height >= SHORTEST_TILED {
        share(scratches, tiles(panel.as_mut()), |scratch, (start, tile)| {
            let rows = &rows[start..start + tile.nrows()];
            panel::gather(tile, rows, supernode.first, sources.clone(), scratch);
        });
    } else {
        panel::gather(panel, rows, supernode.first, sources, &mut scratches[0]);
    }
    if supernode.height <= TILE {
        panel::factor(own, supernode.height, supernode.height, shifts, &mut scratches[0]);
        return Ok(());
    }
    panel::factor(own, supernode.height, supernode.width, shifts, &mut scratches[0]);
    let (top, below) = MatMut::from_column_major_slice_mut(own, supernode.height, supernode.width)
        .split_at_row_mut(supernode.width);
    share(scratches, tiles(below), |_, (_, tile)| panel::divide(tile, top.as_ref()));
    Ok(())
}

/// Cuts a panel into an even number of tiles of about equal height, each with its first row.
fn tiles(panel: MatMut<'_, f64>) -> impl Iterator<Item = (usize, MatMut<'_, f64>)> + Send {
    let height = panel.nrows();
    let step = height.div_ceil(2 * height.div_ceil(2 * TILE)).next_multiple_of(16);
    let mut rest = Some(panel);
    from_fn(move || {
        let remaining = rest.take().filter(|rest| rest.nrows() > 0)?;
        let (start, rows) = (height - remaining.nrows(), step.min(remaining.nrows()));
        let (tile, after) = remaining.split_at_row_mut(rows);
        rest = Some(after);
        Some((start, tile))
    })
}
