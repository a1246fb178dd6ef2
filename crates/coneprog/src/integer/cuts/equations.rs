//! The linear rows as equations with slacks, and the way from any sum of them to a cut: each continuous variable is
//! measured from its nearest simple or variable bound, which leaves a knapsack (Marchand and Wolsey, Oper. Res. 49, 2001).

use super::knapsack::{Item, Knapsack};
use crate::integer::fractional::NEARLY_WHOLE;
use crate::integer::row::{Row, sum};
use crate::integer::stage::Stage;

/// A cut whose coefficients cancel to a smaller share of their terms has lost too many digits.
pub const LEAST_REMAINDER: f64 = 1e-4;

/// A continuous variable's bound: `constant`, plus a multiple of an integer variable if there is one.
#[derive(Clone, Copy)]
struct Bound {
    constant: f64,
    switch: Option<(usize, f64)>,
    /// From the point.
    distance: f64,
}

/// Vectors have the model's variables, and then one slack for each inequality.
pub struct Equations {
    /// Each is 0.
    pub rows: Vec<Row>,
    /// Each row's slack at the point, over its norm.
    pub slacks: Vec<f64>,
    /// Whether a row is a cut, and whether it is a variable bound.
    pub is_cut: Vec<bool>,
    pub is_bound: Vec<bool>,
    pub variables: usize,
    pub x: Vec<f64>,
    pub lb: Vec<f64>,
    pub ub: Vec<f64>,
    pub is_integer: Vec<bool>,
    /// The nearest lower and upper bound.
    bounds: Vec<[Bound; 2]>,
}

impl Equations {
    /// The inequalities from `first_cut` on are cuts. `others` are further valid inequalities.
    pub fn new(Stage { model, domain, .. }: &Stage, x: &[f64], first_cut: usize, others: Vec<Row>) -> Self {
        let variables = model.variables();
        let (mut x, mut lb, mut ub) = (x.to_vec(), domain.lb.clone(), domain.ub.clone());
        let mut is_integer = model.is_integer.clone();
        let (mut rows, mut slacks) = (Vec::new(), Vec::new());
        for mut row in model.inequalities.iter().cloned().chain(others) {
            // Cuts must hold wherever the row may, for all its noise.
            if row.rhs != row.rhs.round() {
                row.rhs += row.noise;
            }
            let slack = (-row.value(&x)).max(0.0);
            slacks.push(slack / row.norm());
            is_integer.push(
                row.rhs == row.rhs.round() && row.terms.iter().all(|&(j, a)| is_integer[j] && a == a.round()),
            );
            row.terms.push((x.len(), 1.0));
            rows.push(row);
            x.push(slack);
        }
        lb.resize(x.len(), 0.0);
        ub.resize(x.len(), f64::INFINITY);
        let simple =
            |constant: f64, value: f64| Bound { constant, switch: None, distance: (value - constant).abs() };
        let mut bounds: Vec<[Bound; 2]> =
            (0..x.len()).map(|j| [simple(lb[j], x[j]), simple(ub[j], x[j])]).collect();
        let mut is_bound = vec![false; rows.len() + model.equalities.len()];
        for (i, row) in rows.iter().enumerate() {
            let [first, second, (slack, _)] = row.terms[..] else { continue };
            let ((j, a), (k, b)) = if is_integer[first.0] { (second, first) } else { (first, second) };
            if !is_integer[j] && is_integer[k] {
                is_bound[i] = true;
                let (nearest, distance) = (&mut bounds[j][usize::from(a > 0.0)], x[slack] / a.abs());
                if distance <= nearest.distance + if nearest.switch.is_none() { NEARLY_WHOLE } else { 0.0 } {
                    *nearest = Bound { constant: row.rhs / a, switch: Some((k, -b / a)), distance };
                }
            }
        }
        rows.extend(model.equalities.iter().cloned());
        slacks.resize(rows.len(), 0.0);
        let is_cut = (0..rows.len()).map(|i| (first_cut..model.inequalities.len()).contains(&i)).collect();
        Self { rows, slacks, is_cut, is_bound, variables, x, lb, ub, is_integer, bounds }
    }

