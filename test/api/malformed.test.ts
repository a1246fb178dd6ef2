// Whatever the input, a call gives a result or a ConeprogError that blames the input.
import {
  ConeprogError,
  coneprog,
  optimoptions,
  quadraticconstraint,
  rotatedcone,
  Solver,
  sparse,
  stackedcones,
  verify,
} from 'coneprog';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { identity, LINEAR_SOLVERS, randomProblem, timeless } from './support.js';

const RUNS = { seed: 20, numRuns: 1500 };

const EXTREMES = [
  0,
  -0,
  1,
  -1,
  2,
  0.5,
  1e-300,
  5e-324,
  1e19,
  -1e20,
  1e155,
  -1e308,
  2 ** 31,
  2 ** 32,
  2 ** 53,
];
const number = fc.oneof(fc.constantFrom(...EXTREMES), fc.double());
const junk = fc.oneof(
  { weight: 3, arbitrary: number },
  fc.anything({
    maxDepth: 2,
    withBigInt: true,
    withTypedArray: true,
    withMap: true,
    withNullPrototype: true,
  }),
  fc.constantFrom(
    Symbol('junk'),
    () => 1,
    { length: 2 ** 31 },
    { length: 5e7 },
    new BigInt64Array(3),
    new DataView(new ArrayBuffer(8)),
  ),
);

const sound = () => ({
  ...randomProblem(1, 3),
  Aeq: { rows: 2, cols: 3, colPtr: [0, 1, 1, 2], rowIndices: [0, 1], values: [1, 2] },
  H: { rows: 3, cols: 3, data: identity(3).flat() },
  socConstraints: [
    randomProblem(1, 3).socConstraints[0],
    rotatedcone(sparse([0], [1], [1], 1, 3), [0], { size: 3, indices: [0], values: [1] }, -1, [0, 0, 1], -1),
    stackedcones({ rows: 2, cols: 3, rowPtr: [0, 1, 2], colIndices: [0, 2], values: [1, 1] }, [-2, 0], [2]),
  ],
  offset: 1,
  options: { maxIterations: 50 },
});

function paths(value, path: string[] = []): string[][] {
  if (typeof value !== 'object' || value === null) return [path];
  return [path, ...Object.keys(value).flatMap((key) => paths(value[key], [...path, key]))];
}

/** What `make` returns, with up to three of its parts replaced. */
function damaged(make, replacement: fc.Arbitrary<unknown> = junk) {
  const change = fc.tuple(fc.constantFrom(...paths(make()).slice(1)), replacement);
  return fc.array(change, { minLength: 1, maxLength: 3 }).map((changes) => {
    const value = make();
    // The deepest go first, so that none lands inside a replacement.
    for (const [path, part] of changes.toSorted(([a], [b]) => b.length - a.length)) {
      path.slice(0, -1).reduce((parent, key) => parent[key], value)[path.at(-1) as string] = part;
    }
    return value;
  });
}

/** What the call returns, or undefined if it blames its input. */
function attempt(call) {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof ConeprogError) || error.code === 'INTERNAL') throw error;
  }
}

test('a damaged problem gives an error, or plain data whose verdict holds', () => {
  const property = fc.property(
    damaged(sound),
    fc.constantFrom(...LINEAR_SOLVERS),
    (problem, linearSolver) => {
      const result = attempt(() => coneprog(problem, { linearSolver }));
      if (result === undefined) return;
      expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
      if ([1, -2, -3].includes(result.exitflag)) expect(verify(problem, result)).toMatchObject({ ok: true });
    },
  );
  fc.assert(property, RUNS);
});

test('arbitrary arguments give an error or a result', () => {
  const calls = [coneprog, optimoptions, quadraticconstraint, verify] as ((...args: unknown[]) => unknown)[];
  const property = fc.property(fc.constantFrom(...calls), fc.array(junk, { maxLength: 9 }), (call, args) => {
    expect(attempt(() => call(...args)) ?? {}).toBeTypeOf('object');
  });
  fc.assert(property, RUNS);
});

test('a damaged quadratic constraint gives an error or a cone', () => {
  const args = () => [sparse([0, 1], [0, 1], [1, 2], 3, 3), { size: 3, indices: [2], values: [1] }, -1];
  const property = fc.property(damaged(args), ([Q, q, c]) => {
    expect(attempt(() => quadraticconstraint(Q, q, c))?.gamma2 ?? -0.5).toBe(-0.5);
  });
  fc.assert(property, RUNS);
});

test('a damaged result gives an error or a finding', () => {
  const json = JSON.stringify(coneprog(sound()));
  const property = fc.property(
    damaged(() => JSON.parse(json)),
    (result) => {
      expect(attempt(() => verify(sound(), result))?.ok ?? false).toBeTypeOf('boolean');
    },
  );
  fc.assert(property, RUNS);
});

test('a Solver fed damaged updates always holds the last one that it accepted', () => {
  let accepted = sound();
  const solver = new Solver(accepted);
  const property = fc.property(damaged(sound), (problem) => {
    if (attempt(() => solver.update(problem) ?? true)) accepted = problem;
    solver.update({});
    expect(attempt(() => timeless(solver.solve()))).toEqual(attempt(() => timeless(coneprog(accepted))));
  });
  fc.assert(property, { ...RUNS, numRuns: 400 });
});
