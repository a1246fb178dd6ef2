//! The step solvers: each factorises M + Θ once an iteration, and solves with it a few times.
//!
//! | solver         | eliminates          | wide cones and dense columns            |
//! |----------------|---------------------|-----------------------------------------|
//! | `augmented`    | the cheapest blocks | extra coordinates of the indefinite matrix    |
//! | `normal`       | every variable      | cliques of the sparse Cholesky factor   |
//! | `normal-dense` | every variable      | part of one dense matrix                |
//! | `schur`        | every variable      | a small dense system beside the factor  |
//! | `prodchol`     | every variable      | rank-one updates in product form        |
//!
//! A solve is only as exact as the regularised factor; the caller refines it.

mod apart;
mod auto;
mod cliques;
mod contributions;
mod elimination;
mod factored;
mod fronts;
mod operators;
mod parts;
mod plan;
mod prodchol;
mod reduced;
mod schur;
mod sparse_rows;

pub use crate::linalg::ldl::Halt;
pub use auto::Choice;
pub use reduced::{Analysis, Regularisation};

use crate::cones::Scaling;
use crate::data::Form;
use crate::linalg::ldl::pairs;
use crate::runtime::{Budget, Error, LinearSolver, Unfinished};
use auto::Outline;
use contributions::Wide;
use factored::{Diagonal, Factored};
use prodchol::ProductForm;
use reduced::Reduced;
use schur::Schur;

/// Dense normal equations are refused once they take this many bytes and also dwarf the data. By then
/// one factorisation takes several seconds, where another solver takes milliseconds.
const ABSURD_BYTES: f64 = (1u64 << 31) as f64;
const ABSURD_GROWTH: f64 = 20.0;

/// The bytes that each entry of a dense triangle takes: its value, its slot, its edge and its sums.
const BYTES_PER_DENSE_ENTRY: f64 = 32.0;

/// (M + Θ) · `solution` = `rhs`. Solving overwrites `rhs`. On a rebased cone both are in that cone's basis.
pub struct System<'a> {
    pub rhs: &'a mut [f64],
    pub solution: &'a mut [f64],
}

pub trait KktSolver: Send {
    fn factor(
        &mut self,
        scaling: &Scaling,
        regularisation: Regularisation,
        budget: &Budget,
    ) -> Result<(), Unfinished>;

    fn solve(&mut self, scaling: &Scaling, system: System);

    /// Two solves in one pass over the factor.
    fn solve_pair(&mut self, scaling: &Scaling, systems: [System; 2]);

    /// sum += M d. It needs no factor.
    fn add_product(&self, scaling: &Scaling, d: &[f64], sum: &mut [f64]);

    /// About what a factorisation with one such product costs, and what a solve does, in indexed multiply-adds.
    fn work(&self) -> (f64, f64);

    /// The memory of its factor.
    fn bytes(&self) -> usize;

    fn into_analysis(self: Box<Self>) -> Analysis;
}

/// Sets up the named solver, or the one that `Auto` chooses, and says which it is. The normal-equation
/// solvers need a form whose variables all have a positive diagonal and whose H is diagonal.
pub fn build(
    form: &Form,
    choice: Choice,
    cached: Option<Analysis>,
    (budget, held): (&Budget, f64),
) -> Result<(LinearSolver, Box<dyn KktSolver>), Halt> {
    let Outline { solver, wide, plan, contributions } = Outline::of(form, choice);
    let has_dense_block = solver != LinearSolver::Augmented && !contributions.operators.is_empty();
    if has_dense_block || matches!(solver, LinearSolver::Normal | LinearSolver::NormalDense) {
        let needed = BYTES_PER_DENSE_ENTRY
            * pairs(contributions.cliques(&plan).map(<[u32]>::len).max().unwrap_or(0)) as f64;
        if needed > ABSURD_BYTES.max(ABSURD_GROWTH * form.bytes() as f64) {
            return Err(Error::UnsuitableSolver { solver, needed: needed as u64 }.into());
        }
    }
    let terms = if wide == Wide::Outside { contributions.terms.len() } else { 0 };
    let held = held + 24.0 * (terms * plan.kept.len()) as f64;
    let reduced = Reduced::new(form, (plan, contributions), wide, cached, (budget, held))?;
    let size = reduced.size();
    let built: Box<dyn KktSolver> = match solver {
        LinearSolver::Schur if terms > 0 => Box::new(Factored::new(reduced, Schur::new(size, terms))),
        LinearSolver::ProdChol if terms > 0 => {
            Box::new(Factored::new(reduced, ProductForm::new(size, terms)))
        }
        _ => Box::new(Factored::new(reduced, Diagonal)),
    };
    Ok((solver, built))
}

#[cfg(test)]
mod tests;
