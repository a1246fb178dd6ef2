/** Limits on quadratic functions, as cones. */

import { Form, HALF } from '../graph/form.js';
import type { Definition } from './lowering.js';
import type { Program } from './program.js';

/** Forms whose squares add up to `weight` times a quadratic function. */
export function roots(problem: Program, { atom, x }: Definition, weight: number): Form[] {
  const scale = Math.sqrt(weight);
  const F = atom?.quadratic?.F;
  if (F === undefined) return x.map((form) => form.times(scale));
  problem.raised = Math.max(problem.raised, atom?.quadratic?.raised ?? 0);
  const { rowPtr, colIndices, values } = F.sparse;
  const isDiagonal = values.length <= x.length;
  const short = isDiagonal ? x : x.map((form) => problem.single(form));
  return Array.from({ length: F.rows }, (_, i) => {
    const columns: number[] = [];
    const weights: number[] = [];
    let constant = 0;
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
      const form = short[colIndices[k]];
      const factor = scale * values[k];
      for (let term = 0; term < form.columns.length; term++) {
        columns.push(form.columns[term]);
        weights.push(factor * form.weights[term]);
      }
      constant += factor * form.constant;
    }
    return new Form(columns, weights, constant);
  });
}

/**
 * Constrains ‖tail‖² ≤ t. A constant limit c gives ‖tail‖ ≤ √c, whose rows have one size in any units.
 * The head is written (t + c)/(2√c), which has the value and the slope of √t there.
 */
export function limitSquares(problem: Program, t: Form, tail: readonly Form[]): void {
  if (t.isConstant) problem.readConstant(t);
  if (!t.isConstant) problem.rotated(t, HALF, tail);
  else if (t.constant === 0) problem.secondOrder(t, tail);
  else {
    const root = Math.sqrt(Math.abs(t.constant));
    problem.secondOrder(new Form([], [], Math.sign(t.constant) * root, t.shift / (2 * root)), tail);
  }
}
