//! The checks themselves, against values worked out from their formulas.

use crate::support::model::{INF, Model, dot};
use coneprog::check::{infeasibility, optimality, unboundedness};
use coneprog::{Errors, Multipliers};
use std::f64::consts::FRAC_1_SQRT_2;

fn multipliers(rows: &[f64], lower: &[f64], upper: &[f64]) -> Multipliers {
    Multipliers { rows: rows.to_vec(), lower: lower.to_vec(), upper: upper.to_vec() }
}

fn errors(model: &Model, x: &[f64], rows: &[f64]) -> Errors {
    let zeros = vec![0.0; x.len()];
    optimality(&model.problem(), x, &multipliers(rows, &zeros, &zeros))
}

#[track_caller]
fn assert_close(value: f64, expected: f64) {
    assert!((value - expected).abs() <= 1e-14 * (1.0 + expected.abs()), "{value} is not {expected}");
}

fn disc(radius: f64) -> Model {
    Model::minimise(&[-3.0, -4.0]).lorentz(&[(&[], -radius), (&[1.0], 0.0), (&[0.0, 1.0], 0.0)])
}

#[test]
fn an_optimal_pair_has_no_error() {
    assert_eq!(errors(&disc(5.0), &[3.0, 4.0], &[5.0, -3.0, -4.0]), Errors::default());
    let bowl = Model::minimise(&[-4.0]).quadratic(&[&[2.0]]).at_most(&[1.0], 1.0);
    assert_eq!(errors(&bowl, &[1.0], &[2.0]), Errors::default());
}

#[test]
fn each_constraint_is_held_to_its_own_scale() {
    let free = || Model::minimise(&[0.0, 0.0]);
    let x = [3.0, -4.0];
    assert_close(
        errors(&free().at_most(&[1e9], 1e10).at_most(&[2.0, 1.0], 1.0), &x, &[0.0; 2]).primal,
        1.0 / 12.0,
    );
    assert_close(errors(&free().equal(&[2.0, 1.0], 5.0), &x, &[0.0]).primal, 3.0 / 16.0);
    assert_close(errors(&free().bound(1, -2.0, 7.0), &x, &[]).primal, 2.0 / 5.0);
    assert_close(errors(&free().bound(0, -INF, 2.0), &x, &[]).primal, 1.0 / 4.0);
    assert_close(errors(&disc(2.0), &x, &[0.0; 3]).primal, 3.0 / (1.0 + 29f64.sqrt()));
}

#[test]
fn the_dual_error_and_the_gap_follow_their_formulas() {
    let found = errors(&disc(5.0), &[3.0, 4.0], &[6.0, -3.0, -5.0]);
    assert_close(found.dual, 1.0 / 10.0);
    assert_close(found.gap, 5.0 / 31.0);
    assert_close(errors(&disc(5.0), &[3.0, 4.0], &[4.0, -3.0, -4.0]).dual, 1.0 / (1.0 + 41f64.sqrt()));
    assert_close(errors(&Model::minimise(&[2.0]).at_most(&[1.0], 0.0), &[0.0], &[-2.0]).dual, 2.0);
}

#[test]
fn an_infinite_limit_takes_no_multiplier() {
    let model = Model::minimise(&[-0.5]).at_most(&[1.0], INF);
    assert_eq!(errors(&model, &[0.0], &[0.5]), Errors { dual: 0.5, ..Errors::default() });
    assert_eq!(optimality(&model.problem(), &[0.0], &multipliers(&[0.0], &[0.0], &[0.5])).dual, 0.5);
    assert_eq!(unboundedness(&model.problem(), &[2.0]), 0.0);
}

