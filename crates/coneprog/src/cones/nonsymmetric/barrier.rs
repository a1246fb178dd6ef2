//! What the scaling needs of a cone's barrier F, which has the degree 3.

use super::wide::{Triple, Wide};
use crate::cones::ConeKind;
use crate::linalg::simd::WIDE;

/// F about a point x, in coordinates in which F″(x) = I and x = (√3, 0, 0). Near the boundary F″ has a
/// condition of 1/μ², so it is never formed: the axes are known in closed form.
pub struct Frame {
    /// Positive if x is inside the cone. If not, the rest means nothing.
    pub margin: Wide,
    /// The second and third axes.
    pub axes: [Triple; 2],
    /// The rows that give a vector's second and third coordinates.
    pub rows: [Triple; 2],
    /// The entries 111, 112, 122 and 222 of −½F‴ on those two axes. Homogeneity gives the others.
    pub cubic: [Wide; 4],
}

/// The barriers of [`WIDE`] cones of one family.
pub trait Barrier: Copy + Send + Sync + 'static {
    fn of(kinds: [ConeKind; WIDE]) -> Self;

    /// One cone's barrier, in every lane.
    fn spread(self, lane: usize) -> Self;

    /// Positive inside the cone, and nowhere else.
    fn margin(self, x: Triple) -> Wide;

    /// A linear map that takes the dual cone onto the cone.
    fn mirror(self, z: Triple) -> Triple;

    fn frame(self, x: Triple) -> Frame;

    /// The point x̃ with −F′(x̃) = z, to about six digits in its own frame, and a number that is positive if z is
    /// inside the dual cone.
    fn shadow(self, z: Triple) -> (Triple, Wide);
}
