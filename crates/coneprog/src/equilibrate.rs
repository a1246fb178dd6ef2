//! A change of units after which the matrix, b and c all have entries near 1.
//!
//! Geometric means (Curtis and Reid, J. Inst. Maths Applics 10, 1972) undo whatever units the caller
//! chose; largest entries (Ruiz, report RAL-TR-2001-034) then bound the result. Every factor is a
//! power of two, so nothing is rounded, and a cone's nodes share theirs.

use crate::Csr;
use crate::linalg::simd::larger;
use crate::standard_form::Form;
use crate::tune::tune;
use std::ops::Range;

/// Beyond this exponent, products of factors could overflow.
const LARGEST_EXPONENT: f64 = 200.0;

/// The units of the equilibrated form: an original u is `nodes` times the new one, and an original v
/// is `objective / nodes` times the new one.
#[derive(Debug, Clone, Default)]
pub struct Units {
    pub nodes: Vec<f64>,
    pub objective: f64,
}

/// log₂|value| to within 0.09, and exact on powers of two.
#[inline(always)]
fn log(value: f64) -> f64 {
    f64::from((value.abs().to_bits() >> 32) as i32) / f64::from(1 << 20) - 1023.0
}

/// The power of two nearest 2^exponent.
#[inline(always)]
fn power(exponent: f64) -> f64 {
    f64::from_bits(((exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT) + 1023.5) as u64) << 52)
}

/// Equilibrates a form in place.
pub fn equilibrate(form: &mut Form<Csr>) -> Units {
    let mut factors: Vec<f64> = geometric_exponents(form).into_iter().map(power).collect();
    for _ in 0..tune!("RUIZ", 2.0) as usize {
        bound_entries(form, &mut factors);
    }
    let (n, nodes) = (form.variables, form.nodes());
    form.q.iter_mut().zip(&factors).for_each(|(q, factor)| *q *= factor);
    let primal = normalise(form, n..nodes, 0.0, &mut factors) * tune!("PRIMAL", 1.0);
    let curvature = form.h.as_ref().map_or(0.0, |h| primal * typical_diagonal(h, &factors));
    let dual = normalise(form, 0..n, curvature, &mut factors) * tune!("DUAL", 1.0);

    let (columns, rows) = factors.split_at_mut(n);
    form.a.scale(rows, columns);
    form.q[..n].iter_mut().for_each(|c| *c /= dual);
    form.q[n..].iter_mut().for_each(|b| *b /= primal);
    if let Some(h) = &mut form.h {
        h.scale(&columns.iter().map(|factor| factor * primal / dual).collect::<Vec<_>>(), columns);
    }
    columns.iter_mut().for_each(|factor| *factor *= primal);
    rows.iter_mut().for_each(|factor| *factor *= dual);
    Units { nodes: factors, objective: primal * dual }
}

/// Gives all the nodes of each cone among `nodes` the fold of their values.
fn pool(form: &Form<Csr>, nodes: Range<usize>, values: &mut [f64], fold: impl Fn(f64, f64) -> f64) {
    let tied = form.cones.lorentz.iter().filter(|&&cone| Some(cone) != form.cones.free);
    for cone in tied.filter(|cone| nodes.contains(&cone.node(0))) {
        let pooled = cone.nodes().map(|node| values[node]).fold(0.0, &fold);
        cone.nodes().for_each(|node| values[node] = pooled);
    }
}

/// The exponents that minimise the squared logarithms of A's entries, by rows and columns in turn.
fn geometric_exponents(form: &Form<Csr>) -> Vec<f64> {
    let (n, nodes, a) = (form.variables, form.nodes(), &form.a);
    let (mut counts, mut logs, mut squares) = (vec![0.0; nodes], vec![0.0; nodes], 0.0);
    for i in 0..a.rows() {
        let mut sum = 0.0;
        for (j, value) in a.entries(i) {
            sum += log(value);
            squares += log(value) * log(value);
            logs[j] += log(value);
            counts[j] += 1.0;
        }
        (counts[n + i], logs[n + i]) = (a.span(i).len() as f64, sum);
    }
    let total: f64 = logs[n..].iter().sum();
    let spread = squares - total * total / a.nonzeros().max(1) as f64;
    // A diagonal entry of H is the square of one in its factor, whose rows all share one exponent.
    let roots: Vec<(usize, f64)> =
        form.h.iter().flat_map(|h| (0..n).filter_map(|j| Some((j, 0.5 * log(h.get(j, j)?))))).collect();
    let weight = |j: usize, counts: &[f64]| tune!("HW", 1.0) * counts[j].max(1.0);
    let roots: Vec<(usize, f64, f64)> =
        roots.into_iter().map(|(j, root)| (j, root, weight(j, &counts))).collect();
    roots.iter().for_each(|&(j, _, weight)| counts[j] += weight);
    let root_weight: f64 = roots.iter().map(|root| root.2).sum();
    pool(form, 0..nodes, &mut counts, |a, b| a + b);
    let (mut exponents, mut sums) = (vec![0.0; nodes], vec![0.0; nodes]);
    let settle = |side: Range<usize>, sums: &mut [f64], exponents: &mut [f64]| {
        pool(form, side.clone(), sums, |a, b| a + b);
        side.map(|node| {
            let before = std::mem::replace(&mut exponents[node], -sums[node] / larger(counts[node], 1.0));
            (before - exponents[node]).abs()
        })
        .fold(0.0, larger)
    };
    for _ in 0..tune!("GEO", 8.0) as usize {
        sums.copy_from_slice(&logs);
        for i in 0..a.rows() {
            sums[n + i] += a.row(i).0.iter().map(|&j| exponents[j as usize]).sum::<f64>();
        }
        settle(n..nodes, &mut sums, &mut exponents);
        for i in 0..a.rows() {
            a.row(i).0.iter().for_each(|&j| sums[j as usize] += exponents[n + i]);
        }
        let mean = roots.iter().map(|&(j, root, weight)| weight * (root + exponents[j])).sum::<f64>()
            / root_weight.max(1e-300);
        roots.iter().for_each(|&(j, root, weight)| sums[j] += weight * (root - mean));
        if settle(0..n, &mut sums, &mut exponents) < tune!("SETTLED", 0.5) {
            break;
        }
    }
    let left = squares + exponents.iter().zip(&logs).map(|(e, l)| e * l).sum::<f64>();
    if tune!("COUNTS", 0.0) > 0.0 {
        eprint!("[spread {:.1} {:.1}] ", spread / a.nonzeros() as f64, left / a.nonzeros() as f64);
    }
    if form.h.is_none() && left > tune!("GEOVAR", 0.3) * spread {
        exponents.fill(0.0);
    }

    exponents
}

