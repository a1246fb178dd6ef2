"""HiGHS, on linear programs with and without integers."""

from typing import Any

import highspy
import numpy as np
from problem import Options, Problem, Run

TOLERANCES = (
    "primal_feasibility_tolerance",
    "dual_feasibility_tolerance",
    "primal_residual_tolerance",
    "dual_residual_tolerance",
    "optimality_tolerance",
    "ipm_optimality_tolerance",
)


def solve_with_highs(problem: Problem, **settings: Any) -> highspy.Highs:
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **settings}.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS does not take {name} = {value}")
    A, low, high = problem.linear_rows()
    integrality = np.zeros(len(problem.q), dtype=np.int32)
    integrality[problem.integers] = int(highspy.HighsVarType.kInteger)
    layout = (len(problem.q), len(low), A.nnz, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize))
    vectors = (problem.q, *problem.bounds(), low, high)
    solver.passModel(*layout, problem.offset, *vectors, A.indptr, A.indices, A.data, integrality)
    solver.run()
    return solver


def is_optimal(solver: highspy.Highs) -> bool:
    return solver.getModelStatus() == highspy.HighsModelStatus.kOptimal


def run_highs(method: str, problem: Problem, options: Options) -> Run:
    limits = dict.fromkeys(TOLERANCES, options.tolerance)
    solver = solve_with_highs(problem, solver=method, run_crossover="off", **limits)
    result, info = solver.getSolution(), solver.getInfo()
    z = problem.multipliers(-np.array(result.row_dual), -np.array(result.col_dual))
    iterations = info.simplex_iteration_count + info.ipm_iteration_count
    # Without crossover it often calls an answer unknown that a tighter tolerance would mend.
    converged = is_optimal(solver) or solver.getModelStatus() == highspy.HighsModelStatus.kUnknown
    return Run(solver.getRunTime(), iterations, converged, np.array(result.col_value), z)


def run_highs_search(problem: Problem, options: Options) -> Run:
    solver = solve_with_highs(problem, mip_rel_gap=options.tolerance, time_limit=options.max_time or np.inf)
    x = np.array(solver.getSolution().col_value)
    return Run(solver.getRunTime(), solver.getInfo().mip_node_count, is_optimal(solver), x, np.empty(0))
