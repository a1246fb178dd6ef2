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
