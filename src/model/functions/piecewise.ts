/** Piecewise linear functions, which need only linear rows. */

import { apply } from '../expression.js';
import { type Atom, entrywise } from '../graph/atom.js';
import { Form } from '../graph/form.js';
import { sizeOf } from '../graph/shape.js';
import { CONCAVE, CONVEX, NONNEGATIVE, NONPOSITIVE } from '../graph/traits.js';
import type { Concave, Convex, Operand } from '../types.js';
import {
  checkNoMore,
  checkSetting,
  increasing,
  largest,
  nonnegative,
  sameSign,
  total,
  withEntries,
  withSize,
} from './rules.js';

export const ABS = entrywise({
  name: 'abs',
  curvature: CONVEX,
  sign: nonnegative,
  monotonicity: withSize,
  value: (x) => Math.abs(x),
  conic: (problem, t, x) => problem.secondOrder(t, [x]),
});

/** The absolute value of each entry. */
export function abs<A extends Operand>(e: A): Convex<A> {
  return apply(ABS, e);
}

const MAX: Atom = {
  name: 'max',
  curvature: CONVEX,
  sign: sameSign,
  monotonicity: increasing,
  value: (x) => largest(x),
  conic(problem, t, x) {
    const limit = x.length > 2 ? problem.single(t) : t;
    for (const entry of x) problem.nonnegative(limit.minus(entry));
  },
};

/** The largest entry. */
export function max<A extends Operand>(e: A, ...extra: []): Convex<A> {
  checkNoMore(extra, 'max', 'it takes all the entries of one expression or list; see maximum');
  return apply(MAX, withEntries(e, 'max'));
}

const MIN: Atom = {
  name: 'min',
  curvature: CONCAVE,
  sign: sameSign,
  monotonicity: increasing,
  value: (x) => -largest(x, (entry) => -entry),
  rewrite: (problem, x) =>
    problem
      .apply(
        MAX,
        x.map((entry) => entry.neg()),
      )
      .neg(),
};

/** The smallest entry. */
export function min<A extends Operand>(e: A, ...extra: []): Concave<A> {
  checkNoMore(extra, 'min', 'it takes all the entries of one expression or list; see minimum');
  return apply(MIN, withEntries(e, 'min'));
}

const MAXIMUM = entrywise({
  name: 'maximum',
  curvature: CONVEX,
  sign: (x, y) => ((x | y) & NONNEGATIVE) | (x & y & NONPOSITIVE),
  monotonicity: increasing,
  value: Math.max,
  rewrite: (problem, x, y) => problem.apply(MAX, [x, y]),
});

/** The larger of two, entry by entry. */
export function maximum<A extends Operand, B extends Operand>(a: A, b: B, ...extra: []): Convex<A, B> {
  checkNoMore(extra, 'maximum', 'it takes two');
  return apply(MAXIMUM, a, b);
}

const MINIMUM = entrywise({
  name: 'minimum',
  curvature: CONCAVE,
  sign: (x, y) => (x & y & NONNEGATIVE) | ((x | y) & NONPOSITIVE),
  monotonicity: increasing,
  value: Math.min,
  rewrite: (problem, x, y) => problem.apply(MIN, [x, y]),
});

/** The smaller of two, entry by entry. */
export function minimum<A extends Operand, B extends Operand>(a: A, b: B, ...extra: []): Concave<A, B> {
  checkNoMore(extra, 'minimum', 'it takes two');
  return apply(MINIMUM, a, b);
}

const POS = entrywise({
  name: 'pos',
  curvature: CONVEX,
  sign: nonnegative,
  monotonicity: increasing,
  value: (x) => Math.max(x, 0),
  rewrite: (problem, x) => problem.apply(MAX, [x, Form.of(0)]),
});

/** Each entry if it is positive, and otherwise 0. */
export function pos<A extends Operand>(e: A): Convex<A> {
  return apply(POS, e);
}

/** The sum of the `k` largest entries. A fraction in `k` takes that share of the next one. */
export function sumLargest<A extends Operand>(e: A, k: number): Convex<A> {
  const term = withEntries(e, 'sumLargest');
  checkSetting(k, 'k of sumLargest', k > 0, 'a positive number');
  const count = Math.min(k, sizeOf(term.shape));
  const atom: Atom = {
    name: 'sumLargest',
    settings: [k],
    curvature: CONVEX,
    sign: sameSign,
    monotonicity: increasing,
    value(x) {
      const falling = Float64Array.from(x).sort().reverse();
      const whole = Math.floor(count);
      const rest = count > whole ? (count - whole) * falling[whole] : 0;
      return total(falling.subarray(0, whole), (entry) => entry) + rest;
    },
    // The least of k·q + Σ pos(x − q) over q.
    rewrite(problem, x) {
      if (count === x.length) return Form.sum(x);
      const q = problem.variable();
      return Form.sum([q.times(count), ...x.map((entry) => problem.apply(POS, [entry.minus(q)]))]);
    },
  };
  return apply(atom, term);
}
