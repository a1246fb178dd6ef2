//! A problem with dense rows, easy to write down and to change.

use coneprog::{Cone, ConeKind, Csr, Problem};

pub const INF: f64 = f64::INFINITY;

/// a'x and its right-hand side; in a cone, the entry a'x − rhs.
#[derive(Debug, Clone)]
pub struct Row {
    pub a: Vec<f64>,
    pub rhs: f64,
}

impl Row {
    pub fn new(a: &[f64], rhs: f64) -> Self {
        Self { a: a.to_vec(), rhs }
    }

    pub fn times(&self, factor: f64) -> Self {
        Self { a: self.a.iter().map(|a| a * factor).collect(), rhs: self.rhs * factor }
    }
}

/// Rows shorter than `f` end in zeros.
#[derive(Debug, Clone, Default)]
pub struct Model {
    pub f: Vec<f64>,
    pub h: Vec<Vec<f64>>,
    pub lb: Vec<f64>,
    pub ub: Vec<f64>,
    pub inequalities: Vec<Row>,
    pub equalities: Vec<Row>,
    pub cones: Vec<(ConeKind, Vec<Row>)>,
}

impl Model {
    pub fn minimise(f: &[f64]) -> Self {
        Self { f: f.to_vec(), lb: vec![-INF; f.len()], ub: vec![INF; f.len()], ..Self::default() }
    }

    pub fn quadratic(mut self, h: &[&[f64]]) -> Self {
        self.h = h.iter().map(|row| row.to_vec()).collect();
        self
    }

    pub fn bound(mut self, j: usize, lb: f64, ub: f64) -> Self {
        (self.lb[j], self.ub[j]) = (lb, ub);
        self
    }

    pub fn at_most(mut self, a: &[f64], b: f64) -> Self {
        self.inequalities.push(Row::new(a, b));
        self
    }

    pub fn equal(mut self, a: &[f64], b: f64) -> Self {
        self.equalities.push(Row::new(a, b));
        self
    }

    pub fn lorentz(self, rows: &[(&[f64], f64)]) -> Self {
        self.cone(ConeKind::Lorentz, rows)
    }

    pub fn rotated(self, rows: &[(&[f64], f64)]) -> Self {
        self.cone(ConeKind::Rotated, rows)
    }

    fn cone(mut self, kind: ConeKind, rows: &[(&[f64], f64)]) -> Self {
        self.cones.push((kind, rows.iter().map(|&(g, h)| Row::new(g, h)).collect()));
        self
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.inequalities.iter().chain(&self.equalities).chain(self.cones.iter().flat_map(|cone| &cone.1))
    }

    pub fn problem(&self) -> Problem {
        let n = self.f.len();
        let h = (0..n).map(|j| self.h.get(j).map_or(&[][..], Vec::as_slice));
        let problem = Problem {
            f: self.f.clone(),
            h: Some(matrix(n, h)),
            offset: 0.0,
            rows: matrix(n, self.rows().map(|row| &row.a[..])),
            rhs: self.rows().map(|row| row.rhs).collect(),
            inequalities: self.inequalities.len(),
            equalities: self.equalities.len(),
            cones: self.cones.iter().map(|(kind, rows)| Cone { kind: *kind, size: rows.len() }).collect(),
            lb: self.lb.clone(),
            ub: self.ub.clone(),
        };
        problem.validated().unwrap()
    }
}

pub fn matrix<'a>(columns: usize, rows: impl IntoIterator<Item = &'a [f64]>) -> Csr {
    let mut matrix = Csr::with_capacity(0, columns, 0);
    rows.into_iter().for_each(|row| matrix.push_row(row.iter().copied().enumerate()));
    matrix
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The rows of a second-order cone that are not part of its norm.
pub fn heads(kind: ConeKind) -> usize {
    if kind == ConeKind::Rotated { 2 } else { 1 }
}
