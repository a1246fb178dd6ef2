import {
  type Conflict,
  coneprog,
  findConflict,
  findConflictAsync,
  secondordercone,
  stackedcones,
} from 'coneprog';
import { expect, test } from 'vitest';
import { findGroupConflict, findGroupConflictAsync } from '../../dist/solve/conflict.js';
import { seededNormal } from '../../examples/lib/random.js';
import { disc, identity, randomProblem, refusal } from './support.js';

const NOTHING = { ineqlin: [], eqlin: [], lower: [], upper: [], soc: [], minimal: true };
const KINDS = ['ineqlin', 'eqlin', 'lower', 'upper', 'soc'] as const;

/** The part of a `randomProblem` that a conflict lists. */
function only(problem, { ineqlin, eqlin, lower, upper, soc }: Conflict) {
  return {
    f: problem.f.map(() => 0),
    A: ineqlin.map((i) => problem.A[i]),
    b: ineqlin.map((i) => problem.b[i]),
    Aeq: eqlin.map((i) => problem.Aeq[i]),
    beq: eqlin.map((i) => problem.beq[i]),
    lb: problem.lb.map((bound, j) => (lower.includes(j) ? bound : null)),
    ub: problem.ub.map((bound, j) => (upper.includes(j) ? bound : null)),
    socConstraints: soc.map((i) => problem.socConstraints[i]),
  };
}

/** x₀ ≥ 0, each next variable at least 1 more, and the last at most n − 2. */
function chain(n) {
  const A = identity(n)
    .slice(0, -1)
    .map((row, i) => row.with(i + 1, -1));
  return { f: new Array(n).fill(0), A, b: A.map(() => -1), lb: 0, ub: n - 2 };
}

test('a feasible problem has none, even if it is unbounded or its objective is not convex', async () => {
  expect(findConflict(randomProblem(1))).toBeNull();
  expect(findConflict({ f: [1] })).toBeNull();
  expect(findConflict({ f: [] })).toBeNull();
  expect(await findConflictAsync({ f: [1], H: [[-1]], lb: 0 })).toBeNull();
});

test.each([
  ['crossed bounds', { f: [0, 0], lb: [0, 2], ub: 1 }, { lower: [1], upper: [1] }],
  ['an empty row', { f: [0], A: [[1], [0], [1]], b: [null, -1, 1], lb: 0 }, { ineqlin: [1] }],
  [
    'two equalities',
    {
      f: [0, 0],
      Aeq: [
        [1, 1],
        [1, -1],
        [2, 2],
      ],
      beq: [1, 0, 3],
      lb: -9,
    },
    { eqlin: [0, 2] },
  ],
  ['a cone and a bound', { ...disc(), lb: [-5, 2], ub: 7 }, { lower: [1], soc: [0] }],
  [
    'a block of a stack',
    {
      f: [0, 0],
      socConstraints: [
        secondordercone(identity(2), [], [], -9),
        stackedcones(
          [
            [0, 0],
            [1, 0],
            [0, 0],
            [0, 1],
          ],
          [-5, 0, -1, 0],
          [2, 2],
        ),
      ],
      lb: 2,
    },
    { lower: [1], soc: [2] },
  ],
  [
    'an integer between its bounds',
    { f: [0, 0], lb: [0, 0.2], ub: [5, 0.8], integers: [0, 1] },
    { lower: [1], upper: [1] },
  ],
  [
    'rows that only integers break',
    {
      f: [0, 0],
      A: [
        [0, 1],
        [3, 0],
        [-3, 0],
      ],
      b: [4, 2, -1],
      lb: -9,
      ub: 9,
      integers: [0],
    },
    { ineqlin: [1, 2] },
  ],
])('finds %s', async (_, problem, conflict) => {
  expect(findConflict(problem)).toEqual({ ...NOTHING, ...conflict });
  expect(await findConflictAsync(problem)).toEqual({ ...NOTHING, ...conflict });
});

