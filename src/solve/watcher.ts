/** Serves `onIteration`, `onProgress` and `display` while a solve runs. */

import type { Settings } from '../options/settings.js';
import type { Iteration, Progress } from '../options/types.js';
import { fromNative, type Report } from './addon.js';
import { print, SEARCH_HEADER, searchRow, TABLE_HEADER, tableRow } from './display.js';
import { isWatched, type Request } from './request.js';

/** A search prints a row for each better point, and otherwise one in this many seconds. */
const SECONDS_BETWEEN_ROWS = 1;

/** Watches one solve. */
export class Watcher {
  readonly #settings: Settings;
  /** When a search last printed a row. */
  #printed: number | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Shows one report, and returns whether the solve goes on. It throws what the caller's function throws. */
  show(figures: Iteration | Progress): boolean {
    const { display, onIteration, onProgress } = this.#settings;
    if ('nodes' in figures) {
      if (display === 'iter') this.#printProgress(figures);
      return onProgress?.(figures) !== false;
    }
    if (display === 'iter') {
      if (figures.iteration === 0) print(TABLE_HEADER, figures.index);
      print(tableRow(figures), figures.index);
    }
    return onIteration?.(figures) !== false;
  }

  #printProgress(progress: Progress): void {
    if (this.#printed === undefined) print(SEARCH_HEADER, progress.index);
    else if (progress.x === null && progress.time < this.#printed + SECONDS_BETWEEN_ROWS) return;
    this.#printed = progress.time;
    print(searchRow(progress), progress.index);
  }
}

export function throwIfAborted({ signal }: Settings): void {
  if (signal?.aborted) throw signal.reason;
}

/** Runs a function of the addon on this thread. An exception cannot cross native code, so it waits here. */
export function runHere(request: Request, run: (report: Report | undefined) => void): void {
  const { settings } = request;
  throwIfAborted(settings);
  let thrown: { error: unknown } | undefined;
  let report: Report | undefined;
  if (isWatched(request)) {
    const watcher = new Watcher(settings);
    report = (figures) => {
      try {
        return thrown === undefined && watcher.show(figures) && !settings.signal?.aborted;
      } catch (error) {
        thrown = { error };
        return false;
      }
    };
  }
  try {
    run(report);
  } catch (error) {
    throw fromNative(error);
  }
  if (thrown) throw thrown.error;
  // Only the caller's function can have aborted the signal meanwhile.
  throwIfAborted(settings);
}
