export { ConeprogError, type ErrorCode } from './errors.js';
export { parseProblem, readProblem } from './formats/read.js';
export type { ReadWarning } from './formats/reading.js';
export type { ReadOptions } from './formats/settings.js';
export { formatProblem, type WrittenFormat, writeProblem } from './formats/write.js';
export { optimoptions } from './options/optimoptions.js';
export type {
  Display,
  IntegerOptions,
  Iteration,
  LinearSolver,
  Options,
  Progress,
  SolverOptions,
} from './options/types.js';
export {
  exponentialcones,
  powercones,
  rotatedcone,
  secondordercone,
  semidefinitecone,
  sparse,
  stackedcones,
} from './problem/builders.js';
export type {
  Cone,
  ConicConstraint,
  CscMatrix,
  CsrMatrix,
  DenseMatrix,
  IntegerProblem,
  Limits,
  Matrix,
  Problem,
  RotatedCone,
  SecondOrderCone,
  SparseVector,
  StackedCones,
  TripletMatrix,
  Vector,
} from './problem/types.js';
export { coneprogBatch } from './solve/batch.js';
export { coneprog, coneprogAsync } from './solve/coneprog.js';
export { findConflict, findConflictAsync } from './solve/conflict.js';
export { quadraticconstraint } from './solve/quadratic.js';
export { Solver } from './solve/solver.js';
export type {
  Conflict,
  ExitFlag,
  IntegerOutput,
  IntegerResult,
  Multipliers,
  Output,
  Result,
  Status,
} from './solve/types.js';
export { type Verification, verify } from './solve/verify.js';
