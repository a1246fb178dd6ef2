import type { Multipliers } from '../judge/errors.js';
import { type Csr, compress, rowTerms, type Term, transpose } from '../model/csr.js';
import type { Model } from '../model/model.js';

/**
 * A model as all the peers take it: minimise ½x'Px + q'x subject to Ax + s = b, where s is zero on the
 * equalities, then nonnegative on the inequalities, then in Lorentz cones.
 *
 * A finite bound is a row and a fixed variable an equality. A rotated cone's heads t₁, t₂ become
 * (t₁ + t₂)/√2 and (t₁ − t₂)/√2, a map that is its own inverse.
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

  constructor(private readonly model: Model) {
    const { lb, ub, rows, rhs, inequalities, equalities } = model;
    const variables = [...model.f.keys()];
    this.fixed = variables.filter((j) => lb[j] === ub[j]);
    this.lower = variables.filter((j) => lb[j] !== ub[j] && lb[j] > -Infinity);
    this.upper = variables.filter((j) => lb[j] !== ub[j] && ub[j] < Infinity);
    this.limited = [...rhs.subarray(0, inequalities).keys()].filter((i) => rhs[i] < Infinity);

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
    for (const { start, end, kind } of model.cones) {
      const rotated = kind === 'rotated';
      for (const sign of rotated ? [1, -1] : []) {
        const [first, second] = [-Math.SQRT1_2, -sign * Math.SQRT1_2];
        const terms = rowTerms(rows, start, first).concat(rowTerms(rows, start + 1, second));
        add(terms, first * rhs[start] + second * rhs[start + 1]);
      }
      for (let i = rotated ? start + 2 : start; i < end; i++) add(rowTerms(rows, i, -1), -rhs[i]);
    }

    // The rows of H's lower triangle are the columns of its upper triangle.
    const triangle = variables.map((j) => rowTerms(model.H, j).filter(([column]) => column <= j));
    const parts = ({ rowPtr, colIndices, values }: Csr): ArrayLike<number>[] => [rowPtr, colIndices, values];
    this.arrays = [
      [zeros, nonnegatives],
      model.cones.map(({ start, end }) => end - start),
      model.f,
      b,
      ...parts(transpose(compress(A, variables.length))),
      ...parts(compress(triangle, variables.length)),
    ];
  }

  /** The model's multipliers, from a peer's z with Px + q + A'z = 0. */
  multipliers(z: Float64Array): Multipliers {
    const { f, rhs, inequalities, equalities, cones } = this.model;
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
    rows.set(z.subarray(next), inequalities + equalities);
    for (const { start } of cones.filter((cone) => cone.kind === 'rotated')) {
      const [sum, difference] = [rows[start] + rows[start + 1], rows[start] - rows[start + 1]];
      rows.set([sum * Math.SQRT1_2, difference * Math.SQRT1_2], start);
    }
    return { rows, lower, upper };
  }
}
