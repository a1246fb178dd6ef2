//! A semidefinite cone's block of the Newton system, which is always eliminated and never written out.
//!
//! Its rows of M are B = [A₁ … Aₘ], a matrix for each neighbour. In the cone's basis they are F Aⱼ F', and Θ is
//! the identity, so it adds tr(Aᵢ P Aⱼ P) to the reduced matrix. Where that is about as cheap, the terms
//! are the inner products of the F Aⱼ F', which lose half as many digits.
//!
//! H may act on the matrix as X → D X D for a diagonal D. With F D F' = V diag(γ) V', the block then multiplies
//! entry (i, j) of V'TV by 1 + γᵢγⱼ (Toh, Math. Program. 112, 2008).

use super::batch::Bases;
use super::schur::{self, Stars};
use super::triangle::{Factor, Products, SPARSE, columns, entries, mirror, order, pack};
use crate::cones::{Placed, Scaling};
use crate::linalg::Csr;
use crate::linalg::dense::PRODUCT_SPEED;
use crate::linalg::eigen::Eigen;
use crate::linalg::ldl::pairs;
use crate::linalg::operator::Operator;
use crate::linalg::product::{Part, View, multiply};
use crate::linalg::simd::{dot, vectorized};
use crate::runtime::{Budget, Unfinished, share};
use std::f64::consts::SQRT_2;
use std::ops::Range;

/// The columns of the Schur complement that are formed between two looks at the clock.
const BATCH: usize = 96;

/// Inner products are used while they cost at most this many times as much: for speed, and for accuracy.
const INNER_PRODUCT_PREMIUM: [f64; 2] = [1.0, 30.0];

/// For accuracy's sake, they may take this many bytes.
const LARGEST_PANEL: f64 = (1u64 << 28) as f64;

/// An eigendecomposition takes as long as this many products, and this many indexed multiply-adds an entry.
const EIGEN_COST: [f64; 2] = [5.0, 60.0];

/// What the choice of formulas is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Formulas {
    Fastest,
    Stablest,
}

/// H's part of the block.
struct Curvature {
    /// V', and V'F.
    vectors: Factor,
    f: Factor,
    /// The triangle of the 1/√(1 + γᵢγⱼ), with plain entries.
    damping: Vec<f64>,
}

pub struct OperatorBlock {
    coords: Range<usize>,
    order: usize,
    /// The Aⱼ as rows, the densest first.
    matrices: Operator,
    /// The number of neighbours, and of their entries.
    width: usize,
    nonzeros: usize,
    stars: Stars,
    /// The entries that some Aⱼ has, each with its row and column, if they are few.
    pattern: Option<Vec<[u32; 3]>>,
    by_inner_products: bool,
    /// What the terms cost, in indexed multiply-adds.
    cost: f64,
    /// D's diagonal; empty without H.
    weights: Vec<f64>,
    curvature: Option<Curvature>,
}

/// Working space that all blocks share.
pub struct OperatorScratch {
    products: Products,
    triangle: Vec<f64>,
    panel: Vec<f64>,
    terms: Vec<f64>,
    threads: Vec<schur::Scratch>,
    eigen: Eigen,
}

impl OperatorScratch {
    /// The memory that these blocks, their scaling and this space will take.
    pub fn bytes<'a>(blocks: impl Iterator<Item = &'a OperatorBlock> + Clone, budget: &Budget) -> f64 {
        let square = |block: &OperatorBlock| (block.order * block.order) as f64;
        let own = |block: &OperatorBlock| {
            let matrices = if block.weights.is_empty() { 2.0 } else { 6.5 };
            8.0 * matrices * square(block) + (block.matrices.bytes() + 24 * block.nonzeros) as f64
        };
        let shared = |block: &OperatorBlock| {
            let eigen = if block.weights.is_empty() { 0 } else { Eigen::MATRICES };
            let matrices = Bases::MATRICES + 3 + eigen + 4 * block.threads(budget);
            8.0 * (matrices as f64 * square(block) + block.panel_size() as f64 + (BATCH * block.width) as f64)
        };
        blocks.clone().map(own).sum::<f64>() + blocks.map(shared).fold(0.0, f64::max)
    }

    pub fn new<'a>(blocks: impl Iterator<Item = &'a OperatorBlock> + Clone, budget: &Budget) -> Self {
        let most = |size: &dyn Fn(&OperatorBlock) -> usize| blocks.clone().map(size).max().unwrap_or(0);
        let n = most(&|block| block.order);
        Self {
            products: Products::new(n),
            triangle: vec![0.0; pairs(n)],
            panel: vec![0.0; most(&OperatorBlock::panel_size)],
            terms: vec![0.0; most(&|block| block.width * block.width.min(BATCH))],
            threads: (0..most(&|block| block.threads(budget))).map(|_| schur::Scratch::default()).collect(),
            eigen: Eigen::default(),
        }
    }
}

