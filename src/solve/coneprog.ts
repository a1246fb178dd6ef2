import type { IntegerOptions, Options } from '../options/types.js';
import { Packer } from '../problem/packer.js';
import type {
  AnyProblem,
  Cone,
  ContinuousProblem,
  IntegerProblem,
  Limits,
  Matrix,
  Vector,
} from '../problem/types.js';
import { addon } from './addon.js';
import { unpackAnswer } from './answer.js';
import { Job } from './job.js';
import { packCall, type Request } from './request.js';
import type { IntegerResult, Result } from './types.js';
import { runHere } from './watcher.js';

/** MATLAB's order of arguments. `[]`, `null` and `undefined` all mean "none". */
export type PositionalArguments = [
  f: Vector,
  socConstraints?: Cone | readonly Cone[] | null,
  A?: Matrix | null,
  b?: Limits | null,
  Aeq?: Matrix | null,
  beq?: Vector | null,
  lb?: Limits | number | null,
  ub?: Limits | number | null,
  options?: Options | [] | null,
];

/** Solves the problem that `packer` holds, on this thread, and leaves the answer in its `floats`. */
export function solvePacked({ ints, floats }: Packer, request: Request): void {
  runHere(request, (report) => addon().solve(ints, floats, report));
}

/**
 * Solves a cone program on this thread. A problem without a solution is a result, not an error.
 *
 * @throws {ConeprogError} if the input is malformed or too large.
 * @example
 * const { x, fval } = coneprog({ f: [-1, -1], socConstraints: secondordercone([[1, 0], [0, 1]], [], [], -1) });
 */
export function coneprog(problem: ContinuousProblem, options?: Options | null): Result;
/** Solves a cone program with integer variables on this thread, by branch and bound. */
export function coneprog(problem: IntegerProblem, options?: IntegerOptions | null): IntegerResult;
/** Solves a cone program that may have integer variables on this thread. */
export function coneprog(problem: AnyProblem, options?: IntegerOptions | null): Result | IntegerResult;
/** Minimises f'x subject to the cones, Ax ≤ b, Aeq x = beq and lb ≤ x ≤ ub, with MATLAB's arguments. */
export function coneprog(...args: PositionalArguments): Result;
export function coneprog(...args: unknown[]): Result | IntegerResult {
  const packer = Packer.take();
  const request = packCall(packer, args);
  solvePacked(packer, request);
  const result = unpackAnswer(packer.floats, request);
  packer.release();
  return result;
}

/**
 * Like `coneprog`, but solves on the package's own threads. The input is copied before the call returns.
 * Every failure, malformed input included, is a rejection.
 */
export function coneprogAsync(problem: ContinuousProblem, options?: Options | null): Promise<Result>;
/** Like `coneprog` with integer variables, but solves on the package's own threads. */
export function coneprogAsync(
  problem: IntegerProblem,
  options?: IntegerOptions | null,
): Promise<IntegerResult>;
/** Like `coneprog` for a problem that may have integer variables, but solves on the package's own threads. */
export function coneprogAsync(
  problem: AnyProblem,
  options?: IntegerOptions | null,
): Promise<Result | IntegerResult>;
/** Like `coneprog` with MATLAB's arguments, but solves on the package's own threads. */
export function coneprogAsync(...args: PositionalArguments): Promise<Result>;
export async function coneprogAsync(...args: unknown[]): Promise<Result | IntegerResult> {
  const job = new Job(false);
  try {
    addCall(job, args);
    return (await job.run(unpackAnswer))[0];
  } finally {
    job.close();
  }
}

/** Apart from its caller, whose variables would hold a large packer for as long as the solve runs. */
function addCall(job: Job, args: unknown[]): void {
  const packer = Packer.take();
  job.addProblem(packer, packCall(packer, args));
  packer.release();
}
