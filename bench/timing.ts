// The rules of timing that hold for every solver alike.

import type { Judgement } from './judge/judge.js';
import type { Effort } from './workers/exchange.js';
import type { Figures, Silence } from './workers/protocol.js';

/** The tolerances that a solver is given in turn, until its answer counts as solved. */
export const TOLERANCES = [1e-6, 1e-7, 1e-8, 1e-9, 1e-10];

/** Seconds of processor time for a run that is meant to finish. */
export const FULL_LIMIT = 60;
/** Seconds. A cut-off costs the restart of a worker, so it saves nothing below this. */
export const MIN_LIMIT = 0.5;

/** A run of this many seconds is long enough to be steady, and is not repeated. */
const LONG_RUN = 0.5;
/** Shorter runs are repeated until they fill about this many seconds. */
const REPEAT_TIME = 0.05;
const MIN_REPEATS = 2;
const MAX_REPEATS = 1000;
/** How often `inTurns` goes round. */
const TURNS = 3;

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
    const { seconds, iterations, processorSeconds } = run;
    const { grade, reason } = run.judge();
    if (grade === 'solved') return { outcome: grade, tolerance, seconds, iterations, processorSeconds };
    failure = reason;
    if (!run.converged) break;
  }
  return { outcome: 'failed', reason: failure };
}

/** How many more times to make a run that took `seconds`. */
export function repeatsAfter(seconds: number): number {
  if (seconds >= LONG_RUN) return 0;
  return Math.min(MAX_REPEATS, Math.max(MIN_REPEATS, Math.floor(REPEAT_TIME / seconds)));
}

/** The attempt with the best time of its repeats. */
export async function repeat(solve: Contestant, first: Attempt): Promise<Attempt> {
  const runs = repeatsAfter(secondsOf(first));
  if (first.outcome !== 'solved' || runs === 0) return first;
  const run = await solve(first.tolerance, { limit: FULL_LIMIT, runs });
  return typeof run === 'string' ? first : { ...first, seconds: Math.min(first.seconds, run.seconds) };
}

/** The best time at the loosest tolerance that counts as solved. */
export async function bestTime(solve: Contestant, limit?: number, loosest?: number): Promise<Attempt> {
  return repeat(solve, await attempt(solve, limit, loosest));
}

/**
 * Times some solved attempts again, taking turns, and keeps each one's best. A machine's speed drifts over
 * seconds, so times that are to be divided must be taken side by side.
 */
export async function inTurns(entrants: { solve: Contestant; best: Attempt }[]): Promise<void> {
  for (let turn = 0; turn < TURNS; turn++) {
    for (const { solve, best } of entrants) {
      if (best.outcome !== 'solved') continue;
      const run = await solve(best.tolerance, {
        limit: FULL_LIMIT,
        runs: Math.max(1, repeatsAfter(best.seconds)),
      });
      if (typeof run !== 'string') best.seconds = Math.min(best.seconds, run.seconds);
    }
  }
}

/** The seconds of a solved attempt, else Infinity. */
export function secondsOf(attempt: Attempt | undefined): number {
  return attempt?.outcome === 'solved' ? attempt.seconds : Infinity;
}

/** The name and figures of the fastest solved attempt, if there is one. */
export function fastest(attempts: Record<string, Attempt>): (Solved & { name: string }) | undefined {
  return Object.entries(attempts)
    .flatMap(([name, attempt]) => (attempt.outcome === 'solved' ? [{ name, ...attempt }] : []))
    .sort((a, b) => a.seconds - b.seconds)[0];
}
