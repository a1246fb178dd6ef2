import { spawnSync } from 'node:child_process';
import { chmodSync, lstatSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readProblem, writeProblem } from 'coneprog';
import fc from 'fast-check';
import { sparse as mathjsSparse, matrix } from 'mathjs';
import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { CBF, MPS, QPS } from './samples.js';
import { folder, meaning, read, refusal, save } from './support.js';

const SMALL = { f: [1, 2], A: [[3, 4]], b: [5], lb: [1, -Infinity] };
const onPosix = test.skipIf(process.platform === 'win32');

async function roundTrip(name, problem) {
  await writeProblem(join(folder, name), problem);
  return readProblem(join(folder, name));
}

const number = fc.oneof(fc.constantFrom(0, 1, -1), fc.double({ noNaN: true, noDefaultInfinity: true }));
const bound = fc.oneof(number, fc.constantFrom(Infinity, -Infinity));
const exactly = (length, item = number) => fc.array(item, { minLength: length, maxLength: length });

/** Problems of `n` variables whose every matrix has `m` rows. */
function problemsOfSize([n, m]) {
  const vector = (size, item = number) =>
    fc.oneof(
      exactly(size, item),
      exactly(size, item).map((values) => Float64Array.from(values)),
      exactly(size, item).map((values) => ({ size, indices: [...values.keys()].reverse(), values })),
    );
  const anyMatrix = exactly(m * n).chain((values) => {
    const size = { rows: m, cols: n };
    const pointers = (count, step) => Uint32Array.from({ length: count + 1 }, (_, k) => k * step);
    const cycle = (period) => Int32Array.from(values, (_, k) => k % period);
    return fc.constantFrom<unknown>(
      Array.from({ length: m }, (_, i) => Float64Array.from(values.slice(i * n, i * n + n))),
      { ...size, data: values },
      { ...size, rowPtr: pointers(m, n), colIndices: cycle(n), values },
      { ...size, colPtr: pointers(n, m), rowIndices: cycle(m), values },
      { ...size, rowIndices: values.map((_, k) => Math.floor(k / n)), colIndices: cycle(n), values },
    );
  });
  const body = { A: anyMatrix, b: vector(m) };
  const cone = fc.oneof(
    fc.record({ ...body, d: vector(n), gamma: number }),
    fc.record({ ...body, d1: vector(n), gamma1: number, d2: vector(n), gamma2: number }),
    fc.record({ G: anyMatrix, h: vector(m), sizes: fc.constant(new Uint8Array(m).fill(1)) }),
  );
  return fc.record({
    f: vector(n),
    socConstraints: fc.oneof(cone, fc.array(cone, { maxLength: 3 })),
    A: anyMatrix,
    b: vector(m, fc.oneof(number, fc.constant(Infinity))),
    Aeq: anyMatrix,
    beq: vector(m),
    lb: fc.oneof(bound, vector(n, bound)),
    ub: fc.oneof(bound, vector(n, bound)),
    offset: fc.option(number),
    sense: fc.constantFrom('min', 'max', undefined),
    variableNames: fc.option(exactly(n, fc.string({ unit: 'binary' }))),
  });
}

const problems = fc.tuple(fc.nat(3), fc.nat(3)).chain(problemsOfSize);

