/// <reference lib="esnext.disposable" preserve="true" />

import { ConeprogError } from '../errors.js';
import { defaultSettings, setOptions, withOptions } from '../options/settings.js';
import type { AllOptions, IntegerOptions, Options } from '../options/types.js';
import { checkFields } from '../problem/fields.js';
import type { Fields } from '../problem/lists.js';
import { Packer } from '../problem/packer.js';
import { updatedSnapshot, withChanges } from '../problem/snapshot.js';
import type { ContinuousProblem, IntegerProblem, Problem, Vector } from '../problem/types.js';
import { keepVectors, packVectors } from '../problem/update.js';
import { writeProblemTo } from '../problem/write.js';
import { addon, fromNative } from './addon.js';
import { answerLength, unpackAnswer } from './answer.js';
import { Job } from './job.js';
import { type Request, writeRequest } from './request.js';
import type { IntegerResult, Result } from './types.js';
import { runHere } from './watcher.js';

/** Frees the native half of a solver that was never disposed. */
const forgotten = new FinalizationRegistry<number>((handle) => addon().closeSolver(handle));

/** The first type for a problem without `integers` (or of type `any`), and otherwise the second. */
type ByIntegers<Integers, Without, With> = undefined extends Integers ? Without : With;

/** All that an update replaces, at once or not at all. */
interface State extends Request {
  snapshot: Fields;
  handle: number;
}

/**
 * One problem, solved again and again with new numbers. It keeps the ordering, the symbolic factor and the
 * buffers between solves, and its own copy of the problem. One call may use it at a time. `Integers` is the
 * type of the problem's `integers`, if it has them; the results are then `IntegerResult`s.
 *
 * @example
 * const solver = new Solver(problem, { warmStart: true });
 * solver.solve();
 * solver.update({ f: newCosts });
 * solver.solve();
 * solver.dispose();
 */
export class Solver<Integers extends ArrayLike<number> | undefined = undefined> {
  readonly #options: AllOptions;
  /** `undefined` once disposed. */
  #state: State | undefined;
  #busy = false;

  /** Checks and copies the problem. `options` are laid over its own, and hold for every solve. */
  constructor(
    problem: Problem & { integers?: Integers; x0?: Vector | null },
    options?: ByIntegers<Integers, Options, IntegerOptions> | null,
  );
  /** Checks and copies a problem without integers. */
  constructor(problem: ContinuousProblem, options?: Options | null);
  constructor(problem: Problem, options?: IntegerOptions | null) {
    checkFields(problem, 'the problem');
    this.#options = setOptions({}, options);
    this.#state = this.#load(undefined, problem);
    forgotten.register(this, this.#state.handle, this);
  }

  /**
   * Replaces the fields that `changes` has; one that is `[]`, `null` or `undefined` is removed. Any change
   * is allowed, of sizes and sparsity too. If the changed problem is malformed, it throws and nothing changes.
   */
  update(changes: Partial<ByIntegers<Integers, Problem, IntegerProblem>>): void {
    const state = this.#acquire();
    try {
      checkFields(changes, 'changes');
      if (!updateVectors(state, changes)) this.#state = this.#load(state, changes);
    } finally {
      this.#busy = false;
    }
  }

  /** Solves on this thread. `options` hold for this solve alone. */
  solve(
    options?: ByIntegers<Integers, Options, IntegerOptions> | null,
  ): ByIntegers<Integers, Result, IntegerResult> {
    const { handle, outline, settings, held } = this.#acquire();
    try {
      const request = { outline, settings: withOptions(settings, options), held };
      const packer = Packer.take();
      const floats = packer.buffer(answerLength(outline));
      writeRequest(floats, request, 0);
      runHere(request, (report) => addon().runSolver(handle, floats, report));
      const result = unpackAnswer(floats, request);
      packer.release();
      return result as ByIntegers<Integers, Result, IntegerResult>;
    } finally {
      this.#busy = false;
    }
  }

  /** Solves on the package's own threads. The solver is free again once the promise has settled. */
  async solveAsync(
    options?: ByIntegers<Integers, Options, IntegerOptions> | null,
  ): Promise<ByIntegers<Integers, Result, IntegerResult>> {
    const { handle, outline, settings, held } = this.#acquire();
    const job = new Job(false);
    try {
      const request = { outline, settings: withOptions(settings, options), held };
      const packer = Packer.take();
      writeRequest(packer.floats, request, 0);
      job.addSolver(handle, packer.floats, request);
      packer.release();
      return (await job.run(unpackAnswer))[0] as ByIntegers<Integers, Result, IntegerResult>;
    } finally {
      this.#busy = false;
      job.close();
      addon().reportMemory(handle);
    }
  }

  /** Frees the native memory now rather than at some later collection. A second call does nothing. */
  dispose(): void {
    if (this.#state === undefined) return;
    const { handle } = this.#acquire();
    this.#state = undefined;
    forgotten.unregister(this);
    addon().closeSolver(handle);
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  #acquire(): State {
    if (this.#state === undefined) {
      throw new ConeprogError('SOLVER_DISPOSED', 'this Solver has been disposed; make a new one');
    }
    if (this.#busy) {
      const advice = 'wait for it or abort it, or use one Solver for each concurrent solve';
      throw new ConeprogError('SOLVER_BUSY', `this Solver is busy with a running solve; ${advice}`);
    }
    this.#busy = true;
    return this.#state;
  }

  #load(old: State | undefined, changes: Fields): State {
    const settings =
      old && !('options' in changes)
        ? old.settings
        : withOptions(withOptions(defaultSettings(), changes.options), this.#options);
    const before = old?.snapshot ?? {};
    const packer = Packer.take();
    const outline = writeProblemTo(packer, withChanges(before, changes), settings.memoryLimit);
    // The snapshot holds all cones as one stack, but messages name them as the caller gave them.
    if (old && !('socConstraints' in changes)) {
      outline.stacks = old.outline.stacks;
      outline.raisedQ = old.outline.raisedQ;
    }
    const snapshot = updatedSnapshot(before, changes, packer, outline);
    const held = packer.heldBytes() + packer.packedBytes();
    writeRequest(packer.floats, { outline, settings, held }, 0);
    const handle = sendProblem(old?.handle, packer);
    packer.release();
    return { handle, snapshot, outline, settings, held };
  }
}

/** Gives the packed problem to a native solver, a new one if there is no handle, and returns its handle. */
function sendProblem(existing: number | undefined, { ints, floats }: Packer): number {
  try {
    if (existing !== undefined) addon().updateSolver(existing, ints, floats);
    const handle = existing ?? addon().openSolver(ints, floats);
    addon().reportMemory(handle);
    return handle;
  } catch (error) {
    throw fromNative(error);
  }
}

/** Sends changes that leave the matrices and the sizes alone, and returns false for any others. */
function updateVectors({ handle, outline, snapshot }: State, changes: Fields): boolean {
  const packer = Packer.take();
  const floats = packer.buffer(answerLength(outline));
  const vectors = packVectors(changes, outline, floats);
  if (vectors !== null) {
    try {
      addon().updateVectors(handle, floats);
    } catch (error) {
      throw fromNative(error);
    }
    keepVectors(snapshot, vectors, outline, floats);
  }
  packer.release();
  return vectors !== null;
}
