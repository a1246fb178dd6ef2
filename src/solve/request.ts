/** A call's arguments, checked and packed for the native solver. */

import { performance } from 'node:perf_hooks';
import { ConeprogError } from '../errors.js';
import { defaultSettings, type Settings, withOptions } from '../options/settings.js';
import { LINEAR_SOLVERS } from '../options/table.js';
import { checkFields } from '../problem/fields.js';
import type { Fields } from '../problem/lists.js';
import type { Packer } from '../problem/packer.js';
import { isVector } from '../problem/vectors.js';
import { type Outline, writeProblemTo } from '../problem/write.js';

/** What is kept of a call while the native solver works on it. */
export interface Request {
  outline: Outline;
  settings: Settings;
  /** The bytes of JavaScript's own copies, which count towards `memoryLimit`. */
  held: number;
}

/** The position of the flag that has the native solver time its phases. */
export const PROFILED = 17;

/** Whether the native solver has to report to JavaScript as it goes. */
export function isWatched({ outline, settings }: Request): boolean {
  if (outline.integers !== null && settings.onProgress !== undefined) return true;
  return settings.onIteration !== undefined || settings.display === 'iter';
}

/** Writes the options into the header of `floats`, where `request.rs` reads them. `spent` is in seconds. */
export function writeRequest(floats: Float64Array, request: Request, spent: number): void {
  const { settings } = request;
  floats[1] = settings.constraintTolerance;
  floats[2] = settings.optimalityTolerance;
  floats[3] = settings.maxIterations;
  floats[4] = settings.maxTime;
  floats[5] = LINEAR_SOLVERS.indexOf(settings.linearSolver);
  floats[6] = settings.threads;
  floats[7] = settings.warmStart ? 1 : 0;
  floats[8] = settings.memoryLimit;
  floats[9] = isWatched(request) ? 1 : 0;
  floats[10] = settings.polish ? 1 : 0;
  floats[11] = settings.presolve ? 1 : 0;
  floats[12] = settings.relativeGapTolerance;
  floats[13] = settings.absoluteGapTolerance;
  floats[14] = settings.maxNodes;
  floats[15] = spent;
  floats[16] = request.held;
  floats[PROFILED] = 0;
}

/** Packs a problem, with `options` laid over its own. */
export function packRequest(packer: Packer, problem: unknown, options: unknown): Request {
  const started = performance.now();
  checkFields(problem, 'the problem');
  const settings = withOptions(withOptions(defaultSettings(), problem.options), options);
  const outline = writeProblemTo(packer, problem, settings.memoryLimit);
  const request = { outline, settings, held: packer.heldBytes() };
  writeRequest(packer.floats, request, (performance.now() - started) / 1000);
  return request;
}

function checkArgumentCount(args: unknown[], most: number, form: string): void {
  for (let i = most; i < args.length; i++) {
    if (args[i] !== undefined) {
      throw new ConeprogError(
        'INVALID_ARGUMENT',
        `got ${args.length} arguments, but this form takes ${form}`,
      );
    }
  }
}

/** Packs the arguments of either form of `coneprog`. */
export function packCall(packer: Packer, args: unknown[]): Request {
  const first = args[0];
  if (typeof first !== 'object' || first === null || !isVector(first)) {
    // With more than two arguments, the first was meant to be f.
    if (args.length <= 2 || (typeof first === 'object' && first !== null)) {
      checkArgumentCount(args, 2, '(problem, options)');
      return packRequest(packer, first, args[1]);
    }
  }
  checkArgumentCount(args, 9, '(f, socConstraints, A, b, Aeq, beq, lb, ub, options)');
  const [f, socConstraints, A, b, Aeq, beq, lb, ub, options] = args;
  const problem: Fields = { f, socConstraints, A, b, Aeq, beq, lb, ub };
  return packRequest(packer, problem, options);
}
