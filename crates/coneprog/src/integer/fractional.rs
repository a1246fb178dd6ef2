//! Which integer variables of a relaxation's point are really in the way.
//!
//! An interior-point method ends in the middle of the optimal face, where a variable may be fractional although it
//! could be whole at no cost. Such variables are rounded first, as a vertex would have them. For the others, the
//! distance to a whole number is counted from where the free movement ends.

use super::domain::Domain;
use super::stage::Stage;

/// A value this near a whole number is not branched on while others are further off. It is never taken as whole.
pub const NEARLY_WHOLE: f64 = 1e-5;

/// Fractions below this may be the relaxation's own error.
pub const SMALL_FRACTION: f64 = 1e-2;

/// The violation of a scaled row that a free move may cause: about the relaxation's own.
const ALLOWANCE: f64 = 1e-6;

/// A variable to branch on. Pairs are for the branches down and up.
#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub variable: usize,
    /// The upper bound of the branch down.
    pub floor: f64,
    /// How far the branch moves it at a cost.
    pub distances: [f64; 2],
    /// How far the branch moves it against a constraint.
    pub conflicts: [f64; 2],
}

impl Candidate {
    /// Splits an open variable's range at a value.
    pub fn at(variable: usize, value: f64, domain: &Domain) -> Self {
        let floor = value.floor().min(domain.ub[variable] - 1.0).max(domain.lb[variable]);
        let distances = [value - floor, floor + 1.0 - value].map(|distance| distance.clamp(0.0, 1.0));
        Self { variable, floor, distances, conflicts: distances }
    }

    /// Whether rounding up looks likelier to stay feasible. A variable that is on decides more than one that is off.
    pub fn leans_up(&self) -> bool {
        self.conflicts[1] <= 2.0 * self.conflicts[0]
    }
}

/// A point moved along its face, and the variables that are still fractional.
pub struct Fractional {
    pub x: Vec<f64>,
    pub candidates: Vec<Candidate>,
}

impl Fractional {
    pub fn new(stage: &Stage, domain: &Domain, x: &[f64]) -> Self {
        let mut x = x.to_vec();
        stage.integers.iter().for_each(|&j| x[j] = x[j].clamp(domain.lb[j], domain.ub[j]));
        let problem = &stage.problem;
        let slacks =
            (0..problem.linear_rows()).map(|i| problem.rhs[i] - problem.rows.row_dot(i, &x)).collect();
        let mut face = Face { stage, slacks, x };
        (problem.inequalities..problem.linear_rows()).for_each(|i| face.settle_choice(i, domain));
        let mut open: Vec<usize> =
            stage.integers.iter().copied().filter(|&j| face.is_fractional(j)).collect();
        open.retain(|&j| !face.lower(j));
        open.sort_by(|&a, &b| (face.x[b] - face.x[b].floor()).total_cmp(&(face.x[a] - face.x[a].floor())));
        let mut candidates: Vec<Candidate> = open.iter().map(|&j| face.candidate(j, domain)).collect();

        // The most needed ones go up first. Where a row has no room for all, each of them remains in question.
        let mut x = face.x.clone();
        let mut is_contested = vec![false; problem.rhs.len()];
        let filled = |j: usize| stage.columns.entries(j).filter(|entry| entry.1 > 0.0).map(|entry| entry.0);
        for each in candidates.iter_mut().filter(|each| each.distances[1] == 0.0) {
            let j = each.variable;
            each.conflicts[1] = (each.floor + 1.0 - x[j] - face.room(j, 1.0)).max(0.0);
            if each.conflicts[1] == 0.0 {
                face.set(j, each.floor + 1.0);
            } else {
                filled(j).for_each(|i| is_contested[i] = true);
            }
        }
        candidates.retain(|&Candidate { variable: j, distances, .. }| {
            let is_open = distances[1] > 0.0 || filled(j).any(|i| is_contested[i]);
            if !is_open {
                x[j] = face.x[j];
            }
            is_open
        });
        Self { x, candidates }
    }

    /// Whether the rounded point looks feasible, and its linear cost leaves it a chance to be below `threshold`.
    pub fn is_promising(&self, stage: &Stage, bound: f64, threshold: f64) -> bool {
        let cost = |each: &Candidate| {
            let (j, is_up) = (each.variable, each.leans_up());
            let is_free = each.conflicts[usize::from(is_up)] < SMALL_FRACTION;
            is_free.then(|| stage.problem.f[j] * (each.floor + f64::from(is_up) - self.x[j]))
        };
        self.candidates.iter().map(cost).sum::<Option<f64>>().is_some_and(|cost| bound + cost < threshold)
    }

