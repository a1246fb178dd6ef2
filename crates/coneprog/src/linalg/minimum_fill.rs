//! A greedy ordering by approximate mean fill (Rothberg and Eisenstat, SIAM J. Matrix Anal. Appl. 19, 1998), on the
//! quotient graph and with the degree bounds of Amestoy, Davis and Duff (the same journal, 17, 1996).
//!
//! An eliminated vertex becomes an *element*, which stands for the clique on its neighbours. Vertices that have the
//! same neighbours merge into one, whose weight is their number. Eliminating one of degree d, of whose neighbours c
//! form the newest element, adds at most (d(d − 1) − c(c − 1))/2 edges.

use super::lists::{Lists, NONE, end_index};
use crate::runtime::{Budget, Unfinished};
use std::hint::select_unpredictable;

/// A dense vertex would be scanned at nearly every step, so it is left to the end. It has this many times the median
/// degree, kept within a range of multiples of √size.
const DENSE_BESIDE_MEDIAN: f64 = 10.0;
const DENSE_RANGE: [f64; 2] = [3.0, 10.0];
const SPARSE_ANYWAY: f64 = 16.0;

/// The pivots between two looks at the clock.
const PIVOTS_PER_CHECK: usize = 1024;

#[derive(Clone, Copy, Default)]
struct Vertex {
    /// Its list: so many elements, and then vertices. An element's has only vertices.
    start: u32,
    elements: u32,
    length: u32,
    /// A bound on its neighbours' weight; for an element, its members' weight.
    degree: u32,
    /// Its bucket in the queue, or while it is out of the queue the hash of its list.
    key: u32,
    next: u32,
    previous: u32,
    /// Once it is gone: the vertex that it goes with, or itself.
    leader: u32,
}

struct Graph {
    vertices: Vec<Vertex>,
    lists: Vec<u32>,
    /// 0 once a vertex is gone, and negated while it is in the newest element.
    weights: Vec<i32>,
    /// 0 for an absorbed element. From `stamp` on, `stamp` plus its weight outside the newest element.
    marks: Vec<u64>,
    stamp: u64,
    /// The first vertex of each bucket, and a bucket below which all are empty.
    queue: Vec<u32>,
    least: usize,
    hashes: Vec<u32>,
    /// The weight that is not yet eliminated.
    left: u32,
}

/// Each vertex's place in the order, for a graph that lists each edge once.
pub fn order(edges: &Lists, budget: &Budget) -> Result<Vec<u32>, Unfinished> {
    let size = edges.len();
    let (mut graph, mut places, mut pivots) = (Graph::new(edges), vec![NONE; size], 0);
    let sparse = graph.left;
    while graph.left > 0 {
        pivots += 1;
        if pivots % PIVOTS_PER_CHECK == 0 {
            budget.check()?;
        }
        let pivot = graph.pop();
        graph.eliminate(pivot);
        places[pivot] = sparse - graph.left - 1;
    }
    // A pivot holds the last place of its group, and hands out those before it.
    let (mut free, mut next_dense) = (places.clone(), sparse..);
    for (vertex, place) in places.iter_mut().enumerate() {
        if graph.vertices[vertex].leader == NONE {
            *place = next_dense.next().unwrap_or_default();
        } else if *place == NONE {
            let pivot = graph.pivot_of(vertex);
            free[pivot] -= 1;
            *place = free[pivot];
        }
    }
    Ok(places)
}

