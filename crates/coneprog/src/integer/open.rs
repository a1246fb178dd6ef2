//! The open nodes, and the memory that they hold.

use super::domain::Change;
use super::history::Observation;
use super::relaxed::Relaxed;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// What the allocator and the two trees add to a node or a path, at most.
const OVERHEAD_BYTES: usize = 128;

/// The parents' solutions may take this share of the nodes' memory, and no more than this many bytes.
const STARTS_SHARE: usize = 2;
const MOST_START_BYTES: usize = 256 << 20;

/// The changes that lead from the root to a node. Relatives share their common part.
pub struct Path {
    parent: Option<Arc<Path>>,
    changes: Box<[Change]>,
    /// The bytes of all paths of this tree.
    total: Arc<AtomicUsize>,
}

impl Path {
    pub fn extended(self: &Arc<Self>, changes: Vec<Change>) -> Arc<Self> {
        let path =
            Self { parent: Some(Arc::clone(self)), changes: changes.into(), total: Arc::clone(&self.total) };
        path.total.fetch_add(path.bytes(), Ordering::Relaxed);
        Arc::new(path)
    }

    pub fn changes(&self) -> impl Iterator<Item = Change> {
        std::iter::successors(Some(self), |path| path.parent.as_deref())
            .flat_map(|path| path.changes.iter().copied())
    }

    fn bytes(&self) -> usize {
        if self.parent.is_some() { OVERHEAD_BYTES + size_of_val(&*self.changes) } else { 0 }
    }
}

impl Drop for Path {
    /// A loop, since a path can be longer than the stack is deep.
    fn drop(&mut self) {
        self.total.fetch_sub(self.bytes(), Ordering::Relaxed);
        let mut next = self.parent.take();
        while let Some(mut path) = next.and_then(Arc::into_inner) {
            self.total.fetch_sub(path.bytes(), Ordering::Relaxed);
            next = path.parent.take();
        }
    }
}

#[derive(Clone)]
pub enum Start {
    Cold,
    /// The solution of a node that contains it.
    Near(Arc<Relaxed>),
    /// Its own solution.
    Solved(Arc<Relaxed>),
}

#[derive(Clone)]
pub struct Node {
    pub path: Arc<Path>,
    pub bound: f64,
    pub start: Start,
    /// The branch that made it, with the parent's objective in the place of the gain, until that is known.
    pub branch: Option<Observation>,
    /// How many of its ancestors in a row ended without a verdict.
    pub failures: u8,
}

impl Node {
    fn start_bytes(&self) -> usize {
        match &self.start {
            Start::Cold => 0,
            Start::Near(relaxed) | Start::Solved(relaxed) => relaxed.bytes(),
        }
    }
}

/// A key that orders as the number does.
fn rank(bound: f64) -> i64 {
    let bits = bound.to_bits() as i64;
    bits ^ ((bits >> 63) & i64::MAX)
}

pub struct Open {
    /// By age.
    nodes: BTreeMap<u64, Node>,
    /// The lowest bound first, and among equal ones the oldest node, so that no endless branch starves the others.
    by_bound: BTreeSet<(i64, u64)>,
    added: u64,
    path_bytes: Arc<AtomicUsize>,
    start_bytes: usize,
    allowance: usize,
}

impl Open {
    /// Holds the root, and keeps within about `allowance` bytes.
    pub fn new(bound: f64, start: Start, allowance: usize) -> Self {
        let total = Arc::new(AtomicUsize::new(0));
        let path = Arc::new(Path { parent: None, changes: Box::default(), total: Arc::clone(&total) });
        let (nodes, by_bound) = Default::default();
        let mut open = Self { nodes, by_bound, added: 0, path_bytes: total, start_bytes: 0, allowance };
        open.push(Node { path, bound, start, branch: None, failures: 0 });
        open
    }

    pub fn push(&mut self, mut node: Node) {
        if self.start_bytes + node.start_bytes() > (self.allowance / STARTS_SHARE).min(MOST_START_BYTES) {
            node.start = Start::Cold;
        }
        self.start_bytes += node.start_bytes();
        self.by_bound.insert((rank(node.bound), self.added));
        self.nodes.insert(self.added, node);
        self.added += 1;
    }

    /// Whether the search must go depth first, which adds no more nodes than the tree is deep.
    pub fn is_full(&self) -> bool {
        let nodes = self.nodes.len() * (size_of::<Node>() + OVERHEAD_BYTES);
        nodes + self.path_bytes.load(Ordering::Relaxed) + self.start_bytes > self.allowance
    }

    /// The node with the lowest bound, or the newest one if memory is short.
    pub fn pop(&mut self) -> Option<Node> {
        let age = if self.is_full() { *self.nodes.last_key_value()?.0 } else { self.by_bound.first()?.1 };
        self.remove(age)
    }

    /// Drops the nodes whose bounds are at least `threshold`, and returns the lowest of these.
    pub fn prune(&mut self, threshold: f64) -> f64 {
        let pruned = self.by_bound.split_off(&(rank(threshold), 0));
        pruned
            .into_iter()
            .filter_map(|(_, age)| self.remove(age))
            .fold(f64::INFINITY, |least, node| least.min(node.bound))
    }

    pub fn bound(&self) -> f64 {
        self.by_bound.first().map_or(f64::INFINITY, |(_, age)| self.nodes[age].bound)
    }

    fn remove(&mut self, age: u64) -> Option<Node> {
        let node = self.nodes.remove(&age)?;
        self.by_bound.remove(&(rank(node.bound), age));
        self.start_bytes -= node.start_bytes();
        Some(node)
    }
}
