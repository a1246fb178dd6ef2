//! When a bound is high enough to close a node.

use super::interface::SearchSettings;

/// The share of the allowed gap that is used, so that rounding never takes the reported gap past it.
const GAP_SHARE: f64 = 0.999;

/// The values that the objective can take: `offset` plus multiples of `step`.
#[derive(Debug, Clone, Copy)]
pub struct Grid {
    pub offset: f64,
    pub step: f64,
}

impl Grid {
    /// The error, in steps, that a relaxation's bound is allowed at this many steps.
    fn margin(steps: f64) -> f64 {
        (1e-4 + 1e-7 * steps.abs()).min(0.5)
    }

    /// The steps to the first value that a bound allows.
    fn steps(&self, bound: f64) -> f64 {
        let steps = (bound - self.offset) / self.step;
        (steps - Self::margin(steps)).ceil()
    }

    pub fn round_up(&self, bound: f64) -> f64 {
        if bound.is_finite() { bound.max(self.offset + self.step * self.steps(bound)) } else { bound }
    }

    /// A bound that rounds up to at least `value`, as low as is safe.
    fn below(&self, value: f64) -> f64 {
        let steps = self.steps(value) - 1.0;
        value.min(self.offset + self.step * (steps + 2.0 * Self::margin(steps)))
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Cutoff {
    /// A bound from here on leaves nothing that the gap tolerances ask for.
    pub threshold: f64,
    /// No point above this is better than the best one.
    pub limit: f64,
}

impl Cutoff {
    pub const NONE: Self = Self { threshold: f64::INFINITY, limit: f64::INFINITY };

    /// For a best point with this objective, which is known to within `error`.
    pub fn new(objective: f64, error: f64, settings: &SearchSettings, grid: Option<Grid>) -> Self {
        let gap = GAP_SHARE * settings.absolute_gap.max(settings.relative_gap * objective.abs());
        let threshold = (objective - gap.max(error)).max(f64::MIN);
        match grid {
            Some(grid) => Self { threshold: grid.below(threshold), limit: grid.below(objective) },
            None => Self { threshold, limit: objective },
        }
    }
}
