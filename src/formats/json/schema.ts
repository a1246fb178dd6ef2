/** The JSON format's mark, and which fields of a problem hold what. */

import type { Fields } from '../../problem/lists.js';
import type { IntegerProblem } from '../../problem/types.js';

export const FORMAT = 'coneprog';
export const VERSION = 2;

/** What version 2 added. A problem without these is written as version 1, which every release reads. */
export const NEWER_FIELDS = [
  'cones',
  'integers',
  'x0',
  'inequalityNames',
  'equalityNames',
  'socNames',
  'coneNames',
];
export const NEWER_OPTIONS = /"(polish|presolve|relativeGapTolerance|absoluteGapTolerance|maxNodes)"/i;

/**
 * `lower` and `upper` are vectors in which `null` is −∞ or +∞. A `list` is never sparse, and
 * `numbers` is a list or one number for all.
 */
export type Kind = 'vector' | 'lower' | 'upper' | 'matrix' | 'list' | 'numbers' | 'cones' | 'other';
export type Schema = Readonly<Record<string, Kind>>;

export const PROBLEM: Record<keyof IntegerProblem, Kind> = {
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
  cones: 'cones',
  integers: 'list',
  x0: 'vector',
  variableNames: 'list',
  inequalityNames: 'list',
  equalityNames: 'list',
  socNames: 'list',
  coneNames: 'list',
  options: 'other',
  solver: 'other',
};

export const CONE: Schema = {
  kind: 'other',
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
  alphas: 'numbers',
  order: 'other',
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
