import type { Options } from '../options/types.js';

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

/** A cone program, as plain data. `[]`, `null` and `undefined` all mean "none". */
export interface Problem {
  /** The linear objective. Its length is the number of variables. */
  f: Vector;
  socConstraints?: Cone | readonly Cone[] | null;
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
  /** Options for this problem. Those given in a call take precedence, one by one. */
  options?: Options | null;
  /** Accepted because MATLAB's problem structures have it. */
  solver?: 'coneprog' | null;
}
