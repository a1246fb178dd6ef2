/**
 * The rules of disciplined convex programming (Grant, Boyd and Ye, 2006): the curvature and sign of a node
 * from those of its operands, and the words for a rule that is broken.
 */

import { ConeprogError } from '../../errors.js';
import type { Atom } from './atom.js';
import {
  hasVariables,
  type Linear,
  type Node,
  type Nonlinear,
  operandsOf,
  type VariableData,
} from './node.js';
import { printer } from './text.js';
import {
  AFFINE,
  ANY_SIGN,
  CONCAVE,
  CONVEX,
  DECREASING,
  HAS_PARAMETERS,
  INCREASING,
  NONNEGATIVE,
  NONPOSITIVE,
  scaled,
  type Traits,
  ZERO,
} from './traits.js';
import type { Value } from './value.js';

/** What the rules may ask about operands. */
export interface Facts {
  traitsOf(node: Node): Traits;
  /** The value of a node without variables, if it is settled. */
  valueFor(node: Node): Value | undefined;
}

/** The facts while an expression is being built. They fail only what no value of the parameters could mend. */
export const AT_BEST: Facts = {
  traitsOf: (node) => node.traits,
  valueFor: (node) => (node.operation.kind === 'constant' ? (node.data as Value) : undefined),
};

function atomAt(node: Node, facts: Facts): Atom {
  const operation = node.operation as Nonlinear;
  return operation.atom(operation.hasFactor ? facts.valueFor(node.second as Node) : undefined);
}

function signOfOperand(operand: Node | undefined, facts: Facts): Traits {
  return operand === undefined ? ANY_SIGN : facts.traitsOf(operand) & ZERO;
}

/** The sign of a node's slope in its operand `k`. */
function slope(node: Node, k: number, facts: Facts): Traits {
  const { operation, first, second, data } = node;
  if (operation.kind !== 'linear') {
    const signs = atomAt(node, facts).monotonicity(signOfOperand(first, facts), signOfOperand(second, facts));
    return signs[k] ?? ANY_SIGN;
  }
  if (operation.hasFactor) return signOfOperand(second, facts);
  return operation.direction?.(k, data) ?? INCREASING;
}

/** The curvature and sign that operand `k` brings to its node. */
function share(node: Node, operand: Node, k: number, facts: Facts): Traits {
  const { operation } = node;
  if (
    operation.kind !== 'nonlinear' ||
    operation.hasFactor ||
    k > 0 ||
    !(operand.operation as Linear).isConcatenation
  ) {
    return scaled(facts.traitsOf(operand), slope(node, k, facts));
  }
  // The slope in each part of a list follows that part's own sign, as in norm([x, abs(y)]).
  const { monotonicity } = operation.atom();
  const other = signOfOperand(node.second, facts);
  return operandsOf(operand).reduce(
    (traits, part) =>
      traits & scaled(facts.traitsOf(part), monotonicity(signOfOperand(part, facts), other)[0]),
    AFFINE | ZERO,
  );
}

/** The curvature and sign of a node that has variables. */
export function derive(node: Node, facts: Facts): Traits {
  const { operation, first, second } = node;
  if (operation.kind === 'variable') {
    const binary = (node.data as VariableData).type === 'binary' ? NONNEGATIVE : 0;
    const bounded =
      (signOfOperand(first, facts) & NONNEGATIVE) | (signOfOperand(second, facts) & NONPOSITIVE);
    return AFFINE | binary | bounded;
  }
  let traits = AFFINE | ZERO;
  if (first === undefined) {
    for (const operand of operandsOf(node)) traits &= facts.traitsOf(operand);
    return traits;
  }
  traits &= share(node, first, 0, facts);
  if (second !== undefined && !(operation as Linear).hasFactor) traits &= share(node, second, 1, facts);
  if (operation.kind === 'linear') return traits;
  const atom = atomAt(node, facts);
  return (traits & atom.curvature) | atom.sign(signOfOperand(first, facts), signOfOperand(second, facts));
}

const CURVATURES = ['neither convex nor concave', 'convex', 'concave', 'affine'];

