import { copyFileSync, cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  coneprog,
  coneprogAsync,
  rotatedcone,
  Solver,
  secondordercone,
  sparse,
  stackedcones,
} from 'coneprog';
import { describe, expect, onTestFinished, test } from 'vitest';
import { identity, ROOT, randomProblem, refusal, runScript } from './support.js';

const f = [1, 2];
const ball = secondordercone(identity(2), [], [], -1);
const withCone = (cone) => ({ f, socConstraints: [ball, cone] });
const withA = (A) => ({ f, A, b: [1] });
const H = (...entries) => [entries.slice(0, 2), entries.slice(2)];

const MISTAKES = {
  SIZE_MISMATCH: [
    [withCone({ ...ball, d: [1, 2, 3] }), 'socConstraints[1].d has 3 entries, but f has 2'],
    [withCone({ ...ball, b: [1] }), 'socConstraints[1].b has 1 entry, but A has 2 rows'],
    [withCone(rotatedcone([], [], [1, 0], 0, [1], 0)), 'socConstraints[1].d2 has 1 entry'],
    [withCone(stackedcones(identity(2), [], [3])), 'sizes add up to 3, but G has 2 rows'],
    [withA([[1, 2, 3]]), 'A[0] has 3 entries, but f has 2'],
    [withA({ rows: 1, cols: 2, data: [1] }), 'A.data has 1 entry'],
    [withA(sparse([0], [0], [1], 1, 3)), 'A has 3 columns, but f has 2'],
    [withA(sparse([0, 0], [0], [1], 1, 2)), 'A.rowIndices has 2 entries'],
    [{ f, Aineq: [[1, 2]] }, 'b has 0 entries, but Aineq has 1 row'],
    [{ f, beq: [1] }, 'beq has 1 entry, but Aeq has 0 rows'],
    [{ f, lb: [0] }, 'lb has 1 entry, but f has 2'],
    [{ f, H: [[1, 0]] }, 'H has 1 row and 2 columns'],
  ],
  INVALID_NUMBER: [
    [{ f: [1, Number.NaN] }, 'f[1] is NaN'],
    [{ f: Float64Array.of(1, 2, 3, 4, 5, Infinity, 7, 8) }, 'f[5] is Infinity'],
    [{ f: [1, '2'] }, "f[1] is the string '2'"],
    [withA([[1, null]]), 'A[0][1] is null'],
    [withA([Float64Array.of(Number.NaN, 1)]), 'A[0][0] is NaN'],
    [{ f, A: [[1, 1]], b: [-Infinity] }, 'b[0] is -Infinity'],
    [{ f, Aeq: [[1, 1]], beq: [Infinity] }, 'beq[0] is Infinity'],
    [{ f, ub: [1, Number.NaN] }, 'ub[1] is NaN'],
    [withCone({ ...ball, gamma: Number.NaN }), 'socConstraints[1].gamma is NaN'],
    [withA(sparse([0, 0], [0, 0], [1e308, 1e308], 1, 2)), 'not finite'],
  ],
  INDEX_OUT_OF_RANGE: [
    [
      withA(sparse([0], [2], [1], 1, 2)),
      'A.colIndices[0] is 2, but it must be a whole number from 0 to 1 (indices start at 0)',
    ],
    [withA(sparse(Int32Array.of(-1), [0], [1], 1, 2)), 'A.rowIndices[0] is -1'],
    [withA({ rows: 1, cols: 2, rowPtr: [0, 2], colIndices: [0], values: [1] }), 'A.rowPtr[1] is 2'],
    [{ f: { size: 2, indices: [0.5], values: [1] } }, 'f.indices[0] is 0.5'],
  ],
  INVALID_ARGUMENT: [
    [undefined, 'the problem is missing'],
    [{}, 'f is missing'],
    [Promise.resolve({ f }), 'await it first'],
    [withA([1, 2]), 'a matrix of one row is written [[1, 2]]'],
    [withCone(null), 'socConstraints[1] is null'],
    [withCone({}), 'socConstraints[1] is an object, but it must be a cone'],
    [withCone({ A: identity(2), b: [0, 0], d: [0, 0] }), 'socConstraints[1].gamma is missing'],
    [{ f, sense: 'maximise' }, "must be 'min' or 'max'"],
    [{ ...withA([[1, 1]]), Aineq: [[1, 1]] }, 'give only one'],
  ],
  UNKNOWN_FIELD: [
    [{ f, socConstraint: ball }, "did you mean 'socConstraints'?"],
    [{ f, aeq: [] }, "did you mean 'Aeq'?"],
    [
      withCone({ ...ball, gama: 1 }),
      "socConstraints[1].gama is not a field of this cone; did you mean 'gamma'?",
    ],
  ],
  NOT_SYMMETRIC: [[{ f, H: H(2, 1, 0, 2) }, /H\[0\]\[1\] is 1.*Give the whole matrix/]],
  NOT_CONVEX: [
    [{ f, H: H(1, 2, 2, 1) }, 'H is not positive semidefinite'],
    [{ f, H: identity(2), sense: 'max' }, "H is not negative semidefinite, as sense 'max' needs"],
  ],
  MEMORY_LIMIT: [
    [
      { f, A: sparse([], [], [], 2 ** 31, 2), b: { size: 2 ** 31, indices: [], values: [] } },
      '2147483648 rows',
    ],
    [{ f: { size: 2 ** 40, indices: [], values: [] } }, 'option memoryLimit'],
    [{ f: { length: 2 ** 31 }, options: { memoryLimit: Infinity } }, 'passes the limit'],
    [{ ...randomProblem(1, 50), options: { memoryLimit: 10_000 } }, 'option memoryLimit'],
  ],
};

