import type { IntegerProblem, Problem } from 'coneprog';
import type { Model } from '../model/model.js';

/** The right answer to a model. Without an objective, the errors alone decide. */
export interface Expected {
  verdict: 'optimal' | 'infeasible' | 'unbounded';
  /** The minimum, offset included, and the distance from it that is allowed, relative to 1 + its size. */
  objective?: { value: number; tolerance: number };
}

/** A problem in memory: as `coneprog` gets it, as the judge and the peers get it, and its right answer. */
export interface Instance {
  problem: Problem | IntegerProblem;
  model: Model;
  expected: Expected;
}

/** A problem that is not yet read or generated. */
export interface Entry {
  set: string;
  name: string;
  /** The size of a public problem, as its index lists it. */
  nonzeros?: number;
  rows?: number;
  load(): Promise<Instance>;
}

/** The name that is unique among all the sets. */
export function entryId({ set, name }: { set: string; name: string }): string {
  return `${set}/${name}`;
}
