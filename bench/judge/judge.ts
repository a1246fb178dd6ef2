import type { Model } from '../model/model.js';
import type { Expected, Instance } from '../problems/entry.js';
import type { Disguised } from './disguises.js';
import { boundViolation, certificateError, type Multipliers, pointErrors, rayError } from './errors.js';

/** The errors that a solved problem may have. */
export const ACCURACY = 1e-6;

/** The errors that the answer to a disguised problem may have in the original data. */
const DISGUISED_ACCURACY = 1e-4;

/** An objective, or a disguised answer, that is off by this many times its tolerance is wrong, not just inaccurate. */
const WRONG_FACTOR = 100;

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
  const fault = plainFault(model, expected, answer);
  if (fault) return { grade: 'wrong', reason: fault };
  if (answer.verdict === 'infeasible') {
    return gradeErrors({ certificate: certificateError(model, answer.certificate) }, accuracy);
  }
  if (answer.verdict === 'unbounded') return gradeErrors({ ray: rayError(model, answer.ray) }, accuracy);

  const { objective, ...errors } = pointErrors(model, answer.x, answer.multipliers);
  const fval = distance(answer.objective ?? objective, objective);
  return worse(gradeErrors({ ...errors, fval }, accuracy), gradeObjective(objective, expected, 0));
}

/** Grades the answer to a disguised problem by the verdict and, in the original data, by the errors. */
export function judgeDisguised(
  { model, expected }: Instance,
  disguise: Disguised,
  answer: Answer,
): Judgement {
  const fault = plainFault(disguise.model, expected, answer);
  if (fault) return { grade: 'wrong', reason: fault };
  if (answer.verdict !== 'optimal') return SOLVED;
  const { primal, dual, gap, objective } = pointErrors(
    model,
    disguise.originalPoint(answer.x),
    disguise.originalMultipliers(answer.multipliers),
  );
  // Where no objective is listed, only the gap can tell that the point is the best.
  const errors = { primal, dual, ...(!expected.objective && { gap }) };
  return worse(
    gradeErrors(errors, DISGUISED_ACCURACY, WRONG_FACTOR),
    gradeObjective(objective, expected, DISGUISED_ACCURACY),
  );
}

/** What is wrong with an answer at any tolerance. */
function plainFault(model: Model, expected: Expected, answer: Answer): string | undefined {
  if (answer.verdict !== expected.verdict) return `called ${answer.verdict}, but it is ${expected.verdict}`;
  if (!fits(model, answer)) return 'a vector has the wrong length';
  const outside = answer.verdict === 'optimal' ? boundViolation(model, answer.x) : 0;
  return outside > 0 ? `x is outside a bound by ${outside.toExponential(1)}` : undefined;
}

function fits(model: Model, answer: Answer): boolean {
  const variables = model.f.length;
  if (answer.verdict === 'unbounded') return answer.ray.length === variables;
  const { rows, lower, upper } = answer.verdict === 'optimal' ? answer.multipliers : answer.certificate;
  const columns = answer.verdict === 'optimal' ? [answer.x, lower, upper] : [lower, upper];
  return rows.length === model.rhs.length && columns.every((vector) => vector.length === variables);
}

function gradeObjective(objective: number, expected: Expected, leastTolerance: number): Judgement {
  if (!expected.objective) return SOLVED;
  const { value, tolerance } = expected.objective;
  return gradeErrors(
    { objective: distance(objective, value) },
    Math.max(tolerance, leastTolerance),
    WRONG_FACTOR,
  );
}

/** Solved up to `accuracy`, and wrong beyond `wrongFactor` times that. */
function gradeErrors(errors: Record<string, number>, accuracy: number, wrongFactor = 1): Judgement {
  const faults = Object.entries(errors).filter(([, error]) => !(error <= accuracy));
  if (faults.length === 0) return SOLVED;
  return {
    grade: faults.every(([, error]) => error <= wrongFactor * accuracy) ? 'unsolved' : 'wrong',
    reason: faults.map(([name, error]) => `${name} error ${error.toExponential(1)}`).join(', '),
  };
}

function worse(first: Judgement, second: Judgement): Judgement {
  if (first.grade === 'wrong' || second.grade === 'solved') return first;
  return { grade: second.grade, reason: [first.reason, second.reason].filter(Boolean).join(', ') };
}

function distance(value: number, reference: number): number {
  return Math.abs(value - reference) / (1 + Math.abs(reference));
}
