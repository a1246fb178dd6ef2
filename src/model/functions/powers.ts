/** Powers and means. Those with the exponents ½, −1 and 2 need only second-order cones. */

import { apply, toTerm, typed } from '../expression.js';
import { type Atom, entrywise } from '../graph/atom.js';
import { type Form, HALF, ONE } from '../graph/form.js';
import { CONCAVE, CONVEX, NONNEGATIVE } from '../graph/traits.js';
import type { Concave, Convex, Linear, Operand } from '../types.js';
import { SQUARE } from './quadratic.js';
import {
  checkNoMore,
  checkSetting,
  decreasing,
  increasing,
  nonnegative,
  total,
  withEntries,
  withSize,
} from './rules.js';

const SQRT = entrywise({
  name: 'sqrt',
  curvature: CONCAVE,
  sign: nonnegative,
  monotonicity: increasing,
  hasDomain: true,
  value: (x) => Math.sqrt(x),
  twoSided: true,
  conic: (problem, t, x) => problem.rotated(x, HALF, [t]),
});

/** The square root of each entry, which it keeps nonnegative. */
export function sqrt<A extends Operand>(e: A): Concave<A> {
  return apply(SQRT, e);
}

const INV_POS = entrywise({
  name: 'invPos',
  curvature: CONVEX,
  sign: nonnegative,
  monotonicity: decreasing,
  hasDomain: true,
  value: (x) => (x < 0 ? NaN : 1 / Math.abs(x)),
  conic: (problem, t, x) => problem.rotated(t, x.times(0.5), [ONE]),
});

/** One over each entry, which it keeps positive. */
export function invPos<A extends Operand>(e: A): Convex<A> {
  return apply(INV_POS, e);
}

const GEO_MEAN: Atom = {
  name: 'geoMean',
  curvature: CONCAVE,
  sign: nonnegative,
  monotonicity: increasing,
  hasDomain: true,
  value: (x) => Math.exp(total(x, Math.log) / x.length),
  twoSided: true,
  // A binary tree of means of two. t stands for the leaves that are missing (Ben-Tal and Nemirovski, 2001).
  conic(problem, t, x) {
    let level: readonly Form[] = x;
    do {
      const pairs = level;
      level = Array.from({ length: Math.ceil(pairs.length / 2) }, (_, k) => {
        const mean = pairs.length <= 2 ? t : problem.variable();
        problem.rotated(pairs[2 * k], (pairs[2 * k + 1] ?? t).times(0.5), [mean]);
        return mean;
      });
    } while (level.length > 1);
  },
};

/** The geometric mean of all the entries, which it keeps nonnegative. */
export function geoMean<A extends Operand>(e: A, ...extra: []): Concave<A> {
  checkNoMore(extra, 'geoMean', 'it takes all the entries of one expression or list');
  return apply(GEO_MEAN, withEntries(e, 'geoMean'));
}

function powerOf(p: number): Atom {
  const common = { name: 'power', settings: [p], sign: nonnegative };
  const like = [
    [2, SQUARE],
    [0.5, SQRT],
    [-1, INV_POS],
  ] as const;
  for (const [exponent, atom] of like) if (p === exponent) return { ...atom, ...common };
  const positive = { ...common, hasDomain: true, value: (x: number) => (x < 0 ? NaN : Math.abs(x) ** p) };
  if (p < 0) {
    return entrywise({
      ...positive,
      curvature: CONVEX,
      monotonicity: decreasing,
      conic: (problem, t, x) => problem.power(t, x, ONE, 1 / (1 - p)),
    });
  }
  if (p < 1) {
    return entrywise({
      ...positive,
      curvature: CONCAVE,
      monotonicity: increasing,
      twoSided: true,
      conic: (problem, t, x) => problem.power(x, ONE, t, p),
    });
  }
  if (p % 2 === 0) {
    return entrywise({
      ...common,
      curvature: CONVEX,
      monotonicity: withSize,
      value: (x) => x ** p,
      conic: (problem, t, x) => problem.power(t, ONE, x, 1 / p),
    });
  }
  return entrywise({
    ...positive,
    curvature: CONVEX,
    monotonicity: (x) => [x & NONNEGATIVE],
    conic(problem, t, x) {
      problem.power(t, ONE, x, 1 / p);
      problem.nonnegative(x);
    },
  });
}

/**
 * Each entry to the power `p`: concave for p between 0 and 1, and otherwise convex. It keeps the entries
 * nonnegative, unless p is 0, 1 or a positive even number.
 */
export function power<A extends Operand>(e: A, p: number): Linear<A> {
  checkSetting(p, 'p of power', Number.isFinite(p), 'a finite number');
  const term = toTerm(e, 'the argument of power');
  if (p === 0) return typed(term.times(0).plus(1));
  return p === 1 ? typed(term) : apply(powerOf(p), term);
}
