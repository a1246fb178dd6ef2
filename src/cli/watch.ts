/** What happens at the terminal while a solve runs: the iteration table, and Ctrl-C. */

import type { Iteration } from '../options/types.js';
import { TABLE_HEADER, tableRow } from '../solve/display.js';

/** A solve that ends within this many milliseconds needs no sign of life. */
export const QUIET_START = 500;

/** npm and npx pass on a signal that the terminal has delivered already, so one key press can arrive twice. */
const ECHO_WINDOW = 500;

/** The iteration table on standard error. Rows wait until `delay` milliseconds have passed. */
export class Progress {
  readonly #timer: NodeJS.Timeout | undefined;
  #waiting: string[] | undefined = [TABLE_HEADER];

  constructor(delay: number) {
    if (delay > 0) this.#timer = setTimeout(() => this.#begin(), delay);
    else this.#begin();
  }

  #begin(): void {
    console.error(this.#waiting?.join('\n'));
    this.#waiting = undefined;
  }

  add(figures: Iteration): void {
    if (this.#waiting) this.#waiting.push(tableRow(figures));
    else console.error(tableRow(figures));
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
      if (process.stderr.isTTY)
        console.error('\nStopping after this iteration. Press Ctrl-C again to quit at once.');
    } else if (performance.now() - this.#first > ECHO_WINDOW) {
      process.off('SIGINT', this.#onSignal);
      process.kill(process.pid, 'SIGINT');
    }
  };
}
