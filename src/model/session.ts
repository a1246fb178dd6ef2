/** The `Solver` that a model keeps between solves. */

import type { AllOptions } from '../options/types.js';
import type { Fields, List } from '../problem/lists.js';
import type { AnyProblem, IntegerProblem } from '../problem/types.js';
import { coneprog, coneprogAsync } from '../solve/coneprog.js';
import { Solver } from '../solve/solver.js';
import type { IntegerResult, Result } from '../solve/types.js';

function isList(value: object): value is List {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (isList(a) && isList(b)) {
    if (a.length !== b.length) return false;
    for (let k = 0; k < a.length; k++) if (a[k] !== b[k] && !isSame(a[k], b[k])) return false;
    return true;
  }
  return changedFields(a, b).length === 0;
}

function changedFields(old: object, next: object): string[] {
  const gone = Object.keys(old).filter((field) => !(field in next));
  return gone.concat(
    Object.keys(next).filter((field) => !isSame((old as Fields)[field], (next as Fields)[field])),
  );
}

export class Session {
  #solver: Solver<ArrayLike<number>> | undefined;
  #problem: AnyProblem = { f: [] };
  #memoryLimit: AllOptions['memoryLimit'];
  #running: Solver<ArrayLike<number>> | undefined;

  /** A solve that begins while another runs does without the solver. */
  solve(problem: AnyProblem, options: AllOptions): Result | IntegerResult {
    if (this.#running) return coneprog(problem, options);
    this.#running = this.#load(problem, options);
    try {
      return this.#running.solve(options);
    } finally {
      this.#finish();
    }
  }

  async solveAsync(problem: AnyProblem, options: AllOptions): Promise<Result | IntegerResult> {
    if (this.#running) return coneprogAsync(problem, options);
    this.#running = this.#load(problem, options);
    try {
      return await this.#running.solveAsync(options);
    } finally {
      this.#finish();
    }
  }

  /** Frees the solver, as soon as it is idle. */
  dispose(): void {
    if (this.#solver !== this.#running) this.#solver?.dispose();
    this.#solver = undefined;
  }

  #finish(): void {
    if (this.#running !== this.#solver) this.#running?.dispose();
    this.#running = undefined;
  }

  /** The solver gets only the fields that changed. The memory limit is one, since it covers the copying too. */
  #load(problem: AnyProblem, { memoryLimit }: AllOptions): Solver<ArrayLike<number>> {
    const options = { memoryLimit };
    if (this.#solver === undefined) {
      this.#solver = new Solver({ ...problem, options } as IntegerProblem);
    } else {
      const changes: Fields = memoryLimit === this.#memoryLimit ? {} : { options };
      for (const field of changedFields(this.#problem, problem))
        changes[field] = problem[field as keyof AnyProblem];
      if (Object.keys(changes).length > 0) this.#solver.update(changes);
    }
    this.#problem = problem;
    this.#memoryLimit = memoryLimit;
    return this.#solver;
  }
}
