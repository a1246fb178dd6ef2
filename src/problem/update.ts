/**
 * An update of vectors alone, which crosses to the native solver in one buffer and touches no matrix:
 *
 *     header | f | lb | ub | b | beq
 *
 * The header holds the offset, and then the fields that are given, as bits. The others' places are skipped.
 */

import { type Fields, isNone, readScalar } from './lists.js';
import { HEADER_LENGTH } from './packer.js';
import { viewVector, writeBounds, writeUpperLimits, writeVector } from './vectors.js';
import type { Outline } from './write.js';

/** As in `update.rs`. */
const F = 1;
const LB = 2;
const UB = 4;
const B = 8;
const BEQ = 16;
const OFFSET = 32;

const BITS = new Map([
  ['f', F],
  ['lb', LB],
  ['ub', UB],
  ['b', B],
  ['bineq', B],
  ['beq', BEQ],
  ['offset', OFFSET],
]);

/** What `packVectors` wrote. Bounds are as they were given. */
export interface Vectors {
  given: number;
  lb: unknown;
  ub: unknown;
}

/** Writes a vector if it has this size. */
function writeSized(
  value: unknown,
  name: string,
  size: number,
  floats: Float64Array,
  at: number,
  write: typeof writeVector,
): boolean {
  const vector = viewVector(value, name);
  if (vector.size !== size || size === 0) return false;
  write(vector, floats, at, name);
  return true;
}

/** Checks and writes `changes`. Returns `null` if they hold anything else than these vectors in their old sizes. */
export function packVectors(changes: Fields, outline: Outline, floats: Float64Array): Vectors | null {
  // An instance of a class may have fields that are not enumerated.
  if (Object.getPrototypeOf(changes) !== Object.prototype) return null;
  let given = 0;
  for (const field in changes) {
    const bit = BITS.get(field);
    if (bit === undefined || given & bit) return null;
    given |= bit;
  }
  const { variables, inequalities, equalities } = outline;
  const firstRow = HEADER_LENGTH + 3 * variables;
  if (given & F && !writeSized(changes.f, 'f', variables, floats, HEADER_LENGTH, writeVector)) return null;
  if (given & B) {
    const name = 'b' in changes ? 'b' : 'bineq';
    if (!writeSized(changes[name], name, inequalities, floats, firstRow, writeUpperLimits)) return null;
  }
  if (
    given & BEQ &&
    !writeSized(changes.beq, 'beq', equalities, floats, firstRow + inequalities, writeVector)
  ) {
    return null;
  }
  const { lb, ub } = changes;
  if (given & LB) writeBounds(lb, variables, -Infinity, floats, HEADER_LENGTH + variables, 'lb');
  if (given & UB) writeBounds(ub, variables, Infinity, floats, HEADER_LENGTH + 2 * variables, 'ub');
  floats[0] = readScalar(changes.offset, 'offset');
  floats[1] = given;
  return { given, lb, ub };
}

/** A copy of part of `floats`, in the snapshot's old vector if it has one. */
function copied(old: unknown, floats: Float64Array, at: number, size: number): Float64Array {
  const copy = old instanceof Float64Array ? old : new Float64Array(size);
  for (let i = 0; i < size; i++) copy[i] = floats[at + i];
  return copy;
}

/** A number, or none, goes on to fit any number of variables. */
function keptBounds(bounds: unknown, old: unknown, floats: Float64Array, at: number, size: number): unknown {
  if (typeof bounds === 'number') return bounds;
  return isNone(bounds) ? undefined : copied(old, floats, at, size);
}

/** Brings a snapshot up to date with what `packVectors` wrote. */
export function keepVectors(
  snapshot: Fields,
  { given, lb, ub }: Vectors,
  outline: Outline,
  floats: Float64Array,
): void {
  const { variables, inequalities, equalities } = outline;
  const firstRow = HEADER_LENGTH + 3 * variables;
  if (given & F) snapshot.f = copied(snapshot.f, floats, HEADER_LENGTH, variables);
  if (given & LB) snapshot.lb = keptBounds(lb, snapshot.lb, floats, HEADER_LENGTH + variables, variables);
  if (given & UB) snapshot.ub = keptBounds(ub, snapshot.ub, floats, HEADER_LENGTH + 2 * variables, variables);
  if (given & B) snapshot.b = copied(snapshot.b, floats, firstRow, inequalities);
  if (given & BEQ) snapshot.beq = copied(snapshot.beq, floats, firstRow + inequalities, equalities);
  if (given & OFFSET) snapshot.offset = floats[0];
}
