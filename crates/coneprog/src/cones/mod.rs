//! The cones, behind one interface. No code outside this module asks which kind a cone is.
//!
//! | part         | gives                                                                              |
//! |--------------|------------------------------------------------------------------------------------|
//! | [`Geometry`] | one cone by itself: its degree, centre and distances, and how presolve may cut it  |
//! | `Batch`      | all the cones of one family at an iterate: scaling, targets and the longest step   |
//! | `Structure`  | the shape of a cone's block Θ of the Newton system; an orthant's is diagonal       |

mod geometry;
mod layout;
mod low_rank;
mod orthant;
mod scaling;
mod second_order;
mod structure;

pub use geometry::{Geometry, KnownRows, Rewrite, Side, Simplified, Target};
pub use layout::{Cones, Placed};
pub use low_rank::Split;
pub use scaling::{Band, Map, Scaling};
pub use structure::{DENSE_SIZE, Structure};

use scaling::Batch;

/// The shape of a cone.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum ConeKind {
    /// ‖t₂..‖ ≤ t₁, with at least one row.
    #[default]
    Lorentz,
    /// ‖t₃..‖² ≤ 2 t₁ t₂ and t₁, t₂ ≥ 0, with at least two rows.
    Rotated,
}

/// Kinds that share a [`Batch`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Family {
    SecondOrder,
}

impl ConeKind {
    pub(crate) fn geometry(&self) -> &dyn Geometry {
        match self {
            Self::Lorentz => &second_order::LORENTZ,
            Self::Rotated => &second_order::ROTATED,
        }
    }

    fn family(self) -> Family {
        match self {
            Self::Lorentz | Self::Rotated => Family::SecondOrder,
        }
    }
}

impl Family {
    /// The working state for this family's cones among `cones`.
    fn batch(self, cones: &Cones) -> Box<dyn Batch> {
        match self {
            Self::SecondOrder => Box::new(second_order::Batches::new(cones)),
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
