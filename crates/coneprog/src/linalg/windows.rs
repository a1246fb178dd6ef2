//! The dense stretches of a matrix's long rows, kept without their indices so that vector instructions can run over
//! them.

use super::simd::{Lanes, axpy, dot, vectorized};
use crate::runtime::{STRETCH, Team};
use std::array::from_fn;
use std::ops::Range;

/// A stretch with fewer entries than this is not worth the vector loop's set-up.
const SHORTEST: usize = 24;

/// An indexed entry costs about as much as this many dense ones.
const INDEXED_COST: i64 = 3;

/// So many windows over the same columns share each load of the vector, in as many lanes.
const TOGETHER: usize = 4;

/// The dense stretch of one row.
pub struct Window {
    /// The row's index in the matrix, and in a vector.
    pub index: usize,
    row: usize,
    /// Which of the row's entries it holds.
    pub entries: Range<usize>,
    columns: Range<usize>,
    offset: usize,
}

#[derive(Default)]
pub struct Windows {
    pub all: Vec<Window>,
    values: Vec<f64>,
}

impl Windows {
    /// Keeps the dense stretch of a row, if it has one, and returns which of its entries that holds.
    #[inline(always)]
    pub fn push(
        &mut self,
        [index, row]: [usize; 2],
        (indices, values): (&[u32], &[f64]),
        column: impl Fn(u32) -> usize,
    ) -> Range<usize> {
        let Some(entries) = densest_stretch(indices, &column) else { return 0..0 };
        let (columns, offset) =
            (column(indices[entries.start])..column(indices[entries.end - 1]) + 1, self.values.len());
        if columns.len() == entries.len() {
            self.values.extend_from_slice(&values[entries.clone()]);
        } else {
            self.values.resize(offset + columns.len(), 0.0);
            entries
                .clone()
                .for_each(|k| self.values[offset + column(indices[k]) - columns.start] = values[k]);
        }
        self.all.push(Window { index, row, entries: entries.clone(), columns, offset });
        entries
    }

    /// The window of the row with this index. Rows are pushed in order.
    #[inline(always)]
    pub fn find(&self, index: usize, length: usize) -> Option<&Window> {
        let found =
            (length >= SHORTEST).then(|| self.all.binary_search_by_key(&index, |window| window.index))?;
        found.ok().map(|k| &self.all[k])
    }

    #[inline(always)]
    fn of(&self, window: &Window) -> &[f64] {
        &self.values[window.offset..][..window.columns.len()]
    }

    #[inline(always)]
    pub fn add_row(&self, window: &Window, scale: f64, sum: &mut [f64]) {
        axpy(&mut sum[window.columns.clone()], scale, self.of(window));
    }

