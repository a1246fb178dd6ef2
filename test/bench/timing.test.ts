import { expect, it } from 'vitest';
import { rank } from '../../bench/parts/survey.js';
import { geometricMean, worst } from '../../bench/report/statistics.js';
import { attempt, bestTime } from '../../bench/timing.js';

/** A solver whose answer passes from `needed` down, and whose repeats are faster than its first run. */
function solver(needed, converged = true) {
  const given = [];
  const solve = async (tolerance, { runs = 1 }) => {
    given.push(tolerance);
    const judge = () =>
      tolerance <= needed ? { grade: 'solved', reason: '' } : { grade: 'wrong', reason: 'gap' };
    return { seconds: runs > 1 ? 0.01 : 0.02, processorSeconds: 0.02, iterations: 7, converged, judge };
  };
  return { solve, given };
}

it('times a solver at the loosest tolerance that counts as solved', async () => {
  const { solve, given } = solver(1e-8);
  expect(await bestTime(solve)).toMatchObject({ outcome: 'solved', tolerance: 1e-8, seconds: 0.01 });
  expect(given).toEqual([1e-6, 1e-7, 1e-8, 1e-8]);
});

it('counts the numbers and not the status, and tightens no tolerance that was not met', async () => {
  expect((await attempt(solver(1e-6, false).solve)).outcome).toBe('solved');
  const { solve, given } = solver(1e-8, false);
  expect(await attempt(solve)).toEqual({ outcome: 'failed', reason: 'gap' });
  expect(given).toEqual([1e-6]);
});

it("keeps the peers' order and tolerances, and none of their times", () => {
  const solved = (seconds) => ({
    outcome: 'solved',
    tolerance: 1e-7,
    seconds,
    processorSeconds: seconds,
    iterations: 9,
  });
  expect(
    rank({ slow: solved(5), lost: { outcome: 'failed', reason: '' }, near: solved(1.4), fast: solved(1) }),
  ).toEqual([
    { peer: 'fast', tolerance: 1e-7, clearlySlower: false },
    { peer: 'near', tolerance: 1e-7, clearlySlower: false },
    { peer: 'slow', tolerance: 1e-7, clearlySlower: true },
  ]);
});

it('takes the mean and the worst over the problems that both solvers solve', () => {
  const ratios = [0.25, 1, Infinity, 0, NaN];
  expect(geometricMean(ratios)).toBeCloseTo(0.5, 12);
  expect(worst(ratios)).toBe(1);
});
