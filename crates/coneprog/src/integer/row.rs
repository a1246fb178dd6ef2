//! Sparse affine forms, of which rows, cuts, objectives and substitutions are made.

/// A sum that is below this share of its terms is their rounding error, and counts as 0.
const CANCELLED: f64 = 1e-14;

/// Ratios of coefficients with larger denominators are not told apart from irrational ones.
const LARGEST_DENOMINATOR: f64 = 1e5;

/// Doubles hold whole numbers, and modest sums of them, exactly up to here.
pub const LARGEST_WHOLE: f64 = 1e13;

/// The form a'x − rhs. Its variables increase strictly, and no coefficient is 0.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Row {
    pub terms: Vec<(usize, f64)>,
    pub rhs: f64,
}

impl Row {
    /// Takes terms in any order, and adds up those of one variable.
    pub fn new(mut terms: Vec<(usize, f64)>, rhs: f64) -> Self {
        terms.sort_by_key(|term| term.0);
        let summed =
            terms.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, sum(same.iter().map(|term| term.1))));
        Self { terms: summed.filter(|term| term.1 != 0.0).collect(), rhs }
    }

    pub fn constant(value: f64) -> Self {
        Self { terms: Vec::new(), rhs: -value }
    }

    pub fn variable(j: usize) -> Self {
        Self { terms: vec![(j, 1.0)], rhs: 0.0 }
    }

    /// The weighted sum of some forms.
    pub fn combination<'a>(parts: impl IntoIterator<Item = (f64, &'a Row)> + Clone) -> Self {
        let terms = |(weight, row): (f64, &'a Row)| row.terms.iter().map(move |&(j, a)| (j, weight * a));
        let rhs = sum(parts.clone().into_iter().map(|(weight, row)| weight * row.rhs));
        Self::new(parts.into_iter().flat_map(terms).collect(), rhs)
    }

    pub fn times(&self, factor: f64) -> Self {
        Self { terms: self.terms.iter().map(|&(j, a)| (j, factor * a)).collect(), rhs: factor * self.rhs }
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

/// A sum without the rounding error that is left where it cancels.
pub fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (total, size) = terms.fold((0.0, 0.0), |(total, size), term: f64| (total + term, size + term.abs()));
    if f64::abs(total) <= CANCELLED * size && size < f64::INFINITY { 0.0 } else { total }
}

fn gcd(a: f64, b: f64) -> f64 {
    if b == 0.0 { a } else { gcd(b, a % b) }
}

/// The denominator of the fraction that `ratio` is but for rounding, by continued fractions.
fn denominator(ratio: f64) -> Option<f64> {
    let (mut before, mut now, mut rest) = (0.0, 1.0, ratio);
    while now <= LARGEST_DENOMINATOR {
        let multiple = ratio * now;
        if (multiple - multiple.round()).abs() <= CANCELLED * multiple {
            return Some(now);
        }
        rest = rest.fract().recip();
        (before, now) = (now, rest.floor() * now + before);
    }
    None
}
