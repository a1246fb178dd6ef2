// The step solvers where the normal equations would be full, and how their time grows with the size.

import type { LinearSolver } from 'coneprog';
import { OurTrial } from '../ours/trial.js';
import { familyEntry } from '../problems/families.js';
import { code, duration, ratio, table } from '../report/markdown.js';
import { race, secondsOf } from '../timing.js';
import { describe } from './comparison.js';
import type { Part } from './part.js';

const SOLVERS: LinearSolver[] = ['auto', 'augmented', 'schur', 'prodchol'];
const FAMILIES = ['dense-columns', 'large-cone'] as const;
const [SMALL, LARGE] = [5000, 50_000];

export const stepSolvers: Part = {
  summary: 'the step solvers with dense columns and with one large cone, at 5,000 and 50,000 rows',
  async run() {
    const rows = [];
    for (const family of FAMILIES) {
      using smallTrial = new OurTrial(await familyEntry('growth', family, SMALL).load());
      using largeTrial = new OurTrial(await familyEntry('growth', family, LARGE).load());
      const cells = [code(family)];
      for (const linearSolver of SOLVERS) {
        const options = { threads: 1, polish: false, linearSolver };
        const { small, large } = await race({
          small: { solve: smallTrial.contestant(options) },
          large: { solve: largeTrial.contestant(options) },
        });
        console.log(`${`${family} ${linearSolver}`.padEnd(36)} ${describe(small)} to ${describe(large)}`);
        cells.push(
          large.outcome === 'solved'
            ? `${duration(large.seconds)} (×${ratio(large.seconds / secondsOf(small))})`
            : large.reason,
        );
      }
      rows.push(cells);
    }
    return table(['family', ...SOLVERS.map(code)], rows);
  },
};
