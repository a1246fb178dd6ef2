/** Loads the native solver, on first use. crates/coneprog-node documents its functions. */

import { join } from 'node:path';
import { ConeprogError, type ErrorCode } from '../errors.js';
import type { Iteration } from '../options/types.js';

/** Never throws, and returns whether the solve goes on. */
export type Report = (figures: Iteration) => boolean;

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
  measure(ints: Uint32Array, floats: Float64Array, claim: Claim, numbers: Float64Array): number[];
  factor(
    rowPtr: Uint32Array,
    colIndices: Uint32Array,
    values: Float64Array,
    variables: Uint32Array,
    memoryLimit: number,
  ): { rowPtr: Uint32Array; colIndices: Uint32Array; values: Float64Array };

  openSolver(ints: Uint32Array, floats: Float64Array): number;
  updateSolver(solver: number, ints: Uint32Array, floats: Float64Array): void;
  runSolver(solver: number, floats: Float64Array, report: Report | undefined): void;
  reportMemory(solver: number): number;
  closeSolver(solver: number): void;

  openJob(): number;
  addProblem(job: number, ints: Uint32Array, floats: Float64Array): void;
  addSolver(job: number, solver: number, floats: Float64Array): void;
  startJob(job: number, done: (refusal: Refusal | null) => void, report: Report | undefined): void;
  cancelJob(job: number): boolean;
  takeAnswer(job: number, index: number, out: Float64Array): void;
  closeJob(job: number): void;
}

/** The napi-rs names that this machine may go by. Asking for the C library is slow, so both are tried. */
function platforms(): string[] {
  const name = `${process.platform}-${process.arch}`;
  if (process.platform === 'linux') return [`${name}-gnu`, `${name}-musl`];
  return [process.platform === 'win32' ? `${name}-msvc` : name];
}

function hostPlatform(): string {
  const [usual, musl] = platforms();
  if (musl === undefined) return usual;
  const report = process.report?.getReport() as { header?: { glibcVersionRuntime?: string } } | undefined;
  return report?.header?.glibcVersionRuntime ? usual : musl;
}

function missingBinary(failure: Error | undefined): ConeprogError {
  const { version, napi } = require('../../package.json') as { version: string; napi: { targets: string[] } };
  const platform = hostPlatform();
  const cpu = { x64: 'x86_64', arm64: 'aarch64' }[process.arch as string];
  const system = process.platform === 'win32' ? 'windows' : process.platform;
  const prebuilt = napi.targets.some((target) => target.startsWith(`${cpu}-`) && target.includes(system));
  const cause = failure
    ? `coneprog could not load its native binary for ${platform}: ${failure.message.split('\n')[0]}`
    : `coneprog has no native binary for ${platform}`;
  const remedy = prebuilt
    ? `Install the package coneprog-${platform} ${version} beside it (an optional dependency, which is ` +
      'skipped by --omit=optional and missing from a node_modules made on another platform), or build'
    : 'None is prebuilt for this platform; build';
  const message = `${cause}. ${remedy} it from a clone with Rust and 'npm run build'.`;
  return new ConeprogError('BINARY_MISSING', message, failure && { cause: failure });
}

/** The buffers' layout is private to a release, so a binary of another one must not be used. */
function requirePackage(name: string): Addon {
  const found = require(`${name}/package.json`).version;
  const wanted = require('../../package.json').version;
  if (found !== wanted) throw new Error(`${name} is version ${found}, but coneprog is ${wanted}`);
  return require(name);
}

function load(): Addon {
  const sources = [
    ...platforms().map((name) => (): Addon => require(join(__dirname, '..', '..', `coneprog.${name}.node`))),
    ...platforms().map((name) => (): Addon => requirePackage(`coneprog-${name}`)),
  ];
  let failure: Error | undefined;
  for (const source of sources) {
    try {
      return source();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') failure ??= error as Error;
    }
  }
  throw missingBinary(failure);
}

let loaded: Addon | undefined;

export function addon(): Addon {
  loaded ??= load();
  return loaded;
}

/** The `ConeprogError` for what a function of the addon threw. */
export function fromNative(error: unknown): ConeprogError {
  if (error instanceof ConeprogError) return error;
  const { code, message } = error as { code?: string; message: string };
  // Our codes are in capitals; napi-rs's own, such as 'InvalidArg', mean a fault of ours.
  return new ConeprogError(code && code === code.toUpperCase() ? (code as ErrorCode) : 'INTERNAL', message);
}
