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
use crate::linalg::operator::Operator;
use crate::linalg::simd::vectorized;

/// A problem in standard form, with its matrices stored as `Matrix`.
pub struct Form<Matrix = Operator> {
    /// The number of x coordinates.
    pub variables: usize,
    pub a: Matrix,
    pub h: Option<Matrix>,
    pub q: Vec<f64>,
    pub cones: Cones,
}

impl Form<Csr> {
    pub fn prepared(self) -> Form {
        let Self { variables, a, h, q, cones } = self;
        Form { variables, a: Operator::new(a), h: h.map(Operator::new), q, cones }
    }
}

impl<Matrix> Form<Matrix> {
    pub fn coords(&self) -> usize {
        self.q.len()
    }

    /// The free variables and the equalities.
    pub fn free(&self) -> [std::ops::Range<usize>; 2] {
        [0..self.cones.coords.start, self.cones.coords.end..self.coords()]
    }
}

impl Form {
    /// sum += M d.
    pub fn add_product(&self, d: &[f64], sum: &mut [f64]) {
        let ((x, y), (dual, primal)) = (d.split_at(self.variables), sum.split_at_mut(self.variables));
        vectorized!({
            for (i, (primal, &y)) in primal.iter_mut().zip(y).enumerate() {
                *primal -= self.a.dot_and_add_row(i, x, y, dual);
            }
            if let Some(h) = &self.h {
                for (j, dual) in dual.iter_mut().enumerate() {
                    *dual += h.row_dots(j, [x])[0];
                }
            }
        });
    }

    /// About what [`add_product`](Self::add_product) costs, in indexed multiply-adds.
    pub fn work(&self) -> f64 {
        2.0 * self.a.work() + self.h.as_ref().map_or(0.0, Operator::work)
    }

    pub fn bytes(&self) -> usize {
        self.a.bytes() + self.h.as_ref().map_or(0, Operator::bytes) + 8 * self.coords()
    }
}
