//! The problem in a form that presolve and cuts can edit, with the way back to the caller's integers.
//!
//! Continuous variables need no way back: they come from solving the caller's problem with its integers fixed.

use super::row::Row;
use crate::cones::{Cone, ConeKind};
use crate::data::Problem;
use crate::linalg::Csr;

/// Forms that lie in a cone together.
#[derive(Debug, Clone)]
pub struct ConeRows {
    pub kind: ConeKind,
    pub rows: Vec<Row>,
}

impl ConeRows {
    /// The heads and the tail, if it says ‖tail‖ ≤ t₁ or ‖tail‖² ≤ 2 t₁ t₂.
    pub fn norm(&self) -> Option<(&[Row], &[Row])> {
        self.kind.geometry().norm_heads().map(|heads| self.rows.split_at(heads))
    }
}

/// Minimise ½x'Hx + objective, with each inequality at most 0 and each equality 0.
#[derive(Debug, Clone)]
pub struct Model {
    pub objective: Row,
    pub h: Option<Csr>,
    pub inequalities: Vec<Row>,
    pub equalities: Vec<Row>,
    pub cones: Vec<ConeRows>,
    pub lb: Vec<f64>,
    pub ub: Vec<f64>,
    pub is_integer: Vec<bool>,
    /// Each of the caller's integer variables, as a form in at most one of this model's.
    pub originals: Vec<Row>,
    /// Whether presolve has given it units of its own.
    pub is_scaled: bool,
}

impl Model {
    pub fn new(problem: &Problem, integers: &[usize]) -> Self {
        let row = |i: usize| Row::sorted(problem.rows.entries(i).collect(), problem.rhs[i]);
        let mut model = Self {
            objective: Row::new(problem.f.iter().copied().enumerate().collect(), -problem.offset),
            h: problem.h.clone(),
            inequalities: (0..problem.inequalities)
                .filter(|&i| problem.rhs[i].is_finite())
                .map(row)
                .collect(),
            equalities: (problem.inequalities..problem.linear_rows()).map(row).collect(),
            cones: problem
                .cone_rows()
                .map(|(kind, rows)| ConeRows { kind, rows: rows.map(row).collect() })
                .collect(),
            lb: problem.lb.clone(),
            ub: problem.ub.clone(),
            is_integer: vec![false; problem.f.len()],
            is_scaled: false,
            originals: integers.iter().map(|&j| Row::variable(j)).collect(),
        };
        for &j in integers {
            (model.is_integer[j], model.lb[j], model.ub[j]) = (true, model.lb[j].ceil(), model.ub[j].floor());
        }
        model
    }

    pub fn variables(&self) -> usize {
        self.lb.len()
    }

