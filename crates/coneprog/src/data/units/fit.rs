//! The units that minimise the squared logarithms of the scaled data (Curtis and Reid, J. Inst. Maths
//! Applics 10, 1972).
//!
//! The right-hand sides are one more column, and the costs and the roots of H's diagonal two more rows. Given the
//! columns' exponents γ, a row's best exponent is a mean, so conjugate gradients run on γ alone.

use super::Centred;
use crate::data::Problem;
use crate::linalg::simd::{axpy, dot, larger, log, power};

/// A right-hand side, a cost or a range may be idle, so it counts for less than an entry of the matrix.
const VECTOR_WEIGHT: f64 = 0.5;

/// The weight of a row that has no data, which must not be 0.
const NO_WEIGHT: f64 = 1e-9;

/// Sensible units need few steps. Those that a cone magnifies show after some more, and wild ones spread along chains of
/// variables, one link a step.
const MOST_STEPS: [usize; 3] = [2, 8, 60];

/// The steps end once the exponents' next change would be this small, as a root mean square.
const SETTLED: f64 = 0.02;

/// Units are wild if their exponents have this variance, which is factors of about 100 either way, or if one lies
/// this far from their mean.
const WILD_VARIANCE: f64 = 40.0;
const WILD_EXPONENT: f64 = 22.0;

/// Largest entries are about the same if their logarithms have less variance than this.
const BALANCED_VARIANCE: f64 = 1.0;

/// The weight and the logarithm of a datum. One that is zero or infinite has no weight.
#[derive(Clone, Copy)]
struct Datum {
    weight: f64,
    log: f64,
}

impl Datum {
    fn new(value: f64, weight: f64) -> Self {
        if value.is_normal() { Self { weight, log: log(value) } } else { Self { weight: 0.0, log: 0.0 } }
    }
}

pub struct Fit<'a> {
    problem: &'a Problem,
    /// By row: its entries' logarithms, the weight of all its data, its right-hand side and its exponent.
    row_logs: Vec<f64>,
    row_weights: Vec<f64>,
    rhs: Vec<Datum>,
    exponents: Vec<f64>,
    /// By column: its entries' logarithms and their number.
    columns: Vec<[f64; 2]>,
    ranges: Vec<Datum>,
    /// The costs, and the roots of H's diagonal.
    objective: [Vec<Datum>; 2],
}

impl<'a> Fit<'a> {
    pub fn new(problem: &'a Problem, data: &Centred) -> Self {
        let (matrix, mut columns) = (&problem.rows, vec![[0.0; 2]; problem.f.len()]);
        let row_log = |i: usize| {
            matrix.entries(i).fold(0.0, |sum, (j, a)| {
                columns[j] = [columns[j][0] + log(a), columns[j][1] + 1.0];
                sum + log(a)
            })
        };
        let row_logs = (0..matrix.rows()).map(row_log).collect();
        let light = |values: &[f64]| values.iter().map(|&value| Datum::new(value, VECTOR_WEIGHT)).collect();
        let mut rhs: Vec<Datum> = light(&data.rhs);
        // An empty linear row has no unit of its own.
        (0..problem.linear_rows()).filter(|&i| matrix.span(i).is_empty()).for_each(|i| rhs[i].weight = 0.0);
        let row_weights =
            matrix.lengths().zip(&rhs).map(|(count, b)| (f64::from(count) + b.weight).max(NO_WEIGHT));
        // The curvature tells a variable's unit as well as all the rest of its column does.
        let roots =
            data.curvature.iter().zip(&columns).map(|(h, column)| Datum::new(h.sqrt(), column[1].max(1.0)));
        Self {
            problem,
            row_logs,
            row_weights: row_weights.collect(),
            exponents: vec![0.0; rhs.len()],
            rhs,
            ranges: light(&data.ranges),
            objective: [light(&data.f), roots.collect()],
            columns,
        }
    }

