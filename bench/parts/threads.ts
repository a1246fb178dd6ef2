// What a second thread gains on long solves.

import { OurTrial } from '../ours/trial.js';
import { entryId } from '../problems/entry.js';
import { duration, ratio } from '../report/markdown.js';
import { geometricMean } from '../report/statistics.js';
import { race, secondsOf } from '../timing.js';
import { describe } from './comparison.js';
import { inTime, omissions, type Part } from './part.js';

/** Seconds on one thread, from which a solve counts as long. */
const LONG_SOLVE = 1;
/** No smaller public problem takes that long. */
const MIN_NONZEROS = 160_000;
/** Seconds. A solve is made once if it takes longer. */
const REPEAT_BELOW = 2;

export const threads: Part = {
  summary: 'the gain from a second thread, on solves of a second and more',
  sets: ['socp', 'large'],
  async run(request) {
    const entries = request.entries.filter(({ nonzeros = Infinity }) => nonzeros >= MIN_NONZEROS);
    const gains: number[] = [];
    const failures: { id: string; reason: string }[] = [];
    let taken = 0;
    for (const entry of inTime({ ...request, entries })) {
      using trial = new OurTrial(await entry.load());
      const { one, two } = await race(
        { one: { solve: trial.unjudged({ threads: 1 }) }, two: { solve: trial.unjudged({ threads: 2 }) } },
        REPEAT_BELOW,
      );
      const [id, gain] = [entryId(entry), secondsOf(one) / secondsOf(two)];
      console.log(`${id.padEnd(36)} ${ratio(gain)}  ${describe(one)} to ${describe(two)}`);
      taken++;
      const failed = [one, two].find((attempt) => attempt.outcome === 'failed');
      if (failed) failures.push({ id, reason: failed.reason });
      else if (secondsOf(one) >= LONG_SOLVE) gains.push(gain);
    }
    const range = `from ${ratio(Math.min(...gains))} to ${ratio(Math.max(...gains))}`;
    const long = `${gains.length} solves that take ${duration(LONG_SOLVE)} or more on one thread`;
    return `On the ${long}, two threads are **${ratio(geometricMean(gains))}** times as fast (${range}). ${omissions(failures, taken, { entries })}`.trim();
  },
};
