//! The problem in the caller's form.

use crate::cones::{Cone, ConeKind};
use crate::linalg::Csr;
use crate::runtime::Error;
use std::ops::Range;

/// A bound or an inequality's right-hand side of this size or more is no limit.
pub(crate) const NO_LIMIT: f64 = 1e20;

/// A finite limit of this size or more is often written to mean none.
pub(crate) const NOMINAL_LIMIT: f64 = 1e7;

/// Minimise ½x'Hx + f'x + offset subject to lb ≤ x ≤ ub and to `rows`, which holds in this order
///
/// - the inequalities a'x ≤ rhs,
/// - the equalities a'x = rhs,
/// - each cone's rows G, with Gx − rhs in the cone.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Problem {
    pub f: Vec<f64>,
    /// The whole symmetric matrix, not a triangle.
    pub h: Option<Csr>,
    pub offset: f64,
    pub rows: Csr,
    /// An inequality's may be +∞.
    pub rhs: Vec<f64>,
    pub inequalities: usize,
    pub equalities: usize,
    pub cones: Vec<Cone>,
    /// May hold −∞.
    pub lb: Vec<f64>,
    /// May hold +∞.
    pub ub: Vec<f64>,
}

impl Problem {
    /// Checks sizes and numbers, and turns limits of 1e20 and up into infinities. Every problem
    /// passes through here before it is solved or verified.
    pub fn validated(mut self) -> Result<Self, Error> {
        let malformed = |cause: &str| Err(Error::Malformed(cause.into()));
        let n = self.f.len();
        if self.lb.len() != n || self.ub.len() != n || self.rows.cols() != n {
            return malformed("f, the bounds and the constraint rows disagree on the number of variables");
        }
        if self.h.as_ref().is_some_and(|h| h.rows() != n || h.cols() != n) {
            return malformed("H must have one row and one column for each variable");
        }
        let sizes = self.cones.iter().map(|cone| cone.size).chain([self.inequalities, self.equalities]);
        if sizes.fold(0, usize::saturating_add) != self.rhs.len() || self.rows.rows() != self.rhs.len() {
            return malformed("the constraint rows, right-hand sides and cone sizes disagree");
        }
        if self.cones.iter().any(|cone| !cone.kind.geometry().fits(cone.size)) {
            return malformed("a cone has a number of rows that its kind cannot have");
        }
        let (limits, constants) = self.rhs.split_at_mut(self.inequalities);
        if !self.f.iter().chain(&*constants).chain([&self.offset]).all(|value| value.is_finite()) {
            return malformed("f, the offset, beq and the cones' constants must be finite");
        }
        if limits.iter().any(|&limit| limit.is_nan() || limit == f64::NEG_INFINITY)
            || self.lb.iter().chain(&self.ub).any(|bound| bound.is_nan())
        {
            return malformed("a bound or an entry of b is NaN, or an entry of b is -Infinity");
        }
        limits.iter_mut().filter(|limit| **limit >= NO_LIMIT).for_each(|limit| *limit = f64::INFINITY);
        self.lb.iter_mut().filter(|lb| lb.abs() >= NO_LIMIT).for_each(|lb| *lb = f64::NEG_INFINITY);
        self.ub.iter_mut().filter(|ub| ub.abs() >= NO_LIMIT).for_each(|ub| *ub = f64::INFINITY);
        self.h = self.h.filter(|h| h.nonzeros() > 0);
        Ok(self)
    }

    /// The number of inequalities and equalities, which is also the first cone row.
    pub fn linear_rows(&self) -> usize {
        self.inequalities + self.equalities
    }

    /// Whether the other differs at most in its vectors.
    pub fn has_same_matrices(&self, other: &Self) -> bool {
        (self.inequalities, self.equalities, &self.cones)
            == (other.inequalities, other.equalities, &other.cones)
            && (&self.rows, &self.h) == (&other.rows, &other.h)
    }

    /// Whether a cone turns mild units of some variables into wild ones of others.
    pub(crate) fn magnifies_units(&self) -> bool {
        self.cones.iter().any(|cone| cone.kind.geometry().magnifies_units())
    }

    /// The memory that it occupies.
    pub fn bytes(&self) -> usize {
        let matrix = |matrix: &Csr| 12 * matrix.nonzeros() + 4 * matrix.rows();
        let vectors = 8 * (3 * self.f.len() + self.rhs.len()) + size_of_val(&self.cones[..]);
        matrix(&self.rows) + self.h.as_ref().map_or(0, matrix) + vectors
    }

    /// Each cone's kind and rows.
    pub fn cone_rows(&self) -> impl Iterator<Item = (ConeKind, Range<usize>)> + '_ {
        self.cones.iter().scan(self.linear_rows(), |start, cone| {
            *start += cone.size;
            Some((cone.kind, *start - cone.size..*start))
        })
    }
}
