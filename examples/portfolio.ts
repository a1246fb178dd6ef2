// The portfolio with the highest expected return under a limit on its volatility. `npm start` runs this.
import assert from 'node:assert/strict';
import { coneprog } from 'coneprog';
import { assertAtMost, assertClose } from './lib/check.js';
import { percent } from './lib/format.js';
import { dot } from './lib/vectors.js';
import { portfolioData, portfolioProblem, volatility } from './models/portfolio.js';

const data = portfolioData();
console.log(
  `The best portfolio of ${data.returns.length} assets with a volatility of at most ${percent(data.riskLimit)}`,
  `and at most ${percent(data.maxWeight)} in any one asset.\n`,
);

const result = coneprog(portfolioProblem(data), { display: 'iter' });
assert.ok(result.status === 'optimal', result.output.message);
const weights = result.x;

const holdings = [...weights.entries()].filter(([, weight]) => weight > 1e-4).sort((a, b) => b[1] - a[1]);
console.log(`\nExpected return ${percent(result.fval)}, volatility ${percent(volatility(data, weights))}`);
// A cone's multiplier is the objective's gain for each unit by which the cone is widened.
console.log(
  `One more point of volatility would earn about ${result.lambda.soc[0].toFixed(2)} points of return.`,
);
console.log(`\nThe largest of ${holdings.length} holdings:`);
for (const [asset, weight] of holdings.slice(0, 5)) {
  console.log(`  asset ${String(asset).padStart(2)} ${percent(weight).padStart(7)}`);
}

assertClose(dot(data.returns, weights), result.fval);
assertClose(volatility(data, weights), data.riskLimit);
assertClose(
  weights.reduce((sum, weight) => sum + weight),
  1,
);
assertAtMost(0, Math.min(...weights));
assertAtMost(Math.max(...weights), data.maxWeight);
