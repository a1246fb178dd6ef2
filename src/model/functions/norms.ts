/** Norms. */

import { apply } from '../expression.js';
import type { Atom } from '../graph/atom.js';
import { Form } from '../graph/form.js';
import { CONVEX } from '../graph/traits.js';
import type { Numbers } from '../graph/value.js';
import type { Convex, Operand } from '../types.js';
import { ABS } from './piecewise.js';
import { checkNoMore, checkSetting, largest, nonnegative, total, withSize } from './rules.js';

function normValue(x: Numbers, p: number): number {
  if (p === 1) return total(x, Math.abs);
  const size = Math.max(0, largest(x, Math.abs));
  if (p === Infinity || size === 0 || size === Infinity) return size;
  // Powers of the entries themselves could overflow, unless p is small.
  if (p === 2) return Math.sqrt(total(x, (entry) => entry * entry));
  return size * total(x, (entry) => Math.abs(entry / size) ** p) ** (1 / p);
}

function normOf(p: number): Atom {
  return {
    name: 'norm',
    settings: p === 2 ? [] : [p],
    curvature: CONVEX,
    sign: nonnegative,
    monotonicity: withSize,
    value: (x) => normValue(x, p),
    rewrite: (problem, x) => (p === 1 ? Form.sum(x.map((entry) => problem.apply(ABS, [entry]))) : undefined),
    conic(problem, t, x) {
      if (p === 2) return problem.secondOrder(t, x);
      const limit = problem.single(t);
      if (p === Infinity) {
        for (const entry of x) problem.secondOrder(limit, [entry]);
        return;
      }
      // |xᵢ|^p ≤ rᵢ t^(p−1), and Σ rᵢ ≤ t.
      const shares = x.map(() => problem.variable());
      for (const [i, entry] of x.entries()) problem.power(shares[i], limit, entry, 1 / p);
      problem.nonnegative(limit.minus(Form.sum(shares)));
    },
  };
}

const EUCLIDEAN = normOf(2);

/** The p-norm of all the entries, for any p from 1 to `Infinity`. Of a matrix, the 2-norm is Frobenius's. */
export function norm<A extends Operand>(e: A, p = 2, ...extra: []): Convex<A> {
  checkNoMore(extra, 'norm', 'it has no axis');
  checkSetting(p, 'p of norm', p >= 1, 'a number from 1 to Infinity');
  return apply(p === 2 ? EUCLIDEAN : normOf(p), e);
}
