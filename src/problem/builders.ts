/**
 * Builders of plain data. They keep their arguments as given and copy nothing. The solve checks them, when
 * it knows the number of variables and can say which constraint is at fault.
 */

import type {
  ExponentialCones,
  Matrix,
  PowerCones,
  RotatedCone,
  SecondOrderCone,
  SemidefiniteCone,
  StackedCones,
  TripletMatrix,
  Vector,
} from './types.js';

/** A sparse matrix from triplets. Every index starts at 0, and repeated entries add up. */
export function sparse(
  rowIndices: ArrayLike<number>,
  colIndices: ArrayLike<number>,
  values: ArrayLike<number>,
  rows: number,
  cols: number,
): TripletMatrix {
  return { rows, cols, rowIndices, colIndices, values };
}

/**
 * The constraint ‖Ax − b‖ ≤ d'x − gamma. Note the sign: a ball of radius r has `gamma = -r`.
 * `[]` or `null` for `b` or `d` stands for zeros.
 */
export function secondordercone(
  A: Matrix | null | undefined,
  b: Vector | null | undefined,
  d: Vector | null | undefined,
  gamma: number,
): SecondOrderCone {
  return { A: A ?? [], b: b ?? [], d: d ?? [], gamma };
}

/**
 * Many cones at once: Gx − h is cut into blocks of the given `sizes`, and each block t has ‖t₂..‖ ≤ t₁.
 * Each block has its own entry in `lambda.soc` and `lambda.socDual`.
 */
export function stackedcones(
  G: Matrix,
  h: Vector | null | undefined,
  sizes: ArrayLike<number>,
): StackedCones {
  return { G, h: h ?? [], sizes };
}

/**
 * The constraint ‖Ax − b‖² ≤ 2(d1'x − gamma1)(d2'x − gamma2), with both factors nonnegative.
 * Its `lambda.socDual` starts with the multipliers of the two factors, and `lambda.soc` is the first.
 */
export function rotatedcone(
  A: Matrix | null | undefined,
  b: Vector | null | undefined,
  d1: Vector | null | undefined,
  gamma1: number,
  d2: Vector | null | undefined,
  gamma2: number,
): RotatedCone {
  return { A: A ?? [], b: b ?? [], d1: d1 ?? [], gamma1, d2: d2 ?? [], gamma2 };
}

/** For `cones`: each three rows (r, s, t) of Gx − h have s·exp(r/s) ≤ t and s ≥ 0. */
export function exponentialcones(G: Matrix, h: Vector | null | undefined): ExponentialCones {
  return { kind: 'exponential', G, h: h ?? [] };
}

/**
 * For `cones`: each three rows (r, s, t) of Gx − h have r^α s^(1−α) ≥ |t| and r, s ≥ 0.
 * `alphas` is one α for all the cones, or one for each; between 0 and 1, both excluded.
 */
export function powercones(
  G: Matrix,
  h: Vector | null | undefined,
  alphas: number | ArrayLike<number>,
): PowerCones {
  return { kind: 'power', G, h: h ?? [], alphas };
}

/**
 * For `cones`: a symmetric matrix of `order` rows is positive semidefinite. Gx − h is its lower triangle,
 * column by column, in plain entries: no factor of √2. Its dual in `lambda.cones` has the same layout.
 */
export function semidefinitecone(G: Matrix, h: Vector | null | undefined, order: number): SemidefiniteCone {
  return { kind: 'semidefinite', G, h: h ?? [], order };
}
