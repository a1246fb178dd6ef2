//! Problems built around a known answer get that answer, however they are written.

use crate::judge::{Verdict, assert_hard_verdicts, assert_verdicts};
use crate::support::model::Model;
use crate::support::planted::{self, Planted};

type Case = (Model, Verdict);

fn optimal(planted: Planted, _seed: u64) -> Case {
    let optimum = planted.objective();
    (planted.model, Verdict::Optimum(optimum))
}

fn infeasible(planted: Planted, _seed: u64) -> Case {
    (planted::infeasible(planted), Verdict::Infeasible)
}

fn unbounded(planted: Planted, seed: u64) -> Case {
    (planted::unbounded(planted, seed).0, Verdict::Unbounded)
}

#[track_caller]
fn assert_unchanged(case: fn(Planted, u64) -> Case, disguise: impl Fn(Model, u64) -> Model) {
    assert_verdicts(200, |seed| {
        let (model, verdict) = case(Planted::optimal(seed), seed);
        (disguise(model, seed), verdict)
    });
}

/// The properties that hold for every kind of verdict.
macro_rules! properties {
    ($($module:ident: $case:ident),*) => {$(
        mod $module {
            use super::*;

            #[test]
            fn is_found() {
                assert_unchanged($case, |model, _| model);
            }

            #[test]
            fn is_found_in_a_large_problem() {
                assert_verdicts(12, |seed| $case(Planted::large(seed), seed));
            }

            #[test]
            fn survives_permuting_and_repeating() {
                assert_unchanged($case, |model, seed| model.with_repeats(seed).permuted(seed));
            }

            #[test]
            fn survives_other_units() {
                assert_hard_verdicts(200, |seed| {
                    let (model, verdict) = $case(Planted::optimal(seed), seed);
                    (model.in_other_units(seed), verdict)
                });
            }

            #[test]
            fn survives_other_units_in_a_large_problem() {
                assert_verdicts(12, |seed| {
                    let (model, verdict) = $case(Planted::large(seed), seed);
                    (model.in_other_units(seed), verdict)
                });
            }

            #[test]
            fn survives_a_size_of_1e9() {
                assert_hard_verdicts(200, |seed| {
                    let (model, verdict) = $case(Planted::optimal(seed), seed);
                    (model.magnified(1e9), magnified(verdict, 1e9))
                });
            }

            #[test]
            fn survives_costs_of_1e6() {
                assert_hard_verdicts(200, |seed| {
                    let (model, verdict) = $case(Planted::optimal(seed), seed);
                    (model.with_costs_times(1e6), magnified(verdict, 1e6))
                });
            }
        }
    )*};
}
properties!(an_optimum: optimal, a_certificate: infeasible, a_ray: unbounded);

fn magnified(verdict: Verdict, factor: f64) -> Verdict {
    match verdict {
        Verdict::Optimum(optimum) => Verdict::Optimum(factor * optimum),
        other => other,
    }
}

fn idle_size(seed: u64) -> f64 {
    if seed % 4 < 2 { 1e8 } else { 1e9 }
}

#[test]
fn idle_bounds_change_no_optimum() {
    assert_unchanged(optimal, |model, seed| model.with_idle_bounds(seed, idle_size(seed)));
}

#[test]
fn idle_bounds_do_not_draw_the_optimum_along_a_flat_direction_of_h() {
    let (model, verdict) = optimal(Planted::optimal(945), 945);
    crate::judge::assert_verdict(model.with_idle_bounds(945, 1e8), verdict);
}

#[test]
fn idle_rows_change_no_optimum() {
    assert_unchanged(optimal, |model, seed| model.with_idle_rows(seed, idle_size(seed)));
}

#[test]
fn idle_limits_hide_no_infeasibility() {
    assert_unchanged(infeasible, |model, seed| {
        model.with_idle_bounds(seed, idle_size(seed)).with_idle_rows(seed, idle_size(seed))
    });
}
