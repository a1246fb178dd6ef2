/** The functions of the exponential cone, s·exp(r/s) ≤ t. */

import { apply } from '../expression.js';
import { type Atom, type Cones, entrywise } from '../graph/atom.js';
import { Form, ONE } from '../graph/form.js';
import { CONCAVE, CONVEX, DECREASING, NONNEGATIVE, NOT_MONOTONE } from '../graph/traits.js';
import type { Concave, Convex, Operand } from '../types.js';
import {
  anySign,
  checkNoMore,
  increasing,
  largest,
  nonnegative,
  notMonotone,
  total,
  withEntries,
} from './rules.js';

const EXP = entrywise({
  name: 'exp',
  curvature: CONVEX,
  sign: nonnegative,
  monotonicity: increasing,
  value: (x) => Math.exp(x),
  conic: (problem, t, x) => problem.exponential(x, ONE, t),
});

/** The exponential of each entry. */
export function exp<A extends Operand>(e: A): Convex<A> {
  return apply(EXP, e);
}

const LOG = entrywise({
  name: 'log',
  curvature: CONCAVE,
  sign: anySign,
  monotonicity: increasing,
  hasDomain: true,
  value: (x) => Math.log(x),
  conic: (problem, t, x) => problem.exponential(t, ONE, x),
});

/** The natural logarithm of each entry, which it keeps positive. */
export function log<A extends Operand>(e: A): Concave<A> {
  return apply(LOG, e);
}

const ENTROPY = entrywise({
  name: 'entropy',
  curvature: CONCAVE,
  sign: anySign,
  monotonicity: notMonotone,
  hasDomain: true,
  value: (x) => (x === 0 ? 0 : 0 - x * Math.log(x)),
  conic: (problem, t, x) => problem.exponential(t, x, ONE),
});

/** −e·log(e) of each entry, which it keeps nonnegative. It is 0 at 0. */
export function entropy<A extends Operand>(e: A): Concave<A> {
  return apply(ENTROPY, e);
}

const REL_ENTROPY = entrywise({
  name: 'relEntropy',
  curvature: CONVEX,
  sign: anySign,
  monotonicity: () => [NOT_MONOTONE, DECREASING],
  hasDomain: true,
  value: (x, y) => (x < 0 || y < 0 ? NaN : x && x * Math.log(x / y)),
  conic: (problem, t, x, y) => problem.exponential(t.neg(), x, y),
});

/** a·log(a/b), entry by entry. It keeps both nonnegative, and is 0 where a is. */
export function relEntropy<A extends Operand, B extends Operand>(a: A, b: B): Convex<A, B> {
  return apply(REL_ENTROPY, a, b);
}

/** Σ exp(xᵢ − t) ≤ 1. */
function limitLogSumExp(problem: Cones, t: Form, x: readonly Form[]): void {
  const limit = x.length > 2 ? problem.single(t) : t;
  const shares = x.map(() => problem.variable());
  for (const [i, entry] of x.entries()) problem.exponential(entry.minus(limit), ONE, shares[i]);
  problem.nonnegative(ONE.minus(Form.sum(shares)));
}

const LOGISTIC = entrywise({
  name: 'logistic',
  curvature: CONVEX,
  sign: nonnegative,
  monotonicity: increasing,
  value: (x) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x))),
  conic: (problem, t, x) => limitLogSumExp(problem, t, [x, Form.of(0)]),
});

/** log(1 + exp(e)) of each entry. */
export function logistic<A extends Operand>(e: A): Convex<A> {
  return apply(LOGISTIC, e);
}

const LOG_SUM_EXP: Atom = {
  name: 'logSumExp',
  curvature: CONVEX,
  sign: (x) => x & NONNEGATIVE,
  monotonicity: increasing,
  value(x) {
    const top = largest(x);
    return top + Math.log(total(x, (entry) => Math.exp(entry - top)));
  },
  conic: limitLogSumExp,
};

/** The logarithm of the sum of the exponentials of all the entries. */
export function logSumExp<A extends Operand>(e: A, ...extra: []): Convex<A> {
  checkNoMore(extra, 'logSumExp', 'it takes all the entries of one expression or list');
  return apply(LOG_SUM_EXP, withEntries(e, 'logSumExp'));
}
