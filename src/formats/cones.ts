/** From the cones that files have, under CBF's names, to those that the solver has. */

import type { PackedMatrix } from '../problem/pack.js';
import type { ConicConstraint, StackedCones } from '../problem/types.js';
import { RowPicker } from './rows.js';
import { triangleSize } from './triangle.js';

export interface PowerDomain {
  dual: boolean;
  weights: readonly number[];
}

export type ConeDomain = 'Q' | 'QR' | 'EXP' | 'EXP*' | PowerDomain;

/** A pick of a `RowPicker` with its constant, times a factor. */
interface Term {
  pick: number;
  factor: number;
}

/** An entry of `cones`: its kind and its number of rows. */
export type ConeEntry = [kind: ConicConstraint['kind'], rows: number];

/** Stands where a power cone has its exponent. */
const EXPONENTIAL = -1;

function sum(list: readonly number[]): number {
  return list.reduce((total, value) => total + value, 0);
}

/** Each method takes the cone whose entries are the picks from `start` on. Semidefinite ones must come last. */
export class ConeCollector {
  /** The number of variables, with those that long power cones need. */
  variables: number;
  readonly #b: Float64Array;
  readonly #lorentz: RowPicker;
  readonly #sizes: number[] = [];
  readonly #rotated: boolean[] = [];
  readonly #others: RowPicker;
  readonly #alphas: number[] = [];
  readonly #orders: number[] = [];

  constructor(A: PackedMatrix, b: Float64Array) {
    this.variables = A.cols;
    this.#b = b;
    this.#lorentz = new RowPicker(A);
    this.#others = new RowPicker(A);
  }

  get secondOrderCones(): number {
    return this.#sizes.length;
  }

  add(domain: ConeDomain, start: number, size: number): void {
    if (typeof domain === 'object') this.#power(start, size, domain);
    else if (domain === 'Q' || domain === 'QR') this.#secondOrder(start, size, domain === 'QR');
    else this.#exponential(start, domain === 'EXP*');
  }

  #secondOrder(start: number, size: number, rotated: boolean): void {
    for (let pick = start; pick < start + size; pick++) this.#row(this.#lorentz, pick, 1);
    this.#sizes.push(size);
    this.#rotated.push(rotated);
  }

  /** CBF's order is the reverse of ours. Its dual cone is (t₁, −t₃, t₃ − t₂) in the cone itself. */
  #exponential(start: number, dual: boolean): void {
    const others = this.#others;
    this.#alphas.push(EXPONENTIAL);
    if (dual) {
      others.row(start + 2, 1, this.#constant(start + 1) - this.#constant(start + 2));
      others.plus(start + 1, -1);
      this.#row(others, start + 2, -1);
    } else {
      this.#row(others, start + 2, 1);
      this.#row(others, start + 1, 1);
    }
    this.#row(others, start, 1);
  }

  /** A weighted geometric mean of the first entries is at least the norm of the others. */
  #power(start: number, size: number, { dual, weights }: PowerDomain): void {
    if (weights.length === 1) {
      this.#secondOrder(start, size, false);
      return;
    }
    const total = sum(weights);
    const heads = weights.map((weight, i) => ({ pick: start + i, factor: dual ? total / weight : 1 }));
    const tail = size - weights.length;
    let bound = { pick: start + weights.length, factor: 1 };
    if (tail === 0) {
      bound = { pick: start, factor: 0 };
    } else if (tail > 1) {
      bound = this.#newVariable();
      this.#row(this.#lorentz, bound.pick, 1);
      this.#secondOrder(start + weights.length, tail, false);
      this.#sizes[this.#sizes.length - 1]++;
    }
    this.#meanAtLeast(heads, weights, bound);
  }

  semidefinite(start: number, order: number): void {
    const size = triangleSize(order);
    this.#orders.push(order);
    for (let pick = start; pick < start + size; pick++) this.#row(this.#others, pick, 1);
  }

  /** All second-order cones, as one stack. */
  stack(): StackedCones | undefined {
    if (this.#sizes.length === 0) return undefined;
    const rows = this.#lorentz;
    const stack = { G: rows.matrix(this.variables), h: rows.rhs(), sizes: Uint32Array.from(this.#sizes) };
    return this.#rotated.includes(true) ? { ...stack, rotated: this.#rotated } : stack;
  }

  /** The other cones, cut into these entries if they fit, and else with each run of one kind as an entry. */
  cones(entries: readonly ConeEntry[]): ConicConstraint[] {
    return this.#cut(entries) ?? this.#cut(this.runs()) ?? [];
  }

  /** The entries that the cones make by themselves. */
  runs(): ConeEntry[] {
    const runs: ConeEntry[] = [];
    for (const alpha of this.#alphas) {
      const kind = alpha === EXPONENTIAL ? 'exponential' : 'power';
      if (runs.at(-1)?.[0] !== kind) runs.push([kind, 0]);
      runs[runs.length - 1][1] += 3;
    }
    for (const order of this.#orders) runs.push(['semidefinite', triangleSize(order)]);
    return runs;
  }

  #cut(entries: readonly ConeEntry[]): ConicConstraint[] | undefined {
    const cones: ConicConstraint[] = [];
    const rowsFrom = (first: number, rows: number): Pick<ConicConstraint, 'G' | 'h'> => ({
      G: this.#others.matrix(this.variables, first, first + rows),
      h: this.#others.rhs(first, first + rows),
    });
    let [triple, matrix, matrixRow] = [0, 0, 3 * this.#alphas.length];
    for (const [kind, rows] of entries) {
      if (kind === 'semidefinite') {
        const order = this.#orders[matrix++];
        if (triangleSize(order) !== rows) return undefined;
        cones.push({ kind, ...rowsFrom(matrixRow, rows), order });
        matrixRow += rows;
        continue;
      }
      const alphas = this.#alphas.slice(triple, triple + rows / 3);
      const ofKind = alphas.every((alpha) => (alpha === EXPONENTIAL) === (kind === 'exponential'));
      if (3 * alphas.length !== rows || !ofKind) return undefined;
      const body = rowsFrom(3 * triple, rows);
      cones.push(kind === 'power' ? { kind, ...body, alphas } : { kind, ...body });
      triple += alphas.length;
    }
    return triple === this.#alphas.length && matrix === this.#orders.length ? cones : undefined;
  }

  /** The mean of many is the mean of its two halves' means, each of which is a new variable. */
  #meanAtLeast(heads: readonly Term[], weights: readonly number[], bound: Term): void {
    const half = Math.ceil(heads.length / 2);
    const parts = [[0, half], [half]].map(([from, to]) => {
      const [terms, shares] = [heads.slice(from, to), weights.slice(from, to)];
      const mean = terms.length === 1 ? terms[0] : this.#newVariable();
      if (terms.length > 1) this.#meanAtLeast(terms, shares, mean);
      return { mean, weight: sum(shares) };
    });
    const total = parts[0].weight + parts[1].weight;
    // A share that rounds to 1 is no exponent, but its complement is.
    if (parts[0].weight === total) parts.reverse();
    this.#alphas.push(parts[0].weight / total);
    for (const { pick, factor } of [parts[0].mean, parts[1].mean, bound])
      this.#row(this.#others, pick, factor);
  }

  #newVariable(): Term {
    return { pick: this.#others.variable(this.variables++), factor: 1 };
  }

  #constant(pick: number): number {
    return pick < this.#b.length ? this.#b[pick] : 0;
  }

  #row(picker: RowPicker, pick: number, factor: number): void {
    picker.row(pick, factor, -factor * this.#constant(pick));
  }
}
