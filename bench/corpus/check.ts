// Solves a problem, plain or disguised, and judges the answer.

import type { IntegerOptions } from 'coneprog';
import { type Disguise, Disguised } from '../judge/disguises.js';
import { ACCURACY, type Answer, type Judgement, judge, judgeDisguised } from '../judge/judge.js';
import { toProblem } from '../model/model.js';
import { Random } from '../model/random.js';
import { isRefusal, isVerdict, OurTrial } from '../ours/trial.js';
import { type Entry, entryId, type Instance } from '../problems/entry.js';
import { withIdleLimits } from './idle.js';

/** A search is cut off at this many times its `maxTime` in processor time. */
const OVERRUN = 3;

/** The form in which a problem is given to the solver. `idle` adds limits that leave the optimum alone. */
export type Form = 'plain' | 'idle' | Disguise;

/** How every problem of a run is solved. */
export interface Setup {
  options: IntegerOptions;
  seed: string;
  /** Seconds for one solve. A search over integers gets them as `maxTime`, so that what it has by then is judged. */
  limit: number;
  /** How often each solve is made, for a steadier time. */
  runs: number;
}

export interface Graded {
  set: string;
  name: string;
  form: Form;
  /** `refused` is a named step solver's refusal. */
  grade: Judgement['grade'] | 'refused';
  reason: string;
  iterations?: number;
  nodes?: number;
  /** Of processor time. */
  seconds?: number;
  linearSolver?: string;
}

type Outcome = Omit<Graded, 'set' | 'name' | 'form'>;

export function gradedId(result: Graded): string {
  return result.form === 'plain' ? entryId(result) : `${entryId(result)} ${result.form}`;
}

/** Grades a problem in each of the forms. */
export async function* check(entry: Entry, forms: Form[], setup: Setup): AsyncGenerator<Graded> {
  const { set, name } = entry;
  const instance = await entry.load();
  for (const form of forms) {
    const random = new Random(`${entryId(entry)} ${form} ${setup.seed}`);
    yield { set, name, form, ...(await checkForm(instance, form, random, setup)) };
  }
}

async function checkForm(original: Instance, form: Form, random: Random, setup: Setup): Promise<Outcome> {
  if (form === 'plain' || form === 'idle') {
    const instance =
      form === 'idle' ? withIdleLimits(original, await solution(original, setup), random) : original;
    const { constraintTolerance, optimalityTolerance } = setup.options;
    const accuracy = Math.max(constraintTolerance ?? ACCURACY, optimalityTolerance ?? ACCURACY);
    return solve(instance, setup, (answer) => judge(instance, answer, accuracy));
  }
  const disguise = new Disguised(original.model, form, random);
  const instance = { ...original, model: disguise.model, problem: toProblem(disguise.model) };
  return solve(instance, setup, (answer) => judgeDisguised(original, disguise, answer));
}

/** The point that a solve finds, or zeros where it finds none. */
async function solution(instance: Instance, { options, limit }: Setup): Promise<Float64Array> {
  using trial = new OurTrial(instance);
  const run = await trial.solve(options, { limit });
  const answer = typeof run === 'string' || 'code' in run ? undefined : trial.answer();
  return answer?.verdict === 'optimal' ? answer.x : new Float64Array(instance.model.f.length);
}

async function solve(
  instance: Instance,
  { options, limit, runs }: Setup,
  grade: (answer: Answer) => Judgement,
): Promise<Outcome> {
  using trial = new OurTrial(instance);
  const isSearch = instance.model.integers.length > 0;
  const run = isSearch
    ? await trial.solve({ maxTime: limit, ...options }, { limit: OVERRUN * limit, runs })
    : await trial.solve(options, { limit, runs });
  if (typeof run === 'string') return { grade: 'unsolved', reason: run };
  if ('code' in run) {
    const refused = isRefusal(run) && (options.linearSolver ?? 'auto') !== 'auto';
    return { grade: refused ? 'refused' : 'unsolved', reason: run.message };
  }
  const { iterations, nodes, linearSolver, seconds } = run;
  const figures = { iterations, nodes, linearSolver, seconds };
  const judgement = grade(trial.answer());
  if (isVerdict(run) || (isSearch && judgement.grade === 'wrong')) return { ...judgement, ...figures };
  const remark = instance.expected.verdict === 'optimal' ? ` (${judgement.reason || 'at the optimum'})` : '';
  return { grade: 'unsolved', reason: run.status + remark, ...figures };
}
