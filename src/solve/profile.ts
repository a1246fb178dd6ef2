/** Where the time of a solve goes. It serves the benchmarks and is not part of the public interface. */

import type { Options } from '../options/types.js';
import { Packer } from '../problem/packer.js';
import type { ContinuousProblem } from '../problem/types.js';
import { Answer, unpackAnswer } from './answer.js';
import { solvePacked } from './coneprog.js';
import { PROFILED, packRequest } from './request.js';
import type { Result } from './types.js';

/** Seconds. The six from `presolve` to `check` are the solver's own `Profile`. */
export interface Phases {
  /** Checking the problem and writing the two buffers. */
  packing: number;
  /** The native call outside the solver: copying, validating, writing the answer and freeing. */
  transfer: number;
  presolve: number;
  ordering: number;
  factor: number;
  solve: number;
  cones: number;
  check: number;
  /** Building the result. */
  unpacking: number;
}

/** Does what `coneprog` does, and times each phase. */
export function profileSolve(
  problem: ContinuousProblem,
  options?: Options,
): { result: Result; phases: Phases } {
  const started = performance.now();
  const packer = Packer.take();
  const request = packRequest(packer, problem, options);
  packer.floats[PROFILED] = 1;
  const packed = performance.now();
  solvePacked(packer, request);
  const solved = performance.now();
  const result = unpackAnswer(packer.floats, request) as Result;
  const unpacked = performance.now();
  const [presolve, ordering, factor, solve, cones, check] = packer.floats.subarray(Answer.profile);
  packer.release();
  const packing = (packed - started) / 1000;
  const transfer = (solved - packed) / 1000 - (presolve + ordering + factor + solve + cones + check);
  const unpacking = (unpacked - solved) / 1000;
  return {
    result,
    phases: { packing, transfer, presolve, ordering, factor, solve, cones, check, unpacking },
  };
}
