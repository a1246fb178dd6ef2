//! Random problems built around a known optimal pair, certificate or ray. They are full of what
//! presolve looks for: fixed variables, short, repeated and opposite rows, small and disguised cones.

use super::model::{INF, Model, Row, dot, heads};
use coneprog::ConeKind;
use fastrand::Rng;
use std::f64::consts::FRAC_1_SQRT_2;

/// A model and one of its optimal points.
pub struct Planted {
    pub model: Model,
    pub x: Vec<f64>,
}

impl Planted {
    /// Odd seeds have an H.
    pub fn optimal(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let n = rng.usize(1..=14);
        let mut builder = Builder { rng, model: Model::default(), x: Vec::new(), dense_columns: 0 };
        (0..n).for_each(|_| builder.bounded_variable());
        (0..builder.rng.usize(0..=n + 2)).for_each(|_| builder.linear_row());
        (0..builder.rng.usize(0..=3)).for_each(|_| builder.cone(6));
        if seed % 2 == 1 {
            builder.curvature();
        }
        Self { model: builder.model, x: builder.x }
    }

    /// Large enough for orderings and supernodes, with dense columns and large cones.
    pub fn large(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (n, dense_columns) = (rng.usize(40..=160), rng.usize(0..=3));
        let mut builder = Builder { rng, model: Model::default(), x: Vec::new(), dense_columns };
        (0..n).for_each(|_| builder.bounded_variable());
        (0..builder.rng.usize(n / 2..=n)).for_each(|_| builder.linear_row());
        (0..builder.rng.usize(0..=n / 8)).for_each(|_| builder.cone(6));
        (0..builder.rng.usize(0..=2)).for_each(|_| builder.cone(n / 2));
        if seed % 2 == 1 {
            builder.curvature();
        }
        Self { model: builder.model, x: builder.x }
    }

    fn gradient(&self) -> Vec<f64> {
        let curvature = |j: usize| self.model.h.get(j).map_or(0.0, |row| dot(row, &self.x));
        self.model.f.iter().enumerate().map(|(j, f)| f + curvature(j)).collect()
    }

    pub fn objective(&self) -> f64 {
        0.5 * (dot(&self.gradient(), &self.x) + dot(&self.model.f, &self.x))
    }
}

/// Demands a descent from the optimum, which the optimal multipliers prove impossible.
pub fn infeasible(planted: Planted) -> Model {
    let gradient: Vec<f64> = planted.gradient().into_iter().map(without_noise).collect();
    let limit = dot(&gradient, &planted.x) - 1.0;
    planted.model.at_most(&gradient, limit)
}

/// A feasible model with x − r·t in place of x, where t is a new variable, and its ray (r, 1).
pub fn unbounded(planted: Planted, seed: u64) -> (Model, Vec<f64>) {
    let mut model = planted.model;
    let mut rng = Rng::with_seed(!seed);
    let n = model.f.len();
    let direction = |j: usize| match sometimes(&mut rng, 0.4) * sign(&mut rng) {
        r if (if r > 0.0 { model.ub[j] } else { model.lb[j] }).is_infinite() => r,
        _ => 0.0,
    };
    let mut ray: Vec<f64> = (0..n).map(direction).collect();
    let extend = |a: &mut Vec<f64>, rate: f64| {
        a.resize(n, 0.0);
        a.push(rate - dot(a, &ray));
    };
    model.inequalities.iter_mut().for_each(|row| extend(&mut row.a, -sometimes(&mut rng, 0.3)));
    model.equalities.iter_mut().for_each(|row| extend(&mut row.a, 0.0));
    for (r, row) in model.cones.iter_mut().flat_map(|cone| cone.1.iter_mut().enumerate()) {
        extend(&mut row.a, if r == 0 { sometimes(&mut rng, 0.7) } else { 0.0 });
    }
    extend(&mut model.f, -1.0);
    if !model.h.is_empty() {
        model.h.iter_mut().for_each(|row| extend(row, 0.0));
        let mut last = model.h.iter().map(|row| row[n]).collect();
        extend(&mut last, 0.0);
        model.h.push(last);
    }
    model.lb.push(if rng.bool() { 0.0 } else { -INF });
    model.ub.push(INF);
    ray.push(1.0);
    (model, ray)
}

fn without_noise(value: f64) -> f64 {
    if value.abs() < 1e-12 { 0.0 } else { value }
}

fn positive(rng: &mut Rng) -> f64 {
    0.5 + 1.5 * rng.f64()
}

fn sign(rng: &mut Rng) -> f64 {
    if rng.bool() { 1.0 } else { -1.0 }
}

fn signed(rng: &mut Rng) -> f64 {
    sign(rng) * positive(rng)
}

/// Positive with this chance, and otherwise 0.
fn sometimes(rng: &mut Rng, chance: f64) -> f64 {
    if rng.f64() < chance { positive(rng) } else { 0.0 }
}

/// Adds constraints that hold at x, and keeps f equal to what their multipliers balance.
struct Builder {
    rng: Rng,
    model: Model,
    x: Vec<f64>,
    /// The first variables are in every row.
    dense_columns: usize,
}

impl Builder {
    fn variable(&mut self, value: f64, lb: f64, ub: f64, cost: f64) -> usize {
        self.x.push(value);
        self.model.lb.push(lb);
        self.model.ub.push(ub);
        self.model.f.push(cost);
        self.x.len() - 1
    }

