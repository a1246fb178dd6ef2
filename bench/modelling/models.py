"""The models of models.ts in CVXPY. Reads their data as JSON, and prints each one's objective and slopes."""

import json
import sys

import cvxpy as cp
import numpy as np

# A constraint, and the sign that turns CVXPY's dual into the slope of a minimum in its right-hand side.
Signed = tuple[cp.Constraint, int]
Model = tuple[cp.Minimize | cp.Maximize, dict[str, list[Signed]]]

TOLERANCE = 1e-12


def le(left: cp.Expression, right: object) -> list[Signed]:
    return [(left <= right, -1)]


def ge(left: cp.Expression, right: object) -> list[Signed]:
    return [(left >= right, 1)]


def eq(left: cp.Expression, right: object) -> list[Signed]:
    return [(left == right, -1)]


def models(A: np.ndarray, b: np.ndarray, c: np.ndarray, p: np.ndarray, S: np.ndarray) -> dict[str, Model]:
    rows, n = A.shape
    x, t = cp.Variable(n), cp.Variable()
    X, flow = cp.Variable((n, n), symmetric=True), cp.Variable((rows, n), nonneg=True)
    residual = A @ x - b
    budget = {"budget": eq(cp.sum(x), 1)}
    low, high = cp.Minimize, cp.Maximize
    return {
        "linear": (high(c @ x), {"rows": le(A @ x, p), "box": le(x, 0.8) + ge(x, -1)}),
        "transport": (
            low(cp.sum(cp.multiply(abs(A), flow))),
            {"supply": le(cp.sum(flow, axis=1), p), "demand": ge(cp.sum(flow, axis=0), c)},
        ),
        "markowitz": (high(c @ x - 40 * cp.quad_form(x, S)), {**budget, "long": ge(x, 0)}),
        "turnover": (
            high(c @ x),
            {**budget, "risk": le(cp.quad_form(x, S), 0.012), "turnover": le(cp.norm(x - 1 / n, 1), 0.5)},
        ),
        "lasso": (low(cp.sum_squares(residual) + 2 * cp.norm(x, 1)), budget),
        "huber": (low(cp.sum(cp.huber(residual, 0.5))), {"rising": ge(cp.diff(x), 0)}),
        "chebyshev": (low(cp.norm(residual, "inf")), {"size": le(cp.abs(x), 0.1)}),
        "robust": (low(c @ x), {"rows": [le(A[i] @ x + 0.3 * cp.norm(x), p[i])[0] for i in range(rows)]}),
        "hinge": (low(cp.sum(cp.pos(A @ x + 1)) + cp.sum_squares(x)), budget),
        "shortfall": (low(cp.sum_largest(residual, 4)), {**budget, "spread": le(cp.max(x) - cp.min(x), 0.5)}),
        "envelope": (
            low(cp.sum(cp.maximum(cp.square(x), cp.multiply(c, x)))),
            {"floor": ge(cp.sum(cp.minimum(x, 0.9)), 4)},
        ),
        "utility": (high(c @ cp.sqrt(x)), {**budget, "rows": le(A @ x, p)}),
        "delay": (low(p @ cp.inv_pos(3 - A @ x)), {"ball": le(cp.sum_squares(x - c), 6)}),
        "volume": (high(cp.geo_mean(x[:5])), {"rows": le(abs(A) @ x, p), "last": ge(x[5], 0.01)}),
        "perspective": (low(cp.quad_over_lin(residual, t) + t), {"cap": le(t, 2), **budget}),
        "logistic": (low(cp.sum(cp.logistic(A @ x)) + 0.1 * cp.sum(cp.exp(x))), budget),
        "entropy": (high(cp.sum(cp.entr(x))), {**budget, "mean": eq(A[0] @ x, 0.1)}),
        "growth": (high(p @ cp.log(A @ x + 3)), {"near": le(cp.sum(cp.rel_entr(x, c)), -2), **budget}),
        "geometric": (low(cp.log_sum_exp(residual)), {"size": le(cp.norm(x - c, 3), 1)}),
        "impact": (high(c @ cp.power(x, 0.25) - cp.sum(cp.power(x, 1.5))), budget),
        "correlation": (low(cp.sum_squares(X - A[:n])), {"unit": eq(cp.diag(X), 1), "valid": [(X >> 0, 1)]}),
        "eigenvalues": (
            low(cp.lambda_max(cp.diag(x) + S) - cp.lambda_min(cp.diag(x) + S)),
            {"tilt": eq(c @ x, 1), "first": ge(x[0], 0.2)},
        ),
        "design": (high(cp.log_det(X)), {"variances": le(cp.diag(X), c), "cost": le(cp.trace(S @ X), 0.2)}),
    }


def solve(model: Model) -> dict[str, object]:
    objective, named = model
    problem = cp.Problem(objective, [constraint for signed in named.values() for constraint, _ in signed])
    problem.solve(cp.CLARABEL, tol_gap_abs=TOLERANCE, tol_gap_rel=TOLERANCE, tol_feas=TOLERANCE)
    sense = 1 if isinstance(objective, cp.Minimize) else -1
    duals = {
        name: [float(sense * sign * dual) for each, sign in signed for dual in np.ravel(each.dual_value)]
        for name, signed in named.items()
    }
    return {"objective": problem.value, "duals": duals}


if __name__ == "__main__":
    data = {name: np.array(value) for name, value in json.load(sys.stdin).items()}
    json.dump({name: solve(model) for name, model in models(**data).items()}, sys.stdout)
