// What coneprog's worker gets and gives. The problem and the answer are in V8's serialisation format.

import type { IntegerOptions, IntegerResult } from 'coneprog';
import type { Figures, Job } from '../workers/protocol.js';

export interface OurRequest extends Job {
  options: IntegerOptions;
}

export interface OurFigures extends Figures {
  status: IntegerResult['status'];
  linearSolver: string;
  /** Of a search over integers. */
  nodes?: number;
}

/** A `ConeprogError`. */
export interface Thrown {
  code: string;
  message: string;
}
