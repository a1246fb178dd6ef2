/** The values of expressions at a solution. */

import { ConeprogError } from '../errors.js';
import { columnOf, findVariable, type Variable } from './compile/columns.js';
import type { Compiled } from './compile/compile.js';
import { presentValue } from './compile/snapshot.js';
import { evaluate, ownValue } from './graph/evaluate.js';
import { type Node, operandsFirst } from './graph/node.js';
import { SCALAR, sizeOf } from './graph/shape.js';
import { Value } from './graph/value.js';

/** An argument may miss its function's domain by this share of the largest variable, as a row may its limit. */
const DOMAIN_TOLERANCE = 1e-6;

export class Point {
  readonly #compiled: Compiled;
  readonly #x: readonly number[];
  readonly #tolerance: number;
  /** Vectors, matrices and what was asked for, so that reading them entry by entry costs no more than at once. */
  readonly #known = new WeakMap<Node, Value>();

  constructor(compiled: Compiled, x: readonly number[]) {
    this.#compiled = compiled;
    this.#x = x;
    let largest = 0;
    for (let j = 0; j < compiled.columns.count; j++) largest = Math.max(largest, Math.abs(x[j]));
    this.#tolerance = DOMAIN_TOLERANCE * largest;
  }

  valueFor(root: Node): Value {
    const order = operandsFirst(
      [root],
      (node) => node.operation.kind === 'variable' || this.#known.has(node),
    );
    const values: Value[] = [];
    const valueFor = ({ slot }: Node): Value => values[slot];
    // A parameter that the model does not hold may be set again, so nothing that depends on it is kept.
    let isSettled = true;
    for (const node of order) {
      if (node.operation.kind === 'parameter' && !this.#compiled.parameters.has(node)) isSettled = false;
      const value = this.#known.get(node) ?? this.#compute(node, valueFor);
      if (isSettled && (node.shape !== SCALAR || node === root)) this.#known.set(node, value);
      values.push(value);
    }
    return values[root.slot];
  }

  #compute(node: Node, valueFor: (node: Node) => Value): Value {
    switch (node.operation.kind) {
      case 'number':
      case 'constant':
        return ownValue(node);
      case 'parameter':
        return this.#compiled.parameters.get(node) ?? presentValue(node);
      case 'variable':
        return this.#variable(node as Variable);
      default:
        return evaluate(node, valueFor, this.#tolerance);
    }
  }

  #variable(variable: Variable): Value {
    const { columns } = this.#compiled;
    const start = columns.starts[findVariable(columns, variable)];
    if (start === undefined) {
      const which = variable.data.name === undefined ? 'a variable' : `the variable ${variable.data.name}`;
      const message = `${which} of this expression has no value, since the objective and constraints do not hold it`;
      throw new ConeprogError('INVALID_ARGUMENT', message);
    }
    const entries = new Array<number>(sizeOf(variable.shape));
    for (let entry = 0; entry < entries.length; entry++)
      entries[entry] = this.#x[start + columnOf(variable, entry)];
    return new Value(variable.shape, entries);
  }
}
