/** The affine functions. */

import { wrongType } from '../../problem/lists.js';
import { build, isFactor, join, pair, select, Term, toTerm, typed } from '../expression.js';
import { DIFF, DOT, LEFT_PRODUCT, RIGHT_PRODUCT, SUM, SUM_LIST } from '../graph/linear.js';
import { broadcast, inWords, mismatch, orderOf, readShape, SCALAR, shapeOf, sizeOf } from '../graph/shape.js';
import { Value } from '../graph/value.js';
import type { Expression, FactorOf, Like, Linear, Operand } from '../types.js';
import { checkNoMore } from './rules.js';

function readAxis(axis: unknown, call: string): number {
  if (axis === 0 || axis === 1) return axis;
  throw wrongType(`the axis of ${call}`, axis, '0 or 1');
}

function sumOf(e: Term, axis?: number): Term {
  if (axis === undefined || (axis === 0 && e.shape.length === 1)) return build(SUM, SCALAR, e);
  if (e.shape.length < 2) throw mismatch(`sum got ${inWords(e.shape)}, which has no axis ${axis}`);
  return build(SUM, shapeOf(e.shape[1 - axis]), e, undefined, axis);
}

/**
 * The sum of all entries, or of a matrix along an axis: 0 sums over the rows, and gives one entry for each
 * column. A list of expressions is added up as by `plus`.
 */
export function sum<A extends Operand>(e: A, axis?: 0 | 1): Like<A> {
  if (axis !== undefined) return typed(sumOf(toTerm(e, 'the argument of sum'), readAxis(axis, 'sum')));
  if (!Array.isArray(e) || !e.some((part) => part instanceof Term))
    return typed(sumOf(toTerm(e, 'the argument of sum')));
  const parts = Array.from(e, (part, k) =>
    part instanceof Term ? part : toTerm(part, `the argument of sum[${k}]`),
  );
  const shape = parts.reduce((shape, part) => broadcast(shape, part.shape, 'sum'), SCALAR);
  return typed(build(SUM_LIST, shape, undefined, undefined, parts));
}

/** The sum of the products of matching entries. One side must be free of variables. */
export function dot<A extends Operand, B extends FactorOf<A>>(a: A, b: B): Linear<A, B> {
  const [x, y] = pair(a, b, 'dot');
  broadcast(x.shape, y.shape, 'dot');
  const [operand, factor] = isFactor(y, x, 'dot') ? [x, y] : [y, x];
  if (x.shape === SCALAR || y.shape === SCALAR) return typed(sumOf(operand.times(factor)));
  return typed(build(DOT, SCALAR, operand, factor));
}

/** The matrix product. A vector is a row on the left and a column on the right. One side must be free of variables. */
export function matmul<A extends Operand, B extends FactorOf<A>>(a: A, b: B): Linear<A, B> {
  const names = ['the first argument of matmul', 'the second argument of matmul'];
  let [x, y] = [toTerm(a, names[0]), toTerm(b, names[1])];
  const fits = (): boolean => x.shape !== SCALAR && x.shape.at(-1) === y.shape[0];
  // One row or column of ml-matrix or mathjs is a matrix where a vector does not fit.
  if (!fits()) [x, y] = [toTerm(a, names[0], { matrix: true }), toTerm(b, names[1], { matrix: true })];
  if (!fits()) {
    const rule =
      x.shape === SCALAR || y.shape === SCALAR
        ? 'takes no scalar; see times'
        : 'needs inner sizes that agree';
    throw mismatch(`matmul got ${inWords(x.shape)} and ${inWords(y.shape)}, but it ${rule}`);
  }
  const shape = shapeOf(...x.shape.slice(0, -1), ...y.shape.slice(1));
  return typed(
    isFactor(x, y, 'matmul') ? build(LEFT_PRODUCT, shape, y, x) : build(RIGHT_PRODUCT, shape, x, y),
  );
}