impl Graph {
    fn new(edges: &Lists) -> Self {
        let size = edges.len();
        let mut degrees: Vec<u32> = edges.iter().map(|later| later.len() as u32).collect();
        edges.items().iter().for_each(|&other| degrees[other as usize] += 1);
        let (median, root) =
            (f64::from(*degrees.clone().select_nth_unstable(size / 2).1), (size as f64).sqrt());
        let most = (DENSE_BESIDE_MEDIAN * median)
            .clamp(DENSE_RANGE[0] * root, DENSE_RANGE[1] * root)
            .max(SPARSE_ANYWAY) as u32;
        let weights: Vec<i32> = degrees.iter().map(|&degree| i32::from(degree <= most)).collect();

        let mut end = 0;
        let vertex = |&degree: &u32| {
            let room = if degree <= most { degree } else { 0 };
            end += room;
            Vertex { start: end - room, leader: NONE, ..Vertex::default() }
        };
        let mut vertices: Vec<Vertex> = degrees.iter().map(vertex).collect();
        let mut lists = Vec::with_capacity(end as usize + end as usize / 2 + size);
        lists.resize(end as usize, 0);
        for (vertex, later) in edges.iter().enumerate().filter(|(vertex, _)| weights[*vertex] > 0) {
            let Vertex { start, mut length, .. } = vertices[vertex];
            for &other in later.iter().filter(|&&other| weights[other as usize] > 0) {
                let far = &mut vertices[other as usize];
                (lists[(start + length) as usize], lists[(far.start + far.length) as usize]) =
                    (other, vertex as u32);
                (length, far.length) = (length + 1, far.length + 1);
            }
            vertices[vertex].length = length;
        }
        let (left, hashes) = (weights.iter().sum::<i32>() as u32, vec![NONE; size.next_power_of_two()]);
        let mut graph = Self {
            vertices,
            lists,
            weights,
            marks: vec![1; size],
            stamp: 2,
            queue: vec![NONE; size + 1],
            least: 0,
            hashes,
            left,
        };
        for vertex in (0..size).filter(|&vertex| degrees[vertex] <= most) {
            graph.vertices[vertex].degree = graph.vertices[vertex].length;
            graph.push(vertex, 0);
        }
        graph
    }

    /// Queues a vertex, of whose neighbours' weight so much is in one clique, by the root of its fill. Dividing that
    /// by the root of its own weight, and not by all of it, gave the least work on the public problems.
    #[inline(always)]
    fn push(&mut self, vertex: usize, clique: u32) {
        let (degree, clique) = (self.vertices[vertex].degree as f32, clique as f32);
        let weight = self.weights[vertex] as f32;
        let key =
            (((degree * degree - clique * clique) / weight.sqrt()).sqrt() as usize).min(self.queue.len() - 1);
        let next = std::mem::replace(&mut self.queue[key], vertex as u32);
        if let Some(next) = self.vertices.get_mut(next as usize) {
            next.previous = vertex as u32;
        }
        let own = &mut self.vertices[vertex];
        (own.key, own.next, own.previous, self.least) = (key as u32, next, NONE, self.least.min(key));
    }

    #[inline(always)]
    fn remove(&mut self, vertex: usize) {
        let Vertex { key, next, previous, .. } = self.vertices[vertex];
        if let Some(next) = self.vertices.get_mut(next as usize) {
            next.previous = previous;
        }
        *self
            .vertices
            .get_mut(previous as usize)
            .map_or(&mut self.queue[key as usize], |previous| &mut previous.next) = next;
    }

    fn pop(&mut self) -> usize {
        while self.queue[self.least] == NONE {
            self.least += 1;
        }
        let vertex = self.queue[self.least] as usize;
        self.remove(vertex);
        vertex
    }

    fn eliminate(&mut self, pivot: usize) {
        self.left -= std::mem::take(&mut self.weights[pivot]) as u32;
        let first = self.lists.len();
        self.gather(pivot);
        let members = first..self.lists.len();
        self.count_outside(first);
        members.clone().for_each(|member| self.update(self.lists[member] as usize, pivot));
        self.stamp += self.vertices.len() as u64 + 1;
        members.clone().for_each(|member| self.merge_alike(self.lists[member] as usize));

        let total =
            -self.lists[members.clone()].iter().map(|&member| self.weights[member as usize]).sum::<i32>()
                as u32;
        let mut end = first;
        for member in members {
            let vertex = self.lists[member] as usize;
            if self.weights[vertex] < 0 {
                self.weights[vertex] = -self.weights[vertex];
                let (weight, degree) = (self.weights[vertex] as u32, &mut self.vertices[vertex].degree);
                *degree = (*degree + total).min(self.left) - weight;
                self.push(vertex, total - weight);
                (self.lists[end], end) = (vertex as u32, end + 1);
            }
        }
        self.lists.truncate(end);
        let (start, length) = (end_index(first), (end - first) as u32);
        self.vertices[pivot] =
            Vertex { start, length, degree: total, leader: pivot as u32, ..Vertex::default() };
        self.marks[pivot] = 1;
    }

    /// Appends the pivot's neighbours to the lists, takes them out of the queue, and absorbs its elements.
    fn gather(&mut self, pivot: usize) {
        let Vertex { start, elements, length, .. } = self.vertices[pivot];
        for k in 0..=elements {
            let span = if k < elements {
                let element = self.lists[(start + k) as usize] as usize;
                let Vertex { start, length, .. } = self.vertices[element];
                if std::mem::take(&mut self.marks[element]) == 0 { 0..0 } else { start..start + length }
            } else {
                start + elements..start + length
            };
            for entry in span {
                let vertex = self.lists[entry as usize] as usize;
                if self.weights[vertex] > 0 {
                    self.weights[vertex] = -self.weights[vertex];
                    self.lists.push(vertex as u32);
                    self.remove(vertex);
                }
            }
        }
    }