describe.each(Object.entries(MISTAKES))('%s', (code, mistakes) => {
  test.each(mistakes.map(([problem, message]) => [message, problem]))('%s', async (message, problem) => {
    const error = refusal(() => coneprog(problem as never));
    expect(error).toMatchObject({ name: 'ConeprogError', code });
    expect(error.message).toMatch(message as string);
    await expect(coneprogAsync(problem as never)).rejects.toMatchObject({ code, message: error.message });
  });
});

test('arguments beyond a form are refused, not dropped', () => {
  const call = coneprog as (...args: unknown[]) => unknown;
  expect(refusal(() => call({ f }, ball, [[1, 1]], [1])).message).toContain('(problem, options)');
  expect(refusal(() => call(f, [], [], [], [], [], 0, 1, {}, {})).message).toContain('got 10 arguments');
  expect(refusal(() => call(5, [], [], [])).message).toContain('write [5] for one entry');
});

test('a factor that would pass memoryLimit is refused, though the input is small', () => {
  // Random rows fill the factor in almost completely.
  const n = 6000;
  const rows = Array.from({ length: 8 * n }, (_, k) => k % n);
  const columns = rows.map((i, k) => (i * i * (1 + Math.floor(k / n)) + 7919 * k) % (n + 1999));
  const Aeq = sparse(
    rows,
    columns,
    rows.map(() => 1),
    n,
    n + 1999,
  );
  const problem = { f: new Array(n + 1999).fill(1), Aeq, beq: new Array(n).fill(8), lb: 0 };
  const error = refusal(() => coneprog(problem, { memoryLimit: 15e6 }));
  expect(error.code).toBe('MEMORY_LIMIT');
  expect(error.message).toContain('the solve needs about');
});

test('so is the factor that would show whether H is convex', () => {
  // A random graph fills in, and these weights are too large for the diagonal to settle the matter.
  const n = 6000;
  const all = [...new Array(n).keys()];
  const from = [...all, ...all, ...all];
  const to = from.map((i, k) => (i + 1 + ((i * i * (1 + Math.floor(k / n)) + 7919 * k) % (n - 1))) % n);
  const values = [...all.map(() => 1), ...new Array(6 * n).fill(0.17)];
  const problem = {
    f: new Array(n).fill(1),
    H: sparse([...all, ...from, ...to], [...all, ...to, ...from], values, n, n),
  };
  expect(refusal(() => new Solver(problem, { memoryLimit: 6e6 }))).toMatchObject({
    code: 'MEMORY_LIMIT',
    message: expect.stringContaining('the solve needs about'),
  });
});

test('a panic becomes an exception, and the next solve works', async () => {
  const { stdout, status } = await runScript(`
    const { addon, fromNative } = require('./dist/solve/addon.js');
    try {
      addon().solve(new Uint32Array(24).fill(99), new Float64Array(24));
    } catch (error) {
      console.log(fromNative(error).code);
    }
    console.log(require('./dist').coneprog({ f: [1], lb: 2 }).status);`);
  expect({ stdout, status }).toEqual({ stdout: 'INTERNAL\noptimal\n', status: 0 });
});

test('a missing or damaged binary is named, with the remedy', async () => {
  const cwd = mkdtempSync(join(tmpdir(), 'coneprog-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  cpSync(join(ROOT, 'dist'), join(cwd, 'dist'), { recursive: true });
  copyFileSync(join(ROOT, 'package.json'), join(cwd, 'package.json'));
  const script = `require('./dist').coneprogAsync({ f: [1] }).catch((error) => console.log(error.code, error.message))`;

  const { stdout } = await runScript(script, { cwd });
  const platform = stdout.match(/^BINARY_MISSING coneprog has no native binary for ([\w-]+)\./)?.[1];
  expect(platform).toContain(`${process.platform}-${process.arch}`);
  expect(stdout).toContain(`Install the package coneprog-${platform}`);

  writeFileSync(join(cwd, `coneprog.${platform}.node`), 'not a library');
  expect((await runScript(script, { cwd })).stdout).toMatch(/^BINARY_MISSING coneprog could not load/);
});

test("JavaScript's own copies count towards memoryLimit", () => {
  const n = 300;
  const all = [...new Array(n * n).keys()];
  const data = all.map((k) => (k % (n + 1) === 0 ? n : 1));
  const f = new Array(n).fill(1);
  const H = { rows: n, cols: n, data };
  const fits = (solve) => (memoryLimit) => {
    try {
      return solve({ memoryLimit, maxIterations: 0 }) !== null;
    } catch (error) {
      expect(error.message).toContain(`the memory limit is ${(memoryLimit / 2 ** 20).toFixed(1)} MiB`);
      return false;
    }
  };
  const limits = Array.from({ length: 40 }, (_, k) => (k + 1) * 4e5);
  const triplets = sparse(
    all.map((k) => Math.floor(k / n)),
    all.map((k) => k % n),
    data,
    n,
    n,
  );
  const plain = limits.find(fits((options) => coneprog({ f, H }, options)));
  // Triplets are sorted in spare room, and a Solver keeps a copy to lay changes over.
  expect(limits.find(fits((options) => coneprog({ f, H: triplets }, options)))).toBeGreaterThan(plain);
  expect(limits.find(fits((options) => new Solver({ f, H }, options).solve()))).toBeGreaterThan(plain);
});
