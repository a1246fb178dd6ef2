// How good a point each solver has early in a hard search: a portfolio with a limit on its holdings.

import { objectiveAt } from '../judge/errors.js';
import { INTEGER_GAP, judge } from '../judge/judge.js';
import { OurTrial } from '../ours/trial.js';
import { SCIP } from '../peers/peers.js';
import { PeerTrial } from '../peers/trial.js';
import type { Instance } from '../problems/entry.js';
import { familyEntry } from '../problems/families.js';
import { duration, table } from '../report/markdown.js';
import { FULL_LIMIT } from '../timing.js';
import type { Part } from './part.js';

const ASSETS = 200;
/** Seconds: an early look, and a later one that also gives the best known point. */
const LIMITS = [1, 10];

/** A search's best objective, which is NaN without a point, and its seconds if it closed the gap. */
interface Look {
  objective: number;
  provedAfter?: number;
}

export const holdings: Part = {
  summary: 'the point after 1 s of a portfolio of 200 assets with at most 20 holdings, beside SCIP',
  async run() {
    const instance = await familyEntry('integer', 'few-holdings', ASSETS).load();
    const looks: Record<string, Look[]> = { coneprog: [], scip: [] };
    for (const limit of LIMITS) {
      looks.coneprog.push(await ourLook(instance, limit));
      looks.scip.push(await peerLook(instance, limit));
    }
    const best = Math.min(
      ...Object.values(looks)
        .flat()
        .map(({ objective }) => objective)
        .filter(Number.isFinite),
    );
    const cell = ({ objective, provedAfter }: Look): string => {
      if (!Number.isFinite(objective)) return 'no point';
      const above = `${((100 * (objective - best)) / Math.abs(best)).toFixed(2)}%`;
      return provedAfter === undefined ? above : `${above}, proved in ${duration(provedAfter)}`;
    };
    const rows = Object.entries(looks).map(([solver, cells]) => [solver, ...cells.map(cell)]);
    return table(['solver', ...LIMITS.map((limit) => `after ${limit} s`)], rows);
  },
};

async function ourLook(instance: Instance, maxTime: number): Promise<Look> {
  using trial = new OurTrial(instance);
  const run = await trial.solve({ threads: 1, maxTime });
  if (typeof run === 'string' || 'code' in run)
    throw new Error(`coneprog gave no answer: ${JSON.stringify(run)}`);
  const answer = trial.answer();
  const { grade, reason } = judge(instance, answer);
  if (grade === 'wrong' || answer.verdict !== 'searched')
    throw new Error(`coneprog's answer is wrong: ${reason}`);
  return {
    objective: answer.point?.objective ?? NaN,
    provedAfter: grade === 'solved' ? run.seconds : undefined,
  };
}

async function peerLook(instance: Instance, maxTime: number): Promise<Look> {
  using trial = new PeerTrial(instance);
  const run = await trial.solve(SCIP, INTEGER_GAP, { limit: FULL_LIMIT }, maxTime);
  if (typeof run === 'string') return { objective: NaN };
  return {
    objective: objectiveAt(instance.model, trial.numbers()[0]),
    provedAfter: run.converged ? run.seconds : undefined,
  };
}
