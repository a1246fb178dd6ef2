//! What the eliminated blocks and the kept cones add to the reduced matrix, and how each is added.
//!
//! A single node adds a weight times its row's outer product. A cone adds B'Θ⁻¹B if it is eliminated and
//! Θ if it is kept. Either is a clique on the cone's neighbours, or else is *split* into its rows' outer
//! products and two *terms* of rank one, which stay out of the sparse matrix.

use super::plan::{NARROW, Plan};
use crate::cones::Cones;
use crate::linalg::dense::PRODUCT_SPEED;
use crate::linalg::ldl::pairs;
use crate::lists::{Lists, NONE};

use std::cmp::Reverse;

/// A narrower clique is never worth a dense kernel.
const NARROWEST_GROUPED: usize = 8;

/// A clique this narrow is never split.
const NARROWEST_SPLIT: usize = 30;

/// A kept cone's explicit Θ loses its least eigenvalue to rounding at half the digits that the split
/// form keeps, so the augmented matrix holds only the smallest that way.
const LARGEST_EXPLICIT: usize = 5;

/// The most terms to keep outside the factor: their cost grows with the square of their number.
const MOST_TERMS: usize = 400;

/// From this many times the ideal cost, the sparse factor does better with the pieces than their assembly.
const WASTEFUL: f64 = 1.5;

/// An outlier is this many times as wide as the pieces below it.
const OUTLIER: usize = 4;

/// What becomes of wide cliques.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wide {
    /// They stay in the sparse matrix.
    Stay,
    /// The whole matrix is one clique.
    AllDense,
    /// Wide cones are split, and each term is one more node of the matrix.
    Bordered,
    /// Wide cones are split; their terms and the wide rows stay outside the factor.
    Outside,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    Row(u32),
    Cone(u32),
}

/// A term ±zz'.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Term {
    Row(u32),
    Plus(u32),
    Minus(u32),
}

/// Pieces that share most of their nodes, and so are summed in one dense matrix.
pub struct Group {
    pub members: Vec<u32>,
    pub pieces: Vec<Piece>,
}

pub struct Pieces {
    /// For each cone, the kept nodes that it touches, in increasing order.
    pub supports: Lists,
    /// Added entry by entry.
    pub rows: Vec<u32>,
    pub cones: Vec<u32>,
    pub groups: Vec<Group>,
    /// Those that are added come before those that are subtracted.
    pub terms: Vec<Term>,
}

impl Pieces {
    pub fn new(plan: &Plan, cones: &Cones, wide: Wide) -> Self {
        let supports = supports(plan, cones);
        let mut pieces =
            Self { supports, rows: Vec::new(), cones: Vec::new(), groups: Vec::new(), terms: Vec::new() };
        let mut all: Vec<Piece> = (0..plan.singles as u32).map(Piece::Row).collect();
        let widest = if wide == Wide::Outside { pieces.widest_inside(plan) } else { usize::MAX };
        for (index, cone) in cones.lorentz.iter().enumerate() {
            let width = pieces.supports.get(index).len();
            let own = || plan.rows_of(cone).map(|row| pairs(plan.rows.matrix.span(row).len())).sum::<usize>();
            let split = match wide {
                Wide::Bordered if !plan.is_eliminated(cone) => width > LARGEST_EXPLICIT,
                Wide::Bordered => width > NARROWEST_SPLIT && pairs(width) > 2 * own(),
                _ => width > widest,
            };
            if split {
                all.extend(plan.rows_of(cone).map(|row| Piece::Row(row as u32)));
                pieces.terms.extend([Term::Plus(index as u32), Term::Minus(index as u32)]);
            } else {
                all.push(Piece::Cone(index as u32));
            }
        }
        let mut candidates = Vec::new();
        for piece in all {
            match (piece, pieces.support(plan, piece).len()) {
                (_, 0) => {}
                (Piece::Row(row), width) if width > widest => pieces.terms.push(Term::Row(row)),
                (_, NARROWEST_GROUPED..) => candidates.push(piece),
                _ => pieces.add_alone(piece),
            }
        }
        pieces.terms.sort_by_key(|term| matches!(term, Term::Minus(_)));
        if wide == Wide::AllDense {
            pieces.groups.push(Group { members: (0..plan.kept.len() as u32).collect(), pieces: candidates });
        } else if !candidates.is_empty() {
            let on_variables = |&piece: &Piece| plan.sign(pieces.support(plan, piece)[0]) > 0.0;
            let (variables, rows) = candidates.into_iter().partition(on_variables);
            pieces.group(plan, cones, variables);
            pieces.group(plan, cones, rows);
        }
        pieces
    }

    #[inline(always)]
    pub fn support<'a>(&'a self, plan: &'a Plan, piece: Piece) -> &'a [u32] {
        match piece {
            Piece::Row(row) => plan.rows.matrix.row(row as usize).0,
            Piece::Cone(cone) => self.supports.get(cone as usize),
        }
    }

    pub fn term_support<'a>(&'a self, plan: &'a Plan, term: Term) -> &'a [u32] {
        match term {
            Term::Row(row) => self.support(plan, Piece::Row(row)),
            Term::Plus(cone) | Term::Minus(cone) => self.support(plan, Piece::Cone(cone)),
        }
    }

