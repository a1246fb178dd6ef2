import {
  coneprog,
  exponentialcones,
  findConflict,
  powercones,
  Solver,
  semidefinitecone,
  sparse,
  verify,
} from 'coneprog';
import { expect, test } from 'vitest';
import { disc, expectClose, identity, optimal, refusal, TIGHT, timeless } from './support.js';

const unit = (j) => identity(5)[j];
const NONE = [0, 0, 0, 0, 0];

/** Each variable has a cone of its own: x₀ ≥ e², x₁ ≤ 16^¼, x₂ ≤ 16^½, x₃ ≥ 3²/2 and |x₄| ≤ 7. */
const mixed = {
  f: [1, -1, -1, 1, 1],
  socConstraints: { A: [unit(4)], b: [], d: [], gamma: -7 },
  cones: [
    exponentialcones([NONE, NONE, unit(0)], [-2, -1, 0]),
    powercones([NONE, NONE, unit(1), NONE, NONE, unit(2)], [-16, -1, 0, -16, -1, 0], [0.25, 0.5]),
    semidefinitecone([unit(3), NONE, NONE], [0, -3, -2], 2),
  ],
  coneNames: ['growth', 'impact', 'matrix'],
};

test("each entry's dual has the layout of its rows, and a matrix's holds plain entries", () => {
  const result = optimal(coneprog(mixed, TIGHT));
  const e2 = Math.exp(2);
  expectClose(result.x, [e2, 2, 4, 4.5, -7]);
  expectClose(result.lambda.socDual, [[1, 1]]);
  expectClose(result.lambda.cones[0], [-e2, e2, 1], 1e-3);
  expectClose(result.lambda.cones[1], [1 / 32, 1.5, -1, 1 / 8, 2, -1], 1e-3);
  expectClose(result.lambda.cones[2], [1, -1.5, 2.25], 1e-3);
  expect(verify(mixed, JSON.parse(JSON.stringify(result))).ok).toBe(true);
  const doubled = result.lambda.cones.with(2, [1, -3, 2.25]);
  expect(verify(mixed, { ...result, lambda: { ...result.lambda, cones: doubled } }).ok).toBe(false);
});

test('lambda has cones only if the problem has', () => {
  expect(coneprog({ ...disc(), cones: [] }).lambda).not.toHaveProperty('cones');
  const result = optimal(coneprog(mixed));
  const { cones, ...lambda } = result.lambda;
  expect(cones).toHaveLength(3);
  expect(refusal(() => verify(mixed, { ...result, lambda })).message).toContain('lambda.cones has 0 entries');
});

test.each([
  [{ ub: [7, 99, 99, 99, 99] }, 'cones[0] (growth)', { upper: [0], cones: [0] }],
  [{ lb: [null, 0, 5, null, null] }, 'block 1 of cones[1] (impact)', { lower: [2], cones: [1] }],
  [{ ub: [99, 99, 99, 4, 99] }, 'cones[2] (matrix)', { upper: [3], cones: [2] }],
])('with %j the certificate, the message and the conflict point to %s', (bounds, name, conflict) => {
  const problem = { ...mixed, ...bounds };
  const result = coneprog(problem);
  expect(result.output.message).toContain(name);
  expect(result.certificate).toHaveProperty('cones');
  expect(verify(problem, result).ok).toBe(true);
  const nothing = { ineqlin: [], eqlin: [], lower: [], upper: [], soc: [] };
  expect(findConflict(problem)).toEqual({ ...nothing, ...conflict, minimal: true });
});

test('a Solver keeps its cones while other fields change', () => {
  const solver = new Solver(mixed);
  const changes = { A: [unit(1)], b: [1], socConstraints: null, lb: -3 };
  solver.update(changes);
  expect(timeless(solver.solve())).toEqual(timeless(coneprog({ ...mixed, ...changes })));
});

const three = [[1], [1], [1]];

test.each([
  [
    exponentialcones([[1], [1]], []),
    'SIZE_MISMATCH',
    'cones.G has 2 rows, but exponential cones need a multiple of 3',
  ],
  [[exponentialcones(three, [0])], 'SIZE_MISMATCH', 'cones[0].h has 1 entry, but G has 3 rows'],
  [[exponentialcones(three, [0, NaN, 0])], 'INVALID_NUMBER', 'cones[0].h[1] is NaN'],
  [
    [powercones(three, [], 1)],
    'INVALID_NUMBER',
    'cones[0].alphas is 1, but it must be a number between 0 and 1',
  ],
  [[powercones([...three, ...three], [], [0.5, 0])], 'INVALID_NUMBER', 'cones[0].alphas[1] is 0'],
  [
    [powercones(three, [], [0.5, 0.5])],
    'SIZE_MISMATCH',
    'cones[0].alphas has 2 entries, but G has the rows of 1 cone',
  ],
  [[powercones(three, [], undefined)], 'INVALID_ARGUMENT', 'cones[0].alphas is missing'],
  [
    [semidefinitecone(three, [], 3)],
    'SIZE_MISMATCH',
    'G has 3 rows, but the lower triangle of a matrix of order 3 has 6',
  ],
  [[semidefinitecone(three, [], 1.5)], 'INVALID_ARGUMENT', 'cones[0].order is 1.5'],
  [[semidefinitecone(sparse([], [], [], 5e9 + 5e4, 1), [], 1e5)], 'MEMORY_LIMIT', 'cones[0].order is 100000'],
  [[{ kind: 'psd', G: three }], 'INVALID_ARGUMENT', "cones[0].kind is the string 'psd'"],
  [[{ kind: 'power', G: three, alpha: 0.5 }], 'UNKNOWN_FIELD', "did you mean 'alphas'?"],
  [[disc().socConstraints], 'INVALID_ARGUMENT', 'second-order cones belong in socConstraints'],
])('bad cones %# are refused', (cones, code, message) => {
  const error = refusal(() => coneprog({ f: [1], cones } as never, { memoryLimit: 1e9 }));
  expect([error.code, error.message]).toEqual([code, expect.stringContaining(message)]);
});

test('such a cone among socConstraints is sent to its own field', () => {
  const socConstraints = exponentialcones(three, []);
  expect(refusal(() => coneprog({ f: [1], socConstraints } as never)).message).toContain('field cones');
});