    /// The columns' units, the rows', and whether they are wild.
    pub fn solve(mut self) -> (Vec<f64>, Vec<f64>, bool) {
        let n = self.columns.len();
        let inverse = self.preconditioner();
        let [mut gamma, mut gradient, mut direction, mut image] = std::array::from_fn(|_| vec![0.0; n + 1]);
        gamma[n] = self.first_guess();
        self.gradient(&gamma, 1.0, &mut gradient);
        let mut rows = self.exponents.clone();
        let (mut before, mut is_wild) = (f64::INFINITY, false);
        let tame_steps = MOST_STEPS[usize::from(self.problem.magnifies_units())];
        for step in 0..MOST_STEPS[2] {
            is_wild = is_wild || step == tame_steps && self.is_wild(&gamma[..n], &rows);
            let changes = gradient.iter().zip(&inverse).map(|(g, inverse)| (g * inverse, g));
            let (moves, size) = changes.fold((0.0, 0.0), |sums, (d, g)| (sums.0 + d * d, sums.1 + d * g));
            if moves <= SETTLED * SETTLED * n as f64 || step >= tame_steps && !is_wild {
                break;
            }
            for ((d, g), inverse) in direction.iter_mut().zip(&gradient).zip(&inverse) {
                *d = size / before * *d - g * inverse;
            }
            self.gradient(&direction, 0.0, &mut image);
            let length = size / dot(&direction, &image);
            if !(length > 0.0 && length.is_finite()) {
                break;
            }
            axpy(&mut gamma, length, &direction);
            axpy(&mut gradient, length, &image);
            axpy(&mut rows, length, &self.exponents);
            before = size;
        }
        gamma.pop();
        is_wild = is_wild || self.is_wild(&gamma, &rows);
        gamma.iter_mut().for_each(|unit| *unit = power(*unit));
        (gamma, self.row_units(rows), is_wild)
    }

    /// The exponent of the right-hand sides' column, if all the others are 0.
    fn first_guess(&self) -> f64 {
        let rows = self.rhs.iter().zip(&self.row_logs).zip(self.problem.rows.lengths());
        let rows = rows
            .filter(|(_, count)| *count > 0)
            .map(|((b, logs), count)| (b.weight, logs / f64::from(count) - b.log));
        mean(rows.chain(self.ranges.iter().map(|range| (range.weight, -range.log))))
    }

    /// The reciprocal of each column's weight.
    fn preconditioner(&self) -> Vec<f64> {
        let mut weights: Vec<f64> = self.columns.iter().map(|column| column[1]).collect();
        for data in self.objective.iter().chain([&self.ranges]) {
            weights.iter_mut().zip(data).for_each(|(weight, datum)| *weight += datum.weight);
        }
        weights.push(self.rhs.iter().chain(&self.ranges).map(|datum| datum.weight).sum());
        weights.iter_mut().for_each(|weight| *weight = if *weight > 0.0 { weight.recip() } else { 0.0 });
        weights
    }

    /// Sets the rows' exponents for these of the columns, and writes half the gradient in the latter. With
    /// `data` at 0 for 1, that is the Hessian's product.
    fn gradient(&mut self, gamma: &[f64], data: f64, out: &mut [f64]) {
        let (matrix, n) = (&self.problem.rows, self.columns.len());
        let (last, mut last_sum) = (gamma[n], 0.0);
        for (i, exponent) in self.exponents.iter_mut().enumerate() {
            let own: f64 = matrix.row(i).0.iter().map(|&j| gamma[j as usize]).sum();
            let b = self.rhs[i];
            *exponent =
                (own + data * self.row_logs[i] + b.weight * (data * b.log + last)) / self.row_weights[i];
        }
        for (kind, rows) in self.problem.cone_rows() {
            kind.geometry().tie(&mut self.exponents[rows.clone()], &self.row_weights[rows]);
        }
        for (((out, gamma), [logs, count]), range) in
            out.iter_mut().zip(gamma).zip(&self.columns).zip(&self.ranges)
        {
            let pull = range.weight * (data * range.log + last - gamma);
            (*out, last_sum) = (data * logs + count * gamma - pull, last_sum + pull);
        }
        for (i, (&exponent, b)) in self.exponents.iter().zip(&self.rhs).enumerate() {
            matrix.row(i).0.iter().for_each(|&j| out[j as usize] -= exponent);
            last_sum += b.weight * (data * b.log + last - exponent);
        }
        out[n] = last_sum;
        for row in &self.objective {
            let scaled = row.iter().zip(gamma).map(|(datum, gamma)| (datum.weight, data * datum.log + gamma));
            let exponent = mean(scaled.clone());
            out.iter_mut().zip(scaled).for_each(|(out, (weight, log))| *out += weight * (log - exponent));
        }
    }

