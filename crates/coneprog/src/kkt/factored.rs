//! A step solver built on the reduced system's factor L D L'.
//!
//! With the terms kept outside, the matrix is  L (D − Z Σ Z') L',  where Z = L⁻¹ times the terms' vectors
//! and Σ holds their signs. The solvers differ in how they invert that middle matrix.

use super::reduced::{Analysis, Reduced, Regularisation};
use super::{KktSolver, System};
use crate::cones::Scaling;
use crate::runtime::{Budget, Unfinished};

/// Inverts the matrix between L and L'.
pub trait Middle: Send {
    /// Follows each factorisation.
    fn update(&mut self, reduced: &mut Reduced);

    fn solve<const R: usize>(&mut self, pivots: &[f64], x: &mut [[f64; R]]);

    /// About what `update` and `solve` cost, in indexed multiply-adds, beside the solves that find Z.
    fn work(&self) -> (f64, f64);
}

/// The middle matrix where no term is kept outside: D alone.
pub struct Diagonal;

impl Middle for Diagonal {
    fn update(&mut self, _: &mut Reduced) {}

    fn solve<const R: usize>(&mut self, pivots: &[f64], x: &mut [[f64; R]]) {
        crate::linalg::simd::vectorized!(for (x, pivot) in x.iter_mut().zip(pivots) {
            x.iter_mut().for_each(|x| *x /= pivot);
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
    z.chunks_exact_mut(size).for_each(|column| reduced.analysis.ldl.forward(column.as_chunks_mut::<1>().0));
}

pub struct Factored<M> {
    reduced: Reduced,
    middle: M,
    by_place: Vec<f64>,
}

impl<M: Middle> Factored<M> {
    pub fn new(reduced: Reduced, middle: M) -> Self {
        Self { by_place: vec![0.0; 2 * reduced.size()], reduced, middle }
    }

    fn solve_together<const R: usize>(&mut self, scaling: &Scaling, mut systems: [System; R]) {
        let x = &mut self.by_place.as_chunks_mut::<R>().0[..self.reduced.size()];
        for (r, system) in systems.iter_mut().enumerate() {
            self.reduced.reduce(scaling, [system.rhs, system.solution], r, x);
        }
        let ldl = &mut self.reduced.analysis.ldl;
        ldl.forward(x);
        self.middle.solve(&ldl.pivots, x);
        ldl.backward(x);
        for (r, system) in systems.into_iter().enumerate() {
            self.reduced.expand(scaling, [system.rhs, system.solution], r, x);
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
        self.reduced.factor(scaling, regularisation, budget)?;
        self.middle.update(&mut self.reduced);
        Ok(())
    }

    fn solve(&mut self, scaling: &Scaling, system: System) {
        self.solve_together(scaling, [system]);
    }

    fn solve_pair(&mut self, scaling: &Scaling, systems: [System; 2]) {
        self.solve_together(scaling, systems);
    }

    fn work(&self) -> (f64, f64) {
        let ((factor, solve), (update, middle)) = (self.reduced.work(), self.middle.work());
        (factor + update, solve + middle)
    }

    fn bytes(&self) -> usize {
        self.reduced.bytes()
    }

    fn into_analysis(self: Box<Self>) -> Analysis {
        self.reduced.analysis
    }
}
