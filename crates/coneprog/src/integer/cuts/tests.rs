//! No cut may remove a feasible point. A whole search would hide that, as it often has the optimum before it cuts.

use super::*;
use crate::cones::{ConeKind, Side};
use crate::data::{Outcome, Problem};
use crate::integer::model::{ConeRows, Model};
use crate::integer::watch::watched;
use crate::runtime::Settings;
use crate::solver::Solver;
use fastrand::Rng;

fn random_model(rng: &mut Rng) -> Model {
    let (n, continuous) = (rng.usize(4..8), rng.usize(0..3));
    let mut model = Model::new(&Problem::default(), &[]);
    model.is_integer = (0..n).map(|j| j >= continuous).collect();
    model.lb = (0..n).map(|_| if rng.u8(..5) == 0 { -1.0 } else { 0.0 }).collect();
    model.ub = (0..n).map(|j| if j < continuous || rng.u8(..5) == 0 { 2.0 } else { 1.0 }).collect();
    let planted: Vec<f64> = (0..n).map(|_| f64::from(rng.u8(0..2))).collect();
    let row = |rng: &mut Rng, terms: usize, room: i8| {
        let range = [1..2, -2..3, 1..20, -9..10][rng.usize(..4)].clone();
        let row =
            Row::new((0..terms).map(|_| (rng.usize(..n), f64::from(rng.i8(range.clone())))).collect(), 0.0);
        Row { rhs: row.value(&planted) + f64::from(rng.i8(0..=room)), ..row }
    };
    model.objective = Row::new((0..n).map(|j| (j, rng.f64() - 0.7)).collect(), 0.0);
    model.inequalities = (0..rng.usize(2..8)).map(|i| row(rng, 2 + i % 3 * 2, 2)).collect();
    model.equalities = (0..rng.usize(0..2)).map(|_| row(rng, 4, 0)).collect();
    if rng.bool() {
        let heads = rng.usize(1..3);
        let mut rows: Vec<Row> = (0..heads + rng.usize(1..4)).map(|_| row(rng, 1, 2)).collect();
        rows[..heads].iter_mut().for_each(|head| head.rhs -= 4.5);
        model.cones.push(ConeRows { kind: [ConeKind::Lorentz, ConeKind::Rotated][heads - 1], rows });
    }
    model
}

/// The feasible points whose continuous variables are multiples of a quarter.
fn feasible_points(model: &Model) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new()];
    for j in 0..model.variables() {
        let step = if model.is_integer[j] { 1.0 } else { 0.25 };
        let values =
            || (0..).map(|k| model.lb[j] + step * f64::from(k)).take_while(|&value| value <= model.ub[j]);
        points = points.iter().flat_map(|x| values().map(move |value| [&x[..], &[value]].concat())).collect();
    }
    points.retain(|x| {
        let entries = |cone: &ConeRows| cone.rows.iter().map(|row| row.value(x)).collect::<Vec<_>>();
        model.inequalities.iter().all(|row| row.value(x) <= 0.0)
            && model.equalities.iter().all(|row| row.value(x) == 0.0)
            && model
                .cones
                .iter()
                .all(|cone| cone.kind.geometry().distance(Side::Primal, &entries(cone)) <= 0.0)
    });
    points
}

#[test]
fn every_kind_of_cut_is_found_and_keeps_every_feasible_point() {
    let settings = Settings::default();
    let counts = watched(&settings, &mut (), |watch| {
        let mut counts = [0; 5];
        for seed in 0..3000 {
            let model = random_model(&mut Rng::with_seed(seed));
            let points = feasible_points(&model);
            let Ok(stage) = Stage::new(model) else {
                assert!(points.is_empty(), "seed {seed}: propagation lost a point");
                continue;
            };
            let solution = Solver::new(stage.model.problem()).solve(&settings, &mut ()).unwrap();
            let Outcome::Optimal(point) = solution.outcome else { continue };
            let (x, supports) = (&point.x, cones::supports(&stage, &point.multipliers.rows));
            let equations = Equations::new(&stage, x, stage.model.inequalities.len(), supports);
            let kinds = [
                implications::separate(&stage, x),
                cones::separate(&stage, x),
                aggregation::separate(&equations, watch),
                zero_half::separate(&equations, watch),
                elimination::separate(&equations, watch),
            ];
            for (kind, cuts) in kinds.into_iter().enumerate() {
                for cut in select(cuts, x, &stage.domain, usize::MAX) {
                    counts[kind] += 1;
                    let lost = points.iter().find(|point| efficacy(&cut, point) > 1e-8);
                    assert!(lost.is_none(), "seed {seed}, kind {kind}: {cut:?} removes {lost:?}");
                }
            }
        }
        counts
    });
    assert!(counts.iter().all(|&count| count >= 20), "{counts:?}");
}
