//! Sparse LDL' of a quasi-definite matrix, assembled and factorised in the factor's own storage.
//!
//! The columns at the bottom of the elimination tree are *thin*: each has a few entries, and
//! subtracts its outer product from later columns through slots found once. The rest form
//! *supernodes*, dense panels that gather their updates (Ng and Peyton, SIAM J. Sci. Comput. 14, 1993).
//!
//! ```text
//! values:  | each thin column's pivot and entries | panel 0 | panel 1 | … | the branches' copies of the top
//! ```
//!
//! Pivots keep their place, and their signs are known beforehand. Work is cut into pieces that do
//! not depend on the number of threads, so neither do the factor's bits.

mod batch;
mod branches;
mod numeric;
mod panel;
mod pattern;
mod pivots;
mod solve;
mod symbolic;
mod thin;
mod tree;

use super::dense::PRODUCT_SPEED;
use super::ordering::Elimination;
use super::unchecked::Unchecked;
use crate::runtime::{Budget, Error, Team, Unfinished};
use pattern::Incidence;
pub use pattern::{Pattern, Slots, column_start, pairs};
use symbolic::Layout;
use tree::Tree;

/// Why an analysis did not end.
#[derive(Debug)]
pub enum Halt {
    Refused(Error),
    Interrupted(Unfinished),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<Unfinished> for Halt {
    fn from(reason: Unfinished) -> Self {
        Self::Interrupted(reason)
    }
}

/// A matrix of fixed pattern, and after [`factor`](Self::factor) its factors.
pub struct Ldl {
    layout: Layout,
    /// The matrix's lower triangle, which the caller writes through [`Slots`]; then the factors.
    pub values: Vec<f64>,
    /// By place: what is added to the pivot, with the sign that the pivot must have. Factorising changes them.
    pub shifts: Vec<f64>,
    /// By place: whether the pivot may be zero while its column is not.
    pub guarded: Vec<bool>,
    /// The factors on a guarded pivot's least size, if it is negative and if it is positive.
    pub balance: [f64; 2],
    /// By place: D.
    pub pivots: Vec<f64>,
    pub team: Team,
    scratches: Vec<panel::Scratch>,
    /// Each thread's space for a solve.
    gathered: Vec<Vec<f64>>,
}

impl Ldl {
    /// Orders and analyses a pattern. The caller already holds `held` bytes of its budget.
    pub fn analyse(pattern: &Pattern, budget: &Budget, held: f64) -> Result<(Self, Slots), Halt> {
        let size = pattern.edges.len();
        let incidence = Incidence::new(&pattern.cliques, size);
        let graph = pattern.graph(&incidence);
        let elimination = Elimination::of(&graph, budget)?;
        drop(graph);
        let tree = Tree::new(&elimination);
        let mut layout = Layout::new(elimination, &tree, |bytes| budget.reserve(held + bytes))?;
        budget.check()?;
        let team = budget.settings.team().fit(layout.value_copies.first);
        let (mut slots, thin_slots) =
            team.join(|| pattern.slots(&incidence, &layout), || layout.find_thin_slots());
        layout.thin_slots = thin_slots;
        drop(incidence);
        if !layout.branches.is_empty() {
            pattern.separate(&mut slots, &mut layout, &tree.branches);
        }
        let factor = Self {
            values: vec![0.0; layout.value_copies.end()],
            shifts: vec![0.0; layout.row_copies.end()],
            guarded: vec![false; size],
            balance: [1.0; 2],
            pivots: vec![0.0; size],
            team: Team::ALONE,
            scratches: Vec::new(),
            gathered: Vec::new(),
            layout,
        };
        Ok((factor, slots))
    }

    /// Chooses the threads for its branches, and sets the matrix to 0.
    pub fn clear(&mut self, budget: &Budget) {
        self.team = budget.settings.team().fit(self.values.len());
        self.team.stretches(&mut self.values, |_, values| values.fill(0.0));
    }

    /// Adds the branches' copies of the top to it, once their cliques have been added.
    pub fn collect(&mut self) {
        self.layout.value_copies.each(&mut self.values, |value, copy| *value += std::mem::take(copy));
    }

    /// [`position`](Self::position), the values and the shifts, for threads that each write their own.
    pub fn unchecked(&mut self) -> (&[u32], Unchecked<'_, f64>, Unchecked<'_, f64>) {
        let Self { layout, values, shifts, .. } = self;
        let (values, shifts) = (
            Unchecked::new(values, layout.value_copies.end()),
            Unchecked::new(shifts, layout.row_copies.end()),
        );
        (&layout.position, values, shifts)
    }

    pub fn branches(&self) -> usize {
        self.layout.branches.len()
    }

    /// The length of a vector by place for a solve, which has some working space after the places.
    pub fn padded_size(&self) -> usize {
        self.layout.row_copies.end()
    }

    /// Each vertex's place in the order of elimination.
    pub fn position(&self) -> &[u32] {
        &self.layout.position
    }

    /// About what a factorisation and a solve cost, in indexed multiply-adds.
    pub fn work(&self) -> (f64, f64) {
        // Dense multiply-adds run this many times faster in a solve.
        const SOLVE_SPEED: f64 = 3.0;
        let layout = &self.layout;
        let thin = layout.thin.items().len();
        let panels = (layout.value_copies.first - thin) as f64;
        let factor = layout.thin_slots.len() as f64 + 2.0 * panels + layout.panel_work / PRODUCT_SPEED;
        (factor, 2.0 * (thin as f64 + panels / SOLVE_SPEED))
    }

    pub fn bytes(&self) -> usize {
        8 * self.values.len() + 4 * (self.layout.thin_slots.len() + self.layout.thin.items().len())
    }
}

#[cfg(test)]
mod tests;
