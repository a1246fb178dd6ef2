import type { Entry } from '../problems/entry.js';

/** A piece of the benchmark that runs alone and saves its results as they come. */
export interface Part {
  summary: string;
  /** `entries` are the problems that the caller chose. A part may add problems of its own. */
  run(entries: Entry[]): Promise<void>;
  /** Markdown from the saved results, by its section of docs/benchmarks.md. Empty before the first run. */
  sections(): Record<string, string>;
}
