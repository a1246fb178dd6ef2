//! The reduced system on the kept coordinates: its pattern, its assembly and factor, and the way to it and back.
//!
//! With its y rows negated, M + Θ is symmetric and quasi-definite (Vanderbei, SIAM J. Optim. 5, 1995),
//! and so is what remains of it after any elimination. That is the matrix assembled here.

use super::cliques::{ConeCliques, add_rows};
use super::contributions::{Contributions, Term, Wide};
use super::dense_blocks::DenseCliques;
use super::fronts::{DenseSum, Scratch, combine_rows};
use super::operators::Operators;
use super::plan::Plan;
use crate::cones::{Scaling, Split};
use crate::data::Form;
use crate::linalg::ldl::{Halt, Ldl, Pattern, Slots, pairs};
use crate::linalg::lists::{Lists, NONE, check_count};
use crate::linalg::simd::vectorized;
use crate::runtime::{Budget, Unfinished};

/// An ordered and analysed pattern, which serves again for any system of the same pattern.
pub struct Analysis {
    pattern: Pattern,
    pub ldl: Ldl,
    slots: Slots,
}

impl Analysis {
    pub fn bytes(&self) -> usize {
        let pattern = self.pattern.edges.items().len() + self.pattern.cliques.items().len();
        self.ldl.bytes() + 4 * (pattern + self.slots.edges.len() + self.slots.cliques.len())
    }
}

/// What is added to the diagonal, with the pivot's sign, so that any order of pivots works.
#[derive(Debug, Clone, Copy)]
pub struct Regularisation {
    /// Times the entry itself: a little above its rounding error.
    pub relative: f64,
    /// On a free variable or an equality that may be pivoted before its neighbours.
    pub absolute: f64,
    /// The factors on that for a row and for a variable, and on their pivots' least sizes.
    pub balance: [f64; 2],
}

pub struct Reduced {
    pub analysis: Analysis,
    plan: Plan,
    contributions: Contributions,
    bordered: bool,
    cones: ConeCliques,
    dense: DenseCliques,
    fronts: Vec<DenseSum>,
    operators: Operators,
    /// The entries between kept coordinates, each with its slot.
    fixed: Vec<(u32, f64)>,
    /// For each term in turn: its values on its support, and if it is bordered their slots.
    term_values: Vec<f64>,
    term_slots: Vec<u32>,
    /// H's diagonal.
    curvature: Vec<f64>,
    /// By kept coordinate: whether it gets [`Regularisation::absolute`].
    exposed: Vec<bool>,
    /// By coordinate: the diagonal of H + Θ with the leaves folded in, and its reciprocal.
    diagonal: Vec<f64>,
    inverse: Vec<f64>,
    split: Split,
    scratch: Scratch,
    on_kept: Vec<f64>,
}

