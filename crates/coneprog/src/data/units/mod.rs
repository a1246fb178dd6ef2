//! A problem's own units and origin: those that move with the caller's, so that whatever is measured in them
//! does not depend on how the problem was written.

mod fit;
mod origin;

pub use origin::origin;

use super::Problem;
use crate::linalg::simd::{larger, largest};
use crate::runtime::Settings;
use fit::Fit;

/// One in this many of the data of one kind may be smaller than their small size.
const SMALL_SHARE: usize = 10;

/// A datum this far below the median of its kind is what rounding left of zero.
const NOISE: f64 = 1e-13;

/// Units are fitted anew once a size of the data has changed by this factor.
const MOST_DRIFT: f64 = 30.0;

#[derive(Debug, Clone, Default)]
pub struct Units {
    /// An entry aᵢⱼ is about `rows[i] / columns[j]`. Dividing a cone's entries by their units keeps the cone.
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
    /// Whether the caller's units differ so much from these that the iteration would suffer from them.
    pub is_wild: bool,
    pub origin: Vec<f64>,
    /// The size of the smaller distances in the data, in the columns' units; infinite if there are none.
    pub primal: f64,
    /// The size of the smaller costs, for one unit of a column; infinite if there are none.
    pub dual: f64,
    /// The largest of those distances and of those costs, or 0.
    pub largest: [f64; 2],
    /// Those four, for the vectors that the units were fitted to.
    fitted_sizes: [f64; 4],
}

impl Units {
    pub fn of(problem: &Problem, settings: &Settings) -> Self {
        let (mut units, data) = Self::fitted(problem, settings);
        units.measure(problem, &data);
        Self { fitted_sizes: units.sizes(), ..units }
    }

    /// The units and the origin without the sizes of the data, and those data.
    pub fn fitted(problem: &Problem, settings: &Settings) -> (Self, Centred) {
        let origin = origin(problem);
        let data = Centred::telling(problem, &origin, settings);
        let (columns, rows, is_wild) = Fit::new(problem, &data).solve();
        (Self { columns, rows, is_wild, origin, ..Self::default() }, data)
    }

    /// The same units for new vectors beside the same matrices, unless those have changed their size.
    pub fn follow(mut self, problem: &Problem, settings: &Settings) -> Option<Self> {
        self.origin = origin(problem);
        self.measure(problem, &Centred::telling(problem, &self.origin, settings));
        let is_near = |(new, old): (&f64, f64)| (old / MOST_DRIFT..=old * MOST_DRIFT).contains(new);
        self.sizes().iter().zip(self.fitted_sizes).all(is_near).then_some(self)
    }

    fn sizes(&self) -> [f64; 4] {
        [self.primal, self.dual, self.largest[0], self.largest[1]]
    }

    /// A limit that the origin meets may be idle and far off, and so may a bound. Each kind therefore has its
    /// own small size, and the least counts.
    fn measure(&mut self, problem: &Problem, data: &Centred) {
        let [mut driving, mut met] = [data.rhs.len(), problem.inequalities].map(Vec::with_capacity);
        for (i, &rhs) in data.rhs.iter().enumerate().filter(|(_, rhs)| rhs.is_normal()) {
            let is_linear = i < problem.linear_rows();
            if !is_linear || !problem.rows.span(i).is_empty() {
                let sizes = if i < problem.inequalities && rhs > 0.0 { &mut met } else { &mut driving };
                sizes.push(rhs.abs() / (self.rows[i] * spread(problem, i)));
            }
        }
        let variables = || self.columns.iter().enumerate();
        if driving.is_empty() {
            driving.extend(
                data.curvature.iter().zip(variables()).map(|(h, (j, unit))| data.f[j].abs() / (h * unit)),
            );
        }
        let ranges = variables().map(|(j, unit)| data.ranges[j] / unit).collect();
        let distances = [driving, met, ranges].map(small_and_largest);
        self.primal = distances.iter().map(|sizes| sizes[0]).fold(f64::INFINITY, f64::min);
        let farthest = distances.iter().map(|sizes| sizes[1]).fold(0.0, f64::max);

        let cost = |(j, &unit): (usize, &f64), step: f64| {
            unit * data.f[j].abs().max(data.curvature.get(j).map_or(0.0, |h| h * unit * step))
        };
        [self.dual, _] = small_and_largest(variables().map(|x| cost(x, self.primal.min(farthest))).collect());
        self.largest = [farthest, variables().map(|x| cost(x, farthest)).fold(0.0, f64::max)];
    }
}

