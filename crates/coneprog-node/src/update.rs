//! Reads the update of vectors whose layout src/problem/update.ts describes.

use crate::input::HEADER_LENGTH;
use coneprog::{Error, Solver};

const F: u8 = 1;
const LB: u8 = 2;
const UB: u8 = 4;
const B: u8 = 8;
const BEQ: u8 = 16;
const OFFSET: u8 = 32;

/// Gives a solver the new vectors, or none of them. `sign` is −1 if the caller maximises.
pub fn apply(solver: &mut Solver, sign: f64, floats: &[f64]) -> Result<(), Error> {
    let has = |fields: u8| floats[1] as u8 & fields != 0;
    let problem = solver.problem();
    let (n, inequalities) = (problem.f.len(), problem.inequalities);
    let [f, lb, ub] = std::array::from_fn(|i| &floats[HEADER_LENGTH + i * n..][..n]);
    let (b, beq) = floats[HEADER_LENGTH + 3 * n..][..problem.linear_rows()].split_at(inequalities);
    // JavaScript has checked each entry, but not the sums of a sparse vector's repeated ones.
    let overflows = |field: u8, values: &[f64]| has(field) && !values.iter().all(|value| value.is_finite());
    if overflows(F, f) || overflows(BEQ, beq) {
        return Err(Error::Malformed("f and beq must be finite".into()));
    }
    if has(F | OFFSET) {
        let f = if has(F) { f.iter().map(|cost| sign * cost).collect() } else { problem.f.clone() };
        let offset = if has(OFFSET) { sign * floats[0] } else { problem.offset };
        solver.set_objective(&f, offset);
    }
    if has(LB | UB) {
        let lb = if has(LB) { lb } else { &solver.problem().lb }.to_vec();
        let ub = if has(UB) { ub } else { &solver.problem().ub }.to_vec();
        solver.set_bounds(&lb, &ub);
    }
    if has(B | BEQ) {
        let mut rhs = solver.problem().rhs.clone();
        for (_, first, values) in [(B, 0, b), (BEQ, inequalities, beq)].into_iter().filter(|part| has(part.0))
        {
            rhs[first..][..values.len()].copy_from_slice(values);
        }
        solver.set_rhs(&rhs);
    }
    Ok(())
}
