// Which problems each peer solves, and at which tolerance. The limits are processor time and no time is
// kept, so the survey may run on a busy machine, and serves every later run.

import { type Measurement, Results } from '../cache.js';
import { CLARABEL_FAER, isClarabel, NATIVE_PEERS, type Peer, WASM_PEERS } from '../peers/peers.js';
import { PeerTrial } from '../peers/trial.js';
import { CORPUS_SETS } from '../problems/corpus.js';
import { type Entry, entryId, type Instance } from '../problems/entry.js';
import { references } from '../problems/references.js';
import {
  type Attempt,
  attempt,
  type Contestant,
  fastest,
  MIN_LIMIT,
  type Solved,
  TOLERANCES,
} from '../timing.js';

/** A peer that took this many times the processor time of the fastest cannot be the fastest. */
const CLEARLY_SLOWER = 1.5;
/** Seconds below which a single run is too noisy to say so. */
const NOISE = 0.02;

/** A peer that solved a problem. */
export interface Finding {
  peer: string;
  tolerance: number;
  clearlySlower: boolean;
}

/** The peers that solved a problem, fastest first. */
export interface Survey extends Measurement {
  findings: Finding[];
}

/** Peers that are compared with one another. */
export interface League {
  peers: Peer[];
  /** Seconds for each run. */
  limit: number;
  /** Whether a peer runs on when it can no longer be the fastest, so that its solved problems can be counted. */
  isCounted: boolean;
  surveys: Results<Survey>;
}

export const NATIVE: League = {
  peers: NATIVE_PEERS,
  limit: 30,
  isCounted: true,
  surveys: new Results('survey-native'),
};
export const WASM: League = {
  peers: WASM_PEERS,
  limit: 2,
  isCounted: false,
  surveys: new Results('survey-wasm'),
};

/** Surveys the problems that the league has not yet tried, or with `afresh` all of them. */
export async function runSurvey(league: League, entries: Entry[], afresh = false): Promise<void> {
  const known = league.surveys.byId();
  for (const entry of entries.filter((entry) => afresh || !known.has(entryId(entry)))) {
    const { set, name } = entry;
    if (league === NATIVE && !CORPUS_SETS.includes(set)) await findReference(entry);
    const findings = rank(await tryPeers(league, await entry.load()));
    league.surveys.save({ set, name, findings });
    const solvers = findings.map(({ peer, tolerance }) => `${peer} at ${tolerance.toExponential()}`);
    console.log(`${entryId({ set, name }).padEnd(42)} ${solvers.join(', ') || 'none'}`);
  }
}

/** Saves the optimal value of a generated problem, from the first peer that finds it accurately. */
export async function findReference({ set, name, load }: Entry): Promise<void> {
  const instance = await load();
  using trial = new PeerTrial(instance);
  let objective: number | undefined;
  for (const peer of NATIVE_PEERS.filter((peer) => peer.takes(instance.model))) {
    objective ??= await trial.referenceObjective(peer);
  }
  references.save({ set, name, objective });
}

/** Each peer's attempt at one problem. */
export async function tryPeers(league: League, instance: Instance): Promise<Record<string, Attempt>> {
  using trial = new PeerTrial(instance);
  const attempts: Record<string, Attempt> = {};
  for (const peer of league.peers.filter((peer) => peer.takes(instance.model))) {
    const solve = trial.contestant(peer);
    const twin = isClarabel(peer.name) ? attempts[CLARABEL_FAER.name] : undefined;
    const leader = league.isCounted ? undefined : fastest(attempts);
    const limit = leader ? Math.min(league.limit, limitAfter(leader)) : league.limit;
    attempts[peer.name] =
      twin?.outcome === 'solved' ? await attemptAfter(twin, solve) : await attempt(solve, limit);
  }
  return attempts;
}

/**
 * Clarabel's second back end takes nearly the steps of the first, and counts only where it may be the faster.
 * It starts one tolerance above the first's, and from the loosest only if that one is enough.
 */
async function attemptAfter(twin: Solved, solve: Contestant): Promise<Attempt> {
  const limit = limitAfter(twin);
  const start = TOLERANCES[Math.max(0, TOLERANCES.indexOf(twin.tolerance) - 1)];
  const near = await attempt(solve, limit, start);
  const mayBeLooser = near.outcome === 'solved' && near.tolerance === start && start < TOLERANCES[0];
  return mayBeLooser ? attempt(solve, limit) : near;
}

/** The seconds after which a run is clearly slower than this one. */
function limitAfter({ processorSeconds }: Solved): number {
  return Math.max(MIN_LIMIT, CLEARLY_SLOWER * processorSeconds);
}

/** The solved attempts in the order of their processor times, without those times. */
export function rank(attempts: Record<string, Attempt>): Finding[] {
  const solved = Object.entries(attempts)
    .flatMap(([peer, attempt]) => (attempt.outcome === 'solved' ? [{ peer, ...attempt }] : []))
    .sort((a, b) => a.processorSeconds - b.processorSeconds);
  return solved.map(({ peer, tolerance, processorSeconds }) => ({
    peer,
    tolerance,
    clearlySlower: processorSeconds > CLEARLY_SLOWER * solved[0].processorSeconds + NOISE,
  }));
}
