// Seeded long-only portfolios whose covariance is FF' + D², with the exposures y = F'x as variables.

import { constantRow, ModelBuilder, times, variableRow } from '../model/builder.js';
import type { Term } from '../model/csr.js';
import type { Model } from '../model/model.js';
import type { Random } from '../model/random.js';

const FACTORS = 50;
const LOADINGS_PER_ASSET = 10;
/** With this weight on the variance, the best portfolio of 200 assets would hold about half of them. */
const WARY_AVERSION = 10;
const MAX_WEIGHT = 0.1;

/** The portfolio of highest return under a limit on its risk, which is one large cone. */
export function factorPortfolio(assets: number, random: Random): Model {
  const builder = new ModelBuilder();
  const risks = addMarket(builder, assets, random);
  // Equal weights have a risk of about 0.4 / √assets; the optimum then holds about a tenth of the assets.
  builder.cone([constantRow(1 / Math.sqrt(assets)), ...risks.map(([j, size]) => variableRow(j, size))]);
  return builder.build();
}

/** The portfolio of highest return less a multiple of its variance, which is in H. */
export function meanVariancePortfolio(assets: number, random: Random): Model {
  return meanVariance(assets, assets / 100, random).build();
}

/** The same for a wary investor, who may hold only a tenth of the assets. */
export function fewHoldings(assets: number, random: Random): Model {
  const builder = meanVariance(assets, WARY_AVERSION, random);
  const isHeld = times(assets, () => builder.variable({ lb: 0, ub: 1, integer: true }));
  for (const [weight, j] of isHeld.entries())
    builder.inequality(
      [
        [weight, 1],
        [j, -MAX_WEIGHT],
      ],
      0,
    );
  builder.inequality(
    isHeld.map((j) => [j, 1]),
    assets / 10,
  );
  return builder.build();
}

function meanVariance(assets: number, aversion: number, random: Random): ModelBuilder {
  const builder = new ModelBuilder();
  for (const [j, size] of addMarket(builder, assets, random)) builder.quadratic(j, j, aversion * size ** 2);
  return builder;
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
