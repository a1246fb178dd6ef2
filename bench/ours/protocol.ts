// What coneprog's worker gets and gives. The problem and the answer are in V8's serialisation format.

import type { SolverOptions, Status } from 'coneprog';
import type { Phases } from '../../dist/solve/profile.js';
import type { Figures, Job } from '../workers/protocol.js';

/** The parts of a solve, in their order. */
export const PHASES: (keyof Phases)[] = [
  'packing',
  'transfer',
  'presolve',
  'ordering',
  'factor',
  'solve',
  'cones',
  'check',
  'unpacking',
];

export type { Phases };

/** The call that is timed: `coneprog`, the same with the cones' builders before it, or a profiled solve. */
export type Call = 'solve' | 'build and solve' | 'profile';

export interface OurRequest extends Job {
  options: SolverOptions;
  call: Call;
}

export interface OurFigures extends Figures {
  status: Status;
  linearSolver: string;
  phases?: Phases;
}

/** A `ConeprogError`. */
export interface Thrown {
  code: string;
  message: string;
}
