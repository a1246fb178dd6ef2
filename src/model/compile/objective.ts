/** The objective ½x'Hx + f'x + offset, as it is added up. */

import type { CsrMatrix, TripletMatrix } from '../../problem/types.js';
import type { Form } from '../graph/form.js';
import type { Sparse, Value } from '../graph/value.js';
import { Entries } from './entries.js';

/** The entries of H, in runs that each lie in one row. */
interface Runs {
  entries: Entries;
  rows: number[];
  ends: number[];
}

/** Compressed rows if the runs are in their order, as those of one quadratic form are; otherwise triplets. */
function square(order: number, { entries, rows, ends }: Runs): CsrMatrix | TripletMatrix {
  const { colIndices, values } = entries.written();
  if (rows.some((row, k) => k > 0 && row < rows[k - 1])) {
    const rowIndices = new Uint32Array(entries.count);
    for (let k = 0, entry = 0; k < rows.length; k++) while (entry < ends[k]) rowIndices[entry++] = rows[k];
    return { rows: order, cols: order, rowIndices, colIndices, values };
  }
  const rowPtr = [0];
  for (let i = 0, k = 0; i < order; i++) {
    while (k < rows.length && rows[k] === i) k++;
    rowPtr.push(k === 0 ? 0 : ends[k - 1]);
  }
  return { rows: order, cols: order, rowPtr, colIndices, values };
}

function identity(order: number): Sparse {
  const counting = [0];
  for (let i = 1; i <= order; i++) counting.push(i);
  return { rowPtr: counting, colIndices: counting, values: new Array(order).fill(1) };
}

export class Objective {
  sense: 'min' | 'max' = 'min';
  offset = 0;
  readonly #f: number[] = [];
  #H: Runs | undefined;
  #matrix: CsrMatrix | TripletMatrix | undefined;

  constructor(readonly place: (column: number) => number) {}

  addLinear({ columns, weights, constant }: Form): void {
    for (let k = 0; k < columns.length; k++) this.#addCost(this.place(columns[k]), weights[k]);
    this.offset += constant;
  }

  /** Adds weight·x'Px, where each form of x has at most one column. P is the identity if it is left out. */
  addQuadratic(weight: number, x: readonly Form[], P: Value | undefined): void {
    const places = x.map(({ columns }) => (columns.length === 0 ? -1 : this.place(columns[0])));
    const slopes = x.map(({ weights }) => weights[0] ?? 0);
    const constants = x.map(({ constant }) => constant);
    const { rowPtr, colIndices, values } = P?.sparse ?? identity(x.length);
    this.#H ??= { entries: new Entries(), rows: [], ends: [] };
    const { entries, rows, ends } = this.#H;
    entries.reserve(values.length);
    const { columns, values: products } = entries;
    for (let i = 0; i < x.length; i++) {
      const slope = slopes[i];
      let pull = 0;
      let end = entries.count;
      for (let k = rowPtr[i], last = rowPtr[i + 1]; k < last; k++) {
        const j = colIndices[k];
        const entry = weight * values[k];
        pull += entry * constants[j];
        if (places[j] < 0) continue;
        columns[end] = places[j];
        products[end++] = 2 * entry * (slope * slopes[j]);
      }
      this.offset += constants[i] * pull;
      if (places[i] < 0) continue;
      this.#addCost(places[i], 2 * slope * pull);
      entries.count = end;
      rows.push(places[i]);
      ends.push(end);
    }
  }

  /** f, in a problem of `n` variables. */
  costs(n: number): number[] {
    while (this.#f.length < n) this.#f.push(0);
    return this.#f;
  }

  /** H there, if it has one. Nothing may be added afterwards. */
  matrix(n: number): CsrMatrix | TripletMatrix | undefined {
    this.#matrix ??= this.#H && square(n, this.#H);
    return this.#matrix;
  }

  #addCost(place: number, cost: number): void {
    while (this.#f.length <= place) this.#f.push(0);
    this.#f[place] += cost;
  }
}
