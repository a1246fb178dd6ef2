import { dot, maximize, minimize, norm, parameter, sum, variable } from 'coneprog/model';
import { expect, test } from 'vitest';
import { expectClose, expectError, optimum } from './support.js';

test('a knapsack has the best whole choice, and a bound', () => {
  const take = variable(4, { type: 'binary' });
  const solution = optimum(maximize(dot([10, 13, 7, 8], take), { weight: dot([3, 4, 2, 3], take).le(7) }));
  expect(solution.values(take)).toEqual([1, 1, 0, 0]);
  expect(solution.objective).toBe(23);
  expectClose(solution.output.bound, 23, 1e-4);
});

test('mix with cones and parameters', () => {
  const target = parameter([2.6, -1.2]);
  const x = variable(2, { type: 'integer' });
  const model = minimize(norm(x.minus(target)));
  expect(optimum(model).values(x)).toEqual([3, -1]);
  target.set([7.1, 3.8]);
  expect(optimum(model).values(x)).toEqual([7, 4]);
});

test('a limit that is whole but for rounding is reached', () => {
  const lots = variable([], { type: 'integer' });
  expect(optimum(maximize(lots, { budget: lots.times(0.1).le(0.3) })).objective).toBe(3);
});

test('a conflict may come from wholeness alone, and a binary keeps its range', () => {
  const [n, z] = [variable([], { type: 'integer' }), variable([], { type: 'binary' })];
  const odd = minimize(n, { idle: n.le(10), low: n.ge(0.2), high: n.le(0.8) }).solve();
  expect(odd.conflict().map(({ name }) => name)).toEqual(['low', 'high']);
  expect(
    minimize(z, { two: z.ge(2) })
      .solve()
      .conflict(),
  ).toEqual([{ name: 'two', index: 0 }]);
});

test('a search that ends without a point says so', () => {
  const x = variable(2, { type: 'integer', lb: 0, ub: 1000 });
  const solution = minimize(sum(x), { odd: dot([1002, -998], x).eq(1) }).solve({ maxTime: 0 });
  expect(solution.objective).toBeNull();
  expectError(() => solution.values(x), 'INVALID_ARGUMENT', 'needs a point');
});
