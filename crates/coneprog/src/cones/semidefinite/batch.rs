//! All the semidefinite cones at an iterate (Todd, Toh and Tütüncü, SIAM J. Optim. 8, 1998).
//!
//! With U = LL' and L'VL = QΛ²Q', the matrix F = Λ^(−½) Q'L' gives the Nesterov–Todd scaling:
//!
//! ```text
//! F V F' = Λ        F'ΛF = U        Θ⁻¹ T = P T P  with  P = F'F
//! ```
//!
//! A product with F costs as much as a small factorisation, so these cones are *rebased*: an iteration works
//! in the basis in which U = V = Λ, where W is the identity. F is never inverted.

use super::triangle::{Factor, Products, columns, order, pack, transpose, unpack, unpack_lower};
use crate::cones::batch::{Batch, Shared, Written};
use crate::cones::{Aim, Band, Cones, Family, Map, Scaling};
use crate::linalg::cholesky;
use crate::linalg::eigen::Eigen;
use crate::linalg::lanczos::Lanczos;
use crate::linalg::product::{Part, View, multiply};
use crate::linalg::simd::{axpy, dot, larger, vectorized};
use crate::runtime::Budget;
use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Up to this order, a Cholesky factor is the quickest proof that a block does not shorten the step.
const LARGEST_TESTED: usize = 64;

/// A step's reciprocal may be too large by this share of itself, plus this share of its distance from 1.
const STEP_TOLERANCE: [f64; 2] = [1e-3, 1e-2];

/// An error in the scaling only bends the path, so its eigenvectors need not be exact.
const SCALING_TOLERANCE: f64 = 1e-9;

/// One cone's scaling.
pub struct Basis {
    coords: Range<usize>,
    pub f: Factor,
    /// Λ's diagonal.
    values: Vec<f64>,
}

struct Scratch {
    products: Products,
    third: Vec<f64>,
    vectors: [Vec<f64>; 2],
    eigen: Eigen,
    lanczos: Lanczos,
}

/// Every semidefinite cone's scaling.
#[derive(Default)]
pub struct Bases {
    /// In the order of their coordinates.
    all: Vec<Basis>,
    scratch: Option<Mutex<Scratch>>,
}

impl Bases {
    /// How many matrices of the largest order it holds besides each cone's F.
    pub const MATRICES: usize = 3 + Eigen::MATRICES;

    pub fn new(cones: &Cones) -> Self {
        let basis = |coords: Range<usize>| {
            let n = order(coords.len());
            Basis { coords, f: Factor::new(n), values: vec![0.0; n] }
        };
        let runs = cones.runs.iter().filter(|run| run.shape.kind.family() == Family::Semidefinite);
        let all: Vec<Basis> = runs.map(|run| basis(run.coords())).collect();
        let scratch = |n: usize| Scratch {
            products: Products::new(n),
            third: vec![0.0; n * n],
            vectors: [vec![0.0; n], vec![0.0; n]],
            eigen: Eigen::with_tolerance(SCALING_TOLERANCE),
            lanczos: Lanczos::new(n),
        };
        Self { scratch: all.iter().map(|basis| basis.values.len()).max().map(scratch).map(Mutex::new), all }
    }

    /// The cone that starts at this coordinate.
    pub fn at(&self, coord: usize) -> &Basis {
        &self.all[self.all.partition_point(|basis| basis.coords.start < coord)]
    }

    fn each(&self, mut visit: impl FnMut(&Basis, &mut Scratch)) {
        if let Some(mut scratch) = self.scratch.as_ref().map(lock) {
            self.all.iter().for_each(|basis| visit(basis, &mut scratch));
        }
    }
}

fn lock(scratch: &Mutex<Scratch>) -> MutexGuard<'_, Scratch> {
    scratch.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Scaling<'_> {
    /// Takes a vector like v into the rebased cones' bases.
    pub fn rebase_dual(&self, vector: &mut [f64]) {
        self.state.bases.each(|basis, scratch| {
            scratch.products.transform(&basis.f.plain, &mut vector[basis.coords.clone()], self.budget);
        });
    }

    /// Takes a vector like u back from the rebased cones' bases.
    pub fn restore(&self, vector: &mut [f64]) {
        self.state.bases.each(|basis, scratch| {
            scratch.products.transform(&basis.f.transposed, &mut vector[basis.coords.clone()], self.budget);
        });
    }
}

