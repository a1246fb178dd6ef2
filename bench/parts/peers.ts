// The tables and the plot of the comparison with the peers.

import { isClarabel } from '../peers/peers.js';
import { CONE_SETS } from '../problems/corpus.js';
import { entryId } from '../problems/entry.js';
import { code, duration, NONE, ratio, table } from '../report/markdown.js';
import { performanceProfile } from '../report/performance-profile.js';
import { geometricMean, known, worst } from '../report/statistics.js';
import { type Attempt, fastest, secondsOf } from '../timing.js';
import { type Comparison, compare, comparisons } from './comparison.js';
import type { Part } from './part.js';

/** The sets that share a row of the tables, with the targets for the mean and the worst of their ratios. */
const GROUPS = [
  { sets: CONE_SETS, mean: 0.5, worst: 1.25 },
  { sets: ['sparse'], mean: 0.5, worst: 1.25 },
  { sets: ['dense'], mean: 0.25, worst: 0.5 },
  { sets: ['lp', 'qp'], mean: 0.7, worst: 2 },
  { sets: ['tiny'], mean: 1, worst: 1.5 },
];

/** The sets that are timed. */
export const TIMED_SETS = GROUPS.flatMap(({ sets }) => sets);

/** Two times of the same work differ by up to this factor. */
const NOISE = 1.1;

export const peers: Part = {
  summary: "our time over the fastest native and WebAssembly peer's, on one thread and on all",
  run: compare,
  sections: (): Record<string, string> => {
    const all = comparisons.all();
    if (all.length === 0) return {};
    return {
      peers: [summaryTable(all), clarabelLine(all), failureList(all)].filter(Boolean).join('\n\n'),
      losses: lossTable(all),
      problems: problemTable(all.filter(({ set }) => set !== 'lp' && set !== 'qp')),
      'default-threads': defaultThreadsTable(all),
    };
  },
};

/** The performance profile of the saved comparisons, as SVG. */
export function profilePlot(): string {
  const all = comparisons.all();
  return performanceProfile({
    coneprog: all.map(({ ours }) => secondsOf(ours)),
    'fastest native peer on each problem': all.map(({ native }) => secondsOf(fastest(native))),
    'fastest WebAssembly peer on each problem': all.map(({ wasm }) => secondsOf(fastest(wasm))),
  });
}

function overNative({ ours, native }: Comparison): number {
  return secondsOf(ours) / secondsOf(fastest(native));
}

function overNativeThreaded({ oursThreaded, native, nativeThreaded }: Comparison): number {
  return secondsOf(oursThreaded) / Math.min(secondsOf(fastest(native)), secondsOf(nativeThreaded));
}

function overWasm({ ours, wasm }: Comparison): number {
  return secondsOf(ours) / secondsOf(fastest(wasm));
}

function iterationsOf(attempt: Attempt | undefined): number {
  return attempt?.outcome === 'solved' ? attempt.iterations : NaN;
}

function grouped(all: Comparison[]): ((typeof GROUPS)[number] & { title: string; members: Comparison[] })[] {
  return GROUPS.map((group) => ({
    ...group,
    title: group.sets.map(code).join(', '),
    members: all.filter(({ set }) => group.sets.includes(set)),
  })).filter(({ members }) => members.length > 0);
}

function summaryTable(all: Comparison[]): string {
  const rows = grouped(all).map(({ title, members, ...targets }) => {
    const [native, wasm] = [members.map(overNative), members.map(overWasm)];
    return [
      title,
      `${known(native).length} of ${members.length}`,
      `**${ratio(geometricMean(native))}** (${targets.mean})`,
      `${ratio(worst(native))} (${targets.worst})`,
      ratio(geometricMean(members.map(overNativeThreaded))),
      ratio(
        geometricMean(members.map(({ ours, native }) => iterationsOf(ours) / iterationsOf(fastest(native)))),
      ),
      `${ratio(geometricMean(wasm))} on ${known(wasm).length}`,
    ];
  });
  const header = [
    'sets',
    'compared',
    'one thread (target)',
    'worst (target)',
    'all cores',
    'iterations',
    'WebAssembly',
  ];
  return table(header, rows);
}

function clarabelLine(all: Comparison[]): string {
  const ratios = all
    .filter(({ set }) => CONE_SETS.includes(set))
    .map(({ ours, native }) => {
      const backEnds = Object.entries(native).filter(([peer]) => isClarabel(peer));
      return secondsOf(ours) / secondsOf(fastest(Object.fromEntries(backEnds)));
    });
  if (known(ratios).length === 0) return '';
  return (
    `Against Clarabel alone, on the ${known(ratios).length} \`socp\` and \`relaxed\` problems that both solve, ` +
    `the geometric mean is ${ratio(geometricMean(ratios))}.`
  );
}

function failureList(all: Comparison[]): string {
  const failed = all.flatMap((one) =>
    one.ours.outcome === 'solved' ? [] : `${code(entryId(one))} (${one.ours.reason})`,
  );
  const unrivalled = all.filter(({ native }) => !fastest(native)).map((one) => code(entryId(one)));
  return [
    `- Not solved by coneprog: ${failed.join(', ') || 'none'}.`,
    `- Solved by no native peer: ${unrivalled.join(', ') || 'none'}.`,
  ].join('\n');
}

function lossTable(all: Comparison[]): string {
  const losses = all.filter((one) => overNative(one) > 1).sort((a, b) => overNative(b) - overNative(a) || 0);
  return losses.length > 0 ? problemTable(losses) : 'No peer was faster than coneprog on any problem.';
}

function problemTable(all: Comparison[]): string {
  const rows = all.map((one) => {
    const best = fastest(one.native);
    const [ours, theirs] = [one.ours, best].map((attempt) =>
      attempt?.outcome === 'solved' ? [duration(attempt.seconds), attempt.iterations] : ['not solved', NONE],
    );
    return [code(entryId(one)), ratio(overNative(one)), ...ours, best?.name ?? NONE, ...theirs];
  });
  return table(
    ['problem', 'ratio', 'coneprog', 'iterations', 'fastest peer', 'its time', 'its iterations'],
    rows,
  );
}

function defaultThreadsTable(all: Comparison[]): string {
  const rows = grouped(all).map(({ title, members }) => {
    const ratios = members.map(({ ours, oursThreaded }) => secondsOf(oursThreaded) / secondsOf(ours));
    const slower = known(ratios).filter((value) => value > NOISE).length;
    return [
      title,
      ratio(geometricMean(ratios)),
      ratio(worst(ratios)),
      `${slower} of ${known(ratios).length}`,
    ];
  });
  return table(['sets', 'default threads over one thread', 'worst', `above ${NOISE}`], rows);
}
