//! The bounds of a node, and their propagation through rows, cones and the objective.
//!
//! Every tolerance here errs towards keeping a point. The model's rows are scaled, so the floors have a meaning.

use super::model::{Model, matrix};
use super::row::{LARGEST_WHOLE, ROUNDING, Row};
use crate::linalg::Csr;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

/// A scaled row counts as violated beyond this, plus `RELATIVE_TOLERANCE` of its terms.
pub const TOLERANCE: f64 = 1e-7;
const RELATIVE_TOLERANCE: f64 = 1e-10;

/// A continuous bound must gain this share of its range, or two rows could pass it back and forth for ever.
const LEAST_GAIN: f64 = 0.02;

/// Unbounded integers can do the same in whole steps, so one propagation visits a constraint about this often.
const MOST_VISITS: usize = 20;

/// The objective is the first row.
const OBJECTIVE: usize = 0;

/// No point within the bounds is feasible and below the objective's limit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Empty;

/// A new upper or lower bound.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Change {
    pub variable: usize,
    pub is_upper: bool,
    pub value: f64,
}

impl Change {
    /// The bound that leaves just the other whole numbers.
    pub fn opposite(self) -> Self {
        Self { is_upper: !self.is_upper, value: self.value + if self.is_upper { 1.0 } else { -1.0 }, ..self }
    }
}

/// The constraints: rows a'x ≤ rhs, and then the cones that bound a norm.
struct Constraints {
    /// The linear constraints, followed by the entries of the norms' cones.
    rows: Csr,
    rhs: Vec<f64>,
    noise: Vec<f64>,
    linear: usize,
    /// Each such cone's number of heads, and its rows.
    norms: Vec<(usize, Range<usize>)>,
    /// For each variable, the constraints that a new lower bound and a new upper bound may tighten.
    watchers: [Csr; 2],
    is_integer: Vec<bool>,
    /// The factor of the objective's row.
    objective_scale: f64,
}

impl Constraints {
    fn new(model: &Model) -> Self {
        let objective_scale = model.objective.largest().max(f64::MIN_POSITIVE).recip();
        let objective = model.objective.times(objective_scale);
        let mut negated: Vec<Row> = model.equalities.iter().map(|row| row.times(-1.0)).collect();
        for cone in &model.cones {
            let is_nonnegative = |entry: &usize| cone.kind.geometry().is_nonnegative(cone.rows.len(), *entry);
            negated.extend(
                (0..cone.rows.len()).filter(is_nonnegative).map(|entry| cone.rows[entry].times(-1.0)),
            );
        }
        let mut rows: Vec<&Row> = [&objective]
            .into_iter()
            .chain(&model.inequalities)
            .chain(&model.equalities)
            .chain(&negated)
            .collect();
        let (linear, n) = (rows.len(), model.variables());
        let mut watchers = [1.0, -1.0].map(|sign| {
            let mut watched = Csr::with_capacity(linear, n, 0);
            rows.iter().for_each(|row| {
                watched.push_row(row.terms.iter().copied().filter(|term| sign * term.1 > 0.0))
            });
            watched
        });
        let mut norms = Vec::new();
        for cone in &model.cones {
            let Some((heads, _)) = cone.norm() else { continue };
            norms.push((heads.len(), rows.len()..rows.len() + cone.rows.len()));
            rows.extend(&cone.rows);
            let all = Row::new(
                cone.rows.iter().flat_map(|row| &row.terms).map(|term| (term.0, 1.0)).collect(),
                0.0,
            );
            watchers.iter_mut().for_each(|watched| watched.push_row(all.terms.iter().copied()));
        }
        Self {
            noise: rows.iter().map(|row| row.noise).collect(),
            rhs: rows.iter().map(|row| row.rhs).collect(),
            rows: matrix(rows.into_iter(), n),
            linear,
            norms,
            watchers: watchers.map(|watched| watched.transposed()),
            is_integer: model.is_integer.clone(),
            objective_scale,
        }
    }
}

/// Bounds that the constraints imply, with a trail by which changes are undone.
#[derive(Clone)]
pub struct Domain {
    constraints: Arc<Constraints>,
    pub lb: Vec<f64>,
    pub ub: Vec<f64>,
    /// Each change, and the bound that it replaced.
    pub trail: Vec<(Change, f64)>,
    /// The coefficients visited so far.
    pub visited: u64,
    objective_limit: f64,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
}

impl Domain {
    /// The model's bounds, propagated.
    pub fn new(model: &Model) -> Result<Self, Empty> {
        if model.lb.iter().zip(&model.ub).any(|(lb, ub)| lb > ub) {
            return Err(Empty);
        }
        let constraints = Constraints::new(model);
        let count = constraints.linear + constraints.norms.len();
        let mut domain = Self {
            constraints: Arc::new(constraints),
            lb: model.lb.clone(),
            ub: model.ub.clone(),
            trail: Vec::new(),
            visited: 0,
            objective_limit: f64::INFINITY,
            queue: (0..count as u32).collect(),
            is_queued: vec![true; count],
        };
        domain.propagate()?;
        domain.trail.clear();
        Ok(domain)
    }

