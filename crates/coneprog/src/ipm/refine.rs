//! Refinement of a direction against the true Newton system.
//!
//! A direction has two values of dv: the one that complementarity asks for, and the one that keeps the
//! linear equations, M du + q dτ + ηr. Their difference is its error. It is measured in scaled space,
//! where it matters only beside λ, and is reduced by generalised conjugate residuals (Eisenstat, Elman
//! and Schultz, SIAM J. Numer. Anal. 20, 1983) with the factor as preconditioner. A rebased cone's own
//! equations hold by formula, so it has no error.

use super::iterate::Step;
use super::newton::{Direction, Here, Newton, steeper};
use crate::cones::{Map, Piece};
use crate::linalg::simd::{axpy, dot, larger, largest, vectorized};

/// The most corrections of one direction.
const DEPTH: usize = 8;

/// An error this small beside √μ changes no step.
const TOLERANCE: f64 = 1e-2;

/// An error that adds to the residual matters beside the residual, and counts with this weight.
const RESIDUAL_WEIGHT: f64 = 0.1;

/// Complementarity takes an error of up to this share of λ's distance to the boundary.
const ABSORBED: f64 = 0.1;

/// Refinement ends after two corrections in a row that each remove less than this share of the squared error.
const SLOW: f64 = 0.3;

/// No stabler step solver stands behind an operator block, so while the vectors are short, refinement goes deeper
/// and does not end for being slow.
const DEEPEST: usize = 32;
const LONGEST_DEEP: usize = 1 << 14;

/// A direction's largest error beside √μ, before refinement and after it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Accuracy {
    pub raw: f64,
    pub refined: f64,
}

pub struct Refiner {
    /// The last refined direction's dv.
    pub dv: Vec<f64>,
    /// By how much that dv misses the linear equations.
    pub leak: Vec<f64>,
    error: Vec<f64>,
    /// The last measured d in the form's own basis, if some cone is rebased.
    restored: Vec<f64>,
    /// Each correction's d, then its change of the error. Those changes are orthonormal. The first few lie in
    /// an idle direction's vectors instead.
    basis: Vec<f64>,
    thetas: [f64; DEEPEST],
}

/// An iterate, with the weight of the errors outside the cones.
#[derive(Clone, Copy)]
struct Gauge<'a> {
    here: Here<'a>,
    free_weight: f64,
}

impl Refiner {
    pub fn new(coords: usize) -> Self {
        let [dv, leak, error] = std::array::from_fn(|_| vec![0.0; coords]);
        Self {
            dv,
            leak,
            error,
            restored: Vec::new(),
            basis: Vec::with_capacity((2 * DEPTH - Direction::VECTORS) * coords),
            thetas: [0.0; DEEPEST],
        }
    }

    /// Also returns the direction's new reach, if it has changed and that is wanted. `idle` is overwritten.
    pub fn refine(
        &mut self,
        here: Here,
        newton: &mut Newton,
        [direction, idle]: [&mut Direction; 2],
        wants_reach: bool,
    ) -> (Accuracy, Option<Step>) {
        let unit = here.residuals.mu.sqrt();
        let free_weight = RESIDUAL_WEIGHT * unit / larger(here.residuals.mu, here.residuals.typical());
        let gauge = Gauge { here, free_weight };
        let raw = self.measure(gauge, newton, direction) / unit;
        if raw <= TOLERANCE || !raw.is_finite() {
            return (Accuracy { raw, refined: raw }, None);
        }
        let (mut squares, mut slow) = (inner(here, &self.error, &self.error), 0);
        let is_deep = !here.form.cones.rebased.is_empty() && self.dv.len() <= LONGEST_DEEP;
        let (most, least_share) = if is_deep { (DEEPEST, 0.0) } else { (DEPTH, SLOW) };
        for depth in 0..most {
            let Some(weight) = self.extend_basis(gauge, newton, idle, depth) else { break };
            let ([d, change], mut size) =
                (pairs(idle, &mut self.basis).nth(depth).expect("it was just added"), 0.0);
            direction.theta += weight * self.thetas[depth];
            let visit = |piece: &Piece, [sum, error]: [&mut [f64]; 2]| {
                vectorized!({
                    axpy(sum, weight, piece.of(d));
                    axpy(error, -weight, piece.of(change));
                    largest(error)
                })
            };
            here.scaling.fold([&mut direction.d, &mut self.error], visit, |own| size = larger(size, own));
            let size = self.harm(gauge, newton, direction, size);
            slow = if weight * weight < least_share * squares { slow + 1 } else { 0 };
            squares -= weight * weight;
            if size <= TOLERANCE * unit || slow == 2 {
                break;
            }
        }
        idle.clear_free(here.form);
        let reach = direction.complete(here, None, wants_reach);
        (Accuracy { raw, refined: self.measure(gauge, newton, direction) / unit }, Some(reach))
    }

