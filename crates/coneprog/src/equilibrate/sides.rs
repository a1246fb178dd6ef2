//! The size of b and of c.
//!
//! An entry that lies in its cone (a limit that 0 meets, a cost that pushes towards 0) may be idle, and
//! then says nothing of the solution's size. Those that lie far above all the others are left out, and
//! their rows or columns shrink instead.

use super::{log, power};
use crate::Csr;
use crate::cones::Placed;
use crate::linalg::simd::larger;
use crate::problem::NOMINAL_LIMIT;
use crate::standard_form::Form;
use std::ops::Range;

/// Entries beyond a gap of this factor are taken to be idle.
const IDLE_GAP: f64 = 1e4;

/// A limit of the size that people write for "no limit" needs only this gap.
const NOMINAL_GAP: f64 = 10.0;

/// Returns the typical size of q on one side, at least `least`, and shrinks the idle entries.
pub fn normalise(form: &mut Form<Csr>, side: Range<usize>, least: f64, factors: &mut [f64]) -> f64 {
    let Form { q, cones, variables, .. } = form;
    let orthant = cones.orthants.iter().find(|nodes| !nodes.is_empty() && side.contains(&nodes.start));
    let orthant = orthant.cloned().unwrap_or_default();
    let lorentz = cones.lorentz.iter().filter(|cone| side.contains(&cone.node(0)));
    let cone_size = |cone: &Placed, q: &[f64]| cone.nodes().map(|node| q[node].abs()).fold(0.0, larger);
    let (mut slack, mut driving) = (Vec::with_capacity(side.len()), Vec::with_capacity(side.len()));
    for node in side.clone().filter(|&node| q[node] != 0.0) {
        if orthant.contains(&node) && q[node] > 0.0 {
            let is_nominal = node >= *variables && q[node] >= NOMINAL_LIMIT * factors[node];
            slack.push((q[node], if is_nominal { NOMINAL_GAP } else { IDLE_GAP }));
        } else if orthant.contains(&node) || !cones.nodes.contains(&node) {
            driving.push(q[node].abs());
        }
    }
    for (cone, size) in lorentz.clone().map(|cone| (cone, cone_size(cone, q))).filter(|(_, size)| *size > 0.0)
    {
        if cone.contains(q) { slack.push((size, IDLE_GAP)) } else { driving.push(size) }
    }
    let level = highest_active(&driving, &slack, least);
    let counted = driving
        .iter()
        .chain(slack.iter().map(|(size, _)| size))
        .filter(|&&size| size <= level)
        .map(|size| size / level);
    let (squares, count) = counted.fold((0.0, 0.0), |(sum, count), share| (sum + share * share, count + 1.0));

    let shrink = |size: f64| if size > 2.0 * level { power(log(level) - log(size)) } else { 1.0 };
    for node in orthant {
        let factor = shrink(q[node]);
        (q[node], factors[node]) = (q[node] * factor, factors[node] * factor);
    }
    for cone in lorentz {
        let factor = shrink(cone_size(cone, q));
        if factor < 1.0 && cone.contains(q) {
            cone.nodes()
                .for_each(|node| (q[node], factors[node]) = (q[node] * factor, factors[node] * factor));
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
