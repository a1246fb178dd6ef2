// A batch against a loop over the same problems.

import { coneprog, coneprogBatch, type Problem } from 'coneprog';
import { portfolioData, portfolioProblem } from '../../examples/models/portfolio.js';
import { duration, integer, ratio } from '../report/markdown.js';
import { type Figure, secondsOf, solved } from './figure.js';

const RUNS = 5;

async function compare(count: number, assets: number, factors: number): Promise<Figure> {
  // A small market has no portfolio under the usual risk limit.
  const problem = (seed: number): Problem =>
    portfolioProblem({ ...portfolioData(assets, factors, seed), ...(assets < 100 && { riskLimit: 0.25 }) });
  const problems = Array.from({ length: count }, (_, seed) => problem(seed));
  let [serial, batch] = [Infinity, Infinity];
  for (let run = 0; run < RUNS; run++) {
    serial = Math.min(serial, await secondsOf(() => problems.map((each) => solved(coneprog(each)))));
    batch = Math.min(batch, await secondsOf(async () => (await coneprogBatch(problems)).map(solved)));
  }
  return {
    what: `\`coneprogBatch\`, ${integer(count)} portfolios of ${integer(assets)} assets`,
    plain: duration(serial),
    measured: `${duration(batch)}, ${ratio(batch / serial)} of it`,
  };
}

export async function batchTimes(): Promise<Figure[]> {
  return [await compare(200, 1000, 10), await compare(10_000, 8, 2)];
}
