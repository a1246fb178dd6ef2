//! Reads the two buffers whose layout src/problem/packer.ts describes.

use crate::conics;
use coneprog::{Csr, Error, Problem};

/// The length of the header of both buffers, and of an answer's.
pub const HEADER_LENGTH: usize = 32;

/// Compressed rows, not yet sorted or checked.
struct Rows {
    starts: Vec<u32>,
    indices: Vec<u32>,
    values: Vec<f64>,
}

impl Rows {
    /// Copies the rows whose entries begin at the position `first` and end at `ends`.
    fn copy(ints: &[u32], floats: &[f64], first: u32, ends: &[u32]) -> Self {
        let entries = first as usize..*ends.last().unwrap_or(&first) as usize;
        Self {
            starts: std::iter::once(0).chain(ends.iter().map(|end| end - first)).collect(),
            indices: ints[entries.clone()].to_vec(),
            values: floats[entries].to_vec(),
        }
    }

    fn into_matrix(self, cols: usize) -> Result<Csr, Error> {
        Csr::new(cols, self.starts, self.indices, self.values)
    }
}

/// A problem's integer variables.
pub struct Integers {
    pub indices: Vec<usize>,
    pub start: Option<Vec<f64>>,
}

/// A plain copy of the buffers: all that must be done before JavaScript runs again.
pub struct Input {
    /// Without its matrices.
    problem: Problem,
    rows: Rows,
    h: Option<Rows>,
    integers: Option<Integers>,
    pub maximize: bool,
}

impl Input {
    pub fn copy(ints: &[u32], floats: &[f64]) -> Result<Self, Error> {
        let [n, inequalities, equalities, rows, quadratic_rows, second_order, entries_end, maximize] =
            std::array::from_fn(|i| ints[i] as usize);
        let [conic_entries, integers, has_start] = std::array::from_fn(|i| ints[8 + i] as usize);
        let (ends, rest) = ints[entries_end..].split_at(rows);
        let (quadratic_ends, rest) = rest.split_at(quadratic_rows);
        let (cone_codes, rest) = rest.split_at(second_order);
        let (conic_codes, indices) = rest.split_at(2 * conic_entries);
        let (rhs, vectors) = floats[entries_end..].split_at(rows);
        let [f, lb, ub] = std::array::from_fn(|i| vectors[i * n..][..n].to_vec());
        let mut tail = vectors[3 * n..].iter().copied();
        let mut cones = cone_codes.iter().copied().map(conics::second_order).collect();
        for entry in conic_codes.chunks_exact(2) {
            conics::append(&mut cones, entry[0], entry[1] as usize, &mut tail);
        }
        let first = HEADER_LENGTH as u32;
        Ok(Self {
            problem: Problem {
                f,
                h: None,
                offset: floats[0],
                rows: Csr::default(),
                rhs: rhs.to_vec(),
                inequalities,
                equalities,
                cones,
                lb,
                ub,
            },
            rows: Rows::copy(ints, floats, first, ends),
            h: (quadratic_rows > 0)
                .then(|| Rows::copy(ints, floats, *ends.last().unwrap_or(&first), quadratic_ends)),
            integers: integers.checked_sub(1).map(|count| Integers {
                indices: indices[..count].iter().map(|&j| j as usize).collect(),
                start: (has_start == 1).then(|| tail.take(n).collect()),
            }),
            maximize: maximize == 1,
        })
    }

    /// The validated minimisation.
    pub fn into_problem(self) -> Result<(Problem, Option<Integers>), Error> {
        let Self { mut problem, rows, mut h, integers, maximize } = self;
        if maximize {
            let curvature = h.iter_mut().flat_map(|h| &mut h.values);
            let objective = problem.f.iter_mut().chain([&mut problem.offset]).chain(curvature);
            objective.for_each(|value| *value = -*value);
        }
        problem.rows = rows.into_matrix(problem.f.len())?;
        problem.h = h.map(|h| h.into_matrix(problem.f.len())).transpose()?;
        Ok((problem.validated_from_plain()?, integers))
    }
}