impl Basis {
    fn update(&mut self, [u, v]: [&[f64]; 2], scratch: &mut Scratch, budget: Option<&Budget>) -> bool {
        let Scratch { products: Products { first, second }, third: root, eigen, .. } = scratch;
        let n = self.values.len();
        vectorized!(unpack_lower(u, n, root));
        if !cholesky::factor(root, n, budget) {
            return false;
        }
        (1..n).for_each(|j| root[j * n..j * n + j].fill(0.0));
        transpose(root, n, &mut self.f.plain);
        unpack(v, n, first);
        multiply((second, Part::Whole), View::square(first, n), View::lower(root, n), budget);
        multiply((first, Part::Lower), View::upper(&self.f.plain, n), View::square(second, n), budget);
        if !eigen.decompose(first, &mut self.values, budget)
            || self.values.iter().any(|&square| square <= 0.0)
        {
            return false;
        }
        eigen.transform(&mut self.f.plain, budget);
        let units = &mut first[..n];
        vectorized!({
            for (value, unit) in self.values.iter_mut().zip(&mut *units) {
                *value = value.sqrt();
                *unit = value.sqrt().recip();
            }
            for column in self.f.plain.chunks_exact_mut(n) {
                column.iter_mut().zip(&*units).for_each(|(entry, unit)| *entry *= unit);
            }
        });
        self.f.transpose(n);
        true
    }

    /// The larger of `most` and the largest eigenvalue of −Λ^(−½) D Λ^(−½).
    fn steepness(&self, d: &[f64], most: f64, scratch: &mut Scratch) -> f64 {
        let Scratch { third, vectors: [units, scaled], lanczos, .. } = scratch;
        let n = self.values.len();
        if n <= LARGEST_TESTED && most > 0.0 {
            unpack_lower(d, n, third);
            self.values.iter().enumerate().for_each(|(j, value)| third[j * n + j] += most * value);
            if cholesky::factor(third, n, None) {
                return most;
            }
        }
        let (units, scaled) = (&mut units[..n], &mut scaled[..n]);
        units.iter_mut().zip(&self.values).for_each(|(unit, value)| *unit = value.sqrt().recip());
        let tolerance = |value: f64| {
            larger(STEP_TOLERANCE[0] * value.abs(), STEP_TOLERANCE[1] * (value - 1.0).abs())
                + STEP_TOLERANCE[1] * larger(0.0, most - value)
        };
        let found = vectorized!(lanczos.largest(
            n,
            #[inline(always)]
            |from, to| {
                scaled.iter_mut().zip(from).zip(&*units).for_each(|((to, from), unit)| *to = from * unit);
                to.fill(0.0);
                for (j, span) in columns(n) {
                    let (own, below) = (d[span.start] * scaled[j], &d[span.start + 1..span.end]);
                    axpy(&mut to[j + 1..], scaled[j], below);
                    to[j] = -units[j] * (own + FRAC_1_SQRT_2 * (to[j] + dot(below, &scaled[j + 1..])));
                }
            },
            tolerance,
        ));
        larger(most, found)
    }

    /// Leaves (AB + BA)/2 in the lower half of the third matrix, given A and B in the first two.
    fn jordan_product(&self, scratch: &mut Scratch, budget: Option<&Budget>) {
        let (n, Scratch { products: Products { first, second }, third, .. }) = (self.values.len(), scratch);
        multiply((third, Part::Whole), View::square(first, n), View::square(second, n), budget);
        for j in 0..n {
            (j + 1..n).for_each(|i| third[j * n + i] = 0.5 * (third[j * n + i] + third[i * n + j]));
        }
    }

    /// T ← the solution X of Λ ∘ X = scale · T.
    fn unmultiply(&self, scale: f64, t: &mut [f64]) {
        vectorized!(for (j, span) in columns(self.values.len()) {
            for (entry, value) in t[span].iter_mut().zip(&self.values[j..]) {
                *entry *= 2.0 * scale / (value + self.values[j]);
            }
        });
    }

