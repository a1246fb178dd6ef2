// Runs a built checkout on request. Its argument is the checkout's folder.

import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { IntegerResult, Problem, Result } from 'coneprog';
import { measure, serve } from '../workers/serve.js';
import { answerOf } from './answer.js';
import type { OurFigures, OurRequest, Thrown } from './protocol.js';

const { ConeprogError, coneprog }: typeof import('coneprog') = require(resolve(process.argv[2]));

// The first call loads the addon, which is no part of a solve's time or memory.
coneprog({ f: [] });

/** Milliseconds of solving before the first repeated runs, in which V8 compiles the code around a small solve. */
const WARM_UP = 200;

let isWarm = false;
let loaded: { file: string; problem: Problem } | undefined;

void serve(async (request: OurRequest): Promise<OurFigures | Thrown> => {
  const file = request.problemFile;
  if (loaded?.file !== file) loaded = { file, problem: deserialize(readFileSync(file)) };
  const { problem } = loaded;
  try {
    if (request.runs > 1 && !isWarm) {
      for (const start = performance.now(); performance.now() - start < WARM_UP; )
        coneprog(problem, request.options);
      isWarm = true;
    }
    const { value: result, ...figures } = await measure<Result | IntegerResult>(request, () =>
      coneprog(problem, request.options),
    );
    writeFileSync(request.answerFile, serialize(answerOf(problem, result)));
    const { iterations, linearsolver } = result.output;
    const nodes = 'numnodes' in result.output ? result.output.numnodes : undefined;
    return { ...figures, iterations, nodes, status: result.status, linearSolver: linearsolver };
  } catch (error) {
    if (error instanceof ConeprogError) return { code: error.code, message: error.message };
    throw error;
  }
});
