import { expect, it } from 'vitest';
import { inTime, omissions } from '../../bench/parts/part.js';
import { contenders } from '../../bench/peers/survey.js';
import { geometricMean, shiftedMean, worst } from '../../bench/report/statistics.js';
import { attempt, race } from '../../bench/timing.js';

/** A solver whose answer passes from `needed` down, and whose repeats are faster than its first run. */
function solver(needed, converged = true) {
  const given = [];
  const solve = async (tolerance, { runs = 1 }) => {
    given.push(tolerance);
    const judge = () =>
      tolerance <= needed ? { grade: 'solved', reason: '' } : { grade: 'wrong', reason: 'gap' };
    return { seconds: runs > 1 ? 0.01 : 0.02, processorSeconds: 0.01, iterations: 7, converged, judge };
  };
  return { solve, given };
}

it('times a solver at the loosest tolerance that counts as solved', async () => {
  const { solve, given } = solver(1e-8);
  expect((await race({ ours: { solve } })).ours).toMatchObject({
    outcome: 'solved',
    tolerance: 1e-8,
    seconds: 0.01,
  });
  expect(given).toEqual([1e-6, 1e-7, 1e-8, 1e-8, 1e-8]);
});

it('counts the numbers and not the status, and tightens no tolerance that was not met', async () => {
  expect((await attempt(solver(1e-6, false).solve)).outcome).toBe('solved');
  const { solve, given } = solver(1e-8, false);
  expect(await attempt(solve)).toEqual({ outcome: 'failed', reason: 'gap' });
  expect(given).toEqual([1e-6]);
});

it('times only the peers that were near the fastest in the survey', () => {
  const solved = (seconds) => ({ outcome: 'solved', tolerance: 1e-7, seconds });
  const names = (unit) =>
    contenders({
      slow: solved(5 * unit),
      lost: { outcome: 'failed', reason: '' },
      near: solved(1.3 * unit),
      fast: solved(unit),
    }).map(({ name }) => name);
  expect(names(1e-3)).toEqual(['fast', 'near']);
  expect(names(1)).toEqual(['fast']);
});

it('says which problems failed, and how many a deadline left', () => {
  const entries = ['a', 'b', 'c'].map((name) => ({ set: 'lp', name }));
  expect([...inTime({ entries, deadline: Infinity })]).toEqual(entries);
  expect([...inTime({ entries, deadline: -1 })]).toEqual([]);
  expect(omissions([], 3, { entries })).toBe('');
  expect(omissions([{ id: 'lp/a', reason: 'stalled' }], 2, { entries })).toMatch(
    /`lp\/a` \(stalled\).* 2 of the 3/,
  );
});

it('takes the mean and the worst over the problems that both solvers solve', () => {
  const ratios = [0.25, 1, Infinity, 0, NaN];
  expect(geometricMean(ratios)).toBeCloseTo(0.5, 12);
  expect(worst(ratios)).toBe(1);
  expect(shiftedMean([0, 3])).toBeCloseTo(1, 12);
});
