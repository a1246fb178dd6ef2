//! The way from a right-hand side to that of the reduced system, and from its solution back.

use super::System;
use super::reduced::Reduced;
use crate::cones::Scaling;
use crate::linalg::simd::vectorized;
use std::array::from_fn;
use std::ops::Range;

/// Where a place of the factor gets its right-hand side. The border's have the sign 0.
#[derive(Clone, Copy, Default)]
pub struct Source {
    pub coord: u32,
    pub sign: f32,
}

impl Reduced {
    /// Writes the reduced right-hand sides, by place. The `rhs` are left for [`expand`](Self::expand), and the
    /// solutions are overwritten.
    pub fn reduce<const R: usize>(
        &mut self,
        scaling: &Scaling,
        systems: &mut [System; R],
        x: &mut [[f64; R]],
    ) {
        let (mut rhs, mut spare) = sides(systems);
        let inverse = &self.split.diagonal;
        for rhs in &mut rhs {
            for leaf in &self.plan.leaves {
                rhs[leaf.neighbour as usize] +=
                    leaf.entry * inverse[leaf.coord as usize] * rhs[leaf.coord as usize];
            }
        }
        self.divide(scaling, shared(&rhs), lent(&mut spare), None);
        self.parts.eliminated.add_transposed(scaling.team, 1.0, shared(&spare), lent(&mut rhs));
        let own = shared(&rhs);
        scaling.team.fit(x.len()).stretches(&mut x[..self.sources.len()], |start, x| {
            for (x, source) in x.iter_mut().zip(&self.sources[start..]) {
                *x = from_fn(|r| f64::from(source.sign) * own[r][source.coord as usize]);
            }
        });
        let position = self.analysis.ldl.position();
        for (r, rhs) in rhs.into_iter().enumerate() {
            self.operators.reduce(scaling, rhs, |kept, share| x[position[kept] as usize][r] += share);
        }
    }

    /// Recovers the whole solutions from the reduced ones.
    pub fn expand<const R: usize>(&mut self, scaling: &Scaling, systems: &mut [System; R], x: &[[f64; R]]) {
        let (mut rhs, mut solutions) = sides(systems);
        scaling
            .each(lent(&mut solutions), |piece, solutions| self.copy_kept(piece.coords.start, x, solutions));
        self.parts.eliminated.add_products(scaling.team, -1.0, shared(&solutions), lent(&mut rhs));
        self.divide(scaling, shared(&rhs), lent(&mut solutions), Some(x));
        let (position, inverse) = (self.analysis.ldl.position(), &self.split.diagonal);
        for (r, (rhs, solution)) in rhs.into_iter().zip(solutions).enumerate() {
            self.operators.expand(scaling, [rhs, solution], |kept| x[position[kept] as usize][r]);
            for leaf in self.plan.leaves.iter().rev() {
                let coord = leaf.coord as usize;
                solution[coord] -= leaf.entry * solution[leaf.neighbour as usize] * inverse[coord];
            }
        }
    }

    /// Divides the leaves and the eliminated blocks by their own. The kept coordinates get these numbers, or any.
    fn divide<const R: usize>(
        &self,
        scaling: &Scaling,
        from: [&[f64]; R],
        to: [&mut [f64]; R],
        kept: Option<&[[f64; R]]>,
    ) {
        scaling.each(to, |piece, mut to| {
            for (from, to) in from.iter().map(|from| piece.of(from)).zip(&mut to) {
                let divide = |coords: Range<usize>, to: &mut [f64]| {
                    let quotients =
                        from[coords.clone()].iter().zip(&piece.of(&self.split.diagonal)[coords.clone()]);
                    vectorized!(
                        to[coords]
                            .iter_mut()
                            .zip(quotients)
                            .for_each(|(to, (from, inverse))| *to = from * inverse)
                    );
                };
                divide(0..from.len(), to);
                if self.plan.eliminated > self.plan.singles {
                    piece.divide_blocks(from, to);
                    self.plan.apart.iter().for_each(|(_, coords)| divide(piece.part(coords), to));
                }
            }
            if let Some(x) = kept {
                self.copy_kept(piece.coords.start, x, to);
            }
        });
    }

    /// Copies the reduced solutions to the coordinates from `first` on.
    #[inline(always)]
    fn copy_kept<const R: usize>(&self, first: usize, x: &[[f64; R]], to: [&mut [f64]; R]) {
        let (kept, length) = (&self.plan.kept, to[0].len());
        let start = if first == 0 { 0 } else { kept.partition_point(|&coord| (coord as usize) < first) };
        let to = to.map(|to| &mut to[..length]);
        for (&coord, &place) in kept[start..].iter().zip(&self.analysis.ldl.position()[start..]) {
            if coord as usize - first >= length {
                break;
            }
            (0..R).for_each(|r| to[r][coord as usize - first] = x[place as usize][r]);
        }
    }
}

type Vectors<'a, const R: usize> = [&'a mut [f64]; R];

/// The right-hand sides, and the solutions.
#[inline(always)]
fn sides<'a, const R: usize>(systems: &'a mut [System; R]) -> (Vectors<'a, R>, Vectors<'a, R>) {
    let mut both = systems.each_mut().map(|system| (&mut *system.rhs, &mut *system.solution));
    (from_fn(|r| std::mem::take(&mut both[r].0)), both.map(|pair| pair.1))
}

#[inline(always)]
fn shared<'a, const R: usize>(vectors: &'a Vectors<R>) -> [&'a [f64]; R] {
    from_fn(|r| &*vectors[r])
}

#[inline(always)]
fn lent<'a, const R: usize>(vectors: &'a mut Vectors<R>) -> Vectors<'a, R> {
    vectors.each_mut().map(|vector| &mut **vector)
}
