//! The way back: each reduction's record, undone from the last to the first.
//!
//! In here a cone's multipliers are negated, y = −z, so that every row adds y·(its entries) to the
//! gradient of the Lagrangian. A certificate is undone as a dual point of the problem without
//! costs, and a ray as a primal point of the problem without constants.

use crate::cones::{self, ConeKind};
use crate::data::units::beyond_rounding;
use crate::data::{Multipliers, Point, Problem};
use crate::linalg::csr::Sum;
use std::ops::Range;

/// Maps answers to the reduced problem back to the original.
#[derive(Default)]
pub struct Postsolve {
    layers: Vec<Layer>,
}

impl Postsolve {
    pub(super) fn push(&mut self, layer: Layer) {
        self.layers.push(layer);
    }

    pub fn point(&self, x: Vec<f64>, multipliers: Multipliers) -> (Vec<f64>, Multipliers) {
        self.layers.iter().rev().fold((x, multipliers), |(x, multipliers), layer| {
            let x = layer.primal(&x, 1.0);
            let multipliers = layer.dual(&multipliers, Some(&x));
            (x, multipliers)
        })
    }

    pub fn certificate(&self, certificate: Multipliers) -> Multipliers {
        self.layers.iter().rev().fold(certificate, |result, layer| layer.dual(&result, None))
    }

    pub fn ray(&self, ray: Vec<f64>) -> Vec<f64> {
        self.layers.iter().rev().fold(ray, |result, layer| layer.primal(&result, 0.0))
    }

    /// Of a vector over the original's variables, the entries of those that are left.
    pub fn kept(&self, vector: &[f64]) -> Vec<f64> {
        self.layers.iter().fold(vector.to_vec(), |vector, layer| layer.kept(&vector))
    }

    /// The units of the reduced problem's rows, given the original's, unless some cone has been rewritten.
    pub fn row_units(&self, units: &[f64]) -> Option<Vec<f64>> {
        self.layers.iter().try_fold(units.to_vec(), |former, layer| {
            let sums = layer.origins.chunk_by(|a, b| a.0 == b.0);
            (!layer.has_new_cones).then(|| sums.map(|terms| former[terms[0].1 as usize]).collect())
        })
    }

    /// Whether a variable that is in some row was put on one of its bounds for the sake of the costs.
    #[cfg(test)]
    pub fn has_dominated(&self) -> bool {
        let mut steps = self.layers.iter().flat_map(|layer| &layer.journal.steps);
        steps.any(|step| matches!(step, Step::Fix { held, entries, .. } if held[0] != held[1] && !entries.is_empty()))
    }

    /// A point of the reduced problem that stands for this one of the original.
    pub fn reduce(&self, point: &Point) -> Point {
        let multipliers = self.layers.iter().fold(point.multipliers.clone(), |y, layer| layer.reduce(y));
        Point { x: self.kept(&point.x), multipliers, objective: point.objective }
    }
}

#[derive(Clone, Copy)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    /// The sign of the bound's multiplier in the gradient.
    pub fn sign(self) -> f64 {
        match self {
            Self::Lower => -1.0,
            Self::Upper => 1.0,
        }
    }

    /// The bound that stops a variable on its way in this direction.
    pub fn towards(direction: f64) -> Self {
        if direction > 0.0 { Self::Upper } else { Self::Lower }
    }

    fn of(self, y: &mut Multipliers, column: u32) -> &mut f64 {
        match self {
            Self::Lower => &mut y.lower[column as usize],
            Self::Upper => &mut y.upper[column as usize],
        }
    }
}

/// One reduction, with the numbers that held when it was made. Most ranges are of [`Journal::entries`].
pub enum Step {
    /// A variable got a value, at which its own terms of the objective have this slope. Its bounds
    /// take up what the rows (`entries`) and H (`couplings`) leave of its gradient.
    Fix {
        column: u32,
        value: f64,
        slope: f64,
        held: [bool; 2],
        entries: Range<usize>,
        couplings: Range<usize>,
    },
    /// A singleton row became a bound, whose multiplier is the row's. Or an equality of two entries passed on a bound of
    /// the column that it goes `through`, which gets the multiplier back.
    Bound { column: u32, side: Side, row: u32, entry: f64, through: Option<(u32, f64)> },
    /// An equality, solved for its slack, became the inequality that keeps the slack within its bound.
    Slack { column: u32, side: Side, row: u32, pivot: f64 },
    /// A free variable was expressed through a row, whose multiplier zeroes its gradient. `entries` are its
    /// column's, and `others` the row's.
    Solve {
        column: u32,
        row: u32,
        pivot: f64,
        rhs: f64,
        cost: f64,
        entries: Range<usize>,
        others: Range<usize>,
    },
    /// A variable without cost leaves `rest` only as far as its one inequality demands.
    Loosen { column: u32, pivot: f64, rhs: f64, rest: f64, others: Range<usize> },
    /// `sign` times a row held only at its least, so its variables were fixed there. Its multiplier is
    /// the smallest that leaves each of them pressing on the right bound.
    Force { row: u32, sign: f64, entries: Range<usize> },
    /// An inequality became an equality. A negative multiplier belongs to `dropped`, which is `ratio` times it.
    Opposite { kept: u32, dropped: u32, ratio: f64 },
    /// The cone on these rows is at its apex, so its multiplier is free to move along the centre into the dual cone.
    Apex(ConeKind, Range<usize>),
}

