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
mod nonsymmetric;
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
    /// Three rows (r, s, t) with s·exp(r/s) ≤ t and s > 0, and their limits.
    Exponential,
    /// Three rows (r, s, t) with r^α s^(1−α) ≥ |t| and r, s ≥ 0, for this α in (0, 1).
    Power(f64),
}

/// Kinds that share a [`Batch`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Family {
    SecondOrder,
    Exponential,
    Power,
}

impl ConeKind {
    pub(crate) fn geometry(&self) -> &dyn Geometry {
        match self {
            Self::Lorentz => &second_order::LORENTZ,
            Self::Rotated => &second_order::ROTATED,
            Self::Exponential => &nonsymmetric::EXPONENTIAL,
            Self::Power(alpha) => alpha,
        }
    }

    fn family(self) -> Family {
        match self {
            Self::Lorentz | Self::Rotated => Family::SecondOrder,
            Self::Exponential => Family::Exponential,
            Self::Power(_) => Family::Power,
        }
    }
}

impl Family {
    /// The working state for this family's cones among `cones`.
    fn batch(self, cones: &Cones) -> Box<dyn Batch> {
        match self {
            Self::SecondOrder => Box::new(second_order::Batches::new(cones)),
            Self::Exponential => {
                Box::new(nonsymmetric::Batches::<nonsymmetric::Exponential>::new(cones, self))
            }
            Self::Power => Box::new(nonsymmetric::Batches::<nonsymmetric::Power>::new(cones, self)),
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
