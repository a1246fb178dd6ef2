/** Runs problems on the native pool. */

import { setImmediate } from 'node:timers';
import { ConeprogError } from '../errors.js';
import type { Iteration, Progress } from '../options/types.js';
import { Packer } from '../problem/packer.js';
import { addon, fromNative, type Refusal, type Relay } from './addon.js';
import { answerLength } from './answer.js';
import { isWatched, type Request } from './request.js';
import { listen, unlisten } from './signals.js';
import { throwIfAborted, Watcher } from './watcher.js';

/** An error about one problem of a batch, with its position. */
export function inBatch(
  { code, message }: Pick<ConeprogError, 'code' | 'message'>,
  index: number,
): ConeprogError {
  return new ConeprogError(code, `problems[${index}]: ${message}`, { index });
}

/** Reads one answer. `index` is its position, in a batch. */
type Reader<Answer> = (answer: Float64Array, request: Request, index?: number) => Answer;

/** One problem, a batch, one solve of a `Solver`, or one search for a conflict. Whoever makes a job must close it. */
export class Job {
  readonly #native = addon();
  readonly #handle = this.#native.openJob();
  readonly #requests: Request[] = [];
  readonly #watchers: Watcher[] = [];
  readonly #batch: boolean;
  /** The caller's exception or the signal's reason, once either has stopped the job. */
  #stopped: { reason: unknown } | undefined;

  constructor(batch: boolean) {
    this.#batch = batch;
  }

  /** Copies the problem that `packer` holds. */
  addProblem(packer: Packer, request: Request): void {
    this.#native.addProblem(this.#handle, packer.ints, packer.floats);
    this.#requests.push(request);
  }

  /** Copies the problem that `packer` holds, to find a conflict among these groups. */
  addConflict(packer: Packer, groups: Int32Array, request: Request): void {
    this.#native.addConflict(this.#handle, packer.ints, packer.floats, groups);
    this.#requests.push(request);
  }

  /** Adds a solver's problem, with the options that `floats` holds. */
  addSolver(solver: number, floats: Float64Array, request: Request): void {
    this.#native.addSolver(this.#handle, solver, floats);
    this.#requests.push(request);
  }

  /** Settles as soon as it is stopped, unless it is using a solver, which it first gives back. */
  async run<Answer>(read: Reader<Answer>): Promise<Answer[]> {
    const signals = new Set<AbortSignal>();
    let watched = false;
    for (const request of this.#requests) {
      const { settings } = request;
      throwIfAborted(settings);
      if (settings.signal) signals.add(settings.signal);
      watched ||= isWatched(request);
    }
    let done: (refusal: Refusal | null) => void;
    const finished = new Promise<Refusal | null>((resolve) => {
      done = resolve;
    });
    const stop = (reason: unknown): void => {
      this.#stopped ??= { reason };
      // Node frees a job's callbacks in a turn of the event loop, which a loop of aborts would never allow.
      if (this.#native.cancelJob(this.#handle)) setImmediate(done, null);
    };
    try {
      const report: Relay | undefined = watched
        ? (figures, index) => this.#report(figures, index, stop)
        : undefined;
      this.#native.startJob(this.#handle, (refusal) => done(refusal), report);
    } catch (error) {
      throw fromNative(error);
    }
    for (const signal of signals) listen(signal, stop);
    const refusal = await finished;
    for (const signal of signals) unlisten(signal, stop);
    if (this.#stopped) throw this.#stopped.reason;
    if (refusal) throw this.#batch ? inBatch(refusal, refusal.index) : fromNative(refusal);
    return this.#answers(read);
  }

  close(): void {
    this.#stopped ??= { reason: undefined };
    this.#native.closeJob(this.#handle);
  }

  #report(figures: Iteration | Progress, index: number, stop: (reason: unknown) => void): boolean {
    if (this.#stopped) return false;
    try {
      this.#watchers[index] ??= new Watcher(this.#requests[index].settings);
      return this.#watchers[index].show(this.#batch ? { ...figures, index } : figures);
    } catch (error) {
      stop(error);
      return false;
    }
  }

  #answers<Answer>(read: Reader<Answer>): Answer[] {
    const packer = Packer.take();
    const results = this.#requests.map((request, index) => {
      const answer = packer.buffer(answerLength(request.outline));
      this.#native.takeAnswer(this.#handle, index, answer);
      return read(answer, request, this.#batch ? index : undefined);
    });
    packer.release();
    return results;
  }
}
