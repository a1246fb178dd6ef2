// What users of other solvers have reported.

import { coneprog, exponentialcones, powercones, secondordercone, semidefinitecone, verify } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { seededUniform } from '../../examples/lib/random.js';
import { dot, expectClose } from '../api/support.js';
import { times } from './problems.js';

describe.each([1e5, 1e7, 1e9, 1e12])('a big M of %d', (M) => {
  test('lets nothing leak through a switch that is nearly off', () => {
    // Make 5 at 1 each after a set-up of 1000, or buy at 100 each.
    const problem = {
      f: [1000, 1, 100],
      A: [
        [-M, 1, 0],
        [0, -1, -1],
      ],
      b: [0, -5],
      lb: 0,
      ub: [1, Infinity, Infinity],
      integers: [0],
    };
    const bought = coneprog(problem);
    expect(bought.status).toBe('optimal');
    expectClose([bought.fval, ...bought.x], [500, 0, 0, 5]);
    expectClose(coneprog({ ...problem, b: [0, -50] }).x, [1, 50, 0]);
  });

  test('keeps jobs apart, also in Unix seconds', () => {
    for (const now of [0, 1.7e9]) {
      // Jobs of 600 s and 300 s on one machine, with the least sum of waiting times; x[0] says which is first.
      const A = [
        [M, 1, -1],
        [-M, -1, 1],
      ];
      const ub = [1, now + 86400, now + 86400];
      const { status, x } = coneprog({
        f: [0, 1, 1],
        offset: -2 * now,
        A,
        b: [M - 600, -300],
        lb: [0, now, now],
        ub,
        integers: [0],
      });
      expect(status).toBe('optimal');
      expectClose([x[0], x[1] - now, x[2] - now], [0, 300, 0], 1e-3);
    }
  });
});

test('fractional bounds are rounded inwards, and an integer fixed at a fraction is infeasible', () => {
  expect(coneprog({ f: [1, -1], lb: [0.5, -3.5], ub: [7.5, -0.25], integers: [0, 1] }).x).toEqual([1, -1]);
  for (const [lb, ub] of [
    [2.5, 2.5],
    [0.2, 0.8],
    [1 + 1e-9, 2 - 1e-9],
  ]) {
    expect(coneprog({ f: [1], lb, ub, integers: [0] })).toMatchObject({ status: 'infeasible', x: null });
  }
  expect(coneprog({ f: [1], Aeq: [[2]], beq: [5], integers: [0] }).status).toBe('infeasible');
});

test('a row of large whole numbers holds to the last unit', () => {
  const problem = { f: [-1, -1], A: [[40000001, 60000000]], b: [1e8], lb: 0, ub: 1, integers: [0, 1] };
  expect(coneprog(problem).fval).toBe(-1);
  expect(coneprog({ ...problem, b: [1e8 + 1] }).fval).toBe(-2);
});

