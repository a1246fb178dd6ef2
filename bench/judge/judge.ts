import type { Model } from '../model/model.js';
import type { Expected, Instance } from '../problems/entry.js';
import type { Disguised } from './disguises.js';
import {
  boundViolation,
  certificateError,
  type Multipliers,
  objectiveAt,
  pointErrors,
  primalError,
  rayError,
} from './errors.js';

/** The errors that a solved problem may have. */
export const ACCURACY = 1e-6;

/** The relative gap at which a search over integers may end. */
export const INTEGER_GAP = 1e-4;

/** The errors that the answer to a disguised problem may have in the original data. */
const DISGUISED_ACCURACY = 1e-4;

/** An objective, or a disguised answer, that is off by this many times its tolerance is wrong, not just inaccurate. */
const WRONG_FACTOR = 100;

/** What a search over integers found, whether it finished or not. */
export interface Searched {
  verdict: 'searched';
  point?: { x: Float64Array; objective: number };
  bound: number;
  isOptimal: boolean;
}

/** The numbers that a solver gives. An `objective` must be that of x. Only a search may lack a certificate. */
export type Answer =
  | { verdict: 'optimal'; x: Float64Array; multipliers: Multipliers; objective?: number }
  | { verdict: 'infeasible'; certificate?: Multipliers }
  | { verdict: 'unbounded'; ray: Float64Array }
  | Searched;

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
  if (answer.verdict === 'searched') return judgeSearch({ model, expected }, answer, accuracy, 1);
  if (answer.verdict === 'unbounded') return gradeErrors({ ray: rayError(model, answer.ray) }, accuracy);
  if (answer.verdict === 'infeasible') {
    const { certificate } = answer;
    return certificate
      ? gradeErrors({ certificate: certificateError(model, certificate) }, accuracy)
      : SOLVED;
  }
  const { objective, ...errors } = pointErrors(model, answer.x, answer.multipliers);
  const fval = distance(answer.objective ?? objective, objective);
  return worse(gradeErrors({ ...errors, fval }, accuracy), gradeObjective(objective, expected));
}

/** Grades the answer to a disguised problem by the verdict and, in the original data, by the errors. */
export function judgeDisguised(
  { model, expected }: Instance,
  disguise: Disguised,
  answer: Answer,
): Judgement {
  const fault = plainFault(disguise.model, expected, answer);
  if (fault) return { grade: 'wrong', reason: fault };
  if (answer.verdict === 'searched') {
    const x = answer.point && disguise.originalPoint(answer.point.x);
    const point = x && { x, objective: objectiveAt(model, x) };
    const original = { ...answer, point, bound: disguise.originalObjective(answer.bound) };
    return judgeSearch({ model, expected }, original, DISGUISED_ACCURACY, WRONG_FACTOR);
  }
  if (answer.verdict !== 'optimal') return SOLVED;
  const x = disguise.originalPoint(answer.x);
  const { primal, dual, gap, objective } = pointErrors(
    model,
    x,
    disguise.originalMultipliers(answer.multipliers),
  );
  // Where no objective is listed, only the gap can tell that the point is the best.
  const errors = { primal, dual, ...(!expected.objective && { gap }) };
  return worse(
    gradeErrors(errors, DISGUISED_ACCURACY, WRONG_FACTOR),
    gradeObjective(objective, expected, DISGUISED_ACCURACY),
  );
}

/** Grades an objective by the listed one, if there is one. */
export function gradeObjective(objective: number, expected: Expected, leastTolerance = 0): Judgement {
  if (!expected.objective) return SOLVED;
  const { value, tolerance } = expected.objective;
  return gradeErrors(
    { objective: distance(objective, value) },
    Math.max(tolerance, leastTolerance),
    WRONG_FACTOR,
  );
}

/** The point must be feasible and the bound valid, even where the search was stopped. */
function judgeSearch(
  { model, expected }: Pick<Instance, 'model' | 'expected'>,
  { point, bound, isOptimal }: Searched,
  accuracy: number,
  wrongFactor: number,
): Judgement {
  const { value = Infinity, tolerance = 0 } = expected.objective ?? {};
  if (!(bound <= value + tolerance * (1 + Math.abs(value))) && expected.objective) {
    return { grade: 'wrong', reason: `the bound ${bound} cuts off the optimum ${value}` };
  }
  if (!point) return { grade: 'unsolved', reason: 'no integer point' };
  const objective = objectiveAt(model, point.x);
  const errors = { primal: primalError(model, point.x), fval: distance(point.objective, objective) };
  if (isOptimal) {
    const gap = (Math.abs(objective - bound) - INTEGER_GAP * Math.abs(objective)) / (1 + Math.abs(objective));
    return worse(gradeErrors({ ...errors, gap }, accuracy, wrongFactor), gradeObjective(objective, expected));
  }
  const [above, below] = [objective, bound].map((end) => distance(end, value).toExponential(1));
  const reason = expected.objective
    ? `point ${above} above the optimum, bound ${below} below`
    : 'the gap is open';
  return worse(gradeErrors(errors, accuracy, wrongFactor), { grade: 'unsolved', reason });
}

/** What is wrong with an answer at any tolerance. */
function plainFault(model: Model, expected: Expected, answer: Answer): string | undefined {
  if (answer.verdict === 'searched') {
    const { point, isOptimal } = answer;
    if (!isOptimal && (!point || expected.verdict === 'unbounded')) return undefined;
    if (expected.verdict !== 'optimal') return `has an optimum or a point, but it is ${expected.verdict}`;
    return point ? pointFault(model, point.x) : 'called optimal without a point';
  }
  if (answer.verdict !== expected.verdict) return `called ${answer.verdict}, but it is ${expected.verdict}`;
  if (answer.verdict === 'unbounded') return lengthFault([answer.ray], model.f);
  const multipliers = answer.verdict === 'optimal' ? answer.multipliers : answer.certificate;
  if (!multipliers) return model.integers.length > 0 ? undefined : 'there is no certificate';
  return (
    lengthFault([multipliers.rows], model.rhs) ??
    lengthFault([multipliers.lower, multipliers.upper], model.f) ??
    (answer.verdict === 'optimal' ? pointFault(model, answer.x) : undefined)
  );
}

function lengthFault(vectors: Float64Array[], like: Float64Array): string | undefined {
  return vectors.every(({ length }) => length === like.length) ? undefined : 'a vector has the wrong length';
}

function pointFault(model: Model, x: Float64Array): string | undefined {
  const fraction = model.integers.find((j) => !Number.isInteger(x[j]));
  if (fraction !== undefined) return `x[${fraction}] is ${x[fraction]}, not a whole number`;
  const outside = boundViolation(model, x);
  return outside > 0 ? `x is outside a bound by ${outside.toExponential(1)}` : lengthFault([x], model.f);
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
