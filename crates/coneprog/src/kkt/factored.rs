//! A step solver built on the reduced system's factor L D L'.
//!
//! With the terms kept outside, the matrix is  L (D − Z Σ Z') L',  where Z = L⁻¹ times the terms' vectors
//! and Σ holds their signs. The solvers differ in how they invert that middle matrix.

use super::apart::Apart;
use super::reduced::{Analysis, Reduced, Regularisation};
use super::{KktSolver, System};
use crate::cones::{Scaling, Split};
use crate::linalg::ldl::Ldl;
use crate::linalg::simd::vectorized;
use crate::runtime::{Budget, Unfinished};

/// Inverts the matrix between L and L'.
pub trait Middle: Send {
    /// Follows each factorisation.
    fn update(&mut self, reduced: &mut Reduced);

    fn solve<const R: usize>(&mut self, ldl: &Ldl, x: &mut [[f64; R]]);

    /// About what `update` and `solve` cost, in indexed multiply-adds, beside the solves that find Z.
    fn work(&self) -> (f64, f64);
}

/// The middle matrix where no term is kept outside: D alone.
pub struct Diagonal;

impl Middle for Diagonal {
    fn update(&mut self, _: &mut Reduced) {}

    fn solve<const R: usize>(&mut self, ldl: &Ldl, x: &mut [[f64; R]]) {
        ldl.team.fit(x.len()).stretches(x, |start, x| {
            vectorized!(for (x, pivot) in x.iter_mut().zip(&ldl.pivots[start..]) {
                x.iter_mut().for_each(|x| *x /= pivot);
            })
        });
    }

    fn work(&self) -> (f64, f64) {
        (0.0, 0.0)
    }
}

/// Writes Z, column after column, and Σ.
pub fn project_terms(reduced: &mut Reduced, z: &mut [f64], signs: &mut [f64]) {
    let size = reduced.size().max(1);
    z.fill(0.0);
    for (((sign, support, values), column), to) in reduced.terms().zip(z.chunks_exact_mut(size)).zip(signs) {
        let position = reduced.analysis.ldl.position();
        support
            .iter()
            .zip(values)
            .for_each(|(&coord, &value)| column[position[coord as usize] as usize] = value);
        *to = sign;
    }
    let padded = &mut reduced.spare;
    padded.resize(reduced.analysis.ldl.padded_size().max(size), 0.0);
    for column in z.chunks_exact_mut(size) {
        padded[..size].copy_from_slice(column);
        reduced.analysis.ldl.forward(padded.as_chunks_mut::<1>().0);
        column.copy_from_slice(&padded[..size]);
    }
}

pub struct Factored<M> {
    inner: Inner<M>,
    apart: Option<Apart>,
}

/// Solves without the terms of the cones that are set apart.
pub struct Inner<M> {
    reduced: Reduced,
    middle: M,
    by_place: Vec<f64>,
}

impl<M: Middle> Inner<M> {
    pub fn split(&self) -> &Split {
        &self.reduced.split
    }

    pub fn solve<const R: usize>(&mut self, scaling: &Scaling, systems: &mut [System; R]) {
        let x = &mut self.by_place.as_chunks_mut::<R>().0[..self.reduced.analysis.ldl.padded_size()];
        self.reduced.reduce(scaling, systems, x);
        let ldl = &mut self.reduced.analysis.ldl;
        ldl.forward(x);
        self.middle.solve(ldl, &mut x[..ldl.pivots.len()]);
        ldl.backward(x);
        self.reduced.expand(scaling, systems, x);
    }
}

impl<M: Middle> Factored<M> {
    pub fn new(reduced: Reduced, middle: M) -> Self {
        let (cones, coords) = (&reduced.plan.apart, reduced.plan.index.len());
        let apart = (!cones.is_empty()).then(|| Apart::new(cones.iter().map(|cone| cone.1.clone()), coords));
        let by_place = vec![0.0; 2 * reduced.analysis.ldl.padded_size()];
        Self { inner: Inner { reduced, middle, by_place }, apart }
    }

    fn solve_together<const R: usize>(&mut self, scaling: &Scaling, mut systems: [System; R]) {
        self.inner.solve(scaling, &mut systems);
        if let Some(apart) = &mut self.apart {
            for system in systems {
                apart.correct(scaling, self.inner.split(), system.solution);
            }
        }
    }
}

impl<M: Middle> KktSolver for Factored<M> {
    fn factor(
        &mut self,
        scaling: &Scaling,
        regularisation: Regularisation,
        budget: &Budget,
    ) -> Result<(), Unfinished> {
        let Self { inner, apart } = self;
        inner.reduced.factor(scaling, regularisation, budget)?;
        inner.middle.update(&mut inner.reduced);
        if let Some(apart) = apart {
            apart.factor(inner, scaling, regularisation.relative);
        }
        Ok(())
    }

    fn solve(&mut self, scaling: &Scaling, system: System) {
        self.solve_together(scaling, [system]);
    }

    fn solve_pair(&mut self, scaling: &Scaling, systems: [System; 2]) {
        self.solve_together(scaling, systems);
    }

    fn add_product(&self, scaling: &Scaling, d: &[f64], sum: &mut [f64]) {
        let Reduced { parts, plan, .. } = &self.inner.reduced;
        parts.add_product(&plan.leaves, scaling, d, sum);
    }

    fn work(&self) -> (f64, f64) {
        let ((factor, solve), (update, middle)) = (self.inner.reduced.work(), self.inner.middle.work());
        let (cones, entries) =
            (self.inner.reduced.plan.apart.len(), self.apart.as_ref().map_or(0, Apart::entries));
        (factor + update + (2 * cones) as f64 * solve, solve + middle + entries as f64 / 2.0)
    }

    fn bytes(&self) -> usize {
        self.inner.reduced.bytes() + self.apart.as_ref().map_or(0, |apart| 16 * apart.entries())
    }

    fn into_analysis(self: Box<Self>) -> Analysis {
        self.inner.reduced.analysis
    }
}
