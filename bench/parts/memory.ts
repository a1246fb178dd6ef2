// Peak memory on the largest problems, beside Clarabel's.

import { type Measurement, Results } from '../cache.js';
import { OurTrial } from '../ours/trial.js';
import { CLARABEL_PEERS } from '../peers/peers.js';
import { PeerTrial } from '../peers/trial.js';
import { type Entry, entryId } from '../problems/entry.js';
import { code, megabytes, ratio, table } from '../report/markdown.js';
import { type Contestant, FULL_LIMIT, TOLERANCES } from '../timing.js';
import { closeWorkers } from '../workers/worker-process.js';
import type { Part } from './part.js';

const LARGEST = 5;

/** Bytes, absent where a solve did not finish. */
interface Peak extends Measurement {
  ours?: number;
  clarabel: Record<string, number | undefined>;
}

const peaks = new Results<Peak>('memory');

export const memory: Part = {
  summary: "peak memory on the five largest public problems, beside Clarabel's",
  run,
  sections: (): Record<string, string> => (peaks.all().length > 0 ? { memory: peakTable(peaks.all()) } : {}),
};

/** The rise of resident memory during one solve in a fresh process. */
export async function peakBytes(solve: Contestant): Promise<number | undefined> {
  await closeWorkers();
  const run = await solve(TOLERANCES[0], { limit: FULL_LIMIT, memory: true });
  return typeof run === 'string' ? undefined : run.bytes;
}

async function run(entries: Entry[]): Promise<void> {
  const bySize = entries
    .filter(({ nonzeros }) => nonzeros)
    .sort((a, b) => Number(b.nonzeros) - Number(a.nonzeros));
  for (const { set, name, load } of bySize.slice(0, LARGEST)) {
    const instance = await load();
    using ourTrial = new OurTrial(instance);
    using trial = new PeerTrial(instance);
    const peak: Peak = {
      set,
      name,
      ours: await peakBytes(ourTrial.contestant({ threads: 1 })),
      clarabel: {},
    };
    for (const peer of CLARABEL_PEERS) peak.clarabel[peer.name] = await peakBytes(trial.contestant(peer));
    peaks.save(peak);
    console.log(`${entryId(peak).padEnd(40)} ${megabytes(peak.ours ?? NaN)}`);
  }
}

function peakTable(all: Peak[]): string {
  const backEnds = CLARABEL_PEERS.map(({ name }) => name);
  const rows = all.map(({ ours = NaN, clarabel, ...problem }) => {
    const theirs = backEnds.map((name) => clarabel[name] ?? Infinity);
    return [code(entryId(problem)), ...[ours, ...theirs].map(megabytes), ratio(ours / Math.min(...theirs))];
  });
  return table(['problem', 'coneprog', ...backEnds, 'over the smaller'], rows);
}
