import { Solver } from 'coneprog';
import {
  abs,
  dot,
  log,
  maximize,
  minimize,
  norm,
  parameter,
  quadForm,
  semidefinite,
  sqrt,
  square,
  sum,
  sumSquares,
  trace,
  variable,
  variables,
} from 'coneprog/model';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { expectClose, expectError, list, optimum, seededNormal, seededUniform } from './support.js';

afterEach(() => vi.restoreAllMocks());

describe('duals', () => {
  test.each([
    [minimize, (e, r) => e.ge(r), 1],
    [minimize, (e, r) => e.eq(r), 1],
    [maximize, (e, r) => e.le(r), 1],
    [maximize, (e, r) => e.eq(r), 1],
    [minimize, (e, r) => e.neg().le(r), -1],
    [maximize, (e, r) => e.neg().ge(r), -1],
  ])('are slopes in the right-hand side: %o, %s', (optimize, relate, sign) => {
    const [x, y] = [variable(), variable([], { lb: 1, ub: 1 })];
    for (const e of [x.times(2), x.times(2).plus(y)]) {
      expectClose(optimum(optimize(x.times(6), { a: relate(e, 5) })).dual('a'), [3 * sign]);
    }
  });

  test('follow the entries of a list, row after row', () => {
    const [X, y] = [variable([2, 2]), variable()];
    const solution = optimum(
      minimize(
        dot(
          [
            [1, 2],
            [3, 4],
          ],
          X,
        ).plus(y.times(5)),
        { all: [y.ge(0), [X.ge(0)]], none: [] },
      ),
    );
    expectClose(solution.dual('all'), [5, 1, 2, 3, 4]);
    expect(solution.dual('none')).toEqual([]);
  });

  test('of a semidefinite constraint are the slopes in a matrix on its right', () => {
    const X = variable([2, 2], { symmetric: true });
    const C = [
      [2, -1],
      [-1, 3],
    ];
    const constraints = {
      floor: semidefinite(
        X.minus([
          [1, 5],
          [5, 2],
        ]),
      ),
    };
    const model = minimize(dot(C, X), constraints);
    expect(model.toProblem().cones[0].G).toMatchObject({
      rowPtr: [0, 1, 2, 3],
      colIndices: [0, 1, 2],
      values: [1, 1, 1],
    });
    expectClose(optimum(model).dual('floor'), C);
    expectClose(optimum(maximize(trace(X).neg(), constraints)).dual('floor'), [-1, 0, 0, -1]);
  });
});

describe('parameters', () => {
  test('reuse one Solver, which gets only what changed', () => {
    const [update, solve] = ['update', 'solve'].map((method) => vi.spyOn(Solver.prototype, method));
    const [cost, demand, cap, radius] = [parameter([1, 2]), parameter(1), parameter(5), parameter(9)];
    const x = variable(2, { lb: 0, ub: cap });
    const model = minimize(dot(cost, x), { demand: sum(x).ge(demand), ball: norm(x).le(radius) });
    const objectives = [
      () => {},
      () => cost.set([3, 2]),
      () => demand.set(4),
      () => cap.set(3),
      () => cap.set(3),
      () => radius.set(8),
    ].map((change) => {
      change();
      return optimum(model).objective;
    });
    expectClose(objectives, [1, 2, 8, 9, 9, 9]);
    expect(update.mock.calls.map(([changes]) => Object.keys(changes))).toEqual([
      ['f'],
      ['b'],
      ['ub'],
      ['socConstraints'],
    ]);
    expect(new Set(solve.mock.contexts).size).toBe(1);
  });

  test('may change sign, and turn a row into a bound or into nothing', () => {
    const a = parameter([1, 1]);
    const x = variable(2, { lb: -3, ub: 3 });
    const model = maximize(dot([2, 1], x), { row: dot(a, x).le(1) });
    for (const [value, objective, dual] of [
      [[1, 1], 4, 1],
      [[2, 0], 4, 1],
      [[0, 0], 9, 0],
      [[0, -1], 9, 0],
      [[1, 4], 5.5, 0.25],
    ]) {
      a.set(value);
      const solution = optimum(model);
      expectClose([solution.objective, solution.dual('row')], [objective, dual]);
    }
  });

  test('are checked for convexity at each solve', () => {
    const weight = parameter(-1, { name: 'weight' });
    const x = variable([], { lb: 1, name: 'x' });
    const model = minimize(square(x).times(weight).plus(x), { size: abs(x).times(weight).le(5) });
    expectError(() => model.solve(), 'NOT_CONVEX', "parameters' present values", 'weight * square(x)');
    for (const value of [2, 0, 3]) {
      weight.set(value);
      expectClose(optimum(model).objective, value + 1);
    }
    weight.set(-1);
    expectError(() => minimize(x, { size: abs(x).times(weight).le(5) }).toProblem(), 'NOT_CONVEX', "'size'");
  });

  test('may be the matrix of a quadratic form', () => {
    const P = parameter([
      [1, 0],
      [0, 1],
    ]);
    const x = variable(2);
    const model = maximize(sum(x), { risk: quadForm(x, P).le(2) });
    expectClose(optimum(model).objective, 2);
    P.set([
      [1, 2],
      [2, 1],
    ]);
    expectError(() => model.solve(), 'NOT_CONVEX', 'indefinite');
    P.set([
      [4, 0],
      [0, 4],
    ]);
    expectClose(optimum(model).objective, 1);
  });

  test('leave earlier solutions as they were, even while those are still solved', async () => {
    const target = parameter(0);
    const x = variable([], { ub: 2.5 });
    const model = minimize(square(x.minus(target)), { reach: x.ge(target) });
    const running = [1, 2, 3].map((value) => {
      target.set(value);
      return model.solveAsync();
    });
    model.dispose();
    const [one, two, three] = await Promise.all(running);
    target.set(-1);
    expectClose(optimum(model).value(target), -1);
    expectClose([one.value(x.plus(target)), two.value(x.plus(target))], [2, 4], 1e-2);
    expect(await three.conflictAsync()).toEqual([
      { name: 'reach', index: 0 },
      { name: 'x1.ub', index: 0 },
    ]);
    one.values(x).fill(7);
    expectClose(one.value(x), 1, 1e-2);
    expect(() => Object.assign(one, { objective: 7 })).toThrow(TypeError);
  });

  test('survive an aborted solve', async () => {
    const x = variable();
    const model = minimize(x, { floor: x.ge(parameter(2)) });
    await expect(model.solveAsync({ signal: AbortSignal.abort() })).rejects.toThrow(/abort/i);
    expectClose((await model.solveAsync()).objective, 2);
  });
});

