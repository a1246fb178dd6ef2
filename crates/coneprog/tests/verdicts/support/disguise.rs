//! Ways to write the same problem differently.

use super::model::{Model, Row, heads};
use fastrand::Rng;

impl Model {
    fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        let cones = self.cones.iter_mut().flat_map(|cone| &mut cone.1);
        self.inequalities.iter_mut().chain(&mut self.equalities).chain(cones)
    }

    /// The model in new variables: the k-th is the old variable `sources[k]` over `units[k]`.
    fn substituted(mut self, sources: &[usize], units: &[f64]) -> Self {
        let pairs = || sources.iter().zip(units);
        let map = |a: &[f64], factor: f64| -> Vec<f64> {
            pairs().map(|(&j, unit)| a.get(j).map_or(0.0, |a| a * (unit * factor))).collect()
        };
        self.rows_mut().for_each(|row| row.a = map(&row.a, 1.0));
        self.f = map(&self.f, 1.0);
        self.h = pairs().map(|(&j, &unit)| self.h.get(j).map_or(Vec::new(), |row| map(row, unit))).collect();
        self.lb = pairs().map(|(&j, unit)| self.lb[j] / unit).collect();
        self.ub = pairs().map(|(&j, unit)| self.ub[j] / unit).collect();
        self
    }

    /// Each variable, row and cone multiplied by a factor between 1e-3 and 1e3.
    pub fn in_other_units(mut self, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut unit = || 10f64.powf(6.0 * rng.f64() - 3.0);
        self.inequalities.iter_mut().chain(&mut self.equalities).for_each(|row| *row = row.times(unit()));
        for (_, rows) in &mut self.cones {
            let factor = unit();
            rows.iter_mut().for_each(|row| *row = row.times(factor));
        }
        let (sources, units): (Vec<usize>, Vec<f64>) = (0..self.f.len()).map(|j| (j, unit())).unzip();
        self.substituted(&sources, &units)
    }

    /// The variables, rows, cones and tails in another order.
    pub fn permuted(mut self, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        rng.shuffle(&mut self.inequalities);
        rng.shuffle(&mut self.equalities);
        rng.shuffle(&mut self.cones);
        self.cones.iter_mut().for_each(|(kind, rows)| rng.shuffle(&mut rows[heads(*kind)..]));
        let mut sources: Vec<usize> = (0..self.f.len()).collect();
        rng.shuffle(&mut sources);
        self.substituted(&sources, &vec![1.0; sources.len()])
    }

    /// About half of the rows and cones stated twice.
    pub fn with_repeats(mut self, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        for rows in [&mut self.inequalities, &mut self.equalities] {
            let repeats: Vec<Row> = rows.iter().filter(|_| rng.bool()).map(|row| row.times(3.0)).collect();
            rows.extend(repeats);
        }
        let repeats: Vec<_> = self.cones.iter().filter(|_| rng.bool()).cloned().collect();
        self.cones.extend(repeats);
        self
    }

    /// Most missing bounds set to ±`size`.
    pub fn with_idle_bounds(mut self, seed: u64, size: f64) -> Self {
        let mut rng = Rng::with_seed(seed);
        for bound in self.lb.iter_mut().chain(&mut self.ub) {
            if bound.is_infinite() && rng.f64() < 0.7 {
                *bound = size.copysign(*bound);
            }
        }
        self
    }

    /// Two more inequalities, whose right-hand sides are `size`.
    pub fn with_idle_rows(self, seed: u64, size: f64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let random: Vec<f64> = self.f.iter().map(|_| 2.0 * rng.f64() - 1.0).collect();
        self.at_most(&vec![1.0; random.len()], size).at_most(&random, size)
    }

    /// The model whose solution and objective are `factor` times this one's.
    pub fn magnified(mut self, factor: f64) -> Self {
        self.rows_mut().for_each(|row| row.rhs *= factor);
        self.lb.iter_mut().chain(&mut self.ub).for_each(|bound| *bound *= factor);
        self.h.iter_mut().flatten().for_each(|h| *h /= factor);
        self
    }

    /// The model whose objective is `factor` times this one's.
    pub fn with_costs_times(mut self, factor: f64) -> Self {
        self.f.iter_mut().chain(self.h.iter_mut().flatten()).for_each(|cost| *cost *= factor);
        self
    }
}
