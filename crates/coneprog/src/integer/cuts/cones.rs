//! Linear rows and cuts that cones give.

use super::equations::LEAST_REMAINDER;
use crate::cones::{ConeKind, Side};
use crate::integer::domain::Domain;
use crate::integer::fractional::NEARLY_WHOLE;
use crate::integer::model::ConeRows;
use crate::integer::row::Row;
use crate::integer::stage::Stage;
use std::ops::Range;

/// A boundary is sought this many doublings below and above the unit, and then bisected to the last digit.
const DOUBLINGS: i32 = 30;
const BISECTIONS: usize = 100;

/// The valid inequality z'(Gx − h) ≥ 0 of each cone with a multiplier z, for the linear cuts to round.
pub fn supports(Stage { model, problem, .. }: &Stage, multipliers: &[f64]) -> Vec<Row> {
    let support = |(cone, (kind, rows)): (&ConeRows, (ConeKind, Range<usize>))| {
        let z = &multipliers[rows];
        let row = Row::combination(&z.iter().map(|z| -z).zip(&cone.rows).collect::<Vec<_>>());
        let size = z
            .iter()
            .zip(&cone.rows)
            .fold(f64::MIN_POSITIVE, |size, (z, row)| size.max(z.abs() * row.largest()));
        (kind.geometry().distance(Side::Dual, z) <= 0.0 && row.largest() > LEAST_REMAINDER * size)
            .then(|| row.times(row.largest().recip()))
    };
    model.cones.iter().zip(problem.cone_rows()).filter_map(support).collect()
}

pub fn separate(stage: &Stage, x: &[f64]) -> Vec<Row> {
    let cuts =
        |cone: &ConeRows| [polymatroid(cone, &stage.domain, x), secant(cone, &stage.model.is_integer, x)];
    stage.model.cones.iter().flat_map(cuts).flatten().collect()
}

/// The norm of entries that each hang on one binary variable is the root of a linear function of those, which is
/// submodular. The greedy order gives its deepest cut (Atamtürk and Narayanan, Oper. Res. Lett. 36, 2008).
fn polymatroid(cone: &ConeRows, domain: &Domain, x: &[f64]) -> Option<Row> {
    let (heads, tail) = cone.norm()?;
    let (mut least, mut rises) = (0.0, Vec::new());
    for row in tail {
        match row.terms[..] {
            [] => least += row.rhs.powi(2),
            [(j, a)] if domain.is_binary(j) => {
                let [low, high] = [domain.lb[j], domain.ub[j]].map(|value| (a * value - row.rhs).powi(2));
                least += low;
                rises.push((j, high - low));
            }
            _ => {}
        }
    }
    // Each rise, with the form that is 1 where it happens.
    let mut steps: Vec<(f64, Row)> = Vec::new();
    for (j, rise) in Row::new(rises, 0.0).terms {
        let (sign, origin) = if rise > 0.0 { (1.0, domain.lb[j]) } else { (-1.0, domain.ub[j]) };
        least += rise.min(0.0);
        steps.push((rise.abs(), Row::sorted(vec![(j, sign)], sign * origin)));
    }
    steps.sort_by(|a, b| b.1.value(x).total_cmp(&a.1.value(x)));
    let mut square = f64::max(least, 0.0);
    let first = Row::constant(square.sqrt());
    let mut parts = vec![(1.0, &first)];
    for (rise, form) in &steps {
        parts.push(((square + rise).sqrt() - square.sqrt(), form));
        square += rise;
    }
    if let [p, q] = heads {
        // √(2pq) ≤ (λp + q/λ)/√2 for every λ > 0, with equality here.
        let ratio = Some((q.value(x) / p.value(x)).sqrt()).filter(|ratio| ratio.is_normal())?;
        parts.extend([(-ratio / 2f64.sqrt(), p), (-1.0 / ratio / 2f64.sqrt(), q)]);
    } else {
        parts.push((-1.0, &heads[0]));
    }
    (!steps.is_empty()).then(|| Row::combination(&parts))
}

/// A cone in one integer and one other variable bounds the second by a convex function of the first. At whole
/// numbers, the line through two neighbours is below that function.
fn secant(cone: &ConeRows, is_integer: &[bool], x: &[f64]) -> Option<Row> {
    let mut variables = cone.rows.iter().flat_map(|row| &row.terms).map(|term| term.0);
    let z = variables.clone().find(|&j| is_integer[j] && (x[j] - x[j].round()).abs() > NEARLY_WHOLE)?;
    let t = variables.clone().find(|&j| j != z)?;
    if variables.any(|j| j != z && j != t) {
        return None;
    }
    let holds = |whole: f64, other: f64| {
        let entry = |row: &Row| row.coefficient(z) * whole + row.coefficient(t) * other - row.rhs;
        cone.kind.geometry().distance(Side::Primal, &cone.rows.iter().map(entry).collect::<Vec<_>>()) <= 0.0
    };
    // Just below the least value of sign·t.
    let boundary = |whole: f64, sign: f64| {
        let steps = || (-DOUBLINGS..DOUBLINGS).map(|power| sign * 2f64.powi(power));
        let mut inside =
            steps().flat_map(|step| [x[t] + step, x[t] - step]).find(|&other| holds(whole, other))?;
        let mut outside = steps().map(|step| inside - step).find(|&other| !holds(whole, other))?;
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (inside + outside);
            *(if holds(whole, middle) { &mut inside } else { &mut outside }) = middle;
        }
        Some(sign * outside)
    };
    let floor = x[z].floor();
    let cut = |sign: f64| {
        let (left, right) = (boundary(floor, sign)?, boundary(floor + 1.0, sign)?);
        Some(Row::new(vec![(z, right - left), (t, -sign)], (right - left) * floor - left))
    };
    [1.0, -1.0].into_iter().filter_map(cut).find(|cut| cut.value(x) > 0.0)
}
