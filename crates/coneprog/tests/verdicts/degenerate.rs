//! Problems that lack something: independent rows, an interior, constraints, costs, variables or an optimum.

use crate::judge::Verdict::{Infeasible, Optimum, Unbounded};
use crate::judge::{assert_verdict, assert_verdicts, fault, is_unproved, solve};
use crate::support::model::{INF, Model, Row, dot};
use crate::support::planted::Planted;
use coneprog::{LinearSolver, Outcome};
use fastrand::Rng;

const X: &[f64] = &[1.0];
const Y: &[f64] = &[0.0, 1.0];
const Z: &[f64] = &[0.0, 0.0, 1.0];

/// Adds three random equalities that hold at the planted point, and their sum moved by `gap`.
fn with_dependent_equalities(planted: Planted, seed: u64, gap: f64) -> Model {
    let (mut rng, mut model) = (Rng::with_seed(seed), planted.model);
    let mut sum = vec![0.0; planted.x.len()];
    let mut add = |a: Vec<f64>, gap: f64| {
        model.equalities.push(Row { rhs: dot(&a, &planted.x) + gap, a });
    };
    for _ in 0..3 {
        let a: Vec<f64> = sum.iter().map(|_| f64::from(rng.i8(-2..=2))).collect();
        sum.iter_mut().zip(&a).for_each(|(sum, a)| *sum += a);
        add(a, 0.0);
    }
    add(sum, gap);
    model
}

#[test]
fn dependent_equalities_are_harmless() {
    assert_verdicts(200, |seed| {
        let planted = Planted::optimal(seed);
        let optimum = planted.objective();
        (with_dependent_equalities(planted, seed, 0.0), Optimum(optimum))
    });
}

#[test]
fn inconsistent_equalities_are_infeasible() {
    assert_verdicts(200, |seed| (with_dependent_equalities(Planted::optimal(seed), seed, 0.01), Infeasible));
}

#[test]
fn a_feasible_set_needs_no_interior() {
    let cycle = Model::minimise(&[1.0, 2.0, 3.0])
        .bound(0, 1.0, INF)
        .at_most(&[1.0, -1.0], 0.0)
        .at_most(&[0.0, 1.0, -1.0], 0.0)
        .at_most(&[-1.0, 0.0, 1.0], 0.0);
    assert_verdict(cycle, Optimum(6.0));
    let touching = |f: &[f64]| {
        let disc = |centre: f64| [(&[][..], -1.0), (X, centre), (Y, 0.0)];
        Model::minimise(f).lorentz(&disc(0.0)).lorentz(&disc(2.0))
    };
    assert_verdict(touching(&[1.0, 0.0]), Optimum(1.0));
    assert_verdict(touching(&[0.0, 0.0]), Optimum(0.0));
    let edge = Model::minimise(&[1.0, 0.0, 0.0]).lorentz(&[(X, 0.0), (Y, 0.0), (Z, 0.0)]);
    assert_verdict(edge.equal(&[1.0, -1.0], 0.0).bound(1, 2.0, INF), Optimum(2.0));
}

#[test]
fn an_optimum_may_lie_at_an_apex() {
    let cone = [(X, 1.0), (Y, 2.0), (Z, 3.0)];
    assert_verdict(Model::minimise(&[1.0, 0.0, 0.0]).lorentz(&cone), Optimum(1.0));
    assert_verdict(Model::minimise(&[1.0, 0.3, -0.4]).lorentz(&cone), Optimum(0.4));
    assert_verdict(Model::minimise(&[1.0, 0.6, -0.8]).lorentz(&cone), Optimum(-0.2));
    assert_verdict(Model::minimise(&[1.0, 1.0, 1.0]).rotated(&cone), Optimum(6.0));
    let exact_fit = [(Z, 0.0), (&[1.0, 1.0][..], 3.0), (&[1.0, -1.0], 1.0), (&[2.0, 1.0], 5.0)];
    assert_verdict(Model::minimise(Z).lorentz(&exact_fit), Optimum(0.0));
}

