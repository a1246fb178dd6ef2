//! Fill-reducing orderings, and the elimination tree that prices them.

use super::minimum_fill;
use crate::linalg::lists::{Lists, NONE};
use crate::runtime::{Budget, STRETCH, Unfinished};
use std::cmp::Reverse;

/// No ordering of this few vertices saves what it costs to find.
const TOO_SMALL_TO_ORDER: usize = 12;

/// Dissection costs as much as a factorisation of about this many multiply-adds for each edge.
const WORTH_DISSECTING: f64 = 8000.0;

/// A tree of this size is twisted if the path from its middle to its root holds one column in so many, and is that
/// many times as long as the middle column.
const SHORTEST_TWISTED: usize = STRETCH / 4;
const PATH_SHARE: usize = 16;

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
    /// By place: the earlier places that share an edge with it; none if it is dense.
    pub earlier: Lists,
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
        let greedy = Self::in_order(graph, minimum_fill::order(graph, budget)?, budget)?;
        if greedy.work() < WORTH_DISSECTING * (size + graph.items().len()) as f64 {
            return greedy.twisted().map_or(Ok(greedy), |position| Self::in_order(graph, position, budget));
        }
        budget.check()?;
        let dissected =
            nested_dissection(graph).map(|position| Self::in_order(graph, position, budget)).transpose()?;
        Ok(dissected.filter(|dissected| dissected.work() < greedy.work()).unwrap_or(greedy))
    }

    /// The natural order, with a dense factor.
    fn complete(size: usize) -> Self {
        let size = size as u32;
        Self {
            position: (0..size).collect(),
            parent: (1..=size).map(|next| if next < size { next } else { NONE }).collect(),
            counts: (0..size).rev().collect(),
            dense: true,
            earlier: Lists::with_capacity(0, 0),
        }
    }

    /// Row i of the factor is the union of the tree's paths from i's earlier neighbours up to i.
    fn in_order(graph: &Lists, position: Vec<u32>, budget: &Budget) -> Result<Self, Unfinished> {
        let size = graph.len();
        let (mut parent, mut counts, mut seen) = (vec![NONE; size], vec![0; size], vec![NONE; size]);
        let earlier = earlier_neighbours(graph, &position);
        for (row, neighbours) in earlier.iter().enumerate() {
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
        Ok(Self { position, parent, counts, dense: false, earlier })
    }

    /// Where the tree is mostly one path, as for a band, the order that works from both ends to the middle. It has no
    /// more fill (Liu, SIAM J. Sci. Stat. Comput. 9, 1988), and its halves do not wait for each other.
    fn twisted(&self) -> Option<Vec<u32>> {
        let size = Some(self.parent.len()).filter(|&size| size >= SHORTEST_TWISTED)?;
        let mut below = vec![1; size];
        let middle = (0..size).find(|&column| {
            let own = below[column];
            below.get_mut(self.parent[column] as usize).into_iter().for_each(|above| *above += own);
            2 * own >= size
        })?;
        let above = |&column: &u32| Some(self.parent[column as usize]).filter(|&parent| parent != NONE);
        let mut path: Vec<u32> = std::iter::successors(Some(middle as u32), above).collect();
        if PATH_SHARE * path.len() < size || path.len() < PATH_SHARE * self.counts[middle] as usize {
            return None;
        }
        // A vertex is in the path's columns from where the first of its neighbours' subtrees joins.
        let mut joins = vec![NONE; size];
        path.iter().for_each(|&column| joins[column as usize] = column);
        let others: Vec<u32> = (0..size as u32).filter(|&column| joins[column as usize] == NONE).collect();
        for column in others.iter().rev().map(|&column| column as usize) {
            joins[column] = *joins.get(self.parent[column] as usize).unwrap_or(&NONE);
        }
        let first = |column: u32| {
            self.earlier
                .get(column as usize)
                .iter()
                .fold(column, |first, &other| first.min(joins[other as usize]))
        };
        path.reverse();
        path.sort_by_cached_key(|&column| Reverse(first(column)));
        let mut place = joins;
        others.iter().chain(&path).enumerate().for_each(|(to, &column)| place[column as usize] = to as u32);
        Some(self.position.iter().map(|&column| place[column as usize]).collect())
    }

    /// The multiply-adds of one factorisation.
    fn work(&self) -> f64 {
        self.counts.iter().map(|&count| f64::from(count) * f64::from(count + 1) / 2.0).sum()
    }
}

