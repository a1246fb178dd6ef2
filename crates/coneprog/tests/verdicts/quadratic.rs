//! The check and the factor of a quadratic form.

use crate::support::model::matrix;
use coneprog::{Csr, Error, quadratic};
use fastrand::Rng;
use std::collections::BTreeMap;

/// Fails if the diagonal had to be raised.
fn check_within(h: &Csr, memory_limit: u64) -> Result<(), Error> {
    quadratic::check(h, memory_limit).map(|raised| assert_eq!(raised, None))
}

fn check(h: &Csr) -> Result<(), Error> {
    check_within(h, u64::MAX)
}

fn factor(h: &Csr) -> Result<Csr, Error> {
    quadratic::factor(h, u64::MAX).map(|(factor, _)| factor)
}

fn dense(rows: &[&[f64]]) -> Csr {
    matrix(rows.len(), rows.iter().copied())
}

/// The matrix in which these entries add up.
fn summed(size: usize, entries: impl IntoIterator<Item = (usize, usize, f64)>) -> Csr {
    let mut rows = vec![BTreeMap::new(); size];
    entries.into_iter().for_each(|(i, j, value)| *rows[i].entry(j).or_insert(0.0) += value);
    let mut matrix = Csr::with_capacity(size, size, 0);
    rows.into_iter().for_each(|row| matrix.push_row(row));
    matrix
}

fn entries(h: &Csr) -> impl Iterator<Item = (usize, usize, f64)> {
    (0..h.rows()).flat_map(move |i| h.entries(i).map(move |(j, value)| (i, j, value)))
}

/// B'B.
fn gram(b: &Csr) -> Csr {
    summed(b.cols(), entries(b).flat_map(|(i, j, a)| b.entries(i).map(move |(k, c)| (j, k, a * c))))
}

fn mapped(h: &Csr, map: impl Fn(usize, usize, f64) -> f64) -> Csr {
    summed(h.rows(), entries(h).map(|(i, j, value)| (i, j, map(i, j, value))))
}

/// Up to `length` random entries in each row, and a random unit for each column.
fn random(rows: usize, columns: usize, length: usize, rng: &mut Rng) -> Csr {
    let units: Vec<f64> = (0..columns).map(|_| 10f64.powf(6.0 * rng.f64() - 3.0)).collect();
    let mut b = Csr::with_capacity(rows, columns, 0);
    for _ in 0..rows {
        let mut chosen = rng.choose_multiple(0..columns, length);
        chosen.sort_unstable();
        b.push_row(chosen.into_iter().map(|j| (j, units[j] * (2.0 * rng.f64() - 1.0))));
    }
    b
}

/// D'D for differences with these weights.
fn smoothing(size: usize, weights: &[f64]) -> Csr {
    let mut d = Csr::with_capacity(size, size, 0);
    (0..=size - weights.len()).for_each(|i| d.push_row((i..).zip(weights.iter().copied())));
    gram(&d)
}

/// Factorises, and checks every entry of F'F against the sizes of its two variables.
#[track_caller]
fn factored(h: &Csr, tolerance: f64) -> Csr {
    assert_eq!(check(h), Ok(()));
    let f = factor(h).unwrap();
    let mut roots = vec![0.0; h.rows()];
    entries(h).filter(|(i, j, _)| i == j).for_each(|(i, _, value)| roots[i] = value.sqrt());
    let difference = summed(h.rows(), entries(&gram(&f)).chain(entries(h).map(|(i, j, a)| (i, j, -a))));
    for (i, j, error) in entries(&difference) {
        assert!(error.abs() <= tolerance * roots[i] * roots[j], "{:e}", error / (roots[i] * roots[j]));
    }
    f
}

#[test]
fn a_matrix_that_differs_from_its_transpose_is_refused_at_that_entry() {
    let refusal = |row, column, value, mirrored| Err(Error::NotSymmetric { row, column, value, mirrored });
    assert_eq!(check(&dense(&[&[2.0, 1.0], &[0.0, 2.0]])), refusal(0, 1, 1.0, 0.0));
    assert_eq!(check(&dense(&[&[2.0], &[1.0, 2.0]])), refusal(1, 0, 1.0, 0.0));
    assert_eq!(check(&dense(&[&[2.0, 1.0], &[1.001, 2.0]])), refusal(1, 0, 1.001, 1.0));
    let skipped = dense(&[&[4.0, 1.0, 2.0], &[0.0, 4.0], &[2.0, 0.0, 4.0]]);
    assert_eq!(check(&skipped), refusal(0, 1, 1.0, 0.0));
    assert_eq!(factor(&skipped).map(drop), refusal(0, 1, 1.0, 0.0));
    assert!(matches!(check(&matrix(3, [&[1.0][..]])), Err(Error::Malformed(_))));
}