#[test]
fn there_may_be_no_constraints() {
    assert_verdict(Model::minimise(&[0.0, 0.0]), Optimum(0.0));
    assert_verdict(Model::minimise(&[0.0, 1.0]), Unbounded);
    assert_verdict(Model::minimise(&[-3.0, -3.0]).quadratic(&[&[2.0, 1.0], &[1.0, 2.0]]), Optimum(-3.0));
    let valley: &[&[f64]] = &[&[1.0, 1.0], &[1.0, 1.0]];
    assert_verdict(Model::minimise(&[-2.0, -2.0]).quadratic(valley), Optimum(-2.0));
    assert_verdict(Model::minimise(&[-2.0, -1.0]).quadratic(valley), Unbounded);
}

#[test]
fn there_may_be_no_objective() {
    assert_verdicts(200, |seed| (Planted::optimal(seed).model.with_costs_times(0.0), Optimum(0.0)));
}

#[test]
fn there_may_be_no_variables() {
    let empty = || Model::minimise(&[]);
    assert_verdict(empty(), Optimum(0.0));
    assert_verdict(
        empty().at_most(&[], 1.0).equal(&[], 0.0).lorentz(&[(&[], -2.0), (&[], 1.0)]),
        Optimum(0.0),
    );
    assert_verdict(empty().at_most(&[], -1.0), Infeasible);
    assert_verdict(empty().lorentz(&[(&[], -1.0), (&[], 2.0)]), Infeasible);
}

#[test]
fn a_runaway_cost_does_not_hide_infeasibility() {
    let apart = Model::minimise(&[0.0, 0.0, -1.0]).lorentz(&[(&[], -1.0), (X, 0.0), (Y, 0.0)]);
    assert_verdict(apart.at_most(&[1.0, 1.0], -2.0), Infeasible);
}

#[test]
fn a_far_optimum_is_neither_infeasible_nor_unbounded() {
    assert_verdict(
        Model::minimise(&[1.0, 2.0]).at_most(&[-1.0, -1.0], -1e9).bound(1, 0.0, INF),
        Optimum(1e9),
    );
    let disc = Model::minimise(&[-3.0, -4.0]).lorentz(&[(&[], -1e9), (X, 0.0), (Y, 0.0)]);
    assert_verdict(disc, Optimum(-5e9));
    let root = Model::minimise(&[0.0, -1.0]).rotated(&[(X, 0.0), (&[], -0.5), (Y, 0.0)]);
    assert_verdict(root.bound(0, 0.0, 1e8), Optimum(-1e4));
    let square = Model::minimise(&[1.0, 0.0]).rotated(&[(X, 0.0), (&[], -0.5), (Y, 0.0)]);
    assert_verdict(square.bound(1, 3e4, INF), Optimum(9e8));
    let flat = Model::minimise(&[-3.0, -3.0]).quadratic(&[&[2e-9, 1e-9], &[1e-9, 2e-9]]);
    assert_verdict(flat, Optimum(-3e9));
    let wedge = Model::minimise(&[1.0, 0.0]).at_most(&[-1.0, 1.0], -1.0).at_most(&[1.0, -1.000_001], 0.0);
    assert_verdict(wedge, Optimum(1_000_001.0));
}

#[test]
fn a_root_that_grows_without_a_ray_has_no_optimum() {
    let problem = Model::minimise(&[0.0, -1.0]).rotated(&[(X, 0.0), (&[], -0.5), (Y, 0.0)]).problem();
    for solver in LinearSolver::ALL {
        let outcome = solve(&problem, solver).outcome;
        assert!(
            matches!(outcome, Outcome::Unfinished(..) | Outcome::Unbounded(_)),
            "{solver:?}: {outcome:?}"
        );
        assert!(!is_unproved(&problem, &outcome), "{solver:?}");
    }
}

#[test]
fn an_infimum_that_is_not_attained_is_approached_or_left_open() {
    let problem = Model::minimise(&[1.0, 0.0]).rotated(&[(X, 0.0), (Y, 0.0), (&[], 1.0)]).problem();
    for solver in LinearSolver::ALL {
        let solution = solve(&problem, solver);
        if !matches!(solution.outcome, Outcome::Unfinished(..)) {
            assert_eq!(fault(&problem, &solution, Optimum(0.0)), None, "{solver:?}");
        }
    }
}
