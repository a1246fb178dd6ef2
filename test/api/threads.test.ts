// Problems that are large enough for every pass of an iteration to be shared among threads.

import { coneprog } from 'coneprog';
import { expect, test } from 'vitest';
import { type Family, familyEntry } from '../../bench/problems/families.js';

const PROBLEMS: [Family, number][] = [
  ['trajectory', 4000],
  ['total-variation', 100],
  ['factor-portfolio', 30_000],
  ['mean-variance', 30_000],
  ['ellipsoid', 60_000],
];

test.for(PROBLEMS)('%s of size %i has the same bits on any number of threads', async ([family, size]) => {
  const { problem } = await familyEntry('threads', family, size).load();
  const [alone, ...shared] = [1, 2, 5].map((threads) => {
    const { status, x, lambda } = coneprog(problem, { threads });
    expect(status).toBe('optimal');
    return JSON.stringify([x, lambda]);
  });
  expect(shared.map((bits) => bits === alone)).toEqual([true, true]);
});