/// Divides each row and column by the square root of its largest entry.
fn bound_entries(form: &Form<Csr>, factors: &mut [f64]) {
    let (n, mut largest) = (form.variables, vec![0.0; form.nodes()]);
    for i in 0..form.a.rows() {
        let mut most = 0.0;
        for (j, value) in form.a.entries(i) {
            let size = value.abs() * factors[j] * factors[n + i];
            (most, largest[j]) = (larger(most, size), larger(largest[j], size));
        }
        largest[n + i] = most;
    }
    if let Some(h) = form.h.as_ref().filter(|_| tune!("HRUIZ", 1.0) > 0.0) {
        let typical = typical_diagonal(h, factors);
        for j in 0..n {
            largest[j] = larger(largest[j], (h.get(j, j).unwrap_or(0.0) / typical).sqrt() * factors[j]);
        }
    }
    pool(form, 0..form.nodes(), &mut largest, larger);
    for (factor, &size) in factors.iter_mut().zip(&largest) {
        *factor *= if size > 0.0 { power(-0.5 * log(size)) } else { 1.0 };
    }
}

fn typical_diagonal(h: &Csr, factors: &[f64]) -> f64 {
    let diagonal = (0..h.rows()).filter_map(|j| Some(h.get(j, j)? * factors[j] * factors[j]));
    let (sum, count) = diagonal.fold((0.0, 0.0), |(sum, count), entry| (sum + log(entry), count + 1.0));
    if count > 0.0 { power(sum / count) * tune!("CURV", 1.0) } else { 0.0 }
}

/// Returns the typical size of b or of c, at least `least`.
///
/// An entry that lies in its cone (a limit that 0 meets, a cost that pushes towards 0) may be idle, and
/// then says nothing of the solution's size. Those that lie far above all the others are left out, and
/// their rows or columns shrink instead.
fn normalise(form: &mut Form<Csr>, side: Range<usize>, least: f64, factors: &mut [f64]) -> f64 {
    let Form { q, cones, .. } = form;
    let mut slack = Vec::new();
    let mut driving = Vec::new();
    let orthant = cones.orthants.iter().find(|nodes| !nodes.is_empty() && side.contains(&nodes.start));
    let orthant = orthant.cloned().unwrap_or_default();
    let lorentz = cones.lorentz.iter().filter(|cone| side.contains(&cone.node(0)));
    let cone_size =
        |cone: &crate::cones::Placed, q: &[f64]| cone.nodes().map(|node| q[node].abs()).fold(0.0, larger);
    for node in side.clone().filter(|&node| q[node] != 0.0) {
        if orthant.contains(&node) && q[node] > 0.0 {
            slack.push(q[node]);
        } else if orthant.contains(&node) || !cones.nodes.contains(&node) {
            driving.push(q[node].abs());
        }
    }
    for cone in lorentz.clone() {
        let size = cone_size(cone, q);
        if size > 0.0 {
            if cone.contains(q) { &mut slack } else { &mut driving }.push(size);
        }
    }
    let gap = tune!("GAP", 1e4);
    let mut level = driving.iter().copied().fold(least, larger);
    if level == 0.0 {
        level = slack.iter().copied().reduce(f64::min).unwrap_or(1.0);
    }
    loop {
        let next = slack.iter().copied().filter(|&size| size <= gap * level).fold(level, larger);
        if next == level {
            break;
        }
        level = next;
    }
    let counted = driving.iter().chain(&slack).filter(|&&size| size <= level);
    let p = tune!("NORM", 2.0);
    let (squares, count) =
        counted.fold((0.0, 0.0), |(sum, count), size| (sum + (size / level).powf(p), count + 1.0));
    let count = (side.len() as f64).min(tune!("ALL", 1.0) * count);
    let typical = power(log(if squares > 0.0 {
        larger(level * (squares / count).powf(1.0 / p), least)
    } else {
        level
    }));

    let level = typical * tune!("SHRINK", 1e300).min(level / typical);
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
    typical
}
