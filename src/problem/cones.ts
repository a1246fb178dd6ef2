/** Appends cone constraints to a packer, each as rows G and constants h with Gx − h in the cone. */

import { ConeprogError } from '../errors.js';
import { closest, counted, listed } from '../wording.js';
import { type Fields, isCount, isNone, readList, wrongLength, wrongNumber, wrongType } from './lists.js';
import { appendMatrix, appendRow } from './matrices.js';
import type { Packer } from './packer.js';
import { viewVector, writeVector } from './vectors.js';

const BUILDERS = 'a cone from secondordercone, stackedcones, rotatedcone or quadraticconstraint';

/**
 * The cones' matrices that come from a Q which rounding left indefinite, and the most that was added to its
 * diagonal. It serves the message alone, so a cone stays plain data.
 */
export const raisedFactors = new WeakMap<object, number>();

/** The kinds of cone, as bits. */
const PLAIN = 1;
const ROTATED = 2;
const STACKED = 4;

const FIELDS = {
  [PLAIN]: ['A', 'b', 'd', 'gamma'],
  [ROTATED]: ['A', 'b', 'd1', 'gamma1', 'd2', 'gamma2'],
  [STACKED]: ['G', 'h', 'sizes', 'rotated'],
};

/** The kinds that have this field: `FIELDS` turned round, as a switch since it runs for every cone. */
function kindsWith(field: string): number {
  switch (field) {
    case 'A':
    case 'b':
      return PLAIN | ROTATED;
    case 'd':
    case 'gamma':
      return PLAIN;
    case 'd1':
    case 'gamma1':
    case 'd2':
    case 'gamma2':
      return ROTATED;
    case 'G':
    case 'h':
    case 'sizes':
    case 'rotated':
      return STACKED;
    default:
      return 0;
  }
}

/** The kind of cone that an object's fields describe, or 0 if it has none. */
function kindOf(cone: Fields): number {
  let kinds = PLAIN | ROTATED | STACKED;
  for (const field in cone) {
    if ((kinds & kindsWith(field)) === 0) throw strayField(field, kinds);
    kinds &= kindsWith(field);
  }
  if (kinds !== (PLAIN | ROTATED | STACKED)) return kinds & -kinds;
  // An instance of a class may have its fields as getters, which are not enumerated.
  return 'G' in cone ? STACKED : 'd1' in cone ? ROTATED : 'd' in cone ? PLAIN : 0;
}

function strayField(field: string, kinds: number): ConeprogError {
  if (field === 'kind') {
    const advice = "exponential, power and semidefinite cones belong in the problem's field cones";
    return new ConeprogError('UNKNOWN_FIELD', `kind is not a field of a second-order cone; ${advice}`);
  }
  const possible = Object.entries(FIELDS).filter(([kind]) => Number(kind) & kinds);
  const known = possible.flatMap(([, fields]) => fields);
  const guess = kindsWith(field) === 0 ? closest(field, known) : undefined;
  const advice = guess === undefined ? `it takes ${listed(possible[0][1])}` : `did you mean '${guess}'?`;
  return new ConeprogError('UNKNOWN_FIELD', `${field} is not a field of this cone; ${advice}`);
}

function appendHead(
  out: Packer,
  row: unknown,
  constant: unknown,
  rowName: string,
  constantName: string,
): void {
  appendRow(out, viewVector(row, rowName), rowName);
  if (constant === undefined) throw wrongType(constantName, constant, 'a number');
  if (!Number.isFinite(constant)) throw wrongNumber(constantName, constant);
  out.rhs[out.rows - 1] = constant as number;
}

/** Appends a matrix and its constants, which are zeros if none are given. Returns the number of rows. */
export function appendBody(
  out: Packer,
  matrix: unknown,
  constants: unknown,
  matrixName: string,
  constantsName: string,
): number {
  const first = out.rows;
  const rows = appendMatrix(out, matrix, matrixName);
  const vector = viewVector(constants, constantsName);
  if (vector.size === rows) writeVector(vector, out.rhs, first, constantsName);
  else if (vector.size === 0) for (let i = first; i < out.rows; i++) out.rhs[i] = 0;
  else throw wrongLength(constantsName, vector.size, `${matrixName} has ${counted(rows, 'row')}`);
  return rows;
}

