/** The linear operations. Each says which entries of its operands, with which weights, make one of its own. */

import { bisect } from './bisect.js';
import { type Linear, linear, type Node, type Terms } from './node.js';
import { SCALAR, sizeOf } from './shape.js';
import { DECREASING, INCREASING, NOT_MONOTONE, signOf } from './traits.js';
import type { Value } from './value.js';

type Unary<Data = unknown> = Node<Data> & { first: Node };
type Binary = Node & { first: Node; second: Node };

/** Adds an entry of an operand that may be a scalar. */
function addEntry(sum: Terms, operand: Node, entry: number, weight: number): void {
  sum.add(operand, operand.shape === SCALAR ? 0 : entry, weight);
}

function factorAt(sum: Terms, factor: Node, entry: number): number {
  return sum.valueFor(factor).dense[factor.shape === SCALAR ? 0 : entry];
}

/** Adds the product of a row of data with the operand's entries `start`, `start + stride`, … */
function addRow(
  sum: Terms,
  matrix: Value,
  row: number,
  operand: Node,
  start: number,
  stride: number,
  weight: number,
): void {
  if (matrix.isSparse) {
    const { rowPtr, colIndices, values } = matrix.sparse;
    for (let k = rowPtr[row]; k < rowPtr[row + 1]; k++) {
      sum.add(operand, start + stride * colIndices[k], weight * values[k]);
    }
    return;
  }
  if (sum.addDense?.(operand, start, stride, weight, matrix, row)) return;
  const { dense, cols } = matrix;
  for (let j = 0, k = row * cols; j < cols; j++, k++) {
    if (dense[k] !== 0) sum.add(operand, start + stride * j, weight * dense[k]);
  }
}

export const PLUS = linear({
  isEntrywise: true,
  isSum: true,
  text: ([a, b]) => `${a} + ${b}`,
  terms({ first, second }: Binary, entry, weight, sum) {
    addEntry(sum, first, entry, weight);
    addEntry(sum, second, entry, weight);
  },
});

export const MINUS = linear({
  isEntrywise: true,
  isSum: true,
  text: ([a, b]) => `${a} - ${b}`,
  direction: (k) => (k === 0 ? INCREASING : DECREASING),
  terms({ first, second }: Binary, entry, weight, sum) {
    addEntry(sum, first, entry, weight);
    addEntry(sum, second, entry, -weight);
  },
});

/** The product with a plain number, which needs no node of its own. */
export const SCALE = linear<number>({
  isEntrywise: true,
  text: ([a], { data }) => (data === -1 ? `-${a}` : `${data} * ${a}`),
  direction: (_, factor) => signOf(factor),
  terms: ({ first, data }: Unary<number>, entry, weight, sum) => sum.add(first, entry, weight * data),
  sparseValue: (factor, value) => value.times(factor),
});

export const TIMES = linear({
  isEntrywise: true,
  hasFactor: true,
  text: ([a, factor]) => `${factor} * ${a}`,
  terms({ first, second }: Binary, entry, weight, sum) {
    addEntry(sum, first, entry, weight * factorAt(sum, second, entry));
  },
  sparseValue(_, value, factor) {
    if (value.shape === SCALAR) return factor?.times(value.dense[0]);
    return factor?.shape === SCALAR ? value.times(factor.dense[0]) : undefined;
  },
});

export const DIVIDE = linear({
  isEntrywise: true,
  hasFactor: true,
  text: ([a, divisor]) => `${a} / ${divisor}`,
  terms({ first, second }: Binary, entry, weight, sum) {
    addEntry(sum, first, entry, weight / factorAt(sum, second, entry));
  },
});

/** One entry, by its position row after row. */
export const AT = linear<number>({
  text([a], { first, data }: Unary<number>) {
    const cols = first.shape[1];
    return cols === undefined ? `${a}[${data}]` : `${a}[${Math.floor(data / cols)}, ${data % cols}]`;
  },
  terms: ({ first, data }: Unary<number>, _, weight, sum) => sum.add(first, data, weight),
});

/** Entries of the operand in a new arrangement. */
export interface Selection {
  text(operand: string): string;
  /** The operand's entry that stands at `entry`, or −1 for a zero. */
  source(entry: number): number;
  sparseValue?(operand: Value): Value;
}

export const SELECT = linear<Selection>({
  text: ([a], { data }) => data.text(a),
  terms({ first, data }: Unary<Selection>, entry, weight, sum) {
    const source = data.source(entry);
    if (source >= 0) sum.add(first, source, weight);
  },
  sparseValue: (selection, value) => selection.sparseValue?.(value),
});

/** The sum of all entries, or along an axis of a matrix. */
export const SUM = linear<number | undefined>({
  text: ([a], { data }) => (data === undefined ? `sum(${a})` : `sum(${a}, ${data})`),
  terms({ first, data: axis }: Unary<number | undefined>, entry, weight, sum) {
    const count = axis === undefined ? sizeOf(first.shape) : first.shape[axis];
    const start = axis === 1 ? entry * count : entry;
    const stride = axis === 0 ? first.shape[1] : 1;
    for (let k = 0; k < count; k++) sum.add(first, start + stride * k, weight);
  },
});

export const SUM_LIST = linear<readonly Node[]>({
  takesList: true,
  text: (operands) => `sum([${operands.join(', ')}])`,
  terms({ data }, entry, weight, sum) {
    for (const operand of data) addEntry(sum, operand, entry, weight);
  },
});

/** The operands' entries one after another. `ends` holds the running total of their sizes. */
export function concatenation(ends: readonly number[]): Linear<readonly Node[]> {
  return linear({
    takesList: true,
    isConcatenation: true,
    text: (operands) => `[${operands.join(', ')}]`,
    terms({ data }, entry, weight, sum) {
      const part = bisect(ends.length, (k) => ends[k] > entry);
      sum.add(data[part], entry - (part === 0 ? 0 : ends[part - 1]), weight);
    },
  });
}

/** Each entry or row less the one before it. */
export const DIFF = linear({
  text: ([a]) => `diff(${a})`,
  direction: () => NOT_MONOTONE,
  terms({ first }: Unary, entry, weight, sum) {
    sum.add(first, entry + (first.shape[1] ?? 1), weight);
    sum.add(first, entry, -weight);
  },
});

export const DOT = linear({
  hasFactor: true,
  text: ([a, factor]) => `dot(${factor}, ${a})`,
  terms({ first, second }: Binary, _, weight, sum) {
    const factor = sum.valueFor(second);
    for (let i = 0; i < factor.rows; i++) addRow(sum, factor, i, first, i * factor.cols, 1, weight);
  },
});

/** factor · operand. */
export const LEFT_PRODUCT = linear({
  hasFactor: true,
  text: ([a, factor]) => `matmul(${factor}, ${a})`,
  terms({ first, second }: Binary, entry, weight, sum) {
    const cols = first.shape[1] ?? 1;
    addRow(sum, sum.valueFor(second), Math.floor(entry / cols), first, entry % cols, cols, weight);
  },
});

/** operand · factor. */
export const RIGHT_PRODUCT = linear({
  hasFactor: true,
  text: ([a, factor]) => `matmul(${a}, ${factor})`,
  terms({ first, second }: Binary, entry, weight, sum) {
    const columns = sum.valueFor(second).transposed;
    const { rows, cols } = columns;
    addRow(sum, columns, entry % rows, first, Math.floor(entry / rows) * cols, 1, weight);
  },
});
