//! Reductions of cones: their slack variables, their constant rows, and cones that are not round.

use super::ROUNDING;
use super::postsolve::Seed;
use super::round::{Column, Role, Round, Row, excess};
use crate::ConeKind;
use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

/// What a cone becomes. Except in `Whole`, its constant tail rows count as one row, their norm,
/// and as none if that is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Itself, row for row.
    Whole,
    /// Nothing: it is constant.
    Constant,
    /// A cone of the same kind, with fewer rows.
    Trimmed,
    /// A rotated cone, with the sum and the difference of the head and this row as its heads.
    Rotated(usize),
    /// head ≥ ‖constants‖, or for a rotated cone with no tail, both heads ≥ 0.
    Heads,
    /// head ± this row ≥ 0.
    Wedge(usize),
    /// tail = 0, since the head is.
    Apex,
}

impl Shape {
    pub fn is_linear(&self) -> bool {
        matches!(self, Self::Heads | Self::Wedge(_) | Self::Apex)
    }
}

impl Round<'_> {
    /// Drops the bounds that heads imply, and substitutes out the variables that only name a cone's row.
    pub fn free_cone_variables(&mut self) {
        for (kind, rows) in self.problem.cone_rows() {
            for r in rows.clone() {
                if self.rows[r].count == 1 {
                    let (j, g) = self.first_entry(r);
                    if r < rows.start + kind.heads() {
                        self.drop_implied_bound(j, g, self.rows[r].rhs.value / g);
                    }
                    self.substitute_slack(r, j, g);
                }
            }
        }
    }

    /// A head g·(x_j − limit) is never negative.
    fn drop_implied_bound(&mut self, j: usize, g: f64, limit: f64) {
        let column = &mut self.columns[j];
        let bound = if g > 0.0 { &mut column.lower } else { &mut column.upper };
        if bound.is_finite() && g.signum() * (limit - *bound) >= 0.0 {
            *bound = -g.signum() * f64::INFINITY;
            self.changed = true;
        }
    }

    /// Where the cone row `r` is g·x_j − h, and x_j is free and otherwise only in one equality, the
    /// rest of that equality takes its place.
    fn substitute_slack(&mut self, r: usize, j: usize, g: f64) {
        let Column { lower, upper, linear, linear_rows, conic, coupled, .. } = self.columns[j];
        let i = linear_rows as usize;
        let is_slack = (linear, conic, coupled) == (1, 1, 0) && lower.is_infinite() && upper.is_infinite();
        if !is_slack || self.rows[i].role != Role::Equality || self.curvature(j) != 0.0 {
            return;
        }
        let factor = -g / self.entry(i, j);
        if !factor.is_normal() {
            return;
        }
        self.solve_for(j, i, Some((r as u32, g)));
        // The other columns keep their counts: their entries move, and the row that they name is gone.
        self.rows[i].role = Role::Gone;
        let mut rhs = self.rows[r].rhs;
        rhs.size += factor.abs() * (self.rows[i].rhs.size - self.rows[i].rhs.value.abs());
        rhs.add(factor * self.rows[i].rhs.value);
        self.rows[r] =
            Row { rhs, factor, source: i as u32, count: self.rows[i].count - 1, role: Role::Conic };
        self.changed = true;
    }

    /// Each cone's shape; no shapes at all if every cone stays whole.
    pub fn cone_shapes(&mut self, may_be_linear: bool) -> Vec<Shape> {
        let (mut shapes, mut head) = (Vec::new(), Vec::new());
        for (cone, (kind, rows)) in self.problem.cone_rows().enumerate() {
            let shape = self.shape(kind, rows, &mut head);
            if shape != Shape::Whole && (may_be_linear || !shape.is_linear()) {
                shapes.resize(cone, Shape::Whole);
                shapes.push(shape);
                self.changed = true;
            }
        }
        shapes
    }

    fn shape(&mut self, kind: ConeKind, rows: Range<usize>, scratch: &mut Vec<(usize, f64)>) -> Shape {
        let tail = rows.start + kind.heads()..rows.end;
        let mut varying = tail.clone().filter(|&r| self.rows[r].count > 0);
        let first = varying.next();
        let varying = first.map_or(0, |_| 1 + varying.count());
        let constant = if varying < tail.len() { self.constant_norm(tail.clone()) } else { 0.0 };
        let length = varying + usize::from(constant != 0.0);
        let round = if length == tail.len() { Shape::Whole } else { Shape::Trimmed };
        if self.rows[rows.start..tail.start].iter().all(|head| head.count == 0) {
            let is_apex = kind == ConeKind::Lorentz && self.rows[rows.start].rhs.value >= 0.0;
            self.check_constants(kind, rows, constant);
            if varying == 0 {
                return Shape::Constant;
            } else if is_apex {
                return Shape::Apex;
            }
        }
        match (kind, first) {
            (ConeKind::Rotated, _) if length > 0 => round,
            (ConeKind::Rotated, _) | (ConeKind::Lorentz, None) => Shape::Heads,
            (ConeKind::Lorentz, Some(row)) if length == 1 => Shape::Wedge(row),
            (ConeKind::Lorentz, Some(_)) => self.twin_of_head(tail, scratch).map_or(round, Shape::Rotated),
        }
    }

    /// The norm of the constant rows among these.
    pub fn constant_norm(&self, rows: Range<usize>) -> f64 {
        self.rows[rows].iter().filter(|row| row.count == 0).fold(0.0, |norm, row| row.rhs.value.hypot(norm))
    }

    /// With constant heads, the constant part of the tail must already fit. If it does not, the
    /// normal z of the cone's nearest face has h'z > 0.
    fn check_constants(&mut self, kind: ConeKind, rows: Range<usize>, tail_norm: f64) {
        let constants = rows.clone().filter(|&r| self.rows[r].count == 0);
        let size = constants.clone().map(|r| self.rows[r].rhs.size).fold(0.0, f64::max);
        let h = |r: usize| self.rows[r].rhs.value;
        let (head, across) = match kind {
            ConeKind::Lorentz => (h(rows.start), 0.0),
            ConeKind::Rotated => {
                let (p, q) = (h(rows.start), h(rows.start + 1));
                ((p + q) * FRAC_1_SQRT_2, (p - q) * FRAC_1_SQRT_2)
            }
        };
        let norm = tail_norm.hypot(across);
        let share = |value: f64| if norm > 0.0 { value / norm } else { 0.0 };
        let z = |r: usize| match (kind, r - rows.start) {
            (ConeKind::Lorentz, 0) => 1.0,
            (ConeKind::Rotated, 0) => (1.0 + share(across)) * FRAC_1_SQRT_2,
            (ConeKind::Rotated, 1) => (1.0 - share(across)) * FRAC_1_SQRT_2,
            _ => share(h(r)),
        };
        let excess = excess(norm + head, size);
        if excess > 1.0 {
            let seed = Seed::Rows(constants.map(|r| (r, -z(r))).collect());
            self.contradict(excess, |_| seed);
        }
    }

    /// A tail row that has the head's entries up to their signs, as in ‖(t − s, x)‖ ≤ t + s. The
    /// rotated form has no such cancellation, and half as many entries.
    fn twin_of_head(&self, mut tail: Range<usize>, head: &mut Vec<(usize, f64)>) -> Option<usize> {
        let count = self.rows[tail.start - 1].count;
        if count == 0 {
            return None;
        }
        head.clear();
        head.extend(self.entries(tail.start - 1));
        let agree = |(&(j, a), (k, b)): (&(usize, f64), (usize, f64))| {
            j == k && (a.abs() - b.abs()).abs() < ROUNDING * a.abs()
        };
        tail.find(|&r| self.rows[r].count == count && head.iter().zip(self.entries(r)).all(agree))
    }
}
