//! From a presolved problem to the standard form.

mod mapping;
mod operators;
mod values;

pub use mapping::Mapping;

use crate::cones::{Cone, Cones, Side, Structure};
use crate::data::{Form, Problem};
use crate::linalg::lists::NONE;
use mapping::Variable;
use operators::Placement;

/// Where the variables are counted from.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    /// That of a variable that is counted from no bound.
    pub origin: &'a [f64],
    /// How far from there a bound may be, to count its variable from; any other bound becomes a row. Variables past
    /// the end have no limit.
    pub reach: &'a [f64],
    pub free: FreeVariables,
}

/// What becomes of variables that have neither a bound nor a cone nor curvature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FreeVariables {
    Kept,
    /// They are the tail of a Lorentz cone whose head appears nowhere else.
    InCone,
}

const LOWER: usize = 0;
const UPPER: usize = 1;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Home {
    Free,
    FreeCone,
    /// Measured from its `LOWER` or `UPPER` bound.
    Orthant(usize),
    /// It is this row of a cone.
    Member(u32),
}

/// What one row of the form says.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Source {
    /// A row of the problem, times this sign.
    Row(u32, i8),
    /// A cone's row equals its own x coordinate.
    Link(u32),
    Bound(u32, u8),
}

impl Form {
    pub fn of(problem: &Problem, frame: Frame) -> (Self, Mapping) {
        let (homes, Placement { on_variables, fixed }) = homes(problem, frame);
        let mut mapping = Mapping {
            variables: frame
                .origin
                .iter()
                .map(|&shift| Variable { coord: NONE, shift, factor: 1.0 })
                .collect(),
            rows: vec![NONE; problem.rhs.len()],
            bounds: vec![[NONE; 2]; homes.len()],
            ..Mapping::default()
        };
        let (mut cones, links) = place_variables(problem, &homes, &on_variables, &mut mapping);
        mapping.sources = place_rows(problem, &on_variables, &links, &mut cones, &mut mapping);
        (mapping.links, mapping.homes, mapping.fixed) = (links, homes, fixed);
        let (q, a, h) = (mapping.vectors(problem), mapping.constraints(problem), mapping.hessian(problem));
        (Self { variables: mapping.x_coords, a, h, q, cones }, mapping)
    }
}

fn bound(problem: &Problem, variable: usize, side: usize) -> f64 {
    if side == LOWER { problem.lb[variable] } else { problem.ub[variable] }
}

/// Each variable's home, and for each cone whether it lies on the variables.
fn homes(problem: &Problem, Frame { origin, reach, free }: Frame) -> (Vec<Home>, Placement) {
    let curved = |j: usize| problem.h.as_ref().is_some_and(|h| !h.span(j).is_empty());
    let own_home = |j: usize| {
        let (lb, ub) = (problem.lb[j] - origin[j], problem.ub[j] - origin[j]);
        let (side, distance) = if -lb <= ub { (LOWER, -lb) } else { (UPPER, ub) };
        match free {
            _ if distance < f64::INFINITY && reach.get(j).is_none_or(|&reach| distance <= reach) => {
                Home::Orthant(side)
            }
            FreeVariables::InCone if !curved(j) => Home::FreeCone,
            _ => Home::Free,
        }
    };
    let mut homes: Vec<Home> = (0..problem.f.len()).map(own_home).collect();
    let placement = operators::place(problem, free == FreeVariables::InCone, &mut homes);
    let mut members = Vec::new();
    let on_variables = problem.cone_rows().enumerate().map(|(cone, (kind, rows))| {
        if kind.structure() == Structure::Operator {
            return placement.on_variables[cone];
        }
        members.clear();
        for row in rows.clone() {
            if let &[j] = problem.rows.row(row).0
                && !matches!(homes[j as usize], Home::Member(_))
                && !curved(j as usize)
            {
                members
                    .push((j as usize, std::mem::replace(&mut homes[j as usize], Home::Member(row as u32))));
            }
        }
        // A member saves its row, unless its bound then needs one; any other entry needs a new variable.
        let saved = members.iter().filter(|(_, home)| !matches!(home, Home::Orthant(_))).count();
        let adopted = saved > rows.len() - members.len() || (free == FreeVariables::InCone && saved > 0);
        if !adopted {
            members.iter().for_each(|&(j, home)| homes[j] = home);
        }
        adopted
    });
    let on_variables = on_variables.collect();
    (homes, Placement { on_variables, ..placement })
}

