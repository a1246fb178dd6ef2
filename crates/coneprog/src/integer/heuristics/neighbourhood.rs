//! Smaller problems in which good points are likely, for a short search of their own.

use crate::integer::domain::{Change, Domain};
use crate::integer::fractional::NEARLY_WHOLE;
use crate::integer::stage::Stage;

/// Coefficients that may be visited to sort out bounds that disagree, for each unit of the stage's size.
const EFFORT: u64 = 100;

#[derive(Clone, Copy)]
pub enum Neighbourhood<'a> {
    /// The roundings of a relaxation's point (RENS: Berthold, Math. Program. Comput. 6, 2014).
    Roundings { x: &'a [f64] },
    /// Where that point and the best one agree (RINS: Danna, Rothberg and Le Pape, Math. Program. 102, 2005).
    Agreement { x: &'a [f64], best: &'a [f64] },
    /// Local search: the best point, but for `size` variables that are linked by rows to one drawn by `seed`.
    Local { best: &'a [f64], size: usize, seed: u64 },
}

impl Neighbourhood<'_> {
    /// The tree's domain with the neighbourhood's bounds, as far as they agree with each other.
    pub fn domain(self, stage: &Stage) -> Domain {
        let mut domain = stage.domain.clone();
        let is_freed = match self {
            Self::Local { best, size, seed } => linked(stage, best, size, seed),
            _ => Vec::new(),
        };
        let mut changes = Vec::new();
        for &variable in &stage.integers {
            let [lb, ub] = match self {
                Self::Roundings { x } => {
                    [(x[variable] + NEARLY_WHOLE).floor(), (x[variable] - NEARLY_WHOLE).ceil()]
                }
                Self::Agreement { x, best }
                    if (x[variable] - best[variable]).abs() <= 100.0 * NEARLY_WHOLE =>
                {
                    [best[variable]; 2]
                }
                Self::Local { best, .. } if !is_freed[variable] => [best[variable]; 2],
                _ => continue,
            };
            changes.push(Change { variable, is_upper: false, value: lb });
            changes.push(Change { variable, is_upper: true, value: ub });
        }
        domain.apply_some(&changes, EFFORT * stage.size);
        domain
    }
}

/// Walks at random from variable to row to variable, and marks the open integer ones until it has `size`.
/// Every other step leads to a variable that is in use, without which the others could not move.
fn linked(stage: &Stage, best: &[f64], size: usize, seed: u64) -> Vec<bool> {
    let Stage { problem, columns, domain, model, integers, .. } = stage;
    let mut state = seed;
    // Knuth's linear congruential generator.
    let mut draw = |count: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % count
    };
    let mut is_freed = vec![false; model.variables()];
    let mut reached: Vec<usize> = Vec::new();
    let mut count = 0;
    for step in 0..20 * size {
        let rows = if reached.is_empty() || step % size == 0 {
            &[]
        } else {
            columns.row(reached[draw(reached.len())]).0
        };
        let j = if rows.is_empty() {
            integers[draw(integers.len())]
        } else {
            let members = problem.rows.row(rows[draw(rows.len())] as usize).0;
            let from = draw(members.len());
            let mut onwards = members[from..].iter().chain(&members[..from]).map(|&j| j as usize);
            onwards.find(|&j| step % 2 == 0 || best[j] > domain.lb[j]).unwrap_or(members[from] as usize)
        };
        if !domain.is_fixed(j) && !std::mem::replace(&mut is_freed[j], true) {
            reached.push(j);
            count += usize::from(model.is_integer[j]);
        }
        if count >= size {
            break;
        }
    }
    is_freed
}
