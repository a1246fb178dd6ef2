//! Rounds of cuts at the root. None needs a basis. Every cut is a row of each later factorisation, so only sparse
//! ones are taken, and only those stay that the last solution leans on.

mod aggregation;
mod cones;
mod elimination;
mod equations;
mod implications;
mod knapsack;
mod zero_half;

use super::domain::Domain;
use super::root::{self, Root};
use super::row::Row;
use super::search::{Scope, Search};
use super::stage::Stage;
use super::worker::Halt;
use equations::Equations;

const MOST_ROUNDS: usize = 50;
const NEIGHBOURHOOD_ROUNDS: usize = 3;

/// The rounds end when this many in a row have together added less than `LEAST_PROGRESS` of the whole gain.
const PATIENCE: usize = 3;
const LEAST_PROGRESS: f64 = 0.01;

/// The distance by which a cut must pass the point.
const LEAST_EFFICACY: f64 = 1e-4;

/// Of cuts whose cosine is larger, a round takes only the best.
const MOST_PARALLEL: f64 = 0.9;

/// A coefficient below this share of a cut's largest is relaxed away.
const LEAST_COEFFICIENT: f64 = 1e-6;

/// A scaled cut with fractional coefficients is this unsure of its right-hand side.
const CUT_NOISE: f64 = 1e-9;

/// A round may add this many nonzeros, or half of the model's if that is more.
const NONZEROS_PER_ROUND: usize = 1000;

pub enum Tightened {
    /// Nothing is left to search.
    Closed,
    Unchanged,
    Root(Box<Root>),
}

impl From<Option<Root>> for Tightened {
    fn from(root: Option<Root>) -> Self {
        root.map_or(Self::Closed, |root| Self::Root(Box::new(root)))
    }
}

pub fn tighten(search: &mut Search, first: &Root, scope: Scope) -> Result<Tightened, Halt> {
    if !first.relaxed.is_optimal {
        return Ok(Tightened::Unchanged);
    }
    let rows = first.stage.model.inequalities.len();
    let budget = NONZEROS_PER_ROUND.max(first.stage.model.nonzeros() / 2);
    let mut bounds = vec![first.bound()];
    let mut last: Option<Root> = None;
    // Cuts that were dropped as idle may be needed again.
    let mut pool: Vec<Row> = Vec::new();
    for _ in 0..if scope == Scope::Whole { MOST_ROUNDS } else { NEIGHBOURHOOD_ROUNDS } {
        let root = last.as_ref().unwrap_or(first);
        let x = &root.relaxed.point.x;
        let mut found = separate(search, root, rows)?;
        found.extend(pool.extract_if(.., |cut| efficacy(cut, x) > LEAST_EFFICACY));
        let mut cuts = select(found, x, &root.stage.domain, budget);
        if cuts.is_empty() {
            break;
        }
        let mut model = root.stage.model.clone();
        pool.extend(model.inequalities.extract_if(rows.., |cut| efficacy(cut, x) < -LEAST_EFFICACY));
        model.inequalities.append(&mut cuts);
        let Ok(stage) = Stage::new(model) else { return Ok(Tightened::Closed) };
        let Some(next) = root::solve(search, stage, scope)? else { return Ok(Tightened::Closed) };
        if !next.relaxed.is_optimal {
            break;
        }
        bounds.push(next.bound());
        let (error, now) = (next.relaxed.error, next.bound());
        last = Some(next);
        if bounds.len() > PATIENCE
            && now - bounds[bounds.len() - 1 - PATIENCE] <= error + LEAST_PROGRESS * (now - bounds[0])
        {
            break;
        }
    }
    let Some(last) = last else { return Ok(Tightened::Unchanged) };
    let mut model = last.stage.model.clone();
    let is_idle = |cut: &mut Row| efficacy(cut, &last.relaxed.point.x) < -LEAST_EFFICACY;
    if model.inequalities.extract_if(rows.., is_idle).count() == 0 {
        return Ok(Tightened::Root(Box::new(last)));
    }
    let Ok(stage) = Stage::new(model) else { return Ok(Tightened::Closed) };
    Ok(root::solve(search, stage, scope)?.into())
}

/// Forms that are at most 0 at every integer point. The inequalities from `rows` on are cuts themselves.
fn separate(search: &mut Search, Root { stage, relaxed }: &Root, rows: usize) -> Result<Vec<Row>, Halt> {
    let (x, watch) = (&relaxed.point.x, search.worker.task.watch);
    let mut cuts = implications::separate(stage, x);
    cuts.extend(cones::separate(stage, x));
    let equations = Equations::new(stage, x, rows, cones::supports(stage, &relaxed.point.multipliers.rows));
    for separate in [aggregation::separate, zero_half::separate, elimination::separate] {
        cuts.extend(separate(&equations, watch));
        watch.check()?;
    }
    search.worker.tally.work += 10 * stage.size;
    Ok(cuts)
}

fn efficacy(cut: &Row, x: &[f64]) -> f64 {
    cut.value(x) / cut.norm()
}

/// Scales a cut and relaxes its tiny and fixed terms away, if their bounds allow that.
fn cleaned(cut: &Row, domain: &Domain) -> Option<Row> {
    let largest = cut
        .terms
        .iter()
        .filter(|term| !domain.is_fixed(term.0))
        .fold(0.0, |most, term| term.1.abs().max(most));
    let is_whole = cut.terms.iter().all(|term| term.1 == term.1.round());
    let mut clean = Row::sorted(Vec::new(), cut.rhs);
    for &(j, a) in &cut.terms {
        if a.abs() < LEAST_COEFFICIENT * largest || domain.is_fixed(j) {
            clean.rhs -= a * if a > 0.0 { domain.lb[j] } else { domain.ub[j] };
        } else {
            clean.terms.push((j, a));
        }
    }
    if !is_whole {
        clean = clean.times((-largest.log2().round()).exp2());
        clean.noise = CUT_NOISE;
    }
    (clean.rhs.is_finite() && largest.is_normal()).then_some(clean)
}

/// The deepest cuts that differ from each other, with at most about `budget` nonzeros.
fn select(found: Vec<Row>, x: &[f64], domain: &Domain, budget: usize) -> Vec<Row> {
    let scored = found.iter().filter_map(|cut| cleaned(cut, domain)).map(|cut| (efficacy(&cut, x), cut));
    let mut scored: Vec<(f64, Row)> = scored.filter(|(efficacy, _)| *efficacy > LEAST_EFFICACY).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut chosen: Vec<Row> = Vec::new();
    // For each variable, the chosen cuts that have it, with their coefficients over their norms.
    let mut columns: Vec<Vec<(usize, f64)>> = vec![Vec::new(); x.len()];
    let mut nonzeros = 0;
    for (_, cut) in scored {
        let norm = cut.norm();
        let products =
            cut.terms.iter().flat_map(|&(j, a)| columns[j].iter().map(move |&(k, b)| (k, a * b / norm)));
        if nonzeros < budget
            && Row::new(products.collect(), 0.0).terms.iter().all(|cosine| cosine.1 <= MOST_PARALLEL)
        {
            cut.terms.iter().for_each(|&(j, a)| columns[j].push((chosen.len(), a / norm)));
            nonzeros += cut.terms.len();
            chosen.push(cut);
        }
    }
    chosen
}

#[cfg(test)]
mod tests;
