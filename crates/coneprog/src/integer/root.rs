//! The search of one model: presolve, the root's relaxation, first points, a tighter formulation, and the tree.
//! It begins again whenever the tree has fixed enough variables for presolve to find more.

use super::cuts::{self, Tightened};
use super::domain::Domain;
use super::fractional::Fractional;
use super::heuristics::{Dive, Neighbourhood, dive, enumerate};
use super::model::Model;
use super::perspective::perspective;
use super::presolve::{adopt, presolve};
use super::relaxed::Relaxed;
use super::search::{Scope, Search};
use super::stage::Stage;
use super::tree::{Ending, Heuristics, Tree};
use super::worker::{Halt, Relaxation};
use std::sync::Arc;

const MOST_RESTARTS: usize = 4;

/// A neighbourhood is searched only if it leaves at most this share of the integer variables open.
const LARGEST_NEIGHBOURHOOD: f64 = 0.7;

/// A neighbourhood's search may cost as much as this many relaxations of the whole model.
const NEIGHBOURHOOD_SOLVES: u64 = 40;

/// The iterations by which a relaxation's work is estimated.
const USUAL_ITERATIONS: u64 = 15;

/// A perspective form makes relaxations dearer, so it must close this share of the gap. Cuts cost less.
const PERSPECTIVE_GAIN: f64 = 0.15;
const CUTS_GAIN: f64 = 0.02;

/// The gap, as a share of the bound, that is assumed while there is no point.
const USUAL_GAP: f64 = 0.01;

/// A stage, and the solution of its relaxation.
pub struct Root {
    pub stage: Stage,
    pub relaxed: Arc<Relaxed>,
}

impl Root {
    pub fn bound(&self) -> f64 {
        self.relaxed.bound(&self.stage, &self.stage.domain)
    }
}

/// Searches a model. `guess` has values of the caller's integer variables near which to look first, or NaN.
pub fn search(
    search: &mut Search,
    mut model: Model,
    scope: Scope,
    guess: Option<&[f64]>,
) -> Result<(), Halt> {
    let is_whole = scope == Scope::Whole;
    for restarts in 0.. {
        let Some(mut root) = open(search, model, scope)? else { break };
        if restarts == 0 {
            find_first_points(search, &root, scope, guess)?;
        }
        if restarts == 0 && is_whole {
            let limit = search.worker.cutoff(&root.stage).limit;
            if let Some(tighter) = perspective(&root.stage, limit, search.worker.task.watch) {
                let tightened = open(search, tighter, scope).map(Tightened::from);
                let Some(better) = better(search, root, tightened, PERSPECTIVE_GAIN)? else { break };
                root = better;
            }
        }
        let tightened = cuts::tighten(search, &root, scope);
        let Some(root) = better(search, root, tightened, CUTS_GAIN)? else { break };
        let mut tree = Tree::new(search, root, scope);
        match tree.grow(search, is_whole && restarts < MOST_RESTARTS, &mut Schedule::default())? {
            Ending::Finished => break,
            Ending::Restart => model = narrowed(&tree.root.stage, &tree.root.stage.domain),
        }
    }
    search.raise_bound(scope, f64::INFINITY);
    Ok(())
}

/// Presolves a model and solves its relaxation, unless that is all there is to do.
fn open(search: &mut Search, mut model: Model, scope: Scope) -> Result<Option<Root>, Halt> {
    let probings = if scope == Scope::Whole { 3 } else { 0 };
    let presolved = presolve(&mut model, probings, search.worker.task.watch);
    search.report()?;
    let Ok(stage) = presolved.and_then(|()| Stage::new(model)) else { return Ok(None) };
    let Stage { model, domain, .. } = &stage;
    search.worker.tally.work += USUAL_ITERATIONS * stage.size;
    let least = -model.objective.greatest(-1.0, &domain.lb, &domain.ub, None) - model.objective.rhs;
    search.raise_bound(scope, stage.round_up(least));
    if stage.open(domain).next().is_none() {
        if let Some(reason) = search.worker.check_leaf(&stage, domain)? {
            search.give_up(scope, least, reason);
        }
        return Ok(None);
    }
    solve(search, stage, scope)
}

/// Solves a stage's relaxation, unless that closes it.
pub fn solve(search: &mut Search, stage: Stage, scope: Scope) -> Result<Option<Root>, Halt> {
    let root = match search.worker.relax(&stage, &stage.domain, None)? {
        Relaxation::Infeasible => return Ok(None),
        Relaxation::Unbounded => return Err(Halt::Unbounded),
        Relaxation::Point(relaxed, _) => Root { stage, relaxed },
    };
    search.raise_bound(scope, root.stage.round_up(root.bound()));
    search.report()?;
    Ok(Some(root).filter(|root| !search.worker.closes(&root.stage, root.bound())))
}

