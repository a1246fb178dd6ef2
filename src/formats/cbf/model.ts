/** A problem in the terms of the Conic Benchmark Format. */

import type { PackedMatrix } from '../../problem/pack.js';
import type { PowerDomain } from '../cones.js';

/** The domains that have a fixed name. Those of power cones are `@k:POW` and `@k:POW*`. */
export const PLAIN_DOMAINS = ['F', 'L+', 'L-', 'L=', 'Q', 'QR', 'EXP', 'EXP*'] as const;

export type Domain = (typeof PLAIN_DOMAINS)[number] | PowerDomain;

/** The variables or the rows, cut into blocks that each lie in one domain. */
export interface Blocks<Kind = Domain> {
  total: number;
  domains: Kind[];
  sizes: number[];
}

/** Symmetric matrices, whose lower triangles follow one another. */
export interface Matrices {
  total: number;
  orders: number[];
  starts: number[];
}

/**
 * Optimise f'x + offset, with x in the domains of `variables` and Ax + b in those of `rows`. The triangles of
 * the semidefinite matrices follow the scalars, in x and in Ax + b.
 */
export interface CbfModel {
  maximize: boolean;
  variables: Blocks;
  rows: Blocks;
  matrixVariables: Matrices;
  matrixRows: Matrices;
  integers: number[];
  f: Float64Array;
  offset: number;
  A: PackedMatrix;
  b: Float64Array;
}
