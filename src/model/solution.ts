/** A solver's result in the model's terms. */

import { ConeprogError } from '../errors.js';
import { setOptions } from '../options/settings.js';
import type { AllOptions, IntegerOptions } from '../options/types.js';
import { findGroupConflict, findGroupConflictAsync, type GroupConflict } from '../solve/conflict.js';
import type { IntegerOutput, IntegerResult, Output, Result } from '../solve/types.js';
import { describe, didYouMean, listed } from '../wording.js';
import { type Compiled, compileForConflict } from './compile/compile.js';
import { columnNames } from './compile/names.js';
import { type Range, rangeOf, type Source } from './compile/source.js';
import { toTerm } from './expression.js';
import { inWords, mismatch, sizeOf } from './graph/shape.js';
import type { Operand } from './types.js';
import { Point } from './values.js';

/** One entry of a constraint or of a bound. The bounds of a variable `w` are called `w.lb` and `w.ub`. */
export interface ConflictEntry<Name extends string = string> {
  name: Name | `${string}.lb` | `${string}.ub`;
  /** Counts through the entries under that name, as `dual` does. */
  index: number;
}

/** Entries that cannot hold together. */
export interface ModelConflict<Name extends string = string> extends Array<ConflictEntry<Name>> {
  /** Whether it is proved that dropping any one makes the rest feasible. A limit may end the search before. */
  readonly minimal: boolean;
}

interface Outcome<Status, Objective> {
  readonly status: Status;
  /** The objective at the point, computed from the variables. */
  readonly objective: Objective;
  /** How the solve went. With integer variables it has `numnodes`, `bound` and `relativegap` too. */
  readonly output: Readonly<Output & Partial<IntegerOutput>>;
}

/** A solution with a point: the optimum, or the best point that an unfinished solve has seen. */
export interface PointSolution<Name extends string, Status, Objective> extends Outcome<Status, Objective> {
  /** The value of any scalar expression, convex or not. */
  value(expression: Operand): number;
  /** The entries of any expression; a matrix's row after row. */
  values(expression: Operand): number[];
  /** The slope of the optimal objective in the right-hand side of each entry under that name. */
  dual(name: Name): number[];
}

export interface InfeasibleSolution<Name extends string> extends Outcome<'infeasible', null> {
  /** Searches for a minimal set of entries that cannot hold together. It takes several solves. */
  conflict(options?: IntegerOptions | null): ModelConflict<Name>;
  /** Like `conflict`, but on the package's own threads. */
  conflictAsync(options?: IntegerOptions | null): Promise<ModelConflict<Name>>;
}

type Unfinished = Exclude<IntegerResult['status'], 'optimal' | 'infeasible' | 'unbounded'>;

/**
 * What a solve found. It narrows on `status`, and never changes. An unfinished search over integer variables
 * may have no point; its `objective` is then `null`.
 */
export type Solution<Name extends string = string> =
  | PointSolution<Name, 'optimal', number>
  | PointSolution<Name, Unfinished, number | null>
  | InfeasibleSolution<Name>
  | Outcome<'unbounded', null>;

/** A message names this many variables, of those that move at least this share of the fastest. */
const MOST_NAMED = 5;
const NOTICEABLE_MOVE = 1e-6;

function unboundedMessage({ sense }: Source, { columns }: Compiled, ray: readonly number[]): string {
  const own = [...ray.slice(0, columns.count).keys()].sort((i, j) => Math.abs(ray[j]) - Math.abs(ray[i]));
  const moving = own.filter((j) => Math.abs(ray[j]) > NOTICEABLE_MOVE * Math.abs(ray[own[0]]));
  const names = columnNames(columns);
  const moves = moving.slice(0, MOST_NAMED).map((j) => `${names[j]} to ${ray[j] > 0 ? '+' : '-'}Infinity`);
  if (moving.length > MOST_NAMED) moves.push(`${moving.length - MOST_NAMED} more`);
  const along = moves.length === 0 ? '' : ` along a ray that sends ${listed(moves)}`;
  const trend = sense === 'max' ? 'rises' : 'falls';
  return `The model is unbounded: the objective ${trend} without limit${along}. A bound or a constraint may be missing.`;
}

function messageOf(source: Source, compiled: Compiled, result: Result | IntegerResult): string {
  if (result.status === 'unbounded') return unboundedMessage(source, compiled, result.certificate.ray);
  if (result.status !== 'infeasible') return result.output.message;
  const what = result.certificate === null ? 'has no integer point' : 'is infeasible';
  return `The model ${what}. The solution's conflict() names constraints that cannot hold together.`;
}

