#[path = "../../../tests/verdicts/support/mod.rs"]
#[allow(dead_code, reason = "the integration tests use the rest")]
mod support;

use super::{Postsolve, Presolved, presolve};
use crate::cones::{Cone, ConeKind};
use crate::data::{Multipliers, Outcome, Problem, Units, check};
use crate::{Settings, Solver};
use fastrand::Rng;
use std::borrow::Cow;
use support::model::{INF, Model, dot, heads};
use support::planted::{self, Planted};

const SEEDS: u64 = 3000;

fn presolved(problem: &Problem) -> Presolved<'_> {
    presolve(problem, &Units::of(problem, &Settings::default()), true)
}

/// Presolves a problem that must not be found infeasible, and checks the guarantees.
#[track_caller]
fn reduce(problem: &Problem) -> (Problem, Postsolve) {
    let Presolved { problem: reduced, postsolve, contradiction } = presolved(problem);
    assert!(
        contradiction.is_none_or(|found| proof(problem, &found).is_none()),
        "called infeasible: {problem:?}"
    );
    assert!(reduced.clone().into_owned().validated().is_ok());
    assert!(reduced.rhs.iter().all(|rhs| rhs.is_finite()));
    assert!(reduced.lb.iter().zip(&reduced.ub).all(|(lb, ub)| lb < ub));
    assert!((0..reduced.linear_rows()).all(|i| reduced.rows.span(i).len() >= 2));
    for (_, mut rows) in reduced.cone_rows() {
        assert!(rows.len() >= 3 && rows.any(|r| !reduced.rows.span(r).is_empty()));
    }
    (reduced.into_owned(), postsolve)
}

/// Variables, inequalities, equalities and cone sizes after presolve.
#[track_caller]
fn sizes(model: Model) -> (usize, usize, usize, Vec<usize>) {
    let (reduced, _) = reduce(&model.problem());
    (
        reduced.f.len(),
        reduced.inequalities,
        reduced.equalities,
        reduced.cones.iter().map(|cone| cone.size).collect(),
    )
}

#[track_caller]
fn assert_infeasible(model: Model) {
    let problem = model.problem();
    let found = presolved(&problem).contradiction.expect("a contradiction");
    assert!(check::infeasibility(&problem, &proof(&problem, &found).unwrap()) <= 1e-12);
}

/// A contradiction as a certificate, if it is one beyond a tolerance of 1e-9.
fn proof(problem: &Problem, found: &Multipliers) -> Option<Multipliers> {
    let units = Units::of(problem, &Default::default());
    let check::Sharpened { certificate, error, .. } = check::sharpen_certificate(problem, &units, found);
    (error <= 1e-9 && check::significance(problem, &units, &certificate) > 1e-9).then_some(certificate)
}

/// Random multipliers in their cones; with a point, only those that are complementary to it.
fn random_multipliers(problem: &Problem, x: Option<&[f64]>, rng: &mut Rng) -> Multipliers {
    let mut y = Multipliers::zeros(problem);
    let slack = |i: usize| x.map_or(0.0, |x| problem.rows.row_dot(i, x) - problem.rhs[i]);
    for i in (0..problem.linear_rows()).filter(|&i| slack(i).abs() < 1e-9) {
        y.rows[i] = if i < problem.inequalities { rng.f64() } else { rng.f64() - 0.5 };
    }
    for (bounds, multipliers) in [(&problem.lb, &mut y.lower), (&problem.ub, &mut y.upper)] {
        for (j, bound) in bounds.iter().enumerate() {
            if x.map_or(bound.is_finite(), |x| (x[j] - bound).abs() < 1e-9) {
                multipliers[j] = rng.f64();
            }
        }
    }
    for (kind, rows) in problem.cone_rows() {
        let mut z: Vec<f64> =
            rows.clone().map(|r| if x.is_some() { -slack(r) } else { rng.f64() - 0.5 }).collect();
        let tail = dot(&z[heads(kind)..], &z[heads(kind)..]);
        match (kind, x) {
            (ConeKind::Lorentz, None) => z[0] = tail.sqrt(),
            (ConeKind::Rotated, None) => (z[0], z[1]) = (tail, 0.5),
            (ConeKind::Lorentz, Some(_)) => z[0] = -z[0],
            (ConeKind::Rotated, Some(_)) => (z[0], z[1]) = (-z[1], -z[0]),
            _ => unreachable!("these problems have second-order cones only"),
        }
        if rows.clone().zip(&z).map(|(r, z)| slack(r) * z).sum::<f64>().abs() < 1e-9 {
            y.rows[rows].copy_from_slice(&z);
        }
    }
    y
}