/// The tighter root if it closes this share of the gap, the old one if not, and neither if nothing is left to search.
fn better(
    search: &Search,
    root: Root,
    tightened: Result<Tightened, Halt>,
    share: f64,
) -> Result<Option<Root>, Halt> {
    let tighter = match tightened {
        Ok(Tightened::Root(tighter)) => *tighter,
        Ok(Tightened::Closed) => return Ok(None),
        // A larger model may not fit in memory where the old one did.
        Ok(Tightened::Unchanged) | Err(Halt::Failed(_)) => return Ok(Some(root)),
        Err(halt) => return Err(halt),
    };
    let objective = search.worker.tally.objective();
    let gap = if objective.is_finite() { objective - root.bound() } else { USUAL_GAP * root.bound().abs() };
    let gain = tighter.bound() - root.bound();
    let pays = tighter.relaxed.is_optimal && gain > (share * gap).max(root.relaxed.error);
    Ok(Some(if pays { tighter } else { root }))
}

fn narrowed(stage: &Stage, domain: &Domain) -> Model {
    let mut model = stage.model.clone();
    adopt(&mut model, domain);
    model
}

/// Runs a heuristic, whose bounds, cut-off parts and failures say nothing about the tree.
fn aside(search: &mut Search, run: impl FnOnce(&mut Search) -> Result<(), Halt>) -> Result<(), Halt> {
    let closed = search.worker.tally.closed;
    let result = run(search);
    search.worker.tally.closed = closed;
    match result {
        Ok(()) | Err(Halt::Failed(_)) => search.report(),
        halted => halted,
    }
}

fn find_first_points(
    search: &mut Search,
    Root { stage, relaxed }: &Root,
    scope: Scope,
    guess: Option<&[f64]>,
) -> Result<(), Halt> {
    let fractional = Fractional::new(stage, &stage.domain, &relaxed.point.x);
    let rounded = fractional.rounded();
    let guided = guess.map(|guess| completed(stage.model.image(guess), &rounded));
    for target in guided.iter().chain([&rounded]) {
        let (mut domain, budget) = (stage.domain.clone(), 2 * USUAL_ITERATIONS * stage.size);
        aside(search, |search| {
            enumerate(&mut search.worker, stage, &mut domain, relaxed, target, budget).map(drop)
        })?;
    }
    if scope == Scope::Whole {
        search_near(search, stage, Neighbourhood::Roundings { x: &fractional.x })?;
    }
    if scope != Scope::Whole || search.worker.tally.best.is_none() {
        let (mut domain, relaxed) = (stage.domain.clone(), Arc::clone(relaxed));
        aside(search, |search| dive(&mut search.worker, stage, &mut domain, relaxed, Dive::Nearest))?;
    }
    Ok(())
}

/// A point with its NaNs filled in from another.
fn completed(mut x: Vec<f64>, others: &[f64]) -> Vec<f64> {
    x.iter_mut().zip(others).filter(|(value, _)| value.is_nan()).for_each(|(value, other)| *value = *other);
    x
}

fn search_near(search: &mut Search, stage: &Stage, neighbourhood: Neighbourhood) -> Result<(), Halt> {
    let domain = neighbourhood.domain(stage);
    search.worker.tally.work += stage.size;
    if stage.open(&domain).count() as f64 > LARGEST_NEIGHBOURHOOD * stage.open(&stage.domain).count() as f64 {
        return Ok(());
    }
    let until = search.worker.tally.work + NEIGHBOURHOOD_SOLVES * USUAL_ITERATIONS * stage.size;
    aside(search, |search| self::search(search, narrowed(stage, &domain), Scope::Part { until }, None))
}

/// Takes the dearer heuristics in turn, as long as their work is a small share of the tree's.
#[derive(Default)]
struct Schedule {
    calls: u64,
    successes: u64,
    work: u64,
}

impl Heuristics for Schedule {
    fn is_due(&self, tree_work: u64, has_point: bool) -> bool {
        let share =
            if has_point { (1.0 + 2.0 * self.successes as f64) / (4.0 + self.calls as f64) } else { 1.0 };
        self.calls < 3 || self.work as f64 <= share.clamp(0.05, 0.5) * tree_work as f64
    }

    fn run(
        &mut self,
        search: &mut Search,
        stage: &Stage,
        mut domain: Domain,
        relaxed: Arc<Relaxed>,
    ) -> Result<(), Halt> {
        let (work, objective) = (search.worker.tally.work, search.worker.tally.objective());
        let x = &Fractional::new(stage, &domain, &relaxed.point.x).x;
        let best = search.best_values().map(|values| completed(stage.model.image(&values), x));
        let mut dive = |search: &mut Search, kind: Dive| {
            aside(search, |search| dive(&mut search.worker, stage, &mut domain, Arc::clone(&relaxed), kind))
        };
        let size = (stage.open(&stage.domain).count() / 3).max(1);
        match (self.calls % 6, best.as_deref()) {
            (0, _) => search_near(search, stage, Neighbourhood::Roundings { x }),
            (2 | 5, Some(best)) => search_near(search, stage, Neighbourhood::Agreement { x, best }),
            (3, Some(best)) => {
                search_near(search, stage, Neighbourhood::Local { best, size, seed: self.calls })
            }
            (4, Some(best)) => dive(search, Dive::Guided(best)),
            (1 | 3 | 5, _) => dive(search, Dive::Up),
            _ => dive(search, Dive::Nearest),
        }?;
        self.calls += 1;
        self.successes += u64::from(search.worker.tally.objective() < objective);
        self.work += search.worker.tally.work - work;
        Ok(())
    }
}
