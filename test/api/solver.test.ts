import { createRequire } from 'node:module';
import { coneprog, coneprogAsync, type Problem, Solver, secondordercone, verify } from 'coneprog';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { portfolioData, portfolioProblem } from '../../examples/models/portfolio.js';
import {
  disc,
  expectClose,
  identity,
  LINEAR_SOLVERS,
  optimal,
  randomProblem,
  refusal,
  timeless,
} from './support.js';

const { addon } = createRequire(import.meta.url)('../../dist/solve/addon.js');

const base = randomProblem(1);
const other = randomProblem(2);

/** Each is laid over the one before. */
const CHANGES = [
  { f: other.f },
  { A: other.A, b: other.b },
  { socConstraints: other.socConstraints },
  { lb: base.lb.with(2, 0.01), ub: base.ub.with(2, 0.01) },
  { lb: base.lb.with(0, -Infinity), ub: 3 },
  { b: other.b.with(1, Infinity) },
  { Aeq: [base.Aeq[0], base.Aeq[0]] },
  { beq: [0, 1] },
  { Aeq: null, beq: [] },
  { H: identity(6), offset: 4 },
  { H: undefined, sense: 'max' },
  { socConstraints: [], A: [], b: [], lb: null, ub: null },
  { f: [1, 2], socConstraints: disc().socConstraints, ub: 0.5 },
  { options: { maxIterations: 1 } },
];

describe.each(LINEAR_SOLVERS)('linearSolver %s', (linearSolver) => {
  test('after any update the answer is that of a fresh solve', async () => {
    const solver = new Solver(base, { linearSolver });
    let problem = base;
    const seen = new Set();
    for (const changes of [{}, ...CHANGES]) {
      solver.update(changes as never);
      problem = { ...problem, ...changes } as never;
      const fresh = coneprog(problem, { linearSolver });
      seen.add(fresh.status);
      expect(timeless(solver.solve())).toEqual(timeless(fresh));
      expect(timeless(await solver.solveAsync())).toEqual(timeless(fresh));
    }
    expect(seen).toEqual(new Set(['optimal', 'infeasible', 'unbounded', 'iteration-limit']));
  });

  test('a warm start reaches the same verdict after any update', () => {
    const solver = new Solver(base, { linearSolver, warmStart: true });
    let problem = base;
    for (const changes of [{}, ...CHANGES.slice(0, -1)]) {
      solver.update(changes as never);
      problem = { ...problem, ...changes } as never;
      const [warm, fresh] = [solver.solve(), coneprog(problem)];
      expect(warm.status).toBe(fresh.status);
      expect(verify(problem, warm).ok).toBe(true);
    }
  });
});

test('a warm start saves iterations after a small change', () => {
  const data = portfolioData();
  const solver = new Solver(portfolioProblem(data));
  solver.solve();
  solver.update({ f: data.returns.map((value, j) => value * (1 + 0.01 * Math.sin(j))) });
  const warm = optimal(solver.solve({ warmStart: true }));
  const cold = optimal(solver.solve());
  expect(warm.output.iterations).toBeLessThan(cold.output.iterations);
  expectClose(warm.fval, cold.fval);
});

test("it keeps its own copy, and reads the caller's arrays again only when given them", () => {
  const problem = randomProblem(3);
  const solver = new Solver(problem);
  problem.A[0].fill(9);
  problem.lb.fill(-0.01);
  solver.update({ offset: 0 });
  expect(timeless(solver.solve())).toEqual(timeless(coneprog(randomProblem(3))));
  solver.update({ lb: problem.lb });
  expect(timeless(solver.solve())).toEqual(timeless(coneprog({ ...randomProblem(3), lb: problem.lb })));
});

test.each(['min', 'max'] as const)(
  'new vectors alone are sent without the matrices, and kept (%s)',
  (sense) => {
    const resend = vi.spyOn(addon(), 'updateSolver');
    onTestFinished(() => resend.mockRestore());
    let problem: Problem = { ...base, sense };
    const solver = new Solver(problem);
    const f = Float64Array.from(other.f);
    for (const changes of [
      { f },
      { offset: 3 },
      { f: { size: 6, indices: [1, 1], values: [2, 3] }, beq: [0.1, 0] },
      { b: [1, null, 1e20, 2], lb: -0.3 },
      { ub: other.ub.with(0, 1e30), offset: null },
      { lb: null },
    ]) {
      solver.update(changes);
      problem = structuredClone({ ...problem, ...changes });
      f.fill(9);
      expect(timeless(solver.solve())).toEqual(timeless(coneprog(problem)));
    }
    expect(resend).not.toHaveBeenCalled();
    solver.update({ A: other.A });
    expect(resend).toHaveBeenCalledOnce();
    expect(timeless(solver.solve())).toEqual(timeless(coneprog({ ...problem, A: other.A })));
  },
);

