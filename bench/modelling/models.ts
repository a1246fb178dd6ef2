// Models that models.py writes for CVXPY too, under the same names. Each has one optimum, and one set of duals.

import * as m from 'coneprog/model';
import { times } from '../model/builder.js';
import { Random } from '../model/random.js';

const [ROWS, N] = [15, 6];
const random = new Random('models');
const factors = times(N, () => times(N, () => random.normal(0.1)));
const product = (a: number[], b: number[]): number => a.reduce((sum, entry, k) => sum + entry * b[k], 0);

/** `c` and `p` are positive, and `S` is positive definite. */
export const DATA = {
  A: times(ROWS, () => times(N, () => random.normal())),
  b: times(ROWS, () => random.normal()),
  c: times(N, () => random.uniform(0.5, 2)),
  p: times(ROWS, () => random.uniform(0.5, 2)),
  S: factors.map((a, i) => factors.map((b, j) => product(a, b) + (i === j ? 0.01 : 0))),
};

const { A, b, c, p, S } = DATA;
const x = m.variable(N);
const t = m.variable();
const Ax = m.matmul(A, x);
const residual = Ax.minus(b);
const budget = m.sum(x).eq(1);
const X = m.variable([N, N], { symmetric: true });
const flow = m.variable([ROWS, N], { lb: 0 });

export const MODELS: Record<string, m.Model> = {
  linear: m.maximize(m.dot(c, x), { rows: Ax.le(p), box: [x.le(0.8), x.ge(-1)] }),
  transport: m.minimize(m.dot(m.abs(A), flow), {
    supply: m.sum(flow, 1).le(p),
    demand: m.sum(flow, 0).ge(c),
  }),
  markowitz: m.maximize(m.dot(c, x).minus(m.quadForm(x, S).times(40)), { budget, long: x.ge(0) }),
  turnover: m.maximize(m.dot(c, x), {
    budget,
    risk: m.quadForm(x, S).le(0.012),
    turnover: m.norm(x.minus(1 / N), 1).le(0.5),
  }),
  lasso: m.minimize(m.sumSquares(residual).plus(m.norm(x, 1).times(2)), { budget }),
  huber: m.minimize(m.sum(m.huber(residual, 0.5)), { rising: m.diff(x).ge(0) }),
  chebyshev: m.minimize(m.norm(residual, Infinity), { size: m.abs(x).le(0.1) }),
  robust: m.minimize(m.dot(c, x), {
    rows: A.map((row, i) => m.dot(row, x).plus(m.norm(x).times(0.3)).le(p[i])),
  }),
  hinge: m.minimize(m.sum(m.pos(Ax.plus(1))).plus(m.sumSquares(x)), { budget }),
  shortfall: m.minimize(m.sumLargest(residual, 4), { budget, spread: m.max(x).minus(m.min(x)).le(0.5) }),
  envelope: m.minimize(m.sum(m.maximum(m.square(x), x.times(c))), { floor: m.sum(m.minimum(x, 0.9)).ge(4) }),
  utility: m.maximize(m.dot(c, m.sqrt(x)), { budget, rows: Ax.le(p) }),
  delay: m.minimize(m.dot(p, m.invPos(Ax.neg().plus(3))), { ball: m.sumSquares(x.minus(c)).le(6) }),
  volume: m.maximize(m.geoMean(x.slice(0, 5)), { rows: m.matmul(m.abs(A), x).le(p), last: x.at(5).ge(0.01) }),
  perspective: m.minimize(m.quadOverLin(residual, t).plus(t), { cap: t.le(2), budget }),
  logistic: m.minimize(m.sum(m.logistic(Ax)).plus(m.sum(m.exp(x)).times(0.1)), { budget }),
  entropy: m.maximize(m.sum(m.entropy(x)), { budget, mean: m.dot(A[0], x).eq(0.1) }),
  growth: m.maximize(m.dot(p, m.log(Ax.plus(3))), { near: m.sum(m.relEntropy(x, c)).le(-2), budget }),
  geometric: m.minimize(m.logSumExp(residual), { size: m.norm(x.minus(c), 3).le(1) }),
  impact: m.maximize(m.dot(c, m.power(x, 0.25)).minus(m.sum(m.power(x, 1.5))), { budget }),
  correlation: m.minimize(m.sumSquares(X.minus(A.slice(0, N))), {
    unit: m.diag(X).eq(1),
    valid: m.semidefinite(X),
  }),
  eigenvalues: m.minimize(m.lambdaMax(m.diag(x).plus(S)).minus(m.lambdaMin(m.diag(x).plus(S))), {
    tilt: m.dot(c, x).eq(1),
    first: x.at(0).ge(0.2),
  }),
  design: m.maximize(m.logDet(X), { variances: m.diag(X).le(c), cost: m.trace(m.matmul(S, X)).le(0.2) }),
};
