/** Reads a problem's `integers` and `x0`. */

import { ConeprogError } from '../errors.js';
import { asList, copyIndices, isNone, wrongLength, wrongType } from './lists.js';
import { viewVector, writeVector } from './vectors.js';

/** The indices, or `null` without the field. An empty list still asks for an `IntegerResult`. */
export function readIntegers(value: unknown, variables: number): Uint32Array | null {
  if (value === undefined || value === null) return null;
  const list = asList(value);
  if (list === undefined) throw wrongType('integers', value, "a list of variables' indices");
  // A longer list repeats an index by this point.
  const count = Math.min(list.length, variables + 1);
  const indices = new Uint32Array(count);
  copyIndices(list, count, indices, 0, variables, 'integers', '');
  const seen = new Uint8Array(variables);
  indices.forEach((index, i) => {
    if (seen[index] === 1) {
      const message = `integers[${i}] is ${index}, as integers[${indices.indexOf(index)}] is`;
      throw new ConeprogError('INVALID_ARGUMENT', `${message}; list the index of each integer variable once`);
    }
    seen[index] = 1;
  });
  return indices;
}

export function readStart(
  value: unknown,
  integers: Uint32Array | null,
  variables: number,
): Float64Array | null {
  if (isNone(value)) return null;
  if (integers === null) {
    const advice = 'to start near an earlier solution, use a Solver with warmStart';
    throw new ConeprogError('INVALID_ARGUMENT', `x0 is only for a problem with integers; ${advice}`);
  }
  const vector = viewVector(value, 'x0');
  if (vector.size !== variables) throw wrongLength('x0', vector.size, `f has ${variables}`);
  const start = new Float64Array(variables);
  writeVector(vector, start, 0, 'x0');
  return start;
}
