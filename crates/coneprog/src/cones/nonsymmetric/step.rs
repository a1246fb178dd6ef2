//! The longest step inside a cone, which has no closed form.

use super::barrier::Barrier;
use super::wide::{Triple, Wide, all_positive};
use crate::linalg::simd::{Lanes, WIDE};

/// A step is found to this share of its distance from 1, which sets the centring and the clearance.
const PRECISION: f64 = 0.01;
const FINEST_PRECISION: f64 = 1e-6;

/// A shorter step is none.
const SHORTEST: f64 = 1e-12;

/// The longest step from `x` along `direction` that all these cones allow, if that is below `step`. It errs
/// on the short side.
#[inline(always)]
pub fn shorten(barrier: impl Barrier, x: Triple, direction: Triple, mut step: f64) -> f64 {
    let mut margins = barrier.margin(x + direction * Wide::splat(step));
    if all_positive(margins) {
        return step;
    }
    for lane in 0..WIDE {
        if margins.0[lane] > 0.0 {
            continue;
        }
        step = search(barrier.spread(lane), x.spread(lane), direction.spread(lane), step);
        margins = barrier.margin(x + direction * Wide::splat(step));
    }
    step
}

/// Narrows the step of one cone, which fills every lane, by trying [`WIDE`] steps at once.
#[inline(always)]
fn search(barrier: impl Barrier, x: Triple, direction: Triple, mut outside: f64) -> f64 {
    const COUNTS: Wide = Lanes([1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]);
    let mut inside = 0.0;
    while outside > SHORTEST
        && outside - inside > outside * (PRECISION * (1.0 - outside).abs()).max(FINEST_PRECISION)
    {
        let spacing = (outside - inside) / (WIDE + 1) as f64;
        let margins = barrier.margin(x + direction * (COUNTS * spacing + inside));
        inside += spacing * margins.0.iter().take_while(|&&margin| margin > 0.0).count() as f64;
        outside = inside + spacing;
    }
    inside
}
