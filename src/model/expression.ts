/** The class behind every expression: a node of the graph, with the methods that users call. */

import { ConeprogError } from '../errors.js';
import { isCount, wrongIndex, wrongType } from '../problem/lists.js';
import type { Atom } from './graph/atom.js';
import { Comparison, type Relation } from './graph/comparison.js';
import { AT_BEST, derive } from './graph/curvature.js';
import { type Reading, readData, readNumber } from './graph/data.js';
import { checkDivisor, evaluateData, ownValue } from './graph/evaluate.js';
import {
  AT,
  concatenation,
  DIVIDE,
  MINUS,
  PLUS,
  SCALE,
  SELECT,
  type Selection,
  TIMES,
} from './graph/linear.js';
import { CONSTANT, hasVariables, type Node, NUMBER, type Operation } from './graph/node.js';
import {
  broadcast,
  inWords,
  mismatch,
  SCALAR,
  type Shape,
  sameShape,
  shapeOf,
  sizeOf,
} from './graph/shape.js';
import { printer, textOf } from './graph/text.js';
import { AFFINE, HAS_PARAMETERS, HAS_VARIABLES, signOf, type Traits, ZERO } from './graph/traits.js';
import type { Value } from './graph/value.js';

/** `Expression` in types.ts describes the methods. */
export class Term<Data = unknown> implements Node<Data> {
  slot = 0;

  constructor(
    readonly operation: Operation,
    readonly shape: Shape,
    readonly first: Node | undefined,
    readonly second: Node | undefined,
    readonly data: Data,
    public traits: Traits,
  ) {}

  plus(other: unknown): Term {
    const term = beside(this, other, 'the argument of plus');
    return build(PLUS, broadcast(this.shape, term.shape, 'plus'), this, term);
  }

  minus(other: unknown): Term {
    const term = beside(this, other, 'the argument of minus');
    return build(MINUS, broadcast(this.shape, term.shape, 'minus'), this, term);
  }

  times(factor: unknown): Term {
    const name = 'the argument of times';
    if (typeof factor === 'number')
      return build(SCALE, this.shape, this, undefined, readNumber(factor, name));
    const term = beside(this, factor, name);
    const shape = broadcast(this.shape, term.shape, 'times');
    return isFactor(term, this, 'times') ? build(TIMES, shape, this, term) : build(TIMES, shape, term, this);
  }

  dividedBy(divisor: unknown): Term {
    const term = beside(this, divisor, 'the argument of dividedBy');
    const shape = broadcast(this.shape, term.shape, 'dividedBy');
    if (hasVariables(term)) {
      const rule = `a divisor must be free of variables, but ${textOf(term)} is not`;
      throw new ConeprogError('NOT_CONVEX', `${rule}; see invPos and quadOverLin`);
    }
    if (!(term.traits & HAS_PARAMETERS)) checkDivisor(term, ownValue(term));
    return build(DIVIDE, shape, this, term);
  }

  neg(): Term {
    return this.times(-1);
  }

  at(i: unknown, j?: unknown): Term {
    const { shape } = this;
    if (shape.length !== (j === undefined ? 1 : 2)) {
      const takes = ['no index', 'one index', 'two indices; see also row and column'][shape.length];
      throw mismatch(`at was called on ${inWords(shape)}, which takes ${takes}`);
    }
    const first = readIndex(i, shape[0], j === undefined ? 'the index of at' : 'the row of at');
    const entry = j === undefined ? first : first * shape[1] + readIndex(j, shape[1], 'the column of at');
    return build(AT, SCALAR, this, undefined, entry);
  }

  slice(from: unknown = 0, to: unknown = this.shape[0]): Term {
    if (this.shape === SCALAR)
      throw mismatch('slice was called on a scalar, but it needs a vector or a matrix');
    const [length, ...rest] = this.shape;
    const end = readEnd(to, length, 'the end of slice');
    const start = readEnd(from, end, 'the start of slice');
    const offset = start * (rest[0] ?? 1);
    return select(this, shapeOf(end - start, ...rest), {
      text: (operand) => `${operand}.slice(${start}, ${end})`,
      source: (entry) => offset + entry,
    });
  }

  row(i: unknown): Term {
    const [rows, cols] = matrixShape(this, 'row');
    const row = readIndex(i, rows, 'the index of row');
    return select(this, shapeOf(cols), {
      text: (operand) => `${operand}.row(${row})`,
      source: (entry) => row * cols + entry,
    });
  }

  column(j: unknown): Term {
    const [rows, cols] = matrixShape(this, 'column');
    const column = readIndex(j, cols, 'the index of column');
    return select(this, shapeOf(rows), {
      text: (operand) => `${operand}.column(${column})`,
      source: (entry) => entry * cols + column,
    });
  }

  transpose(): Term {
    if (this.shape.length < 2) return this;
    const [rows, cols] = this.shape;
    return select(this, shapeOf(cols, rows), {
      text: (operand) => `${operand}.transpose()`,
      source: (entry) => (entry % rows) * cols + Math.floor(entry / rows),
      sparseValue: (value) => value.transposed,
    });
  }

  le(limit: unknown): Comparison {
    return compare('le', this, beside(this, limit, 'the argument of le', Infinity));
  }

  ge(limit: unknown): Comparison {
    return compare('ge', this, beside(this, limit, 'the argument of ge', -Infinity));
  }

  eq(other: unknown): Comparison {
    return compare('eq', this, beside(this, other, 'the argument of eq'));
  }

  toString(): string {
    return textOf(this);
  }

