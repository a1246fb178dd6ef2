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

/** The state of a search over integer variables. */
export interface Progress {
  /** The nodes solved so far. */
  nodes: number;
  /** No integer point has a better objective. Infinite until the first relaxation is solved. */
  bound: number;
  /** The relative gap between `fval` and `bound`; Infinity while there is no point. */
  gap: number;
  /** The objective of the best integer point so far. */
  fval: number | null;
  /** That point, if it is new since the last report. */
  x: number[] | null;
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
  /** Refine an optimal point towards the exact one, and keep that if it checks out better. Default true. */
  polish?: boolean;
  /** Simplify the problem before solving it. Default true. */
  presolve?: boolean;
  /** Gets each iteration's figures. Returning `false` stops the solve, and an exception reaches the caller. */
  onIteration?: (figures: Iteration) => unknown;
  /** Aborting it stops the solve, which then fails with the signal's reason. */
  signal?: AbortSignal;
}

/** The options that only a search over integer variables uses. */
export interface SearchOptions {
  /** The search ends when |fval − bound| is at most this share of |fval|. Default 1e-4. */
  relativeGapTolerance?: number;
  /** The search also ends when |fval − bound| is at most this. Default 0. */
  absoluteGapTolerance?: number;
  /** Default Infinity. */
  maxNodes?: number;
  /** Gets the search's state, and each better point. Returning `false` stops the search. */
  onProgress?: (progress: Progress) => unknown;
}

/** Every option, under its own name. */
export type AllOptions = SolverOptions & SearchOptions;

/** The options of a solve, each also under MATLAB's capitalised name. `null` and `undefined` leave one unset. */
export type Options = {
  [Name in keyof SolverOptions as Name | Capitalize<Name>]?: SolverOptions[Name] | null;
};

/** The options of a solve with integer variables. `maxIterations` is about one relaxation. */
export type IntegerOptions = {
  [Name in keyof AllOptions as Name | Capitalize<Name>]?: AllOptions[Name] | null;
};
