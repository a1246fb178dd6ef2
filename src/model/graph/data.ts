/** Checks and copies the caller's data, in any form of vector or matrix that `coneprog` takes. */

import { defaultMemoryLimit } from '../../options/memory.js';
import { fromForeign, vectorFromForeign } from '../../problem/foreign.js';
import {
  asList,
  copyIndices,
  copyNumbers,
  type Fields,
  type List,
  readCount,
  wrongLength,
  wrongNumber,
  wrongType,
} from '../../problem/lists.js';
import { appendMatrix } from '../../problem/matrices.js';
import { copyRows } from '../../problem/pack.js';
import { Packer } from '../../problem/packer.js';
import { viewVector } from '../../problem/vectors.js';
import { checkedSize, SCALAR, shapeOf } from './shape.js';
import { Value } from './value.js';

/** How to read data. */
export interface Reading {
  /** For a limit: the infinity that means "no limit". `null` stands for it too. */
  noLimit?: number;
  /** Keeps one row or column from ml-matrix or mathjs a matrix. Otherwise it is a vector. */
  matrix?: boolean;
}

/** Below this many numbers, a plain array is much quicker to make than a typed one. */
const SHORT_LIST = 256;

function room(size: number): number[] | Float64Array {
  return size < SHORT_LIST ? new Array<number>(size) : new Float64Array(size);
}

/** An entry that is not a finite number. */
function readOther(entry: unknown, place: string, noLimit: number | undefined): number {
  if (noLimit === undefined) throw wrongNumber(place, entry);
  if (entry === noLimit || entry === null) return noLimit;
  throw wrongNumber(place, entry, `a finite number, or ${noLimit} for no limit`);
}

export function readNumber(number: number, place: string, noLimit?: number): number {
  return Number.isFinite(number) ? number : readOther(number, place, noLimit);
}

function readDense(list: List, name: string, noLimit: number | undefined): Value {
  const nested = typeof list[0] === 'object' && list[0] !== null;
  const rowAt = (i: number): List => {
    const row = nested ? asList(list[i]) : list;
    if (row === undefined) throw wrongType(`${name}[${i}]`, list[i], 'a row of numbers');
    return row;
  };
  const rows = nested ? list.length : 1;
  const cols = rowAt(0).length;
  const shape = nested ? shapeOf(rows, cols) : shapeOf(cols);
  const dense = room(checkedSize(shape));
  for (let i = 0; i < rows; i++) {
    const row = rowAt(i);
    if (row.length !== cols) throw wrongLength(`${name}[${i}]`, row.length, `the first row has ${cols}`);
    for (let j = 0; j < cols; j++) {
      const entry = row[j];
      if (typeof entry === 'number' && entry - entry === 0) dense[i * cols + j] = entry;
      else dense[i * cols + j] = readOther(entry, `${name}${nested ? `[${i}]` : ''}[${j}]`, noLimit);
    }
  }
  return new Value(shape, dense);
}

function readSparseVector(vector: Fields, name: string): Value {
  const { size, indices, values: given } = viewVector(vector, name);
  const count = given.length;
  const colIndices = new Uint32Array(count);
  const values = new Float64Array(count);
  copyIndices(indices as List, count, colIndices, 0, size, name, '.indices');
  copyNumbers(given, count, values, 0, name, '.values');
  return new Value(shapeOf(size), { rowPtr: [0, count], colIndices, values });
}

function readSizedMatrix(matrix: Fields, name: string): Value {
  const cols = readCount(matrix.cols, name, '.cols');
  const packer = Packer.take();
  packer.start(cols, name, defaultMemoryLimit());
  const rows = copyRows(packer, 0, appendMatrix(packer, matrix, name));
  packer.release();
  return new Value(shapeOf(rows.rows, cols), rows);
}

/** `name` says whose argument the data is, for messages. */
export function readData(data: unknown, name: string, reading: Reading = {}): Value {
  if (typeof data === 'number') return new Value(SCALAR, [readNumber(data, name, reading.noLimit)]);
  if (Array.isArray(data)) return readDense(data, name, reading.noLimit);
  if (typeof data === 'object' && data !== null) {
    const fields = data as Fields;
    if (fields.indices !== undefined) return readSparseVector(fields, name);
    if (fields.cols !== undefined) return readSizedMatrix(fields, name);
    const plain = (reading.matrix ? undefined : vectorFromForeign(fields)) ?? fromForeign(fields);
    if (plain !== undefined) return readData(plain, name, reading);
    const list = asList(data);
    if (list !== undefined && (list.length > 0 || 'length' in data)) {
      return readDense(list, name, reading.noLimit);
    }
  }
  throw wrongType(name, data, 'a number, a vector or a matrix');
}
