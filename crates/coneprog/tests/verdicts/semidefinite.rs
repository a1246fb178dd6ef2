//! Semidefinite cones in both shapes, alone and among all else.

use crate::judge::{Verdict, assert_hard_verdicts, fault, seeds};
use crate::support::matrices::{Extras, entries};
use crate::support::model::{Model, Row};
use crate::support::planted::{self, Planted};
use coneprog::{
    Cone, ConeKind, Csr, Error, LinearSolver, Outcome, Problem, Settings, Solution, Solver, Unfinished,
};
use fastrand::Rng;

fn solve(problem: &Problem, settings: &Settings) -> Result<Solution, Error> {
    Solver::new(problem.clone()).solve(settings, &mut ())
}

#[track_caller]
fn assert_solves(planted: &Planted, settings: &Settings) {
    let problem = planted.model.problem();
    let solution = solve(&problem, settings).unwrap();
    assert_eq!(fault(&problem, &solution, Verdict::Optimum(planted.objective())), None);
}

fn optimum(planted: Planted) -> (Model, Verdict) {
    let objective = planted.objective();
    (planted.model, Verdict::Optimum(objective))
}

/// Linear rows, second-order cones and perhaps H, with matrix variables and matrix inequalities over them all.
fn mixed(seed: u64) -> Planted {
    let (mut planted, rng) = (Planted::optimal(seed), &mut Rng::with_seed(!seed));
    for _ in 0..rng.usize(1..=3) {
        let (order, [equalities, inequalities, bounds]) =
            (rng.usize(1..=6), [4, 3, 2].map(|most| rng.usize(..most)));
        planted = if rng.bool() {
            planted.with_inequality(order, rng.f64(), rng)
        } else {
            let (has_fixed_diagonal, curvature) = (rng.u8(..4) == 0, f64::from(rng.u8(..3)));
            planted.with_matrix(
                order,
                Extras { equalities, inequalities, bounds, has_fixed_diagonal, curvature },
                rng,
            )
        };
    }
    planted
}

#[test]
fn optima_are_found_among_the_other_cones() {
    assert_hard_verdicts(60, |seed| optimum(mixed(seed)));
}

#[test]
fn infeasible_problems_get_a_certificate() {
    assert_hard_verdicts(30, |seed| (planted::infeasible(mixed(seed)), Verdict::Infeasible));
}

#[test]
fn unbounded_problems_get_a_ray() {
    assert_hard_verdicts(30, |seed| (planted::unbounded(mixed(seed), seed).0, Verdict::Unbounded));
}

#[test]
fn small_orders_need_no_presolve() {
    for seed in seeds(30) {
        assert_solves(&mixed(seed), &Settings { presolve: false, ..Settings::default() });
    }
}

#[test]
fn the_units_do_not_matter() {
    assert_hard_verdicts(30, |seed| {
        let (model, verdict) = optimum(mixed(seed));
        (model.in_other_units(seed), verdict)
    });
}

/// A block of the order of the triangle would take 13 MB here.
#[test]
fn neither_shape_needs_a_matrix_over_its_entries() {
    let settings = Settings { memory_limit: 8 << 20, ..Settings::default() };
    let (order, rng) = (60, &mut Rng::with_seed(1));
    for density in [0.003, 0.05, 1.0] {
        assert_solves(
            &Planted::empty().with_free_variables(12, rng).with_inequality(order, density, rng),
            &settings,
        );
    }
    for (has_fixed_diagonal, curvature) in [(false, 0.0), (true, 0.0), (false, 3.0), (true, 0.2)] {
        let extras = Extras { equalities: 10, inequalities: 10, bounds: 10, has_fixed_diagonal, curvature };
        assert_solves(&Planted::empty().with_matrix(order, extras, rng), &settings);
    }
}

