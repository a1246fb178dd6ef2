//! A symmetric pattern as edges and cliques, and where each of its entries is stored.

use super::symbolic::Layout;
use crate::linalg::lists::{Lists, NONE};
use std::hint::select_unpredictable;

/// The pattern of a symmetric matrix. Its diagonal is always present.
#[derive(PartialEq)]
pub struct Pattern {
    /// For each vertex, some of its neighbours of higher index, each once.
    pub edges: Lists,
    /// Sets of vertices that are all adjacent, each in increasing order.
    pub cliques: Lists,
}

/// Indices into the factor's values.
pub struct Slots {
    /// For each vertex.
    pub diagonal: Vec<u32>,
    /// For each item of [`Pattern::edges`].
    pub edges: Vec<u32>,
    /// For each clique in turn, its lower triangle, column after column.
    pub cliques: Vec<u32>,
    /// For each clique, the branch whose thread may add it, or else the number of branches. Empty if there is none.
    pub branches: Vec<u8>,
}

/// The entries in the lower triangle of a clique, its diagonal included.
#[inline(always)]
pub fn pairs(size: usize) -> usize {
    size * (size + 1) / 2
}

/// For each vertex, its occurrences among the items of some cliques.
pub struct Incidence {
    occurrences: Lists,
    clique_of_item: Vec<u32>,
}

impl Incidence {
    pub fn new(cliques: &Lists, size: usize) -> Self {
        let mut clique_of_item = Vec::with_capacity(cliques.items().len());
        for (clique, members) in cliques.iter().enumerate() {
            clique_of_item.extend(members.iter().map(|_| clique as u32));
        }
        let occurrences = Lists::grouped(size, |lists| {
            cliques.items().iter().enumerate().for_each(|(item, &vertex)| lists.add(vertex, item as u32));
        });
        Self { occurrences, clique_of_item }
    }

    /// The cliques that hold a vertex, each with the vertex's index among all the items.
    #[inline(always)]
    pub fn of(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        let items = self.occurrences.get(vertex).iter();
        items.map(|&item| (self.clique_of_item[item as usize] as usize, item as usize))
    }
}

/// Where each clique's lower triangle starts, and last the total.
pub fn triangle_starts(cliques: &Lists) -> Vec<usize> {
    let mut starts = Vec::with_capacity(cliques.len() + 1);
    let total = cliques.iter().fold(0, |start, members| {
        starts.push(start);
        start + pairs(members.len())
    });
    starts.push(total);
    starts
}

/// Where column `a` starts in the lower triangle of a clique.
#[inline(always)]
pub fn column_start(size: usize, a: usize) -> usize {
    a * (2 * size + 1 - a) / 2
}

impl Pattern {
    /// Every edge once, at its lower vertex.
    pub(super) fn graph(&self, incidence: &Incidence) -> Lists {
        let size = self.edges.len();
        let mut graph = Lists::with_capacity(size, self.edges.items().len() + self.cliques.items().len());
        let (mut seen, mut found) = (vec![NONE; size], vec![0; size + 1]);
        for vertex in 0..size {
            let later = |(clique, item)| &self.cliques.items()[item + 1..self.cliques.span(clique).end];
            let mut count = 0;
            for neighbours in incidence.of(vertex).map(later).chain([self.edges.get(vertex)]) {
                for &neighbour in neighbours {
                    found[count] = neighbour;
                    count += usize::from(
                        std::mem::replace(&mut seen[neighbour as usize], vertex as u32) != vertex as u32,
                    );
                }
            }
            graph.push(found[..count].iter().copied());
        }
        graph
    }

    /// An entry lies in the column of whichever of its two vertices is eliminated first.
    pub(super) fn slots(&self, incidence: &Incidence, layout: &Layout) -> Slots {
        let (size, position) = (self.edges.len(), &layout.position);
        let mut vertex_at = vec![0; size];
        position.iter().enumerate().for_each(|(vertex, &place)| vertex_at[place as usize] = vertex);
        let mut later_end = vec![0; self.edges.items().len()];
        let edges_at = Lists::grouped(size, |lists| {
            for (vertex, &here) in position.iter().enumerate() {
                for edge in self.edges.span(vertex) {
                    let there = position[self.edges.items()[edge] as usize];
                    later_end[edge] = here.max(there);
                    lists.add(here.min(there), edge as u32);
                }
            }
        });
        let starts = triangle_starts(&self.cliques);
        let places: Vec<u32> = self.cliques.items().iter().map(|&vertex| position[vertex as usize]).collect();
        let is_sorted: Vec<bool> =
            (0..self.cliques.len()).map(|clique| places[self.cliques.span(clique)].is_sorted()).collect();
        let mut slots = Slots {
            diagonal: vec![0; size],
            edges: later_end,
            cliques: vec![0; starts[self.cliques.len()]],
            branches: Vec::new(),
        };
        layout.each_column(|place, column| {
            slots.diagonal[vertex_at[place]] = column.slot(place as u32);
            for &edge in edges_at.get(place) {
                slots.edges[edge as usize] = column.slot(slots.edges[edge as usize]);
            }
            for (clique, item) in incidence.of(vertex_at[place]) {
                let members = self.cliques.span(clique);
                let (a, count) = (item - members.start, members.len());
                let (places, first) = (&places[members], starts[clique]);
                // Column a of the triangle, and then row a.
                for (slot, &row) in
                    slots.cliques[first + column_start(count, a)..].iter_mut().zip(&places[a..])
                {
                    *slot = select_unpredictable(row as usize >= place, column.slot(row), *slot);
                }
                let mut entry = first + a;
                for (b, &row) in places[..a].iter().enumerate().take_while(|_| !is_sorted[clique]) {
                    let slot = &mut slots.cliques[entry];
                    *slot = select_unpredictable(row as usize >= place, column.slot(row), *slot);
                    entry += count - 1 - b;
                }
            }
        });
        slots
    }

    /// A clique's members lie on one path to the root, so it adds to the first one's branch and to the top alone.
    pub(super) fn separate(&self, slots: &mut Slots, layout: &mut Layout, branch_by_place: &[u8]) {
        let top = layout.branches.len() as u8;
        let branch = |&vertex: &u32| branch_by_place[layout.position[vertex as usize] as usize];
        slots.branches =
            self.cliques.iter().map(|members| members.iter().map(branch).fold(top, u8::min)).collect();
        let starts = triangle_starts(&self.cliques);
        layout.separate(|branch, redirect| {
            for (clique, _) in slots.branches.iter().enumerate().filter(|(_, own)| **own as usize == branch) {
                redirect(&mut slots.cliques[starts[clique]..starts[clique + 1]]);
            }
        });
    }
}