    /// Writes the change that moves each eigenvalue of the third matrix into the band.
    fn correction(&self, band: Band, scratch: &mut Scratch, to: &mut [f64], budget: Option<&Budget>) {
        let Scratch { products: Products { first, second }, third, vectors: [values, _], eigen, .. } =
            scratch;
        let (n, mut rank) = (self.values.len(), 0);
        if eigen.decompose(third, &mut values[..n], budget) {
            eigen.transposed_vectors(second, budget);
            transpose(second, n, first);
            for (j, change) in values[..n].iter().map(|&value| band.correction(value)).enumerate() {
                if change != 0.0 {
                    first.copy_within(j * n..(j + 1) * n, rank * n);
                    (rank * n..(rank + 1) * n).for_each(|k| second[k] = change * first[k]);
                    rank += 1;
                }
            }
        }
        multiply(
            (third, Part::Lower),
            View::new(first, n, rank),
            View::new(second, n, rank).transposed(),
            budget,
        );
        pack(third, n, to);
    }
}

pub struct Batches<'a> {
    pub budget: Option<&'a Budget<'a>>,
}

impl Batch for Batches<'_> {
    fn update(&mut self, Written { bases, lambda, .. }: &mut Written, u: &[f64], v: &[f64]) -> bool {
        let Some(bases) = bases else { return true };
        let Some(mut scratch) = bases.scratch.as_ref().map(lock) else { return true };
        bases.all.iter_mut().all(|basis| {
            let coords = basis.coords.clone();
            let interior = basis.update([&u[coords.clone()], &v[coords.clone()]], &mut scratch, self.budget);
            columns(basis.values.len())
                .for_each(|(j, span)| lambda[coords.start + span.start] = basis.values[j]);
            interior
        })
    }

    fn apply(&self, shared: &Shared, _: Map, from: &[f64], to: &mut [f64]) {
        for Basis { coords, .. } in &shared.bases.all {
            to[coords.clone()].copy_from_slice(&from[coords.clone()]);
        }
    }

    /// An [`OperatorBlock`](super::OperatorBlock) does its own part of a solve.
    fn divide(&self, _: &Shared, _: &[f64], _: &mut [f64]) {}

    /// One bound for both sides spares most matrices the search for their least eigenvalue.
    fn steepness(&self, shared: &Shared, directions: [&[f64]; 2]) -> [f64; 2] {
        let mut most = 0.0;
        shared.bases.each(|basis, scratch| {
            most = directions
                .iter()
                .fold(most, |most, d| basis.steepness(&d[basis.coords.clone()], most, scratch));
        });
        [most; 2]
    }

    /// Since b = −λ − a, the product a ∘ b is −λ ∘ a − a², and a square takes half the work.
    fn target(&self, shared: &Shared, Aim { mu, weight, .. }: Aim, [a, _]: [&[f64]; 2], to: &mut [f64]) {
        shared.bases.each(|basis, Scratch { products: Products { first, second }, .. }| {
            let (n, a, to) = (basis.values.len(), &a[basis.coords.clone()], &mut to[basis.coords.clone()]);
            unpack(a, n, first);
            multiply((second, Part::Lower), View::square(first, n), View::square(first, n), self.budget);
            pack(second, n, to);
            basis.unmultiply(weight, to);
            vectorized!(axpy(to, weight, a));
            columns(n).zip(&basis.values).for_each(|((_, span), value)| to[span.start] += mu / value - value);
        });
    }

    fn recentre(&self, shared: &Shared, step: f64, band: Band, directions: [&[f64]; 2], to: &mut [f64]) {
        shared.bases.each(|basis, scratch| {
            let (coords, to) = (basis.coords.clone(), &mut to[basis.coords.clone()]);
            let Products { first, second } = &mut scratch.products;
            for (d, matrix) in directions.into_iter().zip([first, second]) {
                to.copy_from_slice(&shared.lambda[coords.clone()]);
                vectorized!(axpy(to, step, &d[coords.clone()]));
                unpack(to, basis.values.len(), matrix);
            }
            basis.jordan_product(scratch, self.budget);
            basis.correction(band, scratch, to, self.budget);
            basis.unmultiply(1.0, to);
        });
    }

    /// A rebased cone's equations are solved by formula, and leave no error.
    fn excess(&self, _: &Shared, _: f64, _: &mut [f64]) {}
}
