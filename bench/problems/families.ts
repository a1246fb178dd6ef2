import { type Model, toProblem } from '../model/model.js';
import { Random } from '../model/random.js';
import { nearestCorrelation } from './correlation.js';
import { boundedLeastSquares, covariancePortfolio, robustLp } from './dense.js';
import type { Entry } from './entry.js';
import { factorPortfolio, fewHoldings, meanVariancePortfolio } from './factor-model.js';
import { denseColumns, largeCone } from './low-rank.js';
import { expectedOptimum } from './references.js';
import { ellipsoidDistance, totalVariation, trajectory } from './sparse.js';

const GENERATORS = {
  'least-squares': boundedLeastSquares,
  'covariance-portfolio': covariancePortfolio,
  'robust-lp': robustLp,
  'factor-portfolio': factorPortfolio,
  'mean-variance': meanVariancePortfolio,
  'few-holdings': fewHoldings,
  'nearest-correlation': nearestCorrelation,
  trajectory,
  'total-variation': totalVariation,
  ellipsoid: ellipsoidDistance,
  'dense-columns': denseColumns,
  'large-cone': largeCone,
} satisfies Record<string, (size: number, random: Random) => Model>;

/** The name of a seeded family. */
export type Family = keyof typeof GENERATORS;

const SIZES: [set: string, family: Family, sizes: number[]][] = [
  ['dense', 'least-squares', [60, 200, 600]],
  ['dense', 'covariance-portfolio', [100, 400, 1200]],
  ['dense', 'robust-lp', [60, 120, 250]],
  ['sparse', 'factor-portfolio', [1000, 5000, 25000]],
  ['sparse', 'trajectory', [300, 2000, 10000]],
  ['sparse', 'total-variation', [30, 80, 180]],
  ['sparse', 'ellipsoid', [2000, 20000, 200000]],
  ['tiny', 'least-squares', [5, 15, 49]],
  ['tiny', 'covariance-portfolio', [5, 20, 50]],
  ['tiny', 'robust-lp', [5, 10, 30]],
  ['tiny', 'trajectory', [4]],
  ['tiny', 'total-variation', [5]],
  ['tiny', 'ellipsoid', [10]],
  ['correlation', 'nearest-correlation', [60]],
  ['large', 'least-squares', [1200]],
  ['large', 'covariance-portfolio', [2000]],
  ['large', 'factor-portfolio', [100000]],
  ['large', 'trajectory', [30000]],
  ['large', 'total-variation', [220]],
];

/** One member of a family. Its name is its seed. */
export function familyEntry(set: string, family: Family, size: number): Entry {
  const name = `${family}-${size}`;
  return {
    set,
    name,
    load: async () => {
      const model = GENERATORS[family](size, new Random(name));
      return { problem: toProblem(model), model, expected: expectedOptimum({ set, name }) };
    },
  };
}

/** The members of the seeded sets. */
export function familyEntries(): Entry[] {
  return SIZES.flatMap(([set, family, sizes]) => sizes.map((size) => familyEntry(set, family, size)));
}
