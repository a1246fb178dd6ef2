/** What happens at the terminal while a solve runs: the table of iterations or nodes, and Ctrl-C. */

import type { Iteration, Progress as SearchState } from '../options/types.js';
import { SEARCH_HEADER, searchRow, TABLE_HEADER, tableRow } from '../solve/display.js';

/** A solve that ends within this many milliseconds needs no sign of life. */
export const QUIET_START = 500;

/** npm and npx pass on a signal that the terminal has delivered already, so one key press can arrive twice. */
const ECHO_WINDOW = 500;

/** A search shows each better point, and otherwise one row in this many seconds. */
const SECONDS_BETWEEN_ROWS = 1;

/** The table on standard error. Rows wait until `delay` milliseconds have passed. */
export class Progress {
  readonly #timer: NodeJS.Timeout | undefined;
  #waiting: string[] | undefined;
  /** When a search last got a row. */
  #shown = -Infinity;

  constructor(delay: number, searches = false) {
    this.#waiting = [searches ? SEARCH_HEADER : TABLE_HEADER];
    if (delay > 0) this.#timer = setTimeout(() => this.#begin(), delay);
    else this.#begin();
  }

  #begin(): void {
    console.error(this.#waiting?.join('\n'));
    this.#waiting = undefined;
  }

  add(figures: Iteration | SearchState): void {
    if ('nodes' in figures) {
      if (figures.x === null && figures.time < this.#shown + SECONDS_BETWEEN_ROWS) return;
      this.#shown = figures.time;
    }
    const row = 'nodes' in figures ? searchRow(figures) : tableRow(figures);
    if (this.#waiting) this.#waiting.push(row);
    else console.error(row);
  }

  close(): void {
    clearTimeout(this.#timer);
    if (!this.#waiting) console.error('');
  }
}

/** The first Ctrl-C asks the solve to stop after its iteration. A second ends the process. */
export class Interrupt {
  #first: number | undefined;

  /** It listens until the process ends, so that an echo cannot cut the result short. */
  constructor() {
    process.on('SIGINT', this.#onSignal);
  }

  get requested(): boolean {
    return this.#first !== undefined;
  }

  readonly #onSignal = (): void => {
    if (this.#first === undefined) {
      this.#first = performance.now();
      if (process.stderr.isTTY) console.error('\nStopping. Press Ctrl-C again to quit at once.');
    } else if (performance.now() - this.#first > ECHO_WINDOW) {
      process.off('SIGINT', this.#onSignal);
      process.kill(process.pid, 'SIGINT');
    }
  };
}
