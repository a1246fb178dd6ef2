//! The kernels, against slow dense versions of themselves.

use super::triangle::{entries, order};
use super::*;
use crate::cones::{Band, Cone, Cones, Scaling};
use crate::linalg::Csr;
use crate::linalg::simd::dot;
use crate::runtime::{Budget, Settings};
use fastrand::Rng;

type Matrix = Vec<Vec<f64>>;

const ORDERS: [usize; 7] = [1, 2, 3, 8, 19, 37, 70];

fn matrix(triangle: &[f64]) -> Matrix {
    let n = order(triangle.len());
    let mut matrix = vec![vec![0.0; n]; n];
    for ((i, j), &entry) in entries(n).zip(triangle) {
        matrix[i][j] = if i == j { entry } else { entry / SQRT_2 };
        matrix[j][i] = matrix[i][j];
    }
    matrix
}

fn times(a: &Matrix, b: &Matrix) -> Matrix {
    let entry = |row: &[f64], j: usize| row.iter().zip(b).map(|(a, b)| a * b[j]).sum();
    a.iter().map(|row| (0..b.len()).map(|j| entry(row, j)).collect()).collect()
}

/// (AB + BA)/2.
fn jordan(a: &[f64], b: &[f64]) -> Vec<f64> {
    let product = times(&matrix(a), &matrix(b));
    let entry = |(i, j): (usize, usize)| (product[i][j] + product[j][i]) / if i == j { 2.0 } else { SQRT_2 };
    entries(product.len()).map(entry).collect()
}

/// By Jacobi's rotations, in increasing order.
fn eigenvalues(triangle: &[f64]) -> Vec<f64> {
    let mut a = matrix(triangle);
    let n = a.len();
    for (q, p) in (0..12).flat_map(|_| entries(n)).filter(|(q, p)| q != p) {
        let (sin, cos) = (0.5 * (2.0 * a[p][q] / (a[q][q] - a[p][p] + 1e-300)).atan()).sin_cos();
        a.iter_mut()
            .for_each(|row| (row[p], row[q]) = (cos * row[p] - sin * row[q], sin * row[p] + cos * row[q]));
        (0..n).for_each(|k| {
            (a[p][k], a[q][k]) = (cos * a[p][k] - sin * a[q][k], sin * a[p][k] + cos * a[q][k])
        });
    }
    let mut values: Vec<f64> = (0..n).map(|i| a[i][i]).collect();
    values.sort_by(f64::total_cmp);
    values
}

fn random(n: usize, density: f64, rng: &mut Rng) -> Vec<f64> {
    entries(n).map(|_| if rng.f64() < density { rng.f64() - 0.5 } else { 0.0 }).collect()
}

fn along(from: &[f64], step: f64, direction: &[f64]) -> Vec<f64> {
    from.iter().zip(direction).map(|(from, direction)| from + step * direction).collect()
}

#[track_caller]
fn assert_close(a: &[f64], b: &[f64]) {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).for_each(|(a, b)| assert!((a - b).abs() < 1e-8 * (1.0 + b.abs()), "{a} is not {b}"));
}

/// Visits the scaling of a random pair inside one cone of each order.
fn each_scaling(mut visit: impl FnMut(usize, &Scaling, [&[f64]; 2], &mut Rng)) {
    let rng = &mut Rng::with_seed(5);
    for n in ORDERS {
        let mut cones = Cones::starting_at(0);
        cones.add_blocks(&[Cone { kind: ConeKind::Semidefinite, size: pairs(n) }], Side::Primal);
        let [u, v] = [(); 2].map(|()| {
            let root = random(n, 1.0, rng);
            let mut square = jordan(&root, &root);
            cones.add_centre(&mut square, 0.05);
            square
        });
        let mut scaling = Scaling::new(&cones, u.len());
        let outside = along(&u, -2.0 * eigenvalues(&u)[0] / eigenvalues(&v)[0], &v);
        assert!(!scaling.update(&outside, &v) && !scaling.update(&u, &outside) && scaling.update(&u, &v));
        visit(n, &scaling, [&u, &v], rng);
    }
}

#[test]
fn the_distance_is_the_norm_of_the_negative_eigenvalues() {
    let rng = &mut Rng::with_seed(1);
    for (n, unit) in ORDERS.into_iter().flat_map(|n| [1e-200, 1.0, 1e200].map(|unit| (n, unit))) {
        let t = random(n, 1.0, rng);
        let negative: Vec<f64> = eigenvalues(&t).into_iter().filter(|&value| value < 0.0).collect();
        let distance =
            |t: &[f64]| Semidefinite.distance(Side::Dual, &along(&vec![0.0; t.len()], unit, t)) / unit;
        assert_close(&[distance(&t), distance(&jordan(&t, &t))], &[norm(&negative), 0.0]);
    }
    assert!(Semidefinite.distance(Side::Primal, &[1.0, f64::NAN, 1.0]).is_nan());
}

#[test]
fn only_the_diagonal_is_never_negative() {
    for n in ORDERS {
        assert!(
            entries(n).enumerate().all(|(k, (i, j))| Semidefinite.is_nonnegative(pairs(n), k) == (i == j))
        );
    }
}