impl Reduced {
    /// `cached` is used if its pattern is this system's. `held` bytes of the budget are spent already.
    pub fn new(
        form: &Form,
        (plan, mut contributions): (Plan, Contributions),
        wide: Wide,
        cached: Option<Analysis>,
        (budget, held): (&Budget, f64),
    ) -> Result<Self, Halt> {
        let (kept, coords, bordered) = (plan.kept.len(), form.coords(), wide == Wide::Bordered);
        let (items, entries) = contributions
            .cliques(&plan)
            .fold((0, 0), |(a, b), clique| (a + clique.len(), b + pairs(clique.len())));
        // Each entry of a clique takes a slot, an edge of the graph and its copy, and perhaps a cached value.
        let held = held + plan.rows.bytes() as f64 + 20.0 * entries as f64;
        budget.reserve(held)?;
        let in_terms: usize =
            contributions.terms.iter().map(|&term| contributions.term_support(&plan, term).len()).sum();
        check_count(
            entries
                + in_terms
                + form.a.matrix.nonzeros()
                + form.h.as_ref().map_or(0, |h| h.matrix.nonzeros()),
        )?;
        let operators = Operators::new(form, (&plan, &contributions), (budget, held))?;
        let held = held + operators.bytes;
        let mut cliques = Lists::with_capacity(contributions.rows.len() + contributions.cones.len(), items);
        contributions.cliques(&plan).for_each(|clique| cliques.push(clique.iter().copied()));
        let border = if bordered { &contributions.terms[..] } else { &[] };
        let (edges, values) = edges(form, &plan, &contributions, border);
        let mut exposed = vec![false; kept + border.len()];
        for (coord, later) in edges.iter().enumerate().take(kept) {
            for &other in later.iter().filter(|&&other| (other as usize) < kept) {
                (exposed[coord], exposed[other as usize]) = (true, true);
            }
        }
        exposed
            .iter_mut()
            .zip(&plan.kept)
            .for_each(|(exposed, &coord)| *exposed &= !plan.positive[coord as usize]);

        let pattern = Pattern { edges, cliques };
        let analysis = match cached.filter(|cached| cached.pattern == pattern) {
            Some(cached) => budget.reserve(held + cached.ldl.bytes() as f64).map(|()| cached)?,
            None => {
                Ldl::analyse(&pattern, budget, held).map(|(ldl, slots)| Analysis { pattern, ldl, slots })?
            }
        };
        let ends = analysis.pattern.edges.items().iter().zip(&analysis.slots.edges);
        let fixed = ends
            .clone()
            .filter(|(end, _)| (**end as usize) < kept)
            .map(|(_, &slot)| slot)
            .zip(values)
            .collect();
        let term_slots = Lists::grouped(border.len(), |lists| {
            ends.clone()
                .filter(|(end, _)| **end as usize >= kept)
                .for_each(|(&end, &slot)| lists.add(end - kept as u32, slot));
        });
        let mut scratch = Scratch::new(&contributions.fronts, kept);
        let fronts = std::mem::take(&mut contributions.fronts).into_iter();
        let on_cones = if form.cones.blocks.is_empty() { 0 } else { coords };
        Ok(Self {
            fronts: fronts
                .map(|front| DenseSum::new(&plan, &form.cones, front, &mut scratch, budget))
                .collect(),
            cones: ConeCliques::new(&plan, &contributions, &form.cones),
            dense: DenseCliques::new(&plan, &contributions, &form.cones),
            term_values: vec![0.0; in_terms],
            term_slots: term_slots.items().to_vec(),
            curvature: form
                .h
                .iter()
                .flat_map(|h| (0..form.variables).map(|j| h.matrix.get(j, j).unwrap_or(0.0)))
                .collect(),
            diagonal: vec![0.0; coords],
            inverse: vec![0.0; coords],
            split: Split {
                diagonal: vec![0.0; coords],
                plus: vec![0.0; on_cones],
                minus: vec![0.0; on_cones],
            },
            on_kept: vec![0.0; kept],
            analysis,
            operators,
            plan,
            contributions,
            bordered,
            fixed,
            exposed,
            scratch,
        })
    }

    /// Assembles and factorises the matrix. Unless they are bordered, it lacks the [`terms`](Self::terms).
    pub fn factor(
        &mut self,
        scaling: &Scaling,
        regularisation: Regularisation,
        budget: &Budget,
    ) -> Result<(), Unfinished> {
        self.fold_diagonal(scaling);
        self.write_terms(scaling);
        let Self { analysis: Analysis { ldl, slots, .. }, plan, contributions, split, scratch, .. } = self;
        let values = &mut ldl.values[..];
        values.fill(0.0);
        self.fixed.iter().for_each(|&(slot, value)| values[slot as usize] = value);
        self.term_slots
            .iter()
            .zip(&self.term_values)
            .for_each(|(&slot, &value)| values[slot as usize] = value);
        let mut rest = add_rows(plan, &contributions.rows, &split.diagonal, &slots.cliques, values);
        rest = self.cones.add(scaling, rest, values);
        rest = self.dense.add(scaling, rest, values);
        for front in &mut self.fronts {
            front.sum(plan, scaling, split, scratch, budget);
            rest = front.add(plan, scratch, rest, values);
        }
        self.operators.add(scaling, rest, values, budget)?;
        self.finish_diagonal(regularisation);
        let kept = self.plan.kept.len();
        let is_definite = self.size() == kept && [0, kept].contains(&self.plan.kept_variables);
        self.analysis.ldl.balance = regularisation.balance;
        self.analysis.ldl.factor(if is_definite { 0.0 } else { regularisation.relative }, budget)
    }

    fn fold_diagonal(&mut self, scaling: &Scaling) {
        let (diagonal, leaves) = (&mut self.diagonal, &self.plan.leaves);
        vectorized!({
            diagonal.fill(0.0);
            diagonal[..self.curvature.len()].copy_from_slice(&self.curvature);
            for coords in &scaling.cones.orthants {
                diagonal[coords.clone()]
                    .iter_mut()
                    .zip(&scaling.w()[coords.clone()])
                    .for_each(|(entry, w)| *entry += w * w);
            }
            for leaf in leaves {
                diagonal[leaf.neighbour as usize] += leaf.entry * leaf.entry / diagonal[leaf.coord as usize];
            }
            for (inverse, &entry) in self.inverse.iter_mut().zip(&*diagonal) {
                *inverse = if entry > 0.0 { entry.recip() } else { 0.0 };
            }
            self.split.diagonal.copy_from_slice(&self.inverse);
        });
    }

