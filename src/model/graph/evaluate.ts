/** The value of a node from those of its operands. */

import { ConeprogError } from '../../errors.js';
import type { Atom } from './atom.js';
import type { Linear, Node, Nonlinear, Terms } from './node.js';
import { checkedSize, SCALAR } from './shape.js';
import { textOf } from './text.js';
import { type Numbers, Value } from './value.js';

export type ValueFor = (node: Node) => Value;

/** The value of a node that is a number or a constant. */
export function ownValue({ data }: Node): Value {
  return typeof data === 'number' ? new Value(SCALAR, [data]) : (data as Value);
}

class Total implements Terms {
  total = 0;
  #operand: Node | undefined;
  #entries: Numbers = [];

  constructor(readonly valueFor: ValueFor) {}

  add(operand: Node, entry: number, weight: number): void {
    if (operand !== this.#operand) {
      this.#operand = operand;
      this.#entries = this.valueFor(operand).dense;
    }
    // A term without weight is no part of the sum, even where it is infinite.
    if (weight !== 0) this.total += weight * this.#entries[entry];
  }

  addDense(
    operand: Node,
    start: number,
    stride: number,
    weight: number,
    matrix: Value,
    row: number,
  ): boolean {
    const entries = this.valueFor(operand).dense;
    const { dense, cols } = matrix;
    let { total } = this;
    for (let j = 0, k = row * cols; j < cols; j++, k++) {
      const factor = weight * dense[k];
      if (factor !== 0) total += factor * entries[start + stride * j];
    }
    this.total = total;
    return true;
  }
}

function linearValue(node: Node, operation: Linear, valueFor: ValueFor): Value {
  const { first, second, data, shape } = node;
  const sparse =
    shape.length === 2 && first && operation.sparseValue?.(data, valueFor(first), second && valueFor(second));
  if (sparse) return sparse;
  const sum = new Total(valueFor);
  const entries = new Array<number>(checkedSize(shape));
  for (let entry = 0; entry < entries.length; entry++) {
    sum.total = 0;
    operation.terms(node, entry, 1, sum);
    entries[entry] = sum.total;
  }
  return new Value(shape, entries);
}

/** The definition of a node's function, and the operands to which it applies. */
export function atomOf(node: Node, valueFor: ValueFor): { atom: Atom; x: Node; y: Node | undefined } {
  const operation = node.operation as Nonlinear;
  const x = node.first as Node;
  if (operation.hasFactor) return { atom: operation.atom(valueFor(node.second as Node)), x, y: undefined };
  return { atom: operation.atom(), x, y: node.second };
}

/** Where a function has no finite value, arguments within `tolerance` of 0, its domain's edge, count as 0. */
function atomValue(atom: Atom, x: Numbers, y: Numbers, tolerance: number): number {
  const value = atom.value(x, y);
  if (Number.isFinite(value) || !atom.hasDomain || atom.symmetric) return value;
  const onEdge = (entries: Numbers): number[] =>
    Array.from(entries, (entry) => (Math.abs(entry) <= tolerance ? 0 : entry));
  return atom.value(onEdge(x), onEdge(y));
}

function nonlinearValue(node: Node, valueFor: ValueFor, tolerance: number): Value {
  const { atom, x, y } = atomOf(node, valueFor);
  const xs = valueFor(x).dense;
  const ys = y === undefined ? [] : valueFor(y).dense;
  if (!atom.entrywise) return new Value(SCALAR, [atomValue(atom, xs, ys, tolerance)]);
  const entries = new Array<number>(checkedSize(node.shape));
  for (let k = 0; k < entries.length; k++) {
    const second = y === undefined ? ys : [ys[y.shape === SCALAR ? 0 : k]];
    entries[k] = atomValue(atom, [xs[x.shape === SCALAR ? 0 : k]], second, tolerance);
  }
  return new Value(node.shape, entries);
}

/** For a node that is no leaf. `tolerance` is the error that its functions' arguments may have. */
export function evaluate(node: Node, valueFor: ValueFor, tolerance = 0): Value {
  const { operation } = node;
  if (operation.kind === 'linear') return linearValue(node, operation, valueFor);
  return nonlinearValue(node, valueFor, tolerance);
}

/** For a node without variables, whose value becomes data of the problem. */
export function evaluateData(node: Node, valueFor: ValueFor): Value {
  const value = evaluate(node, valueFor);
  const { stored } = value;
  for (let k = 0; k < stored.length; k++) {
    if (Number.isFinite(stored[k])) continue;
    const place = node.shape === SCALAR ? textOf(node) : `an entry of ${textOf(node)}`;
    throw new ConeprogError('INVALID_NUMBER', `${place} is ${stored[k]}, but data must be finite`);
  }
  return value;
}

export function checkDivisor(divisor: Node, value: Value): void {
  const entry = Array.prototype.indexOf.call(value.dense, 0);
  if (entry < 0) return;
  const place = divisor.shape === SCALAR ? 'the divisor' : `entry ${entry} of the divisor`;
  const name = divisor.operation.kind === 'number' ? '' : ` ${textOf(divisor)}`;
  throw new ConeprogError('INVALID_NUMBER', `dividedBy cannot divide by zero, but ${place}${name} is 0`);
}
