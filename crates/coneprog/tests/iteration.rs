//! How a solve runs, as opposed to what it finds.

use coneprog::{
    Cone, ConeKind, Control, Csr, Error, Iteration, LinearSolver, Monitor, Outcome, Problem, Settings,
    Solution, Solver, Unfinished,
};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: both calls go to the system's allocator unchanged, and the counter allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Watch<F>(F);

impl<F: FnMut(&Iteration) -> Control> Monitor for Watch<F> {
    fn iteration(&mut self, figures: &Iteration) -> Control {
        self.0(figures)
    }
}

/// Nonnegative variables, twice as many as the equalities, with a feasible point of ones. The first
/// `dense` columns are full, and the last `ball` variables lie in a ball.
fn transport(equalities: usize, dense: usize, ball: usize) -> Problem {
    let (n, mut random) = (2 * equalities + dense, fastrand::Rng::with_seed(1));
    let (mut rows, mut rhs) = (Csr::with_capacity(0, n, 0), Vec::new());
    for i in 0..equalities {
        let mut columns: Vec<usize> =
            (0..dense).chain([0, 1, 2, 3, 40, 41].map(|k| dense + (2 * i + k) % (n - dense))).collect();
        columns.sort_unstable();
        rows.push_row(columns.into_iter().map(|j| (j, 0.5 + random.f64())));
        rhs.push(rows.row(i).1.iter().sum());
    }
    let cones = if ball > 0 { vec![Cone { kind: ConeKind::Lorentz, size: ball + 1 }] } else { Vec::new() };
    if ball > 0 {
        rows.push_row([]);
        rhs.push(-1.2 * (ball as f64).sqrt());
        (n - ball..n).for_each(|j| rows.push_row([(j, 1.0)]));
        rhs.resize(rows.rows(), 0.0);
    }
    let f = (0..n).map(|_| random.f64()).collect();
    let (lb, ub) = (vec![0.0; n], vec![f64::INFINITY; n]);
    Problem { f, rows, rhs, equalities, cones, lb, ub, ..Problem::default() }.validated().unwrap()
}

fn solve(problem: &Problem, settings: &Settings) -> Solution {
    Solver::new(problem.clone()).solve(settings, &mut ()).unwrap()
}

fn with(linear_solver: LinearSolver) -> Settings {
    Settings { linear_solver, threads: Some(1), ..Settings::default() }
}

fn unreachable_tolerance(settings: Settings) -> Settings {
    Settings { constraint_tolerance: 1e-30, optimality_tolerance: 1e-30, ..settings }
}

fn solve_next(solver: &mut Solver, problem: &Problem, settings: &Settings) -> Solution {
    solver.update(problem.clone());
    solver.solve(settings, &mut ()).unwrap()
}

#[test]
fn iterations_allocate_nothing() {
    let problem = transport(300, 2, 200);
    for solver in LinearSolver::ALL {
        let mut counts = [0; 7];
        let mut watch = Watch(|figures: &Iteration| {
            counts[figures.iteration] = ALLOCATIONS.get();
            Control::Continue
        });
        let settings = Settings { max_iterations: 6, ..unreachable_tolerance(with(solver)) };
        Solver::new(problem.clone()).solve(&settings, &mut watch).unwrap();
        // The first factorisation sets up the threads' working space.
        assert!(counts[1] > 0 && counts[1] == counts[6], "{solver:?}: {counts:?}");
    }
}

#[test]
fn auto_takes_prodchol_for_sparse_normal_equations_and_else_augmented() {
    let sparse = transport(100, 0, 0);
    assert_eq!(solve(&sparse, &with(LinearSolver::Auto)).linear_solver, LinearSolver::ProdChol);
    assert_eq!(
        solve(&transport(100, 2, 0), &with(LinearSolver::Auto)).linear_solver,
        LinearSolver::Augmented
    );
}

#[test]
fn only_auto_changes_solver_when_it_runs_out_of_digits() {
    let problem = transport(100, 0, 0);
    for solver in LinearSolver::ALL {
        let solution = solve(&problem, &unreachable_tolerance(with(solver)));
        let expected = if solver == LinearSolver::Auto { LinearSolver::Augmented } else { solver };
        assert_eq!(solution.linear_solver, expected);
        assert!(matches!(solution.outcome, Outcome::Unfinished(..)));
        assert!(solution.errors.primal.max(solution.errors.dual).max(solution.errors.gap) < 1e-9);
    }
}

#[test]
fn a_stop_at_any_iteration_ends_every_later_attempt() {
    let (problem, settings) = (transport(30, 0, 0), unreachable_tolerance(with(LinearSolver::Auto)));
    for last in 0..solve(&problem, &settings).iterations {
        let mut watch = Watch(
            |figures: &Iteration| if figures.iteration < last { Control::Continue } else { Control::Stop },
        );
        let solution = Solver::new(problem.clone()).solve(&settings, &mut watch).unwrap();
        assert!(matches!(solution.outcome, Outcome::Unfinished(Unfinished::Stopped, _)), "at {last}");
        assert_eq!(solution.iterations, last);
    }
}

#[test]
fn normal_refuses_a_dense_column_over_very_many_rows() {
    let problem = transport(20_000, 1, 0);
    for solver in [LinearSolver::Normal, LinearSolver::NormalDense] {
        let refusal = Solver::new(problem.clone()).solve(&with(solver), &mut ()).unwrap_err();
        assert!(matches!(refusal, Error::UnsuitableSolver { .. }), "{refusal}");
    }
    assert!(matches!(solve(&problem, &with(LinearSolver::Schur)).outcome, Outcome::Optimal(_)));
}

#[test]
fn a_reused_solver_gives_the_bits_of_a_fresh_one() {
    let (mut solver, settings) = (Solver::default(), with(LinearSolver::Auto));
    let mut changed = transport(100, 2, 50);
    changed.f.reverse();
    for problem in [transport(100, 2, 50), changed, transport(60, 0, 0)] {
        assert_eq!(solve_next(&mut solver, &problem, &settings).outcome, solve(&problem, &settings).outcome);
    }
}

#[test]
fn an_idle_row_costs_no_iterations_beside_a_wide_range_of_right_hand_sides() {
    let mut plain = transport(100, 0, 0);
    plain.ub.iter_mut().enumerate().for_each(|(j, ub)| *ub = 10f64.powi(1 + j as i32 % 5));
    let mut rows = Csr::with_capacity(0, plain.f.len(), 0);
    rows.push_row((0..10).map(|j| (j, 1.0)));
    (0..plain.rhs.len()).for_each(|i| rows.push_row(plain.rows.entries(i)));
    let idle = Problem { rows, rhs: [&[1e8], &plain.rhs[..]].concat(), inequalities: 1, ..plain.clone() };
    let mut pair = [plain, idle];
    // Without a bound on one of its variables, presolve cannot drop the row.
    pair.iter_mut().for_each(|problem| problem.ub[0] = f64::INFINITY);
    let [before, after] = pair.map(|problem| solve(&problem, &with(LinearSolver::Auto)).iterations);
    assert!(after <= before + 1, "{before} became {after}");
}
