// The portfolio with the highest expected return under a limit on its volatility. `npm start` runs this.
import assert from 'node:assert/strict';
import { assertAtMost, assertClose } from './lib/check.js';
import { percent } from './lib/format.js';
import { inner } from './lib/vectors.js';
import { portfolioData, portfolioModel, volatility } from './models/portfolio.js';

const data = portfolioData();
console.log(
  `The best portfolio of ${data.returns.length} assets with a volatility of at most ${percent(data.riskLimit)}`,
  `and at most ${percent(data.maxWeight)} in any one asset.\n`,
);

const portfolio = portfolioModel(data);
const solution = portfolio.model.solve({ display: 'iter' });
assert.ok(solution.status === 'optimal', solution.output.message);
const weights = solution.values(portfolio.weights);

const holdings = [...weights.entries()].filter(([, weight]) => weight > 1e-4).sort((a, b) => b[1] - a[1]);
console.log(
  `\nExpected return ${percent(solution.objective)}, volatility ${percent(volatility(data, weights))}`,
);
// A dual is the objective's gain for each unit by which its constraint's right-hand side rises.
console.log(
  `One more point of volatility would earn about ${solution.dual('risk')[0].toFixed(2)} points of return.`,
);
console.log(`\nThe largest of ${holdings.length} holdings:`);
for (const [asset, weight] of holdings.slice(0, 5)) {
  console.log(`  asset ${String(asset).padStart(2)} ${percent(weight).padStart(7)}`);
}

assertClose(inner(data.returns, weights), solution.objective);
assertClose(volatility(data, weights), data.riskLimit);
assertClose(
  weights.reduce((sum, weight) => sum + weight),
  1,
);
assertAtMost(0, Math.min(...weights));
assertAtMost(Math.max(...weights), data.maxWeight);
