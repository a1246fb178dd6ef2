//! The elimination tree in the order of the factor's storage, which has the same fill as the order that it came from.
//!
//! The thin columns come first, branch after branch. The rest follow in postorder, with each column's fullest child
//! last, next to it.

use super::branches;
use super::symbolic::THIN;
use crate::linalg::lists::{Lists, NONE};
use crate::linalg::ordering::Elimination;
use crate::runtime::STRETCH;

/// Thin columns change places within so many of them: all of a small factor's, and otherwise as many as stay in cache.
const SORTED: [usize; 2] = [4 * STRETCH, STRETCH / 4];

/// By place.
pub struct Tree {
    pub parent: Vec<u32>,
    pub counts: Vec<u32>,
    pub branches: Vec<u8>,
    /// Where each branch's thin columns start, then the top's, and last their number.
    pub thin_starts: Vec<usize>,
    /// The place of each of the elimination's columns.
    pub places: Vec<u32>,
}

impl Tree {
    pub fn new(elimination: &Elimination) -> Self {
        let (Elimination { parent, counts, .. }, (branches, top)) = (elimination, branches::cut(elimination));
        let size = parent.len();
        // The size of each column's subtree without its thin columns; 0 for a thin one. The roots'
        // parent is the extra last entry.
        let mut weight = vec![0u32; size + 1];
        let mut fullest = vec![NONE; size + 1];
        let above = |column: usize| (parent[column] as usize).min(size);
        let mut thin_starts = vec![0; top as usize + 2];
        for column in 0..size {
            if weight[column] == 0 && counts[column] as usize <= THIN {
                thin_starts[branches[column] as usize + 1] += 1;
                continue;
            }
            weight[column] += 1;
            weight[above(column)] += weight[column];
            let best = &mut fullest[above(column)];
            if *best == NONE || counts[column] >= counts[*best as usize] {
                *best = column as u32;
            }
        }
        (1..thin_starts.len()).for_each(|branch| thin_starts[branch] += thin_starts[branch - 1]);
        let mut places = place_thin(elimination, &branches, &thin_starts, |column| weight[column] == 0);

        // From the roots down: `free` is the end of the places that a column's other children may take.
        let mut free = vec![0; size + 1];
        let below = |column: usize, end: u32| end - weight.get(fullest[column] as usize).unwrap_or(&0);
        free[size] = below(size, size as u32);
        for column in (0..size).rev().filter(|&column| weight[column] > 0) {
            let end = if fullest[above(column)] == column as u32 {
                *places.get(above(column)).unwrap_or(&(size as u32))
            } else {
                free[above(column)] -= weight[column];
                free[above(column)] + weight[column]
            };
            places[column] = end - 1;
            free[column] = below(column, end - 1);
        }

        let mut tree = Self {
            parent: vec![NONE; size],
            counts: vec![0; size],
            branches: vec![0; size],
            thin_starts,
            places,
        };
        for (column, &to) in tree.places.iter().enumerate() {
            tree.parent[to as usize] = *tree.places.get(above(column)).unwrap_or(&NONE);
            (tree.counts[to as usize], tree.branches[to as usize]) = (counts[column], branches[column]);
        }
        tree
    }

    pub fn thin_count(&self) -> usize {
        self.thin_starts[self.thin_starts.len() - 1]
    }
}

/// Sorts the thin columns by their height in the tree, and then by their length. Neighbours then seldom wait for each
/// other, and mostly take the same path through the code.
fn place_thin(
    Elimination { parent, counts, dense, .. }: &Elimination,
    branches: &[u8],
    starts: &[usize],
    is_thin: impl Fn(usize) -> bool,
) -> Vec<u32> {
    let (size, count) = (parent.len(), starts[starts.len() - 1]);
    if *dense {
        return (0..size as u32).collect();
    }
    let sorted = SORTED[usize::from(count > SORTED[0])];
    // A column's rank is above its children's, and counts on from the first place of those that it is sorted with.
    let (mut ranks, mut next) = (vec![0u32; size + 1], starts.to_vec());
    let mut columns: Vec<u32> = (0..size as u32).filter(|&column| is_thin(column as usize)).collect();
    if count > SORTED[0] {
        columns = postorder(parent, &columns);
    }
    let thin = || columns.iter().map(|&column| column as usize);
    for column in thin() {
        let (branch, above) = (branches[column] as usize, (parent[column] as usize).min(size));
        ranks[column] =
            ranks[column].max((starts[branch] + ((next[branch] - starts[branch]) & !(sorted - 1))) as u32);
        ranks[above] = ranks[above].max(ranks[column] + 1);
        next[branch] += 1;
    }
    let by_length =
        Lists::grouped(THIN + 1, |lists| thin().for_each(|column| lists.add(counts[column], column as u32)));
    let by_rank = Lists::grouped(count, |lists| {
        by_length.items().iter().for_each(|&column| lists.add(ranks[column as usize], column));
    });
    by_rank.items().iter().enumerate().for_each(|(place, &column)| ranks[column as usize] = place as u32);
    ranks.truncate(size);
    ranks
}

/// These columns, which include each one's children, with every subtree's together.
fn postorder(parent: &[u32], columns: &[u32]) -> Vec<u32> {
    let (mut sizes, above) =
        (vec![0u32; parent.len() + 1], |column: u32| (parent[column as usize] as usize).min(parent.len()));
    for &column in columns {
        sizes[column as usize] += 1;
        sizes[above(column)] += sizes[column as usize];
    }
    // From the roots down, each subtree takes the last places that its parent has left.
    let (mut ends, mut order, mut roots_end) =
        (vec![NONE; parent.len() + 1], vec![0; columns.len()], columns.len() as u32);
    for &column in columns.iter().rev() {
        let end = if ends[above(column)] == NONE { &mut roots_end } else { &mut ends[above(column)] };
        let place = std::mem::replace(end, *end - sizes[column as usize]) - 1;
        (order[place as usize], ends[column as usize]) = (column, place);
    }
    order
}