    /// How far a variable is from its nearest bound, simple or variable.
    pub fn freedom(&self, j: usize) -> f64 {
        self.bounds[j][0].distance.min(self.bounds[j][1].distance)
    }

    /// How far a variable is from its nearest simple bound.
    pub fn clearance(&self, j: usize) -> f64 {
        (self.x[j] - self.lb[j]).min(self.ub[j] - self.x[j])
    }

    /// Adds the cuts that an equation gives, read in each direction. Returns whether there was one.
    pub fn cut(&self, equation: &Row, cuts: &mut Vec<Row>) -> bool {
        let before = cuts.len();
        cuts.extend([1.0, -1.0].into_iter().filter_map(|sign| self.cut_one_way(equation, sign)));
        cuts.len() > before
    }

    fn cut_one_way(&self, equation: &Row, sign: f64) -> Option<Row> {
        let (mut whole, mut constants) = (Vec::new(), vec![sign * equation.rhs]);
        // The continuous variables whose distances from their bounds loosen the knapsack.
        let mut loosening: Vec<(usize, f64, Bound)> = Vec::new();
        for (j, a) in equation.terms.iter().map(|&(j, a)| (j, sign * a)) {
            if self.lb[j] == self.ub[j] {
                constants.push(-a * self.lb[j]);
            } else if self.is_integer[j] {
                whole.push((j, a));
            } else {
                let [lower, upper] = self.bounds[j];
                let is_tie = (lower.distance - upper.distance).abs() <= NEARLY_WHOLE;
                let is_upper = if is_tie { a < 0.0 } else { upper.distance < lower.distance };
                let bound =
                    Some(if is_upper { upper } else { lower }).filter(|bound| bound.distance.is_finite())?;
                constants.push(-a * bound.constant);
                whole.extend(bound.switch.map(|(k, slope)| (k, a * slope)));
                if is_upper == (a > 0.0) {
                    loosening.push((j, a, bound));
                }
            }
        }
        let is_fractional = |j: usize| (self.x[j] - self.x[j].round()).abs() > NEARLY_WHOLE;
        if !whole.iter().any(|term| is_fractional(term.0)) {
            return None;
        }
        let whole = Row::new(whole, sum(constants.into_iter()));
        let item =
            |&(j, weight): &(usize, f64)| Item { weight, value: self.x[j], lb: self.lb[j], ub: self.ub[j] };
        let knapsack = Knapsack {
            items: whole.terms.iter().map(item).collect(),
            capacity: whole.rhs,
            excess: loosening.iter().map(|(_, a, bound)| a.abs() * bound.distance).sum(),
            excess_squares: loosening.iter().map(|(_, a, _)| a * a).sum(),
        };
        let cut = knapsack.best_cut()?;
        let mut terms: Vec<(usize, f64)> =
            whole.terms.iter().map(|term| term.0).zip(cut.coefficients).collect();
        let mut rhs = cut.rhs;
        for (j, a, bound) in loosening {
            let a = a * cut.excess_weight;
            terms.push((j, a));
            terms.extend(bound.switch.map(|(k, slope)| (k, -a * slope)));
            rhs += a * bound.constant;
        }
        // A slack goes out by its own equation.
        for (slack, a) in terms.clone().into_iter().filter(|term| term.0 >= self.variables && term.1 != 0.0) {
            let row = &self.rows[slack - self.variables];
            terms.extend(row.terms.iter().map(|&(k, b)| (k, -a * b)));
            rhs -= a * row.rhs;
        }
        terms.retain(|term| term.0 < self.variables);
        let size = terms.iter().fold(0.0, |size, term| term.1.abs().max(size));
        Some(Row::new(terms, rhs)).filter(|cut| cut.largest() >= LEAST_REMAINDER * size)
    }
}
