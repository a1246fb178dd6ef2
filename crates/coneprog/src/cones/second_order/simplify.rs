//! Presolve's reductions of a second-order cone. Its constant tail rows count as one row, their norm.

use super::turn;
use crate::cones::{ConeKind, KnownRows, Rewrite, Simplified, Target};
use std::f64::consts::FRAC_1_SQRT_2;

pub fn simplify(heads: usize, rows: &dyn KnownRows, out: &mut Rewrite) -> Option<Simplified> {
    let tail = heads..rows.size();
    let varying = || tail.clone().filter(|&entry| rows.constant(entry).is_none());
    let constants = || tail.clone().filter_map(|entry| Some((entry, rows.constant(entry)?)));
    let count = varying().count();
    let norm = if count < tail.len() { constants().fold(0.0, |norm, (_, t)| t.hypot(norm)) } else { 0.0 };
    let minus_norm = || constants().filter(|(_, t)| *t != 0.0).map(|(entry, t)| (entry, -t / norm));
    let length = count + usize::from(norm != 0.0);

    let mut found = Simplified::default();
    if let (Some(first), Some(last)) = (rows.constant(0), rows.constant(heads - 1)) {
        found.separator = separator(heads, [first, last], norm, constants());
        if count == 0 {
            return Some(found);
        }
        if heads == 1 && first <= 0.0 {
            varying().for_each(|entry| out.push(Target::Zero, [(entry, 1.0)]));
            return Some(found);
        }
    }
    if heads == 2 && length == 0 {
        (0..2).for_each(|head| out.push(Target::Nonnegative, [(head, 1.0)]));
    } else if heads == 1 && count == 0 {
        out.push(Target::Nonnegative, [(0, 1.0)].into_iter().chain(minus_norm()));
    } else if let (1, 1, Some(entry)) = (heads, length, varying().next()) {
        [1.0, -1.0].into_iter().for_each(|sign| out.push(Target::Nonnegative, [(0, 1.0), (entry, sign)]));
    } else {
        // ‖(t − s, x)‖ ≤ t + s cancels, and has twice the entries of its rotated form.
        let may_turn = heads == 1 && rows.constant(0).is_none();
        let twin = may_turn.then(|| varying().find(|&entry| rows.are_twins(0, entry))).flatten();
        if twin.is_none() && length == tail.len() && found.separator.is_none() {
            return None;
        }
        match twin {
            Some(twin) => [FRAC_1_SQRT_2, -FRAC_1_SQRT_2]
                .into_iter()
                .for_each(|weight| out.push(Target::Cone, [(0, FRAC_1_SQRT_2), (twin, weight)])),
            None => (0..heads).for_each(|head| out.push(Target::Cone, [(head, 1.0)])),
        }
        varying()
            .filter(|&entry| Some(entry) != twin)
            .for_each(|entry| out.push(Target::Cone, [(entry, 1.0)]));
        if norm != 0.0 {
            out.push(Target::Cone, minus_norm());
        }
        found.kind = Some(if heads == 2 || twin.is_some() { ConeKind::Rotated } else { ConeKind::Lorentz });
    }
    Some(found)
}

/// With constant heads, the constant part of the tail must already fit. If it does not, the normal of the
/// cone's nearest face shows that.
fn separator(
    heads: usize,
    [first, last]: [f64; 2],
    tail_norm: f64,
    tail: impl Iterator<Item = (usize, f64)>,
) -> Option<Vec<(usize, f64)>> {
    let [head, across] = if heads == 1 { [first, 0.0] } else { turn(first, last) };
    let norm = tail_norm.hypot(across);
    let share = |value: f64| if norm > 0.0 { -value / norm } else { 0.0 };
    let on_heads = if heads == 1 { [1.0, 0.0] } else { turn(1.0, share(across)) };
    let normal = on_heads.into_iter().enumerate().take(heads).chain(tail.map(|(entry, t)| (entry, share(t))));
    (norm > head).then(|| normal.collect())
}
