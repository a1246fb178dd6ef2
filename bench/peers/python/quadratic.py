"""PIQP on one problem, and PIQP and OSQP in a control loop. They get the bounds as bounds."""

from typing import Any

import numpy as np
import osqp
import piqp
from problem import Options, Problem, Run
from scipy import sparse

# OSQP takes cheap steps, and only the time limit should stop it.
OSQP_MAX_ITERATIONS = 1_000_000
PIQP_SPARSE_SOLVERS = {"sparse": piqp.KKTSolver.sparse_ldlt, "multistage": piqp.KKTSolver.sparse_multistage}


def set_up_piqp(method: str, problem: Problem, options: Options) -> Any:
    solver = piqp.DenseSolver() if method == "dense" else piqp.SparseSolver()
    settings = solver.settings
    if method != "dense":
        settings.kkt_solver = PIQP_SPARSE_SOLVERS[method]
    settings.compute_timings = True
    settings.num_threads = options.threads
    settings.eps_abs = settings.eps_rel = options.tolerance
    settings.eps_duality_gap_abs = settings.eps_duality_gap_rel = options.tolerance
    A, b = problem.rows(0, problem.equalities)
    G, h = problem.rows(problem.zeros, problem.inequalities)
    P, A, G = (M.toarray(order="F") if method == "dense" and M is not None else M for M in (problem.P, A, G))
    solver.setup(P, problem.q, A, b, G, None, h, *problem.bounds())
    return solver


def solve_with_piqp(solver: Any, problem: Problem) -> Run:
    converged = solver.solve() == piqp.PIQP_SOLVED
    result = solver.result
    z = problem.multipliers(np.concatenate([result.y, result.z_u]), result.z_bu - result.z_bl)
    return Run(result.info.run_time, result.info.iter, converged, result.x.copy(), z)


def run_piqp(method: str, problem: Problem, options: Options) -> Run:
    return solve_with_piqp(set_up_piqp(method, problem, options), problem)


def joined(steps: list[Run]) -> Run:
    return Run(
        sum(step.seconds for step in steps),
        sum(step.iterations for step in steps),
        all(step.converged for step in steps),
        np.concatenate([step.x for step in steps]),
        np.concatenate([step.z for step in steps]),
    )


def run_piqp_loop(method: str, problem: Problem, options: Options) -> Run:
    """PIQP keeps its analysis through an update. It has no warm start."""
    solver = set_up_piqp(method, problem, options)
    solver.solve()
    steps = []
    for b in problem.steps:
        solver.update(b=b)
        steps.append(solve_with_piqp(solver, problem))
        steps[-1].seconds = solver.result.info.update_time + solver.result.info.solve_time
    return joined(steps)


def run_osqp_loop(problem: Problem, options: Options) -> Run:
    """OSQP keeps its factor, and starts from its last answer."""
    rows, low, high = problem.linear_rows()
    lb, ub = problem.bounds()
    bounded = np.flatnonzero(np.isfinite(lb) | np.isfinite(ub))
    A = sparse.vstack([rows, sparse.eye(len(lb), format="csr")[bounded]], format="csc")
    low, high = np.concatenate([low, lb[bounded]]), np.concatenate([high, ub[bounded]])
    solver = osqp.OSQP()
    limits = {"eps_abs": options.tolerance, "eps_rel": options.tolerance, "max_iter": OSQP_MAX_ITERATIONS}
    solver.setup(problem.P, problem.q, A, low, high, verbose=False, warm_starting=True, **limits)
    solver.solve(raise_error=False)
    steps = []
    for b in problem.steps:
        low[: len(b)] = high[: len(b)] = b
        solver.update(l=low, u=high)
        result = solver.solve(raise_error=False)
        columns = np.zeros(len(lb))
        columns[bounded] = result.y[rows.shape[0] :]
        z = problem.multipliers(result.y[: rows.shape[0]], columns)
        steps.append(Run(result.info.run_time, result.info.iter, result.info.status == "solved", result.x.copy(), z))
    return joined(steps)
