// Seeded long-only portfolios whose covariance is FF' + D², with the exposures y = F'x as variables.

import { constantRow, ModelBuilder, times, variableRow } from '../model/builder.js';
import type { Term } from '../model/csr.js';
import type { Model } from '../model/model.js';
import type { Random } from '../model/random.js';

const FACTORS = 50;
const LOADINGS_PER_ASSET = 10;

/** The portfolio of highest return under a limit on its risk, which is one large cone. */
export function factorPortfolio(assets: number, random: Random): Model {
  const builder = new ModelBuilder();
  const risks = addMarket(builder, assets, random);
  // Equal weights have a risk of about 0.4 / √assets; the optimum then holds about a tenth of the assets.
  builder.cone([constantRow(1 / Math.sqrt(assets)), ...risks.map(([j, size]) => variableRow(j, size))]);
  return builder.build();
}

/** The portfolio of highest return less a multiple of its variance, written with H or with a rotated cone. */
export function meanVariancePortfolio(assets: number, random: Random, form: 'H' | 'cone'): Model {
  const builder = new ModelBuilder();
  const risks = addMarket(builder, assets, random);
  const aversion = assets / 100;
  if (form === 'H') {
    for (const [j, size] of risks) builder.quadratic(j, j, aversion * size ** 2);
  } else {
    const penalty = variableRow(builder.variable({ cost: 1 }));
    const terms = risks.map(([j, size]) => variableRow(j, Math.sqrt(aversion) * size));
    builder.cone([penalty, constantRow(1), ...terms], 'rotated');
  }
  return builder.build();
}

/** Adds the weights, the budget and the exposures. Returns the terms whose squares add up to the variance. */
function addMarket(builder: ModelBuilder, assets: number, random: Random): Term[] {
  const x = times(assets, () => builder.variable({ cost: -random.uniform(0.02, 0.15), lb: 0 }));
  const y = times(FACTORS, () => builder.variable());
  const exposures = y.map((j): Term[] => [[j, -1]]);
  for (const j of x) {
    for (let k = 0; k < LOADINGS_PER_ASSET; k++)
      exposures[random.index(FACTORS)].push([j, random.normal(0.1)]);
  }
  for (const terms of exposures) builder.equality(terms, 0);
  const budget = x.map((j): Term => [j, 1]);
  builder.equality(budget, 1);
  return [...x.map((j): Term => [j, random.uniform(0.1, 0.4)]), ...y.map((j): Term => [j, 1])];
}
