//! The same input gives the same bits, whatever a solver solved before.

use crate::judge::{Verdict, fault, seeds, solve};
use crate::support::planted::{self, Planted};
use coneprog::{LinearSolver, Problem, Settings, Solution, Solver};

/// All but the times. A number's `Debug` form tells any two apart, 0 and −0 too.
fn bits(solution: &Solution) -> String {
    format!("{:?}", (&solution.outcome, solution.errors, solution.iterations, solution.linear_solver))
}

fn solve_next(solver: &mut Solver, problem: &Problem, settings: &Settings) -> Solution {
    solver.update(problem.clone());
    solver.solve(settings, &mut ()).unwrap()
}

#[test]
fn a_used_solver_gives_the_bits_of_a_new_one() {
    for linear_solver in LinearSolver::ALL {
        let (mut solver, settings) = (Solver::default(), Settings { linear_solver, ..Settings::default() });
        for seed in seeds(40) {
            let planted = || if seed % 10 == 9 { Planted::large(seed / 10) } else { Planted::optimal(seed) };
            let model = planted().model;
            let others = [model.clone().in_other_units(seed), planted::infeasible(planted())];
            for model in [&model, &model].into_iter().chain(&others) {
                let problem = model.problem();
                let again = solve_next(&mut solver, &problem, &settings);
                assert_eq!(
                    bits(&again),
                    bits(&solve(&problem, linear_solver)),
                    "seed {seed}, {linear_solver:?}"
                );
            }
        }
    }
}

#[test]
fn a_warm_start_changes_no_verdict() {
    for linear_solver in LinearSolver::ALL {
        let settings = Settings { linear_solver, warm_start: true, ..Settings::default() };
        let mut solver = Solver::default();
        for seed in seeds(60) {
            let planted = Planted::optimal(seed);
            let (model, optimum) = (&planted.model, planted.objective());
            let cases = [
                (model.clone(), Verdict::Optimum(optimum)),
                (model.clone(), Verdict::Optimum(optimum)),
                (model.clone().magnified(1.05), Verdict::Optimum(1.05 * optimum)),
                (model.clone().in_other_units(seed), Verdict::Optimum(optimum)),
                (planted::infeasible(Planted::optimal(seed)), Verdict::Infeasible),
            ];
            for (step, (model, expected)) in cases.into_iter().enumerate() {
                let problem = model.problem();
                let solution = solve_next(&mut solver, &problem, &settings);
                assert_eq!(
                    fault(&problem, &solution, expected),
                    None,
                    "seed {seed}.{step}, {linear_solver:?}"
                );
            }
        }
    }
}
