/** Recognises the quadratic rows that are convex, and states each as a second-order cone. */

import { ConeprogError } from '../../errors.js';
import type { PackedMatrix } from '../../problem/pack.js';
import type { CsrMatrix } from '../../problem/types.js';
import { quadraticconstraint } from '../../solve/quadratic.js';
import { Entries } from '../entries.js';

/** Σ value · x[index], plus a constant. */
export interface Affine {
  terms: [index: number, value: number][];
  constant: number;
}

/** The entries of a cone, heads first. */
export interface QuadraticCone {
  rotated: boolean;
  entries: Affine[];
}

/** The least and the greatest value that the file plainly allows a variable. */
export type Range = (variable: number) => [lower: number, upper: number];

/** Completing a square leaves rounding of this relative size, or that of twelve printed digits, for a zero. */
const CANCELLED = 1e-11;

const FORMS = "it must be convex, or x'Qx ≤ t² or x'Qx ≤ 2uv with a semidefinite Q";

function constant(value: number): Affine {
  return { terms: [], constant: value };
}

/** x'Qx + a'x + c ≤ 0, over only the variables that Q has. */
class Inequality {
  readonly variables: number[];
  readonly Q: PackedMatrix;
  readonly diagonal: Float64Array;
  /** Each variable's number of entries off the diagonal, and the last of those with its column. */
  readonly crossings: { count: number; partner: number; value: number }[];

  constructor(
    { count, rows, cols, values }: Entries,
    sign: number,
    readonly linear: Affine,
  ) {
    const local = new Map<number, number>();
    const number = (j: number): number => local.get(j) ?? local.set(j, local.size).size - 1;
    const halves = new Entries(2 * count);
    for (let k = 0; k < count; k++) {
      const [i, j] = [number(rows[k]), number(cols[k])];
      halves.add(i, j, (sign * values[k]) / 2, 0);
      halves.add(j, i, (sign * values[k]) / 2, 0);
    }
    this.variables = [...local.keys()];
    const Q = halves.compress(local.size, local.size);
    this.Q = Q;
    this.diagonal = new Float64Array(Q.rows);
    this.crossings = this.variables.map((_, i) => {
      const crossing = { count: 0, partner: -1, value: 0 };
      for (let k = Q.rowPtr[i]; k < Q.rowPtr[i + 1]; k++) {
        if (Q.colIndices[k] === i) this.diagonal[i] = Q.values[k];
        else if (Q.values[k] !== 0) {
          Object.assign(crossing, {
            count: crossing.count + 1,
            partner: Q.colIndices[k],
            value: Q.values[k],
          });
        }
      }
      return crossing;
    });
  }

  /** Rows whose squares add up to Q's part without `heads`. A variable that stands alone is moved by its `shift`. */
  roots(heads: readonly number[], shifts?: Float64Array): Affine[] {
    const { Q, variables, diagonal, crossings } = this;
    const roots: Affine[] = [];
    const coupled = new Entries(0);
    for (let i = 0; i < Q.rows; i++) {
      if (heads.includes(i)) continue;
      if (diagonal[i] < 0) throw new ConeprogError('NOT_CONVEX', FORMS);
      if (crossings[i].count > 0) {
        for (let k = Q.rowPtr[i]; k < Q.rowPtr[i + 1]; k++) coupled.add(i, Q.colIndices[k], Q.values[k], 0);
      } else if (diagonal[i] > 0) {
        roots.push(this.scaled(i, Math.sqrt(diagonal[i]), shifts?.[i]));
      }
    }
    if (coupled.count === 0) return roots;
    const { rows, rowPtr, colIndices, values } = factor(coupled.compress(Q.rows, Q.rows));
    for (let i = 0; i < rows; i++) {
      const root = constant(0);
      for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) root.terms.push([variables[colIndices[k]], values[k]]);
      roots.push(root);
    }
    return roots;
  }

  /** factor · (variable + shift). */
  scaled(i: number, factor: number, shift = 0): Affine {
    return { terms: [[this.variables[i], factor]], constant: factor * shift };
  }
}