    fn bounded_variable(&mut self) {
        let (x, room, y) = (signed(&mut self.rng), positive(&mut self.rng), sometimes(&mut self.rng, 0.9));
        let (lb, ub, cost) = match self.rng.u8(0..10) {
            0 => (x, x, signed(&mut self.rng)),
            1 => (x, INF, y),
            2 => (-INF, x, -y),
            3 => (x, x + room, y),
            4 => (x - room, INF, 0.0),
            5 => (x - room, x + 1.0, 0.0),
            _ => (-INF, INF, 0.0),
        };
        self.variable(x, lb, ub, cost);
    }

    fn coefficients(&mut self) -> Vec<f64> {
        let mut a = vec![0.0; self.x.len()];
        a[..self.dense_columns].fill_with(|| signed(&mut self.rng));
        for _ in 0..[0, 1, 1, 2, 2, 3, 3, 4, 5, 8][self.rng.usize(0..10)] {
            a[self.rng.usize(0..self.x.len())] = signed(&mut self.rng);
        }
        a
    }

    /// The row with a'x − rhs = `value`, whose multiplier adds y·a to the gradient.
    fn row(&mut self, a: Vec<f64>, value: f64, y: f64) -> Row {
        self.model.f.iter_mut().zip(&a).for_each(|(f, a)| *f = without_noise(*f - y * a));
        Row { rhs: dot(&a, &self.x) - value, a }
    }

    fn equality(&mut self, a: Vec<f64>) {
        let y = signed(&mut self.rng);
        let row = self.row(a, 0.0, y);
        self.model.equalities.push(row);
    }

    fn linear_row(&mut self) {
        let earlier = self.model.inequalities.len() + self.model.equalities.len();
        let a = if earlier > 0 && self.rng.f64() < 0.25 {
            self.model.rows().nth(self.rng.usize(0..earlier)).unwrap().times(signed(&mut self.rng)).a
        } else {
            self.coefficients()
        };
        let (value, y) = match self.rng.u8(0..20) {
            0..5 => return self.equality(a),
            5 => (-INF, 0.0),
            6..12 => (-positive(&mut self.rng), 0.0),
            _ => (0.0, sometimes(&mut self.rng, 0.9)),
        };
        let row = self.row(a, value, y);
        self.model.inequalities.push(row);
    }

    /// Complementary points t and z of a Lorentz cone.
    fn complementary(&mut self, size: usize) -> (Vec<f64>, Vec<f64>) {
        let mut t: Vec<f64> =
            (0..size).map(|_| sometimes(&mut self.rng, 0.85) * sign(&mut self.rng)).collect();
        t[0] = dot(&t[1..], &t[1..]).sqrt();
        let (zero, scale) = (vec![0.0; size], positive(&mut self.rng));
        let mut inside = t.clone();
        inside[0] += scale;
        let normal = t.iter().enumerate().map(|(r, t)| if r == 0 { scale * t } else { -scale * t }).collect();
        match self.rng.u8(0..8) {
            0 => (zero, inside),
            1 | 2 => (inside, zero),
            _ => (t, normal),
        }
    }

    fn cone(&mut self, largest: usize) {
        let size = self.rng.usize(1..=largest);
        let (mut t, mut z) = self.complementary(size);
        let kind = if size >= 2 && self.rng.f64() < 0.3 { ConeKind::Rotated } else { ConeKind::Lorentz };
        if kind == ConeKind::Rotated {
            for v in [&mut t, &mut z] {
                (v[0], v[1]) = ((v[0] + v[1]) * FRAC_1_SQRT_2, (v[0] - v[1]) * FRAC_1_SQRT_2);
            }
        }
        let on_slacks = self.rng.f64() < 0.3;
        let twin = if kind == ConeKind::Lorentz && !on_slacks { self.rng.usize(1..3 * size) } else { 0 };
        let mut rows: Vec<Row> = Vec::new();
        for r in 0..size {
            let g = match r {
                _ if on_slacks => self.slack(t[r], r < heads(kind)),
                1.. if r == twin => rows[0].a.iter().map(|a| a * sign(&mut self.rng)).collect(),
                _ => self.coefficients(),
            };
            rows.push(self.row(g, t[r], -z[r]));
        }
        self.model.cones.push((kind, rows));
    }

    /// A row on a new variable, which an equality most often ties to the others.
    fn slack(&mut self, entry: f64, is_head: bool) -> Vec<f64> {
        let (g, mut a) = (positive(&mut self.rng), self.coefficients());
        let lb = if is_head && self.rng.bool() { 0.0 } else { -INF };
        let j = self.variable(entry / g, lb, INF, 0.0);
        if self.rng.f64() < 0.8 {
            a.push(signed(&mut self.rng));
            self.equality(a);
        }
        (0..=j).map(|k| if k == j { g } else { 0.0 }).collect()
    }

    fn curvature(&mut self) {
        let n = self.x.len();
        let factor: Vec<Vec<f64>> = (0..self.rng.usize(1..=n)).map(|_| self.coefficients()).collect();
        let entry = |j: usize, k: usize| factor.iter().map(|row| row[j] * row[k]).sum();
        self.model.h = (0..n).map(|j| (0..n).map(|k| entry(j, k)).collect()).collect();
        self.model.f.iter_mut().zip(&self.model.h).for_each(|(f, row)| *f -= dot(row, &self.x));
    }
}
