// The nearest correlation matrix, written as a model, beside the peers on the same problem written by hand.

import { coneprog, type Problem } from 'coneprog';
import { diag, minimize, semidefinite, sumSquares, variable } from 'coneprog/model';
import { judge } from '../judge/judge.js';
import { fromProblem } from '../model/from-problem.js';
import { Random } from '../model/random.js';
import { answerOf } from '../ours/answer.js';
import { NATIVE, rivalsOn, surveyOf } from '../peers/survey.js';
import { PeerTrial } from '../peers/trial.js';
import { estimatedCorrelations } from '../problems/correlation.js';
import type { Expected } from '../problems/entry.js';
import { familyEntry } from '../problems/families.js';
import { duration, ratio } from '../report/markdown.js';
import { type Contestant, fastest, race } from '../timing.js';
import type { Part } from './part.js';

const ORDER = 60;
const ENTRY = familyEntry('correlation', 'nearest-correlation', ORDER);

export const correlation: Part = {
  summary: `the nearest correlation matrix of order ${ORDER} as a model, beside Clarabel and Moreau`,
  async survey({ reuse }) {
    await surveyOf(NATIVE, ENTRY, !reuse);
  },
  async run() {
    const survey = await surveyOf(NATIVE, ENTRY);
    const instance = await ENTRY.load();
    using trial = new PeerTrial(instance);
    const { ours, ...peers } = await race<string>({
      ours: { solve: asModel(instance.expected) },
      ...rivalsOn(NATIVE, survey, trial),
    });
    const [subject, peer] = [`The nearest correlation matrix of order ${ORDER}`, fastest(peers)];
    if (ours.outcome === 'failed') return `${subject} is not solved (${ours.reason}).`;
    const versus = peer
      ? `**${ratio(ours.seconds / peer.seconds)}** of the time of the fastest peer, ${peer.name}`
      : 'and no peer solves it';
    return `${subject}, written as a model, takes ${duration(ours.seconds)} to build and solve with polishing on, ${versus}.`;
  },
};

function asModel(expected: Expected): Contestant {
  const estimate = estimatedCorrelations(ORDER, new Random(ENTRY.name));
  return async (tolerance) => {
    const start = performance.now();
    const X = variable([ORDER, ORDER], { symmetric: true });
    const model = minimize(sumSquares(X.minus(estimate)), { unit: diag(X).eq(1), valid: semidefinite(X) });
    const problem: Problem = model.toProblem();
    const result = coneprog(problem, {
      threads: 1,
      constraintTolerance: tolerance,
      optimalityTolerance: tolerance,
    });
    const seconds = (performance.now() - start) / 1000;
    return {
      seconds,
      processorSeconds: seconds,
      iterations: result.output.iterations,
      converged: result.status === 'optimal',
      judge: () => judge({ problem, model: fromProblem(problem), expected }, answerOf(problem, result)),
    };
  };
}