/// A'y − G'z − lower + upper.
fn imbalance(problem: &Problem, y: &Multipliers) -> Vec<f64> {
    let mut sum: Vec<f64> = y.upper.iter().zip(&y.lower).map(|(upper, lower)| upper - lower).collect();
    for (i, &y) in y.rows.iter().enumerate() {
        let y = if i < problem.linear_rows() { y } else { -y };
        problem.rows.entries(i).for_each(|(j, a)| sum[j] += a * y);
    }
    sum
}

/// Adds to the costs of the variables that presolve kept.
fn shift_costs(problem: &mut Problem, postsolve: &Postsolve, shifts: &[f64]) {
    let indices: Vec<f64> = (0..problem.f.len()).map(|j| j as f64).collect();
    postsolve.kept(&indices).iter().zip(shifts).for_each(|(&j, shift)| problem.f[j as usize] += shift);
}

/// The seeds whose reductions hold for any point and any costs of the variables that are left. Dominance does not.
fn seeds_without_dominance(model: impl Fn(u64) -> Model) -> Vec<u64> {
    let seeds: Vec<u64> =
        (0..SEEDS).filter(|&seed| !reduce(&model(seed).problem()).1.has_dominated()).collect();
    assert!(seeds.len() as u64 > SEEDS / 2);
    seeds
}

