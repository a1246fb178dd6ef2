import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { readProblem } from 'coneprog';
import { expect, test } from 'vitest';
import { edit, MPS, QPS } from '../formats/samples.js';
import { folder, meaning, read, save } from '../formats/support.js';
import { COMMAND, run } from './support.js';

const sample = save('in.mps', MPS);

test.each(['out.json', 'out.cbf.gz', 'out.lp', 'out.mps.gz'])(
  '%s holds the same problem, names included',
  async (name) => {
    expect(run(`convert in.mps ${name}`)).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(meaning(await readProblem(join(folder, name)))).toEqual(meaning(await readProblem(sample)));
  },
);

test.each([
  ['', /^\{/],
  ['--format lp', /^Maximize$/m],
  ['--format cbf', /^VER$/m],
])('- is standard input and output: %s', async (flags, mark) => {
  const { stdout } = run(`convert - - ${flags}`, { input: gzipSync(MPS) });
  expect(stdout).toMatch(mark);
  expect(meaning(await read('piped', stdout))).toEqual(meaning(await readProblem(sample)));
});

test('integer marks are kept, unless --relax drops them', () => {
  const input = edit(MPS, 'UP BND', 'UI BND');
  expect(JSON.parse(run('convert - -', { input }).stdout).integers).toEqual([0]);
  expect(run('convert - - --relax', { input })).toEqual(run('convert in.mps -'));
});

test('a refusal leaves OUT whole', () => {
  const path = save('old.cbf', 'old');
  const { status, stderr } = run('convert - old.cbf', { input: QPS });
  expect(stderr).toContain('CBF cannot hold the quadratic objective H');
  expect([status, readFileSync(path, 'utf8')]).toEqual([2, 'old']);
});

test('a reader that leaves early is no error', async () => {
  const long = save('long.json', JSON.stringify({ f: Array(200_000).fill(0.123456) }));
  const child = spawn(process.execPath, [COMMAND, 'convert', long, '-']);
  child.stdout.once('data', () => child.stdout.destroy());
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  expect([status, stderr]).toEqual([0, '']);
});

test('what LP has no place for gets a warning', () => {
  const { status, stderr } = run('convert - - --format lp', {
    input: '{"f": [1], "options": {"maxTime": 3}}',
  });
  expect([status, stderr]).toEqual([
    0,
    expect.stringContaining("warning: LP has no place for the problem's options"),
  ]);
});
