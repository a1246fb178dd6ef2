//! Cuts for Σ weightⱼ xⱼ ≤ capacity + s, with whole xⱼ in their bounds and s ≥ 0: complemented mixed-integer
//! rounding (Marchand and Wolsey), and lifted covers (Letchford and Souli, Oper. Res. Lett. 47, 2019).

use crate::integer::fractional::NEARLY_WHOLE;

/// The scaled capacity's fraction keeps this far from 0 and 1, and the capacity below the second number,
/// or rounding errors would be magnified.
const LEAST_FRACTION: f64 = 0.01;
const LARGEST_CAPACITY: f64 = 1e6;

/// The most weights that are tried as divisors, and the most variables that are tried from their other bound.
const MOST_TRIALS: usize = 8;

/// The share of the capacity by which a cover must overfill it.
const COVER_MARGIN: f64 = 1e-7;

/// Cuts count in whole steps. One that is violated by less than this may be nothing but rounding error.
const LEAST_VIOLATION: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct Item {
    pub weight: f64,
    /// At the point to be cut off.
    pub value: f64,
    pub lb: f64,
    pub ub: f64,
}

impl Item {
    /// The bound from which it is measured, and its direction from there.
    fn origin(&self, is_complemented: bool) -> (f64, f64) {
        if is_complemented { (self.ub, -1.0) } else { (self.lb, 1.0) }
    }

    fn is_inside(&self) -> bool {
        self.value > self.lb + NEARLY_WHOLE && self.value < self.ub - NEARLY_WHOLE
    }
}

pub struct Knapsack {
    pub items: Vec<Item>,
    pub capacity: f64,
    /// s at the point, and the sum of the squares of its coefficients.
    pub excess: f64,
    pub excess_squares: f64,
}

/// Σ coefficientⱼ xⱼ ≤ rhs + `excess_weight`·s.
pub struct Cut {
    pub coefficients: Vec<f64>,
    pub rhs: f64,
    pub excess_weight: f64,
}

impl Knapsack {
    pub fn best_cut(&self) -> Option<Cut> {
        let scored =
            [self.cover(), self.best_rounding()].into_iter().flatten().map(|cut| (self.efficacy(&cut), cut));
        scored.filter(|cut| cut.0 > 0.0).reduce(|a, b| if b.0 > a.0 { b } else { a }).map(|cut| cut.1)
    }

    fn efficacy(&self, cut: &Cut) -> f64 {
        let activity: f64 = cut.coefficients.iter().zip(&self.items).map(|(a, item)| a * item.value).sum();
        let squares: f64 = cut.coefficients.iter().map(|a| a * a).sum();
        let violation = activity - cut.rhs - cut.excess_weight * self.excess;
        let norm = (squares + cut.excess_weight.powi(2) * self.excess_squares).sqrt();
        if violation > LEAST_VIOLATION { violation / norm } else { 0.0 }
    }

    fn best_rounding(&self) -> Option<Cut> {
        let mut complemented: Vec<bool> =
            self.items.iter().map(|item| item.ub - item.value < item.value - item.lb).collect();
        let mut inside: Vec<usize> = (0..self.items.len()).filter(|&k| self.items[k].is_inside()).collect();
        let off_whole = |k: usize| (self.items[k].value - self.items[k].value.round()).abs();
        inside.sort_by(|&a, &b| off_whole(b).total_cmp(&off_whole(a)));
        let mut divisors = vec![1.0];
        for weight in inside.iter().map(|&k| self.items[k].weight.abs()) {
            if divisors.len() < MOST_TRIALS && !divisors.contains(&weight) {
                divisors.push(weight);
            }
        }
        divisors.push(self.items.iter().fold(0.0, |most, item| item.weight.abs().max(most)));
        let mut best = (0.0, f64::NAN);
        let mut try_with = |divisor: f64, complemented: &[bool]| {
            let efficacy = self.rounding(divisor, complemented).map_or(0.0, |cut| self.efficacy(&cut));
            let is_better = efficacy > best.0 * (1.0 + NEARLY_WHOLE);
            if is_better {
                best = (efficacy, divisor);
            }
            (is_better, best.1)
        };
        let first = divisors
            .into_iter()
            .map(|divisor| try_with(divisor, &complemented).1)
            .fold(f64::NAN, |_, best| best);
        if first.is_nan() {
            return None;
        }
        let divisor =
            [2.0, 4.0, 8.0].into_iter().fold(first, |_, part| try_with(first / part, &complemented).1);
        for &k in inside.iter().take(MOST_TRIALS) {
            complemented[k] ^= true;
            complemented[k] ^= !try_with(divisor, &complemented).0;
        }
        self.rounding(divisor, &complemented)
    }

