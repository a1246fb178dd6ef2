//! How far the rounding of a matrix's stored digits can move its eigenvalues.
//!
//! Independent errors of up to q/2 in the k entries of each row move them by about 0.6 q√k.

use crate::linalg::Csr;

/// From this many significant digits, their rounding is below the noise that every matrix is allowed.
const MOST_DIGITS: i32 = 8;

/// With fewer, a number was more likely chosen than rounded.
const LEAST_DIGITS: i32 = 2;

/// A quotient this near a whole number is one.
const WHOLE: f64 = 1e-4;

/// For each variable, what its diagonal entry may need; none if the entries do not look rounded. They do if they
/// are all multiples of one step, as with fixed decimals times any factor, or all have few significant digits.
pub fn rounding(h: &Csr, diagonal: &[f64]) -> Option<Vec<f64>> {
    // Rounding keeps a sign.
    diagonal.iter().all(|&entry| entry >= 0.0).then_some(())?;
    let sizes = || (0..h.rows()).flat_map(|i| h.row(i).1).map(|value| value.abs());
    // Chosen numbers, such as 1 and 0.5 beside one 0.999, seldom use the last digit.
    let is_last_digit = |step: &dyn Fn(f64) -> f64| {
        sizes().all(|size| is_whole(size / step(size)))
            && 2 * sizes().filter(|&size| !is_whole(size / (10.0 * step(size)))).count() > h.nonzeros()
    };
    let fixed = common_step(sizes()).filter(|&step| is_last_digit(&|_| step));
    // H is often twice a covariance.
    let relative = (LEAST_DIGITS..MOST_DIGITS).map(|digits| 10f64.powi(1 - digits)).find(|&share| {
        [1.0, 2.0]
            .into_iter()
            .any(|times| is_last_digit(&|size| times * share * 10f64.powf((size / times).log10().floor())))
    });
    fixed.or(relative)?;
    let step = |entry: f64| fixed.unwrap_or(0.0).max(relative.unwrap_or(0.0) * entry);
    Some(
        diagonal
            .iter()
            .enumerate()
            .map(|(j, &entry)| step(entry) * (h.span(j).len() as f64).sqrt())
            .collect(),
    )
}

fn is_whole(quotient: f64) -> bool {
    (quotient - quotient.round()).abs() <= WHOLE
}

/// The greatest common divisor, by Euclid's algorithm, if the sizes have between the least and the most digits in it.
fn common_step(mut sizes: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let largest = sizes.clone().fold(0.0, f64::max);
    let least = largest * 10f64.powi(-MOST_DIGITS);
    let step = sizes.try_fold(largest, |step, size| {
        let (mut a, mut b) = (size, step);
        while !is_whole(a / b) && b >= least {
            (a, b) = (b, (a - b * (a / b).round()).abs());
        }
        // The remainders gather rounding errors, which this sheds.
        (b >= least).then(|| step / (step / b).round())
    })?;
    (largest >= step * 10f64.powi(LEAST_DIGITS - 1) * 2.0).then_some(step)
}
