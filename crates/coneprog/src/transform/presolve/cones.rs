//! Reductions of cones: their slack variables, and whatever simpler form each cone knows of itself.

use super::ROUNDING;
use super::postsolve::Seed;
use super::round::{Column, Role, Round, Row, excess};
use crate::cones::{ConeKind, KnownRows, Rewrite, Target};
use std::ops::Range;

/// The cones that become something else.
#[derive(Default)]
pub struct Rewrites {
    pub cones: Vec<Rewritten>,
    pub rows: Rewrite,
}

pub struct Rewritten {
    /// Its index among the problem's cones, and its rows there.
    pub index: usize,
    pub former: Range<usize>,
    /// The cone that is left of it, if any.
    pub kind: Option<ConeKind>,
    /// Its part of [`Rewrites::rows`].
    pub rows: Range<usize>,
}

impl Rewrites {
    pub fn has_linear_rows(&self) -> bool {
        self.rows.rows.iter().any(|row| row.0 != Target::Cone)
    }
}

/// One cone's rows, as a round has left them.
struct View<'a>(&'a Round<'a>, Range<usize>);

impl KnownRows for View<'_> {
    fn size(&self) -> usize {
        self.1.len()
    }

    fn constant(&self, entry: usize) -> Option<f64> {
        let row = &self.0.rows[self.1.start + entry];
        (row.count == 0).then_some(-row.rhs.value)
    }

    fn are_twins(&self, first: usize, second: usize) -> bool {
        let (round, [first, second]) = (self.0, [first, second].map(|entry| self.1.start + entry));
        let agree = |((j, a), (k, b)): ((usize, f64), (usize, f64))| {
            j == k && (a.abs() - b.abs()).abs() < ROUNDING * a.abs()
        };
        round.rows[first].count == round.rows[second].count
            && round.entries(first).zip(round.entries(second)).all(agree)
    }
}

impl Round<'_> {
    /// Drops the bounds that heads imply, and substitutes out the variables that only name a cone's row.
    pub fn free_cone_variables(&mut self) {
        for (kind, rows) in self.problem.cone_rows() {
            for r in rows.clone() {
                if self.rows[r].count == 1 {
                    let (j, g) = self.first_entry(r);
                    if kind.geometry().is_nonnegative(rows.len(), r - rows.start) {
                        self.drop_implied_bound(j, g, self.rows[r].rhs.value / g);
                    }
                    self.substitute_slack(r, j, g);
                }
            }
        }
    }

    /// A head g·(x_j − limit) is never negative.
    fn drop_implied_bound(&mut self, j: usize, g: f64, limit: f64) {
        let column = &mut self.columns[j];
        let bound = if g > 0.0 { &mut column.lower } else { &mut column.upper };
        if bound.is_finite() && g.signum() * (limit - *bound) >= 0.0 {
            *bound = -g.signum() * f64::INFINITY;
            self.changed = true;
        }
    }

    /// Where the cone row `r` is g·x_j − h, and x_j is free and otherwise only in one equality, the
    /// rest of that equality takes its place.
    fn substitute_slack(&mut self, r: usize, j: usize, g: f64) {
        let Column { lower, upper, linear, linear_rows, conic, coupled, .. } = self.columns[j];
        let i = linear_rows as usize;
        let is_slack = (linear, conic, coupled) == (1, 1, 0) && lower.is_infinite() && upper.is_infinite();
        if !is_slack || self.rows[i].role != Role::Equality || self.curvature(j) != 0.0 {
            return;
        }
        let factor = -g / self.entry(i, j);
        if !factor.is_normal() {
            return;
        }
        let in_cone = self.journal.save([(r, g)]);
        self.solve_for(j, i, in_cone);
        // The other columns keep their counts: their entries move, and the row that they name is gone.
        self.rows[i].role = Role::Gone;
        let (equality, mut rhs) = (&self.rows[i], self.rows[r].rhs);
        rhs.add_multiple(factor, equality.rhs);
        let (factor, count) = (factor * equality.factor, equality.count - 1);
        self.rows[r] = Row { rhs, factor, count, role: Role::Conic, ..*equality };
        self.changed = true;
    }

    /// Asks each cone of at most `largest` rows for a simpler form.
    pub fn rewrite_cones(&mut self, largest: usize, may_be_linear: bool) -> Rewrites {
        let mut all = Rewrites::default();
        for (index, (kind, former)) in
            self.problem.cone_rows().enumerate().filter(|(_, cone)| cone.1.len() <= largest)
        {
            let (first, terms) = (all.rows.rows.len(), all.rows.terms.len());
            let Some(found) = kind.geometry().simplify(&View(self, former.clone()), &mut all.rows) else {
                continue;
            };
            if let Some(separator) = found.separator {
                let seed: Vec<_> =
                    separator.into_iter().map(|(entry, z)| (former.start + entry, -z)).collect();
                let terms =
                    seed.iter().map(|&(r, y)| (-y * self.rows[r].rhs.value, y.abs() * self.rows[r].rhs.size));
                let (violation, size) =
                    terms.fold((0.0, 0.0), |sums, term| (sums.0 + term.0, sums.1 + term.1));
                self.contradict(excess(violation, size), |_| Seed::Rows(seed));
            }
            if may_be_linear || all.rows.rows[first..].iter().all(|row| row.0 == Target::Cone) {
                all.cones.push(Rewritten {
                    index,
                    former,
                    kind: found.kind,
                    rows: first..all.rows.rows.len(),
                });
                self.changed = true;
            } else {
                all.rows.rows.truncate(first);
                all.rows.terms.truncate(terms);
            }
        }
        all
    }
}
