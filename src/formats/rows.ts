/** Builds a problem's matrices from the rows of a file. */

import type { PackedMatrix } from '../problem/pack.js';
import type { Problem } from '../problem/types.js';
import { resized } from './entries.js';

const FIRST_CAPACITY = 64;

/**
 * Collects rows, with their right-hand sides, for one of a problem's matrices. Each is a sum of picks: a pick
 * is a row of `from`, or past those, the unit row of a variable.
 */
export class RowPicker {
  count = 0;
  readonly #from: PackedMatrix;
  #picks = new Uint32Array(FIRST_CAPACITY);
  #factors = new Float64Array(FIRST_CAPACITY);
  /** Where each row's picks start, and the last one's end. */
  #starts = new Uint32Array(FIRST_CAPACITY + 1);
  #rhs = new Float64Array(FIRST_CAPACITY);

  constructor(from: PackedMatrix) {
    this.#from = from;
  }

  /** The pick that is a variable alone. */
  variable(col: number): number {
    return this.#from.rows + col;
  }

  /** Starts a row with a pick times a factor. */
  row(pick: number, factor: number, rhs: number): void {
    if (this.count === this.#rhs.length) {
      this.#rhs = resized(this.#rhs, 2 * this.count);
      this.#starts = resized(this.#starts, 2 * this.count + 1);
    }
    this.#starts[this.count + 1] = this.#starts[this.count];
    // Adding 0 turns the −0 of a negated zero into 0.
    this.#rhs[this.count++] = rhs + 0;
    this.plus(pick, factor);
  }

  /** Adds to the last row. */
  plus(pick: number, factor: number): void {
    const k = this.#starts[this.count]++;
    if (k === this.#picks.length) {
      this.#picks = resized(this.#picks, 2 * k);
      this.#factors = resized(this.#factors, 2 * k);
    }
    this.#picks[k] = pick;
    this.#factors[k] = factor;
  }

  rhs(first = 0, end = this.count): Float64Array {
    return this.#rhs.slice(first, end);
  }

  /** The rows from `first` to `end`. `cols` is more than `from` has where the reader added variables. */
  matrix(cols: number, first = 0, end = this.count): PackedMatrix {
    const from = this.#from;
    const picks = this.#picks;
    const starts = this.#starts;
    let entries = 0;
    for (let p = starts[first]; p < starts[end]; p++) {
      entries += picks[p] >= from.rows ? 1 : from.rowPtr[picks[p] + 1] - from.rowPtr[picks[p]];
    }
    const rowPtr = new Uint32Array(end - first + 1);
    const colIndices = new Uint32Array(entries);
    const values = new Float64Array(entries);
    let to = 0;
    for (let i = first; i < end; i++) {
      for (let p = starts[i]; p < starts[i + 1]; p++) {
        const pick = picks[p];
        const factor = this.#factors[p];
        if (pick >= from.rows) {
          colIndices[to] = pick - from.rows;
          values[to++] = factor;
          continue;
        }
        for (let k = from.rowPtr[pick], last = from.rowPtr[pick + 1]; k < last; k++) {
          colIndices[to] = from.colIndices[k];
          values[to++] = factor * from.values[k];
        }
      }
      rowPtr[i - first + 1] = to;
    }
    return { rows: end - first, cols, rowPtr, colIndices, values };
  }
}

type LinearFields = Pick<Problem, 'A' | 'b' | 'Aeq' | 'beq'>;

/** The fields of a problem's linear constraints, without those that would be empty. */
export function linearFields(inequalities: RowPicker, equalities: RowPicker, cols: number): LinearFields {
  return {
    ...(inequalities.count > 0 && { A: inequalities.matrix(cols), b: inequalities.rhs() }),
    ...(equalities.count > 0 && { Aeq: equalities.matrix(cols), beq: equalities.rhs() }),
  };
}
