//! What one cone is, apart from any iterate. A point is a slice with one entry for each row.

use super::ConeKind;
use crate::linalg::simd::dot;

/// A cone or its dual.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Side {
    /// Where Gx − h lies.
    #[default]
    Primal,
    /// Where its multiplier lies.
    Dual,
}

impl Side {
    /// Turns what belongs to u and v into what belongs to the primal and the dual point, and back, where u lies on this side.
    #[inline(always)]
    pub fn ordered<T>(self, [first, second]: [T; 2]) -> [T; 2] {
        if self == Self::Primal { [first, second] } else { [second, first] }
    }

    pub fn opposite(self) -> Self {
        if self == Self::Primal { Self::Dual } else { Self::Primal }
    }
}

pub trait Geometry: Sync {
    /// Whether a cone of this kind can have this many rows.
    fn fits(&self, size: usize) -> bool;

    /// The barrier's degree.
    fn degree(&self, size: usize) -> usize;

    /// Gives each nonzero entry of the central point e, which lies inside the cone and its dual and has
    /// e'e equal to the degree.
    fn centre(&self, size: usize, entry: &mut dyn FnMut(usize, f64));

    /// How far a point is outside: 0 or less within, and NaN only if the point has one.
    fn distance(&self, side: Side, point: &[f64]) -> f64;

    /// Whether this entry is never negative in the cone.
    fn is_nonnegative(&self, size: usize, entry: usize) -> bool;

    /// Gives each entry that is stored as a multiple of the plain one, with that multiple.
    fn stored_factors(&self, _size: usize, _entry: &mut dyn FnMut(usize, f64)) {}

    /// An orthogonal map of the first two rows, after which the checks take the sizes of their terms.
    fn measured_rows(&self) -> Option<fn(f64, f64) -> [f64; 2]> {
        None
    }

    /// If the cone bounds the norm of its last entries, how many come before them: one for ‖tail‖ ≤ t₁, and two
    /// for ‖tail‖² ≤ 2 t₁ t₂.
    fn norm_heads(&self) -> Option<usize> {
        None
    }

    /// Moves the logarithms of one unit for each row to the nearest, in weighted squares, for which dividing each
    /// entry by its unit keeps the cone. It must be linear, and keep units that are all equal.
    fn tie(&self, exponents: &mut [f64], weights: &[f64]) {
        exponents.fill(dot(exponents, weights) / weights.iter().sum::<f64>());
    }

    /// Whether the sizes of its rows are powers of one another, so that mild units in one row make wild ones in the next.
    fn magnifies_units(&self) -> bool {
        false
    }

    /// Writes u in the cone and v in its dual with u − v = z and u'v = 0 (Moreau). With a positive `softness`,
    /// writes an interior pair instead whose Θ is (I − P)P⁻¹, for the derivative P of u, but with eigenvalues of
    /// about `softness` for 0 and its reciprocal for ∞. Returns false if the kind cannot, and so is not polished.
    fn decompose(&self, _z: &[f64], _softness: f64, _pair: [&mut [f64]; 2]) -> bool {
        false
    }

    /// Whether these constant entries can leave only a thin slice of the cone, as in a quadratic constraint that
    /// is written about a far point.
    fn may_be_shallow(&self, _is_constant: &dyn Fn(usize) -> bool) -> bool {
        false
    }

    /// How far inside the cone the line through `point` along `rate` gets.
    fn depth(&self, _point: &[f64], _rate: &[f64]) -> f64 {
        f64::INFINITY
    }

    /// Appends the rows of a map that keeps the cone, and after which this point's entries do not cancel in it.
    /// Tells whether there is one.
    fn recentre(&self, _point: &[f64], _is_constant: &dyn Fn(usize) -> bool, _out: &mut Rewrite) -> bool {
        false
    }

    /// Appends a simpler constraint that says the same, if there is one. Each row has at most two terms that
    /// are not constant.
    fn simplify(&self, _rows: &dyn KnownRows, _out: &mut Rewrite) -> Option<Simplified> {
        None
    }
}

/// What presolve knows of one cone's rows.
pub trait KnownRows {
    fn size(&self) -> usize;

    /// The entry's value, if no variable is left in it.
    fn constant(&self, entry: usize) -> Option<f64>;

    /// Whether two rows have the same coefficients but for their signs.
    fn are_twins(&self, first: usize, second: usize) -> bool;
}

/// What a new row must be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Nonnegative,
    Zero,
    /// The next entry of [`Simplified::kind`].
    Cone,
}

/// New rows, each a weighted sum of a cone's entries.
#[derive(Debug, Default)]
pub struct Rewrite {
    pub terms: Vec<(u32, f64)>,
    /// Each row's target, and the end of its terms.
    pub rows: Vec<(Target, usize)>,
}

impl Rewrite {
    pub fn push(&mut self, target: Target, terms: impl IntoIterator<Item = (usize, f64)>) {
        self.terms.extend(terms.into_iter().map(|(entry, weight)| (entry as u32, weight)));
        self.rows.push((target, self.terms.len()));
    }

    pub fn terms_of(&self, row: usize) -> &[(u32, f64)] {
        &self.terms[row.checked_sub(1).map_or(0, |before| self.rows[before].1)..self.rows[row].1]
    }
}

/// What a cone became. Rows that must be 0 may have any multipliers, so the way back adds to those the
/// multiple of the centre that [`Geometry::distance`] gives.
#[derive(Debug, Default)]
pub struct Simplified {
    /// The cone that is left, if any.
    pub kind: Option<ConeKind>,
    /// A point z of the dual cone with z't < 0, on constant entries alone: the cone cannot hold.
    pub separator: Option<Vec<(usize, f64)>>,
}
