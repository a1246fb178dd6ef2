//! What the tree has learnt: the pseudo-costs of branching, and what its optional steps have cost and earned.

use super::fractional::Candidate;

/// Shorter distances are noise, and would give huge gains per unit.
const LEAST_DISTANCE: f64 = 1e-3;

/// A branch that gains nothing counts as this share of the mean gain, so that the other one still tells.
const LEAST_GAIN: f64 = 1e-4;

/// One branch, and what came of it.
#[derive(Debug, Clone, Copy)]
pub struct Observation {
    pub variable: usize,
    pub is_up: bool,
    pub distance: f64,
    /// The bound's rise: infinite for an infeasible node while there is no cutoff.
    pub gain: f64,
}

#[derive(Debug, Clone, Copy, Default)]
struct Record {
    gains: f64,
    count: f32,
    infeasible: f32,
}

/// Work spent, and its returns.
#[derive(Debug, Clone, Copy, Default)]
pub struct Effort {
    /// Relaxations of nodes: how many, and their work.
    pub solves: u64,
    pub solving: u64,
    pub strong_branching: u64,
    pub enumerating: u64,
    /// Nodes that enumeration closed or in which it found a better point.
    pub enumerated: u64,
}

impl Effort {
    /// Adds what happened between two other states.
    pub fn add(&mut self, before: &Self, after: &Self) {
        self.solves += after.solves - before.solves;
        self.solving += after.solving - before.solving;
        self.strong_branching += after.strong_branching - before.strong_branching;
        self.enumerating += after.enumerating - before.enumerating;
        self.enumerated += after.enumerated - before.enumerated;
    }

    /// The mean work of a relaxation.
    pub fn per_solve(&self) -> u64 {
        self.solving / self.solves.max(1)
    }
}

#[derive(Clone)]
pub struct History {
    records: Vec<[Record; 2]>,
    /// Those of all variables together.
    overall: [Record; 2],
    pub effort: Effort,
    /// What this copy has observed itself.
    pub recent: Vec<Observation>,
}

impl History {
    pub fn new(variables: usize, effort: Effort) -> Self {
        Self {
            records: vec![Default::default(); variables],
            overall: Default::default(),
            effort,
            recent: Vec::new(),
        }
    }

    pub fn observe(&mut self, observation: Observation) {
        self.recent.push(observation);
        self.learn(observation);
    }

    /// Takes in what another copy observed.
    pub fn learn(&mut self, Observation { variable, is_up, distance, gain }: Observation) {
        let side = usize::from(is_up);
        for record in [&mut self.records[variable][side], &mut self.overall[side]] {
            if gain == f64::INFINITY {
                record.infeasible += 1.0;
            } else if gain.is_finite() {
                record.gains += gain.max(0.0) / distance.max(LEAST_DISTANCE);
                record.count += 1.0;
            }
        }
    }

    /// How often the less known of a variable's branches was seen.
    pub fn observations(&self, variable: usize) -> f32 {
        let [down, up] = self.records[variable].map(|record| record.count + record.infeasible);
        down.min(up)
    }

    fn mean(&self) -> f64 {
        let [down, up] = self.overall;
        let mean = (down.gains + up.gains) / f64::from(down.count + up.count);
        if mean > 0.0 { mean } else { 1.0 }
    }

    /// The gains that a candidate's branches are expected to bring. An infeasible node counts as a large one.
    pub fn gains(&self, candidate: &Candidate) -> [f64; 2] {
        let mean = self.mean();
        [0, 1].map(|side| {
            let own = self.records[candidate.variable][side];
            let record = if own.count + own.infeasible > 0.0 { own } else { self.overall[side] };
            let (count, infeasible) = (f64::from(record.count), f64::from(record.infeasible));
            let unit = if count + infeasible > 0.0 {
                (record.gains + 4.0 * mean * infeasible) / (count + infeasible)
            } else {
                mean
            };
            unit.max(LEAST_GAIN * mean) * candidate.distances[side].max(LEAST_DISTANCE)
        })
    }

    /// The product rule.
    pub fn score(&self, [down, up]: [f64; 2]) -> f64 {
        let mean = self.mean();
        let least = LEAST_GAIN * LEAST_DISTANCE;
        (down / mean).max(least) * (up / mean).max(least)
    }
}
