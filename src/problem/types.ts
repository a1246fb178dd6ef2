import type { IntegerOptions, Options } from '../options/types.js';

/** A matrix of the ml-matrix package. */
export interface MlMatrix {
  readonly rows: number;
  readonly columns: number;
  to2DArray(): number[][];
}

/** A dense or sparse matrix of the mathjs package. */
export interface MathjsMatrix {
  size(): number[];
  storage(): string;
}

/** A vector given by its nonzero entries. Indices start at 0; repeats add up. */
export interface SparseVector {
  size: number;
  indices: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** A dense or sparse vector, or one row or column from ml-matrix or mathjs. */
export type Vector = ArrayLike<number> | SparseVector | MlMatrix | MathjsMatrix;

/** A vector of limits, in which `null` (JSON's spelling of Infinity) is no limit. */
export type Limits = ArrayLike<number | null> | Vector;

/** A dense matrix, row after row. */
export interface DenseMatrix {
  rows: number;
  cols: number;
  data: ArrayLike<number>;
}

/** A sparse matrix in compressed columns. */
export interface CscMatrix {
  rows: number;
  cols: number;
  colPtr: ArrayLike<number>;
  rowIndices: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** A sparse matrix in compressed rows. */
export interface CsrMatrix {
  rows: number;
  cols: number;
  rowPtr: ArrayLike<number>;
  colIndices: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** A sparse matrix as triplets. Repeats add up. */
export interface TripletMatrix {
  rows: number;
  cols: number;
  rowIndices: ArrayLike<number>;
  colIndices: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** A matrix: a list of rows, or one of the dense and sparse forms. Indices start at 0. */
export type Matrix =
  | readonly ArrayLike<number>[]
  | DenseMatrix
  | CscMatrix
  | CsrMatrix
  | TripletMatrix
  | MlMatrix
  | MathjsMatrix;

/** The constraint ‖Ax − b‖ ≤ d'x − gamma. */
export interface SecondOrderCone {
  A: Matrix;
  b: Vector;
  d: Vector;
  gamma: number;
}

/** Many cones at once: each block t of Gx − h has ‖t₂..‖ ≤ t₁. */
export interface StackedCones {
  G: Matrix;
  h: Vector;
  sizes: ArrayLike<number>;
  /** One flag for each block. A flagged block has ‖t₃..‖² ≤ 2 t₁ t₂ and t₁, t₂ ≥ 0 instead. */
  rotated?: ArrayLike<boolean>;
}

/** The constraint ‖Ax − b‖² ≤ 2(d1'x − gamma1)(d2'x − gamma2), with both factors nonnegative. */
export interface RotatedCone {
  A: Matrix;
  b: Vector;
  d1: Vector;
  gamma1: number;
  d2: Vector;
  gamma2: number;
}

/** A cone constraint, as the builders return it. */
export type Cone = SecondOrderCone | StackedCones | RotatedCone;

/** Each three rows (r, s, t) of Gx − h have s·exp(r/s) ≤ t and s ≥ 0. */
export interface ExponentialCones {
  kind: 'exponential';
  G: Matrix;
  h: Vector;
}

/** Each three rows (r, s, t) of Gx − h have r^α s^(1−α) ≥ |t| and r, s ≥ 0. */
export interface PowerCones {
  kind: 'power';
  G: Matrix;
  h: Vector;
  /** One α for all the cones, or one for each; between 0 and 1, both excluded. */
  alphas: number | ArrayLike<number>;
}

/** Gx − h is the lower triangle, column by column, of a positive semidefinite matrix. */
export interface SemidefiniteCone {
  kind: 'semidefinite';
  G: Matrix;
  h: Vector;
  /** The matrix's number of rows. */
  order: number;
}

/** An entry of a problem's `cones`, as the builders return it. */
export type ConicConstraint = ExponentialCones | PowerCones | SemidefiniteCone;

/** A cone program, as plain data. `[]`, `null` and `undefined` all mean "none". */
export interface Problem {
  /** The linear objective. Its length is the number of variables. */
  f: Vector;
  socConstraints?: Cone | readonly Cone[] | null;
  /** Exponential, power and semidefinite cones. */
  cones?: ConicConstraint | readonly ConicConstraint[] | null;
  /** The inequalities Ax ≤ b. */
  A?: Matrix | null;
  b?: Limits | null;
  /** MATLAB's other name for `A`. */
  Aineq?: Matrix | null;
  /** MATLAB's other name for `b`. */
  bineq?: Limits | null;
  /** The equalities Aeq x = beq. */
  Aeq?: Matrix | null;
  beq?: Vector | null;
  /** Lower bounds; a number bounds every variable. `null`, ±Infinity or a size of 1e20 and up is no bound. */
  lb?: Limits | number | null;
  /** Upper bounds, in the same forms as `lb`. */
  ub?: Limits | number | null;
  /** Adds ½x'Hx. The whole symmetric matrix, positive semidefinite. */
  H?: Matrix | null;
  /** Added to `fval`. */
  offset?: number | null;
  /** With 'max', H is negative semidefinite and `lambda` is that of minimising the negative. */
  sense?: 'min' | 'max' | null;
  /** One name for each variable, used in messages and by the command. */
  variableNames?: readonly string[] | null;
  /** One name for each row of `A`. */
  inequalityNames?: readonly string[] | null;
  /** One name for each row of `Aeq`. */
  equalityNames?: readonly string[] | null;
  /** One name for each entry of `lambda.soc`: each cone, and each block of `stackedcones`. */
  socNames?: readonly string[] | null;
  /** One name for each entry of `cones`. */
  coneNames?: readonly string[] | null;
  /** Options for this problem. Those given in a call take precedence, one by one. */
  options?: Options | null;
  /** Accepted because MATLAB's problem structures have it. */
  solver?: 'coneprog' | null;
}

/** A cone program in which some variables must be whole numbers. */
export interface IntegerProblem extends Problem {
  /** The indices of the integer variables, from 0. */
  integers: ArrayLike<number>;
  /** A point to start from. It need not be feasible. */
  x0?: Vector | null;
  options?: IntegerOptions | null;
}

/** Matches a problem without integers. Its overloads come first, so that `any` gives a plain `Result`. */
export interface ContinuousProblem extends Problem {
  integers?: undefined;
}

/** A problem that may or may not have integers. */
export interface AnyProblem extends Problem {
  integers?: ArrayLike<number> | null;
  x0?: Vector | null;
  options?: IntegerOptions | null;
}
