// Runs the built package on request.

import { readFileSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import {
  ConeprogError,
  coneprog,
  type IntegerOptions,
  type IntegerResult,
  type Problem,
  type Result,
} from 'coneprog';
import { profileSolve } from '../../dist/solve/profile.js';
import { measure, serve } from '../workers/serve.js';
import { answerOf } from './answer.js';
import type { Call, OurFigures, OurRequest, Phases, Thrown } from './protocol.js';

type Solve = (
  problem: Problem,
  options: IntegerOptions,
) => { result: Result | IntegerResult; phases?: Phases };

const CALLS: Record<Call, Solve> = {
  solve: (problem, options) => ({ result: coneprog(problem, options) }),
  profile: profileSolve,
};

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
    const nodes = 'numnodes' in result.output ? result.output.numnodes : undefined;
    return { ...figures, iterations, nodes, status: result.status, linearSolver: linearsolver, phases };
  } catch (error) {
    if (error instanceof ConeprogError) return { code: error.code, message: error.message };
    throw error;
  }
});
