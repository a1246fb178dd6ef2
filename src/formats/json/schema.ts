/** The JSON format's mark, and which fields of a problem hold what. */

import type { Fields } from '../../problem/lists.js';

export const FORMAT = 'coneprog';
export const VERSION = 1;

/** `lower` and `upper` are vectors in which `null` is −∞ or +∞. A `list` is never sparse. */
export type Kind = 'vector' | 'lower' | 'upper' | 'matrix' | 'list' | 'cones' | 'other';
export type Schema = Readonly<Record<string, Kind>>;

export const PROBLEM: Schema = {
  sense: 'other',
  f: 'vector',
  H: 'matrix',
  offset: 'other',
  A: 'matrix',
  b: 'upper',
  Aineq: 'matrix',
  bineq: 'upper',
  Aeq: 'matrix',
  beq: 'vector',
  lb: 'lower',
  ub: 'upper',
  socConstraints: 'cones',
  variableNames: 'list',
  options: 'other',
  solver: 'other',
};

export const CONE: Schema = {
  A: 'matrix',
  b: 'vector',
  d: 'vector',
  gamma: 'other',
  d1: 'vector',
  gamma1: 'other',
  d2: 'vector',
  gamma2: 'other',
  G: 'matrix',
  h: 'vector',
  sizes: 'list',
  rotated: 'list',
};

export const SPARSE_VECTOR: Schema = { size: 'other', indices: 'list', values: 'list' };

export const SIZED_MATRIX: Schema = {
  rows: 'other',
  cols: 'other',
  data: 'list',
  rowPtr: 'list',
  colPtr: 'list',
  rowIndices: 'list',
  colIndices: 'list',
  values: 'list',
};

/** An object that is not a list. */
export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
