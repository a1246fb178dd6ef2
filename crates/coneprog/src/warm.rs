//! A solution kept from one solve to start the next.

use crate::equilibrate::Units;
use crate::hsd::{Iterate, Start};
use crate::standard_form::{Form, Origin};

/// The centre's share in a warm start, as its authors advise.
const CENTRE_SHARE: f64 = 0.01;

/// The last solution by node, in the units before equilibration.
pub struct Warm {
    origin: Origin,
    u: Vec<f64>,
    v: Vec<f64>,
    /// The iterations that a cold start took.
    cold_iterations: usize,
}

impl Warm {
    pub fn new(
        Iterate { mut u, mut v, tau, .. }: Iterate,
        units: &Units,
        origin: Origin,
        cold_iterations: usize,
    ) -> Self {
        for ((u, v), unit) in u.iter_mut().zip(&mut v).zip(&units.nodes) {
            (*u, *v) = (*u * unit / tau, *v * units.objective / (unit * tau));
        }
        Self { origin, u, v, cold_iterations }
    }

    /// A start for this form, unless its nodes mean something else.
    pub fn start(&self, form: &Form, units: &Units, origin: &Origin) -> Option<Start> {
        (self.origin.same_nodes(origin) && self.u.len() == form.nodes()).then(|| {
            let u = self.u.iter().zip(&units.nodes).map(|(u, unit)| u / unit).collect();
            let mut v: Vec<f64> =
                self.v.iter().zip(&units.nodes).map(|(v, unit)| v * unit / units.objective).collect();
            form.bare().into_iter().for_each(|nodes| v[nodes].fill(0.0));
            Start { point: Iterate::blend(form, [u, v], CENTRE_SHARE), cold_iterations: self.cold_iterations }
        })
    }

    pub fn bytes(&self) -> usize {
        16 * self.u.len() + self.origin.bytes()
    }
}
