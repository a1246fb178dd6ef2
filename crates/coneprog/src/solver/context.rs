//! What all the attempts of one solve share.

use super::verdict::Verdict;
use crate::data::{Notes, Outcome, Profile, Solution};
use crate::runtime::{Budget, Control, Iteration, LinearSolver, Monitor, Settings, Unfinished};

pub struct Context<'a> {
    pub settings: &'a Settings,
    pub budget: &'a Budget<'a>,
    pub iterations: usize,
    pub profile: Profile,
    pub notes: Notes,
    /// The step solver that ran last.
    pub solver: LinearSolver,
    /// Set once the caller or a limit has ended the solve.
    pub interruption: Option<Unfinished>,
    monitor: &'a mut dyn Monitor,
    /// How many iterates the monitor has seen.
    reported: usize,
}

impl<'a> Context<'a> {
    pub fn new(settings: &'a Settings, budget: &'a Budget, monitor: &'a mut dyn Monitor) -> Self {
        let named = settings.linear_solver;
        let solver = if named == LinearSolver::Auto { LinearSolver::Augmented } else { named };
        let (profile, notes) = Default::default();
        Self {
            settings,
            budget,
            iterations: 0,
            profile,
            notes,
            solver,
            interruption: None,
            monitor,
            reported: 0,
        }
    }

    /// Shows the monitor an iterate, unless it has seen one of this number.
    pub fn report(&mut self, figures: &Iteration) -> Control {
        if self.reported > self.iterations {
            return Control::Continue;
        }
        self.reported += 1;
        self.monitor.iteration(&Iteration {
            iteration: self.iterations,
            time: self.budget.elapsed(),
            ..*figures
        })
    }

    /// Fails once the solve has been ended.
    pub fn check(&mut self) -> Result<(), Unfinished> {
        self.interruption = self.interruption.or(self.budget.check().err());
        self.interruption.map_or(Ok(()), Err)
    }

    /// Whether a further attempt may begin.
    pub fn may_retry(&mut self) -> bool {
        if self.iterations >= self.settings.max_iterations {
            self.interruption.get_or_insert(Unfinished::IterationLimit);
        }
        self.check().is_ok()
    }

    pub fn conclude(self, Verdict { mut outcome, errors, .. }: Verdict) -> Solution {
        if let (Outcome::Unfinished(reason, _), Some(interruption)) = (&mut outcome, self.interruption) {
            *reason = interruption;
        }
        let Self { iterations, mut profile, mut notes, solver, .. } = self;
        let time = self.budget.elapsed();
        let Profile { presolve, ordering, factor, solve, check, .. } = profile;
        profile.cones = (time - presolve - ordering - factor - solve - check).max(0.0);
        notes.is_beyond_precision = matches!(outcome, Outcome::Unfinished(Unfinished::Stalled, _))
            && errors.excess(self.settings, f64::INFINITY) <= 1.0;
        notes.is_unattained &= matches!(outcome, Outcome::Optimal(_) | Outcome::Unfinished(..));
        Solution { outcome, errors, iterations, linear_solver: solver, time, profile, notes }
    }
}
