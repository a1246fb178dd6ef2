/**
 * The public types of expressions. They catch plain mistakes, and leave the rest to run time.
 *
 * What the compiler knows of an expression is held in optional marks, which do not exist at run time. An
 * expression without a mark may be assigned to one with it and the other way round, so `cost = cost.plus(…)`
 * compiles whatever `cost` began as. Only marks that contradict each other are refused.
 */

import type { Limits, Matrix, Vector } from '../problem/types.js';

declare const hasVariables: unique symbol;
declare const curvature: unique symbol;
declare const isConstraint: unique symbol;

/** A number, or any vector or matrix that `coneprog` takes. It is copied by the call that gets it. */
export type Data = number | Vector | Matrix;

/** An expression, data, or a list of scalars or of rows that holds expressions. */
export type Operand = Expression | Data | readonly Operand[];

/** An immutable scalar, vector or matrix. Only scalars broadcast, and a matrix is listed row after row. */
export interface Expression {
  /** `[]` for a scalar, `[n]` for a vector and `[rows, cols]` for a matrix. */
  readonly shape: readonly number[];

  /** The sum, entry by entry. */
  plus<A extends Expression, B extends Operand>(this: A, other: B): Sum<A, B>;
  /** The difference, entry by entry. */
  minus<A extends Expression, B extends Operand>(this: A, other: B): Sum<A, Negated<B>>;
  /** The product, entry by entry. One of the two must be free of variables. */
  times<A extends Expression, B extends FactorOf<A>>(this: A, factor: B): Linear<A, B>;
  /** The quotient, entry by entry. The divisor must be free of variables. */
  dividedBy<A extends Expression>(this: A, divisor: WithoutVariables): Linear<A>;
  /** The negative. */
  neg<A extends Expression>(this: A): Negated<A>;

  /** Entry `i` of a vector, or entry `(i, j)` of a matrix. Indices start at 0. */
  at<A extends Expression>(this: A, i: number, j?: number): Like<A>;
  /** The entries of a vector, or the rows of a matrix, from `from` up to but not including `to`. */
  slice<A extends Expression>(this: A, from: number, to?: number): Like<A>;
  /** A row of a matrix, as a vector. */
  row<A extends Expression>(this: A, i: number): Like<A>;
  /** A column of a matrix, as a vector. */
  column<A extends Expression>(this: A, j: number): Like<A>;
  /** The transpose of a matrix. A scalar or a vector is its own. */
  transpose<A extends Expression>(this: A): Like<A>;

  /** The constraint convex ≤ concave, entry by entry. In data, `Infinity` is no limit. */
  le(this: ConvexOrAffine, limit: ConcaveOrAffine | Plain | Limits): Constraint;
  /** The constraint concave ≥ convex, entry by entry. In data, `-Infinity` is no limit. */
  ge(this: ConcaveOrAffine, limit: ConvexOrAffine | Plain | Limits): Constraint;
  /** The constraint affine = affine, entry by entry. */
  eq(this: Affine, other: Affine | Plain): Constraint;

  /** The expression in short, as messages show it. */
  toString(): string;
}

/** An expression that is known to hold variables, so it cannot multiply another such. */
export interface VariableExpression extends Expression {
  readonly [hasVariables]?: true;
}

/** An expression that is known to be convex and not affine. */
export interface ConvexExpression extends VariableExpression {
  readonly [curvature]?: 'convex';
}

/** An expression that is known to be concave and not affine. */
export interface ConcaveExpression extends VariableExpression {
  readonly [curvature]?: 'concave';
}

/** Data that may change between solves. */
export interface Parameter extends Expression {
  /** Gives it a new value of the same shape. Solutions that exist keep the old one. */
  set(value: Data): void;
}

/** What `le`, `ge`, `eq` and `semidefinite` return. It holds in a model that lists it. */
export interface Constraint {
  readonly [isConstraint]: true;
  /** The shape of its entries, and so of its dual. */
  readonly shape: readonly number[];
  /** The constraint in short, as messages show it. */
  toString(): string;
}

// What a call accepts. Each is named for the compiler's message.

export interface ConvexOrAffine extends Expression {
  readonly [curvature]?: 'convex';
}

export interface ConcaveOrAffine extends Expression {
  readonly [curvature]?: 'concave';
}

export interface Affine extends Expression {
  readonly [curvature]?: 'affine';
}

export interface ConstantExpression extends Expression {
  readonly [hasVariables]?: false;
}

/** An operand of which the compiler knows nothing. */
export type Plain = Data | readonly Operand[];

export type WithoutVariables = ConstantExpression | Plain;

export type FactorOf<A> = WithoutVariables | (Known<A> extends 'nothing' ? Expression : never);

// What a call returns. Each starts with `A extends unknown`, so that a type parameter counts as its bound.

type Known<A> = 0 extends 1 & A
  ? 'nothing'
  : typeof curvature extends keyof A
    ? NonNullable<A[typeof curvature]>
    : typeof hasVariables extends keyof A
      ? 'variables'
      : 'nothing';

type Choose<A, IfConvex, IfConcave, IfVariables, Otherwise> = A extends unknown
  ? Known<A> extends 'nothing'
    ? Otherwise
    : Known<A> extends 'convex'
      ? IfConvex
      : Known<A> extends 'concave'
        ? IfConcave
        : IfVariables
  : never;

type IfVariables<A, Then, Otherwise> = Choose<A, Then, Then, Then, Otherwise>;

export type Like<A> = Choose<A, ConvexExpression, ConcaveExpression, VariableExpression, Expression>;

export type Negated<A> = Choose<A, ConcaveExpression, ConvexExpression, VariableExpression, Expression>;

export type Sum<A, B> = Choose<
  A,
  ConvexExpression,
  ConcaveExpression,
  Choose<B, ConvexExpression, ConcaveExpression, VariableExpression, VariableExpression>,
  Like<B>
>;

/** A result whose curvature depends on the signs of data. */
export type Linear<A, B = number> = IfVariables<
  A,
  VariableExpression,
  IfVariables<B, VariableExpression, Expression>
>;

export type Convex<A, B = number> = IfVariables<
  A,
  ConvexExpression,
  IfVariables<B, ConvexExpression, Expression>
>;

export type Concave<A, B = number> = IfVariables<
  A,
  ConcaveExpression,
  IfVariables<B, ConcaveExpression, Expression>
>;
