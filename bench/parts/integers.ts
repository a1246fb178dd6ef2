// Searches over integers: how many each solver finishes within a limit, and in what time.

import { type Measurement, Results } from '../cache.js';
import { INTEGER_GAP, judge } from '../judge/judge.js';
import { OurTrial } from '../ours/trial.js';
import { INTEGER_PEERS, type Peer } from '../peers/peers.js';
import { PeerTrial } from '../peers/trial.js';
import { INTEGER_SETS } from '../problems/corpus.js';
import { type Entry, entryId, type Instance } from '../problems/entry.js';
import { code, duration, NONE, ratio, table } from '../report/markdown.js';
import { shiftedMean } from '../report/statistics.js';
import { inTime, omissions, type Part, paragraphs, type Request } from './part.js';

/** Seconds of processor time beyond the limit, for a wrapper to build its model or a search to wind up. */
const GRACE = 1;

/** One solver's search. It has a `failure` unless it was solved within `limit` seconds. */
interface Search extends Measurement {
  limit: number;
  seconds: number;
  failure?: string;
}

/** The searches of one problem by solver. A peer that does not take the problem is absent. */
type Searches = Record<string, Search>;

const OURS = 'coneprog';

export const integers: Part = {
  summary: 'integer problems solved within --max-time, beside SCIP, HiGHS and ECOS_BB',
  sets: INTEGER_SETS,
  async survey(request) {
    for (const entry of inTime(request)) print(entry, await peerSearches(entry, await entry.load(), request));
  },
  async run(request) {
    const all: Searches[] = [];
    for (const entry of inTime(request)) {
      const instance = await entry.load();
      all.push({
        [OURS]: await ourSearch(entry, instance, request.maxTime),
        ...(await peerSearches(entry, instance, request)),
      });
      print(entry, all[all.length - 1]);
    }
    const failures = all.flatMap(({ [OURS]: ours }) =>
      ours.failure ? { id: entryId(ours), reason: ours.failure } : [],
    );
    const reused = request.reuse
      ? " The peers' processor times are from an earlier run on the same machine."
      : '';
    return paragraphs(
      table(
        ['set', 'solver', 'solved', 'shifted mean time', "coneprog's over it"],
        INTEGER_SETS.flatMap((set) => rows(set, all, request)),
      ),
      `The limit is ${request.maxTime} s a problem.${reused} ${omissions(failures, all.length, request)}`.trim(),
    );
  },
};

async function ourSearch({ set, name }: Entry, instance: Instance, limit: number): Promise<Search> {
  using trial = new OurTrial(instance);
  const run = await trial.solve(
    { threads: 1, maxTime: limit, relativeGapTolerance: INTEGER_GAP },
    { limit: limit + GRACE },
  );
  const failed = (failure: string): Search => ({ set, name, limit, seconds: limit, failure });
  if (typeof run === 'string') return failed(run);
  if ('code' in run) return failed(run.message);
  const { grade, reason } = judge(instance, trial.answer());
  if (grade === 'solved') return { set, name, limit, seconds: run.seconds };
  return failed(grade === 'wrong' ? `wrong: ${reason}` : run.status === 'optimal' ? reason : run.status);
}

async function peerSearches(
  entry: Entry,
  instance: Instance,
  { peers, reuse, maxTime }: Request,
): Promise<Searches> {
  using trial = new PeerTrial(instance);
  const searches: Searches = {};
  for (const peer of INTEGER_PEERS.filter(
    ({ name, takes }) => takes(instance.model) && (peers?.includes(name) ?? true),
  )) {
    const cache = new Results<Search>(`searches-${peer.name}`);
    let search = reuse ? cache.byId().get(entryId(entry)) : undefined;
    if (!search || (search.failure === 'cut off' && search.limit < maxTime)) {
      search = await peerSearch(entry, trial, peer, maxTime);
      cache.save(search);
    }
    const isSolved = !search.failure && search.seconds <= maxTime;
    searches[peer.name] = isSolved
      ? search
      : { ...search, seconds: maxTime, failure: search.failure ?? 'cut off' };
  }
  return searches;
}

async function peerSearch(
  { set, name }: Entry,
  trial: PeerTrial,
  peer: Peer,
  limit: number,
): Promise<Search> {
  const run = await trial.contestant(peer)(INTEGER_GAP, { limit: limit + GRACE });
  if (typeof run === 'string') return { set, name, limit, seconds: limit, failure: run };
  return { set, name, limit, seconds: run.seconds, failure: run.judge().reason || undefined };
}

function print(entry: Entry, searches: Searches): void {
  const figures = Object.entries(searches).map(
    ([solver, { seconds, failure }]) => `${solver} ${failure ?? duration(seconds)}`,
  );
  console.log(`${entryId(entry).padEnd(36)} ${figures.join('; ')}`);
}

function rows(set: string, all: Searches[], { maxTime }: Request): string[][] {
  const members = all.filter((searches) => searches[OURS].set === set);
  const solvers = [...new Set(members.flatMap(Object.keys))];
  return solvers.map((solver) => {
    const taken = members.filter((searches) => solver in searches);
    const meanOf = (name: string): number =>
      shiftedMean(taken.map((searches) => Math.min(maxTime, searches[name].seconds)));
    const solved = taken.filter((searches) => !searches[solver].failure).length;
    const over = solver === OURS ? NONE : ratio(meanOf(OURS) / meanOf(solver));
    return [code(set), solver, `${solved} of ${taken.length}`, duration(meanOf(solver)), over];
  });
}
