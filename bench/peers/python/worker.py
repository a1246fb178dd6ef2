"""Runs the native peers on request. See protocol.ts one folder up and in ../../workers."""

import json
import os
import resource
import signal
import sys
import traceback
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Callable, TextIO

import numpy as np

# Clarabel's semidefinite cones load these on first use, which is no part of a solve.
import scipy.linalg.cython_blas
import scipy.linalg.cython_lapack  # noqa: F401
from conic import run_clarabel, run_ecos, run_moreau, run_qoco
from linear import run_highs, run_highs_search
from problem import Options, Problem, Run
from quadratic import run_osqp_loop, run_piqp, run_piqp_loop
from searches import run_ecos_search, run_scip
from semidefinite import run_csdp

REPLY_DESCRIPTOR = 3
# Bytes. A peer that needs more fails, instead of the machine.
MEMORY_LIMIT = 10 * 2**30
# Seconds that a process loses at least when another has its core.
TIME_SLICE = 1e-3

SOLVERS: dict[str, Callable[[Problem, Options], Run]] = {
    **{f"clarabel-{method}": partial(run_clarabel, method) for method in ("qdldl", "faer")},
    **{f"highs-{method}": partial(run_highs, method) for method in ("simplex", "ipx", "hipo")},
    **{f"piqp-{method}": partial(run_piqp, method) for method in ("sparse", "dense")},
    **{f"piqp-{method}-loop": partial(run_piqp_loop, method) for method in ("sparse", "multistage")},
    "moreau": partial(run_moreau, "ipm"),
    "moreau-active-set": partial(run_moreau, "active_set"),
    "ecos": run_ecos,
    "qoco": run_qoco,
    "csdp": partial(run_csdp, {}),
    # Its defaults do not reach the accuracy on some problems without an interior.
    "csdp-unperturbed": partial(run_csdp, {"perturbobj": 0, "usexzgap": 0}),
    "osqp-loop": run_osqp_loop,
    "scip": run_scip,
    "highs": run_highs_search,
    "ecos-bb": run_ecos_search,
}

read_problem = lru_cache(maxsize=1)(Problem)


def peak_bytes() -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])


def reset_peak() -> int:
    """Lowers the recorded peak of resident memory to the present size, and returns it."""
    Path("/proc/self/clear_refs").write_text("5")
    return peak_bytes()


def processor_seconds() -> float:
    """Unlike the process's clock, this stays fine-grained while a timer is set on it."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_utime + usage.ru_stime


def timed(solve: Callable[[], Run]) -> Run:
    """The solver's own figure stands, unless other processes clearly took some of that time."""
    start = processor_seconds()
    run = solve()
    own = processor_seconds() - start
    if own < run.seconds - TIME_SLICE:
        run.seconds = own
    return run


def answer(problem: Problem, request: dict[str, Any]) -> dict[str, Any]:
    runs = request["runs"]
    options = Options(request["tolerance"], request["threads"], request.get("maxTime"), is_repeat=runs > 1)
    os.environ["RAYON_NUM_THREADS"] = str(options.threads)
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    solve = partial(SOLVERS[request["solver"]], problem, options)
    baseline = reset_peak() if request["memory"] else None
    start = processor_seconds()
    # This timer counts processor time, and its signal ends the process even inside native code.
    signal.setitimer(signal.ITIMER_PROF, request["limit"])
    best = min((timed(solve) for _ in range(runs)), key=lambda run: run.seconds)
    signal.setitimer(signal.ITIMER_PROF, 0)
    reply = {
        "seconds": best.seconds,
        "iterations": best.iterations,
        "converged": best.converged,
        "processorSeconds": (processor_seconds() - start) / runs,
    }
    if baseline is not None:
        reply["bytes"] = peak_bytes() - baseline
    np.concatenate([[len(best.x)], best.x, [len(best.z)], best.z]).tofile(request["answerFile"])
    return reply


def serve(request: dict[str, Any], replies: TextIO) -> None:
    """Answers in a child process, so that a cut-off or a crash costs no restart of Python."""
    problem = read_problem(request["problemFile"])
    if child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status:
            print(json.dumps("cut off" if status == -signal.SIGPROF else "crashed"), file=replies)
        return
    try:
        print(json.dumps(answer(problem, request)), file=replies)
    except BaseException:
        print(request["solver"], traceback.format_exc(limit=-1), file=sys.stderr, flush=True)
        os._exit(1)
    os._exit(0)


def main() -> None:
    with os.fdopen(REPLY_DESCRIPTOR, "w", buffering=1) as replies:
        print("ready", file=replies)
        for line in sys.stdin:
            serve(json.loads(line), replies)


if __name__ == "__main__":
    main()
