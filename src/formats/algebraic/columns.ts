/** The variables of an MPS or LP file: their names, bounds and kinds. */

import { resized } from '../entries.js';
import { quoted } from '../faults.js';
import { NO_BOUND } from '../numbers.js';
import type { Reading } from '../reading.js';
import { type Cursor, Names } from './names.js';

/** What a file has said of a variable, as bits. */
export const Mark = { lower: 1, upper: 2, integer: 4, binary: 8, semi: 16 } as const;

const FIRST_CAPACITY = 256;

/** Each starts in [0, ∞). The lists have room for more variables than there are. */
export class Columns extends Names {
  lb = new Float64Array(FIRST_CAPACITY);
  ub = new Float64Array(FIRST_CAPACITY);
  marks = new Uint32Array(FIRST_CAPACITY);
  /** The last line that marked each. */
  lines = new Uint32Array(FIRST_CAPACITY);

  constructor(cursor: Cursor) {
    super(cursor, 'columns');
  }

  override add(field: number): number {
    const j = super.add(field);
    if (j === this.lb.length) {
      this.lb = resized(this.lb, 2 * j);
      this.ub = resized(this.ub, 2 * j);
      this.marks = resized(this.marks, 2 * j);
      this.lines = resized(this.lines, 2 * j);
    }
    this.ub[j] = Infinity;
    return j;
  }

  has(j: number, marks: number): boolean {
    return (this.marks[j] & marks) !== 0;
  }

  mark(j: number, marks: number): void {
    this.marks[j] |= marks;
    this.lines[j] = this.cursor.line;
  }

  /** Sets a bound, and says whether it replaces another that the file gave. */
  bound(j: number, side: 'lower' | 'upper', given: number, what = `the ${side} bound`): boolean {
    const value = Math.abs(given) < NO_BOUND ? given : given * Infinity;
    if (value === (side === 'lower' ? Infinity : -Infinity)) {
      throw this.cursor.fault(`${what} is ${given}, which counts as infinite, so no value meets it`);
    }
    const bounds = side === 'lower' ? this.lb : this.ub;
    const replaces = this.has(j, Mark[side]) && bounds[j] !== value && Number.isFinite(bounds[j]);
    bounds[j] = value + 0;
    this.mark(j, Mark[side]);
    return replaces;
  }

  warnOfSecondBound(j: number, side: 'lower' | 'upper', reading: Reading): void {
    const choice = `gets a second ${side} bound, which replaces the first; some programs keep the first`;
    reading.warn('repeated bound', this.lines[j], () => `${quoted(this.text(j))} ${choice}`);
  }
}
