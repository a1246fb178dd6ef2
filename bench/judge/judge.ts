import type { Model } from '../model/model.js';
import type { Instance } from '../problems/entry.js';
import { certificateError, type Multipliers, pointErrors, rayError } from './errors.js';

/** The errors that a solved problem may have. */
export const ACCURACY = 1e-6;

/** An objective off by this many times its tolerance is wrong, not just inaccurate. */
const WRONG_OBJECTIVE = 100;

/** The numbers that a solver gives for one verdict. An `objective` must be that of x. */
export type Answer =
  | { verdict: 'optimal'; x: Float64Array; multipliers: Multipliers; objective?: number }
  | { verdict: 'infeasible'; certificate: Multipliers }
  | { verdict: 'unbounded'; ray: Float64Array };

/** `wrong` is a claim that does not hold; `unsolved` is no claim, or a true one with an inaccurate objective. */
export interface Judgement {
  grade: 'solved' | 'unsolved' | 'wrong';
  /** Why the problem is not solved; empty if it is. */
  reason: string;
}

const SOLVED: Judgement = { grade: 'solved', reason: '' };

/** Grades an answer, taken as a claim. Ours and the peers' all pass through here. */
export function judge({ model, expected }: Instance, answer: Answer, accuracy = ACCURACY): Judgement {
  if (answer.verdict !== expected.verdict) {
    return { grade: 'wrong', reason: `called ${answer.verdict}, but it is ${expected.verdict}` };
  }
  if (!fits(model, answer)) return { grade: 'wrong', reason: 'a vector has the wrong length' };
  if (answer.verdict === 'infeasible') {
    return gradeErrors({ certificate: certificateError(model, answer.certificate) }, accuracy);
  }
  if (answer.verdict === 'unbounded') return gradeErrors({ ray: rayError(model, answer.ray) }, accuracy);

  const { objective, ...errors } = pointErrors(model, answer.x, answer.multipliers);
  const fval = Math.abs((answer.objective ?? objective) - objective) / (1 + Math.abs(objective));
  const judgement = gradeErrors({ ...errors, fval }, accuracy);
  if (judgement.grade !== 'solved' || !expected.objective) return judgement;
  const { value, tolerance } = expected.objective;
  const distance = Math.abs(objective - value) / (1 + Math.abs(value));
  if (distance <= tolerance) return SOLVED;
  return {
    grade: distance < WRONG_OBJECTIVE * tolerance ? 'unsolved' : 'wrong',
    reason: `objective off by ${distance.toExponential(1)}`,
  };
}

function fits(model: Model, answer: Answer): boolean {
  const variables = model.f.length;
  if (answer.verdict === 'unbounded') return answer.ray.length === variables;
  const { rows, lower, upper } = answer.verdict === 'optimal' ? answer.multipliers : answer.certificate;
  const columns = answer.verdict === 'optimal' ? [answer.x, lower, upper] : [lower, upper];
  return rows.length === model.rhs.length && columns.every((vector) => vector.length === variables);
}

function gradeErrors(errors: Record<string, number>, accuracy: number): Judgement {
  const faults = Object.entries(errors).filter(([, error]) => !(error <= accuracy));
  if (faults.length === 0) return SOLVED;
  const reason = faults.map(([name, error]) => `${name} error ${error.toExponential(1)}`).join(', ');
  return { grade: 'wrong', reason };
}
