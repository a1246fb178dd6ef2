// Times coneprog beside the peers that the survey found fastest on a problem.

import { OurTrial } from '../ours/trial.js';
import { CLARABEL_FAER, CLARABEL_QDLDL, THREADED_PEER } from '../peers/peers.js';
import { type League, rivalsOn, surveyOf } from '../peers/survey.js';
import { PeerTrial } from '../peers/trial.js';
import { type Entry, entryId } from '../problems/entry.js';
import { duration, ratio } from '../report/markdown.js';
import { type Attempt, fastest, iterationsOf, race, type Solved, secondsOf } from '../timing.js';

/** Seconds. A peer gains nothing from threads on a shorter solve. */
const MIN_THREADED = 0.1;

/** The times taken on one problem. */
export interface Comparison {
  id: string;
  set: string;
  /** On one thread without polishing, the same with it, and without it on all cores. */
  ours: Attempt;
  polished: Attempt;
  threaded: Attempt;
  /** The fastest peer on one thread, and the least time of any on all cores. */
  peer?: Solved & { name: string };
  peerThreadedSeconds: number;
  /** NaN where the survey saw no run of Clarabel to its end. */
  clarabelIterations: number;
}

export async function compare(league: League, entry: Entry): Promise<Comparison> {
  const survey = await surveyOf(league, entry);
  const instance = await entry.load();
  using ourTrial = new OurTrial(instance);
  using trial = new PeerTrial(instance);
  const rivals = rivalsOn(league, survey, trial);
  const single = rivals[THREADED_PEER.name];
  if (single && secondsOf(survey.attempts[THREADED_PEER.name]) >= MIN_THREADED) {
    rivals.peerThreaded = { ...single, solve: trial.contestant(THREADED_PEER) };
  }
  const { ours, polished, threaded, peerThreaded, ...peers } = await race<string>({
    ours: { solve: ourTrial.contestant({ threads: 1, polish: false }) },
    ...rivals,
    polished: { solve: ourTrial.contestant({ threads: 1 }) },
    threaded: { solve: ourTrial.contestant({ polish: false }) },
  });
  const peer = fastest(peers);
  const clarabel = [CLARABEL_FAER, CLARABEL_QDLDL].map(({ name }) => iterationsOf(survey.attempts[name]));
  const id = entryId(entry);
  const versus = `${describe(ours).padEnd(16)} ${peer ? `${peer.name} ${describe(peer)}` : 'no peer'}`;
  console.log(`${id.padEnd(36)} ${ratio(secondsOf(ours) / secondsOf(peer)).padEnd(6)} ${versus}`);
  return {
    id,
    set: entry.set,
    ours,
    polished,
    threaded,
    peer,
    peerThreadedSeconds: Math.min(secondsOf(peer), secondsOf(peerThreaded)),
    clarabelIterations: clarabel.find(Number.isFinite) ?? NaN,
  };
}

/** An attempt's time and iterations, or why it failed. */
export function describe(attempt: Attempt): string {
  return attempt.outcome === 'solved'
    ? `${duration(attempt.seconds)} (${attempt.iterations})`
    : attempt.reason;
}