    fn write_terms(&mut self, scaling: &Scaling) {
        let Self { plan, contributions, split, .. } = self;
        for &term in &contributions.terms {
            if let Term::Plus(index) = term {
                scaling.split(
                    index as usize,
                    plan.is_eliminated(&scaling.cones.blocks[index as usize]),
                    split,
                );
            }
        }
        let mut rest = &mut self.term_values[..];
        vectorized!(for &term in &contributions.terms {
            let support = contributions.term_support(plan, term);
            let values = rest.split_off_mut(..support.len()).unwrap_or_default();
            let (index, by_coord) = match term {
                Term::Plus(index) => (index, &split.plus),
                Term::Minus(index) => (index, &split.minus),
                Term::Root(index, root) => {
                    let inverse = plan.is_eliminated(&scaling.cones.blocks[index as usize]);
                    (index, &scaling.roots(inverse)[root as usize])
                }
                Term::Row(row) => {
                    let root = split.diagonal[plan.coord_of_row[row as usize] as usize].sqrt();
                    values
                        .iter_mut()
                        .zip(plan.rows.matrix.row(row as usize).1)
                        .for_each(|(value, entry)| *value = root * entry);
                    continue;
                }
            };
            let rows = plan.rows_of(&scaling.cones.blocks[index as usize]);
            combine_rows(plan, rows, by_coord, (support, &mut self.scratch.vector), values);
        });
    }

    /// Adds the kept coordinates' own diagonal and the regularisation, and sets the pivots' shifts.
    fn finish_diagonal(&mut self, Regularisation { relative, absolute, balance }: Regularisation) {
        let mut outside = std::mem::take(&mut self.on_kept);
        outside.fill(0.0);
        for (_, support, values) in self.terms().filter(|(sign, ..)| !self.bordered && *sign > 0.0) {
            support.iter().zip(values).for_each(|(&coord, value)| outside[coord as usize] += value * value);
        }
        let Self { analysis: Analysis { ldl, slots, .. }, plan, contributions, .. } = self;

        for (index, (&coord, &slot)) in plan.kept.iter().zip(&slots.diagonal).enumerate() {
            let sign = plan.sign(index as u32);
            let entry = (sign * ldl.values[slot as usize]).abs() + self.diagonal[coord as usize];
            let scale = if entry > 0.0 { entry } else { outside[index] };
            let absolute = absolute * balance[usize::from(sign > 0.0)];
            let added = relative * scale + if self.exposed[index] || scale == 0.0 { absolute } else { 0.0 };
            ldl.values[slot as usize] = sign * entry;
            let place = ldl.position()[index] as usize;
            (ldl.shifts[place], ldl.guarded[place]) = (sign * added, self.exposed[index] || plan.is_whole);
        }
        for (index, &term) in (plan.kept.len()..slots.diagonal.len()).zip(&contributions.terms) {
            let side = contributions.term_support(plan, term).first().map_or(1.0, |&coord| plan.sign(coord));
            let sign = if matches!(term, Term::Minus(_)) { side } else { -side };
            ldl.values[slots.diagonal[index] as usize] = sign;
            let place = ldl.position()[index] as usize;
            ldl.shifts[place] = sign * relative;
        }
        self.on_kept = outside;
    }

    /// Each term ±zz' as its sign, z's kept coordinates and z's values. The sign is relative to the pivots'.
    pub fn terms(&self) -> impl Iterator<Item = (f64, &[u32], &[f64])> {
        let mut rest = &self.term_values[..];
        self.contributions.terms.iter().map(move |&term| {
            let support = self.contributions.term_support(&self.plan, term);
            let sign = if matches!(term, Term::Minus(_)) { -1.0 } else { 1.0 };
            (sign, support, rest.split_off(..support.len()).unwrap_or_default())
        })
    }

    /// The memory of the factor and the operators.
    pub fn bytes(&self) -> usize {
        self.analysis.bytes() + self.operators.bytes as usize
    }

    /// The number of the factor's coordinates.
    pub fn size(&self) -> usize {
        self.analysis.slots.diagonal.len()
    }

    #[inline(always)]
    fn divide(&self, scaling: &Scaling, from: &[f64], to: &mut [f64]) {
        to.iter_mut().zip(from).zip(&self.inverse).for_each(|((to, from), inverse)| *to = from * inverse);
        if self.plan.eliminated > self.plan.singles {
            scaling.divide_blocks(from, to);
        }
    }