test('a conflict is infeasible, and feasible without any one of its constraints', () => {
  let found = 0;
  for (let seed = 0; seed < 30; seed++) {
    const normal = seededNormal(100 + seed);
    const base = randomProblem(seed);
    const problem = { ...base, b: base.b.map((limit) => limit - 3 * Math.abs(normal())), beq: [normal(), 2] };
    const conflict = findConflict(problem);
    expect(coneprog(problem).status).toBe(conflict ? 'infeasible' : 'optimal');
    if (conflict === null) continue;
    found++;
    expect(conflict.minimal).toBe(true);
    expect(coneprog(only(problem, conflict)).status).toBe('infeasible');
    for (const kind of KINDS) {
      for (const k of conflict[kind].keys()) {
        const fewer = { ...conflict, [kind]: conflict[kind].toSpliced(k, 1) };
        expect(coneprog(only(problem, fewer)).status).toBe('optimal');
      }
    }
  }
  expect(found).toBeGreaterThan(20);
});

test('long conflicts take few solves', () => {
  const n = 400;
  const sum = { f: new Array(n).fill(0), Aeq: [new Array(n).fill(1)], beq: [n + 1], lb: 0, ub: 1 };
  for (const problem of [chain(n), sum]) {
    let solves = 0;
    const onIteration = ({ iteration }) => (solves += iteration === 0 ? 1 : 0);
    const conflict = findConflict(problem, { presolve: false, onIteration });
    expect(KINDS.flatMap((kind) => conflict[kind])).toHaveLength(n + 1);
    expect(conflict.minimal).toBe(true);
    expect(solves).toBeLessThan(n / 4);
  }
});

test('stopped early, it gives a conflict that is not called minimal', () => {
  const problem = { ...chain(30), options: { presolve: false } };
  const ineqlin = [...problem.b.keys()];
  expect(findConflict(problem)).toEqual({ ...NOTHING, ineqlin, lower: [0], upper: [29] });
  let solves = 0;
  const onIteration = ({ iteration }) => iteration > 0 || ++solves < 3;
  const early = findConflict(problem, { onIteration });
  expect(early).toMatchObject({ ineqlin, minimal: false });
  expect([early.lower.includes(0), early.upper.includes(29)]).toEqual([true, true]);
});

test.each([
  [{ maxTime: 0 }, 'maxTime'],
  [{ maxIterations: 0 }, 'maxIterations'],
])('with %j it cannot decide, and says so', (options, limit) => {
  const { code, message } = refusal(() => findConflict({ ...disc(), A: [[-1, -1]], b: [-1.5] }, options));
  expect([code, message]).toEqual(['INVALID_OPTION', expect.stringMatching(`could not decide .* ${limit}`)]);
});

test('an abort and malformed input are rejections', async () => {
  const controller = new AbortController();
  const pending = findConflictAsync(chain(100), { signal: controller.signal });
  controller.abort('gone');
  await expect(pending).rejects.toBe('gone');
  await expect(findConflictAsync({ f: [1], b: [1] })).rejects.toMatchObject({ code: 'SIZE_MISMATCH' });
});

test('groups are kept or dropped whole, and some constraints always stay', async () => {
  const groups = (lower, upper, ineqlin) => ({
    lower: Int32Array.from(lower),
    upper: Int32Array.from(upper),
    ineqlin: Int32Array.from(ineqlin),
    eqlin: new Int32Array(0),
    soc: new Int32Array(0),
    cones: new Int32Array(0),
  });
  const some = groups([-1, 4, 4], [5, 5, 900], [7, 7]);
  expect(findGroupConflict(chain(3), some)).toEqual({ groups: [7, 900], minimal: true });
  const none = groups([-1, 4, 4], [5, 5, -1], [-1, -1]);
  expect(await findGroupConflictAsync(chain(3), none)).toEqual({ groups: [], minimal: true });
});
