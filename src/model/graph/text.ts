/** Expressions as short text, for messages. */

import { AT, DIVIDE, MINUS, SCALE, TIMES } from './linear.js';
import { type Node, operandsOf, type ParameterData, type VariableData } from './node.js';
import { sizeOf } from './shape.js';
import type { Value } from './value.js';

/** Beyond these, parts are left out, so that a text stays about a line long. */
const DEEPEST = 6;
const MOST_LISTED = 4;
const MOST_NODES = 40;
const DIGITS = 6;

function numberText(number: number): string {
  return String(Number.isInteger(number) ? number : Number(number.toPrecision(DIGITS)));
}

function valueText(value: Value): string {
  const { shape } = value;
  if (shape.length === 2) return `[${shape[0]} by ${shape[1]} data]`;
  if (sizeOf(shape) > MOST_LISTED) return `[${shape[0]} numbers]`;
  const numbers = Array.from(value.dense, numberText).join(', ');
  return shape.length === 0 ? numbers : `[${numbers}]`;
}

/** Whether a sum needs brackets as operand `k` of this node. */
function bindsTighter({ operation }: Node, k: number): boolean {
  return operation === MINUS ? k === 1 : [SCALE, TIMES, DIVIDE, AT].some((other) => other === operation);
}

/** Returns a printer that calls the variables without a name x1, x2, …, and such parameters p1, p2, … */
export function printer(): (node: Node) => string {
  const unnamed = { x: new Map<Node, number>(), p: new Map<Node, number>() };
  let nodesLeft = 0;

  function nameOf(node: Node, letter: 'x' | 'p'): string {
    const { name } = node.data as VariableData | ParameterData;
    if (name !== undefined) return name;
    const numbers = unnamed[letter];
    if (!numbers.has(node)) numbers.set(node, numbers.size + 1);
    return `${letter}${numbers.get(node)}`;
  }

  function operandTexts(node: Node, depth: number): string[] {
    const operands = operandsOf(node);
    const texts = operands.slice(0, MOST_LISTED).map((operand, k) => {
      const isSum = operand.operation.kind === 'linear' && operand.operation.isSum;
      return isSum && bindsTighter(node, k) ? `(${text(operand, depth + 1)})` : text(operand, depth + 1);
    });
    return operands.length > MOST_LISTED ? [...texts, '…'] : texts;
  }

  function text(node: Node, depth: number): string {
    const { operation } = node;
    switch (operation.kind) {
      case 'number':
        return numberText(node.data as number);
      case 'constant':
        return valueText(node.data as Value);
      case 'parameter':
        return nameOf(node, 'p');
      case 'variable':
        return nameOf(node, 'x');
    }
    if (depth >= DEEPEST || nodesLeft-- <= 0) return '…';
    const operands = operandTexts(node, depth);
    if (operation.kind === 'linear') return operation.text(operands, node);
    const { name, settings = [] } = operation.atom();
    return `${name}(${[...operands, ...settings].join(', ')})`;
  }

  return (node) => {
    nodesLeft = MOST_NODES;
    return text(node, 0);
  };
}

export function textOf(node: Node): string {
  return printer()(node);
}
