//! The cones' codes in the packed problem, and the scale in which the solver holds their rows.

use coneprog::{Cone, ConeKind, Error};

/// From 2·size, plus 1 if it is rotated.
pub fn second_order(code: u32) -> Cone {
    Cone { kind: if code & 1 == 1 { ConeKind::Rotated } else { ConeKind::Lorentz }, size: code as usize / 2 }
}

/// The positions in `CONIC_KINDS` of src/problem/conics.ts.
const EXPONENTIAL: u32 = 0;
const POWER: u32 = 1;

/// Appends the single cones of an entry of `cones` with this many rows. Each power cone takes one of `alphas`.
pub fn append(
    cones: &mut Vec<Cone>,
    code: u32,
    rows: usize,
    alphas: &mut impl Iterator<Item = f64>,
) -> Result<(), Error> {
    let _ = (cones, rows, alphas);
    match code {
        EXPONENTIAL => Err(Error::Malformed("exponential cones are not solved yet".into())),
        POWER => Err(Error::Malformed("power cones are not solved yet".into())),
        _ => Err(Error::Malformed("semidefinite cones are not solved yet".into())),
    }
}
