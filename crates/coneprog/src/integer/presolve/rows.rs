//! Reductions of linear rows: rounding, bounds from singletons, redundant and parallel rows, and smaller coefficients.

use crate::integer::domain::{Domain, Empty, TOLERANCE};
use crate::integer::model::Model;
use crate::integer::row::{ROUNDING, Row, sum};
use std::collections::HashMap;
use std::mem::take;

/// Numbers that differ by less than this share are the same but for rounding.
const SAME: f64 = 1e-13;

/// A coefficient is changed only by at least this share of itself.
pub const LEAST_CHANGE: f64 = 1e-3;

pub fn simplify(model: &mut Model) -> Result<(), Empty> {
    for (rows, is_equality) in [(take(&mut model.inequalities), false), (take(&mut model.equalities), true)] {
        for mut row in rows {
            round(&mut row, is_equality, &model.is_integer)?;
            let signs = &[1.0, -1.0][..1 + usize::from(is_equality)];
            if row.terms.len() <= 1 {
                signs.iter().try_for_each(|&sign| enforce(model, &row.times(sign)))?;
            } else if is_equality {
                model.equalities.push(row);
            } else if !is_redundant(&row, model) {
                model.inequalities.push(row);
            }
        }
    }
    merge_parallel(model);
    Ok(())
}

fn is_redundant(row: &Row, model: &Model) -> bool {
    let greatest = row.terms.iter().map(|&(j, a)| a * if a > 0.0 { model.ub[j] } else { model.lb[j] });
    sum(greatest.chain([-row.rhs])) <= 0.0
}

/// A row of whole numbers has a whole right-hand side.
fn round(row: &mut Row, is_equality: bool, is_integer: &[bool]) -> Result<(), Empty> {
    if row.terms.iter().all(|&(j, a)| is_integer[j] && a == a.round()) {
        let tolerance = 10.0 * TOLERANCE + row.noise + SAME * row.rhs.abs();
        let whole =
            if (row.rhs - row.rhs.round()).abs() <= tolerance { row.rhs.round() } else { row.rhs.floor() };
        if is_equality && (row.rhs - whole).abs() > tolerance {
            return Err(Empty);
        }
        (row.rhs, row.noise) = (whole, 0.0);
    }
    Ok(())
}

/// Turns an inequality in at most one variable into a bound.
fn enforce(model: &mut Model, row: &Row) -> Result<(), Empty> {
    if -row.greatest(-1.0, &model.lb, &model.ub, None) - row.rhs
        > TOLERANCE + row.noise + SAME * row.rhs.abs()
    {
        return Err(Empty);
    }
    if let [(j, a)] = row.terms[..] {
        let value = if model.is_integer[j] {
            a.signum() * ((row.rhs + TOLERANCE + row.noise) / a.abs()).floor()
        } else {
            row.rhs / a
        };
        let is_same = |bound: &f64| (bound - value).abs() <= row.noise / a.abs();
        let value = [model.lb[j], model.ub[j]]
            .into_iter()
            .find(is_same)
            .unwrap_or(value)
            .clamp(model.lb[j], model.ub[j]);
        (if a > 0.0 { &mut model.ub } else { &mut model.lb })[j] = value;
    }
    Ok(())
}

/// Keeps the tightest of parallel inequalities, and makes an equality of two that meet.
fn merge_parallel(model: &mut Model) {
    let are_same = |a: f64, b: f64| (a - b).abs() <= SAME * a.abs();
    let mut places: HashMap<Vec<(usize, u32)>, usize> = HashMap::new();
    // Each direction's row with a positive and with a negative first coefficient.
    let mut pairs: Vec<[Option<Row>; 2]> = Vec::new();
    for row in take(&mut model.inequalities) {
        let first = row.terms[0].1;
        let key = row.terms.iter().map(|&(j, a)| (j, ((a / first) as f32).to_bits())).collect();
        let is_parallel = |other: &Row| {
            row.terms.iter().zip(&other.terms).all(|(a, b)| are_same(a.1 / first, b.1 / other.terms[0].1))
        };
        let mut place = *places.entry(key).or_insert(pairs.len());
        if !pairs.get(place).is_some_and(|pair| pair.iter().flatten().all(is_parallel)) {
            place = pairs.len();
            pairs.push([None, None]);
        }
        let kept = &mut pairs[place][usize::from(first < 0.0)];
        if kept.as_ref().is_none_or(|kept| row.rhs / first.abs() < kept.rhs / kept.terms[0].1.abs()) {
            *kept = Some(row);
        }
    }
    for pair in pairs {
        match pair {
            [Some(a), Some(b)] if are_same(a.rhs / a.terms[0].1, b.rhs / b.terms[0].1) => {
                model.equalities.push(a)
            }
            _ => model.inequalities.extend(pair.into_iter().flatten()),
        }
    }
}

/// Shrinks the coefficient of an integer variable that makes its row idle by taking one step from its bound.
/// The new row holds at the same integer points, and implies the old one there. Returns whether any changed.
pub fn tighten_coefficients(model: &mut Model, domain: &Domain) -> bool {
    let mut has_changed = false;
    let far = |j: usize, a: f64| if a > 0.0 { domain.ub[j] } else { domain.lb[j] };
    for row in &mut model.inequalities {
        let excess = sum(row.terms.iter().map(|&(j, a)| a * far(j, a)).chain([-row.rhs]));
        if excess <= TOLERANCE + row.noise {
            continue;
        }
        // The large terms go out first, so that they cancel exactly.
        let (mut rhs, mut added) = (vec![row.rhs], Vec::new());
        for (j, a) in &mut row.terms {
            if model.is_integer[*j] && !domain.is_fixed(*j) && excess < a.abs() * (1.0 - LEAST_CHANGE) {
                let smaller = excess.copysign(*a);
                rhs.push(-*a * far(*j, *a));
                added.push(smaller * far(*j, *a));
                (*a, has_changed) = (smaller, true);
            }
        }
        if !added.is_empty() {
            rhs.append(&mut added);
            row.noise += ROUNDING * rhs.iter().map(|term| term.abs()).sum::<f64>();
            row.rhs = sum(rhs.into_iter());
        }
    }
    has_changed
}
