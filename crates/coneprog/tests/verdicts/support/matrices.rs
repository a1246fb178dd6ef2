//! Adds semidefinite cones to a planted problem, so that its point stays optimal.

use super::model::{INF, Model, Row, dot};
use super::planted::Planted;
use coneprog::ConeKind;
use fastrand::Rng;
use std::f64::consts::SQRT_2;

/// Each stored entry's row, column and factor.
pub fn entries(order: usize) -> impl Iterator<Item = (usize, usize, f64)> {
    (0..order).flat_map(move |j| (j..order).map(move |i| (i, j, if i == j { 1.0 } else { SQRT_2 })))
}

fn signed(rng: &mut Rng) -> f64 {
    (0.5 + rng.f64()) * if rng.bool() { 1.0 } else { -1.0 }
}

/// Two stored semidefinite matrices whose product is 0.
fn complementary(order: usize, rng: &mut Rng) -> [Vec<f64>; 2] {
    let mut vectors: Vec<Vec<f64>> = Vec::new();
    for _ in 0..order {
        let mut next: Vec<f64> = (0..order).map(|_| signed(rng)).collect();
        for earlier in vectors.iter().chain(&vectors) {
            let overlap = dot(earlier, &next);
            next.iter_mut().zip(earlier).for_each(|(entry, earlier)| *entry -= overlap * earlier);
        }
        let length = dot(&next, &next).sqrt();
        vectors.push(next.iter().map(|entry| entry / length).collect());
    }
    let (first, second) = vectors.split_at(rng.usize(0..=order));
    [first, second].map(|vectors| {
        let values: Vec<f64> = vectors.iter().map(|_| 0.5 + rng.f64()).collect();
        let entry =
            |i: usize, j: usize| vectors.iter().zip(&values).map(|(q, d)| d * q[i] * q[j]).sum::<f64>();
        entries(order).map(|(i, j, factor)| factor * entry(i, j)).collect()
    })
}

/// What constrains a matrix variable besides its cone.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extras {
    pub equalities: usize,
    pub inequalities: usize,
    pub bounds: usize,
    pub has_fixed_diagonal: bool,
    /// The objective has this multiple of half the squared Frobenius norm.
    pub curvature: f64,
}

impl Planted {
    pub fn empty() -> Self {
        Self { model: Model::default(), x: Vec::new() }
    }

    pub fn with_free_variables(mut self, count: usize, rng: &mut Rng) -> Self {
        (0..count).for_each(|_| self.variable(signed(rng), 0.0));
        self
    }

    /// A matrix inequality, in whose matrices this share of the entries is not 0.
    pub fn with_inequality(mut self, order: usize, density: f64, rng: &mut Rng) -> Self {
        let [s, z] = complementary(order, rng);
        let rows = s.iter().zip(z).map(|(&s, z)| {
            let a = self.x.iter().map(|_| if rng.f64() < density { signed(rng) } else { 0.0 }).collect();
            self.balanced(a, s, -z)
        });
        let rows = rows.collect();
        self.model.cones.push((ConeKind::Semidefinite, rows));
        self
    }

    /// A new matrix of variables. Its linear constraints hold earlier variables too.
    pub fn with_matrix(mut self, order: usize, extras: Extras, rng: &mut Rng) -> Self {
        let ([s, z], first) = (complementary(order, rng), self.x.len());
        let unit = |j: usize, value: f64| [vec![0.0; j], vec![value]].concat();
        let mut rows = Vec::new();
        for (k, (i, j, factor)) in entries(order).enumerate() {
            self.variable(s[k] / factor, extras.curvature * factor * factor);
            rows.push(Row { rhs: 0.0, ..self.balanced(unit(first + k, factor), s[k], -z[k]) });
            if i == j && extras.has_fixed_diagonal {
                let row = self.balanced(unit(first + k, 1.0), 0.0, signed(rng));
                self.model.equalities.push(row);
            }
        }
        self.model.cones.push((ConeKind::Semidefinite, rows));
        for row in 0..extras.equalities + extras.inequalities {
            let mut a = vec![0.0; self.x.len()];
            a[rng.usize(..self.x.len())] = signed(rng);
            (0..rng.usize(1..=order)).for_each(|_| a[rng.usize(first..self.x.len())] = signed(rng));
            let (value, y) =
                if row < extras.equalities || rng.bool() { (0.0, 0.5 + rng.f64()) } else { (-1.0, 0.0) };
            let balanced = self.balanced(a, value, y);
            let rows = if row < extras.equalities {
                &mut self.model.equalities
            } else {
                &mut self.model.inequalities
            };
            rows.push(balanced);
        }
        for j in rng.choose_multiple(first..self.x.len(), extras.bounds) {
            (self.model.lb[j], self.model.ub[j]) = (self.x[j], self.x[j] + 1.0);
            self.model.f[j] += rng.f64();
        }
        self
    }

    fn variable(&mut self, value: f64, curvature: f64) {
        let (model, j) = (&mut self.model, self.x.len());
        self.x.push(value);
        model.lb.push(-INF);
        model.ub.push(INF);
        model.f.push(-curvature * value);
        if curvature > 0.0 || !model.h.is_empty() {
            model.h.resize(j, Vec::new());
            model.h.push([vec![0.0; j], vec![curvature]].concat());
        }
    }

    /// The row with a'x − rhs = `value`, whose multiplier adds y·a to the gradient.
    fn balanced(&mut self, a: Vec<f64>, value: f64, y: f64) -> Row {
        self.model.f.iter_mut().zip(&a).for_each(|(f, a)| *f -= y * a);
        Row { rhs: dot(&a, &self.x) - value, a }
    }
}
