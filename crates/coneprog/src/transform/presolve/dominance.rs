//! Variables whose reduced cost has one sign whatever the multipliers are, so that they may rest on a bound.
//!
//! An inequality's multiplier is not negative, and a variable with an infinite bound and only one row limits that row's.

use super::SIGNIFICANT;
use super::round::{Column, Role, Round};
use crate::data::Units;
use crate::linalg::lists::NONE;

/// The least and the most that a row's multiplier can be, and the columns that say so.
struct Limits {
    values: [f64; 2],
    columns: [u32; 2],
}

impl Round<'_> {
    pub fn fix_dominated_variables(&mut self, units: &Units) {
        let may_rest = |column: &Column| {
            column.live
                && column.conic == 0
                && column.coupled == 0
                && (column.lower.is_finite() || column.upper.is_finite())
        };
        if !self.columns.iter().any(may_rest) {
            return;
        }
        let limits = self.multiplier_limits();
        let mut slopes: Vec<[f64; 2]> = self.columns.iter().map(|column| [column.cost.value; 2]).collect();
        for (i, limits) in limits.iter().enumerate().filter(|(i, _)| self.rows[*i].role != Role::Gone) {
            for (j, a) in self.entries(i) {
                let least = usize::from(a <= 0.0);
                let terms = [least, 1 - least].map(|end| a * limits.values[end]);
                slopes[j] = [slopes[j][0] + terms[0], slopes[j][1] + terms[1]];
            }
        }
        // The argument rests on these columns.
        for &j in limits.iter().flat_map(|limits| &limits.columns).filter(|&&j| j != NONE) {
            slopes[j as usize] = [f64::NEG_INFINITY, f64::INFINITY];
        }
        for (j, [least, most]) in slopes.into_iter().enumerate() {
            if least == f64::NEG_INFINITY && most == f64::INFINITY || !may_rest(&self.columns[j]) {
                continue;
            }
            let Column { lower, upper, cost, .. } = self.columns[j];
            let curvature = self.curvature(j);
            // A tie is not decided for a bound that may be idle and far off.
            let rests = |bound: f64, slope: f64| {
                bound.is_finite()
                    && (slope > SIGNIFICANT * cost.size || slope >= 0.0 && bound == units.origin[j])
            };
            if rests(lower, least + curvature * lower) {
                self.fix(j, lower, [true, false]);
            } else if rests(upper, -most - curvature * upper) {
                self.fix(j, upper, [false, true]);
            }
        }
        self.finish_tasks();
    }

    fn multiplier_limits(&self) -> Vec<Limits> {
        let of_role = |role| {
            let least = if role == Role::Inequality { 0.0 } else { f64::NEG_INFINITY };
            Limits { values: [least, f64::INFINITY], columns: [NONE; 2] }
        };
        let mut limits: Vec<Limits> =
            self.rows[..self.problem.linear_rows()].iter().map(|row| of_role(row.role)).collect();
        for (j, column) in self.columns.iter().enumerate() {
            let Some((i, a)) = self.only_entry(j) else { continue };
            // Without an upper bound, cost + a·y ≥ 0; without a lower, ≤ 0.
            for (_, sign) in [(column.upper, a.signum()), (column.lower, -a.signum())]
                .into_iter()
                .filter(|end| end.0.is_infinite())
            {
                let (Limits { values, columns }, end, value) =
                    (&mut limits[i], usize::from(sign < 0.0), -column.cost.value / a);
                if sign * value > sign * values[end] {
                    (values[end], columns[end]) = (value, j as u32);
                }
            }
        }
        limits
    }
}
