/** Quadratic functions, which go to H in an objective and to one cone in a constraint. */

import { ConeprogError } from '../../errors.js';
import { raisedFactors } from '../../problem/cones.js';
import type { CsrMatrix } from '../../problem/types.js';
import { quadraticconstraint } from '../../solve/quadratic.js';
import { apply, build, isFactor, toTerm, typed } from '../expression.js';
import { type Atom, entrywise, type Factor } from '../graph/atom.js';
import { hasVariables, type Nonlinear } from '../graph/node.js';
import { inWords, mismatch, orderOf, SCALAR, shapeOf, sizeOf } from '../graph/shape.js';
import {
  AFFINE,
  CONCAVE,
  CONVEX,
  DECREASING,
  NONNEGATIVE,
  NONPOSITIVE,
  scaled,
  ZERO,
} from '../graph/traits.js';
import { type Numbers, Value } from '../graph/value.js';
import type { Convex, Expression, FactorOf, Linear, Operand } from '../types.js';
import { dot, matmul, reshape } from './affine.js';
import { ABS } from './piecewise.js';
import { anySign, checkNoMore, checkSetting, nonnegative, notMonotone, total, withSize } from './rules.js';

export const SQUARE = entrywise({
  name: 'square',
  curvature: CONVEX,
  sign: nonnegative,
  monotonicity: withSize,
  value: (x) => x * x,
  quadratic: {},
});

/** The square of each entry. */
export function square<A extends Operand>(e: A): Convex<A> {
  return apply(SQUARE, e);
}

const SUM_SQUARES: Atom = {
  name: 'sumSquares',
  curvature: CONVEX,
  sign: nonnegative,
  monotonicity: withSize,
  value: (x) => total(x, (entry) => entry * entry),
  quadratic: {},
};

/** The sum of the squares of all the entries. */
export function sumSquares<A extends Operand>(e: A, ...extra: []): Convex<A> {
  checkNoMore(extra, 'sumSquares', 'it takes all the entries of one expression or list');
  return apply(SUM_SQUARES, e);
}

const QUAD_OVER_LIN: Atom = {
  name: 'quadOverLin',
  curvature: CONVEX,
  sign: nonnegative,
  monotonicity: (x) => [x, DECREASING],
  hasDomain: true,
  value(x, y) {
    const squares = SUM_SQUARES.value(x, y);
    return y[0] < 0 ? NaN : squares && squares / y[0];
  },
  rewrite: (problem, x, [y]) =>
    y.isConstant && y.constant > 0 ? problem.apply(SUM_SQUARES, x).times(1 / y.constant) : undefined,
  conic: (problem, t, x, [y]) => problem.rotated(t, y.times(0.5), x),
};

/** The sum of the squares of `e` over the scalar `t`, which it keeps nonnegative. */
export function quadOverLin<A extends Operand, B extends Operand>(e: A, t: B): Convex<A, B> {
  const divisor = toTerm(t, 'the second argument of quadOverLin');
  if (sizeOf(divisor.shape) !== 1) {
    throw mismatch(
      `the second argument of quadOverLin is ${inWords(divisor.shape)}, but it must be a scalar`,
    );
  }
  return apply(QUAD_OVER_LIN, e, divisor);
}

/** Of each entry: e² where |e| ≤ M, and 2M|e| − M² beyond. */
export function huber<A extends Operand>(e: A, M = 1): Convex<A> {
  checkSetting(M, 'M of huber', M > 0 && M < Infinity, 'a finite, positive number');
  const atom = entrywise({
    name: 'huber',
    settings: [M],
    curvature: CONVEX,
    sign: nonnegative,
    monotonicity: withSize,
    value: (x) => (Math.abs(x) <= M ? x * x : M * (2 * Math.abs(x) - M)),
    // The least of u² + 2M|v| over u + v = x.
    rewrite(problem, x) {
      const v = problem.variable();
      return problem.apply(SQUARE, [x.minus(v)]).plus(problem.apply(ABS, [v]).times(2 * M));
    },
  });
  return apply(atom, e);
}

