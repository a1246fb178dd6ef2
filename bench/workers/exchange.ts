import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { cachePath } from '../cache.js';
import type { Job } from './protocol.js';

/** The files through which a problem and its answers pass, removed on disposal. */
export class Exchange implements Disposable {
  readonly problemFile = cachePath('exchange', randomUUID());
  readonly answerFile = `${this.problemFile}.answer`;

  /** A job on these files. `limit` is for each run. */
  job({ limit, runs = 1, memory = false }: Effort): Job {
    return { problemFile: this.problemFile, answerFile: this.answerFile, limit: limit * runs, runs, memory };
  }

  [Symbol.dispose](): void {
    for (const file of [this.problemFile, this.answerFile]) rmSync(file, { force: true });
  }
}

/** How long and how often to run a solver, and whether to measure its memory. */
export type Effort = Pick<Job, 'limit'> & Partial<Pick<Job, 'runs' | 'memory'>>;
