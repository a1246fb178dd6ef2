//! The standard form's numbers, once every variable and row has its coordinate.

use super::{Home, LOWER, Mapping, Source, UPPER, bound};
use crate::data::Problem;
use crate::data::units::beyond_rounding;
use crate::linalg::Csr;
use crate::linalg::lists::NONE;

type Row<'a> = (&'a [u32], &'a [f64]);

impl Source {
    /// The problem's row and its right-hand side, and the sign that they get.
    fn row<'a>(&'a self, problem: &'a Problem) -> (Row<'a>, f64, f64) {
        let own = |row: u32, sign: f64| (problem.rows.row(row as usize), problem.rhs[row as usize], sign);
        match *self {
            Self::Row(row, sign) => own(row, f64::from(sign)),
            Self::Link(row) => own(row, 1.0),
            Self::Bound(ref j, side) => {
                let sign = if side as usize == LOWER { -1.0 } else { 1.0 };
                ((std::slice::from_ref(j), &[1.0]), bound(problem, *j as usize, side as usize), sign)
            }
        }
    }
}

impl Mapping {
    /// Whether a problem with the same matrices also has the same finite bounds.
    pub fn fits(&self, problem: &Problem) -> bool {
        let fits =
            |j: usize, side: usize| (self.bounds[j][side] != NONE) == bound(problem, j, side).is_finite();
        (0..self.bounds.len()).all(|j| fits(j, LOWER) && fits(j, UPPER))
    }

    /// Takes the shifts from the problem's vectors, and returns c and b.
    pub fn vectors(&mut self, problem: &Problem) -> Vec<f64> {
        let mut q = vec![0.0; self.x_coords + self.sources.len()];
        self.offset = problem.offset;
        for (j, (x, &home)) in self.variables.iter_mut().zip(&self.homes).enumerate() {
            match home {
                Home::Orthant(side) => x.shift = bound(problem, j, side),
                Home::Member(row) => x.shift = x.factor * problem.rhs[row as usize],
                Home::Free | Home::FreeCone => {}
            }
            q[x.coord as usize] = problem.f[j] * x.factor;
            self.offset += problem.f[j] * x.shift;
        }
        // A fixed row's coordinate has its curvature about the value that it must have.
        for &(row, curvature) in &self.fixed {
            q[self.rows[row] as usize] = curvature * problem.rhs[row];
            self.offset += 0.5 * curvature * problem.rhs[row] * problem.rhs[row];
        }
        let is_shifted = self.variables.iter().any(|x| x.shift != 0.0);
        let shifted = |(indices, values): Row| {
            let entries = indices.iter().zip(values).take(if is_shifted { usize::MAX } else { 0 });
            let terms = entries.map(|(&j, value)| value * self.variables[j as usize].shift);
            terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
        };
        // What rounding leaves of large terms would be scaled up to a real entry.
        for (source, b) in self.sources.iter().zip(&mut q[self.x_coords..]) {
            let (row, rhs, sign) = source.row(problem);
            let (sum, size) = shifted(row);
            *b = beyond_rounding(sign * (rhs - sum), size);
        }
        if let Some(h) = &problem.h {
            for (j, x) in self.variables.iter().enumerate() {
                let (c, slope) = (&mut q[x.coord as usize], shifted(h.row(j)).0);
                *c = beyond_rounding(*c + slope * x.factor, c.abs());
                self.offset += 0.5 * slope * x.shift;
            }
        }
        q
    }

    pub(super) fn constraints(&self, problem: &Problem) -> Csr {
        let rows = self.sources.len();
        let mut a = Csr::with_capacity(rows, self.x_coords, problem.rows.nonzeros() + rows);
        for source in &self.sources {
            let link =
                if let Source::Link(row) = *source { Some((self.rows[row as usize], -1.0)) } else { None };
            let (row, _, sign) = source.row(problem);
            self.substitute(row, sign, link, &mut a);
        }
        a
    }

    pub(super) fn hessian(&self, problem: &Problem) -> Option<Csr> {
        let given = problem.h.as_ref()?;
        let mut variable_at = vec![NONE; self.x_coords];
        self.variables.iter().enumerate().for_each(|(j, x)| variable_at[x.coord as usize] = j as u32);
        let mut h = Csr::with_capacity(self.x_coords, self.x_coords, given.nonzeros());
        let mut fixed: Vec<_> =
            self.fixed.iter().map(|&(row, curvature)| (self.rows[row], curvature)).collect();
        fixed.sort_unstable_by_key(|entry| std::cmp::Reverse(entry.0));
        for (coord, &j) in variable_at.iter().enumerate() {
            let own = fixed.pop_if(|entry| entry.0 as usize == coord);
            let (row, factor) = self
                .variables
                .get(j as usize)
                .map_or((Row::default(), 0.0), |x| (given.row(j as usize), x.factor));
            self.substitute(row, factor, own, &mut h);
        }
        Some(h)
    }

    /// Appends `scale` times a row, written in coordinates, with any one entry more.
    #[inline(always)]
    fn substitute(&self, (indices, values): Row, scale: f64, more: Option<(u32, f64)>, matrix: &mut Csr) {
        let variables = || indices.iter().map(|&j| &self.variables[j as usize]);
        let (coords, values) = (
            variables().map(|x| x.coord),
            variables().zip(values).map(|(x, value)| scale * value * x.factor),
        );
        match more {
            Some((coord, value)) => matrix.push_unsorted_row(coords.chain([coord]), values.chain([value])),
            None => matrix.push_unsorted_row(coords, values),
        }
    }
}
