// Which peers are the fastest on each problem, and at which tolerance. The limits are processor time, so the
// survey may run on a busy machine. It is cached, and the timed runs then take those peers alone.

import { type Measurement, Results } from '../cache.js';
import { CORPUS_SETS } from '../problems/corpus.js';
import { type Entry, entryId, type Instance } from '../problems/entry.js';
import { references } from '../problems/references.js';
import { duration } from '../report/markdown.js';
import { type Attempt, attempt, type Entrant, fastest, type Solved } from '../timing.js';
import { NATIVE_PEERS, type Peer, WASM_PEERS } from './peers.js';
import { PeerTrial } from './trial.js';

/** A peer is cut off at this many times the processor time of the fastest so far, plus the league's `grace`. */
const CUT_OFF = 1.1;
const REPEATS = 3;
/** The timed runs take at most so many peers, each within this factor of the fastest. */
const CONTENDERS = { short: { most: 3, within: 1.4 }, long: { most: 2, within: 1.15 } };
/** Seconds, from which the survey's order is reliable and a run is costly. */
const LONG_RUN = 0.3;

/** A peer that solved a problem. */
export type Finding = Solved & { name: string };

/** How each peer that takes a problem fared on it. */
export interface Survey extends Measurement {
  attempts: Record<string, Attempt>;
}

/** Peers that are compared with one another. */
export interface League {
  peers: Peer[];
  /** Seconds for a run until one peer has solved the problem. */
  limit: number;
  /** Seconds that allow for a wrapper, or for the compiler of WebAssembly. */
  grace: number;
  /** Seconds. A shorter run is repeated, since a first one is slowed by cold caches or by that compiler. */
  steady: number;
  surveys: Results<Survey>;
}

export const NATIVE: League = {
  peers: NATIVE_PEERS,
  limit: 30,
  grace: 0.1,
  steady: 0.02,
  surveys: new Results('native-peers'),
};
export const WASM: League = {
  peers: WASM_PEERS,
  limit: 2,
  grace: 0.5,
  steady: 0.2,
  surveys: new Results('wasm-peers'),
};

/** A problem's survey, from the cache unless it is not there or is wanted `afresh`. */
export async function surveyOf(league: League, entry: Entry, afresh = false): Promise<Survey> {
  return (afresh ? undefined : league.surveys.byId().get(entryId(entry))) ?? survey(league, entry);
}

/** The peers that may be the fastest, best first. */
export function contenders(attempts: Record<string, Attempt>): Finding[] {
  const solved = Object.entries(attempts)
    .flatMap(([name, attempt]) => (attempt.outcome === 'solved' ? [{ name, ...attempt }] : []))
    .sort((a, b) => a.seconds - b.seconds);
  const { most, within } = solved[0]?.seconds < LONG_RUN ? CONTENDERS.short : CONTENDERS.long;
  return solved.filter(({ seconds }) => seconds <= within * solved[0].seconds).slice(0, most);
}

/** The contenders, set to the problem of `trial`. */
export function rivalsOn({ peers }: League, { attempts }: Survey, trial: PeerTrial): Record<string, Entrant> {
  const rivals: Record<string, Entrant> = {};
  for (const { name, tolerance } of contenders(attempts)) {
    const peer = peers.find((peer) => peer.name === name);
    if (peer) rivals[name] = { solve: trial.contestant(peer), loosest: tolerance };
  }
  return rivals;
}

async function survey(league: League, entry: Entry): Promise<Survey> {
  const { set, name } = entry;
  if (!CORPUS_SETS.includes(set) && !references.byId().has(entryId(entry))) await findReference(entry);
  const result = { set, name, attempts: await tryPeers(league, await entry.load()) };
  league.surveys.save(result);
  const leaders = contenders(result.attempts).map(
    ({ name, seconds, tolerance }) => `${name} ${duration(seconds)} at ${tolerance.toExponential()}`,
  );
  console.log(`survey: ${entryId(entry).padEnd(36)} ${leaders.join(', ') || 'no peer solves it'}`);
  return result;
}

/** Saves the optimal value of a generated problem, from the first peer that finds it accurately. */
async function findReference({ set, name, load }: Entry): Promise<void> {
  const instance = await load();
  using trial = new PeerTrial(instance);
  let objective: number | undefined;
  for (const peer of NATIVE.peers.filter((peer) => peer.takes(instance.model))) {
    objective ??= await trial.referenceObjective(peer, NATIVE.limit);
  }
  references.save({ set, name, objective });
}

async function tryPeers(league: League, instance: Instance): Promise<Record<string, Attempt>> {
  using trial = new PeerTrial(instance);
  const attempts: Record<string, Attempt> = {};
  for (const peer of league.peers.filter((peer) => peer.takes(instance.model))) {
    const solve = trial.contestant(peer);
    const leader = fastest(attempts);
    const limit = leader ? CUT_OFF * leader.processorSeconds + league.grace : league.limit;
    const first = await attempt(solve, limit);
    if (first.outcome === 'solved' && first.seconds < league.steady) {
      const again = await solve(first.tolerance, { limit, runs: REPEATS });
      if (typeof again !== 'string') first.seconds = Math.min(first.seconds, again.seconds);
    }
    attempts[peer.name] = first;
  }
  return attempts;
}