    fn rounding(&self, divisor: f64, complemented: &[bool]) -> Option<Cut> {
        let origins =
            || self.items.iter().zip(complemented).map(|(item, &side)| (item.weight, item.origin(side)));
        let (used, size) = origins()
            .fold((0.0, self.capacity.abs()), |(used, size), (weight, (origin, _))| {
                (used + weight * origin, size + (weight * origin).abs())
            });
        let capacity = (self.capacity - used) / divisor;
        let fraction = capacity - capacity.floor();
        if !(LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(&fraction) || size > LARGEST_CAPACITY * divisor {
            return None;
        }
        let mut rhs = capacity.floor();
        let coefficient = |(weight, (origin, direction)): (f64, (f64, f64))| {
            let weight = direction * weight / divisor;
            let rounded = direction
                * (weight.floor() + (weight - weight.floor() - fraction).max(0.0) / (1.0 - fraction));
            rhs += rounded * origin;
            rounded
        };
        let coefficients = origins().map(coefficient).collect();
        Some(Cut { coefficients, rhs, excess_weight: 1.0 / (divisor * (1.0 - fraction)) })
    }

    /// The lifted cover of the binary variables, with the others at their lightest.
    fn cover(&self) -> Option<Cut> {
        let origin = |k: usize| self.items[k].origin(self.items[k].weight < 0.0);
        let (weight, count) = (|k: usize| self.items[k].weight.abs(), self.items.len());
        let capacity = self.capacity - (0..count).map(|k| self.items[k].weight * origin(k).0).sum::<f64>();
        if self.excess_squares > 0.0 || !capacity.is_finite() || capacity <= 0.0 {
            return None;
        }
        let margin = COVER_MARGIN * (capacity + self.capacity.abs());
        let taken = |k: usize| (self.items[k].value - origin(k).0).abs();
        let binaries = || (0..count).filter(|&k| self.items[k].ub - self.items[k].lb == 1.0);
        let mut cover: Vec<usize> = binaries().filter(|&k| taken(k) > NEARLY_WHOLE).collect();
        let cost = |k: usize| (1.0 - taken(k)).max(NEARLY_WHOLE) / weight(k);
        cover.sort_by(|&a, &b| cost(a).total_cmp(&cost(b)));
        let mut load = 0.0;
        let last = cover.iter().position(|&k| {
            load += weight(k);
            load > capacity + margin
        })?;
        cover.truncate(last + 1);
        cover.sort_by(|&a, &b| taken(a).total_cmp(&taken(b)));
        cover.retain(|&k| {
            let is_needed = load - weight(k) <= capacity + margin || taken(k) > 1.0 - NEARLY_WHOLE;
            load -= if is_needed { 0.0 } else { weight(k) };
            is_needed
        });

        // The cover's weights are capped at the level at which they just fill the knapsack.
        cover.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
        let mut level = 0.0;
        for (capped, &k) in (1..).zip(&cover) {
            load -= weight(k);
            level = (capacity - load) / capped as f64;
            if cover.get(capped).is_none_or(|&next| level >= weight(next)) {
                break;
            }
        }
        let mut total = 0.0;
        let sums: Vec<f64> = cover
            .iter()
            .map(|&k| {
                total += weight(k).min(level);
                total
            })
            .collect();
        let mut lifted = vec![0.0; count];
        binaries().for_each(|k| lifted[k] = sums.partition_point(|&sum| sum < weight(k) - margin) as f64);
        cover.iter().for_each(|&k| lifted[k] = f64::max(lifted[k], 1.0));
        let coefficients: Vec<f64> = (0..count).map(|k| lifted[k] * origin(k).1).collect();
        let rhs = cover.len() as f64 - 1.0 + (0..count).map(|k| coefficients[k] * origin(k).0).sum::<f64>();
        Some(Cut { coefficients, rhs, excess_weight: 0.0 })
    }
}
