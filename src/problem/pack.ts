/** One canonical form for every way of writing a problem. */

import { defaultSettings, withOptions } from '../options/settings.js';
import type { PackedConic } from './conics.js';
import { checkFields } from './fields.js';
import type { Names } from './names.js';
import { HEADER_LENGTH, Packer } from './packer.js';
import type { AnyProblem } from './types.js';
import { type Outline, writeProblemTo } from './write.js';

/** Compressed rows. Within a row, entries may be unsorted, repeated (they add up) or zero. */
export interface PackedMatrix {
  rows: number;
  cols: number;
  rowPtr: Uint32Array;
  colIndices: Uint32Array;
  values: Float64Array;
}

/** A checked problem that shares nothing with the caller's. f, H and the offset are in its own sense. */
export interface PackedProblem extends Names {
  f: Float64Array;
  H: PackedMatrix | null;
  offset: number;
  maximize: boolean;
  /**
   * The inequalities a'x ≤ rhs, the equalities a'x = rhs, each second-order cone's G and then the G of each entry
   * of `cones`, with Gx − rhs in the cone.
   */
  rows: PackedMatrix;
  /** Infinity for an inequality without a limit. */
  rhs: Float64Array;
  inequalities: number;
  equalities: number;
  /** Each second-order cone's number of rows, heads first. */
  coneSizes: Uint32Array;
  rotated: boolean[];
  cones: readonly PackedConic[];
  /** −Infinity for no bound. */
  lb: Float64Array;
  /** Infinity for no bound. */
  ub: Float64Array;
  /** In the caller's order; `null` if the problem has no such field. */
  integers: Uint32Array | null;
  x0: Float64Array | null;
}

/** A copy of `rows` of the packer's rows, from row `first`. */
export function copyRows(packer: Packer, first: number, rows: number): PackedMatrix {
  const start = first === 0 ? HEADER_LENGTH : packer.ends[first - 1];
  const rowPtr = new Uint32Array(rows + 1);
  for (let i = 0; i < rows; i++) rowPtr[i + 1] = packer.ends[first + i] - start;
  const end = start + rowPtr[rows];
  const colIndices = packer.ints.slice(start, end);
  return { rows, cols: packer.variables, rowPtr, colIndices, values: packer.floats.slice(start, end) };
}

/** A copy of f, lb or ub from a finished packer. */
export function copyVariableVector(packer: Packer, outline: Outline, name: 'f' | 'lb' | 'ub'): Float64Array {
  const at = packer.cursor + outline.rows + outline.variables * ['f', 'lb', 'ub'].indexOf(name);
  return packer.floats.slice(at, at + outline.variables);
}

/** A copy of the cones' sizes and kinds. */
export function copyCones(packer: Packer): Pick<PackedProblem, 'coneSizes' | 'rotated'> {
  const coneSizes = new Uint32Array(packer.coneCount);
  const rotated: boolean[] = [];
  for (let i = 0; i < coneSizes.length; i++) {
    coneSizes[i] = packer.cones[i] >>> 1;
    rotated.push((packer.cones[i] & 1) === 1);
  }
  return { coneSizes, rotated };
}

/**
 * Checks a problem and its options, and returns its canonical form. Symmetry and convexity of H are left
 * to the solver. The shapes are the API's: a number is not a vector, nor a flat list a matrix.
 */
export function packProblem(problem: AnyProblem): PackedProblem {
  checkFields(problem, 'the problem');
  const { memoryLimit } = withOptions(defaultSettings(), problem.options);
  const packer = Packer.take();
  const outline = writeProblemTo(packer, problem, memoryLimit);
  const packed: PackedProblem = {
    f: copyVariableVector(packer, outline, 'f'),
    H: outline.quadratic ? copyRows(packer, outline.rows, outline.variables) : null,
    offset: packer.floats[0],
    maximize: outline.maximize,
    rows: copyRows(packer, 0, outline.rows),
    rhs: packer.rhs.slice(0, outline.rows),
    inequalities: outline.inequalities,
    equalities: outline.equalities,
    ...copyCones(packer),
    lb: copyVariableVector(packer, outline, 'lb'),
    ub: copyVariableVector(packer, outline, 'ub'),
    cones: outline.conics,
    integers: outline.integers,
    x0: outline.x0,
    ...outline.names,
  };
  packer.release();
  return packed;
}
