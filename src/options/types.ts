/** A method for each iteration's Newton system. */
export type LinearSolver = 'auto' | 'augmented' | 'normal' | 'normal-dense' | 'schur' | 'prodchol';

/** What a solve prints on standard output. 'none' is the same as 'off'. */
export type Display = 'off' | 'none' | 'final' | 'iter';

/** The figures of one iterate. Iteration 0 is the start point. */
export interface Iteration {
  iteration: number;
  /** The objective at this iterate, in the problem's sense and with its offset. */
  fval: number;
  /** The primal residual, relative to that of the start point. */
  primalInfeasibility: number;
  /** The dual residual, relative to that of the start point. */
  dualInfeasibility: number;
  /** The gap residual, relative to that of the start point. */
  gapInfeasibility: number;
  /** The relative difference of the primal and dual objectives. */
  optimality: number;
  /** The mean complementarity product. */
  mu: number;
  /** The length of the step that led here. */
  step: number;
  /** Seconds since the solve began. */
  time: number;
  /** In a batch, the problem's position. */
  index?: number;
}

/** The options under their own names, as `optimoptions` returns them. */
export interface SolverOptions {
  /** The largest relative primal and dual error of an answer. Default 1e-6. */
  constraintTolerance?: number;
  /** The largest relative duality gap of an answer. Default 1e-6. */
  optimalityTolerance?: number;
  /** Default 200. */
  maxIterations?: number;
  /** Seconds. Default Infinity. */
  maxTime?: number;
  /** Default 'auto'. */
  linearSolver?: LinearSolver;
  /** Default 'off'. */
  display?: Display;
  /** The most threads for one solve. By default the problem's size decides. */
  threads?: number;
  /** Bytes that one solve may use. Default: three quarters of the memory open to the process. */
  memoryLimit?: number;
  /** On a `Solver`, start near its last solution. Default false. */
  warmStart?: boolean;
  /** Gets each iteration's figures. Returning `false` stops the solve, and an exception reaches the caller. */
  onIteration?: (figures: Iteration) => unknown;
  /** Aborting it stops the solve, which then fails with the signal's reason. */
  signal?: AbortSignal;
}

/** The options of a solve, each also under MATLAB's capitalised name. `null` and `undefined` leave one unset. */
export type Options = {
  [Name in keyof SolverOptions as Name | Capitalize<Name>]?: SolverOptions[Name] | null;
};