#[test]
fn the_answers_of_a_problem_with_dominated_variables_become_the_originals() {
    let (settings, mut counts) = (Settings { presolve: false, ..Settings::default() }, [0; 3]);
    for seed in 0..SEEDS / 2 {
        let planted = || Planted::optimal(seed);
        for model in [planted().model, planted::infeasible(planted()), planted::unbounded(planted(), seed).0]
        {
            let problem = model.problem();
            let Presolved { problem: reduced, postsolve, contradiction } = presolved(&problem);
            if !postsolve.has_dominated() || contradiction.is_some() {
                continue;
            }
            let (kind, error) =
                match Solver::new(reduced.into_owned()).solve(&settings, &mut ()).unwrap().outcome {
                    Outcome::Optimal(point) => {
                        let (x, y) = postsolve.point(point.x.clone(), point.multipliers.clone());
                        let errors = check::optimality(&problem, &x, &y);
                        (0, errors.primal.max(errors.dual).max(errors.gap))
                    }
                    Outcome::Infeasible(y) => (1, check::infeasibility(&problem, &postsolve.certificate(y))),
                    Outcome::Unbounded(ray) => (2, check::unboundedness(&problem, &postsolve.ray(ray))),
                    _ => continue,
                };
            assert!(error < 1e-5, "seed {seed}.{kind}: {error:e}");
            counts[kind] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}

#[test]
fn an_optimal_pair_of_the_reduced_problem_becomes_one_of_the_original() {
    for seed in seeds_without_dominance(|seed| Planted::optimal(seed).model) {
        let Planted { model, x } = Planted::optimal(seed);
        let mut problem = model.problem();
        let optimum = check::objective(&problem, &x);
        let (mut reduced, postsolve) = reduce(&problem);
        let x = postsolve.kept(&x);
        assert!((check::objective(&reduced, &x) - optimum).abs() < 1e-9, "seed {seed}");
        // Any complementary multipliers are optimal for some costs.
        let y = random_multipliers(&reduced, Some(&x), &mut Rng::with_seed(seed));
        let slope = |j: usize| reduced.f[j] + reduced.h.as_ref().map_or(0.0, |h| h.row_dot(j, &x));
        let shifts: Vec<f64> =
            imbalance(&reduced, &y).iter().enumerate().map(|(j, sum)| -sum - slope(j)).collect();
        reduced.f.iter_mut().zip(&shifts).for_each(|(f, shift)| *f += shift);
        shift_costs(&mut problem, &postsolve, &shifts);
        let (whole_x, whole_y) = postsolve.point(x.clone(), y.clone());
        for errors in [check::optimality(&reduced, &x, &y), check::optimality(&problem, &whole_x, &whole_y)] {
            assert!(errors.primal.max(errors.dual).max(errors.gap) < 1e-9, "seed {seed}: {errors:?}");
        }
    }
}

#[test]
fn a_certificate_keeps_its_value_and_its_imbalance() {
    for seed in seeds_without_dominance(|seed| Planted::optimal(seed).model) {
        let problem = Planted::optimal(seed).model.problem();
        let (reduced, postsolve) = reduce(&problem);
        let y = random_multipliers(&reduced, None, &mut Rng::with_seed(seed));
        let value: f64 = check::dual_terms(&reduced, &y).sum();
        if value < 1e-3 {
            continue;
        }
        let (expected, mut whole) = (imbalance(&reduced, &y), postsolve.certificate(y));
        whole.scale(value.recip());
        let mut problem = Problem { f: vec![0.0; problem.f.len()], h: None, ..problem };
        shift_costs(&mut problem, &postsolve, &expected.iter().map(|sum| -sum / value).collect::<Vec<_>>());
        assert!(check::optimality(&problem, &problem.f, &whole).dual < 1e-9, "seed {seed}");
        assert!((check::dual_terms(&problem, &whole).sum::<f64>() - 1.0).abs() < 1e-9, "seed {seed}");
    }
}

#[test]
fn a_ray_of_the_reduced_problem_becomes_one_of_the_original() {
    for seed in seeds_without_dominance(|seed| planted::unbounded(Planted::optimal(seed), seed).0) {
        let (model, ray) = planted::unbounded(Planted::optimal(seed), seed);
        let problem = model.problem();
        assert!(check::unboundedness(&problem, &ray) < 1e-9, "seed {seed}");
        let (reduced, postsolve) = reduce(&problem);
        let mut ray = postsolve.kept(&ray);
        let descent = -dot(&reduced.f, &ray);
        assert!(descent > 1.0 - 1e-9, "seed {seed}");
        ray.iter_mut().for_each(|r| *r /= descent);
        assert!(check::unboundedness(&reduced, &ray) < 1e-9, "seed {seed}");
        assert!(check::unboundedness(&problem, &postsolve.ray(ray)) < 1e-9, "seed {seed}");
    }
}

#[test]
fn a_contradiction_that_is_found_has_an_exact_certificate() {
    let mut found = 0;
    for seed in 0..SEEDS {
        let problem = planted::infeasible(Planted::optimal(seed)).problem();
        let Presolved { problem: reduced, contradiction, .. } = presolved(&problem);
        match contradiction.and_then(|found| proof(&problem, &found)) {
            Some(certificate) => {
                assert!(check::infeasibility(&problem, &certificate) < 1e-9, "seed {seed}");
                found += 1;
            }
            None => {
                assert!(!reduced.rhs.is_empty(), "seed {seed}: lost on the way")
            }
        }
    }
    assert!(found > SEEDS / 10);
}

#[test]
fn no_units_make_a_feasible_problem_infeasible() {
    for seed in 0..SEEDS {
        let model = Planted::optimal(seed).model.with_repeats(seed);
        reduce(&model.clone().in_other_units(seed).with_idle_bounds(seed, 1e9).problem());
        reduce(&model.clone().magnified(1e9).problem());
        reduce(&model.magnified(1e9).in_other_units(seed).problem());
    }
}

#[test]
fn a_problem_that_does_not_reduce_is_not_copied() {
    let problem = ball().at_most(&[1.0, 1.0], 1.0).equal(&[1.0, 2.0, 3.0], 0.0).problem();
    assert!(matches!(presolved(&problem).problem, Cow::Borrowed(_)));
}

/// Three variables that no reduction can remove.
fn ball() -> Model {
    Model { lb: vec![-20.0; 3], ..Model::minimise(&[1.0; 3]) }.lorentz(&[
        (&[], -9.0),
        (&[1.0], 0.0),
        (&[0.0, 1.0], 0.0),
        (&[0.0, 0.0, 1.0], 0.0),
    ])
}

#[test]
fn linear_rows_reduce() {
    let a = [1.0, 2.0, 3.0];
    assert_eq!(sizes(ball().at_most(&[], 1.0).at_most(&[2.0], 1.0).at_most(&a, INF)), (3, 0, 0, vec![4]));
    assert_eq!(sizes(ball().at_most(&a, 1.0).at_most(&a.map(|a| a * 0.1), 5.0)), (3, 1, 0, vec![4]));
    assert_eq!(sizes(ball().at_most(&a, 1.0).at_most(&a.map(|a| a * -0.1), 5.0)), (3, 2, 0, vec![4]));
    assert_eq!(sizes(ball().at_most(&a, 3.0).at_most(&a.map(|a| a * -0.1), -0.3)), (3, 0, 1, vec![4]));
    assert_eq!(
        sizes(ball().equal(&a, 3.0).equal(&a.map(|a| a / 3.0), 1.0).at_most(&a, 4.0)),
        (3, 0, 1, vec![4])
    );
    assert_eq!(
        sizes(ball().equal(&[1.0, 1.0], 3.0).equal(&[0.0, 1.0, 1.0], 2.0).bound(2, 1.0, 1.0)),
        (0, 0, 0, vec![])
    );
}

#[test]
fn slack_and_empty_columns_go_unless_they_run_away() {
    let with = |cost: f64| {
        let mut model = ball();
        model.f.push(cost);
        model.lb.push(-INF);
        model.ub.push(INF);
        model
    };
    let a = [1.0, 2.0, 3.0, -1.0];
    assert_eq!(sizes(with(1.0).equal(&a, 1.0)), (3, 0, 0, vec![4]));
    assert_eq!(sizes(with(1.0).at_most(&a, 1.0)), (3, 0, 0, vec![4]));
    assert_eq!(sizes(with(0.0).at_most(&a, 1.0).bound(3, 0.0, INF)), (3, 0, 0, vec![4]));
    assert_eq!(sizes(with(-1.0).at_most(&a, 1.0)), (4, 1, 0, vec![4]));
    assert_eq!(sizes(with(1.0).bound(3, -2.0, INF)).0, 3);
    assert_eq!(sizes(with(-1.0).bound(3, -2.0, INF)).0, 4);
    assert_eq!(sizes(with(-1.0).quadratic(&[&[], &[], &[], &[0.0, 0.0, 0.0, 1.0]])).0, 3);
}

#[test]
fn bounds_settle_rows() {
    let boxed = || ball().bound(0, 0.0, 1.0).bound(1, 0.0, 2.0);
    assert_eq!(sizes(boxed().at_most(&[1.0, 1.0], 3.0)), (3, 0, 0, vec![4]));
    assert_eq!(sizes(boxed().at_most(&[1.0, 1.0], 2.999)), (3, 1, 0, vec![4]));
    assert_eq!(sizes(boxed().at_most(&[1.0, -1.0], -2.0)), (1, 0, 0, vec![3]));
    assert_eq!(sizes(boxed().equal(&[1.0, 1.0], 3.0)), (1, 0, 0, vec![3]));
    assert_infeasible(boxed().at_most(&[1.0, -1.0], -2.001));
    assert_infeasible(boxed().equal(&[1.0, 1.0], 3.001));
    let with_slack = |lb: f64, ub: f64| {
        let mut model = boxed().equal(&[1.0, 1.0, 0.0, -1.0], 0.0);
        model.f.push(1.0);
        model.lb.push(lb);
        model.ub.push(ub);
        sizes(model)
    };
    assert_eq!(with_slack(0.0, 3.0), (3, 0, 0, vec![4]));
    assert_eq!(with_slack(0.0, INF), (3, 0, 0, vec![4]));
    assert_eq!(with_slack(0.001, INF), (4, 0, 1, vec![4]));
    assert_eq!(with_slack(0.0, 2.999), (4, 0, 1, vec![4]));
}

/// The ball beside one more variable.
fn ball_and(cost: f64, lb: f64, ub: f64) -> Model {
    let mut model = ball();
    model.f.push(cost);
    model.lb.push(lb);
    model.ub.push(ub);
    model
}

#[test]
fn an_equality_of_two_variables_removes_one_and_passes_on_its_bounds() {
    let model =
        ball_and(1.0, 0.0, 4.0).equal(&[2.0, 0.0, 0.0, 1.0], 2.0).at_most(&[0.0, 1.0, 1.0, -1.0], 1.0);
    let (reduced, _) = reduce(&model.problem());
    assert_eq!((reduced.f.len(), reduced.equalities), (3, 0));
    assert_eq!((reduced.lb[0], reduced.ub[0], reduced.f[0]), (-1.0, 1.0, -1.0));
    assert_eq!((reduced.rows.row(0).1, reduced.rhs[0]), (&[2.0, 1.0, 1.0][..], 3.0));
}

#[test]
fn a_variable_whose_bounds_are_implied_is_substituted_in_any_units() {
    for seed in 0..20 {
        let with = |lb: f64, cost: f64| {
            let model = ball_and(cost, lb, INF).equal(&[1.0, 1.0, 0.0, -1.0], 0.0);
            let (variables, _, equalities, _) =
                sizes(model.at_most(&[0.0, 1.0, 2.0, 1.0], 1.0).in_other_units(seed));
            (variables, equalities)
        };
        assert_eq!([with(-41.0, 1.0), with(-39.0, 1.0)], [(3, 0), (4, 1)], "seed {seed}");
    }
}

#[test]
fn an_equality_with_a_slack_becomes_an_inequality() {
    let with = |lb: f64, ub: f64| sizes(ball_and(0.0, lb, ub).equal(&[1.0, -1.0, 2.0, 1.0], 1.0));
    assert_eq!([with(0.0, INF), with(-INF, 0.0)], [(3, 1, 0, vec![4]), (3, 1, 0, vec![4])]);
    assert_eq!(with(0.0, 1.0), (4, 0, 1, vec![4]));
}

#[test]
fn a_substitution_that_would_lose_digits_is_not_made() {
    let with = |entry: f64| {
        let model = ball_and(0.0, -INF, INF).equal(&[1.0, 1.0, 0.0, 1.0], 1.0);
        sizes(model.equal(&[entry, 2.0, 1.0, 1.0], 1.0)).0
    };
    assert_eq!([1.0, 1.0 + 1e-9, 1.5].map(with), [3, 4, 3]);
}

#[test]
fn a_variable_that_only_tightens_its_rows_rests_on_its_bound() {
    let with = |cost: f64, entry: f64| {
        let model = ball_and(cost, 0.0, INF).at_most(&[1.0, 2.0, 0.0, 1.0], 1.0);
        sizes(model.at_most(&[0.0, 1.0, 1.0, entry], 1.0)).0
    };
    assert_eq!([with(1.0, 1.0), with(0.0, 1.0), with(-1.0, 1.0), with(1.0, -1.0)], [3, 3, 4, 4]);
}

#[test]
fn cones_reduce() {
    let (p, q, r): (&[f64], &[f64], &[f64]) = (&[1.0, 2.0], &[0.0, 1.0, 3.0], &[5.0, 0.0, 1.0]);
    assert_eq!(sizes(ball().lorentz(&[(p, 0.0)])), (3, 1, 0, vec![4]));
    assert_eq!(sizes(ball().lorentz(&[(p, 0.0), (q, 1.0), (&[], 0.0)])), (3, 2, 0, vec![4]));
    assert_eq!(sizes(ball().rotated(&[(p, 0.0), (q, 1.0)])), (3, 2, 0, vec![4]));
    assert_eq!(sizes(ball().lorentz(&[(p, 0.0), (&[], 3.0), (&[], 4.0)])), (3, 1, 0, vec![4]));
    assert_eq!(sizes(ball().lorentz(&[(&[], -5.0), (&[], 3.0), (&[], 4.0)])), (3, 0, 0, vec![4]));
    assert_eq!(sizes(ball().lorentz(&[(&[], 0.0), (p, 1.0), (q, 1.0)])), (3, 0, 2, vec![4]));
    let padded = [(p, 0.0), (&[], 0.0), (q, 1.0), (&[], 3.0), (r, 0.0), (&[], 4.0)];
    assert_eq!(sizes(ball().lorentz(&padded)), (3, 0, 0, vec![4, 4]));
}

#[test]
fn a_rotated_cone_is_recognised_behind_its_slacks() {
    // u = t + 1, v = t − 1 and ‖(2x, v)‖ ≤ u, for the variables x, t, u ≥ 0 and v.
    let model = Model::minimise(&[-1.0, 1.0, 0.0, 0.0])
        .bound(2, 0.0, INF)
        .equal(&[0.0, -1.0, 1.0], 1.0)
        .equal(&[0.0, -1.0, 0.0, 1.0], -1.0)
        .lorentz(&[(&[0.0, 0.0, 1.0], 0.0), (&[2.0], 0.0), (&[0.0, 0.0, 0.0, 1.0], 0.0)]);
    let (reduced, _) = reduce(&model.problem());
    assert_eq!(reduced.cones, [Cone { kind: ConeKind::Rotated, size: 3 }]);
    assert_eq!((reduced.f.len(), reduced.linear_rows(), reduced.rows.nonzeros()), (2, 0, 2));
}

#[test]
fn contradictions_are_proved() {
    let a = [1.0, 2.0, 3.0];
    assert_infeasible(ball().bound(1, 2.0, 1.0));
    assert_infeasible(ball().bound(1, 1e9 + 1.0, 1e9));
    assert_infeasible(ball().at_most(&[], -1e-3));
    assert_infeasible(ball().equal(&[], 2.0));
    assert_infeasible(ball().at_most(&[2.0], 1.0).at_most(&[-4.0], -3.0));
    assert_infeasible(ball().at_most(&a, 1.0).at_most(&a.map(|a| -2.0 * a), -3.0));
    assert_infeasible(ball().equal(&a, 1.0).equal(&a, 2.0));
    assert_infeasible(ball().equal(&[1.0], 6.0).equal(&[1.0, -1.0], 0.0).equal(&[0.0, 1.0, -1.0], 0.0));
    assert_infeasible(ball().lorentz(&[(&[], 1.0), (&a, 0.0), (&[1.0], 0.0)]));
    assert_infeasible(ball().rotated(&[(&[], -1.0), (&[], -1.0), (&[], 2.0)]));
    assert_infeasible(ball().lorentz(&[(&[1.0], 0.0), (&[1.0], 2.0)]).bound(0, -INF, 0.5));
}

#[test]
fn rounding_is_no_contradiction() {
    reduce(&ball().bound(0, 0.1 + 0.2, 0.3).problem());
    reduce(&ball().equal(&[], 0.1 + 0.2 - 0.3).problem());
    reduce(&ball().equal(&[3.0], 1.0).bound(0, 0.0, 0.333_333_333_3).problem());
    let far = Model::minimise(&[0.0; 2])
        .bound(0, 1e12, 1e12)
        .equal(&[1.0, 1.0], 1e12 + 0.1)
        .equal(&[0.0, 1.0], 0.1);
    reduce(&far.problem());
}

#[test]
fn a_chain_of_shrinking_cones_ends_with_the_guarantees_kept() {
    // |x_k| ≤ 0 once x_(k−1) is known to be 0.
    let unit = |j: usize| (0..=j).map(|k| f64::from(k == j)).collect::<Vec<_>>();
    let start = Model::minimise(&[1.0; 9]).bound(0, 0.0, 0.0);
    let link =
        |model: Model, k: usize| model.lorentz(&[(&unit(k - 1), 0.0), (&unit(k), 0.0), (&unit(k - 1), 0.0)]);
    assert!(sizes((1..9).fold(start, link)).0 < 8);
}

#[test]
fn numbers_that_overflow_leave_a_valid_problem() {
    let model =
        ball().equal(&[1e-300], 1e300).at_most(&[1e300, 1.0, 1.0], 0.0).at_most(&[0.0, 1e-300], -1e300);
    assert!(presolved(&model.problem()).problem.into_owned().validated().is_ok());
}

#[test]
fn noise_on_one_side_of_h_uncouples_nothing() {
    let h: &[&[f64]] = &[&[1.0, 1e-12], &[0.0, 2.0, 1.0], &[0.0, 1.0, 2.0]];
    assert_eq!(sizes(Model::minimise(&[1.0; 3]).quadratic(h).bound(0, 0.0, 0.0)).0, 2);
    assert_eq!(
        sizes(Model::minimise(&[1.0; 2]).quadratic(&[&[1.0, 1e-12], &[0.0, 1.0]]).bound(0, 0.0, 0.0)).0,
        0
    );
}

#[test]
fn a_certificate_made_of_rounding_errors_is_discarded() {
    let next = 1e9f64.next_up();
    let problem =
        Model::minimise(&[1.0, -1.0]).at_most(&[1.0, 1.0], 1e9).at_most(&[-1.0, -1.0], -next).problem();
    let y = Multipliers { rows: vec![1.0; 2], ..Multipliers::zeros(&problem) };
    let units = Units::of(&problem, &Default::default());
    assert_eq!(check::sharpen_certificate(&problem, &units, &y).error, INF);
    assert_eq!(check::sharpen_ray(&problem, &units, &[1e9, next]).error, INF);
}
