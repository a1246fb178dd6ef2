// Which problems each peer solves, and at which tolerance. The limits are processor time and no time is
// kept, so the survey may run on a busy machine, and serves every later run.

import { type Measurement, Results } from '../cache.js';
import { NATIVE_PEERS, type Peer, WASM_PEERS } from '../peers/peers.js';
import { PeerTrial } from '../peers/trial.js';
import { type Entry, entryId } from '../problems/entry.js';
import { type Attempt, attempt } from '../timing.js';

/** A peer that took this many times the processor time of the fastest cannot be the fastest. */
const CLEARLY_SLOWER = 2;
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
  surveys: Results<Survey>;
}

export const NATIVE: League = { peers: NATIVE_PEERS, limit: 30, surveys: new Results('survey-native') };
export const WASM: League = { peers: WASM_PEERS, limit: 2, surveys: new Results('survey-wasm') };

/** Surveys the problems that the league has not yet tried, or with `afresh` all of them. */
export async function runSurvey(league: League, entries: Entry[], afresh = false): Promise<void> {
  const known = league.surveys.byId();
  for (const { set, name, load } of entries.filter((entry) => afresh || !known.has(entryId(entry)))) {
    const instance = await load();
    using trial = new PeerTrial(instance);
    const attempts: Record<string, Attempt> = {};
    for (const peer of league.peers.filter((peer) => peer.takes(instance.model))) {
      attempts[peer.name] = await attempt(trial.contestant(peer), league.limit);
    }
    const findings = rank(attempts);
    league.surveys.save({ set, name, findings });
    const solvers = findings.map(({ peer, tolerance }) => `${peer} at ${tolerance.toExponential()}`);
    console.log(`${entryId({ set, name }).padEnd(42)} ${solvers.join(', ') || 'none'}`);
  }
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
