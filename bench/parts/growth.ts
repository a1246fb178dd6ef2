// How time and memory grow when a problem becomes ten times as large.

import { type Measurement, Results } from '../cache.js';
import { OurTrial } from '../ours/trial.js';
import { type Entry, entryId } from '../problems/entry.js';
import { familyEntry } from '../problems/families.js';
import { code, duration, megabytes, ratio, table } from '../report/markdown.js';
import { bestTime } from '../timing.js';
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
    growths.save({ set: small.set, name: small.name, costs: [await cost(small), await cost(large)] });
  }
}

async function cost(entry: Entry): Promise<Cost> {
  using trial = new OurTrial(await entry.load());
  const solve = trial.contestant({ threads: 1 });
  const bytes = await peakBytes(solve);
  const best = await bestTime(solve);
  if (best.outcome !== 'solved') return { id: entryId(entry) };
  return { id: entryId(entry), iterationSeconds: best.seconds / best.iterations, bytes };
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
