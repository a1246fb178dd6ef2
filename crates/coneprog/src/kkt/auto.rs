//! What each solver eliminates, and the automatic choice.

use super::contributions::{Contributions, Wide};
use super::plan::{Eliminate, Plan};
use crate::data::Form;
use crate::runtime::LinearSolver;

/// A request for a step solver.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Named(LinearSolver),
    /// `augmented` with nothing eliminated by formula, so that no Θ is inverted and no row is squared.
    /// Only the operators still eliminate themselves, by their most accurate formulas.
    Stablest,
}

/// A solver, and what it would eliminate and assemble.
pub struct Outline {
    pub solver: LinearSolver,
    pub wide: Wide,
    pub plan: Plan,
    pub contributions: Contributions,
}

impl Outline {
    /// This takes linear time: no candidate is ordered or analysed.
    pub fn of(form: &Form, choice: Choice) -> Self {
        let with = |solver, eliminate, wide| {
            let plan = Plan::new(form, eliminate);
            Self { solver, wide, contributions: Contributions::new(&plan, &form.cones, wide), plan }
        };
        let Choice::Named(named) = choice else {
            return with(LinearSolver::Augmented, Eliminate::Nothing, Wide::Bordered);
        };
        match named {
            LinearSolver::Normal => with(named, Eliminate::Variables, Wide::Stay),
            LinearSolver::NormalDense => with(named, Eliminate::Variables, Wide::AllDense),
            LinearSolver::Schur | LinearSolver::ProdChol => with(named, Eliminate::Variables, Wide::Outside),
            LinearSolver::Augmented | LinearSolver::Auto => {
                let mut cheapest = with(LinearSolver::Augmented, Eliminate::Cheapest, Wide::Bordered);
                if cheapest.contributions.is_wasteful(&cheapest.plan, &form.cones) {
                    cheapest = with(LinearSolver::Augmented, Eliminate::Narrow, Wide::Bordered);
                }
                if named == LinearSolver::Auto && cheapest.is_sparse_normal() {
                    (cheapest.solver, cheapest.wide) = (LinearSolver::ProdChol, Wide::Outside);
                }
                cheapest
            }
        }
    }

    /// Whether the cheapest elimination took every variable, and left sparse normal equations. With terms,
    /// bordering is cheaper than the product form: a term then costs its nonzeros and not every row.
    fn is_sparse_normal(&self) -> bool {
        let size = self.plan.kept.len();
        let is_dense = !self.contributions.operators.is_empty()
            || self.contributions.fronts.iter().any(|front| 2 * front.members.len() > size);
        let has_terms = !self.contributions.terms.is_empty() || !self.plan.apart.is_empty();
        size > 0 && self.plan.kept_variables == 0 && !has_terms && !is_dense
    }
}