impl OperatorBlock {
    /// `matrices` has a row for each neighbour, the longest first. `curvature` gives H's diagonal by coordinate.
    pub fn new(cone: &Placed, matrices: Csr, curvature: impl Fn(usize) -> f64, formulas: Formulas) -> Self {
        let (coords, n, m) = (cone.coord(0)..cone.coord(cone.size()), order(cone.size()), matrices.rows());
        let stars = Stars::new(&matrices, n);
        let mut is_used = vec![false; cone.size()];
        (0..m).flat_map(|j| matrices.row(j).0).for_each(|&k| is_used[k as usize] = true);
        let pattern = (SPARSE * is_used.iter().filter(|&&used| used).count() <= cone.size()).then(|| {
            let used = entries(n).enumerate().filter(|(k, _)| is_used[*k]);
            used.map(|(k, (i, j))| [k as u32, i as u32, j as u32]).collect()
        });
        let mut weights: Vec<f64> =
            columns(n).map(|(_, span)| curvature(coords.start + span.start).sqrt()).collect();
        weights.retain(|&weight| weight > 0.0);

        let sparse: f64 = (0..m).map(|j| stars.costs(j)).map(|[a, b]| a.min(b)).sum();
        let images: f64 = (0..m).map(|j| stars.image_cost(j)).sum();
        let dense = images + pairs(m) as f64 * cone.size() as f64 / PRODUCT_SPEED;
        let is_careful =
            formulas == Formulas::Stablest && 8.0 * m as f64 * cone.size() as f64 <= LARGEST_PANEL;
        let by_inner_products =
            !weights.is_empty() || dense <= INNER_PRODUCT_PREMIUM[usize::from(is_careful)] * sparse;
        let (nonzeros, cost) = (matrices.nonzeros(), if by_inner_products { dense } else { sparse });
        let matrices = Operator::whole(&matrices, 0, true);
        Self {
            coords,
            order: n,
            matrices,
            width: m,
            nonzeros,
            stars,
            pattern,
            by_inner_products,
            cost,
            weights,
            curvature: None,
        }
    }

    fn panel_size(&self) -> usize {
        if self.by_inner_products { self.width * self.coords.len() } else { 0 }
    }

    fn threads(&self, budget: &Budget) -> usize {
        budget.threads(PRODUCT_SPEED * self.cost / self.width.div_ceil(BATCH).max(1) as f64)
    }

    /// About what the cone adds to an iteration's fixed cost and to a corrector's, in indexed multiply-adds.
    pub fn work(&self) -> (f64, f64) {
        let n = self.order as f64;
        let product = n * n * n / PRODUCT_SPEED;
        let eigen = EIGEN_COST[0] * product + EIGEN_COST[1] * n * n;
        let solve = if self.pattern.is_some() { 1.5 } else { 3.0 } * product + 2.0 * self.matrices.work();
        (self.cost + eigen + 5.0 * product + 3.0 * solve, eigen + 2.0 * product + solve)
    }

    /// Gives `add` each neighbour, with its terms from the diagonal on.
    pub fn form_terms(
        &mut self,
        scaling: &Scaling,
        scratch: &mut OperatorScratch,
        budget: &Budget,
        mut add: impl FnMut(usize, &[f64]),
    ) -> Result<(), Unfinished> {
        let (n, m, size) = (self.order, self.width, self.coords.len());
        let f = &scaling.state.bases.at(self.coords.start).f;
        if !self.weights.is_empty() {
            self.diagonalise_curvature(f, scratch, budget);
        }
        let OperatorScratch { products: Products { first: p, .. }, panel, terms, threads, .. } = scratch;
        let threads = &mut threads[..self.threads(budget)];
        if self.by_inner_products {
            let f = self.curvature.as_ref().map_or(f, |curvature| &curvature.f);
            share(threads, panel[..m * size].chunks_exact_mut(size).enumerate(), |scratch, (j, column)| {
                if n < BATCH || budget.check().is_ok() {
                    self.stars.image(j, &f.plain, scratch);
                    pack(&scratch.image, n, column);
                    self.curvature.iter().for_each(|curvature| curvature.damp(column));
                }
            });
        } else {
            multiply(
                (p, Part::Lower),
                View::square(&f.transposed, n),
                View::square(&f.plain, n),
                Some(budget),
            );
            mirror(p, n);
        }
        for first in (0..m).step_by(BATCH) {
            let (height, width) = (m - first, BATCH.min(m - first));
            let terms = &mut terms[..height * width];
            if self.by_inner_products {
                let [later, own] =
                    [height, width].map(|count| View::new(&panel[first * size..], size, count));
                multiply((terms, Part::Lower), later.transposed(), own, Some(budget));
            } else {
                share(threads, terms.chunks_exact_mut(height).enumerate(), |scratch, (j, column)| {
                    if n < BATCH || budget.check().is_ok() {
                        self.stars.terms(first + j, p, scratch, &mut column[j..]);
                    }
                });
            }
            if n.max(m) >= BATCH {
                budget.check()?;
            }
            terms.chunks_exact(height).enumerate().for_each(|(j, column)| add(first + j, &column[j..]));
        }
        Ok(())
    }

