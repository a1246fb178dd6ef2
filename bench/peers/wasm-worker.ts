// Runs cvxjs and scs-solver on request. Its argument is the node_modules folder that has them.

import { createRequire } from 'node:module';
import { join } from 'node:path';
import { measure, serve } from '../workers/serve.js';
import { type PeerReply, type PeerRequest, readArrays, writeArrays } from './protocol.js';

const load = createRequire(join(process.argv[2], 'index.js'));

/** SCS takes cheap steps, and only the time limit should stop it. */
const SCS_MAX_ITERATIONS = 1e9;

interface Columns {
  nrows: number;
  ncols: number;
  colPtr: Uint32Array;
  rowIdx: Uint32Array;
  values: Float64Array;
}

interface ConicProblem {
  zero: number;
  nonneg: number;
  soc: number[];
  q: Float64Array;
  b: Float64Array;
  A: Columns;
  P: Columns;
}

interface Solve {
  x: ArrayLike<number>;
  z: ArrayLike<number>;
  iterations: number;
  converged: boolean;
  /** The solver's own figure for set-up and solve, if it has one. */
  seconds?: number;
}

/** Puts a problem in the solver's form, and returns the call that is timed. */
type Solver = (problem: ConicProblem, tolerance: number) => Promise<() => Solve | Promise<Solve>>;

/** The conic solver under cvxjs's modelling layer. It lets a caller set the gap's tolerance alone. */
const cvxjs: Solver = async ({ P, q, A, b, zero, nonneg, soc }, tolerance) => {
  const { loadWasm, solveConic } = load('cvxjs');
  await loadWasm();
  const cones = { zero, nonneg, soc, exp: 0, power: [] };
  return async () => {
    const result = await solveConic(P, q, A, b, cones, { tolGapAbs: tolerance, tolGapRel: tolerance });
    const { x, z, iterations, status } = result;
    return {
      x: x ?? q.map(() => NaN),
      z: z ?? b.map(() => NaN),
      iterations,
      converged: status === 'optimal',
    };
  };
};

let scsModule: ReturnType<typeof load>;

const scs: Solver = async ({ P, q, A, b, zero, nonneg, soc }, tolerance) => {
  scsModule ??= await load('scs-solver')();
  const settings = new scsModule.ScsSettings();
  scsModule.setDefaultSettings(settings);
  Object.assign(settings, { epsAbs: tolerance, epsRel: tolerance, maxIters: SCS_MAX_ITERATIONS, verbose: 0 });
  const data = {
    m: A.nrows,
    n: A.ncols,
    b: [...b],
    c: [...q],
    A_p: [...A.colPtr],
    A_i: [...A.rowIdx],
    A_x: [...A.values],
    ...(P.values.length > 0 && { P_p: [...P.colPtr], P_i: [...P.rowIdx], P_x: [...P.values] }),
  };
  return () => {
    const { x, y, info } = scsModule.solve(data, { z: zero, l: nonneg, q: soc, qsize: soc.length }, settings);
    return {
      x,
      z: y,
      iterations: info.iter,
      converged: true,
      seconds: (info.setupTime + info.solveTime) / 1000,
    };
  };
};

const SOLVERS: Record<string, Solver> = { cvxjs, 'scs-solver': scs };

function readConicProblem(path: string): ConicProblem {
  const [[zero, nonneg], soc, q, b, ...matrices] = readArrays(path);
  const columns = (nrows: number, [colPtr, rowIdx, values]: Float64Array[]): Columns => ({
    nrows,
    ncols: q.length,
    colPtr: Uint32Array.from(colPtr),
    rowIdx: Uint32Array.from(rowIdx),
    values,
  });
  const [A, P] = [columns(b.length, matrices), columns(q.length, matrices.slice(3))];
  return { zero, nonneg, soc: [...soc], q, b, A, P };
}

void serve(async (request: PeerRequest): Promise<PeerReply> => {
  const solve = await SOLVERS[request.solver](readConicProblem(request.problemFile), request.tolerance);
  const { value, ...figures } = await measure(request, solve);
  const { x, z, iterations, converged, seconds = figures.seconds } = value;
  writeArrays(request.answerFile, [x, z]);
  return { ...figures, seconds, iterations, converged };
});
