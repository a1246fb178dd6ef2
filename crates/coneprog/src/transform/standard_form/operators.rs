//! Where the cones lie whose blocks are operators.
//!
//! Such a block is always eliminated, and leaves a dense matrix on its neighbours: the variables in its rows if
//! it lies on the rows, and else the rows that hold its variables. It goes where they are fewer. No two may be
//! neighbours, and H may give its coordinates one common curvature and nothing else.

use super::Home;
use crate::cones::Structure;
use crate::data::Problem;
use crate::linalg::lists::NONE;
use std::ops::Range;

/// Curvatures that differ by at most this share differ by the rounding of their units.
const SAME_CURVATURE: f64 = 1e-12;

/// The cones that lie on the variables.
#[derive(Default)]
pub(super) struct Placement {
    /// By cone; empty if none is an operator.
    pub on_variables: Vec<bool>,
    /// The constant rows of cones with curvature, each with that curvature. A fixed entry may have any.
    pub fixed: Vec<(usize, f64)>,
}

/// Gives these cones their members. The normal equations need `all` of them on the variables.
pub(super) fn place(problem: &Problem, all: bool, homes: &mut [Home]) -> Placement {
    let cones = || {
        let operators =
            problem.cone_rows().enumerate().filter(|(_, (kind, _))| kind.structure() == Structure::Operator);
        operators.map(|(cone, (_, rows))| (cone, rows))
    };
    if cones().next().is_none() {
        return Placement::default();
    }
    let mut placement = Placement { on_variables: vec![false; problem.cones.len()], fixed: Vec::new() };
    let columns = problem.rows.transposed();
    let (mut variable_marks, mut row_marks) = (vec![NONE; homes.len()], vec![NONE; problem.rhs.len()]);
    for (cone, rows) in cones() {
        let is_new = |marks: &mut [u32], index: u32| {
            std::mem::replace(&mut marks[index as usize], cone as u32) != cone as u32
        };
        let variables = rows.clone().flat_map(|row| problem.rows.row(row).0);
        let on_rows = variables.filter(|&&j| is_new(&mut variable_marks, j)).count();
        let (members, curvature) = members(problem, rows.clone(), homes);
        let others = members.iter().flat_map(|&(j, _)| columns.row(j).0);
        let others = others.filter(|&&row| !rows.contains(&(row as usize)) && is_new(&mut row_marks, row));
        let bounds = members.iter().flat_map(|&(j, _)| [problem.lb[j], problem.ub[j]]);
        let links = rows.len() - members.len();
        if all || links + others.count() + bounds.filter(|bound| bound.is_finite()).count() < on_rows {
            placement.on_variables[cone] = true;
            members.iter().for_each(|&(j, row)| homes[j] = Home::Member(row as u32));
            let fixed = rows.filter(|&row| curvature > 0.0 && problem.rows.span(row).is_empty());
            placement.fixed.extend(fixed.map(|row| (row, curvature)));
        }
    }
    for (cone, rows) in cones() {
        let mut variables = rows.flat_map(|row| problem.rows.row(row).0);
        placement.on_variables[cone] |= variables.any(|&j| matches!(homes[j as usize], Home::Member(_)));
    }
    placement
}

/// The variables that could be a cone's coordinates, each with its row, and their curvature.
fn members(problem: &Problem, rows: Range<usize>, homes: &[Home]) -> (Vec<(usize, usize)>, f64) {
    let curvature = |&(j, row): &(usize, usize)| match problem.h.as_ref().map(|h| h.row(j)) {
        None | Some(([], _)) => 0.0,
        Some((&[k], &[entry])) if k as usize == j => entry / problem.rows.row(row).1[0].powi(2),
        _ => f64::NAN,
    };
    let single = |row: usize| match problem.rows.row(row).0 {
        &[j] if !matches!(homes[j as usize], Home::Member(_)) => Some((j as usize, row)),
        _ => None,
    };
    let mut members: Vec<(usize, usize)> = rows.clone().filter_map(single).collect();
    members.sort_unstable();
    members.dedup_by_key(|member| member.0);
    let common = members.first().map_or(0.0, curvature);
    let is_whole = rows.filter(|&row| !problem.rows.span(row).is_empty()).count() == members.len();
    let is_common = |member| (curvature(member) - common).abs() <= SAME_CURVATURE * common;
    if common.is_normal() && is_whole && members.iter().all(is_common) {
        return (members, common);
    }
    members.retain(|member| problem.h.as_ref().is_none_or(|h| h.span(member.0).is_empty()));
    (members, 0.0)
}
