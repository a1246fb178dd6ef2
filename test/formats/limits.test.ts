import { spawnSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parseProblem, readProblem, writeProblem } from 'coneprog';
import { expect, test } from 'vitest';
import { CBF, edit, MPS } from './samples.js';
import { folder, read, refusal, save } from './support.js';

const MEBIBYTE = 2 ** 20;
const TOO_LARGE = "FILE_TOO_LARGE big.cbf: it passes the limit of 512 MiB on a file's unpacked size";
const empty = (rows) => ({ rows, cols: 1, rowIndices: [], colIndices: [], values: [] });

test('a file past the limit is refused by its size', async () => {
  const path = save('big.cbf', CBF);
  truncateSync(path, 512 * MEBIBYTE + 1);
  expect(await refusal(readProblem(path))).toBe(TOO_LARGE);
});

test('unpacking stops at the limit', async () => {
  const members = Array(4096).fill(gzipSync(Buffer.alloc(MEBIBYTE, '\n')));
  expect(await refusal(read('big.cbf', Buffer.concat(members)))).toBe(TOO_LARGE);
});

test.each([
  ['8 6', '20000001 6', 'line 9: VAR declares 20000001 variables, which passes the limit of 20000000'],
  ['9 6', '1e300 6', 'line 18: CON declares 1e+300 rows, which passes the limit of 20000000'],
  ['9 6', '9 20000001', 'line 18: CON declares 20000001 domains'],
  [
    '\nACOORD\n9',
    '\nACOORD\n100000001',
    'line 35: ACOORD declares 100000001 entries, which passes the limit',
  ],
])('a CBF count of %j as %j is refused', async (piece, replacement, cause) => {
  expect(await refusal(read('a.cbf', edit(CBF, piece, replacement)))).toContain(
    `FILE_TOO_LARGE a.cbf, ${cause}`,
  );
});

test('a CBF count at the limit is held against the entries that follow', async () => {
  const text = edit(CBF, '\nACOORD\n9', '\nACOORD\n100000000');
  expect(await refusal(read('a.cbf', text))).toContain('declares 100000000 entries, but has only 9');
});

test('an MPS name has at most 4096 bytes', async () => {
  const named = (length) => read('a.mps', MPS.replaceAll('X1', 'x'.repeat(length)));
  expect((await named(4096)).variableNames[0]).toHaveLength(4096);
  expect(await refusal(named(4097))).toContain('FILE_TOO_LARGE a.mps, line 13: a name passes the limit');
});

test.each([
  ['f', { f: { size: 20_000_001, indices: [], values: [] } }],
  ['f', { f: { mathjs: 'SparseMatrix', size: [9e7, 1], values: [], index: [], ptr: [0, 0] } }],
  ['A', { f: [1], A: empty(20_000_001) }],
  ['A', { f: [1], A: { mathjs: 'SparseMatrix', size: [9e7, 1], values: [], index: [], ptr: [0, 0] } }],
  ['socConstraints[1].A', { f: [1], socConstraints: [{ A: empty(1.5e7) }, { A: empty(1.5e7) }] }],
])('a JSON size in %s is refused', async (place, problem) => {
  const text = JSON.stringify(problem);
  expect(await refusal(read('a.json', text))).toContain(`FILE_TOO_LARGE a.json, line 1: ${place} brings`);
});

test.each([
  ['written out', '{},'],
  ['as the rows of a flat column', '0,'],
])('JSON with too many lists or objects, %s, is refused', async (_, entry) => {
  const text = `{"f": 1, "A": [${entry.repeat(4_000_000)}0]}`;
  expect(await refusal(read('a.json', text))).toMatch(/^FILE_TOO_LARGE a.json, line 1: .*limit of 4000000/);
});

test('deep JSON does not overflow the stack', async () => {
  expect(await refusal(read('a.json', `{"f": ${'['.repeat(1e6)}`))).toContain('nest more than 32 deep');
});

test('a problem that could not be read back is not written', async () => {
  const problem = { f: { size: 20_000_001, indices: [], values: [] }, options: { memoryLimit: Infinity } };
  expect(await refusal(writeProblem(join(folder, 'a.json'), problem))).toMatch(/^FILE_TOO_LARGE a.json/);
});

const declaring = (count) => ({
  CBF: `VER\n1\nOBJSENSE\nMIN\nVAR\n${count} 1\nL+ ${count}\n`,
  JSON: `{"f":{"size":${count},"indices":[],"values":[]}}`,
  SDPA: `1\n1\n-${count}\n1\n`,
  'a matrix in CBF': `VER\n1\nOBJSENSE\nMIN\nPSDVAR\n1\n${Math.floor(Math.sqrt(2 * count)) - 1}\n`,
});

test.each(Object.entries(declaring(2e6)))(
  '%s is held to memoryLimit by what it declares',
  async (_, text) => {
    expect(await refusal(parseProblem(text, { memoryLimit: 200 * MEBIBYTE }))).toMatch(
      /^MEMORY_LIMIT .*the memory limit is 200.0 MiB/,
    );
  },
);

test.each(Object.entries(declaring(2e7)))('%s may not declare millions in a few bytes', async (_, text) => {
  expect(await refusal(parseProblem(text))).toMatch(/^MEMORY_LIMIT /);
});

test('with memoryLimit it may', async () => {
  expect((await parseProblem(declaring(4.5e6).CBF, { memoryLimit: Infinity })).f.length).toBe(4.5e6);
});

test('a problem whose answer would overflow a small heap is refused', () => {
  const script = `require('coneprog').parseProblem(process.argv[1]).catch((error) => console.log(error.message))`;
  const flags = ['--max-old-space-size=40', '--max-semi-space-size=16', '-e', script, declaring(3e6).CBF];
  expect(spawnSync(process.execPath, flags, { encoding: 'utf8' }).stdout).toContain("of Node's heap");
});

test('a text is held to memoryLimit, packed or not', async () => {
  const text = CBF + '\n'.repeat(2 * MEBIBYTE);
  for (const content of [text, gzipSync(text)]) {
    expect(await refusal(read('a.cbf', content, { memoryLimit: MEBIBYTE }))).toMatch(
      /^MEMORY_LIMIT a.cbf: its text/,
    );
  }
});

test('a long gzipped text is read whole', async () => {
  const members = [...Array(34).fill(gzipSync(Buffer.alloc(MEBIBYTE, ' '))), gzipSync(MPS)];
  expect(await parseProblem(Buffer.concat(members))).toEqual(await parseProblem(MPS));
});
