//! The perspective form (Frangioni and Gentile, 2006; Günlük and Linderoth, 2010). Where a binary z switches x off,
//! x² may be read as x²/z: the same at whole z, and larger between. H and each norm are split into such squares,
//! each in a cone of three rows, and a rest (Vielma, Dunning, Huchette and Lubin, 2017).

mod diagonal;

use super::domain::Domain;
use super::model::{ConeRows, Model, matrix};
use super::row::Row;
use super::stage::Stage;
use super::watch::Watch;
use crate::cones::ConeKind;
use diagonal::Triangle;

/// The most variables of a dense block: its work grows with the cube.
const LARGEST_BLOCK: usize = 600;

/// Coefficients that the search for switches may visit, for each unit of the stage's size.
const EFFORT: u64 = 200;

/// A variable, and the coefficient of its square.
type Square = (usize, f64);

/// The model in perspective form, if it has switched squares. It holds the points whose objective is at most `limit`.
pub fn perspective(stage: &Stage, limit: f64, watch: &Watch) -> Option<Model> {
    let mut domain = stage.domain.clone();
    domain.limit_objective(limit);
    if (stage.model.h.is_none() && stage.model.cones.is_empty()) || domain.propagate().is_err() {
        return None;
    }
    let mut model = stage.model.clone();
    let cones = std::mem::take(&mut model.cones);
    let switches = switches(stage, &mut Domain::new(&model).ok()?);
    for cone in cones {
        if split_norm(&mut model, &cone, &switches, &domain, watch).is_none() {
            model.cones.push(cone);
        }
    }
    let squares = split_h(&mut model, &switches, watch);
    for (j, weight) in squares {
        let half = bound_square(&mut model, j, switches[j].clone()?);
        model.objective.terms.push((half, weight));
    }
    let (n, none) = (model.variables(), Row::default());
    model.h = model.h.map(|h| {
        let rows: Vec<Row> = (0..h.rows()).map(|j| Row::sorted(h.entries(j).collect(), 0.0)).collect();
        matrix(rows.iter().chain(std::iter::repeat(&none)).take(n), n)
    });
    (n > stage.model.variables()).then_some(model)
}

/// For each variable, a form with the values 0 and 1 that is 0 only where the variable is, by the linear rows.
fn switches(stage: &Stage, domain: &mut Domain) -> Vec<Option<Row>> {
    let mut switches = vec![None; stage.model.variables()];
    let (mark, budget) = (domain.trail.len(), domain.visited + EFFORT * stage.size);
    for &z in &stage.integers {
        if !domain.is_binary(z) || domain.visited > budget {
            continue;
        }
        for (off, sign) in [(domain.lb[z], 1.0), (domain.ub[z], -1.0)] {
            if domain.fix(z, off).is_ok() {
                let changed = domain.trail[mark..].iter().map(|(change, _)| change.variable);
                for j in changed.filter(|&j| domain.is_fixed(j) && domain.lb[j] == 0.0) {
                    // A variable's own switch is the one in a row with it.
                    let shares_row = || {
                        stage.columns.row(z).0.iter().any(|&i| {
                            stage.problem.rows.row(i as usize).0.len() == 2
                                && stage.problem.rows.get(i as usize, j).is_some()
                        })
                    };
                    if switches[j].is_none() || j == z || shares_row() {
                        switches[j] = Some(Row::sorted(vec![(z, sign)], sign * off));
                    }
                }
            }
            domain.undo(mark);
        }
    }
    switches
}

/// Adds a variable s with xⱼ² ≤ 2 s `scale`.
fn bound_square(model: &mut Model, j: usize, scale: Row) -> usize {
    let s = model.add_variable();
    model
        .cones
        .push(ConeRows { kind: ConeKind::Rotated, rows: vec![Row::variable(s), scale, Row::variable(j)] });
    s
}

/// Orders some variables with the switched ones last, and gives the place of the first of those.
fn block(mut variables: Vec<usize>, is_switched: impl Fn(usize) -> bool) -> Option<(Vec<usize>, usize)> {
    variables.sort_by_key(|&j| (is_switched(j), j));
    variables.dedup();
    let first = variables.iter().position(|&j| is_switched(j))?;
    (variables.len() <= LARGEST_BLOCK).then_some((variables, first))
}