    pub fn is_fixed(&self, j: usize) -> bool {
        self.lb[j] == self.ub[j]
    }

    /// Whether it is an integer with two values left.
    pub fn is_binary(&self, j: usize) -> bool {
        self.constraints.is_integer[j] && self.ub[j] - self.lb[j] == 1.0
    }

    /// Keeps only points whose objective is at most this. Its linear part then is too, since H is convex.
    pub fn limit_objective(&mut self, limit: f64) {
        if limit < self.objective_limit {
            self.objective_limit = limit;
            self.enqueue(OBJECTIVE as u32);
        }
    }

    /// Makes a change and propagates it.
    pub fn apply(&mut self, change: Change) -> Result<(), Empty> {
        self.restrict(change)?;
        self.propagate()
    }

    /// Makes as many of some changes as propagation allows, the first ones first, by halving what fails. It gives up
    /// after visiting about `budget` coefficients. Returns whether anything changed.
    pub fn apply_some(&mut self, changes: &[Change], budget: u64) -> bool {
        let (start, limit, mut parts) = (self.trail.len(), self.visited + budget, vec![changes]);
        while let Some(part) = parts.pop().filter(|_| self.visited <= limit) {
            let mark = self.trail.len();
            if part
                .iter()
                .try_for_each(|&change| self.restrict(change))
                .and_then(|()| self.propagate())
                .is_err()
            {
                self.undo(mark);
                if part.len() > 1 {
                    parts.extend([&part[part.len() / 2..], &part[..part.len() / 2]]);
                }
            }
        }
        self.trail.len() > start
    }

    /// Fixes a variable and propagates that.
    pub fn fix(&mut self, variable: usize, value: f64) -> Result<(), Empty> {
        self.pin(variable, value)?;
        self.propagate()
    }

    /// Fixes a variable, and leaves the propagation for later.
    pub fn pin(&mut self, variable: usize, value: f64) -> Result<(), Empty> {
        [true, false].into_iter().try_for_each(|is_upper| self.restrict(Change { variable, is_upper, value }))
    }

    /// Makes a change, unless the bound is tighter already.
    pub fn restrict(&mut self, change: Change) -> Result<(), Empty> {
        let constraints = Arc::clone(&self.constraints);
        self.record(&constraints, change)
    }

    /// Goes back to where the trail had this length.
    pub fn undo(&mut self, mark: usize) {
        self.clear_queue();
        for (Change { variable, is_upper, .. }, old) in self.trail.drain(mark..).rev() {
            (if is_upper { &mut self.ub } else { &mut self.lb })[variable] = old;
        }
    }

    pub fn propagate(&mut self) -> Result<(), Empty> {
        let constraints = Arc::clone(&self.constraints);
        for _ in 0..MOST_VISITS * self.is_queued.len() {
            let Some(i) = self.queue.pop_front().map(|i| i as usize) else { break };
            self.is_queued[i] = false;
            if i >= constraints.linear {
                self.bound_norm(&constraints, &constraints.norms[i - constraints.linear])?;
            } else if i == OBJECTIVE {
                self.bound_row(&constraints, i, 1.0, self.objective_limit * constraints.objective_scale)?;
            } else {
                self.bound_row(&constraints, i, 1.0, 0.0)?;
            }
        }
        self.clear_queue();
        Ok(())
    }

    fn enqueue(&mut self, i: u32) {
        if !std::mem::replace(&mut self.is_queued[i as usize], true) {
            self.queue.push_back(i);
        }
    }

    fn clear_queue(&mut self) {
        self.queue.drain(..).for_each(|i| self.is_queued[i as usize] = false);
    }

    fn record(&mut self, constraints: &Constraints, change: Change) -> Result<(), Empty> {
        let Change { variable: j, is_upper, value } = change;
        if if is_upper { value < self.lb[j] } else { value > self.ub[j] } {
            return Err(Empty);
        }
        if if is_upper { value < self.ub[j] } else { value > self.lb[j] } {
            let old = std::mem::replace(if is_upper { &mut self.ub[j] } else { &mut self.lb[j] }, value);
            self.trail.push((change, old));
            constraints.watchers[usize::from(is_upper)].row(j).0.iter().for_each(|&i| self.enqueue(i));
        }
        Ok(())
    }

