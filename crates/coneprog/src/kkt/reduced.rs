//! The reduced system on the kept coordinates: its pattern, its assembly and its factor.
//!
//! With its y rows negated, M + Θ is symmetric and quasi-definite (Vanderbei, SIAM J. Optim. 5, 1995),
//! and so is what remains of it after any elimination. That is the matrix assembled here.

use super::cliques::Cliques;
use super::contributions::{Contributions, Term, Wide};
use super::elimination::Source;
use super::fronts::{DenseSum, Scratch, combine_rows};
use super::operators::Operators;
use super::parts::Parts;
use super::plan::Plan;
use crate::cones::{Scaling, Split};
use crate::data::Form;
use crate::linalg::ldl::{Halt, Ldl, Pattern, Slots, pairs};
use crate::linalg::lists::{Lists, check_count};
use crate::linalg::simd::vectorized;
use crate::runtime::{Budget, STRETCH, Unfinished};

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
    pub(super) plan: Plan,
    pub(super) parts: Parts,
    contributions: Contributions,
    bordered: bool,
    cliques: Cliques,
    fronts: Vec<DenseSum>,
    pub(super) operators: Operators,
    /// For each of the pattern's edges: its entry, or 0 if it leads to the border.
    fixed: Vec<f64>,
    /// For each term in turn: its values on its support, and if it is bordered their slots.
    term_values: Vec<f64>,
    term_slots: Vec<u32>,
    /// By kept coordinate: whether it gets [`Regularisation::absolute`].
    exposed: Vec<bool>,
    /// By kept coordinate: the diagonal of H + Θ with the leaves folded in.
    diagonal: Vec<f64>,
    /// Outside the blocks, its diagonal is the reciprocal of that one.
    pub(super) split: Split,
    /// By place.
    pub(super) sources: Vec<Source>,
    scratch: Scratch,
    /// Working space where terms stay outside the factor.
    pub(super) spare: Vec<f64>,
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
        let held = held + (12 * plan.rows.nonzeros() + 2 * form.bytes()) as f64 + 20.0 * entries as f64;
        budget.reserve(held)?;
        let in_terms: usize =
            contributions.terms.iter().map(|&term| contributions.term_support(&plan, term).len()).sum();
        check_count(entries + in_terms + form.nonzeros())?;
        let operators = Operators::new(form, (&plan, &contributions), (budget, held))?;
        let held = held + operators.bytes;
        let mut cliques = Lists::with_capacity(contributions.rows.len() + contributions.cones.len(), items);
        contributions.cliques(&plan).for_each(|clique| cliques.push(clique.iter().copied()));
        let border = if bordered { &contributions.terms[..] } else { &[] };
        let (edges, fixed) = edges(form, &plan, &contributions, border);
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
        let analyse = || match cached.filter(|cached| cached.pattern == pattern) {
            Some(cached) => Ok(budget.reserve(held + cached.ldl.bytes() as f64).map(|()| cached)?),
            None => Ldl::analyse(&pattern, budget, held).map(|(ldl, slots)| Analysis { pattern, ldl, slots }),
        };
        let (analysis, parts) =
            budget.settings.team().fit(form.nonzeros()).join(analyse, || Parts::new(form, &plan));
        let mut analysis = analysis?;
        let mut sources = vec![Source::default(); exposed.len()];
        for (index, &exposed) in exposed.iter().enumerate() {
            let (place, coord) = (analysis.ldl.position()[index] as usize, plan.kept.get(index));
            analysis.ldl.guarded[place] = coord.is_some() && (exposed || plan.is_whole);
            sources[place] =
                coord.map_or(sources[place], |&coord| Source { coord, sign: plan.sign(index as u32) as f32 });
        }
        let ends = analysis.pattern.edges.items().iter().zip(&analysis.slots.edges);
        let term_slots = Lists::grouped(border.len(), |lists| {
            ends.clone()
                .filter(|(end, _)| **end as usize >= kept)
                .for_each(|(&end, &slot)| lists.add(end - kept as u32, slot));
        });
        let is_split = !(form.cones.blocks.is_empty()
            || contributions.terms.is_empty() && contributions.fronts.is_empty());
        let on_cones = if is_split || !plan.apart.is_empty() { coords } else { 0 };
        let mut scratch = Scratch::new(&contributions.fronts, kept, if is_split { coords } else { 0 });
        let fronts = std::mem::take(&mut contributions.fronts).into_iter();
        Ok(Self {
            fronts: fronts
                .map(|front| DenseSum::new(&plan, &form.cones, front, &mut scratch, budget))
                .collect(),
            cliques: Cliques::new(&plan, &contributions, &form.cones, (&analysis.ldl, &analysis.slots)),
            term_values: vec![0.0; in_terms],
            term_slots: term_slots.items().to_vec(),
            diagonal: vec![0.0; kept],
            split: Split {
                diagonal: vec![0.0; coords],
                plus: vec![0.0; on_cones],
                minus: vec![0.0; on_cones],
            },
            parts,
            spare: Vec::new(),
            sources,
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
        let Self { analysis: Analysis { ldl, slots, .. }, plan, split, scratch, .. } = self;
        ldl.clear(budget);
        let (team, (_, values, _)) = (ldl.team.fit(self.fixed.len()), ldl.unchecked());
        team.each(self.fixed.chunks(STRETCH).zip(slots.edges.chunks(STRETCH)), |(fixed, slots)| {
            // SAFETY: each edge has its own slot in this factor.
            slots.iter().zip(fixed).for_each(|(&slot, &value)| unsafe { values.set(slot as usize, value) });
        });
        self.term_slots
            .iter()
            .zip(&self.term_values)
            .for_each(|(&slot, &value)| ldl.values[slot as usize] = value);
        self.cliques.add((plan, &split.diagonal), scaling, (ldl, slots));
        let mut rest = &slots.cliques[self.cliques.slots..];
        for front in &mut self.fronts {
            front.sum((plan, &self.parts), scaling, split, scratch, budget);
            rest = front.add(plan, scratch, rest, &mut ldl.values);
        }
        self.operators.add(scaling, rest, &mut ldl.values, budget)?;
        ldl.collect();
        self.finish_diagonal(regularisation);
        let kept = self.plan.kept.len();
        let is_definite = self.size() == kept && [0, kept].contains(&self.plan.kept_variables);
        self.analysis.ldl.balance = regularisation.balance;
        self.analysis.ldl.factor(if is_definite { 0.0 } else { regularisation.relative }, budget)
    }

    fn fold_diagonal(&mut self, scaling: &Scaling) {
        let (diagonal, curvature) = (&mut self.split.diagonal[..], &self.parts.curvature);
        scaling.each([diagonal], |piece, [diagonal]| {
            let curved = piece.part(&(0..curvature.len())).end;
            diagonal[..curved]
                .copy_from_slice(&curvature[piece.coords.start.min(curvature.len())..][..curved]);
            diagonal[curved..].fill(0.0);
            vectorized!(for coords in scaling.cones.orthants.iter().map(|coords| piece.part(coords)) {
                let w = &piece.of(scaling.w())[coords.clone()];
                diagonal[coords].iter_mut().zip(w).for_each(|(entry, w)| *entry += w * w);
            });
        });
        for (cone, coords) in &self.plan.apart {
            scaling.split(*cone, false, &mut self.split);
            let curvature = curvature.get(coords.start..).unwrap_or_default();
            self.split.diagonal[coords.clone()].iter_mut().zip(curvature).for_each(|(entry, h)| *entry += h);
        }
        let diagonal = &mut self.split.diagonal[..];
        for leaf in &self.plan.leaves {
            diagonal[leaf.neighbour as usize] += leaf.entry * leaf.entry / diagonal[leaf.coord as usize];
        }
        scaling.team.fit(self.diagonal.len()).stretches(&mut self.diagonal, |start, own| {
            own.iter_mut()
                .zip(&self.plan.kept[start..])
                .for_each(|(own, &coord)| *own = diagonal[coord as usize]);
        });
        scaling.each([diagonal], |_, [diagonal]| {
            vectorized!(
                diagonal.iter_mut().for_each(|entry| *entry = if *entry > 0.0 { entry.recip() } else { 0.0 })
            );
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
                        .zip(plan.rows.row(row as usize).1)
                        .for_each(|(value, entry)| *value = root * entry);
                    continue;
                }
            };
            let cone = &scaling.cones.blocks[index as usize];
            combine_rows((plan, &self.parts), cone, by_coord, (support, &mut self.scratch.vector), values);
        });
    }

    /// Adds the kept coordinates' own diagonal and the regularisation, and sets the pivots' shifts.
    fn finish_diagonal(&mut self, Regularisation { relative, absolute, balance }: Regularisation) {
        let mut outside = std::mem::take(&mut self.spare);
        outside.clear();
        for (_, support, values) in self.terms().filter(|(sign, ..)| !self.bordered && *sign > 0.0) {
            outside.resize(self.plan.kept.len(), 0.0);
            support.iter().zip(values).for_each(|(&coord, value)| outside[coord as usize] += value * value);
        }
        let Self { analysis: Analysis { ldl, slots, .. }, plan, contributions, diagonal, exposed, .. } = self;
        let (kept, team) = (plan.kept.len(), ldl.team.fit(plan.kept.len()));
        let (position, values, shifts) = ldl.unchecked();
        team.each((0..kept).step_by(STRETCH), |start| {
            for index in start..kept.min(start + STRETCH) {
                let (sign, slot) = (plan.sign(index as u32), slots.diagonal[index] as usize);
                // SAFETY: each vertex has its own slot and its own place in this factor.
                let entry = unsafe { values.get(slot) }.abs() + diagonal[index];
                let scale = if entry > 0.0 { entry } else { *outside.get(index).unwrap_or(&0.0) };
                let absolute = absolute * balance[usize::from(sign > 0.0)];
                let added = relative * scale + if exposed[index] || scale == 0.0 { absolute } else { 0.0 };
                // SAFETY: likewise.
                unsafe {
                    values.set(slot, sign * entry);
                    shifts.set(position[index] as usize, sign * added);
                }
            }
        });
        for (index, &term) in (plan.kept.len()..slots.diagonal.len()).zip(&contributions.terms) {
            let side = contributions.term_support(plan, term).first().map_or(1.0, |&coord| plan.sign(coord));
            let sign = if matches!(term, Term::Minus(_)) { side } else { -side };
            ldl.values[slots.diagonal[index] as usize] = sign;
            let place = ldl.position()[index] as usize;
            ldl.shifts[place] = sign * relative;
        }
        self.spare = outside;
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
        self.analysis.bytes() + self.parts.bytes() + self.operators.bytes as usize
    }

    /// The number of the factor's coordinates.
    pub fn size(&self) -> usize {
        self.analysis.slots.diagonal.len()
    }

    /// About what a factorisation and a solve cost, in indexed multiply-adds.
    pub fn work(&self) -> (f64, f64) {
        // Half of a solve's multiply-adds store nothing.
        const SOLVE_COST: f64 = 0.7;
        let (ldl, operators) = (self.analysis.ldl.work(), self.operators.work());
        let products = self.fronts.iter().map(DenseSum::work).sum::<f64>();
        let assembly = products + self.analysis.slots.cliques.len() as f64;
        let solve = SOLVE_COST * (ldl.1 + 2.0 * self.parts.eliminated.work());
        (ldl.0 + operators.0 + assembly + self.parts.work(), solve + operators.1)
    }
}

/// Each kept coordinate's later neighbours, the border's coordinates included, and the values of those that are kept.
fn edges(form: &Form, plan: &Plan, contributions: &Contributions, border: &[Term]) -> (Lists, Vec<f64>) {
    let (kept, mut values) = (plan.kept.len(), Vec::new());
    let edges = Lists::grouped(kept + border.len(), |lists| {
        values.resize(lists.total(), 0.0);
        for (index, &coord) in plan.kept.iter().enumerate().filter(|_| plan.kept_variables > 0) {
            let entries = match ((coord as usize).checked_sub(form.variables), &form.h) {
                (Some(row), _) => form.a.entries(row),
                (None, Some(h)) => h.entries(coord as usize),
                (None, None) => continue,
            };
            // `NONE` is above every index.
            for (other, value) in entries.filter(|entry| plan.index[entry.0] < index as u32) {
                lists
                    .place(plan.index[other], index as u32)
                    .into_iter()
                    .for_each(|place| values[place] = value);
            }
        }
        for (extra, &term) in border.iter().enumerate() {
            for &coord in contributions.term_support(plan, term) {
                lists.add(coord, (kept + extra) as u32);
            }
        }
    });
    (edges, values)
}
