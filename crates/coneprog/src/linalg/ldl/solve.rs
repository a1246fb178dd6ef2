//! Substitution with L and L', on `R` right-hand sides at once. Vectors are indexed by place, and have the
//! [padded size](Ldl::padded_size).

use super::Ldl;
use super::symbolic::{Branch, Layout, Supernode};
use crate::linalg::simd::{Lanes, vectorized};
use crate::linalg::unchecked::Unchecked;
use crate::runtime::share;
use std::array::from_fn;

/// The columns of a panel that are taken together, and the rows in each step of their loop.
const STEP: usize = 4;

impl Ldl {
    /// x ← L⁻¹ x.
    pub fn forward<const R: usize>(&mut self, x: &mut [[f64; R]]) {
        x[self.pivots.len()..].fill([0.0; R]);
        self.substitute::<R, true>(false, x);
        self.layout.row_copies.each(x, |x, copy| *x = (Lanes(*x) + Lanes(*copy)).0);
        self.substitute::<R, true>(true, x);
    }

    /// x ← L⁻ᵀ x.
    pub fn backward<const R: usize>(&mut self, x: &mut [[f64; R]]) {
        self.substitute::<R, false>(true, x);
        self.layout.row_copies.each(x, |x, copy| *copy = *x);
        self.substitute::<R, false>(false, x);
    }

    fn substitute<const R: usize, const FORWARD: bool>(&mut self, is_top: bool, x: &mut [[f64; R]]) {
        let Self { layout, values, gathered, team, .. } = self;
        let branches = if is_top { std::slice::from_ref(&layout.top) } else { &layout.branches };
        if branches.is_empty() {
            return;
        }
        let threads = team.threads().min(branches.len());
        gathered.resize_with(gathered.len().max(threads), Vec::new);
        let (values, x) = (&values[..layout.value_copies.first], Unchecked::new(x, layout.row_copies.end()));
        share(&mut gathered[..threads], branches.iter(), |gathered, branch| {
            gathered.resize(gathered.len().max(R * (layout.tallest + STEP)), 0.0);
            // SAFETY: those are the layout's lengths, and the top is worked on alone.
            unsafe {
                if FORWARD {
                    layout.forward_thin(branch, values, x);
                }
                if !branch.supernodes.is_empty() {
                    vectorized!(layout.substitute_panels::<R, FORWARD>(branch, values, x, gathered));
                }
                if !FORWARD {
                    layout.backward_thin(branch, values, x);
                }
            }
        });
    }
}

impl Layout {
    /// # Safety
    /// As for [`forward_thin`](Self::forward_thin).
    #[inline(always)]
    unsafe fn substitute_panels<const R: usize, const FORWARD: bool>(
        &self,
        Branch { supernodes, .. }: &Branch,
        values: &[f64],
        x: Unchecked<[f64; R]>,
        gathered: &mut [f64],
    ) {
        let all_rows = self.solve_rows.as_ref().unwrap_or(&self.rows);
        for count in 0..supernodes.len() {
            let index = supernodes[if FORWARD { count } else { supernodes.len() - 1 - count }] as usize;
            let (supernode @ &Supernode { width, .. }, rows) = (&self.supernodes[index], all_rows.get(index));
            let panel = &values[supernode.values()];
            unsafe {
                match width {
                    1 => narrow::<1, R, FORWARD>(panel, rows, x),
                    2 => narrow::<2, R, FORWARD>(panel, rows, x),
                    3 => narrow::<3, R, FORWARD>(panel, rows, x),
                    _ => wide::<R, FORWARD>(panel, width, rows, x, gathered),
                }
            }
        }
    }
}

/// A panel of `C` columns, row by row.
#[inline(always)]
unsafe fn narrow<const C: usize, const R: usize, const FORWARD: bool>(
    panel: &[f64],
    rows: &[u32],
    x: Unchecked<[f64; R]>,
) {
    let columns: [&[f64]; C] = from_fn(|c| &panel[c * rows.len()..][..rows.len()]);
    let first = rows[..C][0] as usize;
    unsafe {
        let mut own: [Lanes<R>; C] = from_fn(|c| Lanes(x.get(first + c)));
        if FORWARD {
            for c in 1..C {
                own[c] = (0..c).fold(own[c], |sum, k| sum - own[k] * columns[k][c]);
            }
            for i in C..rows.len() {
                let row = rows[i] as usize;
                x.set(row, (0..C).fold(Lanes(x.get(row)), |sum, c| sum - own[c] * columns[c][i]).0);
            }
        } else {
            for i in (C..rows.len()).rev() {
                let known = Lanes(x.get(rows[i] as usize));
                (0..C).for_each(|c| own[c] -= known * columns[c][i]);
            }
            for c in (0..C).rev() {
                own[c] = (c + 1..C).rfold(own[c], |sum, k| sum - own[k] * columns[c][k]);
            }
        }
        (0..C).for_each(|c| x.set(first + c, own[c].0));
    }
}

