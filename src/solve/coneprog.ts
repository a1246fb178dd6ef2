import type { Options } from '../options/types.js';
import { Packer } from '../problem/packer.js';
import type { Cone, Limits, Matrix, Problem, Vector } from '../problem/types.js';
import { addon, fromNative } from './addon.js';
import { unpackAnswer } from './answer.js';
import { Job } from './job.js';
import { packCall, type Request } from './request.js';
import type { Result } from './types.js';
import { isWatched, throwIfAborted, Watcher } from './watcher.js';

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
export function solvePacked(packer: Packer, { settings }: Request): void {
  throwIfAborted(settings);
  const watcher = isWatched(settings) ? new Watcher(settings) : undefined;
  try {
    addon().solve(packer.ints, packer.floats, watcher?.report);
  } catch (error) {
    throw fromNative(error);
  }
  watcher?.finish();
}

/**
 * Solves a cone program on this thread. A problem without a solution is a result, not an error.
 *
 * @throws {ConeprogError} if the input is malformed or too large.
 * @example
 * const { x, fval } = coneprog({ f: [-1, -1], socConstraints: secondordercone([[1, 0], [0, 1]], [], [], -1) });
 */
export function coneprog(problem: Problem, options?: Options | null): Result;
/** Minimises f'x subject to the cones, Ax ≤ b, Aeq x = beq and lb ≤ x ≤ ub, with MATLAB's arguments. */
export function coneprog(...args: PositionalArguments): Result;
export function coneprog(...args: unknown[]): Result {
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
export function coneprogAsync(problem: Problem, options?: Options | null): Promise<Result>;
/** Like `coneprog` with MATLAB's arguments, but solves on the package's own threads. */
export function coneprogAsync(...args: PositionalArguments): Promise<Result>;
export async function coneprogAsync(...args: unknown[]): Promise<Result> {
  const job = new Job(false);
  try {
    addCall(job, args);
    return (await job.run())[0];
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