test('either name of A and b replaces the other', () => {
  const solver = new Solver({ f: [-1], Aineq: [[1]], bineq: [1] });
  solver.update({ b: [6] });
  solver.update({ Aineq: [[2]] });
  expectClose(solver.solve().x, [3]);
});

test('messages go on naming the cones as they were given', () => {
  const ball = (radius) => secondordercone(identity(2), [], [], -radius);
  const solver = new Solver({ f: [0, 0], socConstraints: [ball(1e4), ball(1)] });
  solver.update({ lb: 2 });
  expect(solver.solve().output.message).toMatch(/(?<!of )socConstraints\[1\]/);
});

test.each([
  [{ f: other.f, b: [1] }, 'SIZE_MISMATCH'],
  [{ f: other.f, ub: base.ub.with(1, NaN) }, 'INVALID_NUMBER'],
  [{ lb: 0, f: { size: 6, indices: [0, 0], values: [1e308, 1e308] } }, 'INVALID_NUMBER'],
  [{ b: base.b, bineq: base.b }, 'INVALID_ARGUMENT'],
  [{ f: other.f, H: identity(6).with(0, [-1, 0, 0, 0, 0, 0]) }, 'NOT_CONVEX'],
  [{ sense: 'max' }, 'NOT_CONVEX'],
  [{ f: other.f, options: { maxIteration: 1 } }, 'UNKNOWN_OPTION'],
  [{ F: other.f }, 'UNKNOWN_FIELD'],
  [null, 'INVALID_ARGUMENT'],
])('rejected update %# leaves it as it was', (changes, code) => {
  const solver = new Solver({ ...base, H: identity(6) });
  const before = timeless(solver.solve());
  expect(refusal(() => solver.update(changes as never)).code).toBe(code);
  expect(timeless(solver.solve())).toEqual(before);
  solver.update({ sense: 'min' });
  expect(timeless(solver.solve())).toEqual(before);
});

test('use during a running solve is an error that does not disturb the solve', async () => {
  const solver = new Solver(base);
  const expectBusy = () => {
    for (const use of [() => solver.solve(), () => solver.update({}), () => solver.dispose()]) {
      expect(refusal(use).code).toBe('SOLVER_BUSY');
    }
  };
  const pending = solver.solveAsync();
  expectBusy();
  await expect(solver.solveAsync()).rejects.toMatchObject({ code: 'SOLVER_BUSY' });
  expect(timeless(await pending)).toEqual(timeless(solver.solve({ onIteration: expectBusy })));
});

test('it is free again as soon as an aborted solve rejects, running or waiting', async () => {
  const solver = new Solver(base);
  const expected = timeless(coneprog(base));
  const running = new AbortController();
  await expect(
    solver.solveAsync({ signal: running.signal, onIteration: () => running.abort(1) }),
  ).rejects.toBe(1);
  expect(timeless(solver.solve())).toEqual(expected);

  // A watched solve holds its thread until this one answers.
  const others = Array.from({ length: 200 }, () => coneprogAsync(disc(), { onIteration: () => true }));
  const waiting = new AbortController();
  const pending = solver.solveAsync({ signal: waiting.signal });
  waiting.abort(2);
  await expect(pending).rejects.toBe(2);
  expect(timeless(await solver.solveAsync())).toEqual(expected);
  await Promise.all(others);
});

test('use after dispose is an error, but a second dispose is not', async () => {
  const solver = new Solver(base);
  solver[Symbol.dispose]();
  solver.dispose();
  expect(refusal(() => solver.solve()).code).toBe('SOLVER_DISPOSED');
  expect(refusal(() => solver.update({})).code).toBe('SOLVER_DISPOSED');
  await expect(solver.solveAsync()).rejects.toMatchObject({ code: 'SOLVER_DISPOSED' });
});
