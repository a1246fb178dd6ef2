/** The native solver, loaded on first use. crates/coneprog-node documents its functions. */

import { ConeprogError, type ErrorCode } from '../errors.js';
import type { Iteration, Progress } from '../options/types.js';
import { loadBinary } from './loader.js';

/** Never throws, and returns whether the solve goes on. */
export type Report = (figures: Iteration | Progress) => boolean;

/** A job's report, which also gets the problem's position in the job. */
export type Relay = (figures: Iteration | Progress, index: number) => boolean;

/** Why a job failed, and at which of its problems. */
export interface Refusal {
  code: ErrorCode;
  message: string;
  index: number;
}

export type Claim = 'point' | 'infeasible' | 'unbounded';

/** Each function may throw; `fromNative` translates the exception. */
export interface Addon {
  solve(ints: Uint32Array, floats: Float64Array, report: Report | undefined): void;
  findConflict(ints: Uint32Array, floats: Float64Array, groups: Int32Array, report: Report | undefined): void;
  measure(ints: Uint32Array, floats: Float64Array, claim: Claim, numbers: Float64Array): number[];
  factor(
    rowPtr: Uint32Array,
    colIndices: Uint32Array,
    values: Float64Array,
    variables: Uint32Array,
    memoryLimit: number,
    held: number,
  ): { rowPtr: Uint32Array; colIndices: Uint32Array; values: Float64Array; raised: number };

  openSolver(ints: Uint32Array, floats: Float64Array): number;
  updateSolver(solver: number, ints: Uint32Array, floats: Float64Array): void;
  updateVectors(solver: number, floats: Float64Array): void;
  runSolver(solver: number, floats: Float64Array, report: Report | undefined): void;
  reportMemory(solver: number): number;
  closeSolver(solver: number): void;

  openJob(): number;
  addProblem(job: number, ints: Uint32Array, floats: Float64Array): void;
  addConflict(job: number, ints: Uint32Array, floats: Float64Array, groups: Int32Array): void;
  addSolver(job: number, solver: number, floats: Float64Array): void;
  startJob(job: number, done: (refusal: Refusal | null) => void, report: Relay | undefined): void;
  cancelJob(job: number): boolean;
  takeAnswer(job: number, index: number, out: Float64Array): void;
  closeJob(job: number): void;
}

let loaded: Addon | undefined;

export function addon(): Addon {
  loaded ??= loadBinary() as Addon;
  return loaded;
}

/** The `ConeprogError` for what a function of the addon threw. */
export function fromNative(error: unknown): ConeprogError {
  if (error instanceof ConeprogError) return error;
  const { code, message } = error as { code?: string; message: string };
  // Our codes are in capitals; napi-rs's own, such as 'InvalidArg', mean a fault of ours.
  return new ConeprogError(code && code === code.toUpperCase() ? (code as ErrorCode) : 'INTERNAL', message);
}
