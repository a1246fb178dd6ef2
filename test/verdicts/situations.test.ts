import { readFileSync } from 'node:fs';
import { coneprog, quadraticconstraint, sparse, verify } from 'coneprog';
import { describe, expect, it } from 'vitest';
import { toProblem } from '../../bench/model/model.js';
import { Random } from '../../bench/model/random.js';
import { trajectory } from '../../bench/problems/sparse.js';
import { optimal, refusal } from '../api/support.js';
import { list } from './planted.js';
import { SITUATIONS, situation } from './situations.js';

const SEEDS = 40;

it.each(SITUATIONS)('%s has the right answer, which verify accepts', (kind) => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const { problem, fault } = situation(kind, seed);
    const result = coneprog(problem);
    expect(fault(result), `seed ${seed}`).toBeNull();
    expect(verify(problem, result).ok, `seed ${seed}`).toBe(result.exitflag >= -3);
  }
});

describe('verify, on results that release 0.1 stored', () => {
  const stored = JSON.parse(readFileSync(new URL('stored.json', import.meta.url), 'utf8'));

  it.each(stored)('$name: ok is $isRight', ({ problem, result, isRight }) => {
    expect(verify(problem, result).ok).toBe(isRight);
  });
});

describe('a matrix that is indefinite by its rounding', () => {
  // The outer product of (1/3, 2/7, 5/11) with itself, to four decimals.
  const rounded = [
    [0.1111, 0.0952, 0.1515],
    [0.0952, 0.0816, 0.1299],
    [0.1515, 0.1299, 0.2066],
  ];
  const budget = { f: [0, 0, 0], Aeq: [[1, 1, 1]], beq: [1], lb: 0 };

  it('is solved as H, and the message says what was added', () => {
    const { x, fval, output } = optimal(coneprog({ ...budget, H: rounded }));
    expect(x).toEqual([0, expect.closeTo(1, 9), 0]);
    expect(fval).toBeCloseTo(0.0408, 9);
    expect(output.message).toMatch(/\de-[45] was added/);
  });

  it('is solved with integers too', () => {
    const { x, output } = optimal(coneprog({ ...budget, H: rounded, integers: [0, 1, 2] }));
    expect(x).toEqual([0, 1, 0]);
    expect(output.message).toMatch(/was added/);
  });

  it('is solved as Q', () => {
    const limit = quadraticconstraint(rounded, null, -0.0816);
    const { fval, output } = optimal(coneprog({ sense: 'max', f: [0, 1, 0], lb: 0, socConstraints: limit }));
    expect(fval).toBeCloseTo(1, 2);
    expect(output.message).toMatch(/was added/);
  });

  it.each([
    [rounded.map((row, i) => row.map((entry, j) => (i === 1 && j === 1 ? 0.0803 : entry)))],
    [
      [
        [1, 0.9, 0.9],
        [0.9, 1, 0.6],
        [0.9, 0.6, 1],
      ],
    ],
    [
      [
        [1, 0, 0],
        [0, -1e-4, 0],
        [0, 0, 1],
      ],
    ],
  ])('is told from one that is clearly indefinite: %j', (H) => {
    expect(refusal(() => coneprog({ ...budget, H })).code).toBe('NOT_CONVEX');
  });
});

it.each([1e-9, 1e-6, 1e-4, 1e-2, 1, 1e3, 1e6])(
  'squares of about %s², as ‖(2x, t − 1)‖ ≤ t + 1, are resolved',
  (total) => {
    const t = [0, 0, 0, 1];
    const square = (j) => ({ A: [[0, 0, 0, 0].with(j, 2 / 2 ** j), t], b: [0, 1], d: t, gamma: -1 });
    const { x } = optimal(
      coneprog({ f: t, Aeq: [[1, 1, 1, 0]], beq: [total], socConstraints: [0, 1, 2].map(square) }),
    );
    for (const j of [0, 1, 2]) expect((7 * x[j]) / total).toBeCloseTo(2 ** j, 5);
  },
);

it('takes about as many iterations with a short time step as with a long one', () => {
  const iterations = [200, 4000].map((steps) => {
    const problem = toProblem(trajectory(steps, new Random('landing')));
    return optimal(coneprog(problem, { polish: false })).output.iterations;
  });
  expect(iterations[1]).toBeLessThan(1.6 * iterations[0]);
});

it.each([1, 2, 3])('fits a convex curve whose points each have a far origin, seed %i', (seed) => {
  const [n, random] = [6000, new Random(`convex ${seed}`)];
  const readings = list(n, (j) => Math.exp(j / n) + 0.1 * Math.sin(j));
  const entries = (value) => list(3 * (n - 2), (k) => value(Math.floor(k / 3), k % 3));
  const squares = (origin) => {
    const { x } = optimal(
      coneprog({
        H: sparse(
          list(n, (j) => j),
          list(n, (j) => j),
          list(n, () => 1),
          n,
          n,
        ),
        f: readings.map((reading, j) => -reading - origin[j]),
        A: sparse(
          entries((i) => i),
          entries((i, k) => i + k),
          entries((_, k) => [-1, 2, -1][k]),
          n - 2,
          n,
        ),
        b: list(n - 2, (i) => 2 * origin[i + 1] - origin[i] - origin[i + 2]),
      }),
    );
    return x.reduce((sum, value, j) => sum + (value - origin[j] - readings[j]) ** 2, 0);
  };
  const far = squares(list(n, () => Math.round(random.uniform(-1.5e6, 1.5e6))));
  expect(far / squares(list(n, () => 0))).toBeCloseTo(1, 3);
});

it('solves a control problem in one attempt, though its large states cost nothing', () => {
  // A cart goes from rest at 1000 to rest at 0. Each step has a position, a velocity and a force.
  const steps = 1000;
  const n = 3 * steps + 2;
  const row = (...terms) =>
    terms.reduce(
      (entries, [j, value]) => entries.with(j, value),
      list(n, () => 0),
    );
  const motion = list(steps, (t) => 3 * t).flatMap((at) => [
    row([at + 3, 1], [at, -1], [at + 1, -1]),
    row([at + 4, 1], [at + 1, -1], [at + 2, -1]),
  ]);
  const ub = list(n, (j) => (j % 3 === 2 ? 1 : Infinity));
  const lb = ub.map((bound) => -bound);
  for (const j of [0, 1, n - 2, n - 1]) lb[j] = ub[j] = j === 0 ? 1000 : 0;
  const forces = list(steps, (t) => 3 * t + 2);
  const H = sparse(
    forces,
    forces,
    list(steps, () => 1),
    n,
    n,
  );
  const problem = { H, f: list(n, () => 0), Aeq: motion, beq: motion.map(() => 0), lb, ub };
  const { fval, output } = optimal(coneprog(problem, { polish: false }));
  expect(fval).toBeCloseTo((6 * 1000 ** 2) / (steps * (steps ** 2 - 1)), 6);
  expect(output.iterations).toBeLessThan(12);
});
