/** Adds up the terms of one linear form at a time. */

import { Form } from '../graph/form.js';
import type { Value } from '../graph/value.js';

/** A sum this small beside its last term is what rounding leaves of zero, as in 0.1 + 0.2 − 0.3. */
const ROUNDING = 2 * Number.EPSILON;

/** Where each column stands in the form being built. A stale entry is harmless, so it is never cleared. */
let positions = new Int32Array(1024);

function makeRoom(column: number): void {
  const old = positions;
  positions = new Int32Array(2 * column);
  positions.set(old);
}

function added(sum: number, term: number): number {
  const total = sum + term;
  // Whole numbers add up exactly, however large.
  const isNoise = Math.abs(total) < ROUNDING * Math.abs(term) && !Number.isSafeInteger(term);
  return isNoise ? 0 : total;
}

export class Accumulator {
  readonly #columns: number[] = [];
  readonly #weights: number[] = [];
  #count = 0;
  #constant = 0;
  #hasZeros = false;

  addConstant(constant: number): void {
    this.#constant = added(this.#constant, constant);
  }

  addColumn(column: number, weight: number): void {
    if (column >= positions.length) makeRoom(column);
    const at = positions[column];
    if (at < this.#count && this.#columns[at] === column) {
      this.#weights[at] = added(this.#weights[at], weight);
      this.#hasZeros ||= this.#weights[at] === 0;
    } else if (weight !== 0) {
      positions[column] = this.#count;
      this.#columns[this.#count] = column;
      this.#weights[this.#count++] = weight;
    }
  }

  /** Adds a multiple of a row of dense data, at the columns `first`, `first + stride`, … */
  addDense(first: number, stride: number, weight: number, { dense, cols }: Value, row: number): void {
    const last = first + stride * (cols - 1);
    if (last >= positions.length) makeRoom(last);
    const [columns, weights, known] = [this.#columns, this.#weights, positions];
    const earlier = this.#count;
    let count = earlier;
    for (let column = first, k = row * cols; column <= last; column += stride, k++) {
      const term = weight * dense[k];
      if (term === 0) continue;
      if (known[column] < earlier && columns[known[column]] === column) {
        this.addColumn(column, term);
      } else {
        known[column] = count;
        columns[count] = column;
        weights[count++] = term;
      }
    }
    this.#count = count;
  }

  addForm({ columns, weights, constant }: Form, weight: number): void {
    for (let k = 0; k < columns.length; k++) this.addColumn(columns[k], weight * weights[k]);
    this.addConstant(weight * constant);
  }

  /** The sum, with each column once and no zero weight. The next starts from nothing. */
  take(shift = 0): Form {
    if (this.#hasZeros) this.#dropZeros();
    // Most forms have one column, and a literal is quicker than a slice.
    const columns = this.#count === 1 ? [this.#columns[0]] : this.#columns.slice(0, this.#count);
    const weights = this.#count === 1 ? [this.#weights[0]] : this.#weights.slice(0, this.#count);
    const form = new Form(columns, weights, this.#constant, shift);
    this.#count = 0;
    this.#constant = 0;
    this.#hasZeros = false;
    return form;
  }

  #dropZeros(): void {
    let kept = 0;
    for (let k = 0; k < this.#count; k++) {
      if (this.#weights[k] === 0) continue;
      this.#columns[kept] = this.#columns[k];
      this.#weights[kept++] = this.#weights[k];
    }
    this.#count = kept;
  }
}
