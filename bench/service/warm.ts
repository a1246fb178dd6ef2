// Iterations of a warm start after every number of an example's data has moved by up to 1%.

import { coneprog, type Problem, Solver } from 'coneprog';
import { seededUniform } from '../../examples/lib/random.js';
import { landingData, landingProblem } from '../../examples/models/landing.js';
import { portfolioData, portfolioProblem } from '../../examples/models/portfolio.js';
import { ratio } from '../report/markdown.js';
import { type Figure, solved } from './figure.js';

const CHANGES = 50;

type Move = (value: number) => number;

function landing(move: Move): Problem {
  const data = landingData();
  return landingProblem({
    position: data.position.map(move),
    velocity: data.velocity.map(move),
    gravity: move(data.gravity),
    maxAcceleration: move(data.maxAcceleration),
    glideSlope: move(data.glideSlope),
    duration: move(data.duration),
    steps: data.steps,
  });
}

function portfolio(move: Move): Problem {
  const data = portfolioData();
  return portfolioProblem({
    returns: data.returns.map(move),
    exposures: data.exposures.map((row) => row.map(move)),
    specificRisks: data.specificRisks.map(move),
    riskLimit: move(data.riskLimit),
    maxWeight: move(data.maxWeight),
  });
}

function compare(name: string, model: (move: Move) => Problem): Figure {
  const uniform = seededUniform(1);
  const original = model((value) => value);
  let [cold, warm] = [0, 0];
  for (let change = 0; change < CHANGES; change++) {
    const changed = model((value) => value * (0.99 + 0.02 * uniform()));
    using solver = new Solver(original);
    solved(solver.solve());
    solver.update(changed);
    warm += solved(solver.solve({ warmStart: true })).output.iterations / CHANGES;
    cold += solved(coneprog(changed)).output.iterations / CHANGES;
  }
  return {
    what: `Iterations with \`warmStart\` after a 1% change, the ${name} example`,
    plain: cold.toFixed(1),
    measured: `${warm.toFixed(1)}, ${ratio(warm / cold)} of it`,
    goal: { text: 'at most 0.6', met: warm / cold <= 0.6 },
  };
}

export function warmIterations(): Figure[] {
  return [compare('landing', landing), compare('portfolio', portfolio)];
}
