import { join } from 'node:path';
import { coneprog, readProblem, sparse, writeProblem } from 'coneprog';
import {
  abs,
  diag,
  diff,
  dot,
  huber,
  matmul,
  max,
  maximize,
  minimize,
  norm,
  parameter,
  quadForm,
  square,
  sum,
  sumSquares,
  variable,
} from 'coneprog/model';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../project/tree.js';
import { expectClose, list, optimum, seededNormal, TIGHT, total } from './support.js';

const normal = seededNormal(5);
const A = list(12, () => list(4, normal));
const b = list(12, normal);
const S = [
  [0.04, 0.01],
  [0.01, 0.09],
];
const folder = scratchFolder();

describe('what an expert would write', () => {
  test('a quadratic objective is H, and nothing more', () => {
    const x = variable(2);
    const problem = minimize(
      quadForm(x.minus([1, 0]), S)
        .times(50)
        .plus(square(x.at(1).times(2))),
    ).toProblem();
    expect(Object.keys(problem).sort()).toEqual(['H', 'f', 'offset', 'sense', 'variableNames']);
    expectClose(problem.f, [-4, -1]);
    expectClose(problem.offset, 2);
    expectClose(total(problem.H.values), 4 + 1 + 1 + 9 + 8);
  });

  test('a squared residual keeps its matrix, and a Huber loss needs no cone', () => {
    const residual = matmul(A, variable(4)).minus(b);
    const problem = minimize(sumSquares(residual)).toProblem();
    expect([problem.Aeq.values.length, problem.H.values.length]).toEqual([48 + 12, 12]);
    expect(problem.socConstraints).toBeUndefined();
    expect(minimize(sum(huber(residual))).toProblem().socConstraints).toBeUndefined();
  });

  test('limits on one variable are bounds, and keep their duals', () => {
    const x = variable(3, { lb: -5 });
    const constraints = {
      cap: x.times(2).le([2, 4, Infinity]),
      loose: x.le(9),
      size: abs(x.at(2)).le(3),
      floor: x.neg().le(4),
    };
    const model = maximize(dot([3, -1, -2], x), constraints);
    expect(model.toProblem()).toMatchObject({ lb: [-4, -4, -3], ub: [1, 2, 3] });
    expect(model.toProblem().A).toBeUndefined();
    const solution = optimum(model);
    expectClose(
      ['cap', 'loose', 'size', 'floor'].map((name) => solution.dual(name)),
      [1.5, 0, 0, 0, 0, 0, 2, 0, 1, 0],
    );
  });

  test('a constraint that repeats a bound gets its dual', () => {
    const x = variable([], { lb: 0 });
    expectClose(optimum(minimize(x.times(3), { floor: x.ge(0) })).dual('floor'), [3]);
  });

  test('a limit on a sum of variances is one plain cone of their size', () => {
    const w = variable(2);
    const risk = quadForm(w, S)
      .plus(sumSquares(w.times(0.1)))
      .times(4);
    const problem = minimize(risk.minus(sum(w)), { risk: risk.le(1e-6) }).toProblem();
    expect(problem.f).toHaveLength(2);
    expect(problem.H).toBeDefined();
    expect(problem.socConstraints.sizes).toEqual([5]);
    expect(problem.socConstraints.rotated).toBeUndefined();
    expectClose(problem.socConstraints.h[0], -1e-3, 1e-15);
  });

  test('a norm under a limit needs no variable, and a shared one is built once', () => {
    const x = variable(4);
    expect(minimize(sum(x), { ball: sum(x).plus(norm(x)).le(1) }).toProblem().f).toHaveLength(4);
    const size = norm(matmul(A, x));
    const shared = minimize(size, { limits: list(5, (k) => size.plus(x.at(k % 4)).le(k)) }).toProblem();
    expect([shared.f.length, shared.socConstraints.sizes]).toEqual([5, [13]]);
  });

  test('a long expression that many entries share is written once', () => {
    const x = variable(1000);
    const model = minimize(max(x.minus(sum(x).dividedBy(1000))), { ends: x.at(0).minus(x.at(1)).ge(1000) });
    const { A, Aeq } = model.toProblem();
    expect(A.values.length + Aeq.values.length).toBeLessThan(5000);
    expectClose(optimum(model).objective, 1);
  });

  test('a huge sparse matrix stays sparse, through parameters too', () => {
    const n = 200_000;
    const x = variable(n);
    const shift = parameter(sparse([0, 5], [1, n - 1], [1, 2], n, n));
    const weights = diag(new Float64Array(n).fill(2));
    const problem = minimize(dot({ size: n, indices: [3], values: [1] }, matmul(weights, x)), {
      two: matmul(shift.transpose().times(3), x).slice(0, 2).eq(1),
    }).toProblem();
    expect([problem.f[3], problem.Aeq.colIndices, problem.Aeq.values]).toEqual([2, [0], [3]]);
  });

  test('a covariance that is indefinite only by its digits is solved, and the message says so', () => {
    const loadings = list(8, () => list(2, normal));
    const rounded = loadings.map((u) => loadings.map((v) => Number((u[0] * v[0] + u[1] * v[1]).toFixed(4))));
    const w = variable(8, { lb: 0, ub: 1 });
    for (const model of [
      minimize(quadForm(w, rounded).dividedBy(3).plus(sumSquares(w).times(1e-9)).minus(sum(w))),
      maximize(sum(w), [quadForm(w, rounded).le(1)]),
    ]) {
      expect(optimum(model).output.message).toContain('only by the rounding of its digits');
    }
  });

  test('rounding makes no conflict', () => {
    const x = variable([], { lb: 0.1 });
    const constraints = {
      top: x.times(3).le(0.3),
      none: x.times(0.1).plus(x.times(0.2)).le(x.times(0.3)),
      sum: sum([0.1, 0.2]).le(0.3),
    };
    expectClose(optimum(maximize(x, constraints)).objective, 0.1, 1e-12);
  });
});

