//! The form that the iteration works on.
//!
//! ```text
//! minimise ½x'Hx + c'x   subject to   Ax + w = b,   x and w in their cones
//!
//! coordinates:  u = | x: free | x: conic | y: conic | y: equalities |      q = | c | b |
//!         v = |    0    |    z     |    w     |       0       |
//! ```
//!
//! The optimality conditions are then  v = Mu + q,  u'v = 0,  with M = [H A'; −A 0]. This is the
//! textbook standard form with the slacks' identity block left out: a cone lies on the rows, or on
//! the variables themselves where that takes fewer coordinates.

use crate::cones::Cones;
use crate::linalg::Csr;

/// A problem in standard form.
pub struct Form {
    /// The number of x coordinates.
    pub variables: usize,
    pub a: Csr,
    pub h: Option<Csr>,
    pub q: Vec<f64>,
    pub cones: Cones,
}

impl Form {
    pub fn coords(&self) -> usize {
        self.q.len()
    }

    /// The free variables and the equalities.
    pub fn free(&self) -> [std::ops::Range<usize>; 2] {
        [0..self.cones.coords.start, self.cones.coords.end..self.coords()]
    }

    /// The entries of A and H.
    pub fn nonzeros(&self) -> usize {
        self.a.nonzeros() + self.h.as_ref().map_or(0, Csr::nonzeros)
    }

    pub fn bytes(&self) -> usize {
        12 * (self.nonzeros() + self.coords())
    }
}