    /// About what one product costs, in indexed multiply-adds.
    pub fn work(&self) -> usize {
        self.values.len() / INDEXED_COST as usize
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..])
    }

    /// sum += scale · W x.
    pub fn add_product(&self, team: Team, scale: f64, x: &[f64], sum: &mut [f64]) {
        if team.fit(self.work()) == Team::ALONE {
            return vectorized!(self.each_dot(&self.all, x, |row, product| sum[row] += scale * product));
        }
        let count =
            (8 * STRETCH * self.all.len() / self.values.len().max(1)).max(1).next_multiple_of(TOGETHER);
        let dots = |windows: &[Window]| {
            let mut found = Vec::with_capacity(windows.len());
            vectorized!(self.each_dot(windows, x, |row, product| found.push((row, product))));
            found
        };
        team.fold(self.all.chunks(count), dots, |found| {
            found.into_iter().for_each(|(row, product)| sum[row] += scale * product);
        });
    }

    #[inline(always)]
    fn each_dot(&self, windows: &[Window], x: &[f64], mut visit: impl FnMut(usize, f64)) {
        for group in windows.chunks(TOGETHER) {
            let Some(alike) = alike(group) else {
                for window in group {
                    visit(window.row, dot(&x[window.columns.clone()], self.of(window)));
                }
                continue;
            };
            let (x, rows) = (&x[alike[0].columns.clone()], from_fn::<_, TOGETHER, _>(|k| self.of(&alike[k])));
            let (chunks, rest) = x.as_chunks::<TOGETHER>();
            let mut sums = [Lanes::<TOGETHER>::ZERO; TOGETHER];
            let whole: [_; TOGETHER] = from_fn(|k| &rows[k].as_chunks::<TOGETHER>().0[..chunks.len()]);
            for (chunk, &x) in chunks.iter().enumerate() {
                for k in 0..TOGETHER {
                    sums[k] += Lanes(whole[k][chunk]) * Lanes(x);
                }
            }
            // Through memory, so that the compiler keeps each sum in one register until here.
            let sums = std::hint::black_box(sums);
            for k in 0..TOGETHER {
                let last = rest.iter().zip(&rows[k][x.len() - rest.len()..]);
                visit(alike[k].row, last.fold(sums[k].sum(), |sum, (x, entry)| sum + x * entry));
            }
        }
    }

    /// sum += scale · W'y. Each thread takes a strip of the columns, which changes no sum.
    pub fn add_transposed(&self, team: Team, scale: f64, y: &[f64], sum: &mut [f64]) {
        let ends = self.all.iter().map(|window| (window.columns.start, window.columns.end));
        let Some((first, end)) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))) else { return };
        let team = team.fit(self.work());
        let width = (end - first).div_ceil(team.threads());
        team.each(sum[first..end].chunks_mut(width).enumerate(), |(index, strip)| {
            vectorized!(self.add_to_strip(scale, y, first + index * width, strip));
        });
    }

    #[inline(always)]
    fn add_to_strip(&self, scale: f64, y: &[f64], first: usize, strip: &mut [f64]) {
        let end = first + strip.len();
        let part = |window: &Window| {
            let Range { start, end: last } = window.columns;
            let (from, to) = (start.clamp(first, end), last.clamp(first, end));
            (
                from - first,
                &self.of(window)[from.clamp(start, last) - start..][..to - from],
                scale * y[window.row],
            )
        };
        for group in self.all.chunks(TOGETHER) {
            let Some(alike) = alike(group) else {
                for (start, values, weight) in group.iter().map(part) {
                    axpy(&mut strip[start..], weight, values);
                }
                continue;
            };
            let [a, b, c, d] = [part(&alike[0]), part(&alike[1]), part(&alike[2]), part(&alike[3])];
            for (sum, (((p, q), r), s)) in strip[a.0..].iter_mut().zip(a.1.iter().zip(b.1).zip(c.1).zip(d.1))
            {
                *sum += (a.2 * p + b.2 * q) + (c.2 * r + d.2 * s);
            }
        }
    }
}

#[inline(always)]
fn alike(group: &[Window]) -> Option<&[Window; TOGETHER]> {
    group.first_chunk().filter(|group| group[1..].iter().all(|window| window.columns == group[0].columns))
}

/// The run of entries that saves the most by being dense: a maximum subarray, in which each entry
/// gains its indexed cost and each column spanned loses 1.
#[inline(always)]
fn densest_stretch(indices: &[u32], column: impl Fn(u32) -> usize) -> Option<Range<usize>> {
    if indices.len() < SHORTEST {
        return None;
    }
    if column(indices[indices.len() - 1]) - column(indices[0]) < indices.len() {
        return Some(0..indices.len());
    }
    let (mut best, mut best_gain, mut start, mut gain) = (0..0, 0, 0, 0);
    for k in 1..indices.len() {
        gain += INDEXED_COST - (column(indices[k]) - column(indices[k - 1])) as i64;
        if gain < 0 {
            (start, gain) = (k, 0);
        } else if gain > best_gain {
            (best, best_gain) = (start..k + 1, gain);
        }
    }
    (best_gain >= SHORTEST as i64).then_some(best)
}
