//! What the eliminated blocks and the kept cones add to the reduced matrix, and how each is added.
//!
//! A single coordinate adds a weight times its row's outer product. A cone adds B'Θ⁻¹B if it is eliminated and
//! Θ if it is kept. Either is a clique on the cone's neighbours, or else is *split* into its rows' outer
//! products and two *terms* of rank one, which stay out of the sparse matrix. A dense block is split into
//! terms alone, one for each of its roots.

use super::plan::{NARROW, Plan};
use crate::cones::{Cones, DENSE_SIZE, Structure};
use crate::linalg::dense::PRODUCT_SPEED;
use crate::linalg::ldl::pairs;
use crate::linalg::lists::{Lists, NONE};

use std::cmp::Reverse;

/// A narrower clique is never worth a dense kernel.
const NARROWEST_IN_FRONT: usize = 8;

/// A clique this narrow is never split.
const NARROWEST_SPLIT: usize = 30;

/// A kept cone's explicit Θ loses its least eigenvalue to rounding at half the digits that the split
/// form keeps, so the augmented matrix holds only the smallest that way.
const LARGEST_EXPLICIT: usize = 5;

/// The most terms to keep outside the factor: their cost grows with the square of their number.
const MOST_TERMS: usize = 400;

/// From this many times the ideal cost, the sparse factor does better with the contributions than their assembly.
const WASTEFUL: f64 = 1.5;

/// An outlier is this many times as wide as the contributions below it.
const OUTLIER: usize = 4;

/// What becomes of wide cliques.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wide {
    /// They stay in the sparse matrix.
    Stay,
    /// The whole matrix is one clique.
    AllDense,
    /// Wide cones are split, and each term is one more coordinate of the matrix.
    Bordered,
    /// Wide cones are split; their terms and the wide rows stay outside the factor.
    Outside,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Contribution {
    Row(u32),
    /// A block that is diagonal plus low rank.
    Cone(u32),
    Dense(u32),
}

/// A term ±zz'.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Term {
    Row(u32),
    Plus(u32),
    Minus(u32),
    /// A dense block, and one of its roots.
    Root(u32, u8),
}

/// Contributions that share most of their coordinates, and so are summed in one dense matrix.
pub struct Front {
    pub members: Vec<u32>,
    pub contributions: Vec<Contribution>,
}

pub struct Contributions {
    /// For each cone, the kept coordinates that it touches, in increasing order.
    pub supports: Lists,
    /// Added entry by entry.
    pub rows: Vec<u32>,
    pub cones: Vec<u32>,
    pub dense: Vec<u32>,
    pub fronts: Vec<Front>,
    /// The blocks that form their own terms.
    pub operators: Vec<u32>,
    /// Those that are added come before those that are subtracted.
    pub terms: Vec<Term>,
}

impl Contributions {
    pub fn new(plan: &Plan, cones: &Cones, wide: Wide) -> Self {
        let supports = supports(plan, cones);
        let (rows, dense, fronts, operators, terms) = Default::default();
        let mut contributions = Self { supports, rows, cones: Vec::new(), dense, fronts, operators, terms };
        let mut all: Vec<Contribution> = (0..plan.singles as u32).map(Contribution::Row).collect();
        let widest = if wide == Wide::Outside { contributions.widest_inside(plan) } else { usize::MAX };
        for (index, cone) in cones.blocks.iter().enumerate().filter(|(index, _)| !plan.is_apart(*index)) {
            let width = contributions.supports.get(index).len();
            let own = || plan.rows_of(cone).map(|row| pairs(plan.rows.span(row).len())).sum::<usize>();
            let split = match wide {
                Wide::Bordered if !plan.is_eliminated(cone) => width > LARGEST_EXPLICIT,
                Wide::Bordered => width > NARROWEST_SPLIT && pairs(width) > 2 * own(),
                _ => width > widest,
            };
            let index = index as u32;
            match cone.structure() {
                Structure::LowRank if split => {
                    all.extend(plan.rows_of(cone).map(|row| Contribution::Row(row as u32)));
                    contributions.terms.extend([Term::Plus(index), Term::Minus(index)]);
                }
                Structure::LowRank => all.push(Contribution::Cone(index)),
                Structure::Dense if split => {
                    contributions.terms.extend((0..DENSE_SIZE as u8).map(|root| Term::Root(index, root)));
                }
                Structure::Dense => all.push(Contribution::Dense(index)),
                Structure::Operator => contributions.operators.push(index),
            }
        }
        let mut candidates = Vec::new();
        for contribution in all {
            match (contribution, contributions.support(plan, contribution).len()) {
                (_, 0) => {}
                (Contribution::Row(row), width) if width > widest => contributions.terms.push(Term::Row(row)),
                (_, NARROWEST_IN_FRONT..) => candidates.push(contribution),
                _ => contributions.add_alone(contribution),
            }
        }
        contributions.terms.sort_by_key(|term| matches!(term, Term::Minus(_)));
        if wide == Wide::AllDense {
            contributions
                .fronts
                .push(Front { members: (0..plan.kept.len() as u32).collect(), contributions: candidates });
        } else if !candidates.is_empty() {
            let on_variables =
                |&contribution: &Contribution| plan.sign(contributions.support(plan, contribution)[0]) > 0.0;
            let (variables, rows) = candidates.into_iter().partition(on_variables);
            contributions.gather(plan, cones, variables);
            contributions.gather(plan, cones, rows);
        }
        contributions
    }

