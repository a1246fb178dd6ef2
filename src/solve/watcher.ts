/** Serves `onIteration` and `display` while a solve runs. */

import type { Settings } from '../options/settings.js';
import type { Iteration } from '../options/types.js';
import { print, TABLE_HEADER, tableRow } from './display.js';

export function isWatched(settings: Settings): boolean {
  return settings.onIteration !== undefined || settings.display === 'iter';
}

/** Shows one iterate, and returns whether the solve goes on. It throws what `onIteration` throws. */
export function show(settings: Settings, figures: Iteration): boolean {
  const { display, onIteration } = settings;
  if (display === 'iter') {
    if (figures.iteration === 0) print(TABLE_HEADER, figures.index);
    print(tableRow(figures), figures.index);
  }
  return onIteration?.(figures) !== false;
}

/** Watches a solve on this thread. An exception cannot cross native code, so it waits here. */
export class Watcher {
  readonly #settings: Settings;
  #thrown: { error: unknown } | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  readonly report = (figures: Iteration): boolean => {
    try {
      return show(this.#settings, figures) && !this.#settings.signal?.aborted;
    } catch (error) {
      this.#thrown = { error };
      return false;
    }
  };

  /** Once the solve has returned, throws what stopped it. Only `onIteration` can have aborted the signal. */
  finish(): void {
    if (this.#thrown) throw this.#thrown.error;
    throwIfAborted(this.#settings);
  }
}

export function throwIfAborted({ signal }: Settings): void {
  if (signal?.aborted) throw signal.reason;
}