/// Takes the switched squares out of H.
fn split_h(model: &mut Model, switches: &[Option<Row>], watch: &Watch) -> Vec<Square> {
    let Some(h) = model.h.take() else { return Vec::new() };
    let is_alone = |j: usize| h.row(j).0 == [j as u32];
    let alone = (0..h.rows()).filter(|&j| is_alone(j) && switches[j].is_some());
    let mut squares: Vec<Square> =
        alone.map(|j| (j, h.row(j).1[0])).filter(|square| square.1 > 0.0).collect();
    let coupled = (0..h.rows()).filter(|&j| !h.span(j).is_empty() && !is_alone(j)).collect();
    if let Some((variables, first)) = block(coupled, |j| switches[j].is_some()) {
        let row = |i: usize| variables[..=i].iter().map(|&k| h.get(variables[i], k).unwrap_or(0.0)).collect();
        if let Some((d, _)) = diagonal::extract(&(0..variables.len()).map(row).collect(), first, watch) {
            squares.extend(variables.into_iter().zip(d).skip(first));
        }
    }
    let mut rows: Vec<Vec<(usize, f64)>> = (0..h.rows()).map(|j| h.entries(j).collect()).collect();
    squares.iter().for_each(|&(j, weight)| rows[j].push((j, -weight)));
    let rows: Vec<Row> = rows.into_iter().map(|terms| Row::new(terms, 0.0)).collect();
    model.h = Some(matrix(rows.iter(), h.cols())).filter(|h| h.nonzeros() > 0);
    squares
}

/// Writes ‖tail‖² as switched squares and the norm of other rows.
fn split_tail(tail: &[Row], switches: &[Option<Row>], watch: &Watch) -> Option<(Vec<Square>, Vec<Row>)> {
    let is_square = |row: &Row| row.rhs == 0.0 && matches!(row.terms[..], [(j, _)] if switches[j].is_some());
    let (own, rest): (Vec<Row>, Vec<Row>) = tail.iter().cloned().partition(is_square);
    if 2 * own.len() >= tail.len() {
        return Some((own.iter().map(|row| (row.terms[0].0, row.terms[0].1.powi(2))).collect(), rest));
    }
    // The constants are the coefficients of one more variable, which is 1.
    let one = switches.len();
    let entries = |row: &Row| row.terms.iter().copied().chain([(one, -row.rhs)]).collect::<Vec<_>>();
    let (variables, first) = block(tail.iter().flat_map(entries).map(|term| term.0).collect(), |j| {
        j != one && switches[j].is_some()
    })?;
    let mut place = vec![0; one + 1];
    variables.iter().enumerate().for_each(|(i, &j)| place[j] = i);
    let mut q: Triangle = (1..=variables.len()).map(|length| vec![0.0; length]).collect();
    for terms in tail.iter().map(entries) {
        watch.check().ok()?;
        for &(j, a) in &terms {
            terms
                .iter()
                .filter(|term| place[term.0] <= place[j])
                .for_each(|&(k, b)| q[place[j]][place[k]] += a * b);
        }
    }
    let (d, factor) = diagonal::extract(&q, first, watch)?;
    let column = |k: usize| {
        let mut row = Row::new((k..variables.len()).map(|i| (variables[i], factor[i][k])).collect(), 0.0);
        row.rhs = row.terms.pop_if(|term| term.0 == one).map_or(0.0, |term| -term.1);
        row
    };
    let rest = (0..variables.len()).filter(|&k| factor[k][k] > 0.0).map(column).collect();
    Some((variables.iter().copied().zip(d).skip(first).collect(), rest))
}

/// Replaces Σ wⱼxⱼ² + ‖rest‖² ≤ 2pq by ‖rest‖² ≤ 2 (p − Σ wⱼsⱼ) q and xⱼ² ≤ 2 sⱼ yⱼ, where yⱼ stands for zⱼq.
fn split_norm(
    model: &mut Model,
    cone: &ConeRows,
    switches: &[Option<Row>],
    domain: &Domain,
    watch: &Watch,
) -> Option<()> {
    let (heads, tail) = cone.norm().filter(|(_, tail)| tail.len() > 1)?;
    let (p, q) = match heads {
        [p, q] if p.terms.is_empty() => (q.clone(), p),
        [p, q] => (p.clone(), q),
        _ => (heads[0].times(0.5), &heads[0]),
    };
    let most = Some(q.greatest(1.0, &domain.lb, &domain.ub, None) - q.rhs).filter(|most| most.is_finite())?;
    let (squares, rest) = split_tail(tail, switches, watch)?;
    let mut head = p;
    for (j, weight) in squares {
        let mut scale = switches[j].as_ref()?.times(most);
        if !q.terms.is_empty() {
            let y = Row::variable(model.add_variable());
            model.inequalities.extend([&scale, q].map(|limit| Row::combination(&[(1.0, &y), (-1.0, limit)])));
            scale = y;
        }
        head.terms.push((bound_square(model, j, scale), -weight));
    }
    model.cones.push(ConeRows {
        kind: ConeKind::Rotated,
        rows: [head, q.clone()].into_iter().chain(rest).collect(),
    });
    Some(())
}