function stack(parts: readonly Term[], along: string): Term {
  const cols = parts.find(({ shape }) => shape.length === 2)?.shape[1];
  const size = parts.reduce((total, { shape }) => total + sizeOf(shape), 0);
  if (cols === undefined) return join(parts, shapeOf(size));
  const odd = parts.findIndex(({ shape }) => (shape.at(-1) ?? 1) !== cols);
  if (odd >= 0) {
    throw mismatch(
      `part ${odd} of concat has ${parts[odd].shape.at(-1) ?? 1} ${along}, but another has ${cols}`,
    );
  }
  const rows = parts.reduce((total, { shape }) => total + (shape.length === 2 ? shape[0] : 1), 0);
  return join(parts, shapeOf(rows, cols));
}

/**
 * Scalars and vectors, end to end. Matrices go one below another, with a vector among them as a row. With axis 1
 * they go side by side, and vectors are columns.
 */
export function concat(list: readonly Operand[], axis: 0 | 1 = 0): Expression {
  if (!Array.isArray(list)) throw wrongType('the argument of concat', list, 'a list of expressions');
  const parts = Array.from(list, (part, k) =>
    part instanceof Term ? part : toTerm(part, `part ${k} of concat`),
  );
  if (readAxis(axis, 'concat') === 0) return typed(stack(parts, 'columns'));
  const turned = parts.map((part) =>
    part.shape.length === 2 ? part.transpose() : join([part], shapeOf(1, sizeOf(part.shape))),
  );
  return typed(stack(turned, 'rows').transpose());
}

/** Each entry of a vector, or each row of a matrix, less the one before it. */
export function diff<A extends Operand>(e: A, ...extra: []): Linear<A> {
  checkNoMore(extra, 'diff', 'for a second difference, call it twice');
  const term = toTerm(e, 'the argument of diff');
  const [length, ...rest] = term.shape;
  if (!(length > 0))
    throw mismatch(`diff got ${inWords(term.shape)}, but it needs a vector or a matrix with entries`);
  return typed(build(DIFF, shapeOf(length - 1, ...rest), term));
}

/** The same entries in another shape, row after row. */
export function reshape<A extends Operand>(e: A, shape: number | readonly number[]): Like<A> {
  const term = toTerm(e, 'the argument of reshape');
  const wanted = readShape(shape, 'reshape');
  if (sizeOf(wanted) !== sizeOf(term.shape)) {
    throw mismatch(`reshape cannot make ${inWords(wanted)} from ${inWords(term.shape)}`);
  }
  return typed(
    select(term, wanted, { text: (a) => `reshape(${a}, [${wanted.join(', ')}])`, source: (entry) => entry }),
  );
}

function diagonalOf(matrix: Term, call: string): Term {
  const order = orderOf(matrix.shape, call);
  return select(matrix, shapeOf(order), {
    text: (a) => `diag(${a})`,
    source: (entry) => entry * (order + 1),
  });
}

/** The diagonal of a square matrix, or the diagonal matrix of a vector. */
export function diag<A extends Operand>(e: A): Like<A> {
  const term = toTerm(e, 'the argument of diag');
  if (term.shape.length !== 1) return typed(diagonalOf(term, 'diag'));
  const [order] = term.shape;
  const shape = shapeOf(order, order);
  return typed(
    select(term, shape, {
      text: (a) => `diag(${a})`,
      source: (entry) => (entry % (order + 1) === 0 ? entry / (order + 1) : -1),
      sparseValue({ dense }) {
        const rowPtr = new Uint32Array(order + 1).map((_, i) => i);
        return new Value(shape, { rowPtr, colIndices: rowPtr.subarray(0, order), values: dense });
      },
    }),
  );
}

/** The sum of a square matrix's diagonal. */
export function trace<A extends Operand>(e: A): Like<A> {
  return typed(sumOf(diagonalOf(toTerm(e, 'the argument of trace'), 'trace')));
}
