//! The matrix H of a convex quadratic form: whether it is one, and its factor.
//!
//! Entry (i, j) is judged against √(sᵢsⱼ), where the *size* sⱼ is the diagonal entry, so the
//! variables' units do not matter. Variables that H does not tie together form separate *blocks*.

mod blocks;
mod convexity;
mod digits;
mod elimination;
mod symmetry;

use crate::linalg::Csr;
use crate::linalg::csr::side_by_side;
use crate::runtime::{Budget, Error, Settings};
use blocks::Blocks;

/// The relative error that an entry may have: that of single precision, in which data often arrives.
const NOISE: f64 = 1e-7;

/// No size counts as less than this share of the largest. A variance that should be 0 may then
/// come out slightly negative, by `NOISE` times as much: a few hundred roundings of the largest.
const SMALLEST_SIZE: f64 = 1e-6;

/// Rounding is blamed only for negative curvature below this share of the diagonal.
const MOST_RAISE: f64 = 0.05;

/// The shares of what rounding can do that are tried on the diagonal, in turn.
const RAISES: [f64; 4] = [0.125, 0.25, 0.5, 1.0];

/// A matrix that is positive semidefinite only once its diagonal is raised.
#[derive(Debug, Clone, PartialEq)]
pub struct Raised {
    pub matrix: Csr,
    pub added: Vec<f64>,
}

impl Raised {
    /// The most that was added to an entry.
    pub fn most(&self) -> f64 {
        self.added.iter().copied().fold(0.0, f64::max)
    }
}

/// Checks that H is symmetric and positive semidefinite, both up to noise. If it is indefinite by no more than the
/// rounding of its stored digits, returns it with a raised diagonal. If the budget runs out, it proves nothing.
pub(crate) fn convexify(h: &Csr, budget: &Budget) -> Result<Option<Raised>, Error> {
    let diagonal = diagonal(h)?;
    let sizes = sizes(&diagonal, SMALLEST_SIZE);
    symmetry::check(h, &sizes)?;
    let refusal = match convexity::check(h, &diagonal, &sizes, budget) {
        Err(refusal @ Error::Indefinite { .. }) => refusal,
        other => return other.map(|()| None),
    };
    let Some(rounding) = digits::rounding(h, &diagonal) else { return Err(refusal) };
    let most = MOST_RAISE * diagonal.iter().sum::<f64>() / diagonal.len() as f64;
    for share in RAISES {
        let added: Vec<f64> = rounding
            .iter()
            .zip(&diagonal)
            .map(|(rounding, own)| (share * rounding).min(most.max(MOST_RAISE * own)))
            .collect();
        let raised: Vec<f64> = diagonal.iter().zip(&added).map(|(entry, added)| entry + added).collect();
        match convexity::check(h, &raised, &self::sizes(&raised, SMALLEST_SIZE), budget) {
            Err(Error::Indefinite { .. }) => {}
            other => return other.map(|()| Some(Raised { matrix: with_diagonal(h, &raised), added })),
        }
    }
    Err(refusal)
}

fn with_diagonal(h: &Csr, diagonal: &[f64]) -> Csr {
    let mut matrix = Csr::with_capacity(h.rows(), h.cols(), h.nonzeros() + h.rows());
    for (i, &entry) in diagonal.iter().enumerate() {
        matrix.push_row(
            side_by_side(h.entries(i), [(i, entry)].into_iter())
                .map(|(j, old, new)| (j, if j == i { new } else { old })),
        );
    }
    matrix
}

/// [`convexify`] by itself, in at most about `memory_limit` bytes.
pub fn check(h: &Csr, memory_limit: u64) -> Result<Option<Raised>, Error> {
    convexify(h, &Budget::start(&Settings { memory_limit, ..Settings::default() }))
}

/// F with F'F = H, or with H's diagonal raised as [`check`] does, and the most that was added. F is sparse where H
/// allows, and has about as many rows as H has rank.
pub fn factor(h: &Csr, memory_limit: u64) -> Result<(Csr, f64), Error> {
    let settings = Settings { memory_limit, ..Settings::default() };
    let budget = Budget::start(&settings);
    match factor_within(h, &budget) {
        Err(refusal @ Error::Indefinite { .. }) => {
            let raised = convexify(h, &budget)?.ok_or(refusal)?;
            Ok((factor_within(&raised.matrix, &budget)?, raised.most()))
        }
        other => other.map(|factor| (factor, 0.0)),
    }
}

/// F with F'F = H, for an H that is positive semidefinite up to noise. If the budget runs out, F is worthless.
pub(crate) fn factor_within(h: &Csr, budget: &Budget) -> Result<Csr, Error> {
    let diagonal = diagonal(h)?;
    let (own, raised) = (sizes(&diagonal, 0.0), sizes(&diagonal, SMALLEST_SIZE));
    symmetry::check(h, &raised)?;
    // Small variables keep their accuracy, unless they are too noisy to be judged in their own sizes.
    let sizes = match convexity::check(h, &diagonal, &own, budget) {
        Err(Error::Indefinite { .. }) => convexity::check(h, &diagonal, &raised, budget).map(|()| raised),
        other => other.map(|()| own),
    }?;
    let mut factor = Csr::with_capacity(h.rows(), h.cols(), h.rows());
    for block in Blocks::new(h, &diagonal, &sizes).iter() {
        match *block.variables {
            [j] if diagonal[j] > 0.0 => factor.push_row([(j, diagonal[j].sqrt())]),
            [_] => {}
            _ => elimination::append_factor(&block, &mut factor, budget)?,
        }
    }
    Ok(factor)
}

fn diagonal(h: &Csr) -> Result<Vec<f64>, Error> {
    if h.rows() != h.cols() {
        return Err(Error::Malformed("the matrix of a quadratic form must be square".into()));
    }
    Ok((0..h.rows()).map(|j| h.get(j, j).unwrap_or(0.0)).collect())
}

/// Each variable's size: positive, and at least `share` of the largest.
fn sizes(diagonal: &[f64], share: f64) -> Vec<f64> {
    let largest = diagonal.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
    let smallest = (share * largest).max(f64::MIN_POSITIVE);
    diagonal.iter().map(|entry| entry.max(smallest)).collect()
}
