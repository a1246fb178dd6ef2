import { ConeprogError } from '../errors.js';
import type { Settings } from '../options/settings.js';
import type { IntegerOptions, Options } from '../options/types.js';
import { type Fields, readList, wrongLength, wrongType } from '../problem/lists.js';
import { Packer } from '../problem/packer.js';
import type { AnyProblem, Problem } from '../problem/types.js';
import { viewVector, writeVector } from '../problem/vectors.js';
import type { Outline } from '../problem/write.js';
import { counted, listed } from '../wording.js';
import { addon, type Claim, fromNative } from './addon.js';
import { packRequest, type Request } from './request.js';
import type { IntegerResult, Result } from './types.js';

/** What `verify` found. The three errors are those of a result's `output`. */
export interface Verification {
  /** Whether the point is optimal, or the certificate holds, within the tolerances. */
  ok: boolean;
  primalfeasibility: number;
  dualfeasibility: number;
  dualitygap: number;
  /** The finding in words, for people; the wording may change. */
  message: string;
}

type Check = [name: string, error: number, tolerance: number];

const INTEGER_POINT = 'The point is feasible, and optimal with its integers fixed';

const NO_PROOF: Verification = {
  ok: false,
  primalfeasibility: 0,
  dualfeasibility: 0,
  dualitygap: 0,
  message: 'The result has neither a point nor a certificate, so only another search could check it.',
};

const CLAIMS: Record<Claim, string> = {
  point: 'The point is optimal',
  infeasible: 'The certificate proves the problem infeasible',
  unbounded: 'The ray proves the problem unbounded',
};

function readFields(value: unknown, name: string): Fields {
  if (typeof value !== 'object' || value === null) throw wrongType(name, value, 'an object');
  return value as Fields;
}

/** Copies a vector that must have this size to `at`, and returns the position after it. */
function copyVector(value: unknown, name: string, size: number, numbers: Float64Array, at: number): number {
  const vector = viewVector(value, name);
  if (vector.size !== size) throw wrongLength(name, vector.size, `the problem needs ${size}`);
  writeVector(vector, numbers, at, name);
  return at + size;
}

function copyMultipliers(
  value: unknown,
  name: string,
  packer: Packer,
  outline: Outline,
  numbers: Float64Array,
): void {
  const { lower, upper, ineqlin, eqlin, socDual, cones: conicDuals } = readFields(value, name);
  const { variables, cones } = outline;
  let at = copyVector(lower, `${name}.lower`, variables, numbers, variables);
  at = copyVector(upper, `${name}.upper`, variables, numbers, at);
  at = copyVector(ineqlin, `${name}.ineqlin`, outline.inequalities, numbers, at);
  at = copyVector(eqlin, `${name}.eqlin`, outline.equalities, numbers, at);
  const duals = readList(socDual ?? [], name, '.socDual');
  if (duals.length !== cones) {
    throw wrongLength(`${name}.socDual`, duals.length, `the problem has ${counted(cones, 'cone')}`);
  }
  for (let i = 0; i < cones; i++) {
    at = copyVector(duals[i], `${name}.socDual[${i}]`, packer.cones[i] >>> 1, numbers, at);
  }
  const others = readList(conicDuals ?? [], name, '.cones');
  if (others.length !== outline.conics.length) {
    throw wrongLength(`${name}.cones`, others.length, `the problem's cones has ${outline.conics.length}`);
  }
  for (const [i, { rows }] of outline.conics.entries()) {
    at = copyVector(others[i], `${name}.cones[${i}]`, rows, numbers, at);
  }
}

/** A result's numbers, in the order that the addon's `measure` takes. */
function readNumbers(result: Fields, claim: Claim, packer: Packer, outline: Outline): Float64Array {
  const numbers = new Float64Array(3 * outline.variables + outline.rows);
  if (claim === 'point') {
    copyVector(result.x, 'result.x', outline.variables, numbers, 0);
    copyMultipliers(result.lambda, 'result.lambda', packer, outline, numbers);
  } else if (claim === 'infeasible') {
    copyMultipliers(result.certificate, 'result.certificate', packer, outline, numbers);
  } else {
    const { ray } = readFields(result.certificate, 'result.certificate');
    copyVector(ray, 'result.certificate.ray', outline.variables, numbers, 0);
  }
  return numbers;
}

function claimOf({ exitflag, status }: Fields): Claim {
  const byFlag = exitflag === -2 ? 'infeasible' : exitflag === -3 ? 'unbounded' : 'point';
  const byStatus = status === 'infeasible' || status === 'unbounded' ? status : 'point';
  if (exitflag === undefined) return byStatus;
  if (status === undefined || byStatus === byFlag) return byFlag;
  throw new ConeprogError('INVALID_ARGUMENT', 'result.exitflag and result.status contradict each other');
}

/** How far `soc`, where it is given, is from the heads of `socDual`, which has been read already. */
function headError({ soc, socDual }: Fields, name: string): number {
  if (soc === undefined) return 0;
  const duals = readList(socDual ?? [], name, '.socDual');
  const stated = new Float64Array(duals.length);
  copyVector(soc, `${name}.soc`, duals.length, stated, 0);
  return stated.reduce((error, head, i) => {
    const dual = viewVector(duals[i], name);
    const whole = new Float64Array(dual.size);
    writeVector(dual, whole, 0, name);
    return Math.max(error, relativeError(head, whole[0]));
  }, 0);
}

