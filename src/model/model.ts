/// <reference lib="esnext.disposable" preserve="true" />

/** An objective with named constraints. */

import { ConeprogError } from '../errors.js';
import { setOptions } from '../options/settings.js';
import type { AllOptions, IntegerOptions } from '../options/types.js';
import { wrongType } from '../problem/lists.js';
import type { AnyProblem, Problem } from '../problem/types.js';
import { coneprog, coneprogAsync } from '../solve/coneprog.js';
import { type Compiled, checkObjective, compile, recompile } from './compile/compile.js';
import { namedProblem } from './compile/named-problem.js';
import type { Named, Source } from './compile/source.js';
import { Term, toTerm } from './expression.js';
import { Comparison } from './graph/comparison.js';
import { inWords, mismatch, sizeOf } from './graph/shape.js';
import { Session } from './session.js';
import { ModelSolution, type Solution } from './solution.js';
import type { ConcaveOrAffine, Constraint, ConvexOrAffine } from './types.js';

/** An objective with named constraints. Only the values of its parameters can change. */
export interface Model<Name extends string = string> {
  /** Solves on this thread. A model without a solution is a result, not an error. */
  solve(options?: IntegerOptions | null): Solution<Name>;
  /** Solves on the package's own threads, with the values that the parameters have at the call. */
  solveAsync(options?: IntegerOptions | null): Promise<Solution<Name>>;
  /**
   * The problem as plain data with names, for `coneprog`, `writeProblem` or a queue. Its x starts with the
   * model's variables, in the order in which they were made.
   */
  toProblem(): Problem & { integers?: number[] };
  /** Frees the `Solver` of a model with parameters now rather than at some later collection. It may solve again. */
  dispose(): void;
  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void;
}

/** A constraint, or a list of them to any depth. */
export type Constraints = Constraint | readonly Constraints[];

/** A record of constraints, or a list, whose positions are then the names. */
type ByName<Given> = { readonly [Name in keyof Given]: Constraints };

type NameOf<Given> = Given extends readonly unknown[]
  ? `${number}`
  : `${Extract<keyof Given, string | number>}`;

class CompiledModel {
  readonly #source: Source;
  readonly #session = new Session();
  #compiled: Compiled | undefined;

  constructor(source: Source) {
    this.#source = source;
  }

  solve(given?: unknown): ModelSolution {
    const options = setOptions({}, given);
    const compiled = this.#current();
    const { problem } = compiled;
    const result = keepsSolver(compiled, options)
      ? this.#session.solve(problem, options)
      : coneprog(problem, options);
    return new ModelSolution(this.#source, compiled, result, options);
  }

  async solveAsync(given?: unknown): Promise<ModelSolution> {
    const options = setOptions({}, given);
    const compiled = this.#current();
    const { problem } = compiled;
    const result = keepsSolver(compiled, options)
      ? this.#session.solveAsync(problem, options)
      : coneprogAsync(problem, options);
    return new ModelSolution(this.#source, compiled, await result, options);
  }

  toProblem(): AnyProblem {
    // Compiled afresh, since the caller may change it.
    return namedProblem(this.#source, compile(this.#source));
  }

  dispose(): void {
    this.#session.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #current(): Compiled {
    this.#compiled = this.#compiled ? recompile(this.#source, this.#compiled) : compile(this.#source);
    return this.#compiled;
  }
}

function keepsSolver({ parameters }: Compiled, { warmStart }: AllOptions): boolean {
  return parameters.size > 0 || warmStart === true;
}

function notConstraint(place: string, value: unknown): ConeprogError {
  const expected = 'a constraint from le, ge, eq or semidefinite, or a list of them';
  if (!(value instanceof Term)) return wrongType(place, value, expected);
  return new ConeprogError(
    'INVALID_ARGUMENT',
    `${place} is the expression ${value}, but it must be ${expected}`,
  );
}

/** No list of constraints is nested this deep, unless it holds itself. */
const DEEPEST_LIST = 32;

function collect(given: unknown, place: string, found: Comparison[], depth = 0): Comparison[] {
  if (given instanceof Comparison) found.push(given);
  else if (!Array.isArray(given) || depth > DEEPEST_LIST) throw notConstraint(place, given);
  else {
    for (let k = 0; k < given.length; k++) {
      if (given[k] instanceof Comparison) found.push(given[k]);
      else collect(given[k], `${place}[${k}]`, found, depth + 1);
    }
  }
  return found;
}

/** Refuses what would quietly count as no constraints: a Map, a promise, or `{ __proto__: constraint }`. */
function entriesOf(constraints: unknown, call: string): [string, unknown][] {
  if (constraints === undefined || constraints === null) return [];
  if (Array.isArray(constraints)) return Array.from(constraints, (each, k) => [String(k), each]);
  const isRecord =
    Object.prototype.toString.call(constraints) === '[object Object]' &&
    ![Comparison, Term, Array].some((kind) => constraints instanceof kind);
  if (isRecord) return Object.entries(constraints);
  const expected = 'a record of named constraints, such as { budget: sum(x).eq(1) }';
  throw new ConeprogError('INVALID_ARGUMENT', `the second argument of ${call} must be ${expected}`);
}

function makeModel<Result>(sense: Source['sense'], given: unknown, constraints: unknown): Result {
  const call = `${sense}imize`;
  const objective = toTerm(given, `the objective of ${call}`);
  if (sizeOf(objective.shape) !== 1) {
    throw mismatch(
      `the objective of ${call} is ${inWords(objective.shape)}, but it must be a scalar; see sum`,
    );
  }
  let entries = 0;
  const named = entriesOf(constraints, call).map(([name, value]): Named => {
    const constraints = collect(value, `the constraint '${name}'`, []);
    const start = entries;
    for (const { shape } of constraints) entries += sizeOf(shape);
    return { name, constraints, start, end: entries };
  });
  const source = {
    sense,
    objective,
    named,
    byName: new Map(named.map((each) => [each.name, each])),
    entries,
  };
  checkObjective(source);
  return new CompiledModel(source) as Result;
}

/**
 * A model that minimises a convex scalar. The keys of `constraints` name them in `dual` and `conflict`.
 *
 * @throws {ConeprogError} `NOT_CONVEX` if the objective breaks the rules of disciplined convex programming.
 * @example
 * const x = variable(2);
 * const solution = minimize(norm(x), { line: sum(x).eq(1) }).solve();
 */
export function minimize<Given extends ByName<Given> = Record<never, never>>(
  objective: ConvexOrAffine | number,
  constraints?: Given,
): Model<NameOf<Given>> {
  return makeModel('min', objective, constraints);
}

/** A model that maximises a concave scalar, and is otherwise as with `minimize`. */
export function maximize<Given extends ByName<Given> = Record<never, never>>(
  objective: ConcaveOrAffine | number,
  constraints?: Given,
): Model<NameOf<Given>> {
  return makeModel('max', objective, constraints);
}
