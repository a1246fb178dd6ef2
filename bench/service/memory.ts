// Resident memory over many solves. No collection is forced.

import assert from 'node:assert/strict';
import { coneprog, coneprogAsync, coneprogBatch, Solver } from 'coneprog';
import { portfolioData, portfolioProblem } from '../../examples/models/portfolio.js';
import { integer, megabytes } from '../report/markdown.js';
import { type Figure, solved } from './figure.js';

const SOLVES = 100_000;
/** V8's young generation and the allocator's arenas reach their working size in these. */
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

/** The highest resident size while the calls take turns, less that after the warm-up. */
async function growth(calls: (() => unknown)[]): Promise<number> {
  for (let i = 0; i < WARM_UP; i++) await calls[i % calls.length]();
  const start = process.memoryUsage.rss();
  let highest = start;
  for (let i = 1; i <= SOLVES; i++) {
    await calls[i % calls.length]();
    if (i % SAMPLE_EVERY === 0) highest = Math.max(highest, process.memoryUsage.rss());
  }
  return highest - start;
}

export async function memoryGrowth(): Promise<Figure[]> {
  using kept = new Solver(problem);
  const calls = mixture(kept);
  const plain = await growth(calls.slice(0, 1));
  const mixed = await growth(calls);
  return [
    {
      what: `Growth of resident memory over ${integer(SOLVES)} solves, 40% of them aborted or failed`,
      plain: megabytes(plain),
      measured: megabytes(mixed),
      goal: { text: 'under 20 MB', met: mixed < 20e6 },
    },
  ];
}
