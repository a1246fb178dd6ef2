"""The peers that take second-order cones."""

from typing import Any

import clarabel
import ecos
import moreau
import numpy as np
import qoco
from problem import Cone, Kind, Options, Problem, Run
from scipy import sparse

MAX_ITERATIONS = 200
# A certificate's tolerance is never looser than this default, or feasible problems would be called infeasible.
CERTIFICATE_TOLERANCE = 1e-8
VERDICTS = ("Solved", "PrimalInfeasible", "DualInfeasible")


def clarabel_cone(cone: Cone) -> Any:
    if cone.kind == Kind.SEMIDEFINITE:
        return clarabel.PSDTriangleConeT(cone.order)
    if cone.kind == Kind.EXPONENTIAL:
        return clarabel.ExponentialConeT()
    return clarabel.PowerConeT(cone.alpha) if cone.kind == Kind.POWER else clarabel.SecondOrderConeT(cone.size)


def tolerances(options: Options) -> dict[str, float]:
    """As Clarabel and Moreau name them."""
    return {
        **dict.fromkeys(("tol_feas", "tol_gap_abs", "tol_gap_rel"), options.tolerance),
        **dict.fromkeys(("tol_infeas_abs", "tol_infeas_rel"), min(options.tolerance, CERTIFICATE_TOLERANCE)),
    }


def run_clarabel(method: str, problem: Problem, options: Options) -> Run:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.direct_solve_method = method
    settings.max_threads = options.threads
    settings.max_iter = MAX_ITERATIONS
    for name, value in tolerances(options).items():
        setattr(settings, name, value)
    cones = [clarabel.ZeroConeT(problem.zeros), clarabel.NonnegativeConeT(problem.nonnegatives)]
    cones += map(clarabel_cone, problem.cones)
    result = clarabel.DefaultSolver(problem.P, problem.q, problem.A, problem.b, cones, settings).solve()
    converged = str(result.status) in VERDICTS
    return Run(result.solve_time, result.iterations, converged, np.array(result.x), np.array(result.z))


def run_moreau(method: str, problem: Problem, options: Options) -> Run:
    cones = moreau.Cones(
        num_zero_cones=problem.zeros,
        num_nonneg_cones=problem.nonnegatives,
        so_cone_dims=problem.lorentz_sizes,
        psd_dims=[cone.order for cone in problem.of_kind(Kind.SEMIDEFINITE)],
        num_exp_cones=len(problem.of_kind(Kind.EXPONENTIAL)),
        power_alphas=[cone.alpha for cone in problem.of_kind(Kind.POWER)],
    )
    settings = moreau.Settings(solver=method, device="cpu", ipm_settings=moreau.IPMSettings(**tolerances(options)))
    P = (problem.P + sparse.triu(problem.P, 1).T).tocsr()
    solver = moreau.Solver(P, problem.q, problem.A.tocsr(), problem.b, cones, settings)
    result, info = solver.solve(), solver.info
    seconds = info.setup_time + info.solve_time
    # The active-set method has no tolerance to tighten.
    return Run(seconds, info.iterations, method == "ipm" and info.status.name in VERDICTS, result.x, result.z)


def solve_with_ecos(problem: Problem, **settings: Any) -> Run:
    G, h = problem.rows(problem.zeros, len(problem.b) - problem.zeros)
    exponentials = len(problem.of_kind(Kind.EXPONENTIAL))
    # ECOS has the last two rows of an exponential cone the other way round.
    order = np.arange(len(problem.b) - problem.zeros)
    if exponentials:
        order[-3 * exponentials :] += np.tile([0, 1, -1], exponentials)
        G, h = G[order].sorted_indices(), h[order]
    cones = {"l": problem.nonnegatives, "q": problem.lorentz_sizes, "e": exponentials}
    result = ecos.solve(problem.q.copy(), G, h, cones, *problem.rows(0, problem.zeros), verbose=False, **settings)
    info = result["info"]
    seconds = info["timing"]["tsetup"] + info["timing"]["tsolve"]
    z = np.concatenate([result["y"], result["z"][order]])
    return Run(seconds, info["iter"], info["exitFlag"] in (0, 1, 2), result["x"], z)


def run_ecos(problem: Problem, options: Options) -> Run:
    limits = dict.fromkeys(("feastol", "abstol", "reltol"), options.tolerance)
    return solve_with_ecos(problem, max_iters=MAX_ITERATIONS, **limits)


def run_qoco(problem: Problem, options: Options) -> Run:
    solver = qoco.QOCO()
    conic_rows = len(problem.b) - problem.zeros
    solver.setup(
        len(problem.q),
        conic_rows,
        problem.zeros,
        problem.P if problem.P.nnz else None,
        problem.q,
        *problem.rows(0, problem.zeros),
        *problem.rows(problem.zeros, conic_rows),
        problem.nonnegatives,
        len(problem.cones),
        problem.lorentz_sizes,
        abstol=options.tolerance,
        reltol=options.tolerance,
        max_iters=MAX_ITERATIONS,
        verbose=0,
    )
    result = solver.solve()
    seconds = result.setup_time_sec + result.solve_time_sec
    z = np.concatenate([result.y, result.z])
    return Run(seconds, result.iters, result.status == "QOCO_SOLVED", np.array(result.x), z)