function roundingNote({ program: { raised } }: Compiled): string {
  if (raised === 0) return '';
  const shift = `its diagonal was moved by at most ${raised.toExponential(1)}`;
  return ` The matrix of a quadForm is indefinite, but only by the rounding of its digits, so ${shift}.`;
}

function readConflict(found: GroupConflict | null, ranges: readonly Range[]): ModelConflict {
  if (found === null) {
    const message = 'found no conflict: the model is feasible within these tolerances; try tighter ones';
    throw new ConeprogError('INVALID_ARGUMENT', message);
  }
  const entries = found.groups.map((owner) => {
    const { name, start } = rangeOf(ranges, owner);
    return { name, index: owner - start };
  });
  return Object.defineProperty(entries, 'minimal', { value: found.minimal }) as ModelConflict;
}

/** The class behind `Solution`. */
export class ModelSolution {
  readonly status: IntegerResult['status'];
  readonly objective: number | null;
  readonly output: Output;
  readonly #source: Source;
  readonly #compiled: Compiled;
  readonly #result: Result | IntegerResult;
  readonly #options: AllOptions;
  readonly #point: Point | undefined;
  #slopes: Float64Array | undefined;

  constructor(source: Source, compiled: Compiled, result: Result | IntegerResult, options: AllOptions) {
    this.#source = source;
    this.#compiled = compiled;
    this.#result = result;
    // A conflict is judged as the solve was, but has its own limits and callbacks.
    const { constraintTolerance, memoryLimit, threads } = options;
    this.#options = { constraintTolerance, memoryLimit, threads };
    this.#point = result.x === null ? undefined : new Point(compiled, result.x);
    const objective = this.#point?.valueFor(source.objective).dense[0];
    this.status = result.status;
    // An unfinished solve may have stopped outside the objective's domain.
    this.objective = Number.isFinite(objective) ? (objective as number) : result.fval;
    result.output.message = messageOf(source, compiled, result) + roundingNote(compiled);
    this.output = Object.freeze(result.output);
    Object.freeze(this);
  }

  value(expression: unknown): number {
    const term = toTerm(expression, 'the argument of value');
    if (sizeOf(term.shape) !== 1)
      throw mismatch(`value got ${inWords(term.shape)}, but it needs a scalar; see values`);
    return this.#needPoint('value').valueFor(term).dense[0];
  }

  values(expression: unknown): number[] {
    return Array.from(this.#needPoint('values').valueFor(toTerm(expression, 'the argument of values')).dense);
  }

  dual(name: unknown): number[] {
    const { named, byName, entries, sense } = this.#source;
    const range = byName.get(typeof name === 'number' ? String(name) : (name as string));
    if (range === undefined) {
      const known = named.map((each) => each.name);
      const what = typeof name === 'string' ? `'${name}'${didYouMean(name, known)}` : describe(name);
      throw new ConeprogError(
        'INVALID_ARGUMENT',
        `dual needs a constraint's name, but the model has none called ${what}`,
      );
    }
    const { lambda } = this.#result;
    if (lambda === null) throw this.#lacks('dual', 'a point');
    this.#slopes ??= this.#compiled.program.slopes(lambda, entries);
    return Array.from(this.#slopes.subarray(range.start, range.end), (slope) =>
      sense === 'max' ? 0 - slope : slope,
    );
  }

  conflict(options?: unknown): ModelConflict {
    const [call, ranges] = this.#conflictSearch(options);
    return readConflict(findGroupConflict(...call), ranges);
  }

  async conflictAsync(options?: unknown): Promise<ModelConflict> {
    const [call, ranges] = this.#conflictSearch(options);
    return readConflict(await findGroupConflictAsync(...call), ranges);
  }

  #conflictSearch(options: unknown): [Parameters<typeof findGroupConflict>, Range[]] {
    if (this.status !== 'infeasible') throw this.#lacks('conflict', 'an infeasible model');
    const settings = setOptions({ ...this.#options }, options);
    const { program, ranges } = compileForConflict(this.#source, this.#compiled.parameters);
    return [[program.problem(), program.groups(), settings], ranges];
  }

  #needPoint(call: string): Point {
    if (this.#point === undefined) throw this.#lacks(call, 'a point');
    return this.#point;
  }

  #lacks(call: string, what: string): ConeprogError {
    const message = `${call} needs ${what}, but the solve ended with the status '${this.status}'. ${this.output.message}`;
    return new ConeprogError('INVALID_ARGUMENT', message);
  }
}
