/** A model as the caller wrote it, with the entries of its constraints numbered through. */

import { bisect } from '../graph/bisect.js';
import type { Comparison } from '../graph/comparison.js';
import type { Node } from '../graph/node.js';

/** The entries under one name have the numbers from `start` up to `end`. */
export interface Range {
  name: string;
  start: number;
  end: number;
}

export interface Named extends Range {
  constraints: readonly Comparison[];
}

export interface Source {
  sense: 'min' | 'max';
  objective: Node;
  named: readonly Named[];
  byName: ReadonlyMap<string, Named>;
  /** The number of entries of all the constraints. */
  entries: number;
}

/** The one of these adjacent ranges that holds an entry. */
export function rangeOf(ranges: readonly Range[], entry: number): Range {
  return ranges[bisect(ranges.length, (k) => ranges[k].end > entry)];
}
