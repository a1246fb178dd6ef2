/** The objective ½x'Hx + f'x + offset, as it is added up. */

import type { AnyProblem } from '../../problem/types.js';
import type { Form } from '../graph/form.js';
import type { Value } from '../graph/value.js';

export class Objective {
  sense: 'min' | 'max' = 'min';
  #offset = 0;
  readonly #f: number[] = [];
  readonly #rowIndices: number[] = [];
  readonly #colIndices: number[] = [];
  readonly #values: number[] = [];

  constructor(readonly place: (column: number) => number) {}

  addLinear({ columns, weights, constant }: Form): void {
    for (let k = 0; k < columns.length; k++) this.#addCost(this.place(columns[k]), weights[k]);
    this.#offset += constant;
  }

  /** Adds weight·x'Px, where each form of x has at most one column. P is the identity if it is left out. */
  addQuadratic(weight: number, x: readonly Form[], P: Value | undefined): void {
    const places = x.map(({ columns }) => (columns.length === 0 ? -1 : this.place(columns[0])));
    const slopes = x.map(({ weights }) => weights[0] ?? 0);
    const add = (i: number, j: number, entry: number): void => {
      const { constant } = x[j];
      if (constant !== 0) {
        this.#offset += entry * x[i].constant * constant;
        if (places[i] >= 0) this.#addCost(places[i], 2 * entry * slopes[i] * constant);
      }
      if (places[i] < 0 || places[j] < 0) return;
      this.#rowIndices.push(places[i]);
      this.#colIndices.push(places[j]);
      this.#values.push(2 * entry * (slopes[i] * slopes[j]));
    };
    if (P === undefined) {
      for (let i = 0; i < x.length; i++) add(i, i, weight);
      return;
    }
    const { rowPtr, colIndices, values } = P.sparse;
    for (let i = 0; i < x.length; i++) {
      for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) add(i, colIndices[k], weight * values[k]);
    }
  }

  /** The objective's part of a problem of `n` variables. */
  fields(n: number): AnyProblem {
    while (this.#f.length < n) this.#f.push(0);
    const fields: AnyProblem = { sense: this.sense, f: this.#f, offset: this.#offset };
    if (this.#values.length > 0) {
      fields.H = {
        rows: n,
        cols: n,
        rowIndices: this.#rowIndices,
        colIndices: this.#colIndices,
        values: this.#values,
      };
    }
    return fields;
  }

  #addCost(place: number, cost: number): void {
    while (this.#f.length <= place) this.#f.push(0);
    this.#f[place] += cost;
  }
}
