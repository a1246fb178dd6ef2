/** Appends every form of matrix to a packer, as compressed rows. */

import { ConeprogError } from '../errors.js';
import { counted, describe } from '../wording.js';
import { fromForeign } from './foreign.js';
import {
  asList,
  copyIndices,
  copyNumbers,
  type Fields,
  isCount,
  isNone,
  type List,
  readCount,
  readList,
  wrongLength,
  wrongNumber,
  wrongType,
} from './lists.js';
import type { Packer } from './packer.js';
import type { VectorView } from './vectors.js';

const FORMS =
  'a list of rows, or an object with rows, cols and one of: data; rowPtr, colIndices and values; ' +
  'colPtr, rowIndices and values; rowIndices, colIndices and values';

function expectedWidth(out: Packer): string {
  return `${out.yardstick} has ${out.variables}`;
}

/**
 * Appends the nonzeros of the dense row at `from`. Returns the position of the first entry that is not a
 * finite number, or −1. Plain and typed arrays each have a copy of the loop, which V8 specialises.
 */
function appendDenseRow(out: Packer, source: List, from: number): number {
  const { ints, floats, variables } = out;
  let cursor = out.cursor;
  if (Array.isArray(source)) {
    for (let j = 0; j < variables; j++) {
      const value = source[from + j];
      if (typeof value !== 'number' || value - value !== 0) return from + j;
      ints[cursor] = j;
      floats[cursor] = value;
      if (value !== 0) cursor++;
    }
  } else {
    for (let j = 0; j < variables; j++) {
      const value = source[from + j];
      if (typeof value !== 'number' || value - value !== 0) return from + j;
      ints[cursor] = j;
      floats[cursor] = value;
      if (value !== 0) cursor++;
    }
  }
  out.cursor = cursor;
  out.ends[out.rows++] = cursor;
  return -1;
}

/** Appends a vector as one row; none is a row of zeros. */
export function appendRow(out: Packer, row: VectorView, name: string): void {
  const { size, indices, values } = row;
  if (size !== out.variables && values.length + size > 0) throw wrongLength(name, size, expectedWidth(out));
  const count = values.length;
  out.reserve(1, count, name);
  if (indices === null && count > 0) {
    const bad = appendDenseRow(out, values, 0);
    if (bad >= 0) throw wrongNumber(`${name}[${bad}]`, values[bad]);
    return;
  }
  if (indices !== null) {
    copyNumbers(values, count, out.floats, out.cursor, name, '.values');
    copyIndices(indices, count, out.ints, out.cursor, size, name, '.indices');
  }
  out.cursor += count;
  out.ends[out.rows++] = out.cursor;
}

function appendListOfRows(out: Packer, matrix: unknown[], name: string): void {
  const rows = matrix.length;
  const cols = out.variables;
  out.reserve(rows, 0, name);
  out.expect(rows * cols);
  for (let i = 0; i < rows; i++) {
    const row = asList(matrix[i]);
    if (row === undefined) {
      const hint = typeof matrix[i] === 'number' ? ' (a matrix of one row is written [[1, 2]])' : '';
      throw wrongType(`${name}[${i}]`, matrix[i], `a row of numbers${hint}`);
    }
    if (row.length !== cols) throw wrongLength(`${name}[${i}]`, row.length, expectedWidth(out));
    out.reserve(rows - i, cols, name);
    const bad = appendDenseRow(out, row, 0);
    if (bad >= 0) throw wrongNumber(`${name}[${i}][${bad}]`, row[bad]);
  }
}

function appendDense(out: Packer, rows: number, data: List, name: string): void {
  const cols = out.variables;
  if (data.length !== rows * cols) {
    throw wrongLength(`${name}.data`, data.length, `a matrix of ${rows} by ${cols} has ${rows * cols}`);
  }
  out.reserve(rows, 0, name);
  out.expect(rows * cols);
  for (let i = 0; i < rows; i++) {
    out.reserve(rows - i, cols, name);
    const bad = appendDenseRow(out, data, i * cols);
    if (bad >= 0) throw wrongNumber(`${name}.data[${bad}]`, data[bad]);
  }
}

/** Checks the pointers of a compressed matrix with this many rows or columns and entries. */
function readPointers(
  value: unknown,
  lines: number,
  count: number,
  name: string,
  part: string,
): ArrayLike<number> {
  const pointers = readList(value, name, part);
  if (pointers.length !== lines + 1) {
    const unit = part === '.rowPtr' ? 'row' : 'column';
    throw wrongLength(name + part, pointers.length, `it needs ${lines + 1} for ${counted(lines, unit)}`);
  }
  let least = 0;
  for (let i = 0; i <= lines; i++) {
    const pointer = pointers[i] as number;
    const most = i === 0 ? 0 : count;
    if (i === lines) least = count;
    if (!Number.isInteger(pointer) || pointer < least || pointer > most) {
      const rule = `pointers must rise from 0 to the number of values, ${count}`;
      throw new ConeprogError(
        'INDEX_OUT_OF_RANGE',
        `${name}${part}[${i}] is ${describe(pointer)}, but ${rule}`,
      );
    }
    least = pointer;
  }
  return pointers as ArrayLike<number>;
}

