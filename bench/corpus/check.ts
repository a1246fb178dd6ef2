// Solves problems in one way, and judges each answer.

import type { LinearSolver } from 'coneprog';
import { ACCURACY, type Judgement, judge } from '../judge/judge.js';
import { Random } from '../model/random.js';
import { isRefusal, isVerdict, OurTrial, tolerances } from '../ours/trial.js';
import { type Entry, entryId, type Instance } from '../problems/entry.js';
import { rescaled, withIdleLimits } from './variants.js';

/** Seconds of processor time for one problem. */
const LIMIT = 150;

/** How a check departs from the problem as it is and the default options. */
export interface Variant {
  rescale?: boolean;
  idle?: boolean;
  tolerance?: number;
  linearSolver?: LinearSolver;
}

/** `refused` is a named step solver's refusal to use so much memory. */
export interface Grade {
  grade: Judgement['grade'] | 'refused';
  reason: string;
}

export interface Graded extends Grade {
  set: string;
  name: string;
}

/** Grades each problem, with a line of output for each. */
export async function check(entries: Entry[], variant: Variant): Promise<Graded[]> {
  const results: Graded[] = [];
  for (const { set, name, load } of entries) {
    const id = entryId({ set, name });
    const {
      grade,
      reason,
      figures = '',
    } = await solve(await vary(await load(), variant, new Random(id)), variant);
    console.log(`${id.padEnd(40)} ${grade.padEnd(8)} ${figures} ${reason}`.trimEnd());
    results.push({ set, name, grade, reason });
  }
  return results;
}

async function vary(original: Instance, variant: Variant, random: Random): Promise<Instance> {
  const instance = variant.rescale ? rescaled(original, random) : original;
  return variant.idle ? withIdleLimits(instance, await solution(instance), random) : instance;
}

/** The point that a default solve finds, or zeros where it finds none. */
async function solution(instance: Instance): Promise<Float64Array> {
  using trial = new OurTrial(instance);
  const run = await trial.solve({}, { limit: LIMIT });
  const answer = typeof run === 'string' || 'code' in run ? undefined : trial.answer();
  return answer?.verdict === 'optimal' ? answer.x : new Float64Array(instance.model.f.length);
}

async function solve(
  instance: Instance,
  { tolerance, linearSolver }: Variant,
): Promise<Grade & { figures?: string }> {
  using trial = new OurTrial(instance);
  const run = await trial.solve({ linearSolver, ...(tolerance && tolerances(tolerance)) }, { limit: LIMIT });
  if (typeof run === 'string') return { grade: 'unsolved', reason: run };
  if ('code' in run) {
    const refused = isRefusal(run) && linearSolver !== undefined && linearSolver !== 'auto';
    return { grade: refused ? 'refused' : 'unsolved', reason: run.message };
  }
  const iterations = `${String(run.iterations).padStart(3)} iterations`;
  const figures = `${iterations} ${run.seconds.toFixed(3).padStart(8)} s  ${run.linearSolver.padEnd(12)}`;
  const judgement = judge(instance, trial.answer(), tolerance ?? ACCURACY);
  if (isVerdict(run)) return { ...judgement, figures };
  return {
    grade: 'unsolved',
    reason: `${run.status}; its best point: ${judgement.reason || 'optimal'}`,
    figures,
  };
}
