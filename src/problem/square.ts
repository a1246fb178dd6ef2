/** Reads the Q of a quadratic constraint, at a cost that follows its nonzeros if it is given as triplets. */

import { ConeprogError } from '../errors.js';
import { defaultMemoryLimit } from '../options/memory.js';
import { asList, copyIndices, type Fields, readList } from './lists.js';
import { copyRows, type PackedMatrix } from './pack.js';
import { Packer } from './packer.js';
import { appendSquare } from './write.js';

/** A square matrix whose row and column `i` belong to the variable `variables[i]`. */
export interface Square {
  matrix: PackedMatrix;
  variables: Uint32Array;
}

function pack(matrix: unknown, size: number, name: string, yardstick: string): PackedMatrix {
  const packer = Packer.take();
  packer.start(size, yardstick, defaultMemoryLimit());
  const packed = copyRows(packer, 0, appendSquare(packer, matrix, name) ? size : 0);
  packer.release();
  return packed.rows === size ? packed : { ...packed, rows: size, rowPtr: new Uint32Array(size + 1) };
}

function readIndices(value: unknown, size: number, name: string, part: string): Uint32Array {
  const list = readList(value, name, part);
  const indices = new Uint32Array(list.length);
  copyIndices(list, list.length, indices, 0, size, name, part);
  return indices;
}

/** The same triplets over only the variables that they touch. */
function packTouched(matrix: Fields, size: number, name: string): Square {
  const rowIndices = readIndices(matrix.rowIndices, size, name, '.rowIndices');
  const colIndices = readIndices(matrix.colIndices, size, name, '.colIndices');
  const variables = Uint32Array.from(new Set([...rowIndices, ...colIndices])).sort();
  const positions = new Map(Array.from(variables, (variable, i) => [variable, i]));
  const position = (variable: number): number => positions.get(variable) as number;
  const touched = {
    rows: variables.length,
    cols: variables.length,
    rowIndices: rowIndices.map(position),
    colIndices: colIndices.map(position),
    values: matrix.values,
  };
  return { matrix: pack(touched, variables.length, name, name), variables };
}

function hasFewTriplets(matrix: unknown, size: number): matrix is Fields {
  const { rows, cols, rowIndices, colIndices } = (matrix ?? {}) as Fields;
  const few = (indices: unknown): boolean => (asList(indices)?.length ?? size) < size;
  return rows === size && cols === size && few(rowIndices) && few(colIndices);
}

/** Checks and copies a matrix of `size` rows and columns; none is zero. `yardstick` is what has that size. */
export function packSquare(matrix: unknown, size: number, name: string, yardstick: string): Square {
  if (size >= 2 ** 32)
    throw new ConeprogError('MEMORY_LIMIT', `${yardstick} has ${size} variables, too many`);
  if (hasFewTriplets(matrix, size)) return packTouched(matrix, size, name);
  const packed = pack(matrix, size, name, yardstick);
  return { matrix: packed, variables: new Uint32Array(size).map((_, j) => j) };
}
