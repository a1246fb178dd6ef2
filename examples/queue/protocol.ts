// What the producer and the workers agree on.
import type { Problem } from 'coneprog';

export const QUEUE = 'coneprog';

export const REDIS_URL = process.env.REDIS_URL ?? 'redis://127.0.0.1:6379';

/** A job's data. It travels as JSON, so the problem holds plain arrays, not typed ones. */
export interface SolveRequest {
  problem: Problem;
  /** When the answer stops being of use, in milliseconds since 1970. It holds across waiting and retries. */
  deadline: number;
}

/** What a worker reports after each iteration. */
export interface SolveProgress {
  worker: number;
  iteration: number;
  fval: number;
}
