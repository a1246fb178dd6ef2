// A program written against release 0.1, which every later release must compile. Do not change it.

import {
  type Cone,
  coneprog,
  coneprogAsync,
  coneprogBatch,
  type ErrorCode,
  type ExitFlag,
  type Multipliers,
  type Options,
  type Output,
  optimoptions,
  type Problem,
  type Result,
  readProblem,
  Solver,
  type SolverOptions,
  type Status,
  secondordercone,
  type Verification,
  verify,
  writeProblem,
} from 'coneprog';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const same = <A, B>(_proof: Same<A, B>): void => {};

function objective(result: Result): number {
  switch (result.status) {
    case 'optimal':
    case 'iteration-limit':
    case 'time-limit':
    case 'stopped':
    case 'stalled':
    case 'unstable':
      return result.fval + result.x[0] + result.lambda.soc[0];
    case 'infeasible':
      return result.certificate.lower[0];
    case 'unbounded':
      return result.certificate.ray[0];
    default:
      return result satisfies never;
  }
}

same<ExitFlag, 1 | 0 | -1 | -2 | -3 | -7 | -10>(true);
same<Status, Result['status']>(true);
same<
  ErrorCode,
  | 'INVALID_ARGUMENT'
  | 'SIZE_MISMATCH'
  | 'INVALID_NUMBER'
  | 'INDEX_OUT_OF_RANGE'
  | 'UNKNOWN_FIELD'
  | 'UNKNOWN_OPTION'
  | 'INVALID_OPTION'
  | 'NOT_SYMMETRIC'
  | 'NOT_CONVEX'
  | 'MEMORY_LIMIT'
  | 'UNSUITABLE_SOLVER'
  | 'SOLVER_BUSY'
  | 'SOLVER_DISPOSED'
  | 'FILE_ACCESS'
  | 'FILE_SYNTAX'
  | 'FILE_UNSUPPORTED'
  | 'FILE_TOO_LARGE'
  | 'INTEGER_VARIABLES'
  | 'BINARY_MISSING'
  | 'INTERNAL'
>(true);

const constantOf = (cone: Cone): unknown =>
  'G' in cone ? cone.sizes : 'd1' in cone ? cone.gamma1 : cone.gamma;
const lambda: Multipliers = { lower: [], upper: [], ineqlin: [], eqlin: [], soc: [], socDual: [] };
const output: Output = {
  iterations: 0,
  primalfeasibility: 0,
  dualfeasibility: 0,
  dualitygap: 0,
  algorithm: 'interior-point',
  linearsolver: 'schur',
  message: '',
  time: 0,
};
const finding: Verification = {
  ok: true,
  primalfeasibility: 0,
  dualfeasibility: 0,
  dualitygap: 0,
  message: '',
};
objective({ exitflag: 1, status: 'optimal', x: [], fval: 0, lambda, certificate: null, output });

interface Plan extends Problem {
  title?: string;
}

declare const problem: Problem;
declare const plan: Plan;
declare const options: Options;
const inferred = { f: [1], socConstraints: secondordercone([[1]], [], [], -1) };
const parsed = JSON.parse('{}');
const built: SolverOptions = optimoptions('coneprog', 'Display', 'off');

objective(coneprog(problem));
objective(coneprog(problem, options));
objective(coneprog(problem, built));
objective(coneprog(problem, parsed));
objective(coneprog(problem, { MaxIterations: 5, onIteration: ({ iteration }) => iteration < 3 }));
objective(coneprog(plan));
objective(coneprog(inferred));
objective(coneprog(parsed));
objective(coneprog(parsed, { maxTime: 1 }));
objective(coneprog({ ...problem, lb: 0, options }));
objective(coneprog({ ...parsed, lb: 0 }));
objective(coneprog({ f: [1], sense: 'max', options: { maxTime: 1 } }));
objective(coneprog([1], [], [[1]], [1]));
export const generic = <P extends Problem>(given: P): Result => coneprog(given);
export const genericAsync = <P extends Problem>(given: P): Promise<Result> => coneprogAsync(given);
export const genericSolver = <P extends Problem>(given: P): Solver => new Solver(given);
export const solve: (problem: Problem, options?: Options) => Result = coneprog;
export const solveAsync: (problem: Problem) => Promise<Result> = coneprogAsync;
export const chained: Promise<Result> = readProblem('a.json').then(coneprogAsync);
export const chainedHere: Promise<Result> = readProblem('a.json').then((read) => coneprog(read));

same<ReturnType<typeof coneprog>, Result>(true);
same<ReturnType<typeof coneprogAsync>, Promise<Result>>(true);
same<ReturnType<typeof coneprogBatch>, Promise<Result[]>>(true);
same<Parameters<typeof coneprogBatch>[0], Iterable<Problem>>(true);
same<Parameters<typeof verify>[1], Result>(true);
same<ReturnType<Solver['solve']>, Result>(true);
same<Parameters<Solver['update']>[0], Partial<Problem>>(true);
same<Awaited<ReturnType<typeof readProblem>>, Problem>(true);

class Controller extends Solver {
  override solve(given?: Options | null): Result {
    return super.solve(given);
  }
}

export async function main(held: InstanceType<typeof Solver>, ...args: ConstructorParameters<typeof Solver>) {
  const solvers: Solver[] = [
    new Solver(problem),
    new Solver(parsed),
    new Controller(inferred),
    new Solver(...args),
    held,
  ];
  let solver = new Solver({ f: [1] }, { warmStart: true });
  solver = solvers[0];
  solver.update({ f: [1, 2], A: [[1, 1]], b: [1] });
  objective(solver.solve());
  objective(held.solve());
  objective(new Solver(parsed).solve(options));
  objective(await new Solver(inferred).solveAsync());
  objective(await coneprogAsync(parsed));
  objective(await coneprogAsync(await readProblem('a.mps', { relax: true })));
  for (const batch of [
    await coneprogBatch([problem, inferred]),
    await coneprogBatch(parsed),
    await coneprogBatch([]),
  ]) {
    batch.map(objective);
  }
  await writeProblem('a.json', problem);
  return [verify(problem, coneprog(problem), options).ok, finding, constantOf];
}
