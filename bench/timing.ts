// The rules of timing that hold for every solver alike.

import type { Judgement } from './judge/judge.js';
import type { Effort } from './workers/exchange.js';
import type { Figures, Silence } from './workers/protocol.js';
import { closeWorkers } from './workers/worker-process.js';

/** The tolerances that a solver is given in turn, until its answer counts as solved. */
export const TOLERANCES = [1e-6, 1e-7, 1e-8, 1e-9, 1e-10];

/** Seconds of processor time for a run that is meant to finish. */
export const FULL_LIMIT = 60;

/** A run of this many seconds is long enough to be steady, and is not repeated. */
const LONG_RUN = 0.5;
/** In each turn, shorter runs are repeated until they fill about this many seconds. */
const TURN_SECONDS = 0.02;
const MAX_REPEATS = 1000;
const TURNS = 2;

/** What came of a request. `judge` grades the answer's numbers, until the next request replaces them. */
export type Run = Silence | 'refused' | (Figures & { converged: boolean; judge(): Judgement });

/** A solver, set to one problem. */
export type Contestant = (tolerance: number, effort: Effort) => Promise<Run>;

/** A solver's time to an answer that counts as solved. */
export interface Solved extends Figures {
  outcome: 'solved';
  tolerance: number;
}

/** How a solver fared on a problem. */
export type Attempt = Solved | { outcome: 'failed'; reason: string };

/** A solver in a race, with the tolerance that it is known to need. */
export interface Entrant {
  solve: Contestant;
  loosest?: number;
}

/** Tightens the tolerance from `loosest` until the numbers count as solved, whatever the solver's status. */
export async function attempt(
  solve: Contestant,
  limit = FULL_LIMIT,
  loosest = TOLERANCES[0],
): Promise<Attempt> {
  let failure = '';
  for (const tolerance of TOLERANCES.filter((tolerance) => tolerance <= loosest)) {
    const run = await solve(tolerance, { limit });
    if (typeof run === 'string') return { outcome: 'failed', reason: run };
    const { seconds, iterations, processorSeconds, bytes } = run;
    const { grade, reason } = run.judge();
    if (grade === 'solved')
      return { outcome: grade, tolerance, seconds, iterations, processorSeconds, bytes };
    failure = reason;
    if (!run.converged) break;
  }
  return { outcome: 'failed', reason: failure };
}

/**
 * Each entrant's best time at the loosest tolerance that counts as solved. A machine's speed drifts over
 * seconds, so the repeats are made in turns. Runs of `longRun` seconds and more are made once.
 */
export async function race<Name extends string>(
  entrants: Record<Name, Entrant>,
  longRun = LONG_RUN,
): Promise<Record<Name, Attempt>> {
  const names = Object.keys(entrants) as Name[];
  const attempts = {} as Record<Name, Attempt>;
  for (const name of names)
    attempts[name] = await attempt(entrants[name].solve, FULL_LIMIT, entrants[name].loosest);
  for (let turn = 0; turn < TURNS; turn++) {
    for (const name of names) {
      const best: Attempt = attempts[name];
      if (best.outcome !== 'solved' || best.seconds >= longRun) continue;
      const runs = Math.min(MAX_REPEATS, Math.ceil(TURN_SECONDS / best.processorSeconds));
      const run = await entrants[name].solve(best.tolerance, { limit: FULL_LIMIT, runs });
      if (typeof run === 'string') continue;
      best.seconds = Math.min(best.seconds, run.seconds);
      best.processorSeconds = run.processorSeconds;
    }
  }
  return attempts;
}

/** The same solver, with the memory of each run measured in a fresh process. */
export function withMemory(solve: Contestant): Contestant {
  return async (tolerance, effort) => {
    await closeWorkers();
    return solve(tolerance, { ...effort, memory: true });
  };
}

/** The seconds of a solved attempt, else Infinity. */
export function secondsOf(attempt: Attempt | undefined): number {
  return attempt?.outcome === 'solved' ? attempt.seconds : Infinity;
}

/** The iterations of a solved attempt, else NaN. */
export function iterationsOf(attempt: Attempt | undefined): number {
  return attempt?.outcome === 'solved' ? attempt.iterations : NaN;
}

/** The name and figures of the fastest solved attempt, if there is one. */
export function fastest(attempts: Record<string, Attempt>): (Solved & { name: string }) | undefined {
  return Object.entries(attempts)
    .flatMap(([name, attempt]) => (attempt.outcome === 'solved' ? [{ name, ...attempt }] : []))
    .sort((a, b) => a.seconds - b.seconds)[0];
}
