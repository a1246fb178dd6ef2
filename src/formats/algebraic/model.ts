/** A problem as MPS and LP files state it: named variables, and named rows that each lie in an interval. */

import type { PackedMatrix } from '../../problem/pack.js';
import type { ConeDomain } from '../cones.js';
import type { Entries } from '../entries.js';
import type { Columns } from './columns.js';

export interface Row {
  name: string;
  lower: number;
  upper: number;
  /** Which side a row keeps that has no limit on either. */
  type: 'L' | 'G' | 'E';
}

/** A row's quadratic part: each entry is one term, value · x[row] · x[col]. */
export interface QuadraticTerms {
  terms: Entries;
  line: number;
}

/** A cone on variables. */
export interface VariableCone {
  name: string;
  domain: ConeDomain;
  members: number[];
}

export interface AlgebraicModel {
  columns: Columns;
  maximize: boolean;
  f: Float64Array;
  offset: number;
  H?: PackedMatrix;
  matrix: PackedMatrix;
  /** A row of `matrix`, or nothing if it is no constraint. */
  row(index: number): Row | undefined;
  quadraticRows: Map<number, QuadraticTerms>;
  cones: VariableCone[];
}