#[test]
fn a_rotated_cone_is_measured_as_its_lorentz_image() {
    let (p, q, tail) = ([1.0, 2.0, 0.0], [0.0, -3.0, 1.0], [4.0, 0.0, 5.0]);
    let mix = |a: f64, b: f64, sign: f64| (a + sign * b) * FRAC_1_SQRT_2;
    let row = |sign: f64| [0, 1, 2].map(|j| mix(p[j], q[j], sign));
    let start = || Model::minimise(&[1.0, -2.0, 0.5]);
    let rotated = start().rotated(&[(&p, 1.0), (&q, -2.0), (&tail, 0.5)]);
    let lorentz = start().lorentz(&[
        (&row(1.0), mix(1.0, -2.0, 1.0)),
        (&row(-1.0), mix(1.0, -2.0, -1.0)),
        (&tail, 0.5),
    ]);
    let x = [0.5, 1.5, 2.0];
    for z in [[2.0, 3.0, 1.0], [0.01, -0.2, 0.1]] {
        let found = errors(&rotated, &x, &z);
        let expected = errors(&lorentz, &x, &[mix(z[0], z[1], 1.0), mix(z[0], z[1], -1.0), z[2]]);
        assert!(expected.primal > 0.0);
        assert_close(found.primal, expected.primal);
        assert_close(found.dual, expected.dual);
        assert_close(found.gap, expected.gap);
    }
    let ray = x.map(|x| -x / dot(&rotated.f, &[0.5, 1.5, 2.0]));
    assert_close(unboundedness(&rotated.problem(), &ray), unboundedness(&lorentz.problem(), &ray));
}

#[test]
fn a_certificate_must_be_normalised_balanced_and_in_its_cones() {
    let problem = disc(1.0).bound(0, 2.0, INF).problem();
    let error = |z: &[f64], lower: f64| infeasibility(&problem, &multipliers(z, &[lower, 0.0], &[0.0; 2]));
    assert_eq!(error(&[1.0, -1.0, 0.0], 1.0), 0.0);
    assert_close(error(&[3.0, -3.0, 0.0], 3.0), 2.0);
    assert_close(error(&[1.0, -0.75, 0.0], 1.0), 0.25);
    assert_close(error(&[0.0, -0.5, 0.0], 0.5), 0.5 / 1.5);
}

#[test]
fn a_ray_must_be_normalised_and_leave_no_constraint() {
    let error = |model: Model| unboundedness(&model.problem(), &[1.0, -2.0]);
    let free = || Model::minimise(&[-1.0, 0.0]);
    assert_eq!(error(free().bound(0, 5.0, INF).bound(1, -INF, -5.0).at_most(&[1.0, 1.0], -9.0)), 0.0);
    assert_eq!(error(Model::minimise(&[-3.0, 0.0])), 2.0);
    assert_eq!(error(free().bound(0, -INF, 1e9)), 1.0);
    assert_eq!(error(free().bound(1, -1e9, INF)), 2.0);
    assert_eq!(error(free().at_most(&[5.0, 1.0], 0.0)), 3.0);
    assert_eq!(error(free().equal(&[1.0, 2.0], 0.0)), 3.0);
    assert_eq!(error(free().quadratic(&[&[0.0], &[0.0, 2.0]])), 4.0);
    assert_eq!(error(free().lorentz(&[(&[1.0], -9.0), (&[0.0, 3.0], 0.0)])), 5.0);
}

#[test]
fn what_is_not_a_number_never_passes() {
    let problem = disc(5.0).problem();
    for bad in [f64::NAN, INF] {
        assert_eq!(errors(&disc(5.0), &[bad, 4.0], &[5.0, -3.0, -4.0]).primal, INF);
        assert_eq!(errors(&disc(5.0), &[3.0, 4.0], &[bad, -3.0, -4.0]).dual, INF);
        assert_eq!(infeasibility(&problem, &multipliers(&[bad, 0.0, 0.0], &[0.0; 2], &[0.0; 2])), INF);
        assert_eq!(unboundedness(&problem, &[bad, 0.0]), INF);
    }
    assert_eq!(unboundedness(&problem, &[1.0]), INF);
    let overflowing = Model::minimise(&[0.0, 0.0]).at_most(&[1e300, -1e300], 0.0);
    assert_eq!(errors(&overflowing, &[1e10, 1e10], &[0.0]).primal, INF);
}

#[test]
fn huge_cone_entries_do_not_overflow() {
    assert_close(errors(&disc(2e200), &[3e200, 4e200], &[0.0; 3]).primal, 3.0 / 29f64.sqrt());
}
