// Where a solve's time goes.

import type { Problem } from 'coneprog';
import { type Phases, profileSolve } from '../../dist/solve/profile.js';
import { CONE_SETS } from '../problems/corpus.js';
import { entryId } from '../problems/entry.js';
import { code, duration, percent, table } from '../report/markdown.js';
import { sum } from '../report/statistics.js';
import { inTime, type Part } from './part.js';

/** A problem is solved again until this many milliseconds have passed, and the fastest solve counts. */
const REPEAT_TIME = 30;

export const phases: Part = {
  summary: 'the share of each phase of a solve on one thread',
  sets: [...CONE_SETS, 'sparse', 'dense', 'lp', 'qp', 'tiny', 'exp', 'pow', 'sdp'],
  async run(request) {
    const bySet = new Map<string, number[][]>();
    let names: string[] = [];
    for (const entry of inTime(request)) {
      const problem: Problem = (await entry.load()).problem;
      const start = performance.now();
      let best = profileSolve(problem, { threads: 1 });
      while (performance.now() - start < REPEAT_TIME) {
        const next = profileSolve(problem, { threads: 1 });
        if (total(next.phases) < total(best.phases)) best = next;
      }
      names = Object.keys(best.phases);
      const shares = Object.values(best.phases).map((seconds) => seconds / total(best.phases));
      bySet.set(entry.set, [...(bySet.get(entry.set) ?? []), shares]);
      const figures = `${duration(total(best.phases))} (${best.result.output.iterations})`.padEnd(14);
      console.log(
        `${entryId(entry).padEnd(36)} ${figures} ${names.map((name, k) => `${name} ${percent(shares[k])}`).join(', ')}`,
      );
    }
    const rows = [...bySet].map(([set, all]) => [
      code(set),
      all.length,
      ...names.map((_, k) => percent(sum(all.map((shares) => shares[k])) / all.length)),
    ]);
    return table(['set', 'problems', ...names], rows);
  },
};

function total(phases: Phases): number {
  return sum(Object.values(phases));
}