/** Copies the row or column indices of a sparse matrix to `at`. */
function copyEntryIndices(
  out: Packer,
  value: unknown,
  count: number,
  at: number,
  end: number,
  name: string,
  part: string,
): void {
  const indices = readList(value, name, part);
  if (indices.length !== count) throw wrongLength(name + part, indices.length, `its values have ${count}`);
  copyIndices(indices, count, out.ints, at, end, name, part);
}

function appendCompressedRows(out: Packer, matrix: Fields, rows: number, values: List, name: string): void {
  const count = values.length;
  const pointers = readPointers(matrix.rowPtr, rows, count, name, '.rowPtr');
  out.reserve(rows, count, name);
  const { cursor, ends } = out;
  copyEntryIndices(out, matrix.colIndices, count, cursor, out.variables, name, '.colIndices');
  copyNumbers(values, count, out.floats, cursor, name, '.values');
  for (let i = 0; i < rows; i++) ends[out.rows + i] = cursor + pointers[i + 1];
  out.rows += rows;
  out.cursor += count;
}

/** A counting sort of the triplets in the spare room: columns and values after `count` places, then rows. */
function sortByRow(out: Packer, rows: number, count: number): void {
  const { ints, floats, ends, cursor, rows: first } = out;
  const from = cursor + count;
  for (let i = first; i < first + rows; i++) ends[i] = 0;
  for (let k = from; k < from + count; k++) ends[first + ints[k + count]]++;
  for (let i = first, start = cursor; i < first + rows; i++) {
    const length = ends[i];
    ends[i] = start;
    start += length;
  }
  for (let k = from; k < from + count; k++) {
    const to = ends[first + ints[k + count]]++;
    ints[to] = ints[k];
    floats[to] = floats[k];
  }
  out.rows += rows;
  out.cursor = from;
}

/** Appends triplets or compressed columns. */
function appendUnsorted(out: Packer, matrix: Fields, rows: number, values: List, name: string): void {
  const count = values.length;
  const cols = out.variables;
  out.reserveForSorting(rows, count, name);
  const spare = out.cursor + count;
  if (matrix.colPtr === undefined) {
    copyEntryIndices(out, matrix.colIndices, count, spare, cols, name, '.colIndices');
  } else {
    const pointers = readPointers(matrix.colPtr, cols, count, name, '.colPtr');
    const { ints } = out;
    for (let j = 0, k = 0; j < cols; j++) {
      for (const end = pointers[j + 1]; k < end; k++) ints[spare + k] = j;
    }
  }
  copyEntryIndices(out, matrix.rowIndices, count, spare + count, rows, name, '.rowIndices');
  copyNumbers(values, count, out.floats, spare, name, '.values');
  sortByRow(out, rows, count);
}

function appendSized(out: Packer, matrix: Fields, name: string): void {
  const rows = readCount(matrix.rows, name, '.rows');
  const cols = readCount(matrix.cols, name, '.cols');
  if (cols !== out.variables) {
    if (rows === 0 && isNone(matrix.values ?? matrix.data)) return;
    throw new ConeprogError(
      'SIZE_MISMATCH',
      `${name} has ${counted(cols, 'column')}, but ${expectedWidth(out)}`,
    );
  }
  if (matrix.values === undefined) {
    if (matrix.data === undefined) throw wrongType(name, matrix, FORMS);
    appendDense(out, rows, readList(matrix.data, name, '.data'), name);
  } else {
    const append = matrix.rowPtr === undefined ? appendUnsorted : appendCompressedRows;
    append(out, matrix, rows, readList(matrix.values, name, '.values'), name);
  }
}

/** Appends a matrix with one column for each variable, and returns its number of rows. None has no rows. */
export function appendMatrix(out: Packer, matrix: unknown, name: string): number {
  const before = out.rows;
  if (Array.isArray(matrix)) {
    appendListOfRows(out, matrix, name);
  } else if (matrix !== undefined && matrix !== null) {
    if (typeof matrix !== 'object') throw wrongType(name, matrix, FORMS);
    if ((matrix as Fields).cols !== undefined) {
      appendSized(out, matrix as Fields, name);
    } else if (!isNone(matrix)) {
      const plain = fromForeign(matrix as Fields);
      if (plain === undefined) throw wrongType(name, matrix, FORMS);
      appendMatrix(out, plain, name);
    }
  }
  return out.rows - before;
}

/** The number of rows that a matrix seems to have; whether it is sound shows when it is packed. */
export function apparentRows(matrix: unknown): number {
  if (Array.isArray(matrix)) return matrix.length;
  if (typeof matrix !== 'object' || matrix === null) return 0;
  const { rows } = matrix as Fields;
  return isCount(rows) ? rows : apparentRows(fromForeign(matrix as Fields));
}