    /// The point with each candidate rounded the way it leans.
    pub fn rounded(&self) -> Vec<f64> {
        let mut x = self.x.clone();
        self.candidates.iter().for_each(|each| x[each.variable] = each.floor + f64::from(each.leans_up()));
        x
    }
}

/// A point and the slacks of its linear rows.
struct Face<'a> {
    stage: &'a Stage,
    x: Vec<f64>,
    slacks: Vec<f64>,
}

impl Face<'_> {
    fn is_fractional(&self, j: usize) -> bool {
        (self.x[j] - self.x[j].round()).abs() > NEARLY_WHOLE
    }

    fn is_costless(&self, j: usize, sign: f64) -> bool {
        sign * self.stage.problem.f[j] <= 0.0 && !self.stage.model.is_curved(j)
    }

    /// How far a variable can move by itself.
    fn room(&self, j: usize, sign: f64) -> f64 {
        let room = |(i, a): (usize, f64)| match (i < self.stage.problem.inequalities, sign * a > 0.0) {
            (true, true) => (self.slacks[i] + ALLOWANCE).max(0.0) / a.abs(),
            (true, false) => f64::INFINITY,
            (false, _) => 0.0,
        };
        self.stage.columns.entries(j).map(room).fold(f64::INFINITY, f64::min)
    }

    fn set(&mut self, j: usize, value: f64) {
        let step = value - std::mem::replace(&mut self.x[j], value);
        let linear = self.slacks.len();
        self.stage
            .columns
            .entries(j)
            .filter(|entry| entry.0 < linear)
            .for_each(|(i, a)| self.slacks[i] -= a * step);
    }

    /// Lowers a variable as far as it goes at no cost, and returns whether that makes it whole.
    fn lower(&mut self, j: usize) -> bool {
        if self.is_costless(j, -1.0) {
            let (floor, lowest) = (self.x[j].floor(), self.x[j] - self.room(j, -1.0));
            self.set(j, if lowest <= floor + NEARLY_WHOLE { floor } else { lowest });
        }
        !self.is_fractional(j)
    }

    fn candidate(&self, j: usize, domain: &Domain) -> Candidate {
        let mut candidate = Candidate::at(j, self.x[j], domain);
        for (side, sign) in [-1.0, 1.0].into_iter().enumerate() {
            candidate.conflicts[side] = (candidate.distances[side] - self.room(j, sign)).max(0.0);
            if self.is_costless(j, sign) {
                candidate.distances[side] = candidate.conflicts[side];
            }
        }
        candidate
    }

    /// Where an equality shares one unit among costless variables, gives it all to one that can take it.
    fn settle_choice(&mut self, i: usize, domain: &Domain) {
        let Stage { problem, columns, model, .. } = self.stage;
        let is_member = |j: usize| {
            let rigid = columns.row(j).0.iter().filter(|&&k| k as usize >= problem.inequalities);
            domain.is_binary(j) && problem.f[j] == 0.0 && !model.is_curved(j) && rigid.count() == 1
        };
        let shared = problem
            .rows
            .entries(i)
            .filter(|&(j, a)| a == 1.0 && model.is_integer[j] && self.is_fractional(j));
        let members: Vec<(usize, f64)> =
            shared.filter(|entry| is_member(entry.0)).map(|(j, _)| (j, self.x[j])).collect();
        if (members.iter().map(|&(j, value)| value - domain.lb[j]).sum::<f64>() - 1.0).abs()
            > 10.0 * NEARLY_WHOLE
        {
            return;
        }
        members.iter().for_each(|&(j, _)| self.set(j, domain.lb[j]));
        let rows =
            || members.iter().flat_map(|&(j, _)| columns.row(j).0).map(|&k| k as usize).filter(|&k| k != i);
        for &(j, _) in &members {
            self.set(j, domain.ub[j]);
            if rows().all(|k| self.slacks[k] >= -10.0 * ALLOWANCE) {
                return;
            }
            self.set(j, domain.lb[j]);
        }
        members.iter().for_each(|&(j, value)| self.set(j, value));
    }
}
