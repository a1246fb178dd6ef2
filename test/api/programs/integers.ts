// What the types promise about integers, cones and conflicts.

import {
  type Conflict,
  type ConicConstraint,
  coneprog,
  coneprogAsync,
  coneprogBatch,
  exponentialcones,
  findConflict,
  findConflictAsync,
  type IntegerOptions,
  type IntegerProblem,
  type IntegerResult,
  type Options,
  type Problem,
  powercones,
  type Result,
  Solver,
  semidefinitecone,
  verify,
} from 'coneprog';

declare const problem: IntegerProblem;
declare const plain: Problem;
declare const options: IntegerOptions;
declare const plainOptions: Options;
const inferred = { f: [1], integers: [0] };

function objective(result: IntegerResult): number {
  if (result.status === 'optimal') return result.fval + result.x[0] + result.output.numnodes;
  if (result.status === 'node-limit') {
    // @ts-expect-error: there may be no point.
    result.x[0];
  }
  return result.x === null ? result.output.bound : result.fval + result.lambda.lower[0];
}

objective(coneprog(problem));
objective(coneprog(problem, options));
objective(coneprog(inferred, { maxNodes: 5, onProgress: ({ gap, x }) => gap > 0.01 || x === null }));
objective(coneprog({ ...plain, integers: new Int32Array(1), x0: [0], options: { RelativeGapTolerance: 0 } }));
// @ts-expect-error: a search has one more status.
export const narrower: Result = coneprog(problem);
// @ts-expect-error: a misspelt field.
coneprog({ f: [1], integer: [0] });
// @ts-expect-error: likewise.
new Solver({ f: [1], integer: [0] });

const cones: ConicConstraint[] = [
  exponentialcones([], []),
  powercones([], null, 0.5),
  semidefinitecone([], [], 2),
];
export const duals: number[][] | undefined = coneprog({ f: [1], cones }).lambda?.cones;
export const conflict: Conflict | null = findConflict(plain) ?? findConflict(problem, options);

export async function main(): Promise<unknown> {
  const solver: Solver<ArrayLike<number>> = new Solver(problem, { maxNodes: 5 });
  solver.update({ integers: [1], x0: [0, 0] });
  objective(solver.solve({ relativeGapTolerance: 0 }));
  objective(await new Solver(inferred).solveAsync());
  objective(await coneprogAsync(problem, options));
  (await coneprogBatch([problem, inferred], options)).map(objective);
  (await coneprogBatch([problem], plainOptions)).map(objective);
  objective(coneprog(problem, plainOptions));
  objective(new Solver(problem, plainOptions).solve());
  return [verify(problem, coneprog(problem)).ok, await findConflictAsync(inferred)];
}
