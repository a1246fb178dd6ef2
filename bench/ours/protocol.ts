// What coneprog's worker gets and gives. The problem and the answer are in V8's serialisation format.

import type { IntegerOptions, IntegerResult } from 'coneprog';
import type { Phases } from '../../dist/solve/profile.js';
import type { Figures, Job } from '../workers/protocol.js';

export type { Phases };

/** The call that is timed: `coneprog`, or a profiled solve. */
export type Call = 'solve' | 'profile';

export interface OurRequest extends Job {
  options: IntegerOptions;
  call: Call;
}

export interface OurFigures extends Figures {
  status: IntegerResult['status'];
  linearSolver: string;
  /** Of a search over integers. */
  nodes?: number;
  phases?: Phases;
}

/** A `ConeprogError`. */
export interface Thrown {
  code: string;
  message: string;
}
