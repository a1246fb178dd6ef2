/** What is written reads back as the same problem, whatever its names. */

import { gzipSync } from 'node:zlib';
import { coneprog, formatProblem, parseProblem, readProblem, rotatedcone, secondordercone } from 'coneprog';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { LP, SDPA } from './samples.js';
import { meaning, optimum, parse, refusal } from './support.js';

const RUNS = { seed: 1, numRuns: 200 };

const number = fc.oneof(
  fc.constantFrom(0, 1, -1),
  fc.double({ min: -1e19, max: 1e19, noNaN: true }).filter((value) => Math.abs(value) > 1e-300),
);
const name = fc.oneof(
  fc.constantFrom(
    '',
    'x',
    'x_2',
    'x1',
    'c0',
    'obj',
    'end',
    'st',
    'free',
    'RHS',
    'BOUND',
    'ENDATA',
    "'MARKER'",
  ),
  fc.constantFrom('2 x', 'e1', 'inf', '*', '$a', 'a\nEnd', 'a: b >= 1', '\\', 'x[1', 'f(', 'é'.repeat(300)),
  fc.string({ unit: 'binary', maxLength: 4 }),
);
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });

const problems = (extra) =>
  fc.tuple(fc.integer({ min: 1, max: 4 }), fc.nat(3), fc.nat(2)).chain(([n, m, p]) =>
    fc.record({
      f: list(number, n),
      offset: number,
      sense: fc.constantFrom('min', 'max'),
      A: list(list(number, n), m),
      b: list(fc.option(number), m),
      Aeq: list(list(number, n), p),
      beq: list(number, p),
      lb: list(fc.option(number), n),
      ub: list(fc.option(number), n),
      integers: fc.subarray([...Array(n).keys()]),
      variableNames: list(name, n),
      inequalityNames: list(name, m),
      equalityNames: list(name, p),
      ...extra(n),
    }),
  );

test.each(['lp', 'mps'] as const)('%s holds linear, quadratic and integer problems', async (format) => {
  const symmetric = (rows) =>
    rows.map((row, i) => row.map((value, j) => (i === j ? value || 1 : i < j ? value : rows[j][i])));
  const withH = (n) => ({ H: fc.option(list(list(number, n), n).map(symmetric)) });
  const property = fc.asyncProperty(problems(withH), async (problem: never) => {
    const again = await parse(formatProblem(problem, format));
    expect(meaning(again.problem)).toEqual({ ...meaning(problem), names: again.problem.variableNames });
    expect(again.warnings).toEqual([]);
  });
  await fc.assert(property, RUNS);
});

test.each(['cbf', 'json'] as const)('%s holds every cone, integers and names', async (format) => {
  const alpha = fc
    .double({ min: 0, max: 1, minExcluded: true, maxExcluded: true, noNaN: true })
    .filter((a) => a > 1e-300);
  const withCones = (n) => {
    const body = (kind, rows) => ({
      kind: fc.constant(kind),
      G: list(list(number, n), rows),
      h: list(number, rows),
    });
    const cone = fc.oneof(
      fc.record(body('exponential', 3)),
      fc.record({ ...body('power', 6), alphas: fc.oneof(alpha, list(alpha, 2)) }),
      fc.record({ ...body('semidefinite', 6), order: fc.constant(3) }),
      fc.record({ ...body('semidefinite', 1), order: fc.constant(1) }),
    );
    return { cones: list(cone, 3), coneNames: list(name, 3), x0: list(number, n) };
  };
  const property = fc.asyncProperty(problems(withCones), async (problem: Record<string, never>) => {
    const again = (await parse(formatProblem(problem as never, format))).problem;
    expect(meaning(again)).toEqual(meaning(problem));
    for (const field of ['x0', 'inequalityNames', 'equalityNames', 'coneNames']) {
      expect(again[field] ?? []).toEqual(problem[field]);
    }
  });
  await fc.assert(property, RUNS);
});