    #[inline(always)]
    pub fn support<'a>(&'a self, plan: &'a Plan, contribution: Contribution) -> &'a [u32] {
        match contribution {
            Contribution::Row(row) => plan.rows.row(row as usize).0,
            Contribution::Cone(cone) | Contribution::Dense(cone) => self.supports.get(cone as usize),
        }
    }

    pub fn term_support<'a>(&'a self, plan: &'a Plan, term: Term) -> &'a [u32] {
        match term {
            Term::Row(row) => self.support(plan, Contribution::Row(row)),
            Term::Plus(cone) | Term::Minus(cone) | Term::Root(cone, _) => self.supports.get(cone as usize),
        }
    }

    /// Every clique, in the order rows, cones, dense blocks, fronts, operators.
    pub fn cliques<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = &'a [u32]> + Clone {
        let alone = self
            .rows
            .iter()
            .map(|&row| Contribution::Row(row))
            .chain(self.cones.iter().map(|&cone| Contribution::Cone(cone)))
            .chain(self.dense.iter().map(|&cone| Contribution::Dense(cone)));
        alone
            .map(|contribution| self.support(plan, contribution))
            .chain(self.fronts.iter().map(|front| &front.members[..]))
            .chain(
                self.operators
                    .iter()
                    .map(|&cone| self.supports.get(cone as usize))
                    .filter(|clique| !clique.is_empty()),
            )
    }

    fn add_alone(&mut self, contribution: Contribution) {
        match contribution {
            Contribution::Row(row) => self.rows.push(row),
            Contribution::Cone(cone) => self.cones.push(cone),
            Contribution::Dense(cone) => self.dense.push(cone),
        }
    }

    /// The width above which a contribution is cheaper as a term. A term costs some ten passes over all the
    /// coordinates, and a clique at least its entries. A few contributions far wider than the rest count sooner, since
    /// they would join all the narrow ones; where many are wide, only the outliers count.
    fn widest_inside(&self, plan: &Plan) -> usize {
        let size = plan.kept.len();
        let most = (size / 4).min(MOST_TERMS);
        let above = |entries: usize| entries.isqrt().max(NARROWEST_SPLIT);
        let rows = plan.rows.lengths().map(|length| length as usize);
        let all = rows.chain(self.supports.iter().map(<[u32]>::len));
        let mut widths: Vec<usize> = all.filter(|&width| OUTLIER * width > above(size)).collect();
        widths.sort_unstable_by_key(|&width| Reverse(width));
        let widest = match widths.get(most) {
            Some(&width) if width > above(20 * size) => 2 * width,
            _ => above(20 * size),
        };
        let next = |rank: usize| widths.get(rank + 1).map_or(0, |&width| width);
        let is_gap = |&rank: &usize| widths[rank] > above(size).max(OUTLIER * next(rank));
        (0..widths.len().min(most / 4)).rfind(is_gap).map_or(widest, |rank| widest.min(widths[rank] - 1))
    }

    /// Whether the wide contributions cost far more than dense products of their own size would. They do where
    /// they share most coordinates but each has one of its own, as in a sum of norms.
    pub fn is_wasteful(&self, plan: &Plan, cones: &Cones) -> bool {
        let depth = |contribution: Contribution| match contribution {
            Contribution::Row(_) => 1,
            Contribution::Cone(cone) => cones.blocks[cone as usize].size() + 2,
            Contribution::Dense(_) => DENSE_SIZE,
        };
        let wide = |contribution: Contribution| {
            Some(self.support(plan, contribution).len()).filter(|&width| width > NARROW)
        };
        let (mut cost, mut ideal) = (0.0, 0.0);
        let mut count = |contribution: Contribution, front: Option<usize>| {
            let Some(width) = wide(contribution) else { return };
            let product = |size: usize, depth: usize| (pairs(size) * depth) as f64 / PRODUCT_SPEED;
            let alone = pairs(width) as f64;
            ideal += product(width, depth(contribution)) + (20 * width) as f64;
            cost += match (contribution, front) {
                (_, None) => alone,
                (Contribution::Row(_), Some(size)) => product(size, 1).min(alone),
                (_, Some(size)) => product(size, depth(contribution)),
            };
        };
        self.rows.iter().for_each(|&row| count(Contribution::Row(row), None));
        self.cones.iter().for_each(|&cone| count(Contribution::Cone(cone), None));
        self.dense.iter().for_each(|&cone| count(Contribution::Dense(cone), None));
        for front in &self.fronts {
            front
                .contributions
                .iter()
                .for_each(|&contribution| count(contribution, Some(front.members.len())));
        }
        cost > WASTEFUL * ideal + 10.0 * plan.kept.len() as f64
    }

    /// One front for all, if they would fill it anyway; else a contribution joins a wider one that covers it.
    fn gather(&mut self, plan: &Plan, cones: &Cones, mut candidates: Vec<Contribution>) {
        if candidates.is_empty() {
            return;
        }
        candidates.sort_by_key(|&contribution| Reverse(self.support(plan, contribution).len()));
        let (mut owner, mut entries) = (vec![NONE; plan.kept.len()], 0);
        for &contribution in &candidates {
            self.support(plan, contribution).iter().for_each(|&coord| owner[coord as usize] = 0);
            entries += pairs(self.support(plan, contribution).len());
        }
        let members: Vec<u32> = (0..owner.len() as u32).filter(|&coord| owner[coord as usize] == 0).collect();
        // The larger the matrix, the more its factorisation costs beside its assembly.
        let overlap = (members.len() / 72).clamp(3, 20);
        let covered = 5 * self.support(plan, candidates[0]).len() >= 4 * members.len();
        let mut fronts = Vec::new();
        if covered || entries >= overlap * pairs(members.len()) {
            fronts.push(Front { members, contributions: candidates });
        } else {
            owner.fill(NONE);
            let mut last = NONE;
            for contribution in candidates {
                let support = self.support(plan, contribution);
                let fits = |&index: &u32| {
                    fronts.get(index as usize).is_some_and(|front: &Front| {
                        3 * support.len() >= front.members.len() && is_subset(support, &front.members)
                    })
                };
                last = [owner[support[support.len() / 2] as usize], last]
                    .into_iter()
                    .find(fits)
                    .unwrap_or_else(|| {
                        support.iter().for_each(|&coord| owner[coord as usize] = fronts.len() as u32);
                        fronts.len() as u32
                    });
                match fronts.get_mut(last as usize) {
                    Some(front) => front.contributions.push(contribution),
                    None => {
                        fronts.push(Front { members: support.to_vec(), contributions: vec![contribution] })
                    }
                }
            }
        }
        for front in fronts {
            let entries = |row: usize| pairs(plan.rows.span(row).len());
            let work = front.contributions.iter().map(|&contribution| match contribution {
                Contribution::Row(row) => entries(row as usize),
                // Alone, a cone sums its rows' products once, not in each iteration.
                Contribution::Cone(cone) => {
                    let once: usize = plan.rows_of(&cones.blocks[cone as usize]).map(entries).sum();
                    pairs(self.supports.get(cone as usize).len()) + once / 16
                }
                Contribution::Dense(cone) => 2 * pairs(self.supports.get(cone as usize).len()),
            });
            // A front costs three passes over its matrix, and the set-up of a product.
            if work.sum::<usize>() >= 3 * pairs(front.members.len()) + 500 {
                self.fronts.push(front);
            } else {
                front.contributions.into_iter().for_each(|contribution| self.add_alone(contribution));
            }
        }
    }
}

/// Both lists increase.
fn is_subset(part: &[u32], whole: &[u32]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|coord| rest.find(|other| *other >= coord) == Some(coord))
}

fn supports(plan: &Plan, cones: &Cones) -> Lists {
    let mut supports = Lists::with_capacity(cones.blocks.len(), plan.kept.len());
    let mut seen = vec![NONE; if cones.blocks.is_empty() { 0 } else { plan.kept.len() }];
    for (index, cone) in cones.blocks.iter().enumerate() {
        let rows = plan.rows_of(cone).take(if plan.is_apart(index) { 0 } else { usize::MAX });
        for &coord in rows.flat_map(|row| plan.rows.row(row).0) {
            if std::mem::replace(&mut seen[coord as usize], index as u32) != index as u32 {
                supports.add(coord);
            }
        }
        supports.close().sort_unstable();
    }
    supports
}
