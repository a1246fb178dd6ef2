import type { Multipliers } from '../judge/errors.js';
import { times } from '../model/builder.js';
import { type Csr, compress, rowTerms, type Term, transpose } from '../model/csr.js';
import {
  type ConeBlock,
  type ConeKind,
  forEachInTriangle,
  isSecondOrder,
  type Model,
  orderOf,
} from '../model/model.js';

/** The order in which the peers take the kinds of cone. A kind's place is its number in the file. */
const KINDS: ConeKind[] = ['lorentz', 'rotated', 'semidefinite', 'exponential', 'power'];

/**
 * A model as all the peers take it: minimise ½x'Px + q'x subject to Ax + s = b, where s is zero on the
 * equalities, then nonnegative on the inequalities, then in the cones.
 *
 * A finite bound is a row and a fixed variable an equality; a peer that has bounds takes them out again.
 * A rotated cone's heads t₁, t₂ become (t₁ + t₂)/√2 and (t₁ − t₂)/√2, a map that is its own inverse.
 * A matrix is its lower triangle row by row, with the entries off the diagonal times √2.
 */
export class ConicForm {
  /** The arrays of the problem file, in the order that the workers read them. */
  readonly arrays: ArrayLike<number>[];
  /** The variables with lb = ub, with another finite lower bound, and with another finite upper bound. */
  private readonly fixed: number[];
  private readonly lower: number[];
  private readonly upper: number[];
  /** The inequalities with a finite right-hand side. */
  private readonly limited: number[];
  private readonly cones: ConeBlock[];

  constructor(private readonly model: Model) {
    const { lb, ub, rows, rhs, inequalities, equalities } = model;
    const variables = [...model.f.keys()];
    this.fixed = variables.filter((j) => lb[j] === ub[j]);
    this.lower = variables.filter((j) => lb[j] !== ub[j] && lb[j] > -Infinity);
    this.upper = variables.filter((j) => lb[j] !== ub[j] && ub[j] < Infinity);
    this.limited = [...rhs.subarray(0, inequalities).keys()].filter((i) => rhs[i] < Infinity);
    const rank = (cone: ConeBlock): number => (isSecondOrder(cone) ? 0 : KINDS.indexOf(cone.kind));
    this.cones = model.cones.toSorted((a, b) => rank(a) - rank(b));

    const A: Term[][] = [];
    const b: number[] = [];
    const add = (terms: Term[], constant: number): void => {
      A.push(terms);
      b.push(constant);
    };
    for (let i = inequalities; i < inequalities + equalities; i++) add(rowTerms(rows, i), rhs[i]);
    for (const j of this.fixed) add([[j, 1]], ub[j]);
    const zeros = b.length;
    for (const i of this.limited) add(rowTerms(rows, i), rhs[i]);
    for (const j of this.lower) add([[j, -1]], -lb[j]);
    for (const j of this.upper) add([[j, 1]], ub[j]);
    const nonnegatives = b.length - zeros;
    for (const sum of this.cones.flatMap(peerRows)) {
      add(
        sum.flatMap(([i, weight]) => rowTerms(rows, i, -weight)),
        sum.reduce((constant, [i, weight]) => constant - weight * rhs[i], 0),
      );
    }

    // The rows of H's lower triangle are the columns of its upper triangle.
    const triangle = variables.map((j) => rowTerms(model.H, j).filter(([column]) => column <= j));
    const parts = ({ rowPtr, colIndices, values }: Csr): ArrayLike<number>[] => [rowPtr, colIndices, values];
    this.arrays = [
      [zeros, nonnegatives],
      this.cones.map(({ start, end }) => end - start),
      model.f,
      b,
      ...parts(transpose(compress(A, variables.length))),
      ...parts(compress(triangle, variables.length)),
      this.cones.map(({ kind }) => KINDS.indexOf(kind)),
      this.cones.map(({ alpha = 0 }) => alpha),
      [model.offset],
      this.fixed,
      this.lower,
      this.upper,
      model.integers,
    ];
  }

  /** The model's multipliers, from a peer's z with Px + q + A'z = 0. */
  multipliers(z: Float64Array): Multipliers {
    const { f, rhs, inequalities, equalities } = this.model;
    const rows = new Float64Array(rhs.length);
    const [lower, upper] = [new Float64Array(f.length), new Float64Array(f.length)];
    rows.set(z.subarray(0, equalities), inequalities);
    let next = equalities;
    for (const j of this.fixed) {
      lower[j] = Math.max(0, -z[next]);
      upper[j] = Math.max(0, z[next++]);
    }
    for (const i of this.limited) rows[i] = z[next++];
    for (const j of this.lower) lower[j] = z[next++];
    for (const j of this.upper) upper[j] = z[next++];
    for (const cone of this.cones) {
      for (const sum of peerRows(cone)) {
        for (const [i, weight] of sum)
          rows[i] += cone.kind === 'semidefinite' ? z[next] / weight : z[next] * weight;
        next++;
      }
    }
    return { rows, lower, upper };
  }
}

/** A cone's rows as the peers have them, each a weighted sum of the model's. */
function peerRows(cone: ConeBlock): Term[][] {
  const { start, end, kind } = cone;
  const sums = times(end - start, (k): Term[] => [[start + k, 1]]);
  if (kind === 'rotated') {
    for (const [k, sign] of [1, -1].entries()) {
      sums[k] = [
        [start, Math.SQRT1_2],
        [start + 1, sign * Math.SQRT1_2],
      ];
    }
  } else if (kind === 'semidefinite') {
    forEachInTriangle(orderOf(cone), (place, row, column) => {
      sums[(row * (row + 1)) / 2 + column] = [[start + place, row === column ? 1 : Math.SQRT2]];
    });
  }
  return sums;
}
