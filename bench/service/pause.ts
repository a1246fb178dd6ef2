// How long the event loop stands still during a large solve, copying in and out included.

import { setTimeout as sleep } from 'node:timers/promises';
import { coneprog, coneprogAsync } from 'coneprog';
import { landingData, landingProblem } from '../../examples/models/landing.js';
import { duration, integer } from '../report/markdown.js';
import { type Figure, median, secondsOf, solved } from './figure.js';

const STEPS = 10_000;
const RUNS = 5;

/** The seconds that `work` takes, and the longest wait of a 1 ms timer meanwhile. */
async function watch(work: () => unknown): Promise<{ seconds: number; pause: number }> {
  let last = performance.now();
  let longest = 0;
  const timer = setInterval(() => {
    const now = performance.now();
    longest = Math.max(longest, now - last);
    last = now;
  }, 1);
  try {
    const seconds = await secondsOf(work);
    // The timer has yet to see the pause in which the result was built.
    await sleep(2);
    return { seconds, pause: longest / 1000 };
  } finally {
    clearInterval(timer);
  }
}

export async function longestPause(): Promise<Figure[]> {
  const problem = landingProblem(landingData(STEPS));
  const plain = await watch(() => solved(coneprog(problem)));
  const runs = [];
  for (let run = 0; run < RUNS; run++)
    runs.push(await watch(async () => solved(await coneprogAsync(problem))));
  const pause = median(runs.map((run) => run.pause));
  const share = pause / Math.min(plain.seconds, median(runs.map((run) => run.seconds)));
  return [
    {
      what: `Longest pause of the event loop in \`coneprogAsync\`, a landing of ${integer(STEPS)} steps`,
      plain: duration(plain.pause),
      measured: `${duration(pause)}, ${(100 * share).toFixed(1)}% of the solve`,
    },
  ];
}