function formValue(P: Value, x: Numbers): number {
  const { rowPtr, colIndices, values } = P.sparse;
  let sum = 0;
  for (let i = 0; i < x.length; i++) {
    let row = 0;
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) row += values[k] * x[colIndices[k]];
    sum += x[i] * row;
  }
  return sum;
}

/** F with F'F = P, or nothing if P is not positive semidefinite. */
function factorOf(P: Value): Factor | undefined {
  try {
    const F = quadraticconstraint({ rows: P.rows, cols: P.cols, ...P.sparse }, [], 0).A as CsrMatrix;
    return { F: new Value(shapeOf(F.rows, P.cols), F), raised: raisedFactors.get(F) ?? 0 };
  } catch (error) {
    if (!(error instanceof ConeprogError)) throw error;
    if (error.code === 'NOT_CONVEX') return undefined;
    throw new ConeprogError(error.code, `in quadForm, ${error.message.replace(/\bQ\b/g, 'P')}`);
  }
}

function quadFormOf(P: Value): Atom {
  const common = { name: 'quadForm', value: (x: Numbers) => formValue(P, x) };
  const factor = factorOf(P);
  if (factor !== undefined) {
    const monotonicity = P.sign & NONNEGATIVE ? withSize : notMonotone;
    return { ...common, curvature: CONVEX, sign: nonnegative, monotonicity, quadratic: { P, ...factor } };
  }
  const negated = P.times(-1);
  const negatedFactor = factorOf(negated);
  if (negatedFactor === undefined) {
    const fault = 'the matrix must be positive or negative semidefinite, but it is indefinite';
    return { ...common, curvature: 0, sign: anySign, monotonicity: notMonotone, fault };
  }
  const convex: Atom = {
    ...SUM_SQUARES,
    value: (x) => -common.value(x),
    quadratic: { P: negated, ...negatedFactor },
  };
  return {
    ...common,
    curvature: CONCAVE,
    sign: () => NONPOSITIVE,
    monotonicity: P.sign & NONPOSITIVE ? (x) => [scaled(x, NONPOSITIVE)] : notMonotone,
    rewrite: (problem, x) => problem.apply(convex, x).neg(),
  };
}

/** What holds of a form whose matrix is a parameter, for the best value that it could have. */
const UNSETTLED: Atom = {
  name: 'quadForm',
  curvature: AFFINE,
  sign: () => ZERO,
  monotonicity: () => [ZERO],
  value: () => NaN,
};

/** A matrix is factorised once. */
const forms = new WeakMap<Value, Atom>();

const QUAD_FORM: Nonlinear = {
  kind: 'nonlinear',
  hasFactor: true,
  atom(P) {
    if (P === undefined) return UNSETTLED;
    if (!forms.has(P)) forms.set(P, quadFormOf(P));
    return forms.get(P) as Atom;
  },
};

/**
 * e'Pe for a vector `e` and a symmetric matrix `P`. It is convex if P is positive semidefinite and concave if P is
 * negative semidefinite. If `e` is data, P may hold variables instead.
 */
export function quadForm<A extends Operand, B extends FactorOf<A>>(e: A, P: B): Linear<A, B> {
  const x = toTerm(e, 'the first argument of quadForm');
  const matrix = toTerm(P, 'the second argument of quadForm', { matrix: true });
  const order = orderOf(matrix.shape, 'quadForm');
  if (sizeOf(x.shape) !== order || (x.shape.length === 2 && !x.shape.includes(1))) {
    throw mismatch(
      `quadForm got ${inWords(x.shape)} and ${inWords(matrix.shape)}, but it needs a vector of ${order}`,
    );
  }
  if (hasVariables(x) && isFactor(matrix, x, 'quadForm')) return typed(build(QUAD_FORM, SCALAR, x, matrix));
  const vector = reshape(typed<Expression>(x), order);
  return dot(vector, matmul(typed<Expression>(matrix), vector)) as Linear<A, B>;
}