    /// Settles the last refined direction's dv, and returns its reach. Its error goes into complementarity as far as
    /// that is harmless, and the rest into the residual.
    pub fn settle(&mut self, here: Here, direction: &mut Direction) -> Step {
        here.scaling.cones.copy_rebased(&self.restored, &mut direction.d);
        let visit = |piece: &Piece, [scaled_v, error, dv, leak]: [&mut [f64]; 4]| {
            let coords = piece.conic.clone();
            vectorized!(axpy(&mut scaled_v[coords.clone()], -1.0, &error[coords.clone()]));
            piece.excess(ABSORBED, error);
            vectorized!(if largest(&error[coords.clone()]) > 0.0 {
                axpy(&mut scaled_v[coords.clone()], 1.0, &error[coords.clone()]);
                piece.apply(Map::UnscaleDual, error, leak);
                for (dv, leak) in dv[coords.clone()].iter_mut().zip(&mut leak[coords]) {
                    (*dv, *leak) = (*dv + *leak, -*leak);
                }
            } else {
                leak[coords].fill(0.0);
            });
            for free in piece.free() {
                leak[free.clone()]
                    .iter_mut()
                    .zip(&mut dv[free])
                    .for_each(|(leak, dv)| *leak = std::mem::take(dv));
            }
            piece.steepness(piece.of(&direction.scaled_u), scaled_v)
        };
        let (outputs, mut most) =
            ([&mut direction.scaled_v[..], &mut self.error, &mut self.dv, &mut self.leak], [0.0; 2]);
        here.scaling.fold(outputs, visit, |own| most = steeper(most, own));
        direction.reach(most)
    }

    /// Writes the linear equations' dv and the error, and returns the harm of that.
    fn measure(&mut self, gauge: Gauge, newton: &mut Newton, direction: &Direction) -> f64 {
        let change = (&direction.d[..], direction.theta, direction.eta);
        linear_dv(gauge.here, newton, change, &mut self.restored, &mut self.dv);
        let visit = |piece: &Piece, [error]: [&mut [f64]; 1]| {
            gauge.scale(piece, &self.dv, error);
            vectorized!({
                error
                    .iter_mut()
                    .zip(piece.of(&direction.scaled_v))
                    .for_each(|(error, wanted)| *error = wanted - *error);
                piece.rebased.iter().for_each(|coords| error[coords.clone()].fill(0.0));
                largest(error)
            })
        };
        let mut size = 0.0;
        gauge.here.scaling.fold([&mut self.error], visit, |own| size = larger(size, own));
        self.harm(gauge, newton, direction, size)
    }

    /// The `size` of the error's largest entry, or what [`settle`](Self::settle) would add to the residual if that
    /// matters less.
    fn harm(
        &mut self,
        Gauge { here, free_weight }: Gauge,
        newton: &mut Newton,
        direction: &Direction,
        size: f64,
    ) -> f64 {
        // `largest` passes over a NaN, but a NaN anywhere in d reaches θ.
        let size = if direction.theta.is_finite() { size } else { f64::INFINITY };
        if size <= TOLERANCE * here.residuals.mu.sqrt() || !size.is_finite() {
            return size;
        }
        let visit = |piece: &Piece, [excess, leak]: [&mut [f64]; 2]| {
            excess.copy_from_slice(piece.of(&self.error));
            piece.excess(ABSORBED, excess);
            piece.apply(Map::UnscaleDual, excess, leak);
            vectorized!({
                let in_cones = free_weight * largest(&leak[piece.conic.clone()]);
                piece.free().into_iter().fold(in_cones, |most, free| larger(most, largest(&excess[free])))
            })
        };
        let mut added = 0.0;
        here.scaling.fold([&mut newton.rhs, &mut self.leak], visit, |own| added = larger(added, own));
        size.min(added)
    }