function appendStacked(out: Packer, cone: Fields): void {
  const rows = appendBody(out, cone.G, cone.h, 'G', 'h');
  const sizes = readList(cone.sizes ?? [], 'sizes', '');
  const flags = isNone(cone.rotated) ? null : readList(cone.rotated, 'rotated', '');
  if (flags !== null && flags.length !== sizes.length) {
    throw wrongLength('rotated', flags.length, `sizes has ${sizes.length}`);
  }
  let total = 0;
  for (let i = 0; i < sizes.length; i++) {
    const size = sizes[i];
    const rotated = flags === null ? false : flags[i];
    if (typeof rotated !== 'boolean') throw wrongType(`rotated[${i}]`, rotated, 'true or false');
    const least = rotated ? 2 : 1;
    if (!isCount(size) || size < least)
      throw wrongType(`sizes[${i}]`, size, `a whole number, ${least} or more`);
    total += size;
    out.addCone(size, rotated);
  }
  if (total !== rows) {
    throw new ConeprogError('SIZE_MISMATCH', `sizes add up to ${total}, but G has ${counted(rows, 'row')}`);
  }
}

function appendSingle(out: Packer, cone: Fields, rotated: boolean): void {
  const first = out.rows;
  if (rotated) {
    appendHead(out, cone.d1, cone.gamma1, 'd1', 'gamma1');
    appendHead(out, cone.d2, cone.gamma2, 'd2', 'gamma2');
  } else {
    appendHead(out, cone.d, cone.gamma, 'd', 'gamma');
  }
  appendBody(out, cone.A, cone.b, 'A', 'b');
  out.addCone(out.rows - first, rotated);
}

/** An entry of `socConstraints` that holds `count` cones, the first of which is cone `first` of the problem. */
export interface Stack {
  entry: number;
  first: number;
  count: number;
}

/** Appends one entry of `socConstraints`, and returns its kind, or 0 if it is no cone. */
function appendCone(out: Packer, cone: unknown): number {
  if (typeof cone !== 'object' || cone === null || Array.isArray(cone)) return 0;
  const kind = kindOf(cone as Fields);
  if (kind === STACKED) appendStacked(out, cone as Fields);
  else if (kind !== 0) appendSingle(out, cone as Fields, kind === ROTATED);
  return kind;
}

/** The most that was added to the diagonal of any Q behind `socConstraints`, which have been appended. */
export function mostRaised(constraints: unknown): number {
  if (isNone(constraints)) return 0;
  let most = 0;
  for (const cone of Array.isArray(constraints) ? constraints : [constraints]) {
    most = Math.max(most, raisedFactors.get(cone.A ?? cone.G) ?? 0);
  }
  return most;
}

function place(constraints: unknown, entry: number): string {
  return Array.isArray(constraints) ? `socConstraints[${entry}]` : 'socConstraints';
}

/** Appends `socConstraints`, and returns the entries that are stacks. */
export function appendCones(out: Packer, constraints: unknown): Stack[] {
  const stacks: Stack[] = [];
  if (isNone(constraints)) return stacks;
  const cones: unknown[] = Array.isArray(constraints) ? constraints : [constraints];
  for (let entry = 0; entry < cones.length; entry++) {
    const first = out.coneCount;
    let kind: number;
    try {
      kind = appendCone(out, cones[entry]);
    } catch (error) {
      if (!(error instanceof ConeprogError)) throw error;
      // Each message starts with a field's name.
      throw new ConeprogError(error.code, `${place(constraints, entry)}.${error.message}`);
    }
    if (kind === 0) throw wrongType(place(constraints, entry), cones[entry], BUILDERS);
    if (kind === STACKED) stacks.push({ entry, first, count: out.coneCount - first });
  }
  return stacks;
}