    /// Writes column `r` of the reduced right-hand side, by place. `rhs` is left for
    /// [`expand`](Self::expand), and `spare` is overwritten.
    pub fn reduce<const R: usize>(
        &mut self,
        scaling: &Scaling,
        [rhs, spare]: [&mut [f64]; 2],
        r: usize,
        x: &mut [[f64; R]],
    ) {
        vectorized!({
            for leaf in &self.plan.leaves {
                rhs[leaf.neighbour as usize] +=
                    leaf.entry * self.inverse[leaf.coord as usize] * rhs[leaf.coord as usize];
            }
            self.divide(scaling, rhs, spare);
            let Self { plan, on_kept, .. } = self;
            on_kept.iter_mut().zip(&plan.kept).for_each(|(entry, &coord)| *entry = rhs[coord as usize]);
            for (row, &coord) in plan.coord_of_row[..plan.eliminated].iter().enumerate() {
                plan.rows.add_row(row, spare[coord as usize], on_kept);
            }
            self.operators.reduce(scaling, rhs, on_kept);
            on_kept[plan.kept_variables..].iter_mut().for_each(|entry| *entry = -*entry);
            let (kept, border) = self.analysis.ldl.position().split_at(on_kept.len());
            kept.iter().zip(&*on_kept).for_each(|(&place, &entry)| x[place as usize][r] = entry);
            border.iter().for_each(|&place| x[place as usize][r] = 0.0);
        });
    }

    /// Recovers the whole solution from column `r` of the reduced one.
    pub fn expand<const R: usize>(
        &mut self,
        scaling: &Scaling,
        [rhs, solution]: [&mut [f64]; 2],
        r: usize,
        x: &[[f64; R]],
    ) {
        vectorized!({
            let Self { plan, on_kept, .. } = self;
            on_kept
                .iter_mut()
                .zip(self.analysis.ldl.position())
                .for_each(|(entry, &place)| *entry = x[place as usize][r]);
            for (row, &coord) in plan.coord_of_row[..plan.eliminated].iter().enumerate() {
                rhs[coord as usize] -= plan.rows.row_dots(row, [on_kept])[0];
            }
            self.divide(scaling, rhs, solution);
            self.operators.expand(scaling, [rhs, solution], &self.on_kept);
            self.plan
                .kept
                .iter()
                .zip(&self.on_kept)
                .for_each(|(&coord, &entry)| solution[coord as usize] = entry);
            for leaf in self.plan.leaves.iter().rev() {
                let coord = leaf.coord as usize;
                solution[coord] -= leaf.entry * solution[leaf.neighbour as usize] * self.inverse[coord];
            }
        });
    }

    /// About what a factorisation and a solve cost, in indexed multiply-adds.
    pub fn work(&self) -> (f64, f64) {
        let (ldl, operators) = (self.analysis.ldl.work(), self.operators.work());
        let (factor, solve) = (ldl.0 + operators.0, ldl.1 + operators.1);
        let products = self.fronts.iter().map(DenseSum::work).sum::<usize>() as f64
            / crate::linalg::dense::PRODUCT_SPEED;
        (factor + products + self.analysis.slots.cliques.len() as f64, solve + 2.0 * self.plan.rows.work())
    }
}

/// Each kept coordinate's later neighbours, the border's coordinates included, and the values of those that are kept.
fn edges(form: &Form, plan: &Plan, contributions: &Contributions, border: &[Term]) -> (Lists, Vec<f64>) {
    let (kept, mut values) = (plan.kept.len(), Vec::new());
    let mut found = Vec::new();
    if plan.kept_variables > 0 {
        for (index, &coord) in plan.kept.iter().enumerate() {
            let (index, coord) = (index as u32, coord as usize);
            let entries = match (coord.checked_sub(form.variables), &form.h) {
                (Some(row), _) => form.a.matrix.entries(row),
                (None, Some(h)) => h.matrix.entries(coord),
                (None, None) => continue,
            };
            // `NONE` is above every index.
            let earlier =
                entries.map(|(other, value)| (plan.index[other], value)).filter(|entry| entry.0 < index);
            found.extend(earlier.map(|(other, value)| (other, index, value)));
        }
    }
    let edges = Lists::grouped(kept + border.len(), |lists| {
        found.iter().for_each(|&(lower, upper, _)| lists.add(lower, upper));
        for (extra, &term) in border.iter().enumerate() {
            contributions
                .term_support(plan, term)
                .iter()
                .for_each(|&coord| lists.add(coord, (kept + extra) as u32));
        }
    });
    let order = Lists::grouped(kept, |lists| {
        found.iter().enumerate().for_each(|(k, edge)| lists.add(edge.0, k as u32))
    });
    values.extend(order.items().iter().map(|&k| found[k as usize].2));
    debug_assert!(!edges.items().contains(&NONE));
    (edges, values)
}
