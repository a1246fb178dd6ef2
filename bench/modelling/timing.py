"""Times CVXPY with Clarabel on the loop of loop.ts and on the examples, whose data it reads as JSON."""

import json
import sys
import time
from collections.abc import Callable

import cvxpy as cp
import numpy as np

REPEATS = 3


def loop(count: int) -> float:
    start = time.perf_counter()
    x = cp.Variable(count + 1)
    rows = [2 * x[i] + x[i + 1] >= i % 7 for i in range(count)]
    cp.Problem(cp.Minimize(cp.norm(x)), rows).get_problem_data(cp.CLARABEL)
    return time.perf_counter() - start


def portfolio(data: dict) -> cp.Problem:
    w = cp.Variable(len(data["returns"]), bounds=[0, data["maxWeight"]])
    risks = cp.hstack([np.array(data["exposures"]) @ w, cp.multiply(np.array(data["specificRisks"]), w)])
    return cp.Problem(cp.Maximize(np.array(data["returns"]) @ w), [cp.sum(w) == 1, cp.norm(risks) <= data["riskLimit"]])


def landing(data: dict) -> cp.Problem:
    steps = data["steps"]
    dt = data["duration"] / steps
    r, v, u, s = cp.Variable((steps + 1, 3)), cp.Variable((steps + 1, 3)), cp.Variable((steps, 3)), cp.Variable(steps)
    speed_up = (u + np.tile([0, 0, -data["gravity"]], (steps, 1))) * dt
    constraints = [
        r[0] == np.array(data["position"]),
        v[0] == np.array(data["velocity"]),
        r[steps] == 0,
        v[steps] == 0,
        cp.diff(r) == (v[:steps] + speed_up / 2) * dt,
        cp.diff(v) == speed_up,
        s <= data["maxAcceleration"],
        cp.norm(u, axis=1) <= s,
        data["glideSlope"] * cp.norm(r[:steps, :2], axis=1) <= r[:steps, 2],
    ]
    return cp.Problem(cp.Minimize(cp.sum(s) * dt), constraints)


def ball(points: list[list[float]]) -> cp.Problem:
    centre, radius = cp.Variable((1, 3)), cp.Variable()
    return cp.Problem(cp.Minimize(radius), [cp.norm(centre - np.array(points), axis=1) <= radius])


def robust(data: dict) -> cp.Problem:
    x = cp.Variable(3)
    return cp.Problem(cp.Minimize(cp.norm(np.array(data["A"]) @ x - np.array(data["b"])) + data["rho"] * cp.norm(x)))


def best(write: Callable[[], cp.Problem]) -> dict[str, float]:
    runs = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        objective = write().solve(cp.CLARABEL, max_threads=1)
        runs.append(time.perf_counter() - start)
    return {"seconds": min(runs), "objective": objective}


if __name__ == "__main__":
    given = json.load(sys.stdin)
    examples = {
        "portfolio": best(lambda: portfolio(given["portfolio"])),
        "landing": best(lambda: landing(given["landing"])),
        "enclosing-ball": best(lambda: ball(given["points"])),
        "robust-least-squares": best(lambda: robust(given["fit"])),
    }
    json.dump({"examples": examples, "loop": loop(int(sys.argv[1]))}, sys.stdout)
