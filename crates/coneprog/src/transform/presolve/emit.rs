//! Writes what a round has left as a new problem.

use super::cones::{Rewrites, Rewritten};
use super::postsolve::{Layer, Step};
use super::round::{Role, Round, Total, finite};
use crate::cones::{Cone, Target};
use crate::data::Problem;
use crate::linalg::Csr;
use crate::linalg::csr::side_by_side;

impl Round<'_> {
    /// The reduced problem, and the way back.
    pub fn emit(mut self, rewrites: &Rewrites) -> (Problem, Layer) {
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
        writer.linear_rows(Role::Inequality);
        // A cone's entry g'x − h ≥ 0 is the inequality −g'x ≤ −h.
        rewrites.cones.iter().for_each(|cone| writer.rewritten(rewrites, cone, Target::Nonnegative, -1.0));
        let inequalities = writer.rhs.len();
        writer.linear_rows(Role::Equality);
        let mut apexes = Vec::new();
        for cone in &rewrites.cones {
            let before = writer.rhs.len();
            writer.rewritten(rewrites, cone, Target::Zero, 1.0);
            if writer.rhs.len() > before {
                apexes.push(Step::Apex(self.problem.cones[cone.index].kind, cone.former.clone()));
            }
        }
        let equalities = writer.rhs.len() - inequalities;
        let kept = writer.cones(rewrites);
        let Writer { matrix, rhs, origins, .. } = writer;
        self.journal.steps.extend(apexes);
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
        let layer = Layer {
            journal: self.journal,
            columns,
            origins,
            has_new_cones: rewrites.cones.iter().any(|cone| cone.kind.is_some()),
            reduced_rows: reduced.rhs.len(),
            reduced_linear_rows: reduced.linear_rows(),
        };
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

    fn cones(&mut self, rewrites: &Rewrites) -> Vec<Cone> {
        let problem = self.round.problem;
        let (mut kept, mut changed) =
            (Vec::with_capacity(problem.cones.len()), rewrites.cones.iter().peekable());
        for (index, (kind, rows)) in problem.cone_rows().enumerate() {
            let start = self.rhs.len();
            let kind = if let Some(cone) = changed.next_if(|cone| cone.index == index) {
                self.rewritten(rewrites, cone, Target::Cone, 1.0);
                cone.kind
            } else {
                rows.for_each(|r| self.copy(r, 1.0));
                Some(kind)
            };
            kept.extend(kind.map(|kind| Cone { kind, size: self.rhs.len() - start }));
        }
        kept
    }

    /// Writes `sign` times each of a cone's new rows that has this target.
    fn rewritten(&mut self, rewrites: &Rewrites, cone: &Rewritten, target: Target, sign: f64) {
        for row in cone.rows.clone().filter(|&row| rewrites.rows.rows[row].0 == target) {
            let terms = rewrites.rows.terms_of(row).iter();
            self.combine(terms.map(|&(entry, weight)| (cone.former.start + entry as usize, sign * weight)));
        }
    }

    #[inline]
    fn copy(&mut self, i: usize, weight: f64) {
        self.origins.push((self.rhs.len() as u32, i as u32, weight));
        let row = &self.round.rows[i];
        let (indices, values) = self.round.matrix.row(row.source);
        if weight * row.factor == 1.0 && indices.len() == row.count as usize {
            self.matrix.push_renumbered_row(indices.iter().map(|&j| self.places[j as usize]), values);
        } else {
            self.matrix
                .push_row(self.round.entries(i).map(|(j, a)| (self.places[j] as usize, finite(weight * a))));
        }
        self.rhs.push(finite(weight * row.rhs.value));
    }

    /// Writes a weighted sum of rows, of which at most two have entries.
    fn combine(&mut self, terms: impl Iterator<Item = (usize, f64)>) {
        let (round, mut rhs, mut varying) = (self.round, Total::new(0.0), [None; 2]);
        for (r, weight) in terms {
            self.origins.push((self.rhs.len() as u32, r as u32, weight));
            rhs.add(weight * round.rows[r].rhs.value);
            if round.rows[r].count > 0 {
                varying[usize::from(varying[0].is_some())] = Some((r, weight));
            }
        }
        let entries = |term: Option<(usize, f64)>| {
            term.into_iter().flat_map(|(r, weight)| round.entries(r).map(move |(j, a)| (j, weight * a)))
        };
        self.matrix.push_row(side_by_side(entries(varying[0]), entries(varying[1])).map(|(j, a, b)| {
            let mut total = Total::new(a);
            total.add(b);
            (self.places[j] as usize, finite(total.value))
        }));
        self.rhs.push(finite(rhs.value));
    }
}
