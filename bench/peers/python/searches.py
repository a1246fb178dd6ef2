"""SCIP and ECOS_BB. The tolerance is the relative gap, and the iterations are nodes."""

import time
from typing import Any

import numpy as np
import pyscipopt
from conic import solve_with_ecos
from problem import Kind, Options, Problem, Run
from scipy import sparse

# ECOS_BB allocates all its nodes at once, each with both bounds of every integer variable.
ECOS_NODE_ENTRIES = 20_000_000
# Turning a rotated cone back leaves coefficients this close to 1.
ROUNDING = 1e-15


def run_ecos_search(problem: Problem, options: Options) -> Run:
    lb, ub = (limits[problem.integers] for limits in problem.bounds())
    is_binary = (lb == 0) & (ub == 1)
    start = time.perf_counter()
    run = solve_with_ecos(
        problem,
        bool_vars_idx=problem.integers[is_binary].tolist(),
        int_vars_idx=problem.integers[~is_binary].tolist(),
        mi_max_iters=ECOS_NODE_ENTRIES // len(problem.integers),
        mi_rel_eps=options.tolerance,
        mi_verbose=False,
    )
    # Its own figures are those of the last relaxation.
    return Run(time.perf_counter() - start, 0, run.converged, run.x, np.empty(0))


def run_scip(problem: Problem, options: Options) -> Run:
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/gap", options.tolerance)
    if options.max_time:
        model.setParam("limits/time", options.max_time)
    integers = set(problem.integers.tolist())
    x = [
        model.addVar(vtype="I" if j in integers else "C", lb=low, ub=high, obj=cost)
        for j, (low, high, cost) in enumerate(zip(*problem.bounds(), problem.q))
    ]
    model.addObjoffset(problem.offset)
    A, low, high = problem.linear_rows()
    for row, least, most in zip(expressions(A, x), low, high):
        model.addCons(row == most if least == most else row <= most)
    add_cones(model, problem, x)
    if problem.P.nnz:
        P = problem.P.tocoo()
        terms = (value * (0.5 if i == j else 1) * x[i] * x[j] for i, j, value in zip(P.row, P.col, P.data))
        model.addCons(pyscipopt.quicksum(terms) <= model.addVar(lb=0, obj=1))
    model.optimize()
    point = np.array([model.getVal(variable) if model.getNSols() else np.nan for variable in x])
    converged = model.getStatus() in ("optimal", "gaplimit")
    return Run(model.getSolvingTime(), model.getNTotalNodes(), converged, point, np.empty(0))


def expressions(matrix: sparse.spmatrix, x: list[Any]) -> list[Any]:
    rows = matrix.tocsr()
    rows.eliminate_zeros()
    values = np.where(abs(abs(rows.data) - 1) < ROUNDING, np.sign(rows.data), rows.data)
    spans = zip(rows.indptr, rows.indptr[1:])
    return [pyscipopt.quicksum(values[k] * x[rows.indices[k]] for k in range(*span)) for span in spans]


def add_cones(model: pyscipopt.Model, problem: Problem, x: list[Any]) -> None:
    """Each row gets a variable, so that SCIP finds the quadratic forms that it knows as cones."""
    start = problem.zeros + problem.nonnegatives
    rows = problem.A.tocsr()
    for cone in problem.cones:
        is_rotated = cone.kind == Kind.ROTATED
        turn = sparse.eye(cone.size, format="lil")
        if is_rotated:
            turn[:2, :2] = np.array([[1, 1], [1, -1]]) * 0.5**0.5
        turn, span = turn.tocsr(), slice(start, start + cone.size)
        heads = 2 if is_rotated else 1
        t = [model.addVar(lb=0 if k < heads else None) for k in range(cone.size)]
        for entry, row, constant in zip(t, expressions(turn @ rows[span], x), turn @ problem.b[span]):
            model.addCons(entry + row == constant)
        tail = pyscipopt.quicksum(entry * entry for entry in t[heads:])
        model.addCons(tail <= (2 * t[0] * t[1] if is_rotated else t[0] * t[0]))
        start += cone.size