    /// Every clique, in the order rows, cones, groups.
    pub fn cliques<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = &'a [u32]> + Clone {
        let alone = self
            .rows
            .iter()
            .map(|&row| Piece::Row(row))
            .chain(self.cones.iter().map(|&cone| Piece::Cone(cone)));
        alone.map(|piece| self.support(plan, piece)).chain(self.groups.iter().map(|group| &group.members[..]))
    }

    fn add_alone(&mut self, piece: Piece) {
        match piece {
            Piece::Row(row) => self.rows.push(row),
            Piece::Cone(cone) => self.cones.push(cone),
        }
    }

    /// The width above which a piece is cheaper as a term. A term costs some ten passes over all the
    /// nodes, and a clique at least its entries. A few pieces far wider than the rest count sooner, since
    /// they would join all the narrow ones; where many are wide, only the outliers count.
    fn widest_inside(&self, plan: &Plan) -> usize {
        let size = plan.kept.len();
        let most = (size / 4).min(MOST_TERMS);
        let above = |entries: usize| entries.isqrt().max(NARROWEST_SPLIT);
        let rows = plan.rows.matrix.lengths().map(|length| length as usize);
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

    /// Whether the wide pieces cost far more than dense products of their own size would. They do where
    /// they share most nodes but each has one of its own, as in a sum of norms.
    pub fn is_wasteful(&self, plan: &Plan, cones: &Cones) -> bool {
        let depth = |piece: Piece| match piece {
            Piece::Row(_) => 1,
            Piece::Cone(cone) => cones.lorentz[cone as usize].size() + 2,
        };
        let wide = |piece: Piece| Some(self.support(plan, piece).len()).filter(|&width| width > NARROW);
        let (mut cost, mut ideal) = (0.0, 0.0);
        let mut count = |piece: Piece, group: Option<usize>| {
            let Some(width) = wide(piece) else { return };
            let product = |size: usize, depth: usize| (pairs(size) * depth) as f64 / PRODUCT_SPEED;
            let alone = pairs(width) as f64;
            ideal += product(width, depth(piece)) + (20 * width) as f64;
            cost += match (piece, group) {
                (_, None) => alone,
                (Piece::Row(_), Some(size)) => product(size, 1).min(alone),
                (Piece::Cone(_), Some(size)) => product(size, depth(piece)),
            };
        };
        self.rows.iter().for_each(|&row| count(Piece::Row(row), None));
        self.cones.iter().for_each(|&cone| count(Piece::Cone(cone), None));
        for group in &self.groups {
            group.pieces.iter().for_each(|&piece| count(piece, Some(group.members.len())));
        }
        cost > WASTEFUL * ideal + 10.0 * plan.kept.len() as f64
    }

    /// One group for all, if they would fill it anyway; else a piece joins a wider one that covers it.
    fn group(&mut self, plan: &Plan, cones: &Cones, mut candidates: Vec<Piece>) {
        if candidates.is_empty() {
            return;
        }
        candidates.sort_by_key(|&piece| Reverse(self.support(plan, piece).len()));
        let (mut owner, mut entries) = (vec![NONE; plan.kept.len()], 0);
        for &piece in &candidates {
            self.support(plan, piece).iter().for_each(|&node| owner[node as usize] = 0);
            entries += pairs(self.support(plan, piece).len());
        }
        let members: Vec<u32> = (0..owner.len() as u32).filter(|&node| owner[node as usize] == 0).collect();
        // The larger the matrix, the more its factorisation costs beside its assembly.
        let overlap = (members.len() / 72).clamp(3, 20);
        let covered = 5 * self.support(plan, candidates[0]).len() >= 4 * members.len();
        let mut groups = Vec::new();
        if covered || entries >= overlap * pairs(members.len()) {
            groups.push(Group { members, pieces: candidates });
        } else {
            owner.fill(NONE);
            let mut last = NONE;
            for piece in candidates {
                let support = self.support(plan, piece);
                let fits = |&index: &u32| {
                    groups.get(index as usize).is_some_and(|group: &Group| {
                        3 * support.len() >= group.members.len() && is_subset(support, &group.members)
                    })
                };
                last = [owner[support[support.len() / 2] as usize], last]
                    .into_iter()
                    .find(fits)
                    .unwrap_or_else(|| {
                        support.iter().for_each(|&node| owner[node as usize] = groups.len() as u32);
                        groups.len() as u32
                    });
                match groups.get_mut(last as usize) {
                    Some(group) => group.pieces.push(piece),
                    None => groups.push(Group { members: support.to_vec(), pieces: vec![piece] }),
                }
            }
        }
        for group in groups {
            let entries = |row: usize| pairs(plan.rows.matrix.span(row).len());
            let work = group.pieces.iter().map(|&piece| match piece {
                Piece::Row(row) => entries(row as usize),
                // Alone, a cone sums its rows' products once, not in each iteration.
                Piece::Cone(cone) => {
                    let once: usize = plan.rows_of(&cones.lorentz[cone as usize]).map(entries).sum();
                    pairs(self.supports.get(cone as usize).len()) + once / 16
                }
            });
            // A group costs three passes over its matrix, and the set-up of a product.
            if work.sum::<usize>() >= 3 * pairs(group.members.len()) + 500 {
                self.groups.push(group);
            } else {
                group.pieces.into_iter().for_each(|piece| self.add_alone(piece));
            }
        }
    }
}

/// Both lists increase.
fn is_subset(part: &[u32], whole: &[u32]) -> bool {
    let mut rest = whole.iter();
    part.iter().all(|node| rest.find(|other| *other >= node) == Some(node))
}

fn supports(plan: &Plan, cones: &Cones) -> Lists {
    let mut supports = Lists::with_capacity(cones.lorentz.len(), plan.kept.len());
    let mut seen = vec![NONE; if cones.lorentz.is_empty() { 0 } else { plan.kept.len() }];
    for (index, cone) in cones.lorentz.iter().enumerate() {
        for &node in plan.rows_of(cone).flat_map(|row| plan.rows.matrix.row(row).0) {
            if std::mem::replace(&mut seen[node as usize], index as u32) != index as u32 {
                supports.add(node);
            }
        }
        supports.close().sort_unstable();
    }
    supports
}
