/** Counts how often each entry of each node is needed, so that none is built twice and none in vain. */

import type { Linear, Node, Nonlinear, Terms } from '../graph/node.js';
import { hasVariables } from '../graph/node.js';
import { SCALAR, sizeOf } from '../graph/shape.js';
import type { Value } from '../graph/value.js';
import type { Snapshot } from './snapshot.js';

const ONLY_ENTRY: readonly number[] = [0];
const NO_ENTRIES: readonly number[] = [];

/** Whether a node's entries are made from others', rather than read off a variable or data. */
export function isDerived(node: Node): boolean {
  return hasVariables(node) && node.operation.kind !== 'variable';
}

export class Reads implements Terms {
  readonly valueFor: (node: Node) => Value;
  readonly #snapshot: Snapshot;
  /** By slot: a scalar's count, or 1 more than the position of any other node in `#tallies`. */
  readonly #counts: Int32Array;
  /** A node's `counts` has holes, and costs only what is read of it. */
  readonly #tallies: { counts: number[]; entries: number[] }[] = [];

  constructor(snapshot: Snapshot) {
    this.valueFor = snapshot.valueFor;
    this.#snapshot = snapshot;
    this.#counts = new Int32Array(snapshot.order.length);
  }

  add(node: Node, entry: number): void {
    if (!isDerived(node)) return;
    if (node.shape === SCALAR) {
      this.#counts[node.slot]++;
      return;
    }
    this.#counts[node.slot] ||= this.#tallies.push({ counts: [], entries: [] });
    const { counts, entries } = this.#tallies[this.#counts[node.slot] - 1];
    if (counts[entry] === undefined) entries.push(entry);
    counts[entry] = (counts[entry] ?? 0) + 1;
  }

  /** Reads a node, which may be a scalar, for each of `size` entries. */
  addAll(node: Node, size = sizeOf(node.shape)): void {
    if (!isDerived(node)) return;
    for (let entry = 0; entry < size; entry++) this.add(node, entry);
  }

  /** Once the roots are added, passes their reads down to all that they are made of. */
  passDown(): void {
    const { order } = this.#snapshot;
    for (let slot = order.length - 1; slot >= 0; slot--) {
      if (this.#counts[slot] === 0) continue;
      const node = order[slot];
      const { operation, first, second } = node;
      if (first !== undefined && !isDerived(first) && !(second !== undefined && isDerived(second))) continue;
      if (operation.kind === 'linear') this.#passLinear(node, operation);
      else this.#passNonlinear(node, operation as Nonlinear);
    }
  }

  /** The entries of a node that are needed. */
  entries(node: Node): readonly number[] {
    const count = this.#counts[node.slot];
    if (count === 0) return NO_ENTRIES;
    return node.shape === SCALAR ? ONLY_ENTRY : this.#tallies[count - 1].entries;
  }

  /** For an entry that is needed. */
  count(node: Node, entry: number): number {
    const count = this.#counts[node.slot];
    return node.shape === SCALAR ? count : this.#tallies[count - 1].counts[entry];
  }

  #passLinear(node: Node, operation: Linear): void {
    const entries = this.entries(node);
    for (let k = 0; k < entries.length; k++) operation.terms(node, entries[k], 1, this);
  }

  #passNonlinear(node: Node, operation: Nonlinear): void {
    for (const operand of [node.first, node.second]) {
      if (operand === undefined) continue;
      if (operation.atom().entrywise) for (const entry of this.entries(node)) this.add(operand, entry);
      else this.addAll(operand);
    }
  }
}
