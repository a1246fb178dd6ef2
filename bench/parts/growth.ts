// How time and memory grow when a problem becomes ten times as large.

import { type Measurement, Results } from '../cache.js';
import { OurTrial } from '../ours/trial.js';
import { type Entry, entryId } from '../problems/entry.js';
import { familyEntry } from '../problems/families.js';
import { code, duration, megabytes, ratio, table } from '../report/markdown.js';
import { type Attempt, bestTime, type Contestant, inTurns } from '../timing.js';
import { peakBytes } from './memory.js';
import type { Part } from './part.js';

const PUBLIC_PAIR = ['socp/chainsing_1000_1', 'socp/chainsing_10000_1'];
const TRAJECTORY_STEPS = [1000, 10_000];

/** Each figure is absent where the solve failed. */
interface Cost {
  id: string;
  iterationSeconds?: number;
  bytes?: number;
}

interface Growth extends Measurement {
  costs: Cost[];
}

const growths = new Results<Growth>('growth');

export const growth: Part = {
  summary: 'time for an iteration and memory at ten times the size',
  run,
  sections: (): Record<string, string> =>
    growths.all().length > 0 ? { growth: growthTable(growths.all()) } : {},
};

async function run(entries: Entry[]): Promise<void> {
  const pairs = [
    PUBLIC_PAIR.flatMap((id) => entries.filter((entry) => entryId(entry) === id)),
    TRAJECTORY_STEPS.map((steps) => familyEntry('sparse', 'trajectory', steps)),
  ];
  for (const [small, large] of pairs.filter((pair) => pair.length === 2)) {
    using smallTrial = new OurTrial(await small.load());
    using largeTrial = new OurTrial(await large.load());
    const pair = [await measure(small, smallTrial), await measure(large, largeTrial)];
    await inTurns(pair);
    const costs = pair.map(({ id, bytes, best }) =>
      best.outcome === 'solved' ? { id, iterationSeconds: best.seconds / best.iterations, bytes } : { id },
    );
    growths.save({ set: small.set, name: small.name, costs });
  }
}

async function measure(entry: Entry, trial: OurTrial): Promise<Cost & { solve: Contestant; best: Attempt }> {
  const solve = trial.contestant({ threads: 1 });
  const bytes = await peakBytes(solve);
  return { id: entryId(entry), bytes, solve, best: await bestTime(solve) };
}

function growthTable(all: Growth[]): string {
  const rows = all.map(({ costs }) => {
    const seconds = costs.map((cost) => cost.iterationSeconds ?? NaN);
    const bytes = costs.map((cost) => cost.bytes ?? NaN);
    return [
      ...costs.map(({ id }) => code(id)),
      seconds.map(duration).join(' to '),
      ratio(seconds[1] / seconds[0]),
      bytes.map(megabytes).join(' to '),
      ratio(bytes[1] / bytes[0]),
    ];
  });
  return table(['from', 'to', 'time over iterations', 'growth', 'memory', 'growth'], rows);
}
