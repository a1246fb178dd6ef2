/** A matrix's entries as a file lists them, and the compressed rows that a problem takes. */

import type { PackedMatrix } from '../problem/pack.js';
import type { Problem } from '../problem/types.js';

const FIRST_CAPACITY = 256;

/** A copy with room for `length` entries. */
export function resized<List extends Float64Array | Uint32Array>(list: List, length: number): List {
  const copy = new (list.constructor as new (length: number) => List)(length);
  copy.set(list);
  return copy;
}

/** An entry whose position was given before. */
export interface Repeat {
  row: number;
  col: number;
  line: number;
}

/** A growing list of entries, each with its line in the file. */
export class Entries {
  count = 0;
  rows: Uint32Array;
  cols: Uint32Array;
  lines: Uint32Array;
  values: Float64Array;

  constructor(capacity = FIRST_CAPACITY) {
    this.rows = new Uint32Array(capacity);
    this.cols = new Uint32Array(capacity);
    this.lines = new Uint32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  add(row: number, col: number, value: number, line: number): void {
    if (this.count === this.values.length) this.#grow();
    const k = this.count++;
    this.rows[k] = row;
    this.cols[k] = col;
    this.values[k] = value;
    this.lines[k] = line;
  }

  #grow(): void {
    const capacity = 2 * this.count + FIRST_CAPACITY;
    this.rows = resized(this.rows, capacity);
    this.cols = resized(this.cols, capacity);
    this.lines = resized(this.lines, capacity);
    this.values = resized(this.values, capacity);
  }

  /** Sorts by row, keeping the file's order within one. A position given twice throws `onRepeat`'s error. */
  compress(rows: number, cols: number, onRepeat: (repeat: Repeat) => Error): PackedMatrix {
    const { count } = this;
    const rowPtr = new Uint32Array(rows + 1);
    for (let k = 0; k < count; k++) rowPtr[this.rows[k] + 1]++;
    for (let i = 0; i < rows; i++) rowPtr[i + 1] += rowPtr[i];
    const next = rowPtr.slice(0, rows);
    const colIndices = new Uint32Array(count);
    const values = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      const to = next[this.rows[k]]++;
      colIndices[to] = this.cols[k];
      values[to] = this.values[k];
    }
    const lastRowEnd = new Uint32Array(cols);
    for (let row = 0; row < rows; row++) {
      for (let k = rowPtr[row], end = rowPtr[row + 1]; k < end; k++) {
        const col = colIndices[k];
        if (lastRowEnd[col] === end) throw onRepeat({ row, col, line: this.#secondLine(row, col) });
        lastRowEnd[col] = end;
      }
    }
    return { rows, cols, rowPtr, colIndices, values };
  }

  #secondLine(row: number, col: number): number {
    const here = (i: number, k: number): boolean => i === row && this.cols[k] === col;
    const first = this.rows.findIndex(here);
    return this.lines[this.rows.findIndex((i, k) => k > first && here(i, k))];
  }
}

/** Collects rows, with their right-hand sides, for one of a problem's matrices. */
export class RowPicker {
  count = 0;
  readonly #from: PackedMatrix;
  /** A row of `from`, or past those, the unit row of a variable. */
  #picks = new Uint32Array(FIRST_CAPACITY);
  #signs = new Float64Array(FIRST_CAPACITY);
  #rhs = new Float64Array(FIRST_CAPACITY);
  #entries = 0;

  constructor(from: PackedMatrix) {
    this.#from = from;
  }

  /** Takes a row, times `sign`. */
  row(row: number, sign: 1 | -1, rhs: number): void {
    const { rowPtr } = this.#from;
    this.#push(row, sign, rhs);
    this.#entries += rowPtr[row + 1] - rowPtr[row];
  }

  /** Takes the row that holds one variable alone. */
  variable(col: number): void {
    this.#push(this.#from.rows + col, 1, 0);
    this.#entries++;
  }

  #push(pick: number, sign: number, rhs: number): void {
    if (this.count === this.#picks.length) {
      this.#picks = resized(this.#picks, 2 * this.count);
      this.#signs = resized(this.#signs, 2 * this.count);
      this.#rhs = resized(this.#rhs, 2 * this.count);
    }
    this.#picks[this.count] = pick;
    this.#signs[this.count] = sign;
    // Adding 0 turns the −0 of a negated zero into 0.
    this.#rhs[this.count++] = rhs + 0;
  }

  rhs(): Float64Array {
    return this.#rhs.slice(0, this.count);
  }

  matrix(): PackedMatrix {
    const from = this.#from;
    const rowPtr = new Uint32Array(this.count + 1);
    const colIndices = new Uint32Array(this.#entries);
    const values = new Float64Array(this.#entries);
    let to = 0;
    for (let i = 0; i < this.count; i++) {
      const pick = this.#picks[i];
      const sign = this.#signs[i];
      if (pick >= from.rows) {
        colIndices[to] = pick - from.rows;
        values[to++] = sign;
      } else {
        for (let k = from.rowPtr[pick], end = from.rowPtr[pick + 1]; k < end; k++) {
          colIndices[to] = from.colIndices[k];
          values[to++] = sign * from.values[k];
        }
      }
      rowPtr[i + 1] = to;
    }
    return { rows: this.count, cols: from.cols, rowPtr, colIndices, values };
  }
}

/** The fields of a problem's linear constraints, without those that would be empty. */
export function linearFields(inequalities: RowPicker, equalities: RowPicker): LinearFields {
  return {
    ...(inequalities.count > 0 && { A: inequalities.matrix(), b: inequalities.rhs() }),
    ...(equalities.count > 0 && { Aeq: equalities.matrix(), beq: equalities.rhs() }),
  };
}

type LinearFields = Pick<Problem, 'A' | 'b' | 'Aeq' | 'beq'>;
