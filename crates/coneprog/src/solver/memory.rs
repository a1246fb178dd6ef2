//! What one solve leaves for the next. Each part is used only where it still fits.

use crate::data::{Form, Point, Units};
use crate::kkt::{Analysis, KktSolver};
use crate::runtime::LinearSolver;
use crate::transform::Chain;

#[derive(Default)]
pub struct Memory {
    /// The ordering, the symbolic factor and its storage, unless `set_up` holds them.
    pub analysis: Option<Analysis>,
    /// For warm solves, while the matrices stay.
    pub set_up: Option<SetUp>,
    pub units: Option<Units>,
    /// Where a warm solve starts, in the caller's variables.
    pub start: Option<Point>,
    pub history: History,
}

/// How the earlier solves went.
#[derive(Default)]
pub struct History {
    /// What the last cold one took.
    pub cold_iterations: Option<usize>,
    /// How many warm ones in a row did not end by polishing their start.
    pub unpolished: usize,
}

impl History {
    /// Where polishing the start keeps failing it is tried ever less often, down to once in this many solves.
    const RAREST_TRY: usize = 16;

    pub fn favours_polishing(&self) -> bool {
        self.unpolished.is_power_of_two() || self.unpolished.is_multiple_of(Self::RAREST_TRY)
    }
}

/// All that comes before the first iteration.
pub struct SetUp {
    pub chain: Chain,
    pub form: Form,
    pub solver: Box<dyn KktSolver>,
    /// The step solver that was asked for, and the one that this is.
    pub names: [LinearSolver; 2],
}

impl Memory {
    /// Keeps only the analysis of the set-up.
    pub fn dismantle(&mut self) {
        if let Some(set_up) = self.set_up.take() {
            self.analysis = Some(set_up.solver.into_analysis());
        }
    }

    pub fn bytes(&self) -> usize {
        let whole = |set_up: &SetUp| set_up.chain.bytes() + 2 * set_up.form.bytes() + set_up.solver.bytes();
        self.analysis.as_ref().map_or(0, Analysis::bytes) + self.set_up.as_ref().map_or(0, whole)
    }
}
