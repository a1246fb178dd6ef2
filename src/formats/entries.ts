/** A matrix's entries as a file lists them, and the compressed rows that a problem takes. */

import type { PackedMatrix } from '../problem/pack.js';
import { fault } from './faults.js';

const FIRST_CAPACITY = 256;
/** About what an entry takes in a terse LP or MPS file. */
const BYTES_PER_ENTRY = 14;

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
  /** With the earlier ones. */
  sum: number;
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

  /** Room that is never filled is never paged in, so a guess from the text's length saves copying. */
  static forText(bytes: number): Entries {
    return new Entries(Math.ceil(bytes / BYTES_PER_ENTRY));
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

  append({ count, rows, cols, values, lines }: Entries): void {
    for (let k = 0; k < count; k++) this.add(rows[k], cols[k], values[k], lines[k]);
  }

  /**
   * Sorts by row, keeping the file's order within one. Entries of one position add up, and `onRepeat` hears of
   * each after the first.
   */
  compress(rows: number, cols: number, onRepeat?: (repeat: Repeat) => void): PackedMatrix {
    const { count } = this;
    const rowPtr = new Uint32Array(rows + 1);
    for (let k = 0; k < count; k++) rowPtr[this.rows[k] + 1]++;
    for (let i = 0; i < rows; i++) rowPtr[i + 1] += rowPtr[i];
    const next = rowPtr.slice(0, rows);
    const sorted = new Uint32Array(count);
    for (let k = 0; k < count; k++) sorted[next[this.rows[k]]++] = k;
    const colIndices = new Uint32Array(count);
    const values = new Float64Array(count);
    const lastEnd = new Uint32Array(cols);
    let to = 0;
    for (let row = 0, at = 0; row < rows; row++) {
      for (; at < next[row]; at++) {
        const k = sorted[at];
        const col = this.cols[k];
        if (lastEnd[col] > rowPtr[row]) {
          values[lastEnd[col] - 1] += this.values[k];
          onRepeat?.({ row, col, line: this.lines[k], sum: values[lastEnd[col] - 1] });
        } else {
          colIndices[to] = col;
          values[to] = this.values[k];
          lastEnd[col] = ++to;
        }
      }
      rowPtr[row + 1] = to;
    }
    if (to === count) return { rows, cols, rowPtr, colIndices, values };
    return { rows, cols, rowPtr, colIndices: colIndices.slice(0, to), values: values.slice(0, to) };
  }
}

/** The entries of compressed rows, or with `transposed` those of the transpose. */
export function entriesOf({ rows, rowPtr, colIndices, values }: PackedMatrix, transposed = false): Entries {
  const entries = new Entries(values.length);
  for (let i = 0; i < rows; i++) {
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
      if (transposed) entries.add(colIndices[k], i, values[k], 0);
      else entries.add(i, colIndices[k], values[k], 0);
    }
  }
  return entries;
}

/** A matrix with its repeated entries added up, for a file of this name. */
export function summed(matrix: PackedMatrix, name: string): PackedMatrix {
  return entriesOf(matrix).compress(matrix.rows, matrix.cols, ({ sum }) => checkSum(sum, name, 0));
}

export function checkSum(sum: number, name: string, line: number): void {
  if (Number.isFinite(sum)) return;
  throw fault(name, line, 'repeated entries add up to more than a number can hold', 'INVALID_NUMBER');
}
