/** Counts how often each entry of each node is needed, so that none is built twice and none in vain. */

import { hasVariables, type Linear, type Node, operandsOf, type Terms, VARIABLE } from '../graph/node.js';
import { SCALAR, sizeOf } from '../graph/shape.js';
import type { Value } from '../graph/value.js';
import type { Snapshot } from './snapshot.js';

/** Whether a node's entries are made from others', rather than read off a variable or data. */
export function isDerived(node: Node | undefined): node is Node {
  return node !== undefined && hasVariables(node) && node.operation !== VARIABLE;
}

/** The reads of single entries of a vector or matrix. `counts` has holes, and costs only what is read. */
interface Tally {
  counts: number[];
  entries: number[];
}

export class Reads implements Terms {
  readonly valueFor: (node: Node) => Value;
  readonly #order: readonly Node[];
  /** By slot: the reads of all entries at once, and those of single ones. */
  readonly #whole: number[];
  readonly #tallies: (Tally | undefined)[];

  constructor({ order, valueFor }: Snapshot) {
    this.valueFor = valueFor;
    this.#order = order;
    this.#whole = new Array(order.length).fill(0);
    this.#tallies = new Array(order.length);
  }

  add(node: Node, entry: number): void {
    if (!isDerived(node)) return;
    if (node.shape === SCALAR) {
      this.#whole[node.slot]++;
      return;
    }
    this.#tallies[node.slot] ??= { counts: [], entries: [] };
    const { counts, entries } = this.#tallies[node.slot] as Tally;
    if (counts[entry] === undefined) entries.push(entry);
    counts[entry] = (counts[entry] ?? 0) + 1;
  }

  /** Reads each entry of a node once, or a scalar `broadcast` times. */
  addAll(node: Node | undefined, broadcast = 1): void {
    if (isDerived(node)) this.#whole[node.slot] += node.shape === SCALAR ? broadcast : 1;
  }

  /** Once the roots are added, passes their reads down to all that they are made of. */
  passDown(): void {
    for (let slot = this.#order.length - 1; slot >= 0; slot--) {
      const isWhole = this.#whole[slot] > 0;
      if (!isWhole && this.#tallies[slot] === undefined) continue;
      const node = this.#order[slot];
      const { operation, first, second } = node;
      if (first !== undefined && !isDerived(first) && !isDerived(second)) continue;
      const size = sizeOf(node.shape);
      if (operation.kind === 'nonlinear' ? isWhole : isWhole && (operation as Linear).isEntrywise) {
        this.addAll(first, size);
        this.addAll(second, size);
      } else if (operation.kind === 'linear') {
        this.forEach(node, (entry) => operation.terms(node, entry, 1, this));
      } else {
        for (const operand of operandsOf(node)) this.forEach(node, (entry) => this.add(operand, entry));
      }
    }
  }

  /** Whether it is plain that no entry of a node is read twice. */
  isUnshared({ slot }: Node): boolean {
    return this.#whole[slot] <= 1 && this.#tallies[slot] === undefined;
  }

  /** Visits the entries of a node that are needed, with the number of their reads. */
  forEach({ slot, shape }: Node, visit: (entry: number, count: number) => void): void {
    const whole = this.#whole[slot];
    const tally = this.#tallies[slot];
    if (whole > 0) {
      for (let entry = 0, size = sizeOf(shape); entry < size; entry++)
        visit(entry, whole + (tally?.counts[entry] ?? 0));
    } else if (tally !== undefined) {
      for (const entry of tally.entries) visit(entry, tally.counts[entry]);
    }
  }
}
