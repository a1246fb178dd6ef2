/** Runs problems on the native pool. */

import { setImmediate } from 'node:timers';
import { ConeprogError } from '../errors.js';
import type { Iteration } from '../options/types.js';
import { Packer } from '../problem/packer.js';
import { addon, fromNative, type Refusal } from './addon.js';
import { answerLength, unpackAnswer } from './answer.js';
import type { Request } from './request.js';
import { listen, unlisten } from './signals.js';
import type { Result } from './types.js';
import { isWatched, show, throwIfAborted } from './watcher.js';

/** An error about one problem of a batch, with its position. */
export function inBatch(
  { code, message }: Pick<ConeprogError, 'code' | 'message'>,
  index: number,
): ConeprogError {
  return new ConeprogError(code, `problems[${index}]: ${message}`, { index });
}

/** One problem, a batch, or one solve of a `Solver`. Whoever makes a job must close it. */
export class Job {
  readonly #native = addon();
  readonly #handle = this.#native.openJob();
  readonly #requests: Request[] = [];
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

  /** Adds a solver's problem, with the options that `floats` holds. */
  addSolver(solver: number, floats: Float64Array, request: Request): void {
    this.#native.addSolver(this.#handle, solver, floats);
    this.#requests.push(request);
  }

  /** Settles as soon as it is stopped, unless it is using a solver, which it first gives back. */
  async run(): Promise<Result[]> {
    const signals = new Set<AbortSignal>();
    let watched = false;
    for (const { settings } of this.#requests) {
      throwIfAborted(settings);
      if (settings.signal) signals.add(settings.signal);
      watched ||= isWatched(settings);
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
      const report = watched ? (figures: Iteration): boolean => this.#report(figures, stop) : undefined;
      this.#native.startJob(this.#handle, (refusal) => done(refusal), report);
    } catch (error) {
      throw fromNative(error);
    }
    for (const signal of signals) listen(signal, stop);
    const refusal = await finished;
    for (const signal of signals) unlisten(signal, stop);
    if (this.#stopped) throw this.#stopped.reason;
    if (refusal) throw this.#batch ? inBatch(refusal, refusal.index) : fromNative(refusal);
    return this.#results();
  }

  close(): void {
    this.#stopped ??= { reason: undefined };
    this.#native.closeJob(this.#handle);
  }

  #report({ index, ...figures }: Iteration, stop: (reason: unknown) => void): boolean {
    if (this.#stopped) return false;
    try {
      return show(this.#requests[index ?? 0].settings, this.#batch ? { ...figures, index } : figures);
    } catch (error) {
      stop(error);
      return false;
    }
  }

  #results(): Result[] {
    const packer = Packer.take();
    const results = this.#requests.map((request, index) => {
      const answer = packer.answerBuffer(answerLength(request.outline));
      this.#native.takeAnswer(this.#handle, index, answer);
      return unpackAnswer(answer, request, this.#batch ? index : undefined);
    });
    packer.release();
    return results;
  }
}