/// For each place in an order, the earlier places that share an edge with it.
fn earlier_neighbours(graph: &Lists, position: &[u32]) -> Lists {
    Lists::grouped(graph.len(), |lists| {
        for (neighbours, &here) in graph.iter().zip(position) {
            for &neighbour in neighbours {
                let there = position[neighbour as usize];
                lists.add(here.max(there), here.min(there));
            }
        }
    })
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Settings;
    use fastrand::Rng;

    /// The graph with these edges, after its vertices have been shuffled.
    fn shuffled(size: usize, edges: &[(usize, usize)]) -> Lists {
        let mut names: Vec<u32> = (0..size as u32).collect();
        Rng::with_seed(0).shuffle(&mut names);
        let mut edges: Vec<_> =
            edges.iter().map(|&(a, b)| (names[a].min(names[b]), names[a].max(names[b]))).collect();
        edges.retain(|(a, b)| a != b);
        edges.sort_unstable();
        edges.dedup();
        Lists::grouped(size, |lists| edges.iter().for_each(|&(a, b)| lists.add(a, b)))
    }

    /// The order, and the entries that the factor has and the graph has not.
    fn ordered(graph: &Lists) -> (Elimination, usize) {
        let elimination = Elimination::of(graph, &Budget::start(&Settings::default())).unwrap();
        let mut places = elimination.position.clone();
        places.sort_unstable();
        assert!(places.into_iter().eq(0..graph.len() as u32));
        let entries = elimination.counts.iter().sum::<u32>() as usize;
        (elimination, entries - graph.items().len())
    }

    #[test]
    fn any_graph_gets_a_permutation() {
        for seed in 0..200 {
            let mut random = Rng::with_seed(seed);
            let (size, hubs) = (random.usize(13..300), random.usize(1..300));
            let count = random.usize(..8 * size);
            let edges: Vec<_> =
                (0..count).map(|_| (random.usize(..size.min(hubs)), random.usize(..size))).collect();
            ordered(&shuffled(size, &edges));
        }
    }

    #[test]
    fn a_tree_with_a_hub_has_no_fill() {
        let mut random = Rng::with_seed(0);
        let edges: Vec<_> =
            (2..2000).flat_map(|vertex| [(random.usize(1..vertex), vertex), (0, vertex)]).collect();
        assert_eq!(ordered(&shuffled(2000, &[&edges[..], &[(0, 1)]].concat())).1, 0);
    }

    #[test]
    fn a_grid_has_far_less_fill_than_its_band() {
        let side = 50;
        let right =
            (0..side * side).filter(|vertex| (vertex + 1) % side > 0).map(|vertex| (vertex, vertex + 1));
        let edges: Vec<_> = right.chain((side..side * side).map(|vertex| (vertex - side, vertex))).collect();
        assert!(ordered(&shuffled(side * side, &edges)).1 < side * side * side / 4);
    }

    #[test]
    fn a_band_is_eliminated_from_both_ends_without_fill() {
        let size = 1000;
        let edges: Vec<_> =
            (3..size).flat_map(|vertex| (1..=3).map(move |back| (vertex - back, vertex))).collect();
        let (Elimination { parent, .. }, fill) =
            ordered(&shuffled(size, &[&edges[..], &[(0, 1), (0, 2), (1, 2)]].concat()));
        let above = |&column: &u32| Some(parent[column as usize]).filter(|&parent| parent != NONE);
        let height = (0..size as u32).map(|column| std::iter::successors(Some(column), above).count()).max();
        assert_eq!(fill, 0);
        assert!(height < Some(size * 6 / 10), "{height:?}");
    }
}
