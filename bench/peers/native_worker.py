"""Runs Clarabel, ECOS and QOCO on request. See protocol.ts here and in ../workers."""

import json
import os
import signal
import sys
import time
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Callable

import clarabel
import ecos
import numpy as np
import qoco
from scipy import sparse

REPLY_DESCRIPTOR = 3
MAX_ITERATIONS = 200
# The peers have all their memory by then.
MEMORY_ITERATIONS = 2


@dataclass
class Problem:
    zeros: int
    nonnegatives: int
    cones: list[int]
    q: np.ndarray
    b: np.ndarray
    A: sparse.csc_matrix
    P: sparse.csc_matrix

    def equalities(self) -> tuple[sparse.csc_matrix | None, np.ndarray | None]:
        return self._rows(0, self.zeros)

    def conic_rows(self) -> tuple[sparse.csc_matrix | None, np.ndarray | None]:
        return self._rows(self.zeros, len(self.b))

    def _rows(self, start: int, end: int) -> tuple[sparse.csc_matrix | None, np.ndarray | None]:
        # Copies, since ECOS scales its input in place.
        return (self.A[start:end].copy(), self.b[start:end].copy()) if end > start else (None, None)


@dataclass
class Options:
    tolerance: float
    threads: int
    max_iterations: int


@dataclass
class Run:
    """One solve. The time is the solver's own figure for set-up and solve, without its Python wrapper."""

    seconds: float
    iterations: int
    converged: bool
    x: np.ndarray
    z: np.ndarray


def run_clarabel(method: str, problem: Problem, options: Options) -> Run:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.direct_solve_method = method
    settings.max_threads = options.threads
    settings.max_iter = options.max_iterations
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = options.tolerance
    # Never looser than its default, which would call feasible problems infeasible.
    settings.tol_infeas_abs = settings.tol_infeas_rel = min(options.tolerance, settings.tol_infeas_rel)
    cones = [clarabel.ZeroConeT(problem.zeros), clarabel.NonnegativeConeT(problem.nonnegatives)]
    cones += [clarabel.SecondOrderConeT(size) for size in problem.cones]
    result = clarabel.DefaultSolver(problem.P, problem.q, problem.A, problem.b, cones, settings).solve()
    converged = str(result.status) in ("Solved", "PrimalInfeasible", "DualInfeasible")
    return Run(result.solve_time, result.iterations, converged, np.array(result.x), np.array(result.z))


def run_ecos(problem: Problem, options: Options) -> Run:
    result = ecos.solve(
        problem.q.copy(),
        *problem.conic_rows(),
        {"l": problem.nonnegatives, "q": problem.cones},
        *problem.equalities(),
        feastol=options.tolerance,
        abstol=options.tolerance,
        reltol=options.tolerance,
        max_iters=options.max_iterations,
        verbose=False,
    )
    info = result["info"]
    seconds = info["timing"]["tsetup"] + info["timing"]["tsolve"]
    z = np.concatenate([result["y"], result["z"]])
    return Run(seconds, info["iter"], info["exitFlag"] in (0, 1, 2), result["x"], z)


def run_qoco(problem: Problem, options: Options) -> Run:
    solver = qoco.QOCO()
    solver.setup(
        len(problem.q),
        len(problem.b) - problem.zeros,
        problem.zeros,
        problem.P if problem.P.nnz else None,
        problem.q,
        *problem.equalities(),
        *problem.conic_rows(),
        problem.nonnegatives,
        len(problem.cones),
        problem.cones,
        abstol=options.tolerance,
        reltol=options.tolerance,
        max_iters=options.max_iterations,
        verbose=0,
    )
    result = solver.solve()
    seconds = result.setup_time_sec + result.solve_time_sec
    z = np.concatenate([result.y, result.z])
    return Run(seconds, result.iters, result.status == "QOCO_SOLVED", np.array(result.x), z)


SOLVERS: dict[str, Callable[[Problem, Options], Run]] = {
    "clarabel-qdldl": partial(run_clarabel, "qdldl"),
    "clarabel-faer": partial(run_clarabel, "faer"),
    "ecos": run_ecos,
    "qoco": run_qoco,
}


@lru_cache(maxsize=1)
def read_problem(path: str) -> Problem:
    arrays = []
    with open(path, "rb") as file:
        while len(length := np.fromfile(file, count=1)):
            arrays.append(np.fromfile(file, count=int(length[0])))
    counts, cones, q, b = arrays[:4]

    def matrix(rows: int, pointers: np.ndarray, indices: np.ndarray, values: np.ndarray) -> sparse.csc_matrix:
        return sparse.csc_matrix((values, indices.astype(np.int32), pointers.astype(np.int32)), (rows, len(q)))

    A, P = matrix(len(b), *arrays[4:7]), matrix(len(q), *arrays[7:10])
    return Problem(int(counts[0]), int(counts[1]), cones.astype(int).tolist(), q, b, A, P)


def peak_bytes() -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def reset_peak() -> int:
    """Lowers the recorded peak of resident memory to the present size, and returns it."""
    Path("/proc/self/clear_refs").write_text("5")
    return peak_bytes()


def serve(request: dict[str, Any]) -> dict[str, Any]:
    problem = read_problem(request["problemFile"])
    iterations = MEMORY_ITERATIONS if request["memory"] else MAX_ITERATIONS
    solve = partial(SOLVERS[request["solver"]], problem, Options(request["tolerance"], request["threads"], iterations))
    baseline = reset_peak() if request["memory"] else None
    start = time.process_time()
    # This timer counts processor time, and its signal ends the process even inside native code.
    signal.setitimer(signal.ITIMER_PROF, request["limit"])
    best = min((solve() for _ in range(request["runs"])), key=lambda run: run.seconds)
    signal.setitimer(signal.ITIMER_PROF, 0)
    reply = {
        "seconds": best.seconds,
        "iterations": best.iterations,
        "converged": best.converged,
        "processorSeconds": (time.process_time() - start) / request["runs"],
    }
    if baseline is not None:
        reply["bytes"] = peak_bytes() - baseline
    np.concatenate([[len(best.x)], best.x, [len(best.z)], best.z]).tofile(request["answerFile"])
    return reply


def main() -> None:
    with os.fdopen(REPLY_DESCRIPTOR, "w", buffering=1) as replies:
        print("ready", file=replies)
        for line in sys.stdin:
            print(json.dumps(serve(json.loads(line))), file=replies)


if __name__ == "__main__":
    main()