    fn diagonalise_curvature(&mut self, f: &Factor, scratch: &mut OperatorScratch, budget: &Budget) {
        let OperatorScratch { products: Products { first, second }, triangle, eigen, .. } = scratch;
        let (n, size, budget) = (self.order, self.coords.len(), Some(budget));
        let new = || Curvature { vectors: Factor::new(n), f: Factor::new(n), damping: vec![0.0; size] };
        let Curvature { vectors, f: turned, damping } = self.curvature.get_or_insert_with(new);
        for ((to, from), weight) in first.chunks_exact_mut(n).zip(f.plain.chunks_exact(n)).zip(&self.weights)
        {
            to.iter_mut().zip(from).for_each(|(to, from)| *to = weight * from);
        }
        multiply((second, Part::Lower), View::square(first, n), View::square(&f.transposed, n), budget);
        let values = &mut triangle[..n];
        if !eigen.decompose(second, values, budget) {
            // The direction then fails too, which its caller handles.
            return damping.fill(f64::NAN);
        }
        for (entry, (i, j)) in damping.iter_mut().zip(entries(n)) {
            *entry = (1.0 + (values[i] * values[j]).abs()).sqrt().recip();
        }
        eigen.transposed_vectors(&mut vectors.plain, budget);
        multiply(
            (&mut turned.plain, Part::Whole),
            View::square(&vectors.plain, n),
            View::square(&f.plain, n),
            budget,
        );
        vectors.transpose(n);
        turned.transpose(n);
    }

    /// Gives `add` each neighbour, with its share of the block's right-hand side. That is in the cone's basis,
    /// and is left for [`expand`](Self::expand).
    pub fn reduce(
        &self,
        scaling: &Scaling,
        rhs: &mut [f64],
        scratch: &mut OperatorScratch,
        mut add: impl FnMut(usize, f64),
    ) {
        let (n, rhs, products) = (self.order, &mut rhs[self.coords.clone()], &mut scratch.products);
        let (f, triangle) = (self.f(scaling), &mut scratch.triangle[..rhs.len()]);
        // So it is in every step of refinement.
        if rhs.iter().all(|&entry| entry == 0.0) {
            return;
        }
        if let Some(curvature) = &self.curvature {
            products.transform(&curvature.vectors.plain, rhs, scaling.budget);
        }
        triangle.copy_from_slice(rhs);
        self.curvature.iter().for_each(|curvature| curvature.divide(triangle));
        if let Some(pattern) = &self.pattern {
            products.times(triangle, &f.plain, scaling.budget);
            vectorized!(for &[k, i, j] in pattern {
                let entry = dot(&f.plain[i as usize * n..][..n], &products.second[j as usize * n..]);
                triangle[k as usize] = if i == j { entry } else { SQRT_2 * entry };
            });
        } else {
            products.transform(&f.transposed, triangle, scaling.budget);
        }
        let mut shares = vec![0.0; self.width];
        self.matrices.add_products(scaling.team, 1.0, [triangle], [&mut shares]);
        shares.into_iter().enumerate().for_each(|(j, share)| add(j, share));
    }

    /// Writes the block's part of the solution, in the cone's basis, given each neighbour's.
    pub fn expand(
        &self,
        scaling: &Scaling,
        [rhs, solution]: [&mut [f64]; 2],
        scratch: &mut OperatorScratch,
        neighbour: impl Fn(usize) -> f64,
    ) {
        let (rhs, solution) = (&rhs[self.coords.clone()], &mut solution[self.coords.clone()]);
        solution.fill(0.0);
        let neighbours: Vec<f64> = (0..self.width).map(neighbour).collect();
        self.matrices.add_transposed(scaling.team, 1.0, [&neighbours], [solution]);
        scratch.products.transform(&self.f(scaling).plain, solution, scaling.budget);
        vectorized!(solution.iter_mut().zip(rhs).for_each(|(entry, rhs)| *entry = rhs - *entry));
        if let Some(curvature) = &self.curvature {
            curvature.divide(solution);
            scratch.products.transform(&curvature.vectors.transposed, solution, scaling.budget);
        }
    }

    /// The F of the basis in which the block is diagonal.
    fn f<'a>(&'a self, scaling: &'a Scaling) -> &'a Factor {
        self.curvature.as_ref().map_or(&scaling.state.bases.at(self.coords.start).f, |curvature| &curvature.f)
    }
}

impl Curvature {
    fn damp(&self, triangle: &mut [f64]) {
        vectorized!(triangle.iter_mut().zip(&self.damping).for_each(|(entry, factor)| *entry *= factor));
    }

    fn divide(&self, triangle: &mut [f64]) {
        self.damp(triangle);
        self.damp(triangle);
    }
}
