/** The graph of expressions. Nothing that walks it recurses, since a sum made in a loop is as deep as long. */

import type { Atom } from './atom.js';
import type { Shape } from './shape.js';
import { HAS_VARIABLES, type Traits } from './traits.js';
import type { Value } from './value.js';

/** A model may have millions of nodes, so each is one small object. */
export interface Node<Data = unknown> {
  readonly operation: Operation;
  readonly first: Node | undefined;
  readonly second: Node | undefined;
  /** What the operation needs besides. For one that takes a list, the operands. */
  readonly data: Data;
  readonly shape: Shape;
  /** What holds for the best signs that the parameters could have. `Snapshot` knows what holds now. */
  readonly traits: Traits;
  /** The position in the last result of `operandsFirst` that held this node. */
  slot: number;
}

export interface VariableData {
  /** Rises with each variable that is made. */
  id: number;
  name: string | undefined;
  type: 'continuous' | 'integer' | 'binary';
  symmetric: boolean;
}

export interface ParameterData {
  name: string | undefined;
  value: Value;
}

/** Receives the terms of one entry of a linear operation. */
export interface Terms {
  add(operand: Node, entry: number, weight: number): void;
  /**
   * Adds `weight` times the product of a row of dense data with the operand's entries `start`, `start + stride`, …,
   * if it has a quicker way than term by term, and says whether it did.
   */
  addDense?(
    operand: Node,
    start: number,
    stride: number,
    weight: number,
    matrix: Value,
    row: number,
  ): boolean;
  /** The present value of an operand without variables. */
  valueFor(operand: Node): Value;
}

/** An operation that is linear in its operands. Its terms serve to evaluate it and to compile it. */
export interface Linear<Data = unknown> {
  kind: 'linear';
  /** The operands are the list in `data`. */
  takesList?: boolean;
  /** Its entries are those of its operands, unchanged. */
  isConcatenation?: boolean;
  /** Each entry comes from the same entry of each operand, or from a scalar. */
  isEntrywise?: boolean;
  /** The second operand is data that multiplies the first. */
  hasFactor?: boolean;
  /** Printed with + or −, so that it needs brackets as a factor. */
  isSum?: boolean;
  text(operands: string[], node: Node<Data>): string;
  /** The sign of the weights of operand `k`, if there is no factor. By default they are nonnegative. */
  direction?(k: number, data: Data): Traits;
  terms(node: Node<Data>, entry: number, weight: number, sum: Terms): void;
  /** The value from that of the operands, where that keeps a sparse matrix sparse. */
  sparseValue?(data: Data, first: Value, second: Value | undefined): Value | undefined;
}

export interface Nonlinear {
  kind: 'nonlinear';
  /** The second operand is data, on whose value the definition depends. */
  hasFactor?: boolean;
  /** The definition. Without the factor's value, it is the best that any value could give. */
  atom(factor?: Value): Atom;
}

/**
 * The `data` of a leaf is a number, a `Value`, `ParameterData` or `VariableData`.
 * A variable's operands are its lower and upper bounds, where it has them.
 */
export type Leaf = { kind: 'number' } | { kind: 'constant' } | { kind: 'parameter' } | { kind: 'variable' };

export type Operation = Leaf | Linear | Nonlinear;

export const NUMBER: Leaf = { kind: 'number' };
export const CONSTANT: Leaf = { kind: 'constant' };
export const PARAMETER: Leaf = { kind: 'parameter' };
export const VARIABLE: Leaf = { kind: 'variable' };

/** Gives every linear operation the same fields in the same order, which keeps the walks over a graph quick. */
export function linear<Data>(given: Omit<Linear<Data>, 'kind'>): Linear<Data> {
  const { takesList, isConcatenation, isEntrywise, hasFactor, isSum, text, direction, terms, sparseValue } =
    given;
  return {
    kind: 'linear',
    takesList,
    isConcatenation,
    isEntrywise,
    hasFactor,
    isSum,
    text,
    direction,
    terms,
    sparseValue,
  };
}

export function hasVariables(node: Node): boolean {
  return (node.traits & HAS_VARIABLES) !== 0;
}

export function operandsOf({ operation, first, second, data }: Node): readonly Node[] {
  if (operation.kind === 'linear' && operation.takesList) return data as Node[];
  if (first === undefined) return second === undefined ? [] : [second];
  return second === undefined ? [first] : [first, second];
}

/**
 * The nodes under `roots`, each once and after its operands, with each `slot` set to the position.
 * The operands of a node that `isLeaf` are not visited.
 */
export function operandsFirst(roots: Iterable<Node>, isLeaf?: (node: Node) => boolean): Node[] {
  const order: Node[] = [];
  const isListed = (node: Node): boolean => node.slot < order.length && order[node.slot] === node;
  const stack: Node[] = [];
  for (const root of roots) {
    stack.push(root);
    while (stack.length > 0) {
      const height = stack.length;
      const node = stack[height - 1];
      if (!isListed(node)) {
        if (!isLeaf?.(node)) {
          const { operation, first, second } = node;
          if (second !== undefined && !isListed(second)) stack.push(second);
          if (first !== undefined && !isListed(first)) stack.push(first);
          if (first === undefined && operation.kind === 'linear') {
            for (const operand of node.data as Node[]) if (!isListed(operand)) stack.push(operand);
          }
          if (stack.length > height) continue;
        }
        node.slot = order.length;
        order.push(node);
      }
      stack.pop();
    }
  }
  return order;
}
