// What a call costs outside the solver: checking, copying in and out, and building the result.

import { coneprog, coneprogAsync, type Problem, type Result, secondordercone } from 'coneprog';
import { duration } from '../report/markdown.js';
import { type Figure, median, solved } from './figure.js';

const CALLS = 2000;
const RUNS = 9;

const ellipsoid = [0, 1, 2, 3, 4].map((i) => [0, 1, 2, 3, 4].map((j) => 1 / (1 + Math.abs(i - j))));
const problem: Problem = {
  f: [1, -2, 3, -4, 5],
  socConstraints: secondordercone(ellipsoid, [], [], -2),
  Aeq: [[1, 1, 1, 1, 1]],
  beq: [1],
  lb: -1,
};

async function overhead(solve: (problem: Problem) => Result | Promise<Result>): Promise<number> {
  const runs: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    let inSolver = 0;
    const started = performance.now();
    for (let call = 0; call < CALLS; call++) {
      const result = solve(problem);
      inSolver += solved(result instanceof Promise ? await result : result).output.time;
    }
    runs.push(((performance.now() - started) / 1000 - inSolver) / CALLS);
  }
  return median(runs);
}

export async function callOverhead(): Promise<Figure[]> {
  return [
    {
      what: 'Time of one awaited `coneprogAsync` outside the solver, 5 variables',
      plain: duration(await overhead(coneprog)),
      measured: duration(await overhead(coneprogAsync)),
    },
  ];
}
