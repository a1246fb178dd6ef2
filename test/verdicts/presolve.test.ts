import { coneprog, secondordercone, verify } from 'coneprog';
import { expect, it } from 'vitest';
import { optimal } from '../api/support.js';
import { distance, list, planted } from './planted.js';

/** x + y ≤ 1 and x + y ≥ 1 + gap. */
const apart = (gap) => ({
  f: [1, 2],
  A: [
    [1, 1],
    [-1, -1],
  ],
  b: [1, -1 - gap],
  lb: 0,
});

it.each([
  [1e-4, 1e-6, 'infeasible'],
  [1e-4, 1e-2, 'optimal'],
  [1e-8, 1e-6, 'optimal'],
  [1e-8, 1e-11, 'infeasible'],
])('calls rows %d apart, at a tolerance of %d, %s', (gap, constraintTolerance, status) => {
  expect(coneprog(apart(gap), { constraintTolerance, optimalityTolerance: constraintTolerance }).status).toBe(
    status,
  );
});

it.each([
  [0.3333333333, 1e-6, 'optimal'],
  [0.33333333, 1e-6, 'optimal'],
  [0.33333333, 1e-10, 'infeasible'],
  [0.3333, 1e-6, 'infeasible'],
  [0.3333, 1e-3, 'optimal'],
])('calls thirds of %d, at a tolerance of %d, %s', (ub, constraintTolerance, status) => {
  const problems = [
    { f: [1, 1], Aeq: [[3, 0]], beq: [1], lb: 0, ub: [ub, 1] },
    { f: [1, 2, 3], Aeq: [[1, 1, 1]], beq: [1], lb: ub, ub },
    { f: [1, 2, 3], Aeq: [[1, 1, 1]], beq: [1], lb: 0, ub },
    { f: [1, 2, 3], A: [[-1, -1, -1]], b: [-1], ub },
  ];
  const options = { constraintTolerance, optimalityTolerance: constraintTolerance };
  expect(problems.map((problem) => coneprog(problem, options).status)).toEqual(problems.map(() => status));
});

it('calls a conflict of a minute in Unix seconds infeasible', () => {
  expect(coneprog({ f: [1], A: [[1]], b: [1.7e9], lb: 1.7e9 + 60 }).status).toBe('infeasible');
});

it('calls crossed bounds infeasible at any tolerance', () => {
  const problem = { f: [1], lb: 1 + 1e-7, ub: 1 };
  expect(
    [true, false].map((presolve) => coneprog(problem, { presolve, constraintTolerance: 1e-3 }).status),
  ).toEqual(['infeasible', 'infeasible']);
});

it('gives the same answers without presolve', () => {
  for (const { problem, x } of list(40, (seed) => planted(seed, { cones: seed % 3 }))) {
    const fixed = { ...problem, lb: problem.lb.with(0, x[0]), ub: problem.ub.with(0, x[0]) };
    expect(distance(optimal(coneprog(fixed, { presolve: false })).x, x)).toBeLessThan(1e-5);
  }
});

it('iterates on what presolve would have settled', () => {
  const small = [secondordercone([[1, 0]], [0], [0, 0], -2), secondordercone([], [], [0, 1], 1)];
  const problem = {
    f: [1, 1],
    A: [
      [1, 1],
      [0, 0],
    ],
    b: [Infinity, 1],
    socConstraints: small,
  };
  const [settled, iterated] = [true, false].map((presolve) => optimal(coneprog(problem, { presolve })));
  expect(distance([...settled.x, ...iterated.x], [-2, 1, -2, 1])).toBeLessThan(1e-9);
  expect([settled.output.iterations, iterated.output.iterations > 0]).toEqual([0, true]);
});

it('keeps the multipliers small along chains of equalities', () => {
  // Solving for x in the order of the first rows alone would triple a multiplier at each.
  const n = 80;
  const chain = list(n - 1, (i) => list(n, (j) => (j === i ? -3 : +(j === i + 1))));
  const spokes = list(n - 1, (i) => list(n, (j) => +(j === 0 || j === i + 1)));
  const problem = {
    f: list(n, () => 1),
    Aeq: [list(n, (j) => +(j === 0)), ...spokes, ...chain],
    beq: [1, ...spokes.map(() => 2), ...chain.map(() => -2)],
  };
  const result = optimal(coneprog(problem));
  expect(Math.max(...result.lambda.eqlin.map(Math.abs))).toBeLessThan(1e4);
  expect(verify(problem, result).ok).toBe(true);
});

it('lets no limit turn a provisional certificate into a verdict', () => {
  // The rows meet only at x = 10⁹ + 1, so a certificate comes close for a while.
  const problem = {
    f: [1, 0],
    A: [
      [-1, 1],
      [1, -1 - 1e-9],
    ],
    b: [-1, 0],
  };
  const statuses = list(60, (maxIterations) => coneprog(problem, { maxIterations }).status);
  expect(statuses).toContain('iteration-limit');
  expect(statuses).not.toContain('infeasible');
});
