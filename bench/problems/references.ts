// A generated problem has no published optimum, so a peer finds one at a tight tolerance.

import { type Measurement, Results } from '../cache.js';
import { type Expected, entryId } from './entry.js';

/** The distance from a reference that is allowed, as on most public problems. */
const TOLERANCE = 1e-5;

/** `objective` is absent where no peer was accurate enough. */
export interface Reference extends Measurement {
  objective?: number;
}

export const references = new Results<Reference>('references');

/** The right answer to a generated problem. Until the survey has found its objective, the errors alone decide. */
export function expectedOptimum(problem: Measurement): Expected {
  const value = references.byId().get(entryId(problem))?.objective;
  return { verdict: 'optimal', ...(value !== undefined && { objective: { value, tolerance: TOLERANCE } }) };
}
