//! The size of b and of c.
//!
//! An entry that lies in its cone (a limit that 0 meets, a cost that pushes towards 0) may be idle, and
//! then says nothing of the solution's size. Those that lie far above all the others are left out, and
//! their rows or columns shrink instead.

use crate::cones::Placed;
use crate::data::{Form, NOMINAL_LIMIT};
use crate::linalg::simd::{larger, log, power};
use std::ops::Range;

/// Entries beyond a gap of this factor are taken to be idle.
const IDLE_GAP: f64 = 1e4;

/// A limit of the size that people write for "no limit" needs only this gap.
const NOMINAL_GAP: f64 = 10.0;

/// Returns the typical size of q on one side, at least `least`, and shrinks the idle entries.
pub fn normalise(form: &mut Form, side: Range<usize>, least: f64, factors: &mut [f64]) -> f64 {
    let Form { q, cones, variables, .. } = form;
    let orthant = cones.orthants.iter().find(|coords| !coords.is_empty() && side.contains(&coords.start));
    let orthant = orthant.cloned().unwrap_or_default();
    let blocks = cones.blocks.iter().filter(|cone| side.contains(&cone.coord(0)));
    let scratch = &mut Vec::new();
    let cone_size = |cone: &Placed, q: &[f64]| cone.coords().map(|coord| q[coord].abs()).fold(0.0, larger);
    let (mut slack, mut driving) = (Vec::with_capacity(side.len()), Vec::with_capacity(side.len()));
    for coord in side.clone().filter(|&coord| q[coord] != 0.0) {
        if orthant.contains(&coord) && q[coord] > 0.0 {
            let is_nominal = coord >= *variables && q[coord] >= NOMINAL_LIMIT * factors[coord];
            slack.push((q[coord], if is_nominal { NOMINAL_GAP } else { IDLE_GAP }));
        } else if orthant.contains(&coord) || !cones.coords.contains(&coord) {
            driving.push(q[coord].abs());
        }
    }
    for (cone, size) in blocks.clone().map(|cone| (cone, cone_size(cone, q))).filter(|(_, size)| *size > 0.0)
    {
        if cone.admits(q, scratch) { slack.push((size, IDLE_GAP)) } else { driving.push(size) }
    }
    let level = highest_active(&driving, &slack, least);
    let counted = driving
        .iter()
        .chain(slack.iter().map(|(size, _)| size))
        .filter(|&&size| size <= level)
        .map(|size| size / level);
    let (squares, count) = counted.fold((0.0, 0.0), |(sum, count), share| (sum + share * share, count + 1.0));

    let shrink = |size: f64| if size > 2.0 * level { power(log(level) - log(size)) } else { 1.0 };
    for coord in orthant {
        let factor = shrink(q[coord]);
        (q[coord], factors[coord]) = (q[coord] * factor, factors[coord] * factor);
    }
    for cone in blocks {
        let factor = shrink(cone_size(cone, q));
        if factor < 1.0 && cone.admits(q, scratch) {
            cone.coords()
                .for_each(|coord| (q[coord], factors[coord]) = (q[coord] * factor, factors[coord] * factor));
        }
    }
    power(log(if squares > 0.0 { larger(level * (squares / count).sqrt(), least) } else { level }))
}

/// The largest size that is not idle. Each slack entry comes with the gap that would make it so.
fn highest_active(driving: &[f64], slack: &[(f64, f64)], least: f64) -> f64 {
    let mut level = driving.iter().copied().fold(least, larger);
    if level == 0.0 {
        level = slack.iter().map(|&(size, _)| size).reduce(f64::min).unwrap_or(1.0);
    }
    loop {
        let near = slack.iter().filter(|&&(size, gap)| size <= gap * level);
        let next = near.fold(level, |most, &(size, _)| larger(most, size));
        if next == level {
            return level;
        }
        level = next;
    }
}