/// Multipliers with no gradient and V > 0 in the problem as it stood at some step.
pub enum Seed {
    Rows(Vec<(usize, f64)>),
    /// 1 on both bounds of this column.
    Bounds(usize),
}

/// A contradiction between constraints.
pub struct Conflict {
    /// Its size, in multiples of its rounding.
    pub excess: f64,
    pub seed: Seed,
    /// How many steps came before it.
    pub steps: usize,
}

/// The reductions of one round, in the indices of the problem that it began with.
pub struct Journal {
    pub steps: Vec<Step>,
    /// Pieces of rows and columns that the steps refer to.
    pub entries: Vec<(u32, f64)>,
    variables: usize,
    rows: usize,
    linear_rows: usize,
}

impl Journal {
    pub fn new(problem: &Problem) -> Self {
        let (variables, rows, linear_rows) = (problem.f.len(), problem.rhs.len(), problem.linear_rows());
        Self { steps: Vec::new(), entries: Vec::new(), variables, rows, linear_rows }
    }

    pub fn save(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) -> Range<usize> {
        let start = self.entries.len();
        self.entries.extend(entries.into_iter().map(|(index, value)| (index as u32, value)));
        start..self.entries.len()
    }

    /// A conflict as a certificate, not yet normalised, for the problem that the round began with.
    pub fn explain(&self, conflict: &Conflict) -> Multipliers {
        let mut y = self.zeros();
        match conflict.seed {
            Seed::Rows(ref rows) => rows.iter().for_each(|&(i, value)| y.rows[i] = value),
            Seed::Bounds(j) => (y.lower[j], y.upper[j]) = (1.0, 1.0),
        }
        self.undo_dual(y, None, conflict.steps)
    }

    fn zeros(&self) -> Multipliers {
        Multipliers {
            rows: vec![0.0; self.rows],
            lower: vec![0.0; self.variables],
            upper: vec![0.0; self.variables],
        }
    }

    fn dot(&self, entries: &Range<usize>, vector: &[f64]) -> f64 {
        self.entries[entries.clone()].iter().map(|&(index, value)| value * vector[index as usize]).sum()
    }

    /// `first` plus a dot product, with an exact zero where the terms cancel.
    fn total(&self, first: f64, entries: &Range<usize>, vector: &[f64]) -> f64 {
        let terms =
            self.entries[entries.clone()].iter().map(|&(index, value)| value * vector[index as usize]);
        let sum = terms.fold(Sum::of(first), Sum::plus);
        beyond_rounding(sum.value, sum.size)
    }

    /// `constants` is 1 for a point and 0 for a ray.
    fn undo_primal(&self, x: &mut [f64], constants: f64) {
        for step in self.steps.iter().rev() {
            match *step {
                Step::Fix { column, value, .. } => x[column as usize] = constants * value + 0.0,
                Step::Solve { column, pivot, rhs, ref others, .. } => {
                    x[column as usize] = 0.0 - self.total(-constants * rhs, others, x) / pivot;
                }
                Step::Loosen { column, pivot, rhs, rest, ref others } => {
                    let (room, rest) = (constants * rhs - self.dot(others, x), constants * rest);
                    x[column as usize] = if pivot * rest <= room { rest } else { room / pivot } + 0.0;
                }
                Step::Bound { .. }
                | Step::Slack { .. }
                | Step::Force { .. }
                | Step::Opposite { .. }
                | Step::Apex(..) => {}
            }
        }
    }

