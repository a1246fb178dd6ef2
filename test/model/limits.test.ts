// A parameter that is one side of a constraint moves right-hand sides. Each case is held to the same model with numbers.

import * as m from 'coneprog/model';
import { expect, test } from 'vitest';
import { expectClose, optimum } from './support.js';

const CASES = {
  row: (x, p) => m.sum(x).le(p),
  'row, turned': (x, p) => m.concat([p, p]).ge(m.diff(x).neg().plus(0.25)),
  equality: (x, p) => m.sum(x).plus(1).eq(p),
  bound: (x, p) => x.le(p),
  norm: (x, p) => m.norm(x).times(3).le(p),
  'norm of one entry': (x, p) => m.abs(x.at(0).plus(1)).le(p),
  'largest entry': (x, p) => m.norm(x.minus(0.1), Infinity).le(p),
  'p-norm': (x, p) => m.norm(x, 3).le(p),
  squares: (x, p) => m.sumSquares(x).plus(0.25).le(p),
  'squares and a variable': (x, p) => m.sumSquares(x).plus(x.at(0)).le(p),
  exponential: (x, p) => m.exp(x).le(p),
  eigenvalue: (x, p) => m.lambdaMax(m.diag(x)).le(p),
  'function of the parameter': (x, p) => m.sum(x).le(m.square(p).plus(1)),
  'also a factor': (x, p) => m.sum(x).times(p).le(p),
  'also in a bound': (x, p) => [m.sum(x).le(p), x.at(2).le(p)],
};

test.for(Object.keys(CASES))('%s', (name) => {
  const write = (p) => {
    const x = m.variable(3);
    return { x, model: m.minimize(m.sumSquares(x.minus([9, 5, 7])), { limit: CASES[name](x, p) }) };
  };
  const p = m.parameter(0.5);
  const moved = write(p);
  for (const value of [0.5, 2, 1e9, 0.75, 3]) {
    p.set(value);
    const fresh = write(m.sum([value]));
    expect(moved.model.toProblem().f).toEqual(fresh.model.toProblem().f);
    if (value > 100) moved.model.solve();
    else {
      const [found, expected] = [optimum(moved.model), optimum(fresh.model)];
      expectClose(found.values(moved.x), expected.values(fresh.x), 1e-5);
      expectClose(found.dual('limit'), expected.dual('limit'), 1e-4);
    }
  }
});

test('a huge limit is none, and an earlier solution keeps its own values', () => {
  const [x, p] = [m.variable(2), m.parameter([1, 1])];
  const model = m.minimize(m.sumSquares(x.minus(3)), {
    limit: m
      .matmul(
        [
          [1, 1],
          [1, -1],
        ],
        x,
      )
      .le(p),
  });
  const first = optimum(model);
  p.set([2, 1]);
  expectClose(optimum(model).values(x), [1, 1]);
  p.set([1e30, -2]);
  expectClose(optimum(model).values(x), [2, 4]);
  expectClose(
    [first.values(x), first.values(p)],
    [
      [0.5, 0.5],
      [1, 1],
    ],
  );
});

test('a conflict is that of the new limits', () => {
  const [x, p] = [m.variable(2), m.parameter(3)];
  const model = m.minimize(m.norm(x), { least: m.sum(x).ge(2), most: m.sum(x).le(p) });
  optimum(model);
  p.set(1);
  expect(
    model
      .solve()
      .conflict()
      .map(({ name }) => name),
  ).toEqual(['least', 'most']);
});
