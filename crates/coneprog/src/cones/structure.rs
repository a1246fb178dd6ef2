//! The shapes that a cone's block Θ of the Newton system can have. The step solvers know a cone by this alone.

use super::{ConeKind, Family, Placed, Scaling};

/// The coordinates of a dense block.
pub const DENSE_SIZE: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Structure {
    /// Diagonal plus low rank: see [`Scaling::split`].
    LowRank,
    /// Small and dense: see [`Scaling::roots`].
    Dense,
    /// Too large to write out: see [`OperatorBlock`](super::OperatorBlock).
    Operator,
}

impl ConeKind {
    #[inline(always)]
    pub(crate) fn structure(self) -> Structure {
        match self.family() {
            Family::SecondOrder => Structure::LowRank,
            Family::Exponential | Family::Power => Structure::Dense,
            Family::Semidefinite => Structure::Operator,
        }
    }
}

impl Placed {
    #[inline(always)]
    pub fn structure(&self) -> Structure {
        self.kind.structure()
    }
}

impl Scaling<'_> {
    /// By coordinate, the vectors whose outer products sum to each dense block's Θ, or Θ⁻¹: the rows of W, or W⁻ᵀ.
    #[inline(always)]
    pub fn roots(&self, inverse: bool) -> &[Vec<f64>; DENSE_SIZE] {
        &self.state.roots[usize::from(inverse)]
    }
}
