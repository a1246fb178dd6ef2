//! A block of a large sparse matrix, prepared for many products with it and with its transpose.

use super::Csr;
use super::simd::vectorized;
use super::sliced::{Draft, Sliced};
use super::windows::Windows;
use crate::runtime::Team;
use std::ops::Range;

/// The first rows of a matrix, and where they and its columns lie in the vectors. Columns keep their order.
pub struct Block<'a, Row, Column> {
    pub matrix: &'a Csr,
    pub rows: usize,
    pub row: Row,
    pub column: Column,
}

#[derive(Default)]
pub struct Operator {
    windows: Windows,
    /// The other entries, by rows and by columns.
    plain: Sliced,
    transposed: Sliced,
}

impl Operator {
    /// Unless it is `transposable`, it multiplies only from the left.
    pub fn new(block: Block<impl Fn(usize) -> usize, impl Fn(u32) -> usize>, transposable: bool) -> Self {
        let Block { matrix, rows, row, column } = block;
        if rows == 0 || matrix.span(rows - 1).end == 0 {
            return Self::default();
        }
        let (first, end) =
            (0..rows).map(&row).fold((usize::MAX, 0), |ends, i| (ends.0.min(i), ends.1.max(i + 1)));
        let columns = column(0)..column(matrix.cols() as u32 - 1) + 1;
        let (mut windows, mut lengths) = (Windows::default(), vec![0; end - first]);
        let mut heights = vec![0; if transposable { columns.len() } else { 0 }];
        for i in 0..rows {
            let (indices, values) = matrix.row(i);
            let dense = windows.push([i, row(i)], (indices, values), &column);
            lengths[row(i) - first] = (indices.len() - dense.len()) as u32;
            for part in [&indices[..dense.start], &indices[dense.end..]].into_iter().filter(|_| transposable)
            {
                part.iter().for_each(|&j| heights[column(j) - columns.start] += 1);
            }
        }
        let (mut plain, mut transposed) =
            (Draft::new(first, &lengths, columns.end), Draft::new(columns.start, &heights, end));
        let mut later = windows.all.iter().peekable();
        for i in 0..rows {
            let ((indices, values), row) = (matrix.row(i), row(i));
            let mut add = |part: Range<usize>| {
                let entries =
                    indices[part.clone()].iter().zip(&values[part]).map(|(&j, &value)| (column(j), value));
                plain.extend(row, entries.clone());
                entries.filter(|_| transposable).for_each(|(j, value)| transposed.extend(j, [(row, value)]));
            };
            let dense = later.next_if(|window| window.index == i).map(|window| window.entries.clone());
            dense.iter().for_each(|dense| add(0..dense.start));
            add(dense.map_or(0, |dense| dense.end)..indices.len());
        }
        Self { windows, plain: plain.finish(), transposed: transposed.finish() }
    }

    /// All of a matrix, whose rows lie from `first` on.
    pub fn whole(matrix: &Csr, first: usize, transposable: bool) -> Self {
        Self::new(
            Block { matrix, rows: matrix.rows(), row: |i| first + i, column: |j| j as usize },
            transposable,
        )
    }

    /// Adds `scale` times its product with each of `R` vectors to that vector's sum.
    pub fn add_products<const R: usize>(
        &self,
        team: Team,
        scale: f64,
        x: [&[f64]; R],
        sums: [&mut [f64]; R],
    ) {
        for r in (0..R).filter(|_| !self.windows.all.is_empty()) {
            self.windows.add_product(team, scale, x[r], sums[r]);
        }
        self.plain.add_products(team, scale, x, sums);
    }

    /// The same with its transpose.
    pub fn add_transposed<const R: usize>(
        &self,
        team: Team,
        scale: f64,
        y: [&[f64]; R],
        sums: [&mut [f64]; R],
    ) {
        for r in (0..R).filter(|_| !self.windows.all.is_empty()) {
            self.windows.add_transposed(team, scale, y[r], sums[r]);
        }
        self.transposed.add_products(team, scale, y, sums);
    }

    /// Adds a multiple of each of these rows of the `matrix` that it was made of, which need not be in its block.
    pub fn add_rows(
        &self,
        (matrix, column): (&Csr, impl Fn(u32) -> usize),
        rows: impl Iterator<Item = (usize, f64)>,
        sum: &mut [f64],
    ) {
        vectorized!(for (i, scale) in rows {
            let (indices, values) = matrix.row(i);
            let mut add = |indices: &[u32], values: &[f64]| {
                indices.iter().zip(values).for_each(|(&j, value)| sum[column(j)] += scale * value);
            };
            let Some(window) = self.windows.find(i, indices.len()) else {
                add(indices, values);
                continue;
            };
            add(&indices[..window.entries.start], values);
            add(&indices[window.entries.end..], &values[window.entries.end..]);
            self.windows.add_row(window, scale, sum);
        });
    }

    /// About what one product costs, in indexed multiply-adds.
    pub fn work(&self) -> f64 {
        (self.plain.entries() + self.windows.work()) as f64
    }

    pub fn bytes(&self) -> usize {
        self.windows.bytes() + self.plain.bytes() + self.transposed.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Settings;

    #[test]
    fn products_equal_those_of_the_plain_matrix_on_any_number_of_threads() {
        let mut random = fastrand::Rng::with_seed(1);
        let (rows, columns) = (200, 300);
        let mut matrix = Csr::with_capacity(rows, columns, 0);
        for i in 0..rows {
            let density = |j: usize| match i {
                ..20 if (10 * i..10 * i + 90).contains(&j) => 0.8,
                20..33 => f64::from((50..151).contains(&j)),
                _ => 0.002 * (i % 90) as f64,
            };
            matrix.push_row(
                (0..columns).map(|j| (j, if random.f64() < density(j) { random.f64() } else { 0.0 })),
            );
        }
        let (row, column) = (|i: usize| 400 + 7 * i % rows, |j: u32| j as usize + 3);
        let operator = Operator::new(Block { matrix: &matrix, rows, row, column }, true);
        assert!(operator.windows.all.len() >= 33);
        let x: Vec<f64> = (0..600).map(|_| random.f64()).collect();
        let mut expected = vec![0.0; 600];
        for (i, (j, value)) in (0..rows).flat_map(|i| matrix.entries(i).map(move |entry| (row(i), entry))) {
            expected[i] += 2.0 * value * x[j + 3];
            expected[j + 3] -= value * x[i];
        }
        let [alone, shared] = [1, 3].map(|threads| {
            let team = Settings { threads: Some(threads), ..Settings::default() }.team();
            let mut sum = vec![0.0; 600];
            operator.add_products(team, 2.0, [&x], [&mut sum]);
            operator.add_transposed(team, -1.0, [&x], [&mut sum]);
            sum
        });
        assert!(alone == shared && alone.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-11));

        let mut sum = vec![0.0; 600];
        operator.add_rows((&matrix, column), (0..rows).map(|i| (i, -x[row(i)])), &mut sum);
        assert!(sum[..400].iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-11));
    }
}
