// Resident memory over many solves. No collection is forced.

import assert from 'node:assert/strict';
import { getHeapSpaceStatistics } from 'node:v8';
import { coneprog, coneprogAsync, coneprogBatch, Solver } from 'coneprog';
import { portfolioData, portfolioProblem } from '../../examples/models/portfolio.js';
import { integer, megabytes } from '../report/markdown.js';
import { type Figure, solved } from './figure.js';

const SOLVES = 100_000;
/** The pool starts, and the code is compiled, in these. */
const WARM_UP = 10_000;
const SAMPLE_EVERY = 500;

const problem = portfolioProblem({ ...portfolioData(10, 2), riskLimit: 0.25 });

function fail(): never {
  throw new Error('from onIteration');
}

function abortedWhileRunning(): Promise<void> {
  const controller = new AbortController();
  const options = { signal: controller.signal, onIteration: () => controller.abort() };
  return assert.rejects(coneprogAsync(problem, options), { name: 'AbortError' });
}

function abortedAtOnce(): Promise<void> {
  const controller = new AbortController();
  const pending = coneprogAsync(problem, { signal: controller.signal });
  controller.abort();
  return assert.rejects(pending, { name: 'AbortError' });
}

function withNewSolver(): void {
  using solver = new Solver(problem);
  solved(solver.solve());
}

/** Every way for one solve to end. */
function mixture(kept: Solver): (() => unknown)[] {
  return [
    () => solved(coneprog(problem)),
    async () => solved(await coneprogAsync(problem)),
    async () => (await coneprogBatch([problem])).map(solved),
    async () => {
      kept.update(problem);
      solved(await kept.solveAsync({ warmStart: true }));
    },
    withNewSolver,
    async () => assert.equal((await coneprogAsync({ ...problem, ub: 0.01 })).status, 'infeasible'),
    abortedWhileRunning,
    abortedAtOnce,
    () => assert.rejects(coneprogAsync(problem, { onIteration: fail }), /from onIteration/),
    () => assert.rejects(coneprogAsync({ f: [1], H: [[-1]] }), { code: 'NOT_CONVEX' }),
  ];
}

function youngGeneration(): number {
  return getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')?.physical_space_size ?? 0;
}

/** How far the resident size and V8's young generation rise above their start while the calls take turns. */
async function growth(calls: (() => unknown)[], count: number): Promise<{ resident: number; young: number }> {
  const start = { resident: process.memoryUsage.rss(), young: youngGeneration() };
  let [resident, young] = [0, 0];
  for (let i = 1; i <= count; i++) {
    await calls[i % calls.length]();
    if (i % SAMPLE_EVERY > 0) continue;
    resident = Math.max(resident, process.memoryUsage.rss() - start.resident);
    young = Math.max(young, youngGeneration() - start.young);
  }
  return { resident, young };
}

export async function memoryGrowth(): Promise<Figure[]> {
  using kept = new Solver(problem);
  const calls = mixture(kept);
  await growth(calls, WARM_UP);
  const plain = await growth(calls.slice(0, 1), SOLVES);
  const figure = async (what: string): Promise<Figure> => {
    const { resident, young } = await growth(calls, SOLVES);
    return {
      what,
      plain: megabytes(plain.resident),
      measured: `${megabytes(resident)} (young generation ${megabytes(young)})`,
    };
  };
  return [
    await figure(`Growth of resident memory over ${integer(SOLVES)} solves, 40% of them aborted or failed`),
    await figure(`The same over the next ${integer(SOLVES)}`),
  ];
}