describe('conflicts', () => {
  const named = (model) =>
    model
      .solve()
      .conflict()
      .map(({ name, index }) => `${name} ${index}`);

  test('name entries and bounds, and no innocent one', () => {
    const x = variable(3, { lb: 0, ub: [4, 1, 9], name: 'stock' });
    const model = minimize(sum(x), { idle: x.le(50), needs: [x.at(2).ge(1), sum(x.slice(0, 2)).ge([2, 6])] });
    expect(named(model)).toEqual(['needs 2', 'stock.ub 0', 'stock.ub 1']);
    expect(model.solve().conflict().minimal).toBe(true);
  });

  test('see a limit that a tighter one hides, and bounds that cross', () => {
    const { a, b } = variables(['a', 'b'], { lb: 0 });
    expect(named(minimize(a, { low: a.plus(b).le(1), high: a.plus(b).ge(2) }))).toEqual(['low 0', 'high 0']);
    expect(named(minimize(variable([], { lb: 2, ub: 1, name: 'c' })))).toEqual(['c.lb 0', 'c.ub 0']);
  });

  test('take all the rows of an entry as one', () => {
    const x = variable(3);
    const constraints = { idle: sumSquares(x).le(100), near: norm(x, 1).le(1), far: sum(x).ge(2) };
    expect(named(minimize(0, constraints))).toEqual(['near 0', 'far 0']);
  });

  test.each([
    ['sqrt', sqrt],
    ['log', log],
  ])('blame the domain of %s on the constraint that holds it', (_, f) => {
    const [x, y] = [variable(2), variable()];
    const shared = f(x);
    expect(named(minimize(0, { holds: shared.ge(y), negative: x.at(1).le(-1) }))).toEqual([
      'holds 1',
      'negative 0',
    ]);
    expect(named(maximize(sum(shared), { holds: shared.ge(y), negative: x.at(1).le(-1) }))).toEqual([
      'negative 0',
    ]);
  });

  test('hold a semidefinite constraint as its first entry', () => {
    const X = variable([2, 2], { symmetric: true });
    const model = minimize(0, { shape: [X.at(0, 0).le(9), semidefinite(X)], corner: X.at(1, 1).le(-1) });
    expect(named(model)).toEqual(['shape 1', 'corner 0']);
  });

  test.each(list(20, (seed) => seed + 1))('are infeasible and minimal when solved apart: seed %i', (seed) => {
    const [normal, uniform] = [seededNormal(seed), seededUniform(seed)];
    const x = variable(3);
    const kinds = [
      (e) => e.at(0).le(-1),
      (e) => norm(e).le(1),
      (e) => norm(e, 1).le(2),
      (e) => sumSquares(e).le(1),
      (e) => sum(sqrt(e)).ge(1),
    ];
    const all = list(25, () =>
      kinds[Math.floor(5 * uniform())](x.times(list(3, normal)).plus(list(3, normal))),
    );
    const members = minimize(0, { all })
      .solve()
      .conflict()
      .map(({ index }) => all[index]);
    expect(minimize(0, members).solve().status).toBe('infeasible');
    for (const k of members.keys())
      expect(minimize(0, members.toSpliced(k, 1)).solve().status).toBe('optimal');
  });
});