    /// Adds the correction for the present error, and returns how much of it to take.
    fn extend_basis(
        &mut self,
        gauge: Gauge,
        newton: &mut Newton,
        idle: &mut Direction,
        depth: usize,
    ) -> Option<f64> {
        let (Gauge { here, free_weight }, coords) = (gauge, self.dv.len());
        let own = (2 * (depth + 1)).saturating_sub(Direction::VECTORS) * coords;
        self.basis.resize(self.basis.len().max(own), 0.0);
        let (mut earlier, mut basis) = ([const { None }; DEEPEST], pairs(idle, &mut self.basis));
        earlier[..depth].fill_with(|| basis.next());
        let ([d, change], (thetas, theta)) = (basis.next()?, self.thetas.split_at_mut(depth));
        let theta = &mut theta[0];
        *theta = newton.correct(here, (&self.error, free_weight), d);
        linear_dv(here, newton, (d, *theta, 0.0), &mut self.restored, &mut self.dv);
        here.scaling.each([change, &mut self.leak], |piece, [change, scaled]| {
            gauge.scale(piece, &self.dv, change);
            piece.apply(Map::Scale, piece.of(d), scaled);
            vectorized!({
                axpy(&mut change[piece.conic.clone()], 1.0, &scaled[piece.conic.clone()]);
                axpy(change, *theta, piece.lambda());
            });
            piece.rebased.iter().for_each(|coords| change[coords.clone()].fill(0.0));
        });
        for ([other_d, other_change], other_theta) in earlier.iter().flatten().zip(&*thetas) {
            let overlap = inner(here, change, other_change);
            here.scaling.each([d, change], |piece, [d, change]| {
                vectorized!({
                    axpy(d, -overlap, piece.of(other_d));
                    axpy(change, -overlap, piece.of(other_change));
                })
            });
            *theta -= overlap * other_theta;
        }
        let unit = inner(here, change, change).sqrt().recip();
        *theta *= unit;
        let weight = here.scaling.sum([d, change], |piece, [d, change]| {
            vectorized!({
                d.iter_mut().for_each(|entry| *entry *= unit);
                change.iter_mut().for_each(|entry| *entry *= unit);
                dot(change, piece.of(&self.error))
            })
        });
        Some(weight).filter(|weight| weight.is_finite() && unit > 0.0)
    }
}

impl Gauge<'_> {
    /// Takes a piece of dv to where errors are measured.
    fn scale(self, piece: &Piece, dv: &[f64], scaled: &mut [f64]) {
        piece.apply(Map::ScaleDual, piece.of(dv), scaled);
        for free in piece.free() {
            scaled[free.clone()]
                .iter_mut()
                .zip(&piece.of(dv)[free])
                .for_each(|(scaled, dv)| *scaled = self.free_weight * dv);
        }
    }
}

/// The corrections, each as its d and its change of the error.
fn pairs<'a>(idle: &'a mut Direction, later: &'a mut [f64]) -> impl Iterator<Item = [&'a mut [f64]; 2]> {
    let later = later.chunks_exact_mut(idle.d.len());
    let mut vectors = idle.vectors().into_iter().chain(later);
    std::iter::from_fn(move || Some([vectors.next()?, vectors.next()?]))
}

fn inner(here: Here, a: &[f64], b: &[f64]) -> f64 {
    here.scaling.sum([], |piece, []| vectorized!(dot(piece.of(a), piece.of(b))))
}

/// dv = Md + θ(r + v) + ηr.
fn linear_dv(
    here: Here,
    newton: &Newton,
    (d, theta, eta): (&[f64], f64, f64),
    restored: &mut Vec<f64>,
    dv: &mut [f64],
) {
    here.scaling.each([dv], |piece, [dv]| {
        vectorized!(for ((dv, r), v) in
            dv.iter_mut().zip(piece.of(&here.residuals.r)).zip(piece.of(&here.point.v))
        {
            *dv = (theta + eta) * r + theta * v;
        });
    });
    if here.form.cones.rebased.is_empty() {
        return newton.solver.add_product(here.scaling, d, dv);
    }
    d.clone_into(restored);
    here.scaling.restore(restored);
    newton.solver.add_product(here.scaling, restored, dv);
}
