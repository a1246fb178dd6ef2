import * as model from 'coneprog/model';
import { determinant, EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { expectClose, list, optimum, total } from './support.js';

const { maximize, minimize, parameter, sum, sumSquares, variable } = model;

const MIXED = [0.7, -1.3, 2.1, -0.2, 1.6];
const POSITIVE = [0.7, 1.3, 2.1, 0.2, 1.6];
const OTHER = [1.1, 0.4, 2.5, 0.9, 0.3];
const P = list(5, (i) => list(5, (j) => 0.5 ** Math.abs(i - j) * (-1) ** (i + j)));
const form = (x) => total(P.map((row, i) => x[i] * total(row.map((entry, j) => entry * x[j]))));
const each = (f) => (x) => x.map(f);
const pNorm = (p) => (x) => total(x.map((v) => Math.abs(v) ** p)) ** (1 / p);
const symmetric = ([a, b, c, d, e]) => [
  [a, d, 0.1],
  [d, b, e],
  [0.1, e, c],
];
const entries = (x) => (Array.isArray(x) ? x : list(5, (i) => x.at(i)));
const eigenvalues = (x) => new EigenvalueDecomposition(new Matrix(symmetric(x))).realEigenvalues;
const DEFINITE = [2, 1.5, 3, 0.4, -0.6];

// The name, 1 if convex and −1 if concave, the function, its direct evaluation, and a point.
const FUNCTIONS = [
  ['abs', 1, model.abs, each(Math.abs), MIXED],
  ['pos', 1, model.pos, each((v) => Math.max(v, 0)), MIXED],
  ['max', 1, model.max, (x) => Math.max(...x), MIXED],
  ['min', -1, model.min, (x) => Math.min(...x), MIXED],
  ['maximum', 1, (x) => model.maximum(OTHER, x), each((v, i) => Math.max(v, OTHER[i])), MIXED],
  ['minimum', -1, (x) => model.minimum(x, 1), each((v) => Math.min(v, 1)), MIXED],
  [
    'sumLargest',
    1,
    (x) => model.sumLargest(x, 2),
    (x) => total(x.toSorted((a, b) => b - a).slice(0, 2)),
    MIXED,
  ],
  ['sumLargest of a fraction', 1, (x) => model.sumLargest(x, 1.5), (x) => x[2] + x[4] / 2, MIXED],
  ['sumLargest of all', 1, (x) => model.sumLargest(x, 9), total, MIXED],
  ['norm', 1, model.norm, (x) => Math.hypot(...x), MIXED],
  ['norm 1', 1, (x) => model.norm(x, 1), pNorm(1), MIXED],
  ['norm Infinity', 1, (x) => model.norm(x, Infinity), (x) => Math.max(...x.map(Math.abs)), MIXED],
  ['square', 1, model.square, each((v) => v * v), MIXED],
  ['sumSquares', 1, sumSquares, (x) => Math.hypot(...x) ** 2, MIXED],
  ['quadForm', 1, (x) => model.quadForm(x, P), form, MIXED],
  ['concave quadForm', -1, (x) => model.quadForm(x, Matrix.mul(P, -1)), (x) => -form(x), MIXED],
  ['quadOverLin', 1, (x) => model.quadOverLin(x, sum(x)), (x) => Math.hypot(...x) ** 2 / total(x), MIXED],
  ['quadOverLin of data', 1, (x) => model.quadOverLin(x, 4), (x) => Math.hypot(...x) ** 2 / 4, MIXED],
  ['huber', 1, model.huber, each((v) => (Math.abs(v) < 1 ? v * v : 2 * Math.abs(v) - 1)), MIXED],
  [
    'huber 1.5',
    1,
    (x) => model.huber(x, 1.5),
    each((v) => (Math.abs(v) < 1.5 ? v * v : 3 * Math.abs(v) - 2.25)),
    MIXED,
  ],
  ['sqrt', -1, model.sqrt, each(Math.sqrt), POSITIVE],
  ['invPos', 1, model.invPos, each((v) => 1 / v), POSITIVE],
  ...[1, 2, 3, 4, 5].map((n) => [
    `geoMean of ${n}`,
    -1,
    (x) => model.geoMean(x.slice(0, n)),
    (x) => x.slice(0, n).reduce((a, b) => a * b) ** (1 / n),
    POSITIVE,
  ]),
  ...[-1, 0, 0.5, 1, 2].map((p) => [
    `power ${p}`,
    p === 0.5 ? -1 : 1,
    (x) => model.power(x, p),
    each((v) => v ** p),
    POSITIVE,
  ]),
  ['exp', 1, model.exp, each(Math.exp), MIXED],
  ['log', -1, model.log, each(Math.log), POSITIVE],
  ['entropy', -1, model.entropy, each((v) => -v * Math.log(v)), POSITIVE],
  ['relEntropy', 1, (x) => model.relEntropy(x, OTHER), each((v, i) => v * Math.log(v / OTHER[i])), POSITIVE],
  [
    'relEntropy of data',
    1,
    (x) => model.relEntropy(OTHER, x),
    each((v, i) => OTHER[i] * Math.log(OTHER[i] / v)),
    POSITIVE,
  ],
  ['logistic', 1, model.logistic, each((v) => Math.log(1 + Math.exp(v))), MIXED],
  ['logSumExp', 1, model.logSumExp, (x) => Math.log(total(x.map(Math.exp))), MIXED],
  ...[-1.5, 0.3, 1.5, 3].map((p) => [
    `power ${p}`,
    p === 0.3 ? -1 : 1,
    (x) => model.power(x, p),
    each((v) => v ** p),
    POSITIVE,
  ]),
  ['power 4', 1, (x) => model.power(x, 4), each((v) => v ** 4), MIXED],
  ...[1.5, 3].map((p) => [`norm ${p}`, 1, (x) => model.norm(x, p), pNorm(p), MIXED]),
  ['lambdaMax', 1, (x) => model.lambdaMax(symmetric(entries(x))), (x) => Math.max(...eigenvalues(x)), MIXED],
  ['lambdaMin', -1, (x) => model.lambdaMin(symmetric(entries(x))), (x) => Math.min(...eigenvalues(x)), MIXED],
  [
    'logDet',
    -1,
    (x) => model.logDet(symmetric(entries(x))),
    (x) => Math.log(determinant(symmetric(x))),
    DEFINITE,
  ],
];

const STEP = 1e-5;
const slope = (f) => (f(STEP) - f(-STEP)) / (2 * STEP);

describe.each(FUNCTIONS)('%s', (name, bend, f, direct, point) => {
  const expected = [direct(point)].flat();
  const optimize = bend > 0 ? minimize : maximize;
  const within = (e, limit) => (bend > 0 ? e.le(limit) : e.ge(limit));

  test('has its value at a solution, of data and of a parameter', () => {
    const x = variable(5, { lb: point, ub: point });
    const solution = optimum(minimize(sum(x)));
    for (const argument of [x, point, parameter(point)])
      expectClose(solution.values(f(argument)), expected, 1e-9);
  });

  test('as an objective, gives its value, and its gradient as the dual', () => {
    const x = variable(5);
    const solution = optimum(optimize(sum(f(x)), { fixed: x.eq(point) }));
    expectClose(solution.objective, total(expected));
    const gradient = point.map((v, i) => slope((step) => total([direct(point.with(i, v + step))].flat())));
    expectClose(solution.dual('fixed'), gradient, 1e-3);
  });

  test.each([1, 2])('as a constraint written %i times, is tight at its value', (copies) => {
    const x = variable(5);
    const e = f(x);
    const t = variable(e.shape);
    const solution = optimum(
      optimize(sum(t), { fixed: x.eq(point), limit: list(copies, () => within(e.times(2), t)) }),
    );
    expectClose(
      solution.values(t),
      expected.map((value) => 2 * value),
    );
    expectClose(total(solution.dual('limit')), -expected.length, 1e-5);
  });

  test.skipIf(name === 'power 0')('under a constant limit, has the dual of a finite difference', () => {
    const x = variable(5);
    const limit = parameter(0);
    const projection = minimize(sumSquares(x.minus(point)), { limit: within(sum(f(x)), limit) });
    const at = (step) => {
      limit.set(total(expected) - 0.3 * bend + 100 * step);
      return optimum(projection);
    };
    const [dual] = at(0).dual('limit');
    expect(Math.abs(dual)).toBeGreaterThan(1e-5);
    expectClose(dual, slope((step) => at(step).objective) / 100, 2e-3, 0);
  });

  test.skipIf(/^power [01]$/.test(name))('is refused on the wrong side', () => {
    expect(() => (bend > 0 ? maximize : minimize)(sum(f(variable(5))))).toThrow(
      bend > 0 ? /is convex/ : /is concave/,
    );
  });
});

describe('domains', () => {
  test.each([
    ['sqrt', (x) => model.sqrt(x).ge(-5)],
    ['geoMean', (x) => model.geoMean([x, 1, 1]).ge(-5)],
    ['power 0.3', (x) => model.power(x, 0.3).ge(-5)],
    ['power 3', (x) => model.power(x, 3).le(5)],
    ['entropy', (x) => model.entropy(x).ge(-5)],
  ])('%s with a loose limit keeps its argument nonnegative, and no more', (_, constraint) => {
    const x = variable();
    expectClose(optimum(minimize(x, { loose: constraint(x) })).objective, 0);
  });

  test('a value is NaN outside the domain, but not for the error of a solve', () => {
    const x = variable([], { lb: 1, ub: 1 });
    const solution = optimum(minimize(x));
    expect(solution.value(model.sqrt(x.minus(2)))).toBeNaN();
    expect(solution.value(model.sqrt(x.minus(1 + 1e-9)))).toBe(0);
    expect(solution.value(model.entropy(x.minus(1 + 1e-9)))).toBe(0);
    expect(solution.value(model.relEntropy(x.minus(1 - 1e-9), 0))).toBe(0);
  });

  test('logistic and logSumExp do not overflow', () => {
    const solution = optimum(minimize(variable([], { lb: 0 })));
    expect(solution.values(model.logistic([1000, -1000]))).toEqual([1000, 0]);
    expectClose(solution.value(model.logSumExp([1000, 1000])), 1000 + Math.LN2, 1e-15);
  });
});
