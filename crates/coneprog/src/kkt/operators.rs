//! The blocks that eliminate themselves. Each adds a clique on its neighbours, and does its own part of a solve.

use super::contributions::Contributions;
use super::plan::Plan;
use crate::cones::{Formulas, OperatorBlock, OperatorScratch, Scaling};
use crate::data::Form;
use crate::linalg::Csr;
use crate::linalg::ldl::{column_start, pairs};
use crate::runtime::{Budget, Error, Unfinished};
use std::cmp::Reverse;

/// A pivot of a dense clique sums about as many rounding errors as it has members. Its diagonal is raised by
/// their root times this, or a singular clique's pivots would break down.
const ROUNDING: f64 = f64::EPSILON / 4.0;

struct Block {
    operator: OperatorBlock,
    /// For each neighbour in the operator's order: its kept coordinate, and its place in the clique.
    kept: Vec<u32>,
    places: Vec<u32>,
    /// The slot of each term, in the operator's order.
    slots: Vec<u32>,
    sign: f64,
}

pub struct Operators {
    blocks: Vec<Block>,
    scratch: OperatorScratch,
    /// The memory that they take, with their cones' scaling.
    pub bytes: f64,
}

impl Operators {
    /// `held` bytes of the budget are spent already.
    pub fn new(
        form: &Form,
        (plan, contributions): (&Plan, &Contributions),
        (budget, held): (&Budget, f64),
    ) -> Result<Self, Error> {
        let formulas = if plan.is_whole { Formulas::Stablest } else { Formulas::Fastest };
        let curvature = |coord: usize| match &form.h {
            Some(h) if coord < form.variables => h.get(coord, coord).unwrap_or(0.0),
            _ => 0.0,
        };
        let mut local = vec![0; if contributions.operators.is_empty() { 0 } else { plan.kept.len() }];
        let block = |&index: &u32| {
            let (cone, support) =
                (&form.cones.blocks[index as usize], contributions.supports.get(index as usize));
            support.iter().enumerate().for_each(|(place, &coord)| local[coord as usize] = place);
            let mut rows = Csr::with_capacity(cone.size(), support.len(), 0);
            for row in plan.rows_of(cone) {
                rows.push_row(plan.rows.entries(row).map(|(coord, value)| (local[coord], value)));
            }
            let columns = rows.transposed();
            let mut places: Vec<u32> = (0..support.len() as u32).collect();
            places.sort_by_key(|&place| Reverse(columns.span(place as usize).len()));
            let mut matrices = Csr::with_capacity(support.len(), cone.size(), columns.nonzeros());
            places.iter().for_each(|&place| matrices.push_row(columns.entries(place as usize)));
            Block {
                operator: OperatorBlock::new(cone, matrices, curvature, formulas),
                kept: places.iter().map(|&place| support[place as usize]).collect(),
                places,
                slots: Vec::new(),
                sign: support.first().map_or(1.0, |&coord| plan.sign(coord)),
            }
        };
        let blocks: Vec<Block> = contributions.operators.iter().map(block).collect();
        let operators = blocks.iter().map(|block| &block.operator);
        let slots: usize = blocks.iter().map(|block| pairs(block.places.len())).sum();
        let bytes = OperatorScratch::bytes(operators.clone(), budget) + 4.0 * slots as f64;
        budget.reserve(held + bytes)?;
        Ok(Self { scratch: OperatorScratch::new(operators, budget), blocks, bytes })
    }

    /// Adds their cliques, which have these slots.
    pub fn add(
        &mut self,
        scaling: &Scaling,
        mut slots: &[u32],
        values: &mut [f64],
        budget: &Budget,
    ) -> Result<(), Unfinished> {
        for Block { operator, places, slots: own, sign, .. } in &mut self.blocks {
            let clique = slots.split_off(..pairs(places.len())).unwrap_or_default();
            if own.is_empty() {
                own.reserve_exact(clique.len());
                for (j, &a) in places.iter().enumerate() {
                    let entry =
                        |&b: &u32| column_start(places.len(), a.min(b) as usize) + a.abs_diff(b) as usize;
                    own.extend(places[j..].iter().map(|b| clique[entry(b)]));
                }
            }
            let rounding = ROUNDING * (places.len() as f64).sqrt();
            operator.form_terms(scaling, &mut self.scratch, budget, |j, terms| {
                let own = &own[column_start(places.len(), j)..];
                values[own[0] as usize] += *sign * rounding * terms[0];
                for (&slot, term) in own.iter().zip(terms) {
                    values[slot as usize] += *sign * term;
                }
            })?;
        }
        Ok(())
    }

    /// Gives their share of each kept coordinate's right-hand side, with the sign of its pivot.
    pub fn reduce(&mut self, scaling: &Scaling, rhs: &mut [f64], mut add: impl FnMut(usize, f64)) {
        for Block { operator, kept, sign, .. } in &self.blocks {
            operator.reduce(scaling, rhs, &mut self.scratch, |j, share| add(kept[j] as usize, sign * share));
        }
    }

    /// Writes their part of the solution, given the kept coordinates'.
    pub fn expand(
        &mut self,
        scaling: &Scaling,
        [rhs, solution]: [&mut [f64]; 2],
        on_kept: impl Fn(usize) -> f64,
    ) {
        for Block { operator, kept, .. } in &self.blocks {
            operator.expand(scaling, [rhs, solution], &mut self.scratch, |j| on_kept(kept[j] as usize));
        }
    }

    /// About what they add to a factorisation and to a solve, in indexed multiply-adds.
    pub fn work(&self) -> (f64, f64) {
        let works = self.blocks.iter().map(|block| block.operator.work());
        works.fold((0.0, 0.0), |sums, work| (sums.0 + work.0, sums.1 + work.1))
    }
}
