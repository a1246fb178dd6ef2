// What a peer's worker gets and gives. The problem file holds the arrays of conic-form.ts, the answer file x and z.

import { readFileSync, writeFileSync } from 'node:fs';
import type { Figures, Job } from '../workers/protocol.js';

export interface PeerRequest extends Job {
  solver: string;
  tolerance: number;
  threads: number;
  /** Seconds after which a search over integers gives its best point. */
  maxTime?: number;
}

export interface PeerReply extends Figures {
  /** Whether the solver met its own tolerance. If not, a tighter one would end at the same point. */
  converged: boolean;
}

/** Writes arrays as doubles, each after its length. */
export function writeArrays(path: string, arrays: readonly ArrayLike<number>[]): void {
  const data = new Float64Array(arrays.reduce((length, array) => length + 1 + array.length, 0));
  let next = 0;
  for (const array of arrays) {
    data[next] = array.length;
    data.set(array, next + 1);
    next += 1 + array.length;
  }
  writeFileSync(path, data);
}

export function readArrays(path: string): Float64Array[] {
  const data = new Float64Array(new Uint8Array(readFileSync(path)).buffer);
  const arrays: Float64Array[] = [];
  for (let next = 0; next < data.length; next += 1 + data[next]) {
    arrays.push(data.subarray(next + 1, next + 1 + data[next]));
  }
  return arrays;
}
