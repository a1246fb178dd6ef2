//! The units that minimise the squared logarithms of the scaled data (Curtis and Reid, J. Inst. Maths
//! Applics 10, 1972).
//!
//! The right-hand sides are one more column, and the costs and the roots of H's diagonal two more rows. Given the
//! columns' exponents γ, a row's best exponent is a mean, so conjugate gradients run on γ alone.

use super::Centred;
use crate::data::Problem;
use crate::linalg::simd::{axpy, dot, larger, log, power, reduce};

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
#[inline(always)]
fn datum(value: f64, weight: f64) -> (f64, f64) {
    if value.is_normal() { (weight, log(value)) } else { (0.0, 0.0) }
}

/// The data that stand beside the matrix as one more row or column.
struct Border {
    weights: Vec<f64>,
    /// The sum of the weights, and of the weighted logarithms.
    total: f64,
    logs: f64,
}

impl Border {
    /// Adds `sign` times each weighted logarithm to `logs`, and each weight to `weights`.
    fn new(data: impl Iterator<Item = (f64, f64)>, sign: f64, [logs, weights]: [&mut [f64]; 2]) -> Self {
        let (mut total, mut sum) = (0.0, 0.0);
        let own = data.zip(logs.iter_mut().zip(weights)).map(|((weight, log), (logs, weights))| {
            (*logs, *weights) = (*logs + sign * weight * log, *weights + weight);
            (total, sum) = (total + weight, sum + weight * log);
            weight
        });
        Self { weights: own.collect(), total, logs: sum }
    }
}

