//! A solution kept from one solve to start the next.

use crate::data::Form;
use crate::ipm::{Iterate, Start};
use crate::transform::equilibrate::Equilibration;
use crate::transform::standard_form::Mapping;

/// The centre's share in a warm start, as its authors advise.
const CENTRE_SHARE: f64 = 0.01;

/// The last solution by coordinate, in the units before equilibration.
pub struct Warm {
    mapping: Mapping,
    u: Vec<f64>,
    v: Vec<f64>,
    /// The iterations that a cold start took.
    cold_iterations: usize,
}

impl Warm {
    pub fn new(
        Iterate { mut u, mut v, tau, .. }: Iterate,
        units: &Equilibration,
        mapping: Mapping,
        cold_iterations: usize,
    ) -> Self {
        for ((u, v), unit) in u.iter_mut().zip(&mut v).zip(&units.coords) {
            (*u, *v) = (*u * unit / tau, *v * units.objective / (unit * tau));
        }
        Self { mapping, u, v, cold_iterations }
    }

    /// A start for this form, unless its coordinates mean something else.
    pub fn start(&self, form: &Form, units: &Equilibration, mapping: &Mapping) -> Option<Start> {
        (self.mapping.same_coords(mapping) && self.u.len() == form.coords()).then(|| {
            let u = self.u.iter().zip(&units.coords).map(|(u, unit)| u / unit).collect();
            let mut v: Vec<f64> =
                self.v.iter().zip(&units.coords).map(|(v, unit)| v * unit / units.objective).collect();
            form.free().into_iter().for_each(|coords| v[coords].fill(0.0));
            Start { point: Iterate::blend(form, [u, v], CENTRE_SHARE), cold_iterations: self.cold_iterations }
        })
    }

    pub fn bytes(&self) -> usize {
        16 * self.u.len() + self.mapping.bytes()
    }
}
