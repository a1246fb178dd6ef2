export { ConeprogError, type ErrorCode } from './errors.js';
export { type ReadOptions, readProblem } from './formats/read.js';
export { writeProblem } from './formats/write.js';
export { optimoptions } from './options/optimoptions.js';
export type { Display, Iteration, LinearSolver, Options, SolverOptions } from './options/types.js';
export { rotatedcone, secondordercone, sparse, stackedcones } from './problem/builders.js';
export type {
  Cone,
  CscMatrix,
  CsrMatrix,
  DenseMatrix,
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
export { quadraticconstraint } from './solve/quadratic.js';
export { Solver } from './solve/solver.js';
export type { ExitFlag, Multipliers, Output, Result, Status } from './solve/types.js';
export { type Verification, verify } from './solve/verify.js';
