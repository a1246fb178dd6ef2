/** The bounds of the problem's columns: the variables' own, and the limits on one variable that are tighter. */

/** The solver reads a bound of this size as none, whatever its sign. */
export const NO_BOUND = 1e20;

/** A quotient this close to a whole number or to the opposite bound misses it only by rounding, as 0.3/0.1. */
const ROUNDING = 4 * Number.EPSILON;

function isNear(a: number, b: number): boolean {
  return Math.abs(a - b) <= ROUNDING * Math.abs(a);
}

/** The constraint that a bound came from, and the bound's rate of change with its right-hand side. */
interface Source {
  owner: number;
  rate: number;
}

export class Bounds {
  readonly lb: number[] = [];
  readonly ub: number[] = [];
  readonly isInteger: boolean[] = [];
  readonly #lower: (Source | undefined)[] = [];
  readonly #upper: (Source | undefined)[] = [];

  /** Adds a free column, and returns it. */
  addColumn(isInteger: boolean): number {
    this.lb.push(-Infinity);
    this.ub.push(Infinity);
    this.#lower.push(undefined);
    this.#upper.push(undefined);
    return this.isInteger.push(isInteger) - 1;
  }

  /**
   * Holds weight·x[column] + constant + shift·δ ≥ 0, unless no bound can say that. Of equal limits, the first
   * that has a shift gets the multiplier.
   */
  tighten(column: number, weight: number, constant: number, shift: number, owner: number): boolean {
    let bound = 0 - constant / weight;
    if (!(Math.abs(bound) < NO_BOUND)) return false;
    const own = weight > 0 ? this.lb : this.ub;
    const opposite = weight > 0 ? this.ub : this.lb;
    const sources = weight > 0 ? this.#lower : this.#upper;
    if (this.isInteger[column] && isNear(bound, Math.round(bound))) bound = Math.round(bound);
    if (weight * (bound - opposite[column]) > 0 && isNear(bound, opposite[column])) bound = opposite[column];
    const gain = Math.sign(weight) * (bound - own[column]);
    if (gain > 0 || (gain === 0 && sources[column] === undefined)) {
      own[column] = bound;
      sources[column] = shift === 0 ? undefined : { owner, rate: -shift / weight };
    }
    return true;
  }

  /** Adds the slopes of the minimum that come through the bounds. */
  addSlopes(slopes: Float64Array, lower: readonly number[], upper: readonly number[]): void {
    for (let j = 0; j < this.lb.length; j++) {
      const [below, above] = [this.#lower[j], this.#upper[j]];
      if (below !== undefined) slopes[below.owner] += below.rate * lower[j];
      if (above !== undefined) slopes[above.owner] -= above.rate * upper[j];
    }
  }
}