/// A row's sum beside one of its terms.
pub fn spread(problem: &Problem, row: usize) -> f64 {
    (problem.rows.span(row).len().max(1) as f64).sqrt()
}

/// The distance between a variable's bounds, or from the origin to its one bound.
fn range(problem: &Problem, variable: usize, origin: f64) -> f64 {
    let or_origin = |bound: f64| if bound.is_finite() { bound } else { origin };
    let (lb, ub) = (or_origin(problem.lb[variable]), or_origin(problem.ub[variable]));
    beyond_rounding(ub - lb, ub.abs() + lb.abs()).abs()
}

fn small_and_largest(mut sizes: Vec<f64>) -> [f64; 2] {
    sizes.retain(|size| size.is_normal());
    let select =
        |sizes: &mut [f64], rank: usize| *sizes.select_nth_unstable_by_key(rank, |size| size.to_bits()).1;
    let count = sizes.len();
    if count == 0 {
        return [f64::INFINITY, 0.0];
    }
    let below = |sizes: &[f64], least: f64| sizes.iter().filter(|&&size| size < least).count();
    let (most, mut noise) = (largest(&sizes), 0);
    if below(&sizes, NOISE * most) > 0 {
        let median = select(&mut sizes, count / 2);
        noise = below(&sizes, NOISE * median);
    }
    [select(&mut sizes, noise + (count - noise) / SMALL_SHARE), most]
}

/// A sum this small beside its terms is what rounding left of zero.
pub const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// A sum, or 0 if it is no more than the rounding of terms of this size.
#[inline(always)]
pub fn beyond_rounding(sum: f64, size: f64) -> f64 {
    if sum.abs() < ROUNDING * size { 0.0 } else { sum }
}

/// A problem's vectors with x counted from another origin, and H's diagonal if there is an H.
pub struct Centred {
    pub rhs: Vec<f64>,
    pub f: Vec<f64>,
    curvature: Vec<f64>,
    ranges: Vec<f64>,
}

impl Centred {
    pub fn about(problem: &Problem, origin: &[f64]) -> Self {
        Self::within(problem, origin, ROUNDING)
    }

    /// Without the right-hand sides that tell no distance: what the caller's own rounding left of zero, and what is left
    /// of one that the origin meets within the tolerance, both absolutely and beside its terms.
    fn telling(problem: &Problem, origin: &[f64], settings: &Settings) -> Self {
        let (mut data, tolerance) = (Self::about(problem, origin), settings.constraint_tolerance);
        let most =
            problem.rhs.iter().filter(|rhs| rhs.is_finite()).fold(0.0, |most, rhs| larger(most, rhs.abs()));
        // A limit on a square or a cube may well be that small.
        let noise = if problem.magnifies_units() { 0.0 } else { ROUNDING * most.min(1.0) };
        let terms = |i: usize| problem.rhs[i].abs().max(problem.rows.row_sum(i, origin).size);
        for (i, rhs) in data.rhs.iter_mut().enumerate() {
            if rhs.abs() <= noise || rhs.abs() <= tolerance && rhs.abs() <= tolerance * terms(i) {
                *rhs = 0.0;
            }
        }
        data
    }

    /// What is left of a sum counts as 0 below this share of its terms.
    pub fn within(problem: &Problem, origin: &[f64], rounding: f64) -> Self {
        let beyond_rounding = |sum: f64, size: f64| if sum.abs() < rounding * size { 0.0 } else { sum };
        let (mut rhs, mut f) = (problem.rhs.clone(), problem.f.clone());
        if origin.iter().any(|&x| x != 0.0) {
            for (i, rhs) in rhs.iter_mut().enumerate() {
                let sum = problem.rows.row_sum(i, origin);
                *rhs = beyond_rounding(*rhs - sum.value, sum.size);
            }
            for (j, h) in problem.h.iter().flat_map(|h| (0..h.rows()).map(move |j| (j, h))) {
                let sum = h.row_sum(j, origin);
                f[j] = beyond_rounding(f[j] + sum.value, sum.size);
            }
        }
        let curvature =
            problem.h.iter().flat_map(|h| (0..h.rows()).map(|j| h.get(j, j).unwrap_or(0.0).abs()));
        let ranges = origin.iter().enumerate().map(|(j, &origin)| range(problem, j, origin)).collect();
        Self { rhs, f, curvature: curvature.collect(), ranges }
    }
}
