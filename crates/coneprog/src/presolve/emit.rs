//! Writes what a round has left as a new problem.

use super::cones::Shape;
use super::postsolve::{Layer, Step};
use super::round::{Role, Round, Total, finite};
use crate::sparse::side_by_side;
use crate::{Cone, ConeKind, Csr, Problem};
use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

impl Round<'_> {
    /// The reduced problem, and the way back. Cones past the end of `shapes` stay whole.
    pub fn emit(mut self, shapes: &[Shape]) -> (Problem, Layer) {
        let mut columns = Vec::with_capacity(self.columns.len());
        let places = self.columns.iter().enumerate().map(|(j, column)| {
            let place = columns.len() as u32;
            columns.extend(column.live.then_some(j as u32));
            place
        });
        let places: Vec<u32> = places.collect();
        let live_rows = self.rows.iter().filter(|row| row.role != Role::Gone);
        let (rows, nonzeros) = live_rows.fold((0, 0), |sums, row| (sums.0 + 1, sums.1 + row.count as usize));
        let mut writer = Writer {
            round: &self,
            places: &places,
            matrix: Csr::with_capacity(rows, columns.len(), nonzeros),
            rhs: Vec::with_capacity(rows),
            origins: Vec::with_capacity(rows),
        };
        let cones =
            || self.problem.cone_rows().zip(shapes.iter().copied().chain(std::iter::repeat(Shape::Whole)));
        writer.linear_rows(Role::Inequality);
        cones()
            .take(shapes.len())
            .for_each(|((kind, rows), shape)| writer.cone_inequalities(kind, rows, shape));
        let inequalities = writer.rhs.len();
        writer.linear_rows(Role::Equality);
        let apexes =
            || cones().take(shapes.len()).filter(|cone| cone.1 == Shape::Apex).map(|((_, rows), _)| rows);
        apexes().flatten().filter(|&r| self.rows[r].count > 0).for_each(|r| writer.copy(r, 1.0));
        let equalities = writer.rhs.len() - inequalities;
        let mut kept = Vec::with_capacity(self.problem.cones.len());
        kept.extend(cones().filter_map(|((kind, rows), shape)| writer.cone(kind, rows, shape)));
        let Writer { matrix, rhs, origins, .. } = writer;
        self.journal.steps.extend(apexes().map(Step::Apex));
        let live = || columns.iter().map(|&j| &self.columns[j as usize]);
        let reduced = Problem {
            f: live().map(|column| finite(column.cost.value)).collect(),
            h: self.live_part_of_h(&columns, &places),
            offset: finite(self.offset),
            rows: matrix,
            rhs,
            inequalities,
            equalities,
            cones: kept,
            lb: live().map(|column| column.lower).collect(),
            ub: live().map(|column| column.upper).collect(),
        };
        let layer =
            Layer { journal: self.journal, columns, origins, reduced_linear_rows: reduced.linear_rows() };
        (reduced, layer)
    }

    fn live_part_of_h(&self, columns: &[u32], places: &[u32]) -> Option<Csr> {
        let h = self.problem.h.as_ref()?;
        if columns.len() == h.rows() {
            return Some(h.clone());
        }
        let mut part = Csr::with_capacity(columns.len(), columns.len(), h.nonzeros());
        for &j in columns {
            let live = h.entries(j as usize).filter(|&(k, _)| self.columns[k].live);
            part.push_row(live.map(|(k, value)| (places[k] as usize, value)));
        }
        (part.nonzeros() > 0).then_some(part)
    }
}

/// The rows of the reduced problem so far.
struct Writer<'a> {
    round: &'a Round<'a>,
    /// Each live column's index in the reduced problem.
    places: &'a [u32],
    matrix: Csr,
    rhs: Vec<f64>,
    origins: Vec<(u32, u32, f64)>,
}