test.each([
  ['an odd sum of even numbers', { Aeq: [[2, -4, 6]], beq: [1] }],
  [
    'a thin endless strip',
    {
      A: [
        [3, -3, 0],
        [-3, 3, 0],
      ],
      b: [2, -1],
    },
  ],
  [
    'a number that is both even and odd',
    {
      Aeq: [
        [1, -2, 0],
        [1, 0, -2],
      ],
      beq: [0, 1],
    },
  ],
  [
    'a ball between the whole points',
    {
      socConstraints: secondordercone(
        [
          [1, 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ],
        [0.5, 0.5, 0.5],
        [],
        -0.8,
      ),
    },
  ],
])('a feasible relaxation has no integer point: %s', (_, constraints) => {
  expect(coneprog({ f: [0, 0, 0], ...constraints }).status).toBe('optimal');
  const result = coneprog({ f: [0, 0, 0], ...constraints, integers: [0, 1, 2] });
  expect(result).toMatchObject({ status: 'infeasible', x: null, certificate: null });
});

test('an infeasible relaxation gives its certificate', () => {
  const problem = {
    f: [1, 1],
    A: [
      [1, 1],
      [-1, -1],
    ],
    b: [1, -2],
    integers: [0],
  };
  const result = coneprog(problem);
  expect(result.status).toBe('infeasible');
  expect(result.certificate).not.toBeNull();
  expect(verify(problem, result).ok).toBe(true);
});

test('an unbounded relaxation is unbounded only if there is an integer point', () => {
  const problem = { f: [0, 0, -1], Aeq: [[3, 5, 0]], beq: [8], lb: 0, integers: [0, 1] };
  const result = coneprog(problem);
  expect(result.status).toBe('unbounded');
  expect(verify(problem, result).ok).toBe(true);
  expect(coneprog({ ...problem, beq: [7] }).status).toBe('infeasible');
  const line = { f: [-1, -1], Aeq: [[6, -10]], beq: [4], integers: [0, 1] };
  expect(coneprog(line).status).toBe('unbounded');
  expect(coneprog({ ...line, beq: [3] }).status).toBe('infeasible');
});

test('free integers are found, however far from 0', () => {
  const target = [123456.3, -98765.7];
  const socConstraints = secondordercone(
    [
      [1, 0, 0],
      [0, 1, 0],
    ],
    target,
    [0, 0, 1],
    0,
  );
  expect(coneprog({ f: [0, 0, 1], socConstraints, integers: [0, 1] }).x.slice(0, 2)).toEqual([
    123456, -98766,
  ]);
  const H = [
    [2, 1],
    [1, 2],
  ];
  expect(
    coneprog(
      { H, f: H.map((row) => -dot(row, [-40.2, 70.1])), integers: [0, 1] },
      { relativeGapTolerance: 0 },
    ).x,
  ).toEqual([-40, 70]);
  const { x } = coneprog({ f: [0, 0], Aeq: [[17, 29]], beq: [1], integers: [0, 1] });
  expect(dot([17, 29], x)).toBe(1);
});

test.each([1, 2, 3])('twelve general integers of nearly equal value for money (%d)', (seed) => {
  const uniform = seededUniform(seed);
  const prices = times(12, () => 1000 + Math.floor(9000 * uniform()));
  const values = prices.map((price) => price + Math.floor(5 * uniform()));
  const budget = 100_003;
  const best = new Float64Array(budget + 1);
  for (const [j, price] of prices.entries()) {
    for (let money = price; money <= budget; money++)
      best[money] = Math.max(best[money], best[money - price] + values[j]);
  }
  const problem = {
    sense: 'max' as const,
    f: values,
    A: [prices],
    b: [budget],
    lb: 0,
    integers: [...prices.keys()],
  };
  expect(coneprog(problem, { relativeGapTolerance: 0 })).toMatchObject({
    status: 'optimal',
    fval: best[budget],
  });
});

test('the search ends where the optimum is 0', () => {
  // Any subset whose sum is at least 10 has no shortfall.
  const n = 40;
  const A = [
    [...times(n, (j) => -1 - j / 7), -1],
    [...times(n, (j) => 1 + j / 9), 0],
  ];
  const result = coneprog(
    {
      f: [...times(n, () => 0), 1],
      A,
      b: [-10, 30],
      lb: 0,
      ub: [...times(n, () => 1), Infinity],
      integers: times(n, (j) => j),
    },
    { maxNodes: 50 },
  );
  expect(result.status).toBe('optimal');
  expectClose(result.fval, 0);
});

test('an H that is indefinite by the rounding of its digits is solved', () => {
  // (x + 2y/3 − 3.4)², to three digits; y is continuous, so presolve rescales it.
  const H = [
    [1, 0.667],
    [0.667, 0.444],
  ];
  const { status, x } = coneprog({ H, f: [-3.4, -2.267], lb: 0, ub: [5, 0.1], integers: [0] });
  expect(status).toBe('optimal');
  expectClose(x, [3, 0.1]);
});

test('every kind of cone can have integers', () => {
  // The least t − 5x with exp(x) ≤ t.
  const growth = coneprog({
    f: [-5, 1],
    cones: exponentialcones(
      [
        [1, 0],
        [0, 0],
        [0, 1],
      ],
      [0, -1, 0],
    ),
    integers: [0],
  });
  expectClose(growth.x, [2, Math.exp(2)]);
  // The least t − 10x with |x|³ ≤ t.
  const cube = coneprog({
    f: [-10, 1],
    cones: powercones(
      [
        [0, 1],
        [0, 0],
        [1, 0],
      ],
      [0, -1, 0],
      1 / 3,
    ),
    integers: [0],
  });
  expectClose(cube.x, [2, 8]);
  // The least 2x + 3y with [x 3.5; 3.5 y] semidefinite.
  const matrix = coneprog({
    f: [2, 3],
    cones: semidefinitecone(
      [
        [1, 0],
        [0, 0],
        [0, 1],
      ],
      [0, -3.5, 0],
      2,
    ),
    integers: [0, 1],
  });
  expect(matrix.x).toEqual([5, 3]);
});
