/** Reads every form of vector. */

import { vectorFromForeign } from './foreign.js';
import {
  asList,
  copyNumbers,
  type Fields,
  isCount,
  type List,
  readCount,
  readList,
  wrongIndex,
  wrongLength,
  wrongNumber,
  wrongType,
} from './lists.js';

/** A limit of this size or more is no limit. */
const NO_LIMIT = 1e20;

/** A vector whose shape is checked; its numbers are checked as they are copied. */
export interface VectorView {
  size: number;
  /** `null` for a dense vector. */
  indices: List | null;
  values: List;
}

function viewSparse(vector: Fields, name: string): VectorView {
  const size = readCount(vector.size, name, '.size');
  const indices = readList(vector.indices, name, '.indices');
  const values = readList(vector.values, name, '.values');
  if (indices.length !== values.length) {
    throw wrongLength(`${name}.indices`, indices.length, `its values have ${values.length}`);
  }
  return { size, indices, values };
}

/** Any form of vector; none has size 0. */
export function viewVector(vector: unknown, name: string): VectorView {
  if (Array.isArray(vector)) return { size: vector.length, indices: null, values: vector };
  if (vector === undefined || vector === null) return { size: 0, indices: null, values: [] };
  if (typeof vector === 'object') {
    if (vector instanceof Float64Array) return { size: vector.length, indices: null, values: vector };
    if ((vector as Fields).indices !== undefined) return viewSparse(vector as Fields, name);
    const plain = vectorFromForeign(vector as Fields);
    if (plain !== undefined) return viewVector(plain, name);
    const values = asList(vector);
    if (values !== undefined) return { size: values.length, indices: null, values };
  }
  const hint = typeof vector === 'number' ? `; write [${vector}] for one entry` : '';
  throw wrongType(name, vector, `a list of numbers or { size, indices, values }${hint}`);
}

/** Whether a value has the shape of a vector rather than of a problem. */
export function isVector(value: object): boolean {
  if (Array.isArray(value)) return true;
  if ('f' in value) return false;
  return ['length', 'indices', '0', 'to2DArray', 'storage', 'mathjs'].some((key) => key in value);
}

/** Writes a sparse vector out in full. A value that is not finite goes to `otherwise`. */
function scatter(
  vector: VectorView,
  indices: List,
  target: Float64Array,
  at: number,
  name: string,
  otherwise: (value: unknown, place: string) => number,
): void {
  const { size, values } = vector;
  for (let i = 0; i < size; i++) target[at + i] = 0;
  for (let k = 0; k < indices.length; k++) {
    const index = indices[k];
    const value = values[k];
    if (!isCount(index) || index >= size) throw wrongIndex(`${name}.indices[${k}]`, index, size);
    target[at + index] += Number.isFinite(value)
      ? (value as number)
      : otherwise(value, `${name}.values[${k}]`);
  }
}

function refuse(value: unknown, place: string): never {
  throw wrongNumber(place, value);
}

function infiniteLimit(value: unknown, place: string): number {
  if (value === Infinity || value === -Infinity) return value;
  if (value === null) return Infinity;
  throw wrongNumber(place, value, 'a number, or null for no limit');
}

/** Writes out a vector of finite numbers. */
export function writeVector(vector: VectorView, target: Float64Array, at: number, name: string): void {
  if (vector.indices === null) copyNumbers(vector.values, vector.size, target, at, name, '');
  else scatter(vector, vector.indices, target, at, name, refuse);
}

/** Like `writeVector`, but infinities pass and `null` becomes Infinity. */
function writeLimits(vector: VectorView, target: Float64Array, at: number, name: string): void {
  const { size, indices, values } = vector;
  if (indices !== null) {
    scatter(vector, indices, target, at, name, infiniteLimit);
    return;
  }
  for (let i = 0; i < size; i++) {
    const limit = values[i];
    if (typeof limit === 'number' && !Number.isNaN(limit)) target[at + i] = limit;
    else target[at + i] = limit === null ? Infinity : infiniteLimit(limit, `${name}[${i}]`);
  }
}

/** Writes out the right-hand sides of inequalities, with Infinity for no limit. */
export function writeUpperLimits(vector: VectorView, target: Float64Array, at: number, name: string): void {
  writeLimits(vector, target, at, name);
  for (let i = 0; i < vector.size; i++) {
    const limit = target[at + i];
    if (limit >= NO_LIMIT) target[at + i] = Infinity;
    else if (!(limit > -Infinity))
      throw wrongNumber(`${name}[${i}]`, limit, 'finite, or Infinity for no limit');
  }
}

/** Writes out one bound for each variable, with `unbounded` for no bound. */
export function writeBounds(
  bounds: unknown,
  variables: number,
  unbounded: number,
  target: Float64Array,
  at: number,
  name: string,
): void {
  let common = unbounded;
  if (typeof bounds === 'number') {
    if (Number.isNaN(bounds)) throw wrongNumber(name, bounds, 'a number or a vector');
    if (Math.abs(bounds) < NO_LIMIT) common = bounds;
  } else {
    const vector = viewVector(bounds, name);
    if (vector.size > 0) {
      if (vector.size !== variables) throw wrongLength(name, vector.size, `f has ${variables}`);
      writeLimits(vector, target, at, name);
      for (let j = at; j < at + variables; j++) if (!(Math.abs(target[j]) < NO_LIMIT)) target[j] = unbounded;
      return;
    }
  }
  for (let j = at; j < at + variables; j++) target[j] = common;
}
