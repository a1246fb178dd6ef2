/**
 * The sides of constraints that are data with parameters, as in `x.eq(start)`. They are left out of the forms, and
 * added to the right-hand sides at the end, each as its entry's δ. So new values of them need no new program.
 */

import { bisect } from '../graph/bisect.js';
import type { Comparison } from '../graph/comparison.js';
import { hasVariables, type Node, operandsFirst, PARAMETER } from '../graph/node.js';
import { SCALAR, sizeOf } from '../graph/shape.js';
import { HAS_PARAMETERS } from '../graph/traits.js';
import { Snapshot } from './snapshot.js';
import type { Source } from './source.js';

/** One side of a constraint whose entries have the numbers from `start` up to `end`. */
interface Limit {
  constraint: Comparison;
  side: Node;
  start: number;
  end: number;
}

export class Limits {
  readonly #all: readonly Limit[];
  #elsewhere: Set<Node> | undefined;

  constructor(all: readonly Limit[] = []) {
    this.#all = all;
  }

  static of({ named }: Source): Limits {
    const all: Limit[] = [];
    for (const { constraints, start } of named) {
      let end = start;
      for (const constraint of constraints) {
        const { relation, left, right, shape } = constraint;
        const side = hasVariables(left) ? right : left;
        end += sizeOf(shape);
        const isData = hasVariables(left) !== hasVariables(right);
        if (isData && side.traits & HAS_PARAMETERS && relation !== 'semidefinite')
          all.push({ constraint, side, start: end - sizeOf(shape), end });
      }
    }
    return new Limits(all);
  }

  /** The side that is left out of an entry, if one is. */
  sideOf(entry: number): Node | undefined {
    return this.#all.length === 0 ? undefined : this.#find(entry)?.side;
  }

  /** The limits but for those of these entries. */
  without(entries: readonly number[]): Limits {
    const gone = new Set(entries.map((entry) => this.#find(entry)));
    return new Limits(this.#all.filter((limit) => !gone.has(limit)));
  }

  /** Whether the model holds these parameters nowhere else. */
  holdAlone(parameters: readonly Node[], source: Source): boolean {
    if (this.#all.length === 0) return false;
    this.#elsewhere ??= this.#parametersElsewhere(source);
    return !parameters.some((parameter) => this.#elsewhere?.has(parameter));
  }

  /** The present δ of each of so many entries; none without limits. */
  offsets(entries: number): number[] {
    if (this.#all.length === 0) return [];
    const { valueFor } = new Snapshot(this.#all.map(({ side }) => side));
    const offsets = new Array<number>(entries).fill(0);
    for (const { constraint, side, start, end } of this.#all) {
      const [{ dense }, sign] = [valueFor(side), side === constraint.left ? -1 : 1];
      for (let entry = start; entry < end; entry++)
        offsets[entry] = sign * dense[side.shape === SCALAR ? 0 : entry - start];
    }
    return offsets;
  }

  #parametersElsewhere({ objective, named }: Source): Set<Node> {
    const roots = [objective];
    const sides = new Map(this.#all.map(({ constraint, side }) => [constraint, side]));
    for (const each of named.flatMap(({ constraints }) => constraints)) {
      const side = sides.get(each);
      if (side === undefined) roots.push(each.left, each.right);
      else roots.push(side === each.left ? each.right : each.left);
    }
    return new Set(operandsFirst(roots).filter(({ operation }) => operation === PARAMETER));
  }

  #find(entry: number): Limit | undefined {
    const limit = this.#all[bisect(this.#all.length, (k) => this.#all[k].end > entry)];
    return limit?.start <= entry ? limit : undefined;
  }
}
