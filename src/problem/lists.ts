/**
 * Checked copies of the caller's lists into typed arrays. These loops touch every number of a problem, so
 * plain and typed arrays each get their own, and a message is put together only after a check has failed.
 * A place is `name + part`, such as 'A' and '.values'.
 */

import { ConeprogError } from '../errors.js';
import { describe, entries } from '../wording.js';

export type List = ArrayLike<unknown>;
export type Fields = Record<string, unknown>;

/** `[]`, `null` and `undefined`. */
export function isNone(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === 'object' && (value as List).length === 0);
}

export function isCount(value: unknown): value is number {
  return Number.isInteger(value) && (value as number) >= 0;
}

/** The value as a list, if it is one. JSON writes a typed array as an object with the keys 0, 1, … */
export function asList(value: unknown): List | undefined {
  if (Array.isArray(value)) return value;
  if (typeof value !== 'object' || value === null) return undefined;
  if (isCount((value as List).length)) return value as List;
  let next = 0;
  for (const key in value) if (key !== String(next++)) return undefined;
  return Object.prototype.toString.call(value) === '[object Object]' ? Object.values(value) : undefined;
}

/** A stretch of numbers as a plain list. It is several times as fast as `Array.from`. */
export function listOf(numbers: ArrayLike<number>, at: number, length: number): number[] {
  const list = new Array<number>(length);
  for (let i = 0; i < length; i++) list[i] = numbers[at + i];
  return list;
}

export function wrongType(place: string, value: unknown, expected: string): ConeprogError {
  const found = value === undefined ? 'missing' : describe(value);
  return new ConeprogError('INVALID_ARGUMENT', `${place} is ${found}, but it must be ${expected}`);
}

export function wrongNumber(place: string, value: unknown, expected = 'a finite number'): ConeprogError {
  return new ConeprogError('INVALID_NUMBER', `${place} is ${describe(value)}, but it must be ${expected}`);
}

export function wrongLength(place: string, length: number, but: string): ConeprogError {
  return new ConeprogError('SIZE_MISMATCH', `${place} has ${entries(length)}, but ${but}`);
}

export function readList(value: unknown, name: string, part: string): List {
  const list = asList(value);
  if (list === undefined) throw wrongType(name + part, value, 'a list of numbers');
  return list;
}

export function readCount(value: unknown, name: string, part: string): number {
  if (!isCount(value)) throw wrongType(name + part, value, 'a whole number, 0 or more');
  return value;
}

/** A finite number; none is 0. */
export function readScalar(value: unknown, name: string): number {
  if (Number.isFinite(value)) return value as number;
  if (isNone(value)) return 0;
  throw wrongNumber(name, value);
}

/** Keeps the rarer typed arrays out of the plain loops. Any other list may be a mere claim of a length. */
function plain(source: List, count: number): List {
  return ArrayBuffer.isView(source) ? Array.prototype.slice.call(source, 0, count) : source;
}

function copyPlainNumbers(source: List, count: number, target: Float64Array, at: number): number {
  for (let i = 0; i < count; i++) {
    const value = source[i];
    if (typeof value !== 'number' || value - value !== 0) return i;
    target[at + i] = value;
  }
  return -1;
}

function copyOtherNumbers(source: List, count: number, target: Float64Array, at: number): number {
  if (!ArrayBuffer.isView(source) || typeof source[0] !== 'number' || source.length !== count) {
    return copyPlainNumbers(plain(source, count), count, target, at);
  }
  target.set(source as ArrayLike<number>, at);
  // A finite sum clears four numbers at once.
  let k = at;
  while (k + 4 <= at + count && Number.isFinite(target[k] + target[k + 1] + (target[k + 2] + target[k + 3])))
    k += 4;
  for (; k < at + count; k++) if (!Number.isFinite(target[k])) return k - at;
  return -1;
}

/** Copies `count` finite numbers. */
export function copyNumbers(
  source: List,
  count: number,
  target: Float64Array,
  at: number,
  name: string,
  part: string,
): void {
  const bad = Array.isArray(source)
    ? copyPlainNumbers(source, count, target, at)
    : copyOtherNumbers(source, count, target, at);
  if (bad >= 0) throw wrongNumber(`${name}${part}[${bad}]`, source[bad]);
}

function copyPlainIndices(source: List, count: number, target: Uint32Array, at: number, end: number): number {
  for (let i = 0; i < count; i++) {
    const index = source[i];
    if (typeof index !== 'number' || index >>> 0 !== index || index >= end) return i;
    target[at + i] = index;
  }
  return -1;
}

function copyOtherIndices(source: List, count: number, target: Uint32Array, at: number, end: number): number {
  if (!(source instanceof Int32Array || source instanceof Uint32Array) || source.length !== count) {
    return copyPlainIndices(plain(source, count), count, target, at, end);
  }
  // A negative index wraps round to one that is too large.
  target.set(source, at);
  for (let i = 0; i < count; i++) if (target[at + i] >= end) return i;
  return -1;
}

/** Copies `count` whole numbers, each from 0 and below `end`. */
export function copyIndices(
  source: List,
  count: number,
  target: Uint32Array,
  at: number,
  end: number,
  name: string,
  part: string,
): void {
  const bad = Array.isArray(source)
    ? copyPlainIndices(source, count, target, at, end)
    : copyOtherIndices(source, count, target, at, end);
  if (bad >= 0) throw wrongIndex(`${name}${part}[${bad}]`, source[bad], end);
}

export function wrongIndex(place: string, index: unknown, end: number): ConeprogError {
  const allowed = end > 0 ? `it must be a whole number from 0 to ${end - 1}` : 'that dimension is empty';
  const hint = index === end && end > 0 ? ' (indices start at 0)' : '';
  return new ConeprogError('INDEX_OUT_OF_RANGE', `${place} is ${describe(index)}, but ${allowed}${hint}`);
}