    /// Propagates `sign`·(a'x − rhs) ≤ `limit` for one row.
    fn bound_row(&mut self, constraints: &Constraints, i: usize, sign: f64, limit: f64) -> Result<(), Empty> {
        if limit == f64::INFINITY {
            return Ok(());
        }
        let entries = constraints.rows.entries(i).map(|(j, a)| (j, sign * a));
        let (mut slack, mut size) =
            (limit + sign * constraints.rhs[i], limit.abs() + constraints.rhs[i].abs());
        let (mut unbounded, mut widest) = (0, 0.0);
        self.visited += 4 + entries.len() as u64;
        for (j, a) in entries.clone() {
            let (lb, ub) = (self.lb[j], self.ub[j]);
            let least = a * if a > 0.0 { lb } else { ub };
            if least.is_finite() {
                (slack, size) = (slack - least, size + least.abs());
            } else {
                unbounded += 1;
            }
            let width = a.abs() * (ub - lb);
            widest = if width > widest { width } else { widest };
        }
        let noise = constraints.noise[i] + ROUNDING * size;
        let tolerance = TOLERANCE + noise + RELATIVE_TOLERANCE * size;
        if unbounded == 0 && slack < -tolerance {
            return Err(Empty);
        } else if unbounded > 1 || (unbounded == 0 && widest <= slack.max(0.0)) {
            return Ok(());
        }
        self.visited += entries.len() as u64;
        for (j, a) in entries {
            let (near, range) = (if a > 0.0 { self.lb[j] } else { self.ub[j] }, self.ub[j] - self.lb[j]);
            if if unbounded == 0 { a.abs() * range <= slack.max(0.0) } else { near.is_finite() } {
                continue;
            }
            let (base, room) = if unbounded == 0 { (near, slack.max(0.0)) } else { (0.0, slack) };
            let value = if constraints.is_integer[j] {
                base + a.signum() * ((room + tolerance) / a.abs()).floor()
            } else if room.abs() <= 4.0 * noise && noise <= TOLERANCE * a.abs() {
                base
            } else {
                let (value, far) = (base + (room + noise) / a, if a > 0.0 { self.ub[j] } else { self.lb[j] });
                let scale = if range.is_finite() { range } else { value.abs().max(1.0) };
                if a.signum() * (far - value) <= LEAST_GAIN * scale {
                    continue;
                }
                value
            };
            if value.abs() <= LARGEST_WHOLE {
                self.record(constraints, Change { variable: j, is_upper: a > 0.0, value })?;
            }
        }
        Ok(())
    }

    /// The least and the greatest value of a row, widened by their rounding.
    fn range(&mut self, constraints: &Constraints, i: usize) -> [f64; 2] {
        self.visited += 4 + constraints.rows.span(i).len() as u64;
        let constant = -constraints.rhs[i];
        let [mut least, mut most] = [(constant, constant.abs()); 2];
        for (j, a) in constraints.rows.entries(i) {
            let (low, high) =
                if a > 0.0 { (a * self.lb[j], a * self.ub[j]) } else { (a * self.ub[j], a * self.lb[j]) };
            (least, most) = ((least.0 + low, least.1 + low.abs()), (most.0 + high, most.1 + high.abs()));
        }
        let noise = constraints.noise[i];
        [least.0 - ROUNDING * least.1 - noise, most.0 + ROUNDING * most.1 + noise]
    }

    /// Propagates Σ tail² ≤ t₁² or 2 t₁ t₂, by the ranges of its entries.
    fn bound_norm(
        &mut self,
        constraints: &Constraints,
        (heads, rows): &(usize, Range<usize>),
    ) -> Result<(), Empty> {
        let (first, last, weight) = (rows.start, rows.start + heads - 1, *heads as f64);
        let [p, q] = [first, last].map(|i| self.range(constraints, i)[1].max(0.0));
        let ranges: Vec<[f64; 2]> = (last + 1..rows.end).map(|i| self.range(constraints, i)).collect();
        let nearest = |[least, most]: [f64; 2]| least.max(-most).max(0.0);
        let squares: f64 = ranges.iter().map(|&range| nearest(range).powi(2)).sum();
        let surely = (squares.sqrt() - TOLERANCE).max(0.0).powi(2) * (1.0 - TOLERANCE);
        let room = if p == 0.0 || q == 0.0 { 0.0 } else { weight * p * q };
        if surely > room && surely > weight * (p + TOLERANCE) * (q + TOLERANCE) {
            return Err(Empty);
        }
        for (i, &range) in (last + 1..).zip(&ranges) {
            let own = nearest(range);
            let radius = (room * (1.0 + TOLERANCE) - squares + own * own).max(own * own).sqrt();
            for (sign, _) in [(-1.0, -range[0]), (1.0, range[1])].into_iter().filter(|side| side.1 > radius) {
                self.bound_row(constraints, i, sign, radius)?;
            }
        }
        if surely > 0.0 && *heads == 1 {
            self.bound_row(constraints, first, -1.0, -surely.sqrt())?;
        } else if surely > 0.0 {
            self.bound_row(constraints, first, -1.0, -surely / (2.0 * (q + TOLERANCE)))?;
            self.bound_row(constraints, last, -1.0, -surely / (2.0 * (p + TOLERANCE)))?;
        }
        Ok(())
    }
}
