//! M in the parts that a plan cuts it into, each laid out for products.

use super::plan::{Leaf, Plan};
use crate::cones::Scaling;
use crate::data::Form;
use crate::linalg::Csr;
use crate::linalg::operator::{Block, Operator};
use crate::linalg::simd::vectorized;

/// Every vector is by coordinate.
pub struct Parts {
    /// M's rows for the eliminated coordinates, over the kept ones. The mirror image is minus the transpose.
    pub eliminated: Operator,
    /// The entries of A that are neither in those nor a leaf's.
    others: Operator,
    /// H's diagonal, and all of H if that has more.
    pub curvature: Vec<f64>,
    h: Option<Operator>,
}

impl Parts {
    pub fn new(form: &Form, plan: &Plan) -> Self {
        let (row, column) =
            (|i: usize| plan.coord_of_row[i] as usize, |k: u32| plan.kept[k as usize] as usize);
        let eliminated =
            Operator::new(Block { matrix: &plan.rows, rows: plan.eliminated, row, column }, true);
        let n = form.variables;
        let curvature: Vec<f64> =
            form.h.iter().flat_map(|h| (0..n).map(|j| h.get(j, j).unwrap_or(0.0))).collect();
        let h = form
            .h
            .as_ref()
            .filter(|h| h.nonzeros() > curvature.iter().filter(|entry| **entry != 0.0).count());
        let count = form.a.nonzeros()
            - plan.leaves.len()
            - plan.eliminated.checked_sub(1).map_or(0, |last| plan.rows.span(last).end);
        let others = match count {
            0 => Operator::default(),
            _ if count == form.a.nonzeros() => Operator::whole(&form.a, n, true),
            _ => Operator::whole(&others(form, plan, count), n, true),
        };
        Self { eliminated, others, curvature, h: h.map(|h| Operator::whole(h, 0, false)) }
    }

    /// sum += M d.
    pub fn add_product(&self, leaves: &[Leaf], scaling: &Scaling, d: &[f64], sum: &mut [f64]) {
        for (operator, sign) in [(&self.eliminated, 1.0), (&self.others, -1.0)] {
            operator.add_products(scaling.team, sign, [d], [sum]);
            operator.add_transposed(scaling.team, -sign, [d], [sum]);
        }
        for &Leaf { coord, neighbour, entry } in leaves {
            sum[coord as usize] += entry * d[neighbour as usize];
            sum[neighbour as usize] -= entry * d[coord as usize];
        }
        match &self.h {
            Some(h) => h.add_products(scaling.team, 1.0, [d], [sum]),
            None => vectorized!(
                sum.iter_mut().zip(&self.curvature).zip(d).for_each(|((sum, h), d)| *sum += h * d)
            ),
        }
    }

    /// About what [`add_product`](Self::add_product) costs, in indexed multiply-adds.
    pub fn work(&self) -> f64 {
        2.0 * (self.eliminated.work() + self.others.work()) + self.h.as_ref().map_or(0.0, Operator::work)
    }

    pub fn bytes(&self) -> usize {
        self.eliminated.bytes() + self.others.bytes() + self.h.as_ref().map_or(0, Operator::bytes)
    }
}

/// A without the entries of the leaves and the eliminated coordinates, which leaves so many.
fn others(form: &Form, plan: &Plan, count: usize) -> Csr {
    let mut stays = vec![false; form.coords()];
    plan.kept
        .iter()
        .chain(&plan.coord_of_row[plan.eliminated..])
        .for_each(|&coord| stays[coord as usize] = true);
    let mut matrix = Csr::with_capacity(form.a.rows(), form.variables, count);
    for (i, &row_stays) in stays[form.variables..].iter().enumerate() {
        matrix.push_row(
            form.a.entries(i).take(if row_stays { usize::MAX } else { 0 }).filter(|entry| stays[entry.0]),
        );
    }
    matrix
}
