// Times cvxjs on the loop of loop.ts and on the examples.

import { createRequire } from 'node:module';
import { join } from 'node:path';
import { installWasmPeers } from '../peers/install.js';
import { DATA } from './examples.js';

/** The seconds to write and solve each example that a peer has, and to write and compile the loop. */
export interface PeerTimes {
  examples: Record<string, { seconds: number; objective: number } | undefined>;
  loop: number;
}

interface CvxProblem {
  solve(): Promise<{ value: number; solveTime: number }>;
}

const REPEATS = 3;

export async function timeCvxjs(loopCount: number): Promise<PeerTimes> {
  const { Problem, constant, variable, vstack } = createRequire(join(installWasmPeers(), 'index.js'))(
    'cvxjs',
  );
  const writers: Record<string, () => CvxProblem> = {
    portfolio() {
      const { returns, exposures, specificRisks, riskLimit, maxWeight } = DATA.portfolio;
      const w = variable(returns.length);
      const risks = vstack(constant(exposures).matmul(w), w.mul(constant(specificRisks)));
      const limits = [w.ge(0), w.le(maxWeight), w.sum().eq(1), risks.norm2().le(riskLimit)];
      return Problem.maximize(constant(returns).dot(w)).subjectTo(limits);
    },
    'enclosing-ball'() {
      const [centre, radius] = [variable(3), variable(1).sum()];
      return Problem.minimize(radius).subjectTo(
        DATA.points.map((point) => centre.sub(constant(point)).norm2().le(radius)),
      );
    },
    'robust-least-squares'() {
      const { A, b, rho } = DATA.fit;
      const x = variable(3);
      return Problem.minimize(constant(A).matmul(x).sub(constant(b)).norm2().add(x.norm2().mul(rho)));
    },
  };
  const examples: PeerTimes['examples'] = {};
  for (const [name, write] of Object.entries(writers)) {
    for (let run = 0; run < REPEATS; run++) {
      const start = performance.now();
      const { value } = await write().solve();
      const seconds = Math.min((performance.now() - start) / 1000, examples[name]?.seconds ?? Infinity);
      examples[name] = { seconds, objective: value };
    }
  }

  // It compiles only inside `solve`, so the solver's own time is taken off.
  const start = performance.now();
  const x = variable(loopCount + 1);
  const rows = Array.from({ length: loopCount }, (_, i) =>
    x
      .index(i)
      .mul(2)
      .add(x.index(i + 1))
      .ge(i % 7),
  );
  const { solveTime } = await Problem.minimize(x.norm2()).subjectTo(rows).settings({ maxIter: 1 }).solve();
  return { examples, loop: (performance.now() - start) / 1000 - solveTime };
}
