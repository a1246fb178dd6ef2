// The efficient frontier: one model, solved again for each risk limit. Writes a plot to the path given.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { parameter } from 'coneprog/model';
import { assertAtMost, assertClose } from './lib/check.js';
import { percent } from './lib/format.js';
import { type Point, plot } from './lib/plot.js';
import { inner } from './lib/vectors.js';
import { portfolioData, portfolioModel, volatility } from './models/portfolio.js';

const data = portfolioData();
const riskLimit = parameter(0);
const { model, weights } = portfolioModel(data, riskLimit);
const frontier: { risk: number; gain: number; slope: number }[] = [];

for (let step = 0; step <= 30; step++) {
  const risk = 0.07 + 0.005 * step;
  riskLimit.set(risk);
  const solution = model.solve({ warmStart: true });
  if (solution.status === 'infeasible') {
    console.log(`volatility ${percent(risk).padStart(6)}  no portfolio is this safe`);
    continue;
  }
  assert.ok(solution.status === 'optimal', solution.output.message);
  console.log(`volatility ${percent(risk).padStart(6)}  return ${percent(solution.objective).padStart(6)}`);
  assertAtMost(volatility(data, solution.values(weights)), risk);
  assertClose(inner(data.returns, solution.values(weights)), solution.objective);
  frontier.push({ risk, gain: solution.objective, slope: solution.dual('risk')[0] });
}
model.dispose();

// The frontier is concave and the limit's dual is its slope, so no point lies above another's tangent.
for (const at of frontier) {
  for (const other of frontier) assertAtMost(other.gain, at.gain + at.slope * (other.risk - at.risk), 1e-4);
}

const inPercent = (risk: number, gain: number): Point => [100 * risk, 100 * gain];
const alone = (asset: number): number[] => data.returns.map((_, j) => Number(j === asset));
const path = process.argv[2] ?? 'frontier.svg';
writeFileSync(
  path,
  plot({
    title: 'The efficient frontier',
    xLabel: 'Volatility (% a year)',
    yLabel: 'Expected return (% a year)',
    series: [
      {
        label: 'Best portfolio',
        kind: 'line',
        points: frontier.map(({ risk, gain }) => inPercent(risk, gain)),
      },
      {
        label: 'Single assets',
        kind: 'dots',
        points: data.returns.map((gain, asset) => inPercent(volatility(data, alone(asset)), gain)),
      },
    ],
  }),
);
console.log(`Wrote ${path}`);
