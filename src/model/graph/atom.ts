/** The definition of a function that is not affine: all that the rest of the layer knows of it. */

import type { Form } from './form.js';
import type { Traits } from './traits.js';
import type { Numbers, Value } from './value.js';

/** What a definition may add to the problem. */
export interface Cones {
  /** A new free variable. */
  variable(): Form;
  /** The same value in at most one column, for a form that is about to be written many times. */
  single(form: Form): Form;
  nonnegative(form: Form): void;
  /** ‖tail‖ ≤ head. */
  secondOrder(head: Form, tail: readonly Form[]): void;
  /** ‖tail‖² ≤ 2uv, with u, v ≥ 0. */
  rotated(u: Form, v: Form, tail: readonly Form[]): void;
  /** s·exp(r/s) ≤ t, with s ≥ 0. */
  exponential(r: Form, s: Form, t: Form): void;
  /** r^α s^(1−α) ≥ |t|, with r, s ≥ 0. */
  power(r: Form, s: Form, t: Form, alpha: number): void;
  /** The symmetric matrix with these entries is positive semidefinite. Only i ≥ j is asked for. */
  semidefinite(order: number, entry: (i: number, j: number) => Form): void;
}

/** What a function that is written in terms of others may use. */
export interface Rewriter {
  /** A new free variable, over which the result is minimised if convex and maximised if concave. */
  variable(): Form;
  apply(atom: Atom, x: readonly Form[], y?: readonly Form[]): Form;
}

/** F'F is a matrix, with at most `raised` added to its diagonal if rounding had left it indefinite. */
export interface Factor {
  F: Value;
  raised: number;
}

/** A function of one or two arguments. `X` is a number or a list of them, and `F` likewise of forms. */
interface Definition<X, F> {
  name: string;
  /** Numbers that follow the arguments when the call is printed. */
  settings?: readonly number[];
  curvature: Traits;
  /** The sign of the result, from those of the arguments. */
  sign(x: Traits, y: Traits): Traits;
  /** The monotonicity in each argument, from their signs. */
  monotonicity(x: Traits, y: Traits): readonly Traits[];
  /** The function is not defined everywhere, and its cones keep the arguments where it is. */
  hasDomain?: boolean;
  /** The argument must be a symmetric matrix. */
  symmetric?: boolean;
  /** The rule that is broken, if the curvature is neither convex nor concave. */
  fault?: string;
  value(x: X, y: X): number;

  /** The function in terms of others. If it returns nothing, `conic` or `quadratic` serves. */
  rewrite?(problem: Rewriter, x: F, y: F): Form | undefined;
  /** Constrains f(x, y) ≤ t if the function is convex, and f(x, y) ≥ t if it is concave. */
  conic?(problem: Cones, t: Form, x: F, y: F): void;
  /** `conic` also bounds t on its other side, so t must be a variable of its own and not a caller's limit. */
  twoSided?: boolean;
  /** The function is x'Px = ‖Fx‖², with the identity for a matrix that is left out. */
  quadratic?: { P?: Value } & Partial<Factor>;
}

/** A function from all the entries of its arguments to one number, or one that goes entry by entry. */
export type Atom = Definition<Numbers, readonly Form[]> & { entrywise?: boolean };

/** A function that is applied to each entry of its arguments. */
export function entrywise({ value, rewrite, conic, ...rest }: Definition<number, Form>): Atom {
  return {
    ...rest,
    entrywise: true,
    value: (x, y) => value(x[0], y[0]),
    rewrite: rewrite && ((problem, x, y) => rewrite(problem, x[0], y[0])),
    conic: conic && ((problem, t, x, y) => conic(problem, t, x[0], y[0])),
  };
}