/// Lays out the cones on one side, and records the coordinate of each of their rows.
fn place_cones(
    problem: &Problem,
    (on_variables, side): (&[bool], Side),
    cones: &mut Cones,
    mapping: &mut Mapping,
) {
    let chosen = |cone: usize| on_variables[cone] == (side == Side::Primal);
    let indices = (0..problem.cones.len()).filter(|&cone| chosen(cone));
    let shapes: Vec<Cone> = indices.map(|cone| problem.cones[cone]).collect();
    let rows = problem.cone_rows().enumerate().filter(|(cone, _)| chosen(*cone));
    for ((_, (_, rows)), placed) in rows.zip(cones.add_blocks(&shapes, side)) {
        rows.zip(placed.coords()).for_each(|(row, coord)| mapping.rows[row] = coord as u32);
    }
}

/// Also returns the cone rows that need a link to their coordinate.
fn place_variables(
    problem: &Problem,
    homes: &[Home],
    on_variables: &[bool],
    mapping: &mut Mapping,
) -> (Cones, Vec<u32>) {
    let count = |test: fn(&Home) -> bool| homes.iter().filter(|home| test(home)).count();
    let mut cones = Cones::starting_at(count(|home| *home == Home::Free));
    let mut next_orthant = cones.add_orthant(count(|home| matches!(home, Home::Orthant(_)))).start;
    place_cones(problem, (on_variables, Side::Primal), &mut cones, mapping);
    let (mut next_free, mut next_tail) = (0, cones.coords.end + 1);
    if let tail @ 1.. = count(|home| *home == Home::FreeCone) {
        cones.add_free_cone(tail);
    }
    mapping.x_coords = cones.coords.end;

    let take = |next: &mut usize| std::mem::replace(next, *next + 1) as u32;
    let mut is_member = vec![false; problem.rhs.len()];
    for (j, (&home, x)) in homes.iter().zip(&mut mapping.variables).enumerate() {
        match home {
            Home::Free => x.coord = take(&mut next_free),
            Home::FreeCone => x.coord = take(&mut next_tail),
            Home::Orthant(side) => {
                let factor = if side == LOWER { 1.0 } else { -1.0 };
                (x.coord, x.factor) = (take(&mut next_orthant), factor);
                mapping.bounds[j][side] = x.coord;
            }
            Home::Member(row) => {
                let (row, factor) = (row as usize, problem.rows.row(row as usize).1[0].recip());
                (x.coord, x.factor) = (mapping.rows[row], factor);
                is_member[row] = true;
            }
        }
    }
    let links = (problem.linear_rows()..problem.rhs.len())
        .filter(|&row| mapping.rows[row] != NONE && !is_member[row]);
    (cones, links.map(|row| row as u32).collect())
}

fn place_rows(
    problem: &Problem,
    on_variables: &[bool],
    links: &[u32],
    cones: &mut Cones,
    mapping: &mut Mapping,
) -> Vec<Source> {
    let first = mapping.x_coords;
    let mut sources = Vec::with_capacity(problem.rhs.len() + problem.f.len());
    let add_rows = |rows: std::ops::Range<usize>, sources: &mut Vec<Source>, mapping: &mut Mapping| {
        for row in rows {
            mapping.rows[row] = (first + sources.len()) as u32;
            sources.push(Source::Row(row as u32, 1));
        }
    };
    add_rows(0..problem.inequalities, &mut sources, mapping);
    for (j, coords) in mapping.bounds.iter_mut().enumerate() {
        for side in [LOWER, UPPER] {
            if coords[side] == NONE && bound(problem, j, side).is_finite() {
                coords[side] = (first + sources.len()) as u32;
                sources.push(Source::Bound(j as u32, side as u8));
            }
        }
    }
    cones.add_orthant(sources.len());
    place_cones(problem, (on_variables, Side::Dual), cones, mapping);
    sources.resize(cones.coords.end - first, Source::Link(NONE));
    for row in problem.linear_rows()..problem.rhs.len() {
        if let Some(index) = (mapping.rows[row] as usize).checked_sub(first) {
            sources[index] = Source::Row(row as u32, -1);
        }
    }
    add_rows(problem.inequalities..problem.linear_rows(), &mut sources, mapping);
    sources.extend(links.iter().map(|&row| Source::Link(row)));
    sources
}