    /// Marks each element that meets the new one, whose members are listed from `first` on.
    fn count_outside(&mut self, first: usize) {
        for &member in &self.lists[first..] {
            let (Vertex { start, elements, .. }, weight) =
                (self.vertices[member as usize], -self.weights[member as usize] as u64);
            for &element in &self.lists[start as usize..(start + elements) as usize] {
                let (mark, whole) = (
                    &mut self.marks[element as usize],
                    self.stamp + u64::from(self.vertices[element as usize].degree),
                );
                let outside = select_unpredictable(*mark >= self.stamp, *mark, whole).wrapping_sub(weight);
                *mark = select_unpredictable(*mark == 0, 0, outside);
            }
        }
    }

    /// Prunes a member's list, adds the pivot to it, and bounds its degree outside the new element.
    #[inline(always)]
    fn update(&mut self, vertex: usize, pivot: usize) {
        let own = &mut self.vertices[vertex];
        let list = &mut self.lists[own.start as usize..(own.start + own.length) as usize];
        let (mut end, mut degree, mut hash) = (0, 0, 0u32);
        for k in 0..own.elements as usize {
            // An element that lies within the new one is absorbed.
            let (element, mark) = (list[k], &mut self.marks[list[k] as usize]);
            let stays = *mark > self.stamp;
            (degree, *mark) = (degree + mark.saturating_sub(self.stamp), *mark * u64::from(stays));
            (list[end], end, hash) =
                (element, end + usize::from(stays), hash.wrapping_add(element * u32::from(stays)));
        }
        let elements = end;
        for k in own.elements as usize..list.len() {
            let (other, weight) = (list[k], self.weights[list[k] as usize].max(0));
            degree += weight as u64;
            (list[end], end, hash) =
                (other, end + usize::from(weight > 0), hash.wrapping_add(other * u32::from(weight > 0)));
        }
        if end == 0 {
            // It has no other neighbours, so it goes with the pivot.
            (own.leader, self.left) =
                (pivot as u32, self.left - -std::mem::take(&mut self.weights[vertex]) as u32);
            return;
        }
        // The pivot or one of its elements has left the list, which makes room.
        (list[end], list[elements]) = (list[elements], pivot as u32);
        (own.elements, own.length) = (elements as u32 + 1, end as u32 + 1);
        (own.degree, own.key) = (degree.min(own.degree.into()) as u32, hash & (self.hashes.len() as u32 - 1));
        own.next = std::mem::replace(&mut self.hashes[own.key as usize], vertex as u32);
    }

    /// Merges the members that have this one's hash and equal lists.
    #[inline(always)]
    fn merge_alike(&mut self, member: usize) {
        if self.weights[member] == 0 {
            return;
        }
        let mut first = std::mem::replace(&mut self.hashes[self.vertices[member].key as usize], NONE);
        while let Some(&own) = self.vertices.get(first as usize).filter(|own| own.next != NONE) {
            let list =
                |vertex: Vertex| &self.lists[vertex.start as usize..(vertex.start + vertex.length) as usize];
            self.stamp += 1;
            list(own).iter().for_each(|&entry| self.marks[entry as usize] = self.stamp - 1);
            let (mut before, mut other) = (first as usize, own.next as usize);
            while let Some(&far) = self.vertices.get(other) {
                let is_alike = (far.length, far.elements) == (own.length, own.elements)
                    && list(far).iter().all(|&entry| self.marks[entry as usize] == self.stamp - 1);
                if is_alike {
                    self.weights[first as usize] += std::mem::take(&mut self.weights[other]);
                    (self.vertices[other].leader, self.vertices[before].next) = (first, far.next);
                } else {
                    before = other;
                }
                other = far.next as usize;
            }
            first = self.vertices[first as usize].next;
        }
    }

    /// The pivot that a vertex was eliminated with.
    fn pivot_of(&mut self, mut vertex: usize) -> usize {
        while self.vertices[vertex].leader != vertex as u32 {
            self.vertices[vertex].leader = self.vertices[self.vertices[vertex].leader as usize].leader;
            vertex = self.vertices[vertex].leader as usize;
        }
        vertex
    }
}