function relativeError(stated: number, actual: number): number {
  return Math.abs(stated - actual) / (1 + Math.abs(actual));
}

/** Narrows each integer variable's packed bounds to its value. A value beyond a bound still violates it. */
function fixIntegers(
  { floats, cursor }: Packer,
  { integers, rows, variables }: Outline,
  x: Float64Array,
): void {
  const lb = cursor + rows + variables;
  const ub = lb + variables;
  for (const j of integers ?? []) {
    floats[lb + j] = Math.max(floats[lb + j], x[j]);
    floats[ub + j] = Math.min(floats[ub + j], x[j]);
  }
}

/** Whether the integers are whole, and whether the point closes the gap to the bound that its search states. */
function integerChecks(
  integers: Uint32Array,
  x: Float64Array,
  objective: number,
  { output }: Fields,
  settings: Settings,
): Check[] {
  const fraction = integers.reduce((most, j) => Math.max(most, Math.abs(x[j] - Math.round(x[j]))), 0);
  const checks: Check[] = [["an integer variable's distance from a whole number", fraction, 0]];
  const bound = (output as Fields | undefined)?.bound;
  if (bound === undefined) return checks;
  const size = Math.abs(objective);
  const allowed = Math.max(
    settings.absoluteGapTolerance,
    settings.relativeGapTolerance * size,
    settings.optimalityTolerance * (1 + size),
  );
  // JSON writes an infinite bound as null.
  const distance = typeof bound === 'number' ? Math.abs(objective - bound) : Infinity;
  return [...checks, ['the distance from output.bound', distance, allowed]];
}

function judge(
  claim: Claim,
  measured: number[],
  numbers: Float64Array,
  result: Fields,
  { outline, settings }: Request,
): Verification {
  const [primalfeasibility, dualfeasibility, dualitygap, objective, scaled] = measured;
  const { constraintTolerance, optimalityTolerance } = settings;
  const checks: Check[] = [
    ['the primal error', primalfeasibility, constraintTolerance],
    ['the dual error', dualfeasibility, constraintTolerance],
    ['the gap', dualitygap, optimalityTolerance],
    ["the error in the problem's own units", scaled, Math.max(constraintTolerance, optimalityTolerance)],
  ];
  if (claim === 'point' && typeof result.fval === 'number') {
    checks.push(['the error of fval', relativeError(result.fval, objective), optimalityTolerance]);
  }
  const integers = claim === 'point' ? outline.integers : null;
  if (integers) checks.push(...integerChecks(integers, numbers, objective, result, settings));
  if (claim !== 'unbounded') {
    const field = claim === 'point' ? 'lambda' : 'certificate';
    const error = headError(result[field] as Fields, `result.${field}`);
    checks.push([`the error of ${field}.soc`, error, constraintTolerance]);
  }
  const faults = checks
    .filter(([, error, tolerance]) => !(error <= tolerance))
    .map(
      ([name, error, tolerance]) =>
        `${name} is ${error.toExponential(1)} (at most ${Number(tolerance.toPrecision(2)).toExponential()})`,
    );
  const ok = faults.length === 0;
  const message = ok
    ? `${integers ? INTEGER_POINT : CLAIMS[claim]}, within the tolerances.`
    : `The check fails: ${listed(faults)}.`;
  return { ok, primalfeasibility, dualfeasibility, dualitygap, message };
}

/**
 * Checks a result against a problem, as the solver does before it gives a verdict: a point for optimality,
 * whatever its status, and a certificate for what it claims. It trusts none of the errors in `result.output`.
 * An integer point must be whole, optimal with its integers fixed, and within the gap tolerances of
 * `output.bound`, which only a search could check. The tolerances are those of `options`, of the problem's own options, or the defaults.
 *
 * @throws {ConeprogError} if the problem is malformed, or the result does not have its shape.
 */
export function verify(
  problem: AnyProblem,
  result: Result | IntegerResult,
  options?: IntegerOptions | null,
): Verification;
/** Checks a result against a problem, as the solver does before it gives a verdict. */
export function verify(problem: Problem, result: Result, options?: Options | null): Verification;
export function verify(
  problem: AnyProblem,
  result: Result | IntegerResult,
  options?: IntegerOptions | null,
): Verification {
  const packer = Packer.take();
  const request = packRequest(packer, problem, options);
  const { outline } = request;
  const fields = readFields(result, 'result');
  const claim = claimOf(fields);
  if (outline.integers && fields[claim === 'point' ? 'x' : 'certificate'] === null) return { ...NO_PROOF };
  const numbers = readNumbers(fields, claim, packer, outline);
  if (claim === 'point') fixIntegers(packer, outline, numbers);
  try {
    return judge(
      claim,
      addon().measure(packer.ints, packer.floats, claim, numbers),
      numbers,
      fields,
      request,
    );
  } catch (error) {
    throw fromNative(error);
  } finally {
    packer.release();
  }
}
