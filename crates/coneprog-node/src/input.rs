//! Reads the two buffers whose layout src/problem/packer.ts describes.

use coneprog::{Cone, ConeKind, Csr, Error, LinearSolver, Problem, Settings};

/// The length of the header of both buffers, and of an answer's.
pub const HEADER_LENGTH: usize = 24;

/// The options in the header of `floats`, as src/solve/request.ts writes them.
pub struct Request {
    pub settings: Settings,
    /// Whether JavaScript wants each iteration's figures.
    pub watched: bool,
}

impl Request {
    pub fn read(floats: &[f64]) -> Self {
        // These casts saturate, so Infinity is the largest count.
        let settings = Settings {
            constraint_tolerance: floats[1],
            optimality_tolerance: floats[2],
            max_iterations: floats[3] as usize,
            max_time: floats[4],
            linear_solver: LinearSolver::ALL[floats[5] as usize],
            threads: Some(floats[6] as usize).filter(|&threads| threads > 0),
            warm_start: floats[7] != 0.0,
            memory_limit: floats[8] as u64,
            ..Settings::default()
        };
        Self { settings, watched: floats[9] != 0.0 }
    }
}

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

/// A plain copy of the buffers: all that must be done before JavaScript runs again.
pub struct Input {
    /// Without its matrices.
    problem: Problem,
    rows: Rows,
    h: Option<Rows>,
    pub maximize: bool,
    /// The bytes that checking H may use.
    pub memory_limit: u64,
}

fn cone(code: u32) -> Cone {
    Cone { kind: if code & 1 == 1 { ConeKind::Rotated } else { ConeKind::Lorentz }, size: code as usize / 2 }
}

impl Input {
    pub fn copy(ints: &[u32], floats: &[f64]) -> Self {
        let [n, inequalities, equalities, rows, quadratic_rows, cones, entries_end, maximize] =
            std::array::from_fn(|i| ints[i] as usize);
        let (ends, rest) = ints[entries_end..].split_at(rows);
        let (quadratic_ends, cone_codes) = rest.split_at(quadratic_rows);
        let (rhs, vectors) = floats[entries_end..].split_at(rows);
        let [f, lb, ub] = std::array::from_fn(|i| vectors[i * n..][..n].to_vec());
        let first = HEADER_LENGTH as u32;
        Self {
            problem: Problem {
                f,
                h: None,
                offset: floats[0],
                rows: Csr::default(),
                rhs: rhs.to_vec(),
                inequalities,
                equalities,
                cones: cone_codes[..cones].iter().copied().map(cone).collect(),
                lb,
                ub,
            },
            rows: Rows::copy(ints, floats, first, ends),
            h: (quadratic_rows > 0)
                .then(|| Rows::copy(ints, floats, *ends.last().unwrap_or(&first), quadratic_ends)),
            maximize: maximize == 1,
            memory_limit: Request::read(floats).settings.memory_limit,
        }
    }

    /// The validated minimisation.
    pub fn into_problem(self) -> Result<Problem, Error> {
        let Self { mut problem, rows, mut h, maximize, .. } = self;
        if maximize {
            let curvature = h.iter_mut().flat_map(|h| &mut h.values);
            let objective = problem.f.iter_mut().chain([&mut problem.offset]).chain(curvature);
            objective.for_each(|value| *value = -*value);
        }
        problem.rows = rows.into_matrix(problem.f.len())?;
        problem.h = h.map(|h| h.into_matrix(problem.f.len())).transpose()?;
        problem.validated()
    }
}