describe('loops', () => {
  const N = 100_000;

  test('a sum of 100,000 terms is compiled, evaluated and printed', () => {
    const x = variable(N, { lb: 1 });
    let cost = x.at(0);
    for (let i = 1; i < N; i++)
      cost = cost.plus(
        x
          .neg()
          .at(i)
          .times(-(i % 3)),
      );
    expect(total(minimize(cost).toProblem().f)).toBe(N);
    expect(String(cost).length).toBeLessThan(200);

    const y = variable([], { lb: 1 });
    let deep = norm([y, 0]);
    for (let i = 1; i < N; i++) deep = deep.plus(y);
    expectClose(optimum(minimize(deep)).value(deep), N);
    expect(() => maximize(deep)).toThrow(/through the convex norm/);
  });

  test('a running total that is limited at each step takes linear room', () => {
    const steps = 1000;
    const made = variable(steps, { lb: 0 });
    let stock = made.at(0).times(0);
    const never = list(steps, (t) => {
      stock = stock.plus(made.at(t)).minus(1);
      return stock.ge(0);
    });
    const model = minimize(
      dot(
        list(steps, (t) => 2 - t / steps),
        made,
      ),
      { never },
    );
    expect(model.toProblem().A.values.length).toBeLessThan(10 * steps);
    const solution = optimum(model);
    expectClose(solution.objective, 1.5 * steps + 0.5);
    expectClose(
      solution.dual('never').slice(0, -1),
      list(steps - 1, () => 1 / steps),
      1e-2,
      0,
    );
  });

  test('an expression that is doubled 200 times is not walked 2²⁰⁰ times', () => {
    let e = variable(2);
    for (let k = 0; k < 200; k++) e = e.plus(e).dividedBy(2);
    expect(minimize(sum(e)).toProblem().f).toEqual([1, 1]);
  });

  test('loops and vectors give the same problem', () => {
    const x = variable(4);
    const whole = minimize(norm(diff(x), 1), { rows: matmul(A, x).le(b) });
    const loop = minimize(sum(list(3, (i) => abs(x.at(i + 1).minus(x.at(i))))), {
      rows: A.map((row, i) => dot(row, x).le(b[i])),
    });
    const { f, A: rows, b: limits, inequalityNames } = loop.toProblem();
    expect(whole.toProblem()).toMatchObject({ f, b: limits, inequalityNames, A: { rowPtr: rows.rowPtr } });
  });
});

describe('toProblem', () => {
  const [x, unnamed, again] = [variable(4, { name: 'x', lb: -1 }), variable(), variable([], { name: 'x' })];
  const model = maximize(
    sum(x)
      .minus(sumSquares([unnamed, again.minus(1)]))
      .plus(7),
    {
      fit: norm(matmul(A, x).minus(b)).le(5),
      gap: abs(diff(x.slice(0, 3))).le(1),
      tie: unnamed.eq(x.at(0)),
    },
  );

  test('has names', () => {
    expect(model.toProblem()).toMatchObject({
      variableNames: ['x[0]', 'x[1]', 'x[2]', 'x[3]', 'x1', 'x~2'],
      inequalityNames: ['gap[0]', 'gap[0]~2', 'gap[1]', 'gap[1]~2'],
      equalityNames: ['tie'],
      socNames: ['fit'],
    });
  });

  test('means the same after JSON and after a file, and is the caller’s to change', async () => {
    const { objective } = optimum(model);
    expectClose(coneprog(JSON.parse(JSON.stringify(model.toProblem())), TIGHT).fval, objective);
    await writeProblem(join(folder, 'model.json'), model.toProblem());
    expectClose(coneprog(await readProblem(join(folder, 'model.json')), TIGHT).fval, objective);
    model.toProblem().f.fill(0);
    expect(optimum(model).objective).toBe(objective);
  });
});

test('a model without variables is solved', () => {
  expect(optimum(minimize(3, { holds: parameter(1).le(2) })).objective).toBe(3);
  expect(
    minimize(3, { fails: parameter(3).le(2) })
      .solve()
      .conflict(),
  ).toEqual([{ name: 'fails', index: 0 }]);
});

test('dense products add up with other terms on the same variables', () => {
  const x = variable(2);
  const [P, Q] = [
    [
      [0.1, 2],
      [0, 4],
    ],
    [
      [0.2, -2],
      [3, 1],
    ],
  ];
  const e = x.times(-0.3).plus(matmul(P, x)).plus(matmul(Q, x)).plus(x.at(1));
  const { Aeq } = minimize(0, { rows: e.eq(1) }).toProblem();
  expect([Aeq.rowPtr, Aeq.colIndices]).toEqual([
    [0, 1, 3],
    [1, 1, 0],
  ]);
  expectClose(Aeq.values, [1, 5.7, 3]);
});

test('quadratic terms give the same H in any order, with plain lists', () => {
  const x = variable(3);
  const [first, last] = [square(x.at(0).minus(1)), quadForm(x.slice(1, 3).minus([2, 3]), S)];
  for (const objective of [first.plus(last), last.plus(first)]) {
    const problem = minimize(objective, { budget: sum(x).le(9) }).toProblem();
    expect(JSON.parse(JSON.stringify(problem))).toEqual(problem);
    expectClose(coneprog(problem, TIGHT).x, [1, 2, 3]);
  }
});