test('SDPA gives the matrices that it lists', async () => {
  const blocks = fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 3 }));
  const matrices = blocks.chain(([order, m]) =>
    fc.tuple(fc.constant(order), list(list(number, m + 1), (order * (order + 1)) / 2)),
  );
  const property = fc.asyncProperty(matrices, async ([order, rows]: [number, number[][]]) => {
    const places = [...Array(order).keys()].flatMap((i) =>
      [...Array(order - i).keys()].map((k) => `${i + 1} ${i + k + 1}`),
    );
    const m = rows[0].length - 1;
    const entries = rows.flatMap((row, at) =>
      row.map((value, k) => `${(k + 1) % (m + 1)} 1 ${places[at]} ${value}\n`),
    );
    const { problem } = await parse(`${m}\n1\n${order}\n${'1 '.repeat(m)}\n${entries.join('')}`);
    expect(meaning(problem).conics).toEqual([{ kind: 'semidefinite', order, rows }]);
  });
  await fc.assert(property, RUNS);
});

describe.each(['lp', 'mps'] as const)('%s', (format) => {
  test('keeps the names that it can hold, and tells the others apart', async () => {
    const variableNames = ['a b', 'a_b', 'price(3)', '', 'a b'];
    const { problem } = await parse(formatProblem({ f: [1, 2, 3, 4, 5], variableNames }, format));
    expect(problem.variableNames).toEqual(['a_b_2', 'a_b', 'price(3)', 'x3', 'a_b_3']);
  });

  test('holds second-order cones as quadratic rows', async () => {
    const socConstraints = [
      secondordercone(
        [
          [1, 0, 0],
          [1, 0, 0],
          [0, 2, 0],
        ],
        [0, 0, 1],
        [0, 0, 1],
        0,
      ),
      rotatedcone([[1, 1, 0]], [3], [0, 0, 1], -1, [0, 0, 0], -0.25),
    ];
    const problem = { f: [0.1, -0.2, 1], socConstraints };
    expect(await optimum(formatProblem(problem, format))).toBeCloseTo(coneprog(problem).fval, 4);
  });

  test('refuses other cones, and an H that is not symmetric', async () => {
    const { problem } = await parse(SDPA);
    expect(() => formatProblem(problem, format)).toThrow(
      'cannot hold semidefinite cones; write .json or .cbf',
    );
    expect(() =>
      formatProblem(
        {
          f: [0, 0],
          H: [
            [2, 1],
            [0, 2],
          ],
        },
        format,
      ),
    ).toThrow('H is not symmetric');
  });
});

test('JSON is of version 1 unless the problem needs more', () => {
  const version = (fields) => JSON.parse(formatProblem({ f: [1], ...fields }, 'json')).version;
  expect([{}, { cones: [], integers: [], socNames: [] }, { options: { maxTime: 1 } }].map(version)).toEqual([
    1, 1, 1,
  ]);
  expect([{ integers: [0] }, { options: { Polish: false } }].map(version)).toEqual([2, 2]);
});

describe('parseProblem', () => {
  test('takes a string or bytes, and leaves the bytes as they were', async () => {
    const bytes = new TextEncoder().encode(SDPA);
    for (const content of [bytes, bytes.buffer, gzipSync(SDPA)]) {
      expect(await parseProblem(content)).toEqual(await parseProblem(SDPA));
    }
    expect(new TextDecoder().decode(bytes)).toBe(SDPA);
  });

  test.each([
    [() => parseProblem({} as never), 'INVALID_ARGUMENT content'],
    [() => parseProblem(__filename), 'FILE_UNSUPPORTED the text, line 1'],
    [
      () => readProblem(LP),
      "INVALID_ARGUMENT readProblem takes a file's path; pass its content to parseProblem",
    ],
    [() => parseProblem(LP, { integers: true, relax: true }), 'INVALID_OPTION option integers keeps'],
    [() => parseProblem(LP, { memoryLimit: 0 }), 'INVALID_OPTION option memoryLimit'],
  ])('refuses a misuse: %#', async (call, message) => {
    expect(await refusal(call())).toContain(message);
  });
});
