//! The cones, behind one interface. No code outside this module asks which kind a cone is.
//!
//! | part         | gives                                                                              |
//! |--------------|------------------------------------------------------------------------------------|
//! | [`Geometry`] | one cone by itself: its degree, centre and distances, and how presolve may cut it  |
//! | `Batch`      | all the cones of one family at an iterate: scaling, targets and the longest step   |
//! | `Structure`  | the shape of a cone's block Θ of the Newton system; an orthant's is diagonal       |

mod batch;
mod geometry;
mod layout;
mod low_rank;
mod nonsymmetric;
mod orthant;
mod piece;
mod projection;
mod scaling;
mod second_order;
mod semidefinite;
mod structure;

pub use geometry::{Geometry, KnownRows, Rewrite, Side, Simplified, Target};
pub use layout::{Cones, Placed};
pub use low_rank::Split;
pub use piece::Piece;
pub use scaling::{Aim, Band, Map, Scaling};
pub use semidefinite::{Formulas, OperatorBlock, OperatorScratch};
pub use structure::{DENSE_SIZE, Structure};

use crate::runtime::Budget;
use batch::Batch;
use layout::Run;

/// The shape of a cone.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum ConeKind {
    /// ‖t₂..‖ ≤ t₁, with at least one row.
    #[default]
    Lorentz,
    /// ‖t₃..‖² ≤ 2 t₁ t₂ and t₁, t₂ ≥ 0, with at least two rows.
    Rotated,
    /// Three rows (r, s, t) with s·exp(r/s) ≤ t and s > 0, and their limits.
    Exponential,
    /// Three rows (r, s, t) with r^α s^(1−α) ≥ |t| and r, s ≥ 0, for this α in (0, 1).
    Power(f64),
    /// A positive semidefinite matrix's lower triangle, column after column, with the entries off the diagonal
    /// times √2. `Problem::validated_from_plain` applies that factor.
    Semidefinite,
}

/// Kinds that share a [`Batch`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Family {
    SecondOrder,
    Exponential,
    Power,
    Semidefinite,
}

impl ConeKind {
    pub(crate) fn geometry(&self) -> &dyn Geometry {
        match self {
            Self::Lorentz => &second_order::LORENTZ,
            Self::Rotated => &second_order::ROTATED,
            Self::Exponential => &nonsymmetric::EXPONENTIAL,
            Self::Power(alpha) => alpha,
            Self::Semidefinite => &semidefinite::Semidefinite,
        }
    }

    fn family(self) -> Family {
        match self {
            Self::Lorentz | Self::Rotated => Family::SecondOrder,
            Self::Exponential => Family::Exponential,
            Self::Power(_) => Family::Power,
            Self::Semidefinite => Family::Semidefinite,
        }
    }
}

impl Family {
    /// The working state for these runs of this family's cones.
    fn batch<'a>(self, runs: Vec<Run>, blocks: &[Placed], budget: Option<&'a Budget>) -> Box<dyn Batch + 'a> {
        match self {
            Self::SecondOrder => Box::new(second_order::Batches::new(runs, blocks.len())),
            Self::Exponential => {
                Box::new(nonsymmetric::Batches::<nonsymmetric::Exponential>::new(&runs, blocks))
            }
            Self::Power => Box::new(nonsymmetric::Batches::<nonsymmetric::Power>::new(&runs, blocks)),
            Self::Semidefinite => Box::new(semidefinite::Batches { budget }),
        }
    }
}

/// A cone over `size` consecutive rows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cone {
    pub kind: ConeKind,
    pub size: usize,
}

#[cfg(test)]
mod tests;
