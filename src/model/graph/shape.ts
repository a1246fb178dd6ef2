/** The shapes of expressions: `[]`, `[n]` or `[rows, cols]`. */

import { ConeprogError } from '../../errors.js';
import { isCount, wrongType } from '../../problem/lists.js';

/** `[]` for a scalar, `[n]` for a vector and `[rows, cols]` for a matrix. */
export type Shape = readonly number[];

export const SCALAR: Shape = Object.freeze([]);

/** The most entries that are written out: as many as the solver takes variables, and an array holds. */
const MOST_ENTRIES = 100_000_000;

export function shapeOf(...lengths: number[]): Shape {
  return lengths.length === 0 ? SCALAR : Object.freeze(lengths);
}

export function sizeOf(shape: Shape): number {
  return shape === SCALAR ? 1 : (shape[0] ?? 1) * (shape[1] ?? 1);
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a === b || (a[0] === b[0] && a[1] === b[1]);
}

/** "a scalar", "a vector of 3", "a 2 by 3 matrix". */
export function inWords(shape: Shape): string {
  if (shape.length === 0) return 'a scalar';
  return shape.length === 1 ? `a vector of ${shape[0]}` : `a ${shape[0]} by ${shape[1]} matrix`;
}

export function mismatch(message: string): ConeprogError {
  return new ConeprogError('SIZE_MISMATCH', message);
}

/** The size of a shape whose entries are about to be written out. */
export function checkedSize(shape: Shape): number {
  const size = sizeOf(shape);
  if (size <= MOST_ENTRIES) return size;
  throw new ConeprogError('MEMORY_LIMIT', `${inWords(shape)} passes the limit of ${MOST_ENTRIES} entries`);
}

/** Reads the shape that a caller gave to `call`. */
export function readShape(given: unknown, call: string): Shape {
  const lengths: unknown[] = Array.isArray(given) ? [...given] : [given];
  if (lengths.length > 2 || !lengths.every(isCount)) {
    throw wrongType(`the shape of ${call}`, given, '[], a whole number, or [rows, cols]');
  }
  const shape = shapeOf(...lengths);
  checkedSize(shape);
  return shape;
}

/** The shape of an operation that goes entry by entry. Only scalars broadcast. */
export function broadcast(a: Shape, b: Shape, call: string): Shape {
  if (b === SCALAR || sameShape(a, b)) return a;
  if (a === SCALAR) return b;
  throw mismatch(`${call} got ${inWords(a)} and ${inWords(b)}, but it needs equal shapes, or a scalar`);
}

/** The order of the square matrix that `call` needs. */
export function orderOf(shape: Shape, call: string): number {
  if (shape.length === 2 && shape[0] === shape[1]) return shape[0];
  throw mismatch(`${call} got ${inWords(shape)}, but it needs a square matrix`);
}

/** Where entry (i, j) of a symmetric matrix stands in its lower triangle, column by column. */
export function inTriangle(i: number, j: number, order: number): number {
  const column = Math.min(i, j);
  return column * order - (column * (column + 1)) / 2 + Math.max(i, j);
}
