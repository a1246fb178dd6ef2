import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { entryId } from './problems/entry.js';

/** A path in the folder that holds the peers and the results, which checkouts may share. Its parent folder exists. */
export function cachePath(...parts: string[]): string {
  const path = resolve(process.env.CONEPROG_BENCH_CACHE || join(__dirname, '.cache'), ...parts);
  mkdirSync(dirname(path), { recursive: true });
  return path;
}

/** What was found out about one problem. */
export interface Measurement {
  set: string;
  name: string;
}

/** The latest measurement of each problem, saved as it arrives so that a run may be cut short or split. */
export class Results<T extends Measurement> {
  constructor(private readonly title: string) {}

  save(measurement: T): void {
    appendFileSync(this.path(), `${JSON.stringify(measurement)}\n`);
  }

  /** The saved measurements, by `entryId`. */
  byId(): Map<string, T> {
    const lines = existsSync(this.path())
      ? readFileSync(this.path(), 'utf8').split('\n').filter(Boolean)
      : [];
    const measurements = lines.map((line): T => JSON.parse(line));
    return new Map(measurements.map((measurement) => [entryId(measurement), measurement]));
  }

  private path(): string {
    return cachePath('results', `${this.title}.jsonl`);
  }
}