    /// Undoes the first `steps` steps, and gives the cones' multipliers their own sign back.
    /// `x` is the point, or `None` for a certificate.
    fn undo_dual(&self, mut y: Multipliers, x: Option<&[f64]>, steps: usize) -> Multipliers {
        for step in self.steps[..steps].iter().rev() {
            match *step {
                Step::Fix { column, slope, held, ref entries, ref couplings, .. } => {
                    let gradient =
                        x.map_or(0.0, |x| slope + self.dot(couplings, x)) + self.dot(entries, &y.rows);
                    if gradient > 0.0 && held[0] {
                        y.lower[column as usize] = gradient;
                    } else if gradient < 0.0 && held[1] {
                        y.upper[column as usize] = -gradient;
                    }
                }
                Step::Bound { column, side, row, entry, through } => {
                    let multiplier = side.sign() * std::mem::take(side.of(&mut y, column)) / entry;
                    y.rows[row as usize] += multiplier;
                    if let Some((other, a)) = through {
                        *Side::towards(-a * multiplier).of(&mut y, other) += (a * multiplier).abs();
                    }
                }
                Step::Slack { column, side, row, pivot } => {
                    *side.of(&mut y, column) = pivot.abs() * y.rows[row as usize];
                    y.rows[row as usize] *= -side.sign() * pivot.signum();
                }
                Step::Solve { row, pivot, cost, ref entries, .. } => {
                    let gradient = self.total(x.map_or(0.0, |_| cost), entries, &y.rows);
                    y.rows[row as usize] -= gradient / pivot;
                }
                Step::Force { row, sign, ref entries } => {
                    let entries = self.entries[entries.clone()].iter().map(|&(j, a)| (j as usize, sign * a));
                    let needed =
                        entries.clone().map(|(j, a)| (y.upper[j] - y.lower[j]) / a).fold(0.0, f64::max);
                    y.rows[row as usize] += sign * needed;
                    for (j, a) in entries {
                        let gradient = y.lower[j] - y.upper[j] + needed * a;
                        (y.lower[j], y.upper[j]) =
                            if a > 0.0 { (gradient.max(0.0), 0.0) } else { (0.0, (-gradient).max(0.0)) };
                    }
                }
                Step::Opposite { kept, dropped, ratio } if y.rows[kept as usize] < 0.0 => {
                    y.rows[dropped as usize] = std::mem::take(&mut y.rows[kept as usize]) / ratio;
                }
                Step::Apex(kind, ref rows) => {
                    let z: Vec<f64> = y.rows[rows.clone()].iter().map(|y| -y).collect();
                    let distance = kind.geometry().distance(cones::Side::Dual, &z).max(0.0);
                    kind.geometry()
                        .centre(z.len(), &mut |entry, e| y.rows[rows.start + entry] -= distance * e);
                }
                Step::Opposite { .. } | Step::Loosen { .. } => {}
            }
        }
        y.rows[self.linear_rows..].iter_mut().for_each(|y| *y = 0.0 - *y);
        y
    }
}

/// One round's reductions, and where the rows and columns of its reduced problem came from.
pub struct Layer {
    pub journal: Journal,
    /// Each reduced column's former index.
    pub columns: Vec<u32>,
    /// (reduced row, former row, weight): a reduced row is the weighted sum of its former rows.
    pub origins: Vec<(u32, u32, f64)>,
    pub has_new_cones: bool,
    pub reduced_rows: usize,
    pub reduced_linear_rows: usize,
}

impl Layer {
    fn primal(&self, reduced: &[f64], constants: f64) -> Vec<f64> {
        let mut x = vec![0.0; self.journal.variables];
        self.spread(reduced, &mut x);
        self.journal.undo_primal(&mut x, constants);
        x
    }

    fn dual(&self, reduced: &Multipliers, x: Option<&[f64]>) -> Multipliers {
        let mut y = self.journal.zeros();
        self.spread(&reduced.lower, &mut y.lower);
        self.spread(&reduced.upper, &mut y.upper);
        for &(row, former, weight) in &self.origins {
            let sign = if (row as usize) < self.reduced_linear_rows { 1.0 } else { -1.0 };
            y.rows[former as usize] += sign * weight * reduced.rows[row as usize];
        }
        self.journal.undo_dual(y, x, self.journal.steps.len())
    }

    fn kept(&self, former: &[f64]) -> Vec<f64> {
        self.columns.iter().map(|&j| former[j as usize]).collect()
    }

    /// The reduced problem's multipliers that come nearest to giving these.
    fn reduce(&self, mut y: Multipliers) -> Multipliers {
        y.rows[self.journal.linear_rows..].iter_mut().for_each(|z| *z = -*z);
        for step in &self.journal.steps {
            match *step {
                Step::Bound { column, side, row, entry, through } => {
                    let moved = match through {
                        None => (side.sign() * entry * y.rows[row as usize]).max(0.0),
                        Some((other, a)) => {
                            *Side::towards(-side.sign() * entry * a).of(&mut y, other) * (entry / a).abs()
                        }
                    };
                    *side.of(&mut y, column) += moved;
                }
                Step::Slack { column, side, row, pivot } => {
                    let multiplier = *side.of(&mut y, column) / pivot.abs();
                    y.rows[row as usize] = multiplier;
                }
                Step::Opposite { kept, dropped, ratio } => {
                    y.rows[kept as usize] += ratio * y.rows[dropped as usize]
                }
                _ => {}
            }
        }
        let mut rows = vec![0.0; self.reduced_rows];
        for terms in self.origins.chunk_by(|a, b| a.0 == b.0) {
            let (row, squares) = (terms[0].0 as usize, terms.iter().map(|term| term.2 * term.2).sum::<f64>());
            let sum: f64 = terms.iter().map(|&(_, former, weight)| weight * y.rows[former as usize]).sum();
            rows[row] = if row < self.reduced_linear_rows { sum } else { -sum } / squares;
        }
        Multipliers { rows, lower: self.kept(&y.lower), upper: self.kept(&y.upper) }
    }

    fn spread(&self, reduced: &[f64], former: &mut [f64]) {
        self.columns.iter().zip(reduced).for_each(|(&j, &value)| former[j as usize] = value);
    }
}
