// What the modelling layer costs, beside CVXPY and cvxjs.

import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { type PeerTimes, timeCvxjs } from '../modelling/cvxjs.js';
import { DATA, EXAMPLES, type Example } from '../modelling/examples.js';
import { installNativePeers } from '../peers/install.js';
import { code, duration, integer, NONE, ratio, table } from '../report/markdown.js';
import { type Part, paragraphs } from './part.js';

/** The peers take only the first, since they need seconds for it. */
const LOOP_COUNTS = [2000, 100_000, 1_000_000];
/** For each example. Its two forms run in turns, and the best time of each counts. */
const SECONDS = 1.5;
/** A peer's objective must be this near to ours. */
const AGREEMENT = 1e-4;

const inFolder = (file: string): string => join(__dirname, '..', 'modelling', file);

interface Times {
  byHand: number;
  /** Compiling and solving. */
  solve: number;
  /** Writing the model too. */
  whole: number;
  objective: number;
}

function agrees(objective: number, expected: number): boolean {
  return Math.abs(objective - expected) <= AGREEMENT * Math.abs(expected);
}

function time(name: string, example: Example): Times {
  const best = { byHand: Infinity, solve: Infinity, whole: Infinity, objective: NaN };
  for (const end = performance.now() + 1000 * SECONDS; performance.now() < end; ) {
    const start = performance.now();
    best.objective = example.byHand() ?? NaN;
    const solved = performance.now();
    const solve = example.model();
    const written = performance.now();
    const objective = solve() ?? NaN;
    const finished = performance.now();
    if (!agrees(objective, best.objective))
      throw new Error(`${name} gives ${objective}, not ${best.objective}`);
    best.byHand = Math.min(best.byHand, (solved - start) / 1000);
    best.solve = Math.min(best.solve, (finished - written) / 1000);
    best.whole = Math.min(best.whole, (finished - solved) / 1000);
  }
  return best;
}

function timeLoop(count: number): number {
  return Number(execFileSync(process.execPath, ['--import', 'tsx', inFolder('loop.ts'), String(count)]));
}

function timeCvxpy(loopCount: number): PeerTimes {
  const args = ['-W', 'ignore', inFolder('timing.py'), String(loopCount)];
  return JSON.parse(execFileSync(installNativePeers(), args, { input: JSON.stringify(DATA) }).toString());
}

export const models: Part = {
  summary: 'writing and compiling models, beside matrices written by hand, CVXPY and cvxjs',
  async run() {
    const ours = Object.entries(EXAMPLES).map(([name, example]) => ({ name, ...time(name, example) }));
    const peers = [timeCvxpy(LOOP_COUNTS[0]), await timeCvxjs(LOOP_COUNTS[0])];
    const loops = LOOP_COUNTS.map((count, k) => [
      integer(count),
      duration(timeLoop(count)),
      ...peers.map(({ loop }) => (k === 0 ? duration(loop) : NONE)),
    ]);
    const examples = ours.map(({ name, byHand, solve, whole, objective }) => [
      code(name),
      duration(byHand),
      ratio(solve / byHand),
      ratio(whole / byHand),
      ...peers.map(({ examples: { [name]: peer } }) => {
        if (peer === undefined) return NONE;
        return agrees(peer.objective, objective) ? ratio(peer.seconds / byHand) : 'wrong';
      }),
    ]);
    return paragraphs(
      table(['constraints in a loop', 'coneprog', 'CVXPY', 'cvxjs'], loops),
      table(['example', 'by hand', 'compile and solve', 'write too', 'CVXPY', 'cvxjs'], examples),
    );
  },
};
