// Times coneprog and the peers on each problem, one after the other.

import { type Measurement, Results } from '../cache.js';
import { OurTrial } from '../ours/trial.js';
import { CLARABEL_FAER, isClarabel, THREADED_PEER } from '../peers/peers.js';
import { PeerTrial } from '../peers/trial.js';
import { CONE_SETS } from '../problems/corpus.js';
import { type Entry, entryId } from '../problems/entry.js';
import { duration, ratio } from '../report/markdown.js';
import {
  type Attempt,
  attempt,
  bestTime,
  FULL_LIMIT,
  fastest,
  MIN_LIMIT,
  repeat,
  secondsOf,
} from '../timing.js';
import { type Finding, type League, NATIVE, runSurvey, WASM } from './survey.js';

/** A peer is not repeated if its first run takes this many times the fastest peer's time so far. */
const LOST_RACE = 1.3;
/** A peer is cut off at this many times the processor time of the fastest so far. */
const CUT_OFF = 1.1;
/** Seconds. A shorter first run is too noisy to have lost. */
const STEADY_RUN = 0.02;
/** Seconds. A peer gains nothing from threads on a shorter solve. */
const MIN_THREADED = 0.1;

/** Every time taken on one problem. The peers that were not run are absent. */
export interface Comparison extends Measurement {
  ours: Attempt;
  /** With the default thread count. */
  oursThreaded: Attempt;
  native: Record<string, Attempt>;
  nativeThreaded?: Attempt;
  wasm: Record<string, Attempt>;
}

export const comparisons = new Results<Comparison>('peers');

export async function compare(entries: Entry[]): Promise<void> {
  for (const league of [NATIVE, WASM]) await runSurvey(league, entries);
  const [nativeSurveys, wasmSurveys] = [NATIVE.surveys.byId(), WASM.surveys.byId()];
  for (const { set, name, load } of entries) {
    const id = entryId({ set, name });
    const instance = await load();
    using ourTrial = new OurTrial(instance);
    using trial = new PeerTrial(instance);
    const ours = await bestTime(ourTrial.contestant({ threads: 1 }));
    const oursThreaded =
      ours.outcome === 'solved' ? await bestTime(ourTrial.contestant({}), FULL_LIMIT, ours.tolerance) : ours;

    const findings = nativeSurveys.get(id)?.findings ?? [];
    const clarabel = CONE_SETS.includes(set) ? findings.find(({ peer }) => isClarabel(peer)) : undefined;
    const native = await race(trial, NATIVE, findings, clarabel);
    const faer = native[CLARABEL_FAER.name];
    const nativeThreaded =
      faer?.outcome === 'solved' && faer.seconds >= MIN_THREADED
        ? await bestTime(
            trial.contestant(THREADED_PEER),
            THREADED_PEER.threads * limitAfter(native),
            faer.tolerance,
          )
        : undefined;
    const wasm = await race(trial, WASM, wasmSurveys.get(id)?.findings ?? []);
    comparisons.save({ set, name, ours, oursThreaded, native, nativeThreaded, wasm });

    const best = fastest(native);
    const rival = best ? `${best.name} ${duration(best.seconds)} (${best.iterations})` : 'no peer';
    const own = ours.outcome === 'solved' ? `${duration(ours.seconds)} (${ours.iterations})` : ours.reason;
    console.log(
      `${id.padEnd(40)} ${ratio(secondsOf(ours) / secondsOf(best)).padEnd(6)} ${own.padEnd(16)} ${rival}`,
    );
  }
}

/** Times the peers that may be the fastest, and `required` in any case. */
async function race(
  trial: PeerTrial,
  league: League,
  findings: Finding[],
  required?: Finding,
): Promise<Record<string, Attempt>> {
  const attempts: Record<string, Attempt> = {};
  for (const finding of findings) {
    const peer = league.peers.find(({ name }) => name === finding.peer);
    const mustFinish = finding === required || !fastest(attempts);
    if (!peer || (finding.clearlySlower && !mustFinish)) continue;
    const solve = trial.contestant(peer);
    const first = await attempt(solve, mustFinish ? FULL_LIMIT : limitAfter(attempts), finding.tolerance);
    const hasLost =
      !mustFinish && secondsOf(first) > Math.max(STEADY_RUN, LOST_RACE * secondsOf(fastest(attempts)));
    attempts[peer.name] = hasLost ? first : await repeat(solve, first);
  }
  return attempts;
}

function limitAfter(attempts: Record<string, Attempt>): number {
  return Math.max(MIN_LIMIT, CUT_OFF * (fastest(attempts)?.processorSeconds ?? FULL_LIMIT));
}
