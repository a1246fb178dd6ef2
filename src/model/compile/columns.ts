/** Where the caller's variables stand in the problem's x: first, and in the order in which they were made. */

import { bisect } from '../graph/bisect.js';
import type { Node, VariableData } from '../graph/node.js';
import { checkedSize, inTriangle, shapeOf, sizeOf } from '../graph/shape.js';

export type Variable = Node<VariableData>;

/** A symmetric variable has a column for each entry of its lower triangle. */
export function columnCount({ shape, data }: Variable): number {
  return data.symmetric ? (shape[0] * (shape[0] + 1)) / 2 : sizeOf(shape);
}

/** The column of an entry, counted from the variable's first. */
export function columnOf({ shape, data }: Variable, entry: number): number {
  return data.symmetric ? inTriangle(Math.floor(entry / shape[0]), entry % shape[0], shape[0]) : entry;
}

export interface Columns {
  variables: readonly Variable[];
  /** Each variable's first column. */
  starts: readonly number[];
  count: number;
}

export function assignColumns(nodes: readonly Node[]): Columns {
  const variables = nodes.filter((node): node is Variable => node.operation.kind === 'variable');
  variables.sort((a, b) => a.data.id - b.data.id);
  let count = 0;
  const starts = variables.map((variable) => {
    count += columnCount(variable);
    return count - columnCount(variable);
  });
  return { variables, starts, count: checkedSize(shapeOf(count)) };
}

/** The position in `variables` of a variable, or −1. */
export function findVariable({ variables }: Columns, variable: Variable): number {
  const position = bisect(variables.length, (k) => variables[k].data.id >= variable.data.id);
  return variables[position] === variable ? position : -1;
}
