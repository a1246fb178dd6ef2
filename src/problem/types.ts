/** A vector given by its nonzero entries. Indices start at 0; repeats add up. */
export interface SparseVector {
  size: number;
  indices: ArrayLike<number>;
  values: ArrayLike<number>;
}

/** A dense or sparse vector. */
export type Vector = ArrayLike<number> | SparseVector;

/** A vector of limits, in which `null` (JSON's spelling of Infinity) is no limit. */
export type Limits = ArrayLike<number | null> | SparseVector;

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
export type Matrix = readonly ArrayLike<number>[] | DenseMatrix | CscMatrix | CsrMatrix | TripletMatrix;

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
  f: Vector;
  socConstraints?: Cone | readonly Cone[] | null;
  A?: Matrix | null;
  b?: Limits | null;
  /** MATLAB's other name for `A`. */
  Aineq?: Matrix | null;
  /** MATLAB's other name for `b`. */
  bineq?: Limits | null;
  Aeq?: Matrix | null;
  beq?: Vector | null;
  lb?: Limits | number | null;
  ub?: Limits | number | null;
  /** Adds ½x'Hx. The whole symmetric matrix, positive semidefinite. */
  H?: Matrix | null;
  /** Added to `fval`. */
  offset?: number | null;
  sense?: 'min' | 'max' | null;
  /** One name for each variable, used in messages and by the command. */
  variableNames?: readonly string[] | null;
}