type Print = (node: Node) => string;

function compositionRule(node: Node, facts: Facts, print: Print): string {
  const { name, curvature, fault } = atomAt(node, facts);
  if (fault !== undefined) return fault;
  const operands = operandsOf(node);
  const k = operands.findIndex((operand, k) => (share(node, operand, k, facts) & curvature) === 0);
  const direction = slope(node, k, facts);
  const found = `${print(operands[k])} is ${CURVATURES[facts.traitsOf(operands[k]) & AFFINE]}`;
  const place = operands.length > 1 ? ` in its ${k === 0 ? 'first' : 'second'} argument` : '';
  const is = `${name} is ${CURVATURES[curvature]}`;
  if (direction === INCREASING || direction === DECREASING) {
    const needed = CURVATURES[scaled(curvature, direction)];
    const monotone = direction === INCREASING ? 'increasing' : 'decreasing';
    return `${is} and ${monotone}${place}, so that argument must be ${needed}, but ${found}`;
  }
  const bySign = atomAt(node, facts).monotonicity(NONNEGATIVE, NONNEGATIVE)[k] !== ANY_SIGN;
  const why = bySign ? `monotone${place} only where the sign is known` : `not monotone${place}`;
  return `${is} and ${why}, so that argument must be affine, but ${found}`;
}

function linearRule(node: Node, facts: Facts, print: Print): string {
  const operands = operandsOf(node);
  const is = (operand: Node): string =>
    `${print(operand)} is ${CURVATURES[facts.traitsOf(operand) & AFFINE]}`;
  const withShare = (curvature: Traits): number =>
    operands.findIndex((operand, k) => (share(node, operand, k, facts) & AFFINE) === curvature);
  const mixed = withShare(0);
  if (mixed >= 0) {
    return `${is(operands[mixed])}, so its weights must all have one sign, but they have both`;
  }
  const [a, b] = [withShare(CONVEX), withShare(CONCAVE)].sort((i, j) => i - j).map((k) => operands[k]);
  const rule =
    slope(node, 1, facts) === DECREASING
      ? 'a difference must be convex minus concave, or concave minus convex'
      : 'its parts must be all convex or all concave';
  return `${rule}, but ${is(a)} and ${is(b)}`;
}

/** Says why `root` lacks the curvature that is needed. */
function reason(root: Node, facts: Facts, print: Print): string {
  const curvatureOf = (node: Node): Traits => facts.traitsOf(node) & AFFINE;
  const isLinear = (node: Node): boolean => node.operation.kind === 'linear';
  const descend = (isCause: (node: Node, operand: Node, k: number) => boolean): Node => {
    for (let node = root; ; ) {
      const next = operandsOf(node).find((operand, k) => hasVariables(operand) && isCause(node, operand, k));
      if (next === undefined) return node;
      node = next;
    }
  };
  if (curvatureOf(root) !== 0) {
    const cause = descend(
      (node, operand, k) => isLinear(node) && (share(node, operand, k, facts) & AFFINE) !== AFFINE,
    );
    const through = cause === root ? '' : `, through the ${CURVATURES[curvatureOf(cause)]} ${print(cause)}`;
    return `${print(root)} is ${CURVATURES[curvatureOf(root)]}${through}`;
  }
  const cause = descend((_, operand) => curvatureOf(operand) === 0);
  const rule = (isLinear(cause) ? linearRule : compositionRule).bind(null, cause, facts, print);
  return `${print(cause)} breaks the rules of disciplined convex programming: ${rule()}`;
}

/** Throws unless the node has the curvature. `role` is what the node is to the model. */
export function requireCurvature(node: Node, needed: Traits, role: string, facts: Facts = AT_BEST): void {
  if ((facts.traitsOf(node) & needed) === needed) return;
  const now = facts !== AT_BEST && node.traits & HAS_PARAMETERS ? "with the parameters' present values " : '';
  const message = `${role} must be ${CURVATURES[needed]}, but ${now}${reason(node, facts, printer())}`;
  throw new ConeprogError('NOT_CONVEX', message);
}
