use super::*;
use crate::cones::{Cone, ConeKind, Map};
use crate::data::Problem;
use crate::linalg::Csr;
use crate::runtime::{Settings, TIMES_SHARED};
use crate::transform::standard_form::{Frame, FreeVariables};
use fastrand::Rng;

const SOLVERS: [Choice; 7] = [
    Choice::Named(LinearSolver::Auto),
    Choice::Named(LinearSolver::Augmented),
    Choice::Named(LinearSolver::Normal),
    Choice::Named(LinearSolver::NormalDense),
    Choice::Named(LinearSolver::Schur),
    Choice::Named(LinearSolver::ProdChol),
    Choice::Stablest,
];

#[derive(Debug, Clone, Copy, Default)]
struct Shape {
    dense_columns: usize,
    dense_rows: usize,
    free: usize,
    /// Equalities that only the dense columns touch, which make the sparse part singular.
    orphans: usize,
    cone_size: usize,
    cones: usize,
    curved: bool,
}

fn problem(shape: Shape, random: &mut Rng) -> Problem {
    let (n, inequalities, equalities) = (160, 40, 50);
    let height = inequalities + equalities + shape.cones * shape.cone_size;
    let mut rows = Csr::with_capacity(height, n, 0);
    for i in 0..height {
        let is_orphan = (inequalities..inequalities + shape.orphans).contains(&i);
        let own = [n - 1 - i % (n - shape.dense_columns), random.usize(..n), random.usize(..n)];
        let has =
            |j: &usize| *j < shape.dense_columns || i < shape.dense_rows || !is_orphan && own.contains(j);
        rows.push_row((0..n).filter(has).map(|j| (j, random.f64() + 0.5 - f64::from(2 * random.u8(..2)))));
    }
    let mut h = Csr::with_capacity(n, n, 0);
    (0..n).for_each(|j| h.push_row((j % 3 == 0).then(|| (j, random.f64() + 0.1))));
    let kind = |cone: usize| if cone.is_multiple_of(2) { ConeKind::Lorentz } else { ConeKind::Rotated };
    Problem {
        f: vec![1.0; n],
        h: shape.curved.then_some(h),
        offset: 0.0,
        rows,
        rhs: vec![1.0; height],
        inequalities,
        equalities,
        cones: (0..shape.cones).map(|cone| Cone { kind: kind(cone), size: shape.cone_size }).collect(),
        lb: (0..n).map(|j| if j >= n - shape.free { f64::NEG_INFINITY } else { 0.0 }).collect(),
        ub: (0..n).map(|j| if j % 7 == 0 && j < n - shape.free { 5.0 } else { f64::INFINITY }).collect(),
    }
}

fn frame(free: FreeVariables) -> Frame<'static> {
    Frame { origin: &[0.0; 160], reach: &[], free }
}

fn interior(form: &Form, random: &mut Rng) -> Vec<f64> {
    let mut vector: Vec<f64> = (0..form.coords()).map(|_| 10f64.powf(2.0 * random.f64() - 1.0)).collect();
    for cone in &form.cones.blocks {
        let norm = cone.coords().skip(cone.heads()).map(|coord| vector[coord].powi(2)).sum::<f64>().sqrt();
        cone.coords().take(cone.heads()).for_each(|coord| vector[coord] += norm);
    }
    vector
}

/// (M + W'W) d.
fn product(form: &Form, scaling: &Scaling, d: &[f64]) -> Vec<f64> {
    let (mut scaled, mut sum) = (vec![0.0; d.len()], vec![0.0; d.len()]);
    scaling.apply(Map::Scale, d, &mut scaled);
    scaling.apply(Map::UnscaleDual, &scaled, &mut sum);
    add_product(form, d, &mut sum);
    sum
}

/// sum += M d, entry by entry.
fn add_product(form: &Form, d: &[f64], sum: &mut [f64]) {
    let n = form.variables;
    for (i, (j, a)) in (0..form.a.rows()).flat_map(|i| form.a.entries(i).map(move |entry| (n + i, entry))) {
        sum[i] -= a * d[j];
        sum[j] += a * d[i];
    }
    form.h.iter().for_each(|h| (0..n).for_each(|j| sum[j] += h.row_dot(j, d)));
}

/// Solves with the matrix written out column by column.
fn dense_solve(form: &Form, scaling: &Scaling, rhs: &[f64]) -> Vec<f64> {
    let coords = form.coords();
    let mut dense = crate::linalg::dense::Lu::new(coords);
    for (j, column) in dense.matrix.chunks_exact_mut(coords).enumerate() {
        let unit: Vec<f64> = (0..coords).map(|coord| f64::from(coord == j)).collect();
        column.copy_from_slice(&product(form, scaling, &unit));
    }
    dense.factor();
    let mut solution = rhs.to_vec();
    dense.solve(&mut solution);
    solution
}

