// Seeded families whose matrices are full.

import { constantRow, ModelBuilder, type Row, times, variableRow } from '../model/builder.js';
import type { Term } from '../model/csr.js';
import type { Model } from '../model/model.js';
import type { Random } from '../model/random.js';

/** Minimise ‖Ax − b‖ over 0 ≤ x ≤ 1, with three rows for each variable and about a third of the bounds active. */
export function boundedLeastSquares(variables: number, random: Random): Model {
  const builder = new ModelBuilder();
  const x = times(variables, () => builder.variable({ lb: 0, ub: 1 }));
  const truth = x.map(() => random.uniform(-0.25, 1.25));
  const residuals = times(3 * variables, (): Row => {
    const terms = gaussianTerms(x, 1, random);
    return { terms, rhs: terms.reduce((sum, [j, value]) => sum + value * truth[j], random.normal(0.1)) };
  });
  builder.cone([variableRow(builder.variable({ cost: 1 })), ...residuals]);
  return builder.build();
}

/**
 * The long-only portfolio of highest return with ‖Rx‖ at most 1.1 times that of equal weights. R is the
 * triangular factor of a full covariance; its first row is the market.
 */
export function covariancePortfolio(assets: number, random: Random): Model {
  const builder = new ModelBuilder();
  const x = times(assets, () => builder.variable({ cost: -random.uniform(0.02, 0.15), lb: 0 }));
  const factor = x.map((i): Term[] =>
    i === 0
      ? x.map((j) => [j, random.uniform(0.05, 0.15)])
      : [[i, random.uniform(0.1, 0.4)], ...gaussianTerms(x.slice(i + 1), 0.2, random)],
  );
  const equalWeights = factor.map((terms) => terms.reduce((sum, [, value]) => sum + value / assets, 0));
  builder.cone([
    constantRow(1.1 * Math.hypot(...equalWeights)),
    ...factor.map((terms) => ({ terms, rhs: 0 })),
  ]);
  const budget = x.map((j): Term => [j, 1]);
  builder.equality(budget, 1);
  return builder.build();
}

/** Minimise c'x over |x| ≤ 1 subject to a'x + ‖Px‖ ≤ b for many rows a, each uncertain within an ellipsoid. */
export function robustLp(variables: number, random: Random): Model {
  const builder = new ModelBuilder();
  const x = times(variables, () => builder.variable({ cost: random.normal(), lb: -1, ub: 1 }));
  const axes = Math.ceil(2 * Math.sqrt(variables));
  for (let i = 0; i < variables / 2; i++) {
    const slack = { terms: gaussianTerms(x, 1, random), rhs: -random.uniform(0.5, 1.5) };
    const spread = times(axes, () => ({ terms: gaussianTerms(x, 1 / Math.sqrt(axes), random), rhs: 0 }));
    builder.cone([slack, ...spread]);
  }
  return builder.build();
}

/** A random row over the columns, with a length of about `norm`. */
function gaussianTerms(columns: readonly number[], norm: number, random: Random): Term[] {
  return columns.map((j) => [j, random.normal(norm / Math.sqrt(columns.length))]);
}
