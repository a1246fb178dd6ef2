//! The diagonal blocks of a symmetric matrix: the connected parts of its graph.

use crate::linalg::Csr;
use crate::linalg::semidefinite::Triangle;

pub struct Blocks<'a> {
    h: &'a Csr,
    diagonal: &'a [f64],
    /// One over the root of each variable's size.
    scales: Vec<f64>,
    /// The first variable of each variable's block.
    leaders: Vec<usize>,
    /// The variables, block after block, increasing within each.
    members: Vec<usize>,
    /// Each variable's place in its block.
    places: Vec<usize>,
}

/// One block, scaled so that every size is 1.
pub struct Block<'a> {
    all: &'a Blocks<'a>,
    pub variables: &'a [usize],
}

impl<'a> Blocks<'a> {
    /// Reads only the entries right of the diagonal.
    pub fn new(h: &'a Csr, diagonal: &'a [f64], sizes: &[f64]) -> Self {
        let leaders = leaders(h);
        let mut counts = vec![0; h.rows()];
        let next_place = |&leader: &usize| {
            counts[leader] += 1;
            counts[leader] - 1
        };
        let places: Vec<usize> = leaders.iter().map(next_place).collect();
        let mut starts = counts;
        starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let mut members = vec![0; h.rows()];
        (0..h.rows()).for_each(|j| members[starts[leaders[j]] + places[j]] = j);
        let scales = sizes.iter().map(|size| size.sqrt().recip()).collect();
        Self { h, diagonal, scales, leaders, members, places }
    }

    pub fn iter(&self) -> impl Iterator<Item = Block<'_>> {
        let blocks = self.members.chunk_by(|&j, &k| self.leaders[j] == self.leaders[k]);
        blocks.map(|variables| Block { all: self, variables })
    }
}

impl Block<'_> {
    pub fn size(&self) -> usize {
        self.variables.len()
    }

    /// The entries of row `k`, on both sides of the diagonal.
    pub fn count(&self, k: usize) -> usize {
        self.all.h.span(self.variables[k]).len()
    }

    pub fn nonzeros(&self) -> usize {
        (0..self.size()).map(|k| self.count(k)).sum()
    }

    /// The factor on row and column `k`.
    pub fn scale(&self, k: usize) -> f64 {
        self.all.scales[self.variables[k]]
    }

    pub fn diagonal(&self, k: usize) -> f64 {
        self.all.diagonal[self.variables[k]] * self.scale(k) * self.scale(k)
    }

    /// The entries of column `k` below the diagonal.
    #[inline]
    pub fn below(&self, k: usize) -> impl Iterator<Item = (usize, f64)> {
        let (Blocks { h, scales, places, .. }, scale) = (self.all, self.scale(k));
        let (columns, values) = right_of_diagonal(h, self.variables[k]);
        let entry = move |(&j, value): (&u32, &f64)| (places[j as usize], value * scale * scales[j as usize]);
        columns.iter().zip(values).map(entry)
    }

    /// The lower triangle, with `shift(k)` added to the diagonal.
    pub fn triangle(&self, shift: impl Fn(usize) -> f64) -> Triangle {
        let room = self.nonzeros() / 2 + self.size();
        let mut entries = (Vec::with_capacity(room), Vec::with_capacity(room));
        let mut starts = Vec::with_capacity(self.size() + 1);
        starts.push(0);
        for k in 0..self.size() {
            entries.extend(std::iter::once((k, self.diagonal(k) + shift(k))).chain(self.below(k)));
            starts.push(entries.0.len());
        }
        Triangle { starts, rows: entries.0, values: entries.1 }
    }
}

#[inline]
fn right_of_diagonal(h: &Csr, i: usize) -> (&[u32], &[f64]) {
    let (columns, values) = h.row(i);
    let start = columns.partition_point(|&j| j as usize <= i);
    (&columns[start..], &values[start..])
}

/// Union and find, in which every link leads to a lower index.
fn leaders(h: &Csr) -> Vec<usize> {
    fn find(links: &mut [usize], mut j: usize) -> usize {
        while links[j] != j {
            links[j] = links[links[j]];
            j = links[j];
        }
        j
    }

    let mut links: Vec<usize> = (0..h.rows()).collect();
    for i in 0..h.rows() {
        let mut own = find(&mut links, i);
        for &j in right_of_diagonal(h, i).0 {
            if links[j as usize] != own {
                let other = find(&mut links, j as usize);
                links[own.max(other)] = own.min(other);
                own = own.min(other);
            }
        }
    }
    (0..h.rows()).for_each(|j| links[j] = links[links[j]]);
    links
}
