/** RHS, RANGES and BOUNDS may each hold several named vectors, of which the first belongs to the problem. */

import { resized } from '../entries.js';
import { fault, quoted } from '../faults.js';
import type { Scanner } from '../scanner.js';

/** A file with more has names where it should have one. */
const MOST_VECTORS = 10_000;

/**
 * Picks the lines of a section's first vector. A later vector that restates one of its entries is an
 * alternative, and is skipped. Any other may be meant as an addition, as some programs take it, and is refused.
 */
export class FirstVector {
  readonly #lines: Scanner;
  readonly #section: string;
  #given = new Uint32Array(0);
  #name?: string;
  /** The line on which each later vector starts; 0 once it has proved an alternative. */
  readonly #later = new Map<string, number>();

  constructor(lines: Scanner, section: string) {
    this.#lines = lines;
    this.#section = section;
  }

  /** Whether to take the entry `index` of the current line, whose vector is named in `field`. */
  takes(field: number, index: number): boolean {
    const name = this.#lines.text(field);
    this.#name ??= name;
    if (name === this.#name) {
      if (index >= this.#given.length) this.#given = resized(this.#given, 2 * index + 1);
      this.#given[index] = 1;
      return true;
    }
    if (this.#given[index]) this.#later.set(name, 0);
    else if (!this.#later.has(name)) this.#later.set(name, this.#lines.line);
    if (this.#later.size > MOST_VECTORS) {
      throw this.#lines.fault(
        `${this.#section} passes the limit of ${MOST_VECTORS} vectors`,
        'FILE_TOO_LARGE',
      );
    }
    return false;
  }

  /** To be called at the section's end. */
  close(): void {
    for (const [name, line] of this.#later) {
      if (line === 0) continue;
      const cause = `${this.#section} has a second vector, ${quoted(name)}, which may add to the first or replace it`;
      const advice = `name it ${quoted(this.#name ?? '')} too, or remove one`;
      throw fault(this.#lines.name, line, `${cause}; ${advice}`, 'FILE_UNSUPPORTED');
    }
  }
}