#[test]
fn both_points_are_lambda_in_the_cones_basis() {
    each_scaling(|n, scaling, [u, v], rng| {
        let (mut rebased, mut restored) = (v.to_vec(), scaling.lambda().to_vec());
        scaling.rebase_dual(&mut rebased);
        scaling.restore(&mut restored);
        assert_close(&rebased, scaling.lambda());
        assert_close(&restored, u);
        let (sparse, dense) = (random(n, 0.05, rng), random(n, 1.0, rng));
        let (mut rebased, mut restored) = (sparse.clone(), dense.clone());
        scaling.rebase_dual(&mut rebased);
        scaling.restore(&mut restored);
        assert_close(&[dot(&rebased, &dense)], &[dot(&sparse, &restored)]);
    });
}

#[test]
fn the_longest_step_ends_just_inside() {
    each_scaling(|n, scaling, _, rng| {
        let [a, b] = [(); 2].map(|()| along(&random(n, 1.0, rng), -1.0, scaling.lambda()));
        let step = scaling.steepness(&a, &b).recip();
        let least = |step: f64| [&a, &b].map(|d| eigenvalues(&along(scaling.lambda(), step, d))[0]);
        assert!(least(step).iter().all(|&value| value > -1e-9), "order {n}");
        assert!(least(1.03 * step).iter().any(|&value| value < 0.0), "order {n}");
    });
}

#[test]
fn the_targets_solve_their_equations() {
    each_scaling(|n, scaling, _, rng| {
        let (lambda, a, b) = (scaling.lambda(), random(n, 1.0, rng), random(n, 1.0, rng));
        let mut target = a.clone();
        let affine = along(&along(&vec![0.0; a.len()], -1.0, lambda), -1.0, &a);
        scaling.target(0.3, 0.5, [&a, &affine], &mut target);
        let sum = along(&jordan(lambda, &along(lambda, 1.0, &target)), 0.5, &jordan(&a, &affine));
        assert_close(&eigenvalues(&sum), &vec![0.3; n]);

        let band = Band { low: 0.2, high: 2.0 };
        scaling.recentre(0.4, band, [&a, &b], &mut target);
        let before = jordan(&along(lambda, 0.4, &a), &along(lambda, 0.4, &b));
        let expected: Vec<f64> =
            eigenvalues(&before).iter().map(|&value| value + band.correction(value)).collect();
        assert_close(&eigenvalues(&along(&before, 1.0, &jordan(lambda, &target))), &expected);
    });
}

/// The block is K = Θ + H, so a solve must give K⁻¹(rhs − Bx), and the terms are B'K⁻¹B.
#[test]
fn the_operator_eliminates_its_block() {
    let settings = Settings::default();
    let budget = Budget::start(&settings);
    each_scaling(|n, scaling, _, rng| {
        let cases = [(0.0, 110, 0.002), (0.0, 12, 0.1), (0.0, 5, 1.0), (2.0, 7, 0.01)];
        for ((curvature, m, density), formulas) in
            cases.into_iter().flat_map(|case| [(case, Formulas::Fastest), (case, Formulas::Stablest)])
        {
            let mut b: Vec<Vec<f64>> = (0..m).map(|_| random(n, density, rng)).collect();
            b.iter_mut().for_each(|matrix| matrix[rng.usize(..pairs(n))] = 1.0);
            let mut matrices = Csr::with_capacity(m, pairs(n), 0);
            b.iter().for_each(|matrix| matrices.push_row(matrix.iter().copied().enumerate()));
            let h: Vec<f64> =
                entries(n).map(|(i, j)| curvature * ((1 + i % 2) * (1 + j % 2)) as f64).collect();
            let mut block =
                OperatorBlock::new(&scaling.cones.blocks[0], matrices, |coord| h[coord], formulas);
            let scratch = &mut OperatorScratch::new([&block].into_iter(), &budget);
            let mut terms = Vec::new();
            block.form_terms(scaling, scratch, &budget, |_, column| terms.push(column.to_vec())).unwrap();

            let (given, x) = (random(n, 1.0, rng), random(m, 1.0, rng));
            let (mut rhs, mut solution, mut shares) = (given.clone(), given.clone(), vec![0.0; m]);
            block.reduce(scaling, &mut rhs, scratch, |j, share| shares[j] = share);
            block.expand(scaling, [&mut rhs, &mut solution], scratch, |j| x[j]);
            let mut d = solution.clone();
            scaling.restore(&mut d);
            let curved: Vec<f64> = h.iter().zip(&d).map(|(h, d)| h * d).collect();
            let mut image = b.iter().zip(&x).fold(curved, |sum, (matrix, &x)| along(&sum, x, matrix));
            scaling.rebase_dual(&mut image);
            assert_close(&along(&image, 1.0, &solution), &given);
            for i in 0..m {
                let product: f64 = (0..m).map(|j| terms[i.min(j)][i.abs_diff(j)] * x[j]).sum();
                assert_close(&[shares[i] - product], &[dot(&b[i], &d)]);
            }
        }
    });
}
