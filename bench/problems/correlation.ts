import { ModelBuilder, type Row, variableRow } from '../model/builder.js';
import { forEachInTriangle, type Model } from '../model/model.js';
import type { Random } from '../model/random.js';

/** The correlation matrix that is nearest to an indefinite estimate, by the sum of squares. */
export function nearestCorrelation(order: number, random: Random): Model {
  const builder = new ModelBuilder();
  const loadings = Array.from({ length: order }, () => random.uniform(-0.9, 0.9));
  const entries: Row[] = [];
  forEachInTriangle(order, (_, row, column) => {
    const [estimate, copies] =
      row === column ? [1, 1] : [loadings[row] * loadings[column] + random.uniform(-0.3, 0.3), 2];
    const entry = builder.variable({ cost: -2 * copies * estimate });
    builder.quadratic(entry, entry, 2 * copies);
    builder.offset += copies * estimate ** 2;
    if (row === column) builder.equality([[entry, 1]], 1);
    entries.push(variableRow(entry));
  });
  builder.cone(entries, 'semidefinite');
  return builder.build();
}