function factor(Q: PackedMatrix): CsrMatrix {
  try {
    return quadraticconstraint(Q, null, 0).A as CsrMatrix;
  } catch (error) {
    if (error instanceof ConeprogError && error.code === 'NOT_CONVEX')
      throw new ConeprogError(error.code, FORMS);
    throw error;
  }
}

/** The variable of a lone negative square, or the two of a lone product. */
function findHeads({ diagonal, crossings }: Inequality): number[] {
  const square = crossings.findIndex(({ count }, i) => count === 0 && diagonal[i] < 0);
  if (square >= 0) return [square];
  const inProduct = (i: number): boolean => crossings[i].count === 1 && diagonal[i] === 0;
  const first = crossings.findIndex(({ partner }, i) => inProduct(i) && inProduct(partner));
  return first < 0 ? [] : [first, crossings[first].partner];
}

/** Takes the linear terms into the squares, and returns the constant that is left. */
function completeSquares(
  { variables, diagonal, crossings, linear }: Inequality,
  shifts: Float64Array,
): number {
  const local = new Map(variables.map((j, i) => [j, i]));
  let rest = linear.constant;
  let size = 0;
  for (const [j, value] of linear.terms) {
    const i = local.get(j);
    if (i === undefined || crossings[i].count > 0 || diagonal[i] === 0)
      throw new ConeprogError('NOT_CONVEX', FORMS);
    shifts[i] = value / (2 * diagonal[i]);
    rest -= (value * shifts[i]) / 2;
    size += Math.abs(value * shifts[i]) / 2;
  }
  return Math.abs(rest) <= CANCELLED * size ? 0 : rest;
}

function convexCone(inequality: Inequality): QuadraticCone {
  const { terms, constant: c } = inequality.linear;
  const roots = inequality.roots([]);
  if (terms.length === 0 && c <= 0) return { rotated: false, entries: [constant(Math.sqrt(-c)), ...roots] };
  const room: Affine = { terms: terms.map(([j, value]) => [j, -value]), constant: -c };
  return { rotated: true, entries: [room, constant(0.5), ...roots] };
}

/**
 * The cone of sign · terms + linear ≤ 0. A row that has none throws `NOT_CONVEX`, with the reason alone.
 * `linear` has no zeros.
 */
export function coneOfRow(terms: Entries, sign: 1 | -1, linear: Affine, range: Range): QuadraticCone {
  const inequality = new Inequality(terms, sign, linear);
  const { variables, diagonal, crossings } = inequality;
  const heads = findHeads(inequality);
  if (heads.length === 0) return convexCone(inequality);

  const shifts = new Float64Array(variables.length);
  const rest = completeSquares(inequality, shifts);
  if (rest < 0) throw new ConeprogError('NOT_CONVEX', FORMS);
  const tail = inequality.roots(heads, shifts);
  if (rest > 0) tail.push(constant(Math.sqrt(rest)));
  const signs = heads.map((i) => {
    const [lower, upper] = range(variables[i]);
    return lower >= -shifts[i] ? 1 : upper <= -shifts[i] ? -1 : 0;
  });
  if (signs.includes(0)) {
    const which = heads.length === 1 ? "t in x'Qx ≤ t² needs" : "u and v in x'Qx ≤ 2uv need";
    throw new ConeprogError('NOT_CONVEX', `${which} a lower bound of 0 or more`);
  }
  const weight = heads.length === 1 ? -diagonal[heads[0]] : -crossings[heads[0]].value * signs[0] * signs[1];
  if (weight < 0) throw new ConeprogError('NOT_CONVEX', FORMS);
  const entries = heads.map((i, k) => inequality.scaled(i, signs[k] * Math.sqrt(weight), shifts[i]));
  return { rotated: heads.length === 2, entries: [...entries, ...tail] };
}
