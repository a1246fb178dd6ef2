import type { LinearSolver } from '../options/types.js';

/** The multipliers of every constraint. A bound that does not exist has the multiplier 0. */
export interface Multipliers {
  lower: number[];
  upper: number[];
  ineqlin: number[];
  eqlin: number[];
  /** One nonnegative number for each cone (each block of `stackedcones`): the head of its dual. */
  soc: number[];
  /** Each cone's whole dual vector, head first. */
  socDual: number[][];
  /**
   * If the problem has `cones`, the dual of each entry, in the layout of its rows. A semidefinite cone's holds
   * the dual matrix's plain entries, so those off the diagonal count twice in an inner product.
   */
  cones?: number[][];
}

/** How a solve went. The three errors are relative, and measured in the caller's own data. */
export interface Output {
  iterations: number;
  /** The primal error of the point or the ray; 0 for an infeasible problem. */
  primalfeasibility: number;
  /** The dual error of the point or the certificate of infeasibility; 0 for an unbounded problem. */
  dualfeasibility: number;
  /** The relative gap of the point; 0 for a certificate. */
  dualitygap: number;
  algorithm: 'interior-point';
  /** The step solver that finished. */
  linearsolver: Exclude<LinearSolver, 'auto'>;
  /** The outcome in words, for people; the wording may change. */
  message: string;
  /** Seconds in the solver. */
  time: number;
}

/** A result that carries a point: the solution if `status` is 'optimal', and otherwise the best point seen. */
export interface PointResult<Flag extends number, Name extends string> {
  exitflag: Flag;
  status: Name;
  x: number[];
  /** The objective at `x`, in the problem's sense and with its offset. */
  fval: number;
  lambda: Multipliers;
  certificate: null;
  output: Output;
}

/** A result that proves that there is no solution. */
export interface CertificateResult<Flag extends number, Name extends string, Certificate> {
  exitflag: Flag;
  status: Name;
  x: null;
  fval: null;
  lambda: null;
  certificate: Certificate;
  output: Output;
}

/** What a solve found, as plain data. It narrows on `status` and on `exitflag`. */
export type Result =
  | PointResult<1, 'optimal'>
  | PointResult<0, 'iteration-limit'>
  | PointResult<0, 'time-limit'>
  | PointResult<-1, 'stopped'>
  | CertificateResult<-2, 'infeasible', Multipliers>
  | CertificateResult<-3, 'unbounded', { ray: number[] }>
  | PointResult<-7, 'stalled'>
  | PointResult<-10, 'unstable'>;

/** The name of a result's outcome. */
export type Status = Result['status'];

/** The number of a result's outcome. */
export type ExitFlag = Result['exitflag'];

/** How a search over integer variables went. `iterations` counts those of all its relaxations. */
export interface IntegerOutput extends Output {
  /** The nodes solved. */
  numnodes: number;
  /** No integer point has a better objective. Infinite if nothing is known, or if there is no such point. */
  bound: number;
  /** |fval − bound| / |fval|; Infinity without a point. */
  relativegap: number;
}

/** The best integer point, with the multipliers of the problem that has the integers fixed there. */
export interface IntegerPoint {
  x: number[];
  fval: number;
  lambda: Multipliers;
}

/** No integer point was found. */
export interface NoPoint {
  x: null;
  fval: null;
  lambda: null;
}

/** One way in which a search ends. */
export type SearchResult<Flag extends number, Name extends string, Point, Certificate = null> = Point & {
  exitflag: Flag;
  status: Name;
  certificate: Certificate;
  output: IntegerOutput;
};

/**
 * What a search over integer variables found. It narrows on `status`, on `exitflag` and on `x`. An infeasible
 * problem has a certificate only if its relaxation is infeasible too.
 */
export type IntegerResult =
  | SearchResult<1, 'optimal', IntegerPoint>
  | SearchResult<0, 'iteration-limit', IntegerPoint | NoPoint>
  | SearchResult<0, 'time-limit', IntegerPoint | NoPoint>
  | SearchResult<0, 'node-limit', IntegerPoint | NoPoint>
  | SearchResult<-1, 'stopped', IntegerPoint | NoPoint>
  | SearchResult<-2, 'infeasible', NoPoint, Multipliers | null>
  | SearchResult<-3, 'unbounded', NoPoint, { ray: number[] }>
  | SearchResult<-7, 'stalled', IntegerPoint | NoPoint>
  | SearchResult<-10, 'unstable', IntegerPoint | NoPoint>;

/** Constraints that cannot hold together, by index. */
export interface Conflict {
  /** Rows of `A`. */
  ineqlin: number[];
  /** Rows of `Aeq`. */
  eqlin: number[];
  /** Variables, for their lower bounds. */
  lower: number[];
  /** Variables, for their upper bounds. */
  upper: number[];
  /** Second-order cones, counted as in `lambda.soc`. */
  soc: number[];
  /** If the problem has `cones`, entries of that list. */
  cones?: number[];
  /** Whether it is proved that dropping any one of them makes the rest feasible. */
  minimal: boolean;
}
