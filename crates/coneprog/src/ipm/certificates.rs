//! How well an iterate proves, in the equilibrated form, that there is no optimum.
//!
//! A certificate with the error ε shows only that every solution is larger than 1/ε. So the errors here
//! must come far below the caller's tolerance, which the caller's units can make meaningless.

use super::method::Method;
use crate::data::Form;
use crate::linalg::simd::{larger, largest};

/// A certificate's objective must be this large beside its terms, or rounding could have made its sign.
const SIGNIFICANT: f64 = 1e-13;

/// What a certificate would prove.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Certificate {
    /// A'y = z and b'y < 0.
    Infeasible,
    /// Ax + w = 0, Hx = 0 and c'x < 0.
    Unbounded,
}

pub struct Certifier {
    half: Vec<f64>,
    product: Vec<f64>,
}

impl Certifier {
    pub fn new(coords: usize) -> Self {
        Self { half: vec![0.0; coords], product: vec![0.0; coords] }
    }

    /// The certificate's largest residual, once its objective is −1; infinite if it has the wrong sign.
    pub fn error(&mut self, method: &Method, kind: Certificate) -> f64 {
        let Method { form, point, residuals, .. } = method;
        let (x, y) = (0..form.variables, form.variables..form.coords());
        let (own, other, gain) = match kind {
            Certificate::Infeasible => (y, x, -residuals.y.qu),
            Certificate::Unbounded => (x, y, -residuals.x.qu),
        };
        let terms: f64 = own.clone().map(|coord| (form.q[coord] * point.u[coord]).abs()).sum();
        if gain <= SIGNIFICANT * terms {
            return f64::INFINITY;
        }
        self.half[other.clone()].fill(0.0);
        self.half[own.clone()].copy_from_slice(&point.u[own.clone()]);
        self.product[own].fill(0.0);
        other.for_each(|coord| self.product[coord] = -point.v[coord]);
        method.add_product(&self.half, &mut self.product);
        if kind == Certificate::Unbounded {
            return self.ray_error(form) / gain;
        }
        largest(&self.product) / gain
    }

    /// A row with a far limit was shrunk by equilibration, so each row counts beside its own entries.
    fn ray_error(&mut self, form: &Form) -> f64 {
        let (curvature, rates) = self.product.split_at(form.variables);
        let sizes = &mut self.half[form.variables..];
        sizes.iter_mut().enumerate().for_each(|(i, size)| *size = largest(form.a.row(i).1));
        for cone in form.cones.blocks.iter().filter(|cone| cone.coord(0) >= form.variables) {
            let most = cone.coords().map(|coord| sizes[coord - form.variables]).fold(0.0, larger);
            cone.coords().for_each(|coord| sizes[coord - form.variables] = most);
        }
        let relative = |rate: f64, size: f64| rate.abs() / if size > 0.0 { size.min(1.0) } else { 1.0 };
        let error = rates.iter().zip(&*sizes).map(|(&rate, &size)| relative(rate, size)).fold(0.0, larger);
        let Some(h) = &form.h else { return error };
        curvature.iter().enumerate().map(|(j, &rate)| relative(rate, largest(h.row(j).1))).fold(error, larger)
    }
}