/// The largest eigenvalue of a tridiagonal matrix with 0 on its diagonal and 1 beside it, in plain entries.
fn largest_eigenvalue(order: usize) -> Problem {
    let mut rows = Csr::with_capacity(0, 1, 0);
    entries(order).for_each(|(i, j, _)| rows.push_row((i == j).then_some((0, 1.0))));
    let rhs: Vec<f64> = entries(order).map(|(i, j, _)| f64::from(i == j + 1)).collect();
    let cones = vec![Cone { kind: ConeKind::Semidefinite, size: rhs.len() }];
    Problem { rows, rhs, cones, ..Model::minimise(&[1.0]).problem() }.validated_from_plain().unwrap()
}

#[test]
fn plain_entries_give_an_eigenvalue_and_its_projector() {
    for order in [1, 2, 3, 9, 40] {
        let problem = largest_eigenvalue(order);
        let Outcome::Optimal(mut point) = solve(&problem, &Settings::default()).unwrap().outcome else {
            panic!()
        };
        let angle = std::f64::consts::PI / (order + 1) as f64;
        assert!((point.objective - 2.0 * angle.cos()).abs() < 1e-5);
        problem.to_plain(&mut point.multipliers.rows);
        let vector = |i: usize| ((i + 1) as f64 * angle).sin() * (2.0 / (order + 1) as f64).sqrt();
        for ((i, j, _), z) in entries(order).zip(point.multipliers.rows) {
            assert!((z - vector(i) * vector(j)).abs() < 1e-3, "entry ({i}, {j}) of order {order}");
        }
    }
}

#[test]
fn a_size_that_is_no_triangle_is_refused() {
    let problem =
        Model { cones: vec![(ConeKind::Lorentz, vec![Row::new(&[1.0], 0.0); 4])], ..Model::minimise(&[1.0]) };
    let problem =
        Problem { cones: vec![Cone { kind: ConeKind::Semidefinite, size: 4 }], ..problem.problem() };
    assert!(matches!(problem.validated(), Err(Error::Malformed(_))));
}

#[test]
fn a_warm_start_saves_iterations() {
    let rng = &mut Rng::with_seed(4);
    let extras = Extras { equalities: 12, has_fixed_diagonal: true, ..Extras::default() };
    let planted = Planted::empty()
        .with_free_variables(5, rng)
        .with_inequality(9, 0.5, rng)
        .with_matrix(12, extras, rng);
    let (problem, settings) = (planted.model.problem(), Settings { warm_start: true, ..Settings::default() });
    let mut solver = Solver::new(problem.clone());
    let cold = solver.solve(&settings, &mut ()).unwrap();
    let warm = solver.solve(&settings, &mut ()).unwrap();
    assert_eq!(fault(&problem, &warm, Verdict::Optimum(planted.objective())), None);
    assert!(warm.iterations < cold.iterations, "{} after {}", warm.iterations, cold.iterations);
}

#[test]
fn the_bits_do_not_depend_on_the_threads() {
    let problem = largest_eigenvalue(280);
    let settings = |threads| Settings { threads: Some(threads), max_iterations: 2, ..Settings::default() };
    assert_eq!(
        solve(&problem, &settings(1)).unwrap().outcome,
        solve(&problem, &settings(4)).unwrap().outcome
    );
}

#[test]
fn the_limits_hold() {
    let problem = largest_eigenvalue(400);
    let refused = |settings| solve(&problem, &settings).err();
    let small = Settings { memory_limit: 16 << 20, ..Settings::default() };
    assert!(matches!(refused(small), Some(Error::MemoryLimit { .. })));
    for linear_solver in
        [LinearSolver::Normal, LinearSolver::NormalDense, LinearSolver::Schur, LinearSolver::ProdChol]
    {
        let refusal = refused(Settings { linear_solver, ..Settings::default() });
        assert!(matches!(refusal, Some(Error::UnsuitableSolver { .. })), "{linear_solver:?}: {refusal:?}");
    }
    let hurried = solve(&problem, &Settings { max_time: 0.02, ..Settings::default() }).unwrap();
    assert!(matches!(hurried.outcome, Outcome::Unfinished(Unfinished::TimeLimit, _)));
}
