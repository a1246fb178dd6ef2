//! Reductions of the cones that bound a norm, which show their structure to propagation and to cuts.

use crate::cones::ConeKind;
use crate::integer::model::{ConeRows, Model};
use crate::integer::row::Row;
use std::f64::consts::FRAC_1_SQRT_2;

pub fn simplify(model: &mut Model) {
    for cone in std::mem::take(&mut model.cones) {
        let Some((heads, tail)) = cone.norm() else {
            model.cones.push(cone);
            continue;
        };
        let is_zero = |row: &Row| row.terms.is_empty() && row.rhs == 0.0;
        let mut tail: Vec<Row> = tail.iter().filter(|row| !is_zero(row)).cloned().collect();
        if tail.is_empty() || heads.iter().any(is_zero) {
            model.inequalities.extend(heads.iter().map(|head| head.times(-1.0)));
            model.equalities.append(&mut tail);
            continue;
        }
        let (mut kind, mut rows) = (cone.kind, heads.to_vec());
        // ‖(t − s, x)‖ ≤ t + s says ‖x‖² ≤ 4 t s.
        if let [head] = heads
            && let Some(twin) = tail.iter().position(|row| are_twins(head, row))
        {
            let twin = tail.remove(twin);
            let factor =
                |sign: f64| Row::combination(&[(FRAC_1_SQRT_2, head), (sign * FRAC_1_SQRT_2, &twin)]);
            (kind, rows) = (ConeKind::Rotated, vec![factor(1.0), factor(-1.0)]);
        }
        rows.append(&mut tail);
        model.cones.push(ConeRows { kind, rows });
    }
}

/// Whether two rows have the same coefficients but for their signs.
fn are_twins(first: &Row, second: &Row) -> bool {
    !first.terms.is_empty()
        && first.terms.len() == second.terms.len()
        && first.terms.iter().zip(&second.terms).all(|(a, b)| a.0 == b.0 && a.1.abs() == b.1.abs())
}