impl Writer<'_> {
    fn linear_rows(&mut self, role: Role) {
        let round = self.round;
        (0..round.problem.linear_rows())
            .filter(|&i| round.rows[i].role == role)
            .for_each(|i| self.copy(i, 1.0));
    }

    /// A cone's entry g'x − h ≥ 0 is the inequality −g'x ≤ −h.
    fn cone_inequalities(&mut self, kind: ConeKind, rows: Range<usize>, shape: Shape) {
        match (shape, kind) {
            (Shape::Heads, ConeKind::Rotated) => rows.take(2).for_each(|head| self.copy(head, -1.0)),
            (Shape::Heads, ConeKind::Lorentz) => {
                let mut rhs = self.round.rows[rows.start].rhs;
                rhs.add(self.gather_constants(rows.start + 1..rows.end, -1.0));
                self.copy_entries(rows.start, -1.0);
                self.rhs.push(finite(-rhs.value));
            }
            (Shape::Wedge(row), _) => {
                self.combine([rows.start, row], [-1.0, -1.0]);
                self.combine([rows.start, row], [-1.0, 1.0]);
            }
            _ => {}
        }
    }

    fn cone(&mut self, kind: ConeKind, rows: Range<usize>, shape: Shape) -> Option<Cone> {
        let (start, round) = (self.rhs.len(), self.round);
        let tail = rows.start + kind.heads()..rows.end;
        let twin = match shape {
            Shape::Whole => {
                rows.clone().for_each(|r| self.copy(r, 1.0));
                return Some(Cone { kind, size: rows.len() });
            }
            Shape::Trimmed => {
                (rows.start..tail.start).for_each(|head| self.copy(head, 1.0));
                None
            }
            Shape::Rotated(twin) => {
                self.combine([rows.start, twin], [FRAC_1_SQRT_2, FRAC_1_SQRT_2]);
                self.combine([rows.start, twin], [FRAC_1_SQRT_2, -FRAC_1_SQRT_2]);
                Some(twin)
            }
            _ => return None,
        };
        tail.clone().filter(|&r| round.rows[r].count > 0 && Some(r) != twin).for_each(|r| self.copy(r, 1.0));
        let constant = self.gather_constants(tail, 1.0);
        if constant != 0.0 {
            self.matrix.push_row([]);
            self.rhs.push(finite(constant));
        }
        Some(Cone { kind: twin.map_or(kind, |_| ConeKind::Rotated), size: self.rhs.len() - start })
    }

    /// Makes the constants c among these rows part of the next row, weighted by ±c/‖c‖. Returns ‖c‖.
    fn gather_constants(&mut self, rows: Range<usize>, sign: f64) -> f64 {
        let norm = self.round.constant_norm(rows.clone());
        for (r, row) in rows.clone().zip(&self.round.rows[rows]) {
            if row.count == 0 && row.rhs.value != 0.0 {
                self.origins.push((self.rhs.len() as u32, r as u32, sign * row.rhs.value / norm));
            }
        }
        norm
    }

    #[inline]
    fn copy(&mut self, i: usize, weight: f64) {
        self.copy_entries(i, weight);
        self.rhs.push(finite(weight * self.round.rows[i].rhs.value));
    }

    #[inline]
    fn copy_entries(&mut self, i: usize, weight: f64) {
        self.origins.push((self.rhs.len() as u32, i as u32, weight));
        let row = &self.round.rows[i];
        let (indices, values) = self.round.problem.rows.row(row.source as usize);
        if weight * row.factor == 1.0 && indices.len() == row.count as usize {
            self.matrix.push_renumbered_row(indices.iter().map(|&j| self.places[j as usize]), values);
        } else {
            self.matrix
                .push_row(self.round.entries(i).map(|(j, a)| (self.places[j] as usize, finite(weight * a))));
        }
    }

    fn combine(&mut self, rows: [usize; 2], weights: [f64; 2]) {
        let sum = |a: f64, b: f64| {
            let mut total = Total::new(weights[0] * a);
            total.add(weights[1] * b);
            finite(total.value)
        };
        let both = side_by_side(self.round.entries(rows[0]), self.round.entries(rows[1]));
        self.matrix.push_row(both.map(|(j, a, b)| (self.places[j] as usize, sum(a, b))));
        self.origins.extend([0, 1].map(|k| (self.rhs.len() as u32, rows[k] as u32, weights[k])));
        self.rhs.push(sum(self.round.rows[rows[0]].rhs.value, self.round.rows[rows[1]].rhs.value));
    }
}
