use super::*;
pub fn choose(form: &Form) -> (LinearSolver, (Plan, Pieces)) {
    (LinearSolver::Augmented, outline(form, LinearSolver::Augmented))
}
