/** The same few models as other programs write them. The index gives each file's optimum as it is written. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { optimum } from './support.js';

const stored = (name) => readFileSync(join(__dirname, 'writers', name));
const [, ...rows] = stored('index.csv').toString().trim().split(/\r?\n/);

test.each(rows.map((row) => row.split(',')))('%s from %s', async (name, _, __, status, objective) => {
  const value = Number(objective);
  const digits = 4 - Math.log10(1 + Math.abs(value));
  expect(await optimum(stored(name))).toEqual(status === 'optimal' ? expect.closeTo(value, digits) : status);
});
