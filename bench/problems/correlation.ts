// The correlation matrix that is nearest to an indefinite estimate, by the sum of squares.

import { ModelBuilder, type Row, times, variableRow } from '../model/builder.js';
import { forEachInTriangle, type Model } from '../model/model.js';
import type { Random } from '../model/random.js';

/** The correlations of one common factor, each with an error. */
export function estimatedCorrelations(order: number, random: Random): number[][] {
  const loadings = times(order, () => random.uniform(-0.9, 0.9));
  const estimate = times(order, () => times(order, () => 1));
  forEachInTriangle(order, (_, row, column) => {
    if (row === column) return;
    estimate[row][column] = loadings[row] * loadings[column] + random.uniform(-0.3, 0.3);
    estimate[column][row] = estimate[row][column];
  });
  return estimate;
}

/** As an expert would write it for a solver that takes H. */
export function nearestCorrelation(order: number, random: Random): Model {
  const builder = new ModelBuilder();
  const estimate = estimatedCorrelations(order, random);
  const entries: Row[] = [];
  forEachInTriangle(order, (_, row, column) => {
    const copies = row === column ? 1 : 2;
    const entry = builder.variable({ cost: -2 * copies * estimate[row][column] });
    builder.quadratic(entry, entry, 2 * copies);
    builder.offset += copies * estimate[row][column] ** 2;
    if (row === column) builder.equality([[entry, 1]], 1);
    entries.push(variableRow(entry));
  });
  builder.cone(entries, 'semidefinite');
  return builder.build();
}