  /** Without this, `x <= 1` and `2 * x` would quietly be false and NaN. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint !== 'number') return textOf(this);
    const advice = 'use methods such as times and le in place of operators, and solution.value for its value';
    throw new ConeprogError('INVALID_ARGUMENT', `${textOf(this)} is an expression, not a number; ${advice}`);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Expression(${textOf(this)}: ${inWords(this.shape)})`;
  }
}

function readIndex(index: unknown, length: number, place: string): number {
  if (isCount(index) && index < length) return index;
  throw wrongIndex(place, index, length);
}

function readEnd(index: unknown, most: number, place: string): number {
  if (isCount(index) && index <= most) return index;
  const { message } = wrongType(place, index, `a whole number from 0 to ${most}`);
  throw new ConeprogError('INDEX_OUT_OF_RANGE', message);
}

function matrixShape({ shape }: Term, call: string): Shape {
  if (shape.length === 2) return shape;
  throw mismatch(`${call} was called on ${inWords(shape)}, but it needs a matrix`);
}

function compare(relation: Relation, left: Term, right: Term): Comparison {
  broadcast(left.shape, right.shape, relation);
  return new Comparison(relation, left, right);
}

/** Whether `term` is the side of a product that is free of variables. One of the two must be. */
export function isFactor(term: Term, other: Term, call: string): boolean {
  if (!hasVariables(term)) return true;
  if (!hasVariables(other)) return false;
  const print = printer();
  const rule = `one side of a product must be free of variables, but ${call} got ${print(other)} and ${print(term)}`;
  throw new ConeprogError('NOT_CONVEX', `${rule}; see square, sumSquares, quadForm and geoMean`);
}

function constant(value: Value): Term {
  return new Term(CONSTANT, value.shape, undefined, undefined, value, AFFINE | value.sign);
}

/** A new node. One of plain data alone is worked out at once. */
export function build(operation: Operation, shape: Shape, first?: Node, second?: Node, data?: unknown): Term {
  let held =
    (first?.traits ?? 0) | (second?.traits ?? 0) | (operation.kind === 'variable' ? HAS_VARIABLES : 0);
  if (operation.kind === 'linear' && operation.takesList)
    for (const node of data as Node[]) held |= node.traits;
  held &= HAS_VARIABLES | HAS_PARAMETERS;
  const term = new Term(operation, shape, first, second, data, held);
  if (held === 0) return constant(evaluateData(term, ownValue));
  term.traits |= held & HAS_VARIABLES ? derive(term, AT_BEST) : AFFINE | ZERO;
  return term;
}

export function select(operand: Term, shape: Shape, selection: Selection): Term {
  return build(SELECT, shape, operand, undefined, selection);
}

/** The parts' entries one after another, in a shape of that size. */
export function join(parts: readonly Term[], shape: Shape): Term {
  let total = 0;
  const ends = parts.map((part) => (total += sizeOf(part.shape)));
  return build(concatenation(ends), shape, undefined, undefined, parts);
}

function holdsTerms(list: readonly unknown[]): boolean {
  for (let k = 0; k < list.length; k++)
    if (typeof list[k] === 'object' && list[k] instanceof Term) return true;
  return false;
}

/** Scalars make a vector, and vectors the rows of a matrix. */
function fromList(list: readonly unknown[], name: string): Term {
  const parts = Array.from(list, (part, k) => (part instanceof Term ? part : toTerm(part, `${name}[${k}]`)));
  const { shape } = parts[0];
  const odd = parts.findIndex((part) => part.shape.length === 2 || !sameShape(part.shape, shape));
  if (odd < 0) return join(parts, shapeOf(parts.length, ...shape));
  const rule = 'a list must hold only scalars, or only rows of one length; see concat';
  throw mismatch(`${name}[${odd}] is ${inWords(parts[odd].shape)}, but ${rule}`);
}

/** Any operand as a node. `name` says whose argument it is, for messages. */
export function toTerm(operand: unknown, name: string, reading?: Reading): Term {
  if (operand instanceof Term) return operand;
  if (typeof operand === 'number') {
    const number = readNumber(operand, name, reading?.noLimit);
    return new Term(NUMBER, SCALAR, undefined, undefined, number, AFFINE | signOf(number));
  }
  if (Array.isArray(operand)) {
    const mixed = holdsTerms(operand) || operand.some((row) => Array.isArray(row) && holdsTerms(row));
    if (mixed) return fromList(operand, name);
  }
  if (operand instanceof Comparison) {
    throw new ConeprogError(
      'INVALID_ARGUMENT',
      `${name} is the constraint ${operand}, but it must be an expression`,
    );
  }
  return constant(readData(operand, name, reading));
}

/** An operand that goes entry by entry with another. */
export function beside(other: { shape: Shape }, operand: unknown, name: string, noLimit?: number): Term {
  return operand instanceof Term
    ? operand
    : toTerm(operand, name, { noLimit, matrix: other.shape.length === 2 });
}

/** Two operands that go entry by entry, of which either may be data. */
export function pair(a: unknown, b: unknown, call: string): [Term, Term] {
  const x = beside(b instanceof Term ? b : { shape: SCALAR }, a, `the first argument of ${call}`);
  return [x, beside(x, b, `the second argument of ${call}`)];
}

/** Gives a node the public type that the caller's signature promises. */
export function typed<Result>(node: Term | Comparison): Result {
  return node as Result;
}

/** Applies a function to one operand or two. */
export function apply<Result>(atom: Atom, ...operands: [unknown] | [unknown, unknown]): Result {
  const { name } = atom;
  const [x, y] =
    operands.length === 2 ? pair(...operands, name) : [toTerm(operands[0], `the argument of ${name}`)];
  const shape = atom.entrywise ? broadcast(x.shape, y?.shape ?? SCALAR, name) : SCALAR;
  return typed(build({ kind: 'nonlinear', atom: () => atom }, shape, x, y));
}
