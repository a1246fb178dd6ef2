//! Fill-reducing orderings, and the elimination tree that prices them.

use crate::linalg::lists::{Lists, NONE};
use crate::runtime::{Budget, Unfinished};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

/// No ordering of this few vertices saves what it costs to find.
const TOO_SMALL_TO_ORDER: usize = 12;

/// Dissection costs as much as a factorisation of about this many multiply-adds for each edge.
const WORTH_DISSECTING: f64 = 8000.0;

/// Minimum degree is slow on dense vertices, so it leaves them to the end. A vertex is dense with this many
/// times the median degree, kept within a range of multiples of √size whose top is the usual threshold.
const DENSE_BESIDE_MEDIAN: f64 = 10.0;
const DENSE_RANGE: [f64; 2] = [3.0, 10.0];

/// The rows of the factor that are counted between two looks at the clock.
const ROWS_PER_CHECK: usize = 256;

/// An order of elimination, and the shape of the factor that it gives.
pub struct Elimination {
    /// Each vertex's place in the order.
    pub position: Vec<u32>,
    /// By place: the column's parent in the elimination tree, or `NONE`.
    pub parent: Vec<u32>,
    /// By place: the column's entries below the diagonal.
    pub counts: Vec<u32>,
    /// Whether every entry is stored, whatever the graph has.
    pub dense: bool,
}

impl Elimination {
    /// Orders a graph that lists each edge once, at its lower vertex.
    pub fn of(graph: &Lists, budget: &Budget) -> Result<Self, Unfinished> {
        let size = graph.len();
        let nearly_complete = 5 * graph.items().len() >= 2 * size * size;
        if size <= TOO_SMALL_TO_ORDER || nearly_complete {
            return Ok(Self::complete(size));
        }
        budget.check()?;
        let by_degree = Self::in_order(graph, minimum_degree(graph), budget)?;
        if by_degree.work() < WORTH_DISSECTING * (size + graph.items().len()) as f64 {
            return Ok(by_degree);
        }
        budget.check()?;
        let dissected =
            nested_dissection(graph).map(|position| Self::in_order(graph, position, budget)).transpose()?;
        Ok(dissected.filter(|dissected| dissected.work() < by_degree.work()).unwrap_or(by_degree))
    }

    /// The natural order, with a dense factor.
    fn complete(size: usize) -> Self {
        let size = size as u32;
        Self {
            position: (0..size).collect(),
            parent: (1..=size).map(|next| if next < size { next } else { NONE }).collect(),
            counts: (0..size).rev().collect(),
            dense: true,
        }
    }

    /// Row i of the factor is the union of the tree's paths from i's earlier neighbours up to i.
    fn in_order(graph: &Lists, position: Vec<u32>, budget: &Budget) -> Result<Self, Unfinished> {
        let size = graph.len();
        let (mut parent, mut counts, mut seen) = (vec![NONE; size], vec![0; size], vec![NONE; size]);
        for (row, neighbours) in earlier_neighbours(graph, &position).iter().enumerate() {
            if row % ROWS_PER_CHECK == 0 {
                budget.check()?;
            }
            seen[row] = row as u32;
            for &neighbour in neighbours {
                let mut column = neighbour as usize;
                while seen[column] != row as u32 {
                    seen[column] = row as u32;
                    counts[column] += 1;
                    parent[column] = parent[column].min(row as u32);
                    column = parent[column] as usize;
                }
            }
        }
        Ok(Self { position, parent, counts, dense: false })
    }

    /// The multiply-adds of one factorisation.
    fn work(&self) -> f64 {
        self.counts.iter().map(|&count| f64::from(count) * f64::from(count + 1) / 2.0).sum()
    }
}

/// For each place in an order, the earlier places that share an edge with it.
pub fn earlier_neighbours(graph: &Lists, position: &[u32]) -> Lists {
    Lists::grouped(graph.len(), |lists| {
        for (neighbours, &here) in graph.iter().zip(position) {
            for &neighbour in neighbours {
                let there = position[neighbour as usize];
                lists.add(here.max(there), here.min(there));
            }
        }
    })
}

/// Approximate minimum degree (Amestoy, Davis and Duff, SIAM J. Matrix Anal. Appl. 17, 1996).
fn minimum_degree(graph: &Lists) -> Vec<u32> {
    let size = graph.len();
    let sorted = graph.transposed(size);
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, sorted.starts(), None, sorted.items());
    let (mut order, mut position) = (vec![0u32; size], vec![0u32; size]);
    let mut degrees: Vec<usize> =
        graph.iter().zip(sorted.iter()).map(|(later, earlier)| later.len() + earlier.len()).collect();
    let median = *degrees.select_nth_unstable(size / 2).1 as f64;
    let dense = (DENSE_BESIDE_MEDIAN * median / (size as f64).sqrt()).clamp(DENSE_RANGE[0], DENSE_RANGE[1]);
    let control = amd::Control { dense, ..amd::Control::default() };
    let mut scratch = MemBuffer::new(amd::order_scratch::<u32>(size, sorted.items().len()));
    match amd::order(&mut order, &mut position, pattern, control, MemStack::new(&mut scratch)) {
        Ok(_) => position,
        // Its indices overflowed. Any order is correct, and the memory limit judges this one.
        Err(_) => (0..size as u32).collect(),
    }
}

/// Multilevel nested dissection (Karypis and Kumar, SIAM J. Sci. Comput. 20, 1998).
fn nested_dissection(graph: &Lists) -> Option<Vec<u32>> {
    let size = graph.len();
    let both_ways = Lists::grouped(size, |lists| {
        for (vertex, neighbours) in graph.iter().enumerate() {
            for &neighbour in neighbours {
                lists.add(neighbour, vertex as u32);
                lists.add(vertex as u32, neighbour);
            }
        }
    });
    let sorted = both_ways.transposed(size);
    let signed =
        |indices: &[u32]| indices.iter().map(|&index| index.try_into().ok()).collect::<Option<Vec<i32>>>();
    let (starts, items) = (signed(sorted.starts())?, signed(sorted.items())?);
    let order = feral_metis::metis_order(&feral_metis::CscPattern::new(size, &starts, &items)?).ok()?;
    let mut position = vec![0; size];
    order.iter().enumerate().for_each(|(place, &vertex)| position[vertex as usize] = place as u32);
    Some(position)
}