/// A wider panel, on a copy of its rows with zeros after them. Every vector loop may then run past the last row.
#[inline(always)]
unsafe fn wide<const R: usize, const FORWARD: bool>(
    panel: &[f64],
    width: usize,
    rows: &[u32],
    x: Unchecked<[f64; R]>,
    mut gathered: &mut [f64],
) {
    let mut local: [&mut [f64]; R] =
        from_fn(|_| gathered.split_off_mut(..rows.len() + STEP).unwrap_or_default());
    for r in 0..R {
        local[r].iter_mut().zip(rows).for_each(|(local, &row)| *local = unsafe { x.get(row as usize) }[r]);
        Lanes::<STEP>::ZERO.store(&mut local[r][rows.len()..]);
    }
    let blocks = width.div_ceil(STEP);
    for block in 0..blocks {
        let first = STEP * if FORWARD { block } else { blocks - 1 - block };
        match width - first {
            1 => columns::<1, R, FORWARD>(panel, first, &mut local),
            2 => columns::<2, R, FORWARD>(panel, first, &mut local),
            3 => columns::<3, R, FORWARD>(panel, first, &mut local),
            _ => columns::<STEP, R, FORWARD>(panel, first, &mut local),
        }
    }
    let changed = if FORWARD { rows } else { &rows[..width] };
    let local: [&[f64]; R] = from_fn(|r| &local[r][..changed.len()]);
    changed.iter().enumerate().for_each(|(i, &row)| unsafe { x.set(row as usize, from_fn(|r| local[r][i])) });
}

/// `C` columns from `first` on: their small triangle, and their rows below it in whole vectors.
#[inline(always)]
fn columns<const C: usize, const R: usize, const FORWARD: bool>(
    panel: &[f64],
    first: usize,
    x: &mut [&mut [f64]; R],
) {
    let height = x[0].len() - STEP;
    let chunks = (height - first - C).div_ceil(STEP);
    let (mut triangle, mut below) = ([&panel[..0]; C], [&[[0.0; STEP]][..0]; C]);
    for c in 0..C {
        let column = &panel[(first + c) * height + first..][..C + chunks * STEP];
        (triangle[c], below[c]) = (&column[..C], &column[C..].as_chunks().0[..chunks]);
    }
    let mut own: [[f64; C]; R] = from_fn(|r| Lanes::load(&x[r][first..]).0);
    let rest = x.each_mut().map(|x| &mut x[first + C..].as_chunks_mut::<STEP>().0[..chunks]);
    if FORWARD {
        for own in &mut own {
            (1..C).for_each(|c| own[c] = (0..c).fold(own[c], |sum, k| sum - triangle[k][c] * own[k]));
        }
        for chunk in 0..chunks {
            for r in 0..R {
                let mut sum = Lanes(below[0][chunk]) * own[r][0];
                for c in 1..C {
                    sum += Lanes(below[c][chunk]) * own[r][c];
                }
                rest[r][chunk] = (Lanes(rest[r][chunk]) - sum).0;
            }
        }
    } else {
        let mut sums = [[Lanes::<STEP>::ZERO; C]; R];
        // The nearest rows were stored last, so they are loaded last.
        for chunk in (0..chunks).rev() {
            for r in 0..R {
                for c in 0..C {
                    sums[r][c] += Lanes(below[c][chunk]) * Lanes(rest[r][chunk]);
                }
            }
        }
        // Through memory, so that the compiler keeps each sum in one register until here.
        for (own, sums) in own.iter_mut().zip(std::hint::black_box(sums)) {
            for c in (0..C).rev() {
                own[c] = (c + 1..C).rfold(own[c] - sums[c].sum(), |sum, k| sum - triangle[c][k] * own[k]);
            }
        }
    }
    (0..R).for_each(|r| Lanes(own[r]).store(&mut x[r][first..]));
}