/// Weights with a few loadings each and a budget, under limits on the norms of their own multiples and their exposures.
fn portfolio(assets: usize, limits: &[ConeKind], random: &mut Rng) -> Problem {
    let mut rows = Csr::with_capacity(0, assets, 0);
    rows.push_row((0..assets).map(|j| (j, 1.0)));
    let mut cones = vec![Cone { kind: ConeKind::Lorentz, size: 3 }];
    (0..3).for_each(|j| rows.push_row([(j, 1.0), (j + 3, -1.0)]));
    for &kind in limits {
        let first = rows.rows();
        rows.push_row([]);
        (0..assets).for_each(|j| rows.push_row([(j, random.f64() + 0.1)]));
        for _ in 0..FACTORS {
            rows.push_row(
                (0..assets).map(|j| (j, if random.u8(..4) == 0 { random.f64() - 0.5 } else { 0.0 })),
            );
        }
        cones.push(Cone { kind, size: rows.rows() - first });
    }
    let [f, lb, ub] = [1.0, 0.0, f64::INFINITY].map(|value| vec![value; assets]);
    Problem { f, rhs: vec![1.0; rows.rows()], rows, equalities: 1, cones, lb, ub, ..Problem::default() }
}

const FACTORS: usize = 40;

fn assert_all_match(shape: Shape) {
    // A singular part has more regularisation, and needs a second round.
    assert_solvers_match(shape, 1 + usize::from(shape.orphans > 0), |random| problem(shape, random));
}

/// So many rounds of refinement undo the regularisation.
fn assert_solvers_match(shape: impl std::fmt::Debug, rounds: usize, problem: impl Fn(&mut Rng) -> Problem) {
    let settings = Settings::default();
    let budget = Budget::start(&settings);
    for (seed, choice) in (0..3).flat_map(|seed| SOLVERS.map(|choice| (seed, choice))) {
        let random = &mut Rng::with_seed(seed);
        let keeps_free =
            matches!(choice, Choice::Stablest | Choice::Named(LinearSolver::Auto | LinearSolver::Augmented));
        let free = if keeps_free { FreeVariables::Kept } else { FreeVariables::InCone };
        let form = Form::of(&problem(random), frame(free)).0;
        let mut scaling = Scaling::new(&form.cones, form.coords());
        assert!(scaling.update(&interior(&form, random), &interior(&form, random)));
        let (_, mut solver) = build(&form, choice, None, (&budget, 0.0)).unwrap();
        solver
            .factor(&scaling, Regularisation { relative: 1e-16, absolute: 1e-13, balance: [1.0; 2] }, &budget)
            .unwrap();

        let given: [Vec<f64>; 3] =
            std::array::from_fn(|_| (0..form.coords()).map(|_| random.f64() - 0.5).collect());
        let (mut own, mut plain) = (given[1].clone(), given[1].clone());
        solver.add_product(&scaling, &given[0], &mut own);
        add_product(&form, &given[0], &mut plain);
        assert!(own.iter().zip(plain).all(|(a, b)| (a - b).abs() < 1e-12), "{choice:?} on {shape:?}");

        let (mut rhs, mut found) = (given.clone(), given.clone());
        let mut systems = rhs.iter_mut().zip(&mut found).map(|(rhs, solution)| System { rhs, solution });
        solver.solve(&scaling, systems.next().unwrap());
        solver.solve_pair(&scaling, [systems.next().unwrap(), systems.next().unwrap()]);
        for (rhs, found) in given.iter().zip(&mut found) {
            for _ in 0..rounds {
                let mut rest: Vec<f64> =
                    rhs.iter().zip(product(&form, &scaling, found)).map(|(a, b)| a - b).collect();
                let mut correction = vec![0.0; rest.len()];
                solver.solve(&scaling, System { rhs: &mut rest, solution: &mut correction });
                found.iter_mut().zip(correction).for_each(|(entry, correction)| *entry += correction);
            }
            let expected = dense_solve(&form, &scaling, rhs);
            let size = expected.iter().fold(0.0, |most, entry| entry.abs().max(most));
            let error = found.iter().zip(&expected).map(|(a, b)| (a - b).abs()).sum::<f64>() / size;
            assert!(error < 1e-8, "{choice:?} is off by {error:e} with seed {seed} on {shape:?}");
        }
    }
}

