//! Substitution with L and L', on `R` right-hand sides at once. Vectors are indexed by place.

use super::Ldl;
use crate::linalg::simd::{Lanes, axpy, dot, vectorized};

impl Ldl {
    /// x ← L⁻¹ x.
    pub fn forward<const R: usize>(&mut self, x: &mut [[f64; R]]) {
        let Self { layout, values, gathered, .. } = self;
        let entries = &values[layout.thin.len()..];
        for (place, rows) in layout.thin.iter().enumerate() {
            let known = Lanes(x[place]);
            for (&row, &entry) in rows.iter().zip(&entries[layout.thin.span(place)]) {
                x[row as usize] = (Lanes(x[row as usize]) - known * entry).0;
            }
        }
        vectorized!(for (node, rows) in layout.supernodes.iter().zip(layout.rows.iter()) {
            let (panel, local) = (&values[node.values()], &mut gathered[..node.height]);
            for r in 0..R {
                for (local, &row) in local.iter_mut().zip(rows) {
                    *local = x[row as usize][r];
                }
                forward_panel(panel, node.width, local);
                for (local, &row) in local.iter().zip(rows) {
                    x[row as usize][r] = *local;
                }
            }
        });
    }

    /// x ← L⁻ᵀ x.
    pub fn backward<const R: usize>(&mut self, x: &mut [[f64; R]]) {
        let Self { layout, values, gathered, .. } = self;
        vectorized!(for (node, rows) in layout.supernodes.iter().zip(layout.rows.iter()).rev() {
            let (panel, local) = (&values[node.values()], &mut gathered[..node.height]);
            for r in 0..R {
                for (local, &row) in local.iter_mut().zip(rows) {
                    *local = x[row as usize][r];
                }
                backward_panel(panel, node.width, local);
                for (x, local) in x[node.first..node.first + node.width].iter_mut().zip(&*local) {
                    x[r] = *local;
                }
            }
        });
        let entries = &values[layout.thin.len()..];
        for (place, rows) in layout.thin.iter().enumerate().rev() {
            let mut sum = Lanes(x[place]);
            // The nearest row was found last, so it comes last.
            for (&row, &entry) in rows.iter().zip(&entries[layout.thin.span(place)]).rev() {
                sum -= Lanes(x[row as usize]) * entry;
            }
            x[place] = sum.0;
        }
    }
}

/// Four columns at a time: their small triangle, then one pass over the rows below.
#[inline(always)]
fn forward_panel(panel: &[f64], width: usize, x: &mut [f64]) {
    let height = x.len();
    let mut j = 0;
    while j + 4 <= width {
        let column = |k: usize| &panel[(j + k) * height + j..(j + k + 1) * height];
        let (a, b, c, d) = (column(0), column(1), column(2), column(3));
        let (known, below) = x[j..].split_at_mut(4);
        let x0 = known[0];
        let x1 = known[1] - a[1] * x0;
        let x2 = known[2] - a[2] * x0 - b[2] * x1;
        let x3 = known[3] - a[3] * x0 - b[3] * x1 - c[3] * x2;
        known.copy_from_slice(&[x0, x1, x2, x3]);
        for ((((x, a), b), c), d) in below.iter_mut().zip(&a[4..]).zip(&b[4..]).zip(&c[4..]).zip(&d[4..]) {
            *x -= (a * x0 + b * x1) + (c * x2 + d * x3);
        }
        j += 4;
    }
    for j in j..width {
        let (known, below) = x.split_at_mut(j + 1);
        axpy(below, -known[j], &panel[j * height + j + 1..]);
    }
}

#[inline(always)]
fn backward_panel(panel: &[f64], width: usize, x: &mut [f64]) {
    let height = x.len();
    let mut j = width;
    while j >= 4 {
        j -= 4;
        let column = |k: usize| &panel[(j + k) * height + j..(j + k + 1) * height];
        let (a, b, c, d) = (column(0), column(1), column(2), column(3));
        let (known, below) = x[j..].split_at_mut(4);
        let x3 = known[3] - dot(below, &d[4..]);
        let x2 = known[2] - dot(below, &c[4..]) - c[3] * x3;
        let x1 = known[1] - dot(below, &b[4..]) - b[3] * x3 - b[2] * x2;
        let x0 = known[0] - dot(below, &a[4..]) - a[3] * x3 - a[2] * x2 - a[1] * x1;
        known.copy_from_slice(&[x0, x1, x2, x3]);
    }
    for j in (0..j).rev() {
        x[j] -= dot(&x[j + 1..], &panel[j * height + j + 1..]);
    }
}
