//! Sparse affine forms, of which rows, cuts, objectives and substitutions are made.

/// The rounding error of a sum, as a share of its terms.
pub const ROUNDING: f64 = 2e-15;

/// A coefficient that cancels to this share of its terms counts as 0, since these may be rounded themselves.
const CANCELLED: f64 = 1e-12;

/// Ratios of coefficients with larger denominators are not told apart from irrational ones.
const LARGEST_DENOMINATOR: f64 = 1e5;

/// Doubles hold whole numbers, and modest sums of them, exactly up to here.
pub const LARGEST_WHOLE: f64 = 1e13;

/// The form a'x − rhs. Its variables increase strictly, and no coefficient is 0.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Row {
    pub terms: Vec<(usize, f64)>,
    pub rhs: f64,
    /// How far rounding may have moved `rhs`. Far from the origin that is much more than its last digit.
    pub noise: f64,
}

impl Row {
    /// Takes terms in any order, and adds up those of one variable.
    pub fn new(mut terms: Vec<(usize, f64)>, rhs: f64) -> Self {
        terms.sort_by_key(|term| term.0);
        let total = |same: &[(usize, f64)]| {
            let (total, size) = total_and_size(&mut same.iter().map(|term| term.1));
            (total.abs() > CANCELLED * size || !total.is_finite()).then_some((same[0].0, total))
        };
        Self::sorted(terms.chunk_by(|a, b| a.0 == b.0).filter_map(total).collect(), rhs)
    }

    /// Takes terms that are in order.
    pub fn sorted(terms: Vec<(usize, f64)>, rhs: f64) -> Self {
        Self { terms, rhs, noise: 0.0 }
    }

    pub fn constant(value: f64) -> Self {
        Self::sorted(Vec::new(), -value)
    }

    pub fn variable(j: usize) -> Self {
        Self::sorted(vec![(j, 1.0)], 0.0)
    }

    /// The weighted sum of some forms.
    pub fn combination(parts: &[(f64, &Row)]) -> Self {
        let terms =
            parts.iter().flat_map(|&(weight, row)| row.terms.iter().map(move |&(j, a)| (j, weight * a)));
        let mut row = Self::new(terms.collect(), 0.0);
        row.add_constants(parts);
        row
    }

    /// Adds the weighted right-hand sides of other forms. What is left of a cancellation becomes 0.
    pub fn add_constants(&mut self, parts: &[(f64, &Row)]) {
        let (total, size) =
            total_and_size(&mut parts.iter().map(|(weight, row)| weight * row.rhs).chain([self.rhs]));
        self.noise += parts.iter().map(|(weight, row)| weight.abs() * row.noise).sum::<f64>();
        self.noise += if size > self.rhs.abs() { ROUNDING * size } else { 0.0 };
        self.rhs = if total.abs() <= self.noise { 0.0 } else { total };
    }

    pub fn times(&self, factor: f64) -> Self {
        let terms = self.terms.iter().map(|&(j, a)| (j, factor * a)).collect();
        Self { terms, rhs: factor * self.rhs, noise: factor.abs() * self.noise }
    }

    pub fn value(&self, x: &[f64]) -> f64 {
        self.terms.iter().map(|&(j, a)| a * x[j]).sum::<f64>() - self.rhs
    }

    pub fn coefficient(&self, j: usize) -> f64 {
        self.terms.binary_search_by_key(&j, |term| term.0).map_or(0.0, |k| self.terms[k].1)
    }

    pub fn norm(&self) -> f64 {
        self.terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt()
    }

    pub fn largest(&self) -> f64 {
        self.terms.iter().fold(0.0, |largest, term| term.1.abs().max(largest))
    }

    /// The greatest value of `sign`·a'x in a box, without the term of the variable `omitted`.
    pub fn greatest(&self, sign: f64, lb: &[f64], ub: &[f64], omitted: Option<usize>) -> f64 {
        let terms = self.terms.iter().filter(|term| Some(term.0) != omitted);
        terms.map(|&(j, a)| sign * a * if sign * a > 0.0 { ub[j] } else { lb[j] }).sum()
    }

    /// The largest number of which a'x is always a multiple, if there is one.
    pub fn step(&self, is_integer: &[bool]) -> Option<f64> {
        if self.terms.is_empty() || self.terms.iter().any(|term| !is_integer[term.0]) {
            return None;
        }
        let sizes = || self.terms.iter().map(|term| term.1.abs());
        if sizes().all(|a| a == a.round() && a <= LARGEST_WHOLE) {
            return Some(sizes().fold(0.0, gcd));
        }
        let smallest = sizes().fold(f64::INFINITY, f64::min);
        let parts = sizes().try_fold(1.0, |parts, a| {
            let ratio = a / smallest * parts;
            let parts = parts * denominator(ratio)?;
            (parts <= LARGEST_DENOMINATOR && ratio <= LARGEST_DENOMINATOR.powi(2)).then_some(parts)
        })?;
        Some(smallest / parts)
    }
}

fn total_and_size(terms: &mut dyn Iterator<Item = f64>) -> (f64, f64) {
    terms.fold((0.0, 0.0), |(total, size), term| (total + term, size + term.abs()))
}

/// A sum without the rounding error that is left where it cancels.
pub fn sum(mut terms: impl Iterator<Item = f64>) -> f64 {
    let (total, size) = total_and_size(&mut terms);
    if total.abs() <= ROUNDING * size && size < f64::INFINITY { 0.0 } else { total }
}

fn gcd(a: f64, b: f64) -> f64 {
    if b == 0.0 { a } else { gcd(b, a % b) }
}

/// The denominator of the fraction that `ratio` is but for rounding, by continued fractions.
fn denominator(ratio: f64) -> Option<f64> {
    let (mut before, mut now, mut rest) = (0.0, 1.0, ratio);
    while now <= LARGEST_DENOMINATOR {
        let multiple = ratio * now;
        if (multiple - multiple.round()).abs() <= ROUNDING * multiple {
            return Some(now);
        }
        rest = rest.fract().recip();
        (before, now) = (now, rest.floor() * now + before);
    }
    None
}
