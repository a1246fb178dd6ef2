// Runs the built package on request.

import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import {
  type Cone,
  ConeprogError,
  coneprog,
  type Problem,
  type Result,
  type SolverOptions,
  secondordercone,
  stackedcones,
} from 'coneprog';
import { profileSolve } from '../../dist/solve/profile.js';
import { measure, serve } from '../workers/serve.js';
import { answerOf } from './answer.js';
import type { Call, OurFigures, OurRequest, Phases, Thrown } from './protocol.js';

const CALLS: Record<Call, (problem: Problem, options: SolverOptions) => { result: Result; phases?: Phases }> =
  {
    solve: (problem, options) => ({ result: coneprog(problem, options) }),
    'build and solve': (problem, options) => {
      const socConstraints = [problem.socConstraints ?? []].flat().map(rebuild);
      return { result: coneprog({ ...problem, socConstraints }, options) };
    },
    profile: profileSolve,
  };

function rebuild(cone: Cone): Cone {
  if ('G' in cone) return stackedcones(cone.G, cone.h, cone.sizes);
  return 'd' in cone ? secondordercone(cone.A, cone.b, cone.d, cone.gamma) : cone;
}

// The first call loads the addon, which is no part of a solve's time or memory.
coneprog({ f: [] });

let loaded: { file: string; problem: Problem } | undefined;

void serve(async (request: OurRequest): Promise<OurFigures | Thrown> => {
  const file = request.problemFile;
  if (loaded?.file !== file) loaded = { file, problem: deserialize(readFileSync(file)) };
  const { problem } = loaded;
  try {
    const { value, ...figures } = await measure(request, () => CALLS[request.call](problem, request.options));
    const { result, phases } = value;
    writeFileSync(request.answerFile, serialize(answerOf(problem, result)));
    const { iterations, linearsolver } = result.output;
    return { ...figures, iterations, status: result.status, linearSolver: linearsolver, phases };
  } catch (error) {
    if (error instanceof ConeprogError) return { code: error.code, message: error.message };
    throw error;
  }
});