#[test]
fn sparse_systems_match_a_dense_solve() {
    assert_all_match(Shape { cones: 20, cone_size: 3, ..Shape::default() });
}

#[test]
fn dense_columns_and_rows_match_a_dense_solve() {
    assert_all_match(Shape { dense_columns: 3, ..Shape::default() });
    assert_all_match(Shape { dense_rows: 30, curved: true, ..Shape::default() });
}

#[test]
fn large_cones_match_a_dense_solve() {
    assert_all_match(Shape { cones: 2, cone_size: 90, dense_columns: 2, ..Shape::default() });
}

#[test]
fn cones_that_are_set_apart_match_a_dense_solve() {
    for limits in [&[ConeKind::Lorentz][..], &[ConeKind::Rotated, ConeKind::Lorentz]] {
        let form = Form::of(&portfolio(160, limits, &mut Rng::with_seed(0)), frame(FreeVariables::Kept)).0;
        let plan = Outline::of(&form, Choice::Named(LinearSolver::Auto)).plan;
        assert_eq!(plan.apart.len(), limits.len());
        assert!(plan.kept.len() < limits.len() * FACTORS + 10, "the weights are eliminated");
        assert_solvers_match(limits, 1, |random| portfolio(160, limits, random));
    }
    let short_rows = Shape { cones: 1, cone_size: 200, free: 30, curved: true, ..Shape::default() };
    let form = Form::of(&problem(short_rows, &mut Rng::with_seed(0)), frame(FreeVariables::Kept)).0;
    assert_eq!(Outline::of(&form, Choice::Named(LinearSolver::Auto)).plan.apart.len(), 1);
    assert_all_match(short_rows);
}

#[test]
fn free_variables_match_a_dense_solve() {
    assert_all_match(Shape { free: 45, cones: 3, cone_size: 8, curved: true, ..Shape::default() });
}

#[test]
fn a_singular_sparse_part_matches_a_dense_solve() {
    assert_all_match(Shape { dense_columns: 4, orphans: 3, ..Shape::default() });
}

#[test]
fn only_schur_and_prodchol_keep_dense_columns_out_of_the_factor() {
    let problem = problem(Shape { dense_columns: 3, ..Shape::default() }, &mut Rng::with_seed(0));
    let form = Form::of(&problem, frame(FreeVariables::InCone)).0;
    let terms = |solver| Outline::of(&form, Choice::Named(solver)).contributions.terms.len();
    let solvers =
        [LinearSolver::Normal, LinearSolver::NormalDense, LinearSolver::Schur, LinearSolver::ProdChol];
    assert_eq!(solvers.map(terms), [0, 0, 3, 3]);
}

#[test]
fn threads_change_no_bit() {
    // Dense, and large enough that the products and the factor are shared out.
    let (random, size) = (&mut Rng::with_seed(0), 520);
    let mut rows = Csr::with_capacity(size, size, 0);
    (0..size).for_each(|_| rows.push_row((0..size).map(|j| (j, random.f64() - 0.5))));
    let [f, rhs, lb, ub] = [1.0, 1.0, -1.0, 1.0].map(|value| vec![value; size]);
    let problem = Problem { f, rows, rhs, lb, ub, inequalities: size, ..Problem::default() };
    assert_same_bits(&problem, random);
    assert_same_bits(&portfolio(2000, &[ConeKind::Lorentz], random), random);
}

fn assert_same_bits(problem: &Problem, random: &mut Rng) {
    let form =
        Form::of(problem, Frame { origin: &vec![0.0; problem.f.len()], ..frame(FreeVariables::Kept) }).0;
    let mut scaling = Scaling::new(&form.cones, form.coords());
    assert!(scaling.update(&interior(&form, random), &interior(&form, random)));
    for choice in [Choice::Named(LinearSolver::Auto), Choice::Stablest] {
        let [alone, shared] = [1, 4].map(|threads| {
            let settings = Settings { threads: Some(threads), ..Settings::default() };
            let budget = Budget::start(&settings);
            let (_, mut solver) = build(&form, choice, None, (&budget, 0.0)).unwrap();
            let regularisation = Regularisation { relative: 1e-16, absolute: 1e-13, balance: [1.0; 2] };
            solver.factor(&scaling, regularisation, &budget).unwrap();
            let (mut rhs, mut solution) = (form.q.clone(), form.q.clone());
            solver.solve(&scaling, System { rhs: &mut rhs, solution: &mut solution });
            assert_eq!(TIMES_SHARED.take() > 0, threads > 1);
            solution
        });
        assert!(alone == shared, "{choice:?}");
    }
}
