//! The cones' codes in the packed problem.

use coneprog::{Cone, ConeKind};

/// From 2·size, plus 1 if it is rotated.
pub fn second_order(code: u32) -> Cone {
    Cone { kind: if code & 1 == 1 { ConeKind::Rotated } else { ConeKind::Lorentz }, size: code as usize / 2 }
}

/// The positions in `CONIC_KINDS` of src/problem/conics.ts.
const EXPONENTIAL: u32 = 0;
const POWER: u32 = 1;

/// Appends the single cones of an entry of `cones` with this many rows. Each power cone takes one of `alphas`.
pub fn append(cones: &mut Vec<Cone>, code: u32, rows: usize, alphas: &mut impl Iterator<Item = f64>) {
    let kinds = match code {
        EXPONENTIAL => vec![ConeKind::Exponential; rows / 3],
        POWER => alphas.take(rows / 3).map(ConeKind::Power).collect(),
        _ => return cones.push(Cone { kind: ConeKind::Semidefinite, size: rows }),
    };
    cones.extend(kinds.into_iter().map(|kind| Cone { kind, size: 3 }));
}
