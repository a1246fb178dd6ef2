//! The matrix H of a convex quadratic form: whether it is one, and its factor.
//!
//! Entry (i, j) is judged against √(sᵢsⱼ), where the *size* sⱼ is the diagonal entry, so the
//! variables' units do not matter. Variables that H does not tie together form separate *blocks*.

mod blocks;
mod convexity;
mod elimination;
mod symmetry;

use crate::linalg::Csr;
use crate::runtime::Error;
use blocks::Blocks;

/// The relative error that an entry may have: that of single precision, in which data often arrives.
const NOISE: f64 = 1e-7;

/// No size counts as less than this share of the largest. A variance that should be 0 may then
/// come out slightly negative, by `NOISE` times as much: a few hundred roundings of the largest.
const SMALLEST_SIZE: f64 = 1e-6;

/// Checks that H is symmetric and positive semidefinite, both up to rounding noise.
pub fn check(h: &Csr) -> Result<(), Error> {
    check_within(h, u64::MAX)
}

/// [`check`], with at most about `memory_limit` bytes for a factor.
pub fn check_within(h: &Csr, memory_limit: u64) -> Result<(), Error> {
    let diagonal = diagonal(h)?;
    let sizes = sizes(&diagonal, SMALLEST_SIZE);
    symmetry::check(h, &sizes)?;
    convexity::check(h, &diagonal, &sizes, Allowance(memory_limit))
}

/// F with F'F = H, for an H that passes [`check`]. It is sparse where H allows, and has about as
/// many rows as H has rank.
pub fn factor(h: &Csr) -> Result<Csr, Error> {
    factor_within(h, u64::MAX)
}

/// [`factor`], in at most about `memory_limit` bytes.
pub fn factor_within(h: &Csr, memory_limit: u64) -> Result<Csr, Error> {
    let (diagonal, allowance) = (diagonal(h)?, Allowance(memory_limit));
    let (own, raised) = (sizes(&diagonal, 0.0), sizes(&diagonal, SMALLEST_SIZE));
    symmetry::check(h, &raised)?;
    // Small variables keep their accuracy, unless they are too noisy to be judged in their own sizes.
    let sizes = match convexity::check(h, &diagonal, &own, allowance) {
        Err(Error::Indefinite { .. }) => convexity::check(h, &diagonal, &raised, allowance).map(|()| raised),
        other => other.map(|()| own),
    }?;
    let mut factor = Csr::with_capacity(h.rows(), h.cols(), h.rows());
    for block in Blocks::new(h, &diagonal, &sizes).iter() {
        match *block.variables {
            [j] if diagonal[j] > 0.0 => factor.push_row([(j, diagonal[j].sqrt())]),
            [_] => {}
            _ => elimination::append_factor(&block, &mut factor, allowance)?,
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

/// The bytes that may be used.
#[derive(Clone, Copy)]
struct Allowance(u64);

impl Allowance {
    fn reserve(self, bytes: f64) -> Result<(), Error> {
        let (needed, limit) = (bytes as u64, self.0);
        if needed > limit { Err(Error::MemoryLimit { needed, limit }) } else { Ok(()) }
    }
}
