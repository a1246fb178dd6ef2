/** Appends a problem's `cones` to a packer: the exponential, power and semidefinite ones. */

import { ConeprogError } from '../errors.js';
import { counted, didYouMean, listed } from '../wording.js';
import { appendBody } from './cones.js';
import { asList, type Fields, isCount, isNone, wrongLength, wrongNumber, wrongType } from './lists.js';
import { apparentRows } from './matrices.js';
import type { Packer } from './packer.js';

/** In the order of their codes in `input.rs`. */
export const CONIC_KINDS = ['exponential', 'power', 'semidefinite'] as const;
type Kind = (typeof CONIC_KINDS)[number];

/** An entry of `cones`, which has `rows` of the problem's rows from row `first`. There is one α for each cone. */
export type PackedConic = { first: number; rows: number } & (
  | { kind: 'exponential' }
  | { kind: 'power'; alphas: Float64Array }
  | { kind: 'semidefinite'; order: number }
);

const FIELDS: Record<Kind, readonly string[]> = {
  exponential: ['kind', 'G', 'h'],
  power: ['kind', 'G', 'h', 'alphas'],
  semidefinite: ['kind', 'G', 'h', 'order'],
};

const BUILDERS =
  'a cone from exponentialcones, powercones or semidefinitecone (second-order cones belong in socConstraints)';

const NONE: readonly PackedConic[] = [];

/** The number of single cones in an entry. */
export function coneCount({ kind, rows }: PackedConic): number {
  return kind === 'semidefinite' ? 1 : rows / 3;
}

function readKind(cone: Fields): Kind {
  const kind = CONIC_KINDS.find((known) => known === cone.kind);
  if (kind === undefined) throw wrongType('kind', cone.kind, "'exponential', 'power' or 'semidefinite'");
  for (const field in cone) {
    if (FIELDS[kind].includes(field)) continue;
    const advice = didYouMean(field, FIELDS[kind]) || `; it takes ${listed(FIELDS[kind])}`;
    throw new ConeprogError('UNKNOWN_FIELD', `${field} is not a field of this cone${advice}`);
  }
  return kind;
}

function readAlpha(alpha: unknown, place: string): number {
  if (typeof alpha === 'number' && alpha > 0 && alpha < 1) return alpha;
  throw wrongNumber(place, alpha, 'a number between 0 and 1, both excluded');
}

function readAlphas(value: unknown, count: number): Float64Array {
  const alphas = new Float64Array(count);
  if (typeof value === 'number') return alphas.fill(readAlpha(value, 'alphas'));
  const list = asList(value);
  if (list === undefined) throw wrongType('alphas', value, 'a number, or a list with one for each cone');
  if (list.length === 1) return alphas.fill(readAlpha(list[0], 'alphas[0]'));
  if (list.length !== count) {
    throw wrongLength('alphas', list.length, `G has the rows of ${counted(count, 'cone')}`);
  }
  return alphas.map((_, i) => readAlpha(list[i], `alphas[${i}]`));
}

function appendSemidefinite(out: Packer, { G, h, order }: Fields): PackedConic {
  if (!isCount(order) || order === 0) throw wrongType('order', order, 'a whole number, 1 or more');
  const first = out.rows;
  const triangle = (order * (order + 1)) / 2;
  if (apparentRows(G) === triangle) out.admitBlock(order);
  const rows = appendBody(out, G, h, 'G', 'h');
  if (rows !== triangle) {
    const needed = `the lower triangle of a matrix of order ${order} has ${triangle}`;
    throw new ConeprogError('SIZE_MISMATCH', `G has ${counted(rows, 'row')}, but ${needed}`);
  }
  return { kind: 'semidefinite', first, rows, order };
}

function appendConic(out: Packer, cone: Fields): PackedConic {
  const kind = readKind(cone);
  if (kind === 'semidefinite') return appendSemidefinite(out, cone);
  const first = out.rows;
  const rows = appendBody(out, cone.G, cone.h, 'G', 'h');
  if (rows % 3 !== 0) {
    const message = `G has ${counted(rows, 'row')}, but ${kind} cones need a multiple of 3`;
    throw new ConeprogError('SIZE_MISMATCH', message);
  }
  if (kind === 'exponential') return { kind, first, rows };
  return { kind, first, rows, alphas: readAlphas(cone.alphas, rows / 3) };
}

/** Appends `cones`, and returns its entries. */
export function appendConics(out: Packer, constraints: unknown): readonly PackedConic[] {
  if (isNone(constraints)) return NONE;
  const isList = Array.isArray(constraints);
  return Array.from(isList ? constraints : [constraints], (cone: unknown, entry) => {
    const place = isList ? `cones[${entry}]` : 'cones';
    if (typeof cone !== 'object' || cone === null || !('kind' in cone))
      throw wrongType(place, cone, BUILDERS);
    try {
      return appendConic(out, cone as Fields);
    } catch (error) {
      if (!(error instanceof ConeprogError)) throw error;
      // Each message starts with a field's name.
      throw new ConeprogError(error.code, `${place}.${error.message}`);
    }
  });
}
