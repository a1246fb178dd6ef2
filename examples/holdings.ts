// A portfolio of 200 assets that holds at most 20.
import assert from 'node:assert/strict';
import { dot, matmul, maximize, sum, sumSquares, variable } from 'coneprog/model';
import { assertAtMost, assertClose } from './lib/check.js';
import { percent } from './lib/format.js';
import { inner } from './lib/vectors.js';
import { portfolioData, volatility } from './models/portfolio.js';

const ASSETS = 200;
const MOST_HOLDINGS = 20;
const RISK_AVERSION = 5;
const data = portfolioData(ASSETS);

const w = variable(ASSETS, { lb: 0, name: 'w' });
const isHeld = variable(ASSETS, { type: 'binary', name: 'isHeld' });
const variance = sumSquares(matmul(data.exposures, w)).plus(sumSquares(w.times(data.specificRisks)));
const model = maximize(dot(data.returns, w).minus(variance.times(RISK_AVERSION)), {
  budget: sum(w).eq(1),
  onlyIfHeld: w.le(isHeld.times(data.maxWeight)),
  holdings: sum(isHeld).le(MOST_HOLDINGS),
});

const solution = model.solve({ relativeGapTolerance: 1e-3, maxNodes: 500, maxTime: 60 });
// At a limit, the solution has the best portfolio so far, and a bound on all the others.
assert.ok(solution.objective !== null, solution.output.message);
const weights = solution.values(w);
const held = weights.filter((weight) => weight > 0).length;
const { bound = Infinity, numnodes } = solution.output;
console.log(
  `${held} holdings of ${ASSETS} assets, with a volatility of ${percent(volatility(data, weights))}.`,
);
console.log(`Return less risk is ${percent(solution.objective)}, and no portfolio beats ${percent(bound)}.`);
console.log(`The search ended with the status '${solution.status}' at node ${numnodes}.`);

assert.ok(held <= MOST_HOLDINGS);
assertClose(solution.value(sum(w)), 1);
assertClose(
  inner(data.returns, weights) - RISK_AVERSION * volatility(data, weights) ** 2,
  solution.objective,
);
assertAtMost(solution.objective, bound);
