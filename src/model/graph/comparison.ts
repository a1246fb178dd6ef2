/** Constraints, as the graph holds them. */

import { AT_BEST, type Facts, requireCurvature } from './curvature.js';
import type { Node } from './node.js';
import type { Shape } from './shape.js';
import { printer } from './text.js';
import { AFFINE, CONCAVE, CONVEX } from './traits.js';

const RELATIONS = {
  le: { sign: '<=', left: CONVEX, right: CONCAVE },
  ge: { sign: '>=', left: CONCAVE, right: CONVEX },
  eq: { sign: '==', left: AFFINE, right: AFFINE },
  semidefinite: { sign: '⪰', left: AFFINE, right: AFFINE },
};

export type Relation = keyof typeof RELATIONS;

export class Comparison {
  constructor(
    readonly relation: Relation,
    readonly left: Node,
    readonly right: Node,
  ) {
    this.check(AT_BEST);
  }

  get shape(): Shape {
    return this.left.shape.length > 0 ? this.left.shape : this.right.shape;
  }

  /** Throws unless each side has the curvature that the relation needs. */
  check(facts: Facts, name?: string): void {
    const { relation } = this;
    const { left, right } = RELATIONS[relation];
    if ((facts.traitsOf(this.left) & left) === left && (facts.traitsOf(this.right) & right) === right) return;
    const call = name === undefined ? relation : `${relation} in the constraint '${name}'`;
    const side = relation === 'semidefinite' ? 'argument' : 'left side';
    requireCurvature(this.left, left, `the ${side} of ${call}`, facts);
    requireCurvature(this.right, right, `the right side of ${call}`, facts);
  }

  toString(): string {
    const print = printer();
    return `${print(this.left)} ${RELATIONS[this.relation].sign} ${print(this.right)}`;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Constraint(${this})`;
  }
}
