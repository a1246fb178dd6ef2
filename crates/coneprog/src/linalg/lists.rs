//! Many short lists of indices in two flat arrays.

use crate::runtime::Error;
use std::ops::Range;

/// Marks an index that is absent.
pub const NONE: u32 = u32::MAX;

/// Refuses a pattern whose entries, each taken from both ends, are too many for 32-bit indices.
pub fn check_count(entries: usize) -> Result<(), Error> {
    let (needed, limit) = (8 * entries as u64, 8 * u64::from(NONE / 2));
    if needed > limit { Err(Error::MemoryLimit { needed, limit }) } else { Ok(()) }
}

/// Where a list or a row ends. An index that wrapped around would silently stand for other numbers.
#[inline(always)]
pub fn end_index(items: usize) -> u32 {
    items.try_into().expect("a sparse matrix has fewer than 2³² entries")
}

/// A list of lists of indices.
#[derive(Debug, Clone, PartialEq)]
pub struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(items) }
    }

    /// Sorts (list, item) pairs into `lists` lists, keeping their order. `visit` must give the same
    /// pairs both times that it is called.
    #[inline(always)]
    pub fn grouped(lists: usize, mut visit: impl FnMut(&mut Grouping)) -> Self {
        let mut grouping = Grouping { next: vec![0; lists + 2], items: Vec::new(), counting: true };
        visit(&mut grouping);
        for list in 2..lists + 2 {
            grouping.next[list] += grouping.next[list - 1];
        }
        grouping.items = vec![0; grouping.next.pop().unwrap_or(0) as usize];
        grouping.counting = false;
        visit(&mut grouping);
        Self { starts: grouping.next, items: grouping.items }
    }

    /// For each of `size` items, the lists that hold it, in increasing order.
    pub fn transposed(&self, size: usize) -> Self {
        Self::grouped(size, |lists| {
            for (list, items) in self.iter().enumerate() {
                items.iter().for_each(|&item| lists.add(item, list as u32));
            }
        })
    }

    /// Adds an item to the list that is being built.
    #[inline(always)]
    pub fn add(&mut self, item: u32) {
        self.items.push(item);
    }

    /// Ends the list that is being built, and returns it.
    #[inline(always)]
    pub fn close(&mut self) -> &mut [u32] {
        let start = self.starts[self.starts.len() - 1] as usize;
        self.starts.push(end_index(self.items.len()));
        &mut self.items[start..]
    }

    #[inline(always)]
    pub fn push(&mut self, items: impl IntoIterator<Item = u32>) {
        self.items.extend(items);
        self.starts.push(end_index(self.items.len()));
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a list lies among [`items`](Self::items).
    #[inline(always)]
    pub fn span(&self, list: usize) -> Range<usize> {
        self.starts[list] as usize..self.starts[list + 1] as usize
    }

    #[inline(always)]
    pub fn get(&self, list: usize) -> &[u32] {
        &self.items[self.span(list)]
    }

    #[inline(always)]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u32]> + ExactSizeIterator + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    pub fn starts(&self) -> &[u32] {
        &self.starts
    }

    pub fn items(&self) -> &[u32] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [u32] {
        &mut self.items
    }
}

/// The receiver of [`Lists::grouped`].
pub struct Grouping {
    next: Vec<u32>,
    items: Vec<u32>,
    counting: bool,
}

impl Grouping {
    #[inline(always)]
    pub fn add(&mut self, list: u32, item: u32) {
        self.place(list, item);
    }

    /// Adds an item, and on the second visit returns its place among all of them.
    #[inline(always)]
    pub fn place(&mut self, list: u32, item: u32) -> Option<usize> {
        if self.counting {
            self.next[list as usize + 2] += 1;
            return None;
        }
        let next = &mut self.next[list as usize + 1];
        self.items[*next as usize] = item;
        *next += 1;
        Some(*next as usize - 1)
    }

    /// The number of items on the second visit, and 0 on the first.
    pub fn total(&self) -> usize {
        self.items.len()
    }
}
