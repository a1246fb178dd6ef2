// What users meet with exponential and power cones, each with its answer in closed form.

import {
  concat,
  dot,
  entropy,
  exp,
  log,
  logistic,
  logSumExp,
  matmul,
  maximize,
  minimize,
  power,
  relEntropy,
  sum,
  variable,
} from 'coneprog/model';
import { describe, expect, it } from 'vitest';

const WEIGHTS = [1, 2, 3, 4];
const SIZES = [1e-9, 1e-4, 1, 1e4, 1e9];

function solved(model) {
  const solution = model.solve({ threads: 1 });
  expect(solution.status, solution.output.message).toBe('optimal');
  return solution;
}

function expectNear(found: number[], wanted: number[], unit = 1, tolerance = 1e-6) {
  expect(found).toHaveLength(wanted.length);
  const error = Math.max(...wanted.map((value, i) => Math.abs(found[i] - value)));
  expect(error, `${found} against ${wanted}`).toBeLessThan(tolerance * unit);
}

describe.each([50, 800, 1e4, 1e6])('an exponential of −%d, which is lost beside 1 or underflows', (depth) => {
  it('leaves the other terms of a sum right', () => {
    const x = variable(2, { lb: [-depth, -Infinity] });
    const solution = solved(minimize(sum(exp(x)).plus(dot([1, -2], x))));
    expectNear(solution.values(x), [-depth, Math.LN2]);
  });

  it('drops out of a logSumExp', () => {
    const x = variable();
    const solution = solved(minimize(logSumExp(concat([x, x.neg(), x.minus(depth)]))));
    expectNear([solution.objective], [Math.LN2]);
    // The objective is flat there, so its tolerance promises only half as many digits of x.
    expectNear([solution.value(x)], [0], 1, 1e-3);
  });
});

describe('probabilities that are exactly 0 at the optimum', () => {
  const p = variable(4);
  const total = sum(p).eq(1);

  it('come from a mean at the end of its range', () => {
    const solution = solved(maximize(sum(entropy(p)), { total, mean: dot([1, 1, 2, 3], p).eq(1) }));
    expectNear([...solution.values(p), solution.objective], [0.5, 0.5, 0, 0, Math.LN2], 1, 1e-5);
  });

  it('come from a prior that rules them out', () => {
    const solution = solved(minimize(sum(relEntropy(p, [0.2, 0.6, 0, 0])), { total }));
    expectNear(solution.values(p), [0.25, 0.75, 0, 0], 1, 1e-5);
  });

  it('come from outcomes that were never seen', () => {
    const solution = solved(minimize(sum(relEntropy([0.25, 0.75, 0, 0], p)), { total }));
    expectNear(solution.values(p), [0.25, 0.75, 0, 0], 1, 1e-5);
  });
});

describe('a logistic fit', () => {
  const separable = [
    [-1, -1],
    [-2, 1],
    [-1, -3],
    [-3, 0.5],
  ];
  const fitted = (rows: number[][]) => solved(minimize(sum(logistic(matmul(rows, variable(2))))));

  it('says that the optimum is not attained on separable data', () => {
    const solution = fitted(separable);
    expectNear([solution.objective], [0], 1, 1e-5);
    expect(solution.output.message).toMatch(/attained/);
  });

  it('says so too where only one feature separates', () => {
    const solution = fitted([
      [-1, 0],
      [-2, 0],
      [0, 1],
      [0, -1],
    ]);
    expectNear([solution.objective], [2 * Math.LN2], 1, 1e-5);
    expect(solution.output.message).toMatch(/attained/);
  });

  it('does not say so where the classes overlap', () => {
    expect(fitted([...separable, [1, 0.1]]).output.message).not.toMatch(/attained/);
  });
});

describe.each(SIZES)('amounts near %d', (size) => {
  const x = variable(4);
  const shares = WEIGHTS.map((weight) => (size * weight) / 10);

  it('share a budget by their logarithms', () => {
    const solution = solved(maximize(dot(WEIGHTS, log(x)), { budget: sum(x).le(size) }));
    expectNear(solution.values(x), shares, size);
    expectNear(solution.dual('budget'), [10 / size], 10 / size);
  });

  it('balance their logarithms against a price', () => {
    const solution = solved(maximize(dot(WEIGHTS, log(x)).minus(sum(x).times(10 / size))));
    expectNear(solution.values(x), shares, size);
  });

  it('spread by their entropy', () => {
    const utility = sum(entropy(x)).plus(dot(WEIGHTS.map(Math.log), x));
    expectNear(solved(maximize(utility, { total: sum(x).eq(size) })).values(x), shares, size);
  });

  it('split a trade by its impact to the power 1.5', () => {
    const impact = dot(
      WEIGHTS.map((weight) => weight ** -0.5),
      power(x, 1.5),
    );
    expectNear(solved(minimize(impact, { total: sum(x).eq(size) })).values(x), shares, size);
  });
});

it('takes the logarithms of amounts near 1e-9 and near 1e9 together', () => {
  const x = variable(2);
  const [small, large] = solved(maximize(sum(log(x)), { budget: dot([1e9, 1e-9], x).le(2) })).values(x);
  expectNear([small * 1e9, large / 1e9], [1, 1]);
});
