/** The semidefinite constraint, and the functions of a symmetric matrix. */

import { checkSymmetric } from '../compile/symmetry.js';
import { apply, type Term, toTerm, typed } from '../expression.js';
import type { Atom } from '../graph/atom.js';
import { Comparison } from '../graph/comparison.js';
import { Form, ONE } from '../graph/form.js';
import { inTriangle, orderOf } from '../graph/shape.js';
import { AFFINE, CONCAVE, CONVEX, HAS_PARAMETERS } from '../graph/traits.js';
import type { Affine, Concave, Constraint, Convex, Operand, Plain } from '../types.js';
import { anySign, notMonotone, withEntries } from './rules.js';
import { largestEigenvalue, logDeterminant } from './spectrum.js';

/** A matrix with parameters is checked at each solve instead, and one that is not affine is refused elsewhere. */
function symmetric(e: unknown, call: string): Term {
  const matrix = withEntries(toTerm(e, `the argument of ${call}`, { matrix: true }), call);
  orderOf(matrix.shape, call);
  if ((matrix.traits & (AFFINE | HAS_PARAMETERS)) === AFFINE) checkSymmetric(matrix, call);
  return matrix;
}

/**
 * The constraint that an affine, symmetric matrix is positive semidefinite. Its dual is a matrix, row after row.
 *
 * @throws {ConeprogError} `NOT_SYMMETRIC`, with the place, if the matrix is not symmetric for all values.
 */
export function semidefinite(X: Affine | Plain): Constraint {
  return typed(new Comparison('semidefinite', symmetric(X, 'semidefinite'), toTerm(0, 'zero')));
}

const LAMBDA_MAX: Atom = {
  name: 'lambdaMax',
  curvature: CONVEX,
  sign: anySign,
  monotonicity: notMonotone,
  symmetric: true,
  value: (x) => largestEigenvalue(x, 1),
  conic(problem, t, x) {
    const order = Math.sqrt(x.length);
    const limit = problem.single(t);
    problem.semidefinite(order, (i, j) => (i === j ? limit.minus(x[i * order + j]) : x[i * order + j].neg()));
  },
};

/** The largest eigenvalue of a symmetric matrix. */
export function lambdaMax<A extends Operand>(X: A): Convex<A> {
  return apply(LAMBDA_MAX, symmetric(X, 'lambdaMax'));
}

const LAMBDA_MIN: Atom = {
  name: 'lambdaMin',
  curvature: CONCAVE,
  sign: anySign,
  monotonicity: notMonotone,
  symmetric: true,
  value: (x) => 0 - largestEigenvalue(x, -1),
  rewrite: (problem, x) =>
    problem
      .apply(
        LAMBDA_MAX,
        x.map((entry) => entry.neg()),
      )
      .neg(),
};

/** The smallest eigenvalue of a symmetric matrix. */
export function lambdaMin<A extends Operand>(X: A): Concave<A> {
  return apply(LAMBDA_MIN, symmetric(X, 'lambdaMin'));
}

const LOG_DET: Atom = {
  name: 'logDet',
  curvature: CONCAVE,
  sign: anySign,
  monotonicity: notMonotone,
  hasDomain: true,
  symmetric: true,
  value: (x) => logDeterminant(x),
  // [diag(L) L'; L X] ⪰ 0 for a lower triangle L, and t ≤ Σ log Lᵢᵢ (Ben-Tal and Nemirovski, 2001).
  conic(problem, t, x) {
    const n = Math.sqrt(x.length);
    const triangle = Array.from({ length: (n * (n + 1)) / 2 }, () => problem.variable());
    const L = (i: number, j: number): Form => (i < j ? Form.of(0) : triangle[inTriangle(i, j, n)]);
    problem.semidefinite(2 * n, (i, j) => {
      if (j >= n) return x[(i - n) * n + j - n];
      if (i >= n) return L(i - n, j);
      return i === j ? L(i, i) : Form.of(0);
    });
    const logs = Array.from({ length: n }, () => problem.variable());
    for (const [i, log] of logs.entries()) problem.exponential(log, ONE, L(i, i));
    problem.nonnegative(Form.sum(logs).minus(t));
  },
};

/** The logarithm of the determinant of a symmetric matrix, which it keeps positive definite. */
export function logDet<A extends Operand>(X: A): Concave<A> {
  return apply(LOG_DET, symmetric(X, 'logDet'));
}