    fn is_wild(&self, columns: &[f64], rows: &[f64]) -> bool {
        let columns = self.columns.iter().map(|column| column[1].max(1.0)).zip(columns.iter().copied());
        let rows = self.row_weights.iter().copied().zip(rows.iter().copied());
        let ((first, far), (second, other_far)) = (variation(columns), variation(rows));
        first + second > WILD_VARIANCE && !self.is_balanced() || far.max(other_far) > WILD_EXPONENT
    }

    /// Whether the rows and the columns all have about the same largest entry. Small entries beside those, such as
    /// a short time step, then say nothing against the caller's units.
    fn is_balanced(&self) -> bool {
        let (matrix, n) = (&self.problem.rows, self.columns.len());
        let mut largest = vec![0.0; n + matrix.rows()];
        for i in 0..matrix.rows() {
            for (j, a) in matrix.entries(i) {
                [j, n + i].into_iter().for_each(|k| largest[k] = larger(largest[k], a.abs()));
            }
        }
        let logs = largest.iter().map(|&size| Datum::new(size, 1.0)).map(|datum| (datum.weight, datum.log));
        !self.problem.magnifies_units() && variation(logs).0 < BALANCED_VARIANCE
    }

    /// Powers of two, as far as each cone allows.
    fn row_units(&self, mut exponents: Vec<f64>) -> Vec<f64> {
        let typical = mean(self.row_weights.iter().copied().zip(exponents.iter().copied()));
        let (linear, conic) = exponents.split_at_mut(self.problem.linear_rows());
        for (unit, &weight) in linear.iter_mut().zip(&self.row_weights) {
            *unit = power(if weight > NO_WEIGHT { *unit } else { typical });
        }
        conic.iter_mut().for_each(|exponent| *exponent = log(power(*exponent)));
        for (kind, rows) in self.problem.cone_rows() {
            let own = &mut exponents[rows.clone()];
            if own.iter().all(|&exponent| exponent == own[0]) {
                own.fill(power(own[0]));
            } else {
                kind.geometry().tie(own, &self.row_weights[rows]);
                own.iter_mut().for_each(|unit| *unit = unit.exp2());
            }
        }
        exponents
    }
}

/// The mean of (weight, value) pairs; 0 if they have no weight.
fn mean(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (total, sum) =
        pairs.fold((0.0, 0.0), |sums, (weight, value)| (sums.0 + weight, sums.1 + weight * value));
    if total > 0.0 { sum / total } else { 0.0 }
}

/// The variance of (weight, value) pairs, and the largest distance from their mean.
fn variation(pairs: impl Iterator<Item = (f64, f64)> + Clone) -> (f64, f64) {
    let centre = mean(pairs.clone());
    let distances =
        pairs.filter(|pair| pair.0 > NO_WEIGHT).map(|(weight, value)| (weight, (value - centre).abs()));
    let farthest = distances.clone().map(|pair| pair.1).fold(0.0, f64::max);
    (mean(distances.map(|(weight, distance)| (weight, distance * distance))), farthest)
}