#[test]
fn negative_curvature_is_refused_at_its_variable() {
    let refusal = |variable| Err(Error::Indefinite { variable });
    assert_eq!(check(&dense(&[&[1.0], &[0.0, -1e-9]])), refusal(1));
    assert_eq!(check(&dense(&[&[-1e-30]])), refusal(0));
    assert_eq!(check(&dense(&[&[0.0, 1.0], &[1.0]])), refusal(1));
    assert_eq!(check(&dense(&[&[1.0, 1.0], &[1.0, 0.99999]])), refusal(1));
    assert_eq!(check(&dense(&[&[1e6, 2.0], &[2.0, 1e-6]])), refusal(1));
    assert_eq!(check(&dense(&[&[1e-300, 1e300], &[1e300, 1e-300]])), refusal(1));
    let dented =
        mapped(&smoothing(500, &[1.0, -2.0, 1.0]), |i, j, a| if (i, j) == (70, 70) { 1.0 } else { a });
    assert!(matches!(check(&dented), Err(Error::Indefinite { variable: 68..=72 })));
    assert!(matches!(factor(&dented), Err(Error::Indefinite { variable: 68..=72 })));
}

#[test]
fn a_singular_matrix_lowered_by_more_than_noise_is_refused() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let size = rng.usize(4..300);
        let h = gram(&random(size / 2, size, rng.usize(3..6), &mut rng));
        let unit: Vec<f64> =
            (0..size).map(|j| h.entries(j).find(|e| e.0 == j).map_or(1.0, |e| e.1)).collect();
        let lowered = mapped(&h, |i, j, a| if i == j { 0.9999 } else { a / (unit[i] * unit[j]).sqrt() });
        assert!(matches!(check(&lowered), Err(Error::Indefinite { .. })), "seed {seed}");
    }
}

#[test]
fn rounding_noise_is_accepted() {
    factored(&dense(&[&[1.0, 0.1 + 0.2], &[0.3, 1.0]]), 1e-15);
    factored(&dense(&[&[1.0, 1e-17], &[0.0, 1.0]]), 1e-15);
    for h in [dense(&[&[4.0], &[0.0, -1e-16]]), dense(&[&[4.0, 1e-9], &[1e-9, 1e-30]])] {
        assert_eq!(check(&h), Ok(()));
        let f = factor(&h).unwrap();
        assert_eq!((f.rows(), f.row(0).1[0]), (1, 2.0));
    }
}

#[test]
fn a_sample_covariance_of_low_rank_has_a_factor_of_that_rank() {
    for (seed, (samples, size)) in [(1, 2), (1, 30), (5, 6), (10, 60), (40, 150)].into_iter().enumerate() {
        let h = gram(&random(samples, size, size, &mut Rng::with_seed(seed as u64)));
        assert_eq!(factored(&h, 1e-12).rows(), samples);
        factored(&mapped(&h, |_, _, value| f64::from(value as f32)), 3e-6);
    }
}

#[test]
fn sparse_matrices_of_any_rank_and_units_are_reproduced() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let size = rng.usize(1..120);
        let b = random(rng.usize(0..2 * size), size, rng.usize(1..5), &mut rng);
        let h = gram(&b);
        factored(&h, 2e-10);
        factored(&mapped(&h, |_, _, value| f64::from(value as f32)), 3e-6);
    }
}

#[test]
fn a_factor_is_as_sparse_as_its_matrix() {
    let size = 5000;
    assert_eq!(factored(&summed(size, (0..size).map(|j| (j, j, (j % 2) as f64))), 0.0).nonzeros(), size / 2);
    let path = factored(&smoothing(size, &[1.0, -1.0]), 2e-10);
    assert!(path.rows() == size - 1 && path.nonzeros() < 2 * size);
    assert!(factored(&smoothing(size, &[0.3, -0.6, 0.3]), 2e-10).nonzeros() < 3 * size);
    let spokes = (1..size).flat_map(|j| [(0, 0, 1.0), (0, j, 2.0), (j, 0, 2.0), (j, j, 4.0)]);
    assert!(factored(&summed(size, spokes), 2e-10).nonzeros() < 2 * size);
    assert_eq!(factored(&Csr::default(), 0.0).rows(), 0);
}

#[test]
fn what_cancels_leaves_no_entry() {
    for size in [3, 8] {
        let proportional: Vec<f64> = (0..size).map(|j| 0.1 * (j + 3) as f64).collect();
        let last: Vec<f64> = (0..size).map(|j| f64::from(j + 1 == size)).collect();
        let f = factored(&gram(&matrix(size, [&proportional[..], &last])), 1e-14);
        assert_eq!(f.nonzeros(), size + 1);
    }
}

#[test]
fn the_memory_limit_is_respected() {
    let mut rng = Rng::with_seed(0);
    for h in [gram(&random(3, 200, 200, &mut rng)), gram(&random(2000, 1000, 3, &mut rng))] {
        assert!(matches!(check_within(&h, 300_000), Err(Error::MemoryLimit { limit: 300_000, .. })));
        assert!(matches!(quadratic::factor(&h, 300_000), Err(Error::MemoryLimit { limit: 300_000, .. })));
        assert_eq!(quadratic::factor(&h, 30_000_000).map(drop), Ok(()));
    }
    assert_eq!(check_within(&smoothing(1000, &[1.0, -1.0]), 0), Ok(()));
}
