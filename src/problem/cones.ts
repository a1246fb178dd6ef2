/** Appends cone constraints to a packer, each as rows G and constants h with Gx − h in the cone. */

import { ConeprogError } from '../errors.js';
import { counted, listed, nearest } from '../wording.js';
import { type Fields, isCount, isNone, readList, readScalar, wrongLength, wrongType } from './lists.js';
import { appendMatrix, appendRow } from './matrices.js';
import type { Packer } from './packer.js';
import { viewVector, writeVector } from './vectors.js';

const BUILDERS = 'a cone from secondordercone, stackedcones, rotatedcone or quadraticconstraint';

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

function kindOf(cone: Fields): number {
  let kinds = PLAIN | ROTATED | STACKED;
  for (const field in cone) {
    if ((kinds & kindsWith(field)) === 0) throw strayField(field, kinds);
    kinds &= kindsWith(field);
  }
  if (kinds === (PLAIN | ROTATED | STACKED) && !('A' in cone))
    throw wrongType('d', undefined, `part of ${BUILDERS}`);
  return kinds & -kinds;
}

function strayField(field: string, kinds: number): ConeprogError {
  const possible = Object.entries(FIELDS).filter(([kind]) => Number(kind) & kinds);
  const known = possible.flatMap(([, fields]) => fields);
  const advice =
    kindsWith(field) === 0
      ? `did you mean '${nearest(field, known)}'?`
      : `it takes ${listed(possible[0][1])}`;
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
  out.rhs[out.rows - 1] = readScalar(constant, constantName);
}

/** Appends a matrix and its constants, which are zeros if none are given. Returns the number of rows. */
function appendBody(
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

/** Appends `socConstraints`, and returns the entries that are stacks. */
export function appendCones(out: Packer, constraints: unknown): Stack[] {
  const stacks: Stack[] = [];
  if (isNone(constraints)) return stacks;
  const cones: unknown[] = Array.isArray(constraints) ? constraints : [constraints];
  const place = (entry: number): string =>
    cones === constraints ? `socConstraints[${entry}]` : 'socConstraints';
  for (let entry = 0; entry < cones.length; entry++) {
    const cone = cones[entry] as Fields;
    if (typeof cone !== 'object' || cone === null || Array.isArray(cone))
      throw wrongType(place(entry), cone, BUILDERS);
    try {
      const kind = kindOf(cone);
      if (kind === STACKED) {
        const first = out.coneCount;
        appendStacked(out, cone);
        stacks.push({ entry, first, count: out.coneCount - first });
      } else {
        appendSingle(out, cone, kind === ROTATED);
      }
    } catch (error) {
      // Each message starts with a field's name.
      throw error instanceof ConeprogError
        ? new ConeprogError(error.code, `${place(entry)}.${error.message}`)
        : error;
    }
  }
  return stacks;
}