describe.each(['json', 'cbf'])('%s', (extension) => {
  const name = `a.${extension}`;

  test('gives back any problem, every number exact', async () => {
    const property = fc.asyncProperty(problems, async (problem) => {
      expect(meaning(await roundTrip(name, problem))).toEqual(meaning(problem));
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test.each([
    ['b.cbf', CBF],
    ['b.mps', MPS],
  ])('gives back what %s holds', async (from, text) => {
    const problem = await read(from, text);
    expect(meaning(await roundTrip(name, problem))).toEqual(meaning(problem));
  });

  test("gives back other packages' matrices, repeated entries, MATLAB's names and what stands for none", async () => {
    const problem = {
      f: Matrix.columnVector([1, 2]),
      Aineq: new Matrix([[3, 4]]),
      bineq: matrix([5]),
      Aeq: mathjsSparse([[0, 6]]),
      beq: mathjsSparse([[7]]),
      socConstraints: [
        {
          G: { rows: 1, cols: 2, rowIndices: [0, 0], colIndices: [1, 1], values: [1, 2] },
          h: [],
          sizes: [1],
        },
        { A: null, b: null, d: [1, 0], gamma: 0 },
      ],
      lb: [null, 1],
      ub: [],
      H: [],
      solver: 'coneprog',
    };
    expect(meaning(await roundTrip(name, problem))).toEqual(meaning(problem));
  });

  test('gives back the options', async () => {
    const options = { maxTime: Infinity, MaxIterations: 7, linearSolver: 'normal', warmStart: true };
    expect((await roundTrip(name, { ...SMALL, options })).options).toEqual(options);
  });

  test('is gzipped under .gz, in either case', async () => {
    await writeProblem(join(folder, name), SMALL);
    const packed = join(folder, `${name}.gz`.toUpperCase());
    await writeProblem(packed, SMALL);
    expect(gunzipSync(readFileSync(packed))).toEqual(readFileSync(join(folder, name)));
  });

  test('is refused wherever it is cut', async () => {
    await writeProblem(join(folder, name), SMALL);
    const text = readFileSync(join(folder, name), 'utf8').trimEnd();
    for (let length = 0; length < text.length; length++) {
      expect(await refusal(read(name, text.slice(0, length)))).toMatch(/^FILE_SYNTAX/);
    }
  });
});

test('JSON is standard, has a version and holds H', async () => {
  const problem = await read('a.qps', QPS);
  expect(meaning(await roundTrip('a.json', problem))).toEqual(meaning(problem));
  const stored = JSON.parse(readFileSync(join(folder, 'a.json'), 'utf8'));
  expect(stored).toMatchObject({ format: 'coneprog', version: 2, f: [150, -0.25], ub: [null, null] });
});

test('JSON keeps the form of each field, and the sign of a zero', async () => {
  const problem = { f: { size: 2, indices: [1], values: [-0] }, A: [[1, 2]], b: [Infinity], lb: 0 };
  expect(await roundTrip('a.json', problem)).toStrictEqual(problem);
});

test('CBF says the same to a program that skips comments', async () => {
  await writeProblem(join(folder, 'a.cbf'), { ...SMALL, ub: [0, 6] });
  const bare = readFileSync(join(folder, 'a.cbf'), 'utf8').replace(/^#.*/gm, '');
  expect(meaning(await read('a.cbf', bare))).toMatchObject({
    lb: [-Infinity, -Infinity],
    ub: [0, Infinity],
    atMost: [
      [3, 4, 5],
      [-1, 0, -1],
      [0, 1, 6],
    ],
  });
});

describe('an old file', () => {
  test.each([
    ['old.json', { f: [1], A: [[1, 2]], b: [1] }, /^SIZE_MISMATCH A\[0\]/],
    ['old.json', { f: [Number.NaN] }, /^INVALID_NUMBER f\[0\]/],
    ['old.json', { f: [1], Aeg: [[1]] }, /^UNKNOWN_FIELD/],
    ['old.json', { f: [1], options: { onIteration() {} } }, /^INVALID_OPTION no file can hold/],
    ['old.cbf', { f: [1], H: [[1]] }, /^FILE_UNSUPPORTED old.cbf: .*write .json, .lp or .mps instead/],
    ['old.nl', SMALL, /^FILE_UNSUPPORTED old.nl: only .json, .cbf, .lp and .mps/],
  ])('%s stays whole when %j is refused', async (name, problem, expected) => {
    const path = save(name, 'old');
    expect(await refusal(writeProblem(path, problem))).toMatch(expected);
    expect(readFileSync(path, 'utf8')).toBe('old');
  });

  onPosix('stays whole, with nothing left beside it, when the write fails half way', () => {
    mkdirSync(join(folder, 'full'));
    const path = save('full/old.json', 'old');
    const script = `require('coneprog').writeProblem(process.argv[1], { f: Array(1e5).fill(1) })
      .catch((error) => console.log(error.code))`;
    const limited = ['-c', 'ulimit -f 8 && exec "$@"', 'sh', process.execPath, '-e', script, path];
    expect(spawnSync('sh', limited, { cwd: __dirname, encoding: 'utf8' }).stdout).toBe('FILE_ACCESS\n');
    expect(readFileSync(path, 'utf8')).toBe('old');
    expect(readdirSync(join(folder, 'full'))).toEqual(['old.json']);
  });

  onPosix('keeps its permissions, and a link to it stays a link', async () => {
    const path = save('private.json', 'old');
    chmodSync(path, 0o600);
    symlinkSync(path, join(folder, 'link.json'));
    await writeProblem(join(folder, 'link.json'), SMALL);
    expect(lstatSync(join(folder, 'link.json')).isSymbolicLink()).toBe(true);
    expect(statSync(path).mode & 0o777).toBe(0o600);
    expect(await readProblem(path)).toEqual(SMALL);
  });
});

test('a path that cannot be written is refused with the cause', async () => {
  const write = (name) => refusal(writeProblem(join(folder, name), SMALL));
  mkdirSync(join(folder, 'folder.json'));
  expect(await write('folder.json')).toBe('FILE_ACCESS cannot write folder.json: it is a directory');
  expect(await write('none/a.json')).toMatch(
    /^FILE_ACCESS cannot write none.a.json: no such file or directory/,
  );
});
