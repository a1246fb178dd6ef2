/** The objective ½x'Hx + f'x + offset, as it is added up. */

import type { TripletMatrix } from '../../problem/types.js';
import type { Form } from '../graph/form.js';
import type { Sparse, Value } from '../graph/value.js';

/** The triplets of H. A dense H has millions, so they are kept in typed arrays. */
class Triplets {
  rowIndices = new Uint32Array(0);
  colIndices = new Uint32Array(0);
  values = new Float64Array(0);
  count = 0;

  reserve(more: number): void {
    if (this.count + more <= this.values.length) return;
    const { rowIndices, colIndices, values } = this;
    const room = 2 * this.count + more;
    this.rowIndices = new Uint32Array(room);
    this.colIndices = new Uint32Array(room);
    this.values = new Float64Array(room);
    this.rowIndices.set(rowIndices);
    this.colIndices.set(colIndices);
    this.values.set(values);
  }

  add(i: number, j: number, value: number): void {
    this.rowIndices[this.count] = i;
    this.colIndices[this.count] = j;
    this.values[this.count++] = value;
  }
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
  #H: Triplets | undefined;
  #matrix: TripletMatrix | undefined;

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
    this.#H ??= new Triplets();
    const H = this.#H;
    H.reserve(values.length);
    for (let i = 0; i < x.length; i++) {
      let pull = 0;
      for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
        const j = colIndices[k];
        const entry = weight * values[k];
        pull += entry * constants[j];
        if (places[i] >= 0 && places[j] >= 0)
          H.add(places[i], places[j], 2 * entry * (slopes[i] * slopes[j]));
      }
      this.offset += constants[i] * pull;
      if (places[i] >= 0) this.#addCost(places[i], 2 * slopes[i] * pull);
    }
  }

  /** f, in a problem of `n` variables. */
  costs(n: number): number[] {
    while (this.#f.length < n) this.#f.push(0);
    return this.#f;
  }

  /** H there, if it has one. Nothing may be added afterwards. */
  matrix(n: number): TripletMatrix | undefined {
    if (this.#H === undefined) return undefined;
    const { rowIndices, colIndices, values, count } = this.#H;
    this.#matrix ??= {
      rows: n,
      cols: n,
      rowIndices: rowIndices.subarray(0, count),
      colIndices: colIndices.subarray(0, count),
      values: values.subarray(0, count),
    };
    return this.#matrix;
  }

  #addCost(place: number, cost: number): void {
    while (this.#f.length <= place) this.#f.push(0);
    this.#f[place] += cost;
  }
}