pub struct Fit<'a> {
    problem: &'a Problem,
    /// By row and by column: the sum of its data's weighted logarithms, and of their weights.
    row_logs: Vec<f64>,
    row_weights: Vec<f64>,
    column_logs: Vec<f64>,
    column_weights: Vec<f64>,
    /// By column: its number of entries, or 1.
    counts: Vec<f64>,
    rhs: Border,
    ranges: Border,
    /// The costs, and the roots of H's diagonal.
    objective: [Border; 2],
    /// By row.
    exponents: Vec<f64>,
    /// The exponent of the right-hand sides' column, if all the others are 0.
    first_guess: f64,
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
        let mut row_logs: Vec<f64> = (0..matrix.rows()).map(row_log).collect();
        let mut row_weights: Vec<f64> = matrix.lengths().map(f64::from).collect();
        let (mut column_logs, mut column_weights): (Vec<f64>, Vec<f64>) =
            columns.iter().map(|own| (own[0], own[1])).unzip();
        let counts: Vec<f64> = column_weights.iter().map(|&count| larger(count, 1.0)).collect();

        let light = |&value: &f64| datum(value, VECTOR_WEIGHT);
        let [mut total, mut guesses] = [0.0; 2];
        for ((rhs, logs), &count) in
            data.rhs.iter().zip(&row_logs).zip(&row_weights).filter(|(own, _)| own.0.is_normal())
        {
            if count > 0.0 {
                (total, guesses) =
                    (total + VECTOR_WEIGHT, guesses + VECTOR_WEIGHT * (logs / count - log(*rhs)));
            }
        }
        // An empty linear row has no unit of its own.
        let rhs = data.rhs.iter().zip(matrix.lengths()).enumerate();
        let rhs = rhs
            .map(|(i, (rhs, count))| light(if count == 0 && i < problem.linear_rows() { &0.0 } else { rhs }));
        let rhs = Border::new(rhs, 1.0, [&mut row_logs, &mut row_weights]);
        row_weights.iter_mut().for_each(|weight| *weight = larger(*weight, NO_WEIGHT));
        let ranges =
            Border::new(data.ranges.iter().map(light), -1.0, [&mut column_logs, &mut column_weights]);
        let costs = Border::new(data.f.iter().map(light), 1.0, [&mut column_logs, &mut column_weights]);
        // The curvature tells a variable's unit as well as all the rest of its column does.
        let roots = data.curvature.iter().zip(&counts).map(|(h, &count)| datum(h.sqrt(), count));
        let roots = Border::new(roots, 1.0, [&mut column_logs, &mut column_weights]);
        Self {
            first_guess: ratio(guesses - ranges.logs, total + ranges.total),
            exponents: vec![0.0; row_logs.len()],
            objective: [costs, roots],
            problem,
            row_logs,
            row_weights,
            column_logs,
            column_weights,
            counts,
            rhs,
            ranges,
        }
    }

    /// The columns' units, the rows', and whether they are wild.
    pub fn solve(mut self) -> (Vec<f64>, Vec<f64>, bool) {
        let n = self.counts.len();
        let weights = self.column_weights.iter().copied().chain([self.rhs.total + self.ranges.total]);
        let inverse: Vec<f64> = weights.map(|weight| ratio(1.0, weight)).collect();
        let [mut gamma, mut gradient, mut direction, mut image] = std::array::from_fn(|_| vec![0.0; n + 1]);
        gamma[n] = self.first_guess;
        self.gradient(&gamma, 1.0, &mut gradient);
        let mut rows = self.exponents.clone();
        let (mut before, mut is_wild) = (f64::INFINITY, None);
        let tame_steps = MOST_STEPS[usize::from(self.problem.magnifies_units())];
        for step in 0..MOST_STEPS[2] {
            if step == tame_steps && !*is_wild.insert(self.is_wild(&gamma[..n], &rows)) {
                break;
            }
            image
                .iter_mut()
                .zip(&gradient)
                .zip(&inverse)
                .for_each(|((change, g), inverse)| *change = g * inverse);
            let (moves, size) = (dot(&image, &image), dot(&image, &gradient));
            if moves <= SETTLED * SETTLED * n as f64 {
                break;
            }
            direction.iter_mut().zip(&image).for_each(|(d, change)| *d = size / before * *d - change);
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
        let is_wild = is_wild.unwrap_or_else(|| self.is_wild(&gamma, &rows));
        gamma.iter_mut().for_each(|unit| *unit = power(*unit));
        (gamma, self.row_units(rows), is_wild)
    }

    /// Sets the rows' exponents for these of the columns, and writes half the gradient in the latter. With
    /// `data` at 0 for 1, that is the Hessian's product; with 1, all but the last exponent must be 0.
    fn gradient(&mut self, gamma: &[f64], data: f64, out: &mut [f64]) {
        let Self { problem, rhs, ranges, exponents, .. } = self;
        let (matrix, n) = (&problem.rows, self.counts.len());
        let (last, gamma, (out, out_last)) = (gamma[n], &gamma[..n], out.split_at_mut(n));
        for (((out, gamma), logs), weight) in
            out.iter_mut().zip(gamma).zip(&self.column_logs).zip(&self.column_weights)
        {
            *out = data * logs + weight * gamma;
        }
        axpy(out, -last, &ranges.weights);
        for row in self.objective.iter().filter(|row| row.total > 0.0) {
            axpy(out, -(data * row.logs + dot(&row.weights, gamma)) / row.total, &row.weights);
        }

        exponents.fill(0.0);
        if data == 0.0 {
            for (exponent, columns) in exponents.iter_mut().zip(matrix.patterns()) {
                *exponent = columns.iter().fold(0.0, |sum, &j| sum + gamma[j as usize]);
            }
        }
        for (((exponent, logs), b), weight) in
            exponents.iter_mut().zip(&self.row_logs).zip(&rhs.weights).zip(&self.row_weights)
        {
            *exponent = (*exponent + data * logs + b * last) / weight;
        }
        for (kind, rows) in problem.cone_rows() {
            kind.geometry().tie(&mut exponents[rows.clone()], &self.row_weights[rows]);
        }
        for (exponent, columns) in exponents.iter().zip(matrix.patterns()) {
            columns.iter().for_each(|&j| out[j as usize] -= exponent);
        }
        out_last[0] = data * (ranges.logs + rhs.logs) + last * (ranges.total + rhs.total)
            - dot(&ranges.weights, gamma)
            - dot(&rhs.weights, exponents);
    }

    fn is_wild(&self, columns: &[f64], rows: &[f64]) -> bool {
        let ((first, far), (second, other_far)) =
            (variation(&self.counts, columns), variation(&self.row_weights, rows));
        first + second > WILD_VARIANCE && !self.is_balanced() || far.max(other_far) > WILD_EXPONENT
    }

    /// Whether the rows and the columns all have about the same largest entry. Small entries beside those, such as
    /// a short time step, then say nothing against the caller's units.
    fn is_balanced(&self) -> bool {
        let (matrix, n) = (&self.problem.rows, self.counts.len());
        let mut largest = vec![0.0; n + matrix.rows()];
        for i in 0..matrix.rows() {
            for (j, a) in matrix.entries(i) {
                [j, n + i].into_iter().for_each(|k| largest[k] = larger(largest[k], a.abs()));
            }
        }
        let (weights, logs): (Vec<f64>, Vec<f64>) = largest.iter().map(|&size| datum(size, 1.0)).unzip();
        !self.problem.magnifies_units() && variation(&weights, &logs).0 < BALANCED_VARIANCE
    }

    /// Powers of two, as far as each cone allows.
    fn row_units(&self, mut exponents: Vec<f64>) -> Vec<f64> {
        let typical = ratio(dot(&self.row_weights, &exponents), total(&self.row_weights));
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

/// A quotient; 0 if the divisor is.
fn ratio(sum: f64, total: f64) -> f64 {
    if total > 0.0 { sum / total } else { 0.0 }
}

fn total(weights: &[f64]) -> f64 {
    reduce(weights, weights, |weight, _| weight, |sum, term| sum + term)
}

/// The weighted variance of some values, and the largest distance of one that has weight from their mean.
fn variation(weights: &[f64], values: &[f64]) -> (f64, f64) {
    let centre = ratio(dot(weights, values), total(weights));
    let distance = |weight: f64, value: f64| if weight > NO_WEIGHT { (value - centre).abs() } else { 0.0 };
    let square = |weight: f64, value: f64| weight * distance(weight, value) * distance(weight, value);
    (
        ratio(reduce(weights, values, square, |sum, term| sum + term), total(weights)),
        reduce(weights, values, distance, larger),
    )
}
