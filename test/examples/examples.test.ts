import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { read, root, scratchFolder } from '../project/tree.js';

// Each example checks its own answer and fails if it is wrong.
async function runExample(name, ...args) {
  const command = ['--import', 'tsx', `examples/${name}.ts`, ...args];
  return (await promisify(execFile)(process.execPath, command, { cwd: root })).stdout;
}

const printing = {
  portfolio: /Expected return [\d.]+%, volatility 12\.00%/,
  'robust-least-squares': /robust +x = /,
  'enclosing-ball': /[234] of 1000 points touch it/,
  correlation: /smallest eigenvalue is -\d/,
  holdings: /^20 holdings of 200 assets/,
  'from-matlab': /fval = -8\.2462/,
};
const plotting = ['frontier', 'landing', 'logistic'];
const folder = scratchFolder();

test.each(Object.entries(printing))('%s', async (name, answer) => {
  expect(await runExample(name)).toMatch(answer);
});

test.each(plotting)('%s draws the plot that the docs show', async (name) => {
  const path = join(folder, `${name}.svg`);
  await runExample(name, path);
  const [drawn, shown] = [readFileSync(path, 'utf8'), read(`docs/images/${name}.svg`)];

  const number = /\d+(?:\.\d+)?/g;
  expect(drawn.replace(number, '#')).toBe(shown.replace(number, '#'));
  const expected = shown.match(number).map(Number);
  const shifts = drawn.match(number).map((value, k) => Math.abs(value - expected[k]));
  expect(Math.max(...shifts), 'pixels').toBeLessThanOrEqual(1);
});

test('every example is run here and listed in the docs', () => {
  const files = readdirSync(join(root, 'examples')).filter((file) => file.endsWith('.ts'));
  expect(files.sort()).toEqual([...Object.keys(printing), ...plotting].map((name) => `${name}.ts`).sort());
  for (const file of files) expect(read('docs/examples.md')).toContain(`examples/${file}`);
});
