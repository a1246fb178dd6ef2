/** Numbers with a shape, kept dense or sparse as they came. */

import { checkedSize, type Shape, shapeOf } from './shape.js';
import { NONNEGATIVE, NONPOSITIVE, type Traits, ZERO } from './traits.js';

export type Numbers = ArrayLike<number>;

/** Compressed rows, whose repeated entries add up. A vector is one row. */
export interface Sparse {
  rowPtr: Numbers;
  colIndices: Numbers;
  values: Numbers;
}

/** An immutable scalar, vector or matrix. It converts itself once, when another form is asked for. */
export class Value {
  readonly isSparse: boolean;
  #dense: Numbers | undefined;
  #sparse: Sparse | undefined;
  #transposed: Value | undefined;

  constructor(
    readonly shape: Shape,
    entries: Numbers | Sparse,
  ) {
    this.isSparse = 'rowPtr' in entries;
    if ('rowPtr' in entries) this.#sparse = entries;
    else this.#dense = entries;
  }

  get rows(): number {
    return this.shape.length === 2 ? this.shape[0] : 1;
  }

  get cols(): number {
    return this.shape[this.shape.length - 1] ?? 1;
  }

  /** The numbers that are stored: all of them, or a sparse value's nonzeros. */
  get stored(): Numbers {
    return this.isSparse ? this.sparse.values : this.dense;
  }

  /** Every entry, row after row. */
  get dense(): Numbers {
    this.#dense ??= this.#scattered();
    return this.#dense;
  }

  get sparse(): Sparse {
    this.#sparse ??= this.#compressed();
    return this.#sparse;
  }

  /** A vector is its own transpose. */
  get transposed(): Value {
    if (this.shape.length < 2) return this;
    this.#transposed ??= new Value(shapeOf(this.cols, this.rows), this.#byColumns());
    return this.#transposed;
  }

  get sign(): Traits {
    const { stored } = this;
    let sign = ZERO;
    for (let k = 0; k < stored.length && sign !== 0; k++) {
      if (stored[k] < 0) sign &= NONPOSITIVE;
      else if (stored[k] > 0) sign &= NONNEGATIVE;
    }
    return sign;
  }

  times(factor: number): Value {
    const values = Array.from(this.stored, (value) => factor * value);
    return new Value(this.shape, this.isSparse ? { ...this.sparse, values } : values);
  }

  #scattered(): Numbers {
    const { rowPtr, colIndices, values } = this.sparse;
    const { rows, cols } = this;
    const dense = new Float64Array(checkedSize(this.shape));
    for (let i = 0; i < rows; i++) {
      for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) dense[i * cols + colIndices[k]] += values[k];
    }
    return dense;
  }

  #compressed(): Sparse {
    const { rows, cols, dense } = this;
    const rowPtr = new Uint32Array(rows + 1);
    const colIndices = new Uint32Array(dense.length);
    const values = new Float64Array(dense.length);
    let count = 0;
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < cols; j++) {
        if (dense[i * cols + j] === 0) continue;
        colIndices[count] = j;
        values[count++] = dense[i * cols + j];
      }
      rowPtr[i + 1] = count;
    }
    return { rowPtr, colIndices: colIndices.subarray(0, count), values: values.subarray(0, count) };
  }

  #byColumns(): Sparse {
    const { rowPtr, colIndices, values } = this.sparse;
    const { rows, cols } = this;
    const starts = new Uint32Array(cols + 1);
    for (let k = 0; k < values.length; k++) starts[colIndices[k] + 1]++;
    for (let j = 0; j < cols; j++) starts[j + 1] += starts[j];
    const next = starts.slice();
    const rowIndices = new Uint32Array(values.length);
    const moved = new Float64Array(values.length);
    for (let i = 0; i < rows; i++) {
      for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
        const to = next[colIndices[k]]++;
        rowIndices[to] = i;
        moved[to] = values[k];
      }
    }
    return { rowPtr: starts, colIndices: rowIndices, values: moved };
  }
}