    pub fn integers(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.variables()).filter(|&j| self.is_integer[j])
    }

    /// The inequalities, the equalities and then the cones' rows.
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.inequalities.iter().chain(&self.equalities).chain(self.cones.iter().flat_map(|cone| &cone.rows))
    }

    pub fn nonzeros(&self) -> usize {
        self.rows().map(|row| row.terms.len()).sum()
    }

    pub fn is_curved(&self, j: usize) -> bool {
        self.h.as_ref().is_some_and(|h| !h.span(j).is_empty())
    }

    /// Appends a continuous variable that is at least 0.
    pub fn add_variable(&mut self) -> usize {
        self.lb.push(0.0);
        self.ub.push(f64::INFINITY);
        self.is_integer.push(false);
        self.variables() - 1
    }

    /// The continuous relaxation.
    pub fn problem(&self) -> Problem {
        let n = self.variables();
        let mut f = vec![0.0; n];
        self.objective.terms.iter().for_each(|&(j, a)| f[j] = a);
        Problem {
            f,
            h: self.h.clone(),
            offset: -self.objective.rhs,
            rows: matrix(self.rows(), n),
            rhs: self.rows().map(|row| row.rhs).collect(),
            inequalities: self.inequalities.len(),
            equalities: self.equalities.len(),
            cones: self.cones.iter().map(|cone| Cone { kind: cone.kind, size: cone.rows.len() }).collect(),
            lb: self.lb.clone(),
            ub: self.ub.clone(),
        }
    }

    /// This model's integer variables where the caller's have these values; NaN for the others.
    pub fn image(&self, values: &[f64]) -> Vec<f64> {
        let mut x = vec![f64::NAN; self.variables()];
        for (original, value) in self.originals.iter().zip(values).filter(|(_, value)| value.is_finite()) {
            if let [(j, slope)] = original.terms[..] {
                x[j] = ((value + original.rhs) / slope).round();
            }
        }
        x
    }

    /// Puts a form in the place of each variable that has one, and drops the variables that no longer occur in
    /// their own. A variable of H may become only a constant or a form in itself. Bounds are the caller's business.
    pub fn substitute(&mut self, images: &[Option<Row>]) {
        let stays = |j: usize| images[j].as_ref().is_none_or(|image| image.coefficient(j) != 0.0);
        let kept: Vec<usize> = (0..self.variables()).filter(|&j| stays(j)).collect();
        let mut place = vec![usize::MAX; self.variables()];
        kept.iter().enumerate().for_each(|(k, &j)| place[j] = k);
        let linear = self.substitute_in_h(images, &kept, &place);
        let replace = |row: &mut Row| {
            if row.terms.iter().any(|term| images[term.0].is_some()) {
                let mut terms = Vec::with_capacity(row.terms.len());
                for &(j, a) in &row.terms {
                    match &images[j] {
                        Some(image) => terms.extend(image.terms.iter().map(|&(k, b)| (k, a * b))),
                        None => terms.push((j, a)),
                    }
                }
                let parts: Vec<_> =
                    row.terms.iter().filter_map(|&(j, a)| Some((a, images[j].as_ref()?))).collect();
                row.terms = Row::new(terms, 0.0).terms;
                row.add_constants(&parts);
            }
            row.terms.iter_mut().for_each(|term| term.0 = place[term.0]);
        };
        let cones = self.cones.iter_mut().flat_map(|cone| &mut cone.rows);
        let rows = self.inequalities.iter_mut().chain(&mut self.equalities).chain(cones);
        rows.chain(&mut self.originals).chain([&mut self.objective]).for_each(replace);
        if linear != Row::default() {
            self.objective = Row::combination(&[(1.0, &self.objective), (1.0, &linear)]);
        }
        self.lb = kept.iter().map(|&j| self.lb[j]).collect();
        self.ub = kept.iter().map(|&j| self.ub[j]).collect();
        self.is_integer = kept.iter().map(|&j| self.is_integer[j]).collect();
    }

    /// With x = Sy + c, replaces H by S'HS and returns c'HSy + ½c'Hc.
    fn substitute_in_h(&mut self, images: &[Option<Row>], kept: &[usize], place: &[usize]) -> Row {
        let Some(h) = self.h.take() else { return Row::default() };
        let slope: Vec<f64> = images
            .iter()
            .enumerate()
            .map(|(j, image)| image.as_ref().map_or(1.0, |row| row.coefficient(j)))
            .collect();
        let c: Vec<f64> = images.iter().map(|image| image.as_ref().map_or(0.0, |row| -row.rhs)).collect();
        let mut reduced = Csr::with_capacity(kept.len(), kept.len(), h.nonzeros());
        for &j in kept {
            reduced.push_row(h.entries(j).map(|(k, value)| (place[k], value * (slope[j] * slope[k]))));
        }
        self.h = Some(reduced).filter(|h| h.nonzeros() > 0);
        let constant: f64 = (0..c.len()).map(|j| 0.5 * c[j] * h.row_dot(j, &c)).sum();
        Row::new(kept.iter().map(|&j| (place[j], slope[j] * h.row_dot(j, &c))).collect(), -constant)
    }
}

/// The coefficients of some forms.
pub fn matrix<'a>(rows: impl Iterator<Item = &'a Row>, variables: usize) -> Csr {
    let mut matrix = Csr::with_capacity(0, variables, 0);
    rows.for_each(|row| matrix.push_row(row.terms.iter().copied()));
    matrix
}
