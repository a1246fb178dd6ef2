// This build's time and memory over another's, both at their default tolerances.

import { type Build, buildIn, OurTrial } from '../ours/trial.js';
import { CONE_SETS } from '../problems/corpus.js';
import { type Entry, entryId, type Instance } from '../problems/entry.js';
import { code, megabytes, ratio, table } from '../report/markdown.js';
import { geometricMean, known, worst } from '../report/statistics.js';
import { type Attempt, attempt, iterationsOf, race, secondsOf, withMemory } from '../timing.js';
import { describe } from './comparison.js';
import { inTime, omissions, type Part, paragraphs } from './part.js';

/** Memory is measured on this many of the largest public problems. */
const LARGEST = 3;

interface Trio extends Record<'before' | 'polished' | 'plain', Attempt> {
  entry: Entry;
}

export function baseline(folder: string): Part {
  const other = buildIn(folder);
  return {
    summary: `this build over the one in ${folder}`,
    sets: [...CONE_SETS, 'lp', 'qp', 'infeasible', 'sparse', 'dense', 'tiny'],
    async run(request) {
      const all: Trio[] = [];
      for (const entry of inTime(request)) all.push(await time(entry, other));
      const sets = [...new Set(all.map(({ entry }) => entry.set))];
      const rows = sets.map((set) =>
        row(
          code(set),
          all.filter(({ entry }) => entry.set === set),
        ),
      );
      const failures = all.flatMap(({ entry, polished, plain }) =>
        [polished, plain].flatMap((one) =>
          one.outcome === 'failed' ? { id: entryId(entry), reason: one.reason } : [],
        ),
      );
      const largest = all
        .map(({ entry }) => entry)
        .filter(({ nonzeros }) => nonzeros)
        .sort((a, b) => Number(b.nonzeros) - Number(a.nonzeros));
      const peaks = [];
      for (const entry of inTime({ ...request, entries: largest.slice(0, LARGEST) }))
        peaks.push(await peak(entry, other));
      return paragraphs(
        table(
          ['set', 'compared', 'default options', 'worst', '`polish: false`', 'worst', 'iterations'],
          [...rows, row('all', all)],
        ),
        omissions(failures, all.length, request),
        peaks.length > 0 ? table(['problem', 'peak memory', 'before', 'ratio'], peaks) : '',
      );
    },
  };
}

/** An earlier build may not know the names of rows. */
async function unnamed(entry: Entry): Promise<Instance> {
  const instance = await entry.load();
  const { inequalityNames, equalityNames, socNames, ...problem } = instance.problem;
  return { ...instance, problem };
}

async function time(entry: Entry, other: Build): Promise<Trio> {
  const instance = await unnamed(entry);
  using trial = new OurTrial(instance);
  using otherTrial = new OurTrial(instance, other);
  const attempts = await race({
    polished: { solve: trial.unjudged({ threads: 1 }) },
    before: { solve: otherTrial.unjudged({ threads: 1 }) },
    plain: { solve: trial.unjudged({ threads: 1, polish: false }) },
  });
  const { before, polished, plain } = attempts;
  const ratios = [polished, plain].map((now) => ratio(secondsOf(now) / secondsOf(before)).padEnd(5));
  console.log(
    `${entryId(entry).padEnd(36)} ${ratios.join(' ')} ${[polished, plain].map(describe).join(' and ')} over ${describe(before)}`,
  );
  return { entry, ...attempts };
}

function row(title: string, members: Trio[]): string[] {
  const [polished, plain] = (['polished', 'plain'] as const).map((now) =>
    members.map((trio) => secondsOf(trio[now]) / secondsOf(trio.before)),
  );
  const iterations = geometricMean(
    members.map((trio) => iterationsOf(trio.plain) / iterationsOf(trio.before)),
  );
  const figures = [geometricMean(polished), worst(polished), geometricMean(plain), worst(plain), iterations];
  return [title, `${known(polished).length} of ${members.length}`, ...figures.map(ratio)];
}

async function peak(entry: Entry, other: Build): Promise<string[]> {
  const instance = await unnamed(entry);
  const bytes = [];
  for (const build of [undefined, other]) {
    using trial = new OurTrial(instance, build);
    const result = await attempt(withMemory(trial.unjudged({ threads: 1 })));
    bytes.push((result.outcome === 'solved' && result.bytes) || NaN);
  }
  return [code(entryId(entry)), ...bytes.map(megabytes), ratio(bytes[0] / bytes[1])];
}
