//! The same problem in the distance from a point near its solution, so that large terms cancel once, here, and not
//! in every iteration (Gleixner, Steffy and Wolter, INFORMS J. Comput. 28, 2016). A cone may also mix its rows.

use crate::cones::Rewrite;
use crate::data::units::{Centred, beyond_rounding};
use crate::data::{Multipliers, Point, Problem, check};
use crate::linalg::Csr;
use crate::linalg::csr::Sum;
use std::ops::Range;

/// A cone carries weight if the terms of its product are this share of any other cone's.
const WEIGHTY: f64 = 0.01;

pub struct Recentring {
    centre: Vec<f64>,
    /// The rows of each cone that mixed them; its new rows follow those of the one before in `mixtures`.
    mixed: Vec<Range<usize>>,
    mixtures: Rewrite,
}

pub fn recentre(problem: &Problem, centre: Vec<f64>) -> (Problem, Recentring) {
    let Centred { mut rhs, f, .. } = Centred::within(problem, &centre, f64::EPSILON);
    let (matrix, mut mixed, mut mixtures) = (&problem.rows, Vec::new(), Rewrite::default());
    let mut rows = Csr::with_capacity(matrix.rows(), matrix.cols(), matrix.nonzeros());
    (0..problem.linear_rows()).for_each(|i| rows.push_row(matrix.entries(i)));
    for (kind, own) in problem.cone_rows() {
        let (point, first): (Vec<f64>, _) =
            (rhs[own.clone()].iter().map(|rhs| -rhs).collect(), mixtures.rows.len());
        if !kind.geometry().recentre(
            &point,
            &|entry| matrix.span(own.start + entry).is_empty(),
            &mut mixtures,
        ) {
            own.for_each(|i| rows.push_row(matrix.entries(i)));
            continue;
        }
        for (i, mixture) in own.clone().zip(first..) {
            let terms = mixtures.terms_of(mixture).iter().map(|&(entry, weight)| (entry as usize, weight));
            rhs[i] = -terms.clone().map(|(entry, weight)| weight * point[entry]).sum::<f64>();
            let weighted = |(entry, weight): (usize, f64)| {
                matrix.entries(own.start + entry).map(move |(j, a)| (j, weight * a))
            };
            push_sum(&mut rows, terms.flat_map(weighted).collect());
        }
        mixed.push(own);
    }
    let shifted = |bounds: &[f64]| bounds.iter().zip(&centre).map(|(bound, x)| bound - x).collect();
    let centred = Problem {
        f,
        h: problem.h.clone(),
        offset: check::objective(problem, &centre),
        rows,
        rhs,
        cones: problem.cones.clone(),
        lb: shifted(&problem.lb),
        ub: shifted(&problem.ub),
        ..*problem
    };
    (centred, Recentring { centre, mixed, mixtures })
}

/// Whether a cone that carries weight at this point would mix its rows for the point's sake alone.
pub fn is_lopsided(problem: &Problem, point: &Point) -> bool {
    let (mut entries, mut heaviest) = (Vec::new(), [0f64; 2]);
    for (kind, rows) in problem.cone_rows() {
        entries.clear();
        entries.extend(rows.clone().map(|i| problem.rows.row_dot(i, &point.x) - problem.rhs[i]));
        let weight = entries.iter().zip(&point.multipliers.rows[rows]).map(|(t, z)| (t * z).abs()).sum();
        let mixes = usize::from(kind.geometry().recentre(&entries, &|_| false, &mut Rewrite::default()));
        heaviest[mixes] = heaviest[mixes].max(weight);
    }
    heaviest[1] > WEIGHTY * heaviest[0]
}

/// Appends the row in which these entries add up.
fn push_sum(rows: &mut Csr, mut entries: Vec<(usize, f64)>) {
    entries.sort_by_key(|entry| entry.0);
    rows.push_row(entries.chunk_by(|a, b| a.0 == b.0).map(|same| {
        let sum = same.iter().fold(Sum::of(0.0), |sum, entry| sum.plus(entry.1));
        (same[0].0, beyond_rounding(sum.value, sum.size))
    }));
}

impl Recentring {
    pub fn undo_variables(&self, x: &mut [f64]) {
        x.iter_mut().zip(&self.centre).for_each(|(x, centre)| *x += centre);
    }

    pub fn undo_multipliers(&self, multipliers: &mut Multipliers) {
        let mut mixtures = (0..).map(|mixture| self.mixtures.terms_of(mixture));
        for rows in &self.mixed {
            let z = &mut multipliers.rows[rows.clone()];
            let new: Vec<f64> = z.iter_mut().map(std::mem::take).collect();
            for (new, terms) in new.into_iter().zip(&mut mixtures) {
                terms.iter().for_each(|&(entry, weight)| z[entry as usize] += weight * new);
            }
        }
    }
}
