//! Cuts the elimination tree into *branches*, which threads can work on at once, and the *top* above them.
//!
//! A branch adds to no number of another, and what it adds to one of the top goes to a *copy* of its own. The copies
//! are then added in order. The cut depends on the tree alone, so no bit depends on the number of threads.

use crate::linalg::lists::end_index;
use crate::linalg::ordering::Elimination;
use crate::runtime::STRETCH;
use std::cmp::Reverse;

/// A tree whose solve does fewer multiply-adds than this is all top.
const SMALLEST_CUT: usize = 16 * STRETCH;

/// What a column costs a solve besides its entries.
const COLUMN_COST: usize = 4;

/// The shares of the work that a subtree may have, of which the best for two and four threads is taken.
const SHARES: [f64; 5] = [0.6, 0.4, 0.28, 0.2, 0.13];

/// A cut is made if it leaves those threads at most this share of the time.
const WORTHWHILE: f64 = 0.85;

/// Small subtrees are joined into about this many branches.
const BRANCHES: usize = 8;

/// By column, its branch. The longest comes first, and the top last; also returns the top's number.
pub fn cut(Elimination { parent, counts, .. }: &Elimination) -> (Vec<u8>, u8) {
    let own = |column: usize| counts[column] as usize + COLUMN_COST;
    let (size, total) = (parent.len(), (0..parent.len()).map(own).sum::<usize>());
    let mut branches = vec![0; size];
    if total < SMALLEST_CUT {
        return (branches, 0);
    }
    let mut work: Vec<usize> = (0..size).map(own).collect();
    for column in (0..size).filter(|&column| (parent[column] as usize) < size) {
        work[parent[column] as usize] += work[column];
    }
    let estimate = |share: f64| {
        let (most, mut top, mut largest) = ((share * total as f64) as usize, 0, 0);
        for (column, &work) in work.iter().enumerate() {
            if work > most { top += own(column) } else { largest = largest.max(work) }
        }
        let time = top + (largest.max((total - top) / 2) + largest.max((total - top) / 4)) / 2;
        (time, most, (total - top) / BRANCHES)
    };
    let Some((_, most, aim)) =
        SHARES.map(estimate).into_iter().min().filter(|best| best.0 as f64 <= WORTHWHILE * total as f64)
    else {
        return (branches, 0);
    };

    let mut loads = vec![0];
    for column in (0..size).rev() {
        branches[column] = match parent[column] as usize {
            _ if work[column] > most => u8::MAX,
            parent if parent < size && work[parent] <= most => branches[parent],
            _ => {
                if loads.last().is_some_and(|&load| load > 0 && load + work[column] > aim) {
                    loads.push(0);
                }
                loads.last_mut().into_iter().for_each(|load| *load += work[column]);
                loads.len() as u8 - 1
            }
        };
    }
    let (mut order, mut numbers): (Vec<usize>, _) = ((0..loads.len()).collect(), [loads.len() as u8; 256]);
    order.sort_by_key(|&branch| Reverse(loads[branch]));
    order.iter().enumerate().for_each(|(number, &branch)| numbers[branch] = number as u8);
    branches.iter_mut().for_each(|branch| *branch = numbers[*branch as usize]);
    (branches, loads.len() as u8)
}

/// The branches' copies of some of a vector's entries. They follow the entries themselves.
pub struct Copies {
    pub first: usize,
    /// The entry that each stands for.
    pub originals: Vec<u32>,
}

impl Copies {
    pub fn after(first: usize) -> Self {
        Self { first, originals: Vec::new() }
    }

    /// The length of a vector with its copies.
    pub fn end(&self) -> usize {
        self.first + self.originals.len()
    }

    /// Points one branch's indices of the top at copies. `latest` is 0 outside the top. Within it, it is 1 more than the
    /// entry's last copy, or 1; the copies from `own` on are this branch's.
    pub fn redirect(&mut self, indices: &mut [u32], latest: &mut [u32], own: usize) {
        for index in indices {
            let latest = &mut latest[*index as usize];
            if *latest > 0 {
                if *latest as usize <= own {
                    self.originals.push(*index);
                    *latest = end_index(self.end());
                }
                *index = *latest - 1;
            }
        }
    }

    /// Visits each entry of the top with each of its copies, in order.
    #[inline(always)]
    pub fn each<T>(&self, vector: &mut [T], visit: impl Fn(&mut T, &mut T)) {
        let (entries, copies) = vector[..self.end()].split_at_mut(self.first);
        self.originals
            .iter()
            .zip(copies)
            .for_each(|(&original, copy)| visit(&mut entries[original as usize], copy));
    }
}
