// Our time over the fastest peer's, set by set.

import { type League, NATIVE, surveyOf, WASM } from '../peers/survey.js';
import { CONE_SETS } from '../problems/corpus.js';
import { code, NONE, ratio, table } from '../report/markdown.js';
import { geometricMean, known, worst } from '../report/statistics.js';
import { iterationsOf, secondsOf } from '../timing.js';
import { type Comparison, compare } from './comparison.js';
import { inTime, omissions, type Part, paragraphs, type Request } from './part.js';

type Columns = Record<string, (members: Comparison[]) => string>;

const overPeer = ({ ours, peer }: Comparison): number => secondsOf(ours) / secondsOf(peer);

const mean =
  (figure: (one: Comparison) => number) =>
  (members: Comparison[]): string =>
    ratio(geometricMean(members.map(figure)));

const MAIN_COLUMNS: Columns = {
  compared: (members) => `${known(members.map(overPeer)).length} of ${members.length}`,
  time: (members) => `**${mean(overPeer)(members)}**`,
  worst: (members) => ratio(worst(members.map(overPeer))),
};

const ALL_COLUMNS: Columns = {
  ...MAIN_COLUMNS,
  polished: mean(({ polished, peer }) => secondsOf(polished) / secondsOf(peer)),
  'all cores': mean(({ threaded, peerThreadedSeconds }) => secondsOf(threaded) / peerThreadedSeconds),
  iterations: mean(({ ours, clarabelIterations }) => iterationsOf(ours) / clarabelIterations),
  'beaten by': winners,
};

export const peers = comparing(
  "our time over the fastest native peer's on cone programs, LPs and QPs",
  NATIVE,
  [CONE_SETS, ['sparse'], ['dense'], ['lp'], ['qp'], ['tiny']],
  ALL_COLUMNS,
);

export const cones = comparing(
  'the same with exponential, power and semidefinite cones',
  NATIVE,
  [['exp'], ['pow'], ['sdp']],
  ALL_COLUMNS,
);

export const wasm = comparing(
  'the same beside the WebAssembly solvers on npm',
  WASM,
  [['relaxed'], ['tiny']],
  MAIN_COLUMNS,
);

/** `groups` are the sets that share a row of the table. */
function comparing(summary: string, league: League, groups: string[][], columns: Columns): Part {
  return {
    summary,
    sets: groups.flat(),
    async survey(request) {
      for (const entry of inTime(request)) await surveyOf(league, entry, !request.reuse);
    },
    async run(request) {
      const all: Comparison[] = [];
      for (const entry of inTime(request)) all.push(await compare(league, entry));
      const rows = groups.flatMap((sets) => {
        const members = all.filter(({ set }) => sets.includes(set));
        return members.length > 0
          ? [[sets.map(code).join(', '), ...Object.values(columns).map((column) => column(members))]]
          : [];
      });
      return paragraphs(table(['set', ...Object.keys(columns)], rows), notes(all, league, request));
    },
  };
}

/** The peers that are faster than coneprog, each with its count of problems. */
function winners(members: Comparison[]): string {
  const counts = new Map<string, number>();
  for (const { peer } of members.filter((one) => overPeer(one) > 1)) {
    if (peer) counts.set(peer.name, (counts.get(peer.name) ?? 0) + 1);
  }
  return (
    [...counts]
      .sort((a, b) => b[1] - a[1])
      .map(([name, count]) => `${name} ${count}`)
      .join(', ') || NONE
  );
}

function notes(all: Comparison[], { limit }: League, request: Request): string {
  const failures = all.flatMap(({ id, ours, polished }) => {
    if (ours.outcome === 'failed') return { id, reason: ours.reason };
    return polished.outcome === 'failed' ? { id, reason: `polished: ${polished.reason}` } : [];
  });
  const unrivalled = all.filter(({ peer }) => !peer).map(({ id }) => code(id));
  const alone = unrivalled.length > 0 ? `Solved by no peer within ${limit} s: ${unrivalled.join(', ')}.` : '';
  return `${omissions(failures, all.length, request)} ${alone}`.trim();
}
