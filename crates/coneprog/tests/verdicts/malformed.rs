//! No input panics or hangs: it is refused, or it gets an answer that is finite and proved.

use crate::judge::{is_unproved, seeds};
use crate::support::model::INF;
use crate::support::planted::Planted;
use coneprog::{Cone, ConeKind, Csr, Error, LinearSolver, Outcome, Problem, Settings, Solver, quadratic};
use fastrand::Rng;

const ODD_NUMBERS: [f64; 14] =
    [f64::NAN, INF, -INF, f64::MAX, f64::MIN, 1e300, -1e155, 1e20, -9e19, 1e-20, -1e-160, 5e-324, 0.0, -0.0];

fn spoil(values: &mut [f64], rng: &mut Rng) {
    if !values.is_empty() {
        values[rng.usize(0..values.len())] = ODD_NUMBERS[rng.usize(0..ODD_NUMBERS.len())];
    }
}

/// The matrix with an odd number in it, or now and then an odd index.
fn spoiled(matrix: &Csr, rng: &mut Rng) -> Result<Csr, Error> {
    let rows = 0..matrix.rows();
    let mut starts: Vec<u32> =
        [0].into_iter().chain(rows.clone().map(|i| matrix.span(i).end as u32)).collect();
    let (mut indices, mut values): (Vec<u32>, Vec<f64>) =
        rows.flat_map(|i| matrix.entries(i)).map(|(j, value)| (j as u32, value)).unzip();
    match rng.u8(0..10) {
        0 => starts[rng.usize(0..=matrix.rows())] = rng.u32(0..50),
        1 if !indices.is_empty() => indices[rng.usize(0..values.len())] = rng.u32(0..20),
        _ => spoil(&mut values, rng),
    }
    Csr::new(matrix.cols(), starts, indices, values)
}

fn damaged(seed: u64) -> Result<Problem, Error> {
    let (mut problem, mut rng) = (Planted::optimal(seed).model.problem(), Rng::with_seed(!seed));
    for _ in 0..rng.usize(1..=3) {
        match rng.u8(0..20) {
            0..3 => spoil(&mut problem.f, &mut rng),
            3..6 => spoil(&mut problem.rhs, &mut rng),
            6..8 => spoil(&mut problem.lb, &mut rng),
            8..10 => spoil(&mut problem.ub, &mut rng),
            10..15 => problem.rows = spoiled(&problem.rows, &mut rng)?,
            15..17 => problem.h = problem.h.map(|h| spoiled(&h, &mut rng)).transpose()?,
            17 => problem
                .cones
                .push(Cone { kind: ConeKind::Rotated, size: [0, 1, usize::MAX][rng.usize(0..3)] }),
            18 => problem.inequalities = rng.usize(0..4),
            _ => drop(problem.lb.pop()),
        }
    }
    let problem = problem.validated()?;
    problem.h.as_ref().map_or(Ok(None), |h| quadratic::check(h, u64::MAX))?;
    Ok(problem)
}

#[test]
fn a_damaged_problem_is_refused_or_answered_honestly() {
    let (mut refused, mut answered) = (0, 0);
    for seed in seeds(1500) {
        let Ok(problem) = damaged(seed) else {
            refused += 1;
            continue;
        };
        let linear_solver = LinearSolver::ALL[(seed / 2) as usize % LinearSolver::ALL.len()];
        let settings = Settings { linear_solver, ..Settings::default() };
        let solution = Solver::new(problem.clone()).solve(&settings, &mut ()).unwrap();
        assert!(solution.iterations <= settings.max_iterations, "seed {seed}");
        assert!(!is_unproved(&problem, &solution.outcome), "seed {seed}: {solution:?}");
        if let Outcome::Optimal(point) | Outcome::Unfinished(_, point) = &solution.outcome {
            let y = &point.multipliers;
            let numbers = [&point.x, &y.rows, &y.lower, &y.upper].into_iter().flatten();
            assert!(
                numbers.chain([&point.objective]).all(|number| number.is_finite()),
                "seed {seed}: {point:?}"
            );
        }
        answered += 1;
    }
    assert!(refused > 300 && answered > 300, "{refused} refused, {answered} answered");
}
