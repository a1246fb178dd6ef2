//! The rows of a front that are too sparse for a matrix product. Their outer products are added entry by entry.

use crate::linalg::Csr;
use crate::linalg::ldl::pairs;
use crate::linalg::simd::axpy;
use crate::linalg::unchecked::{Unchecked, unrolled};
use crate::runtime::{STRETCH, Team};

/// Many rows are cut into shares with a sum each, for threads to take. A share has this many products at least, and
/// this many for each entry of its sum.
const MOST_SHARES: usize = 4;
const LEAST_PRODUCTS: usize = 16 * STRETCH;
const PRODUCTS_PER_ENTRY: usize = 16;

const LONGEST_UNROLLED: usize = 14;

/// Whether a row of this length is quicker in a product, in a front of this size. Unrolled loops hold out longer.
pub fn is_dense(length: usize, size: usize) -> bool {
    size <= length * if length <= LONGEST_UNROLLED { 3 } else { 5 }
}

pub struct SparseRows {
    rows: Vec<u32>,
    pub products: usize,
    /// The sums of the shares after the first.
    sums: Vec<f64>,
}

impl SparseRows {
    /// These rows of a matrix, in a front of so many members.
    pub fn new(rows: Vec<u32>, matrix: &Csr, size: usize) -> Self {
        let products: usize = rows.iter().map(|&row| pairs(matrix.span(row as usize).len())).sum();
        let shares = (products / LEAST_PRODUCTS.max(PRODUCTS_PER_ENTRY * size * size)).clamp(1, MOST_SHARES);
        Self { rows, products, sums: vec![0.0; (shares - 1) * size * size] }
    }

    /// Adds each row's outer product times its weight to the lower triangle of `sum`, which has `size` rows. `local`
    /// gives each column's place among those.
    pub fn add(
        &mut self,
        team: Team,
        (matrix, weight): (&Csr, impl Fn(u32) -> f64 + Sync),
        (local, size): (&[u32], usize),
        sum: &mut [f64],
    ) {
        if self.rows.is_empty() {
            return;
        }
        self.sums.fill(0.0);
        let shares = 1 + self.sums.len() / sum.len();
        let team = if shares > 1 { team } else { Team::ALONE };
        let others = self.sums.chunks_exact_mut(sum.len());
        let rows = self.rows.chunks(self.rows.len().div_ceil(shares));
        team.each(rows.zip(std::iter::once(&mut *sum).chain(others)), |(rows, sum)| {
            let sum = Unchecked::new(sum, size * size);
            let place = |column: u32| (local[column as usize] as usize).min(size - 1);
            for &row in rows {
                let ((columns, entries), weight) = (matrix.row(row as usize), weight(row));
                // SAFETY: every place is below the size, and this sum is this task's own.
                unsafe {
                    if entries.len() > LONGEST_UNROLLED {
                        add_outer(sum, size, |k| place(columns[k]), weight, entries);
                        continue;
                    }
                    let mut places = [0; LONGEST_UNROLLED];
                    places.iter_mut().zip(columns).for_each(|(to, &column)| *to = place(column));
                    unrolled!(@ entries, add_outer(sum, size, |k| places[k], weight, entries), 1 2 3 4 5 6 7 8 9 10 11 12 13 14);
                }
            }
        });
        self.sums.chunks_exact(sum.len()).for_each(|other| axpy(sum, 1.0, other));
    }
}

/// # Safety
/// The places are below the size, the sum has its square of entries, and no other thread uses them meanwhile.
#[inline(always)]
unsafe fn add_outer(
    sum: Unchecked<f64>,
    size: usize,
    place: impl Fn(usize) -> usize,
    weight: f64,
    entries: &[f64],
) {
    for a in 0..entries.len() {
        let (first, scaled) = (place(a) * size, weight * entries[a]);
        for (b, entry) in (a..).zip(&entries[a..]) {
            let at = first + place(b);
            unsafe { sum.set(at, sum.get(at) + scaled * entry) };
        }
    }
}
