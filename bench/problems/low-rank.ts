// Seeded problems in standard form, Ax = b with x in a cone, whose normal equations are banded but for a
// few terms of rank one. Each is built around a strictly feasible primal and dual pair, so it has an optimum.

import { ModelBuilder, times, variableRow } from '../model/builder.js';
import type { Term } from '../model/csr.js';
import type { Model } from '../model/model.js';
import type { Random } from '../model/random.js';

const DENSE_COLUMNS = 5;
/** Each row has this many entries in the band, and starts two columns after the row before it. */
const BAND = 6;

/** Nonnegative variables, five of which appear in every row. */
export function denseColumns(rows: number, random: Random): Model {
  const banded = bandedRows(rows, random);
  const first = bandColumns(rows);
  for (const terms of banded) terms.push(...times(DENSE_COLUMNS, (k): Term => [first + k, random.normal()]));
  const interior = (): number[] => times(first + DENSE_COLUMNS, () => random.uniform(0.5, 1.5));
  return around(banded, interior(), interior(), 0, random).build();
}

/** All the variables in one Lorentz cone. */
export function largeCone(rows: number, random: Random): Model {
  const variables = bandColumns(rows);
  const interior = (): number[] => [
    2,
    ...times(variables - 1, () => random.normal(1 / Math.sqrt(variables))),
  ];
  const builder = around(bandedRows(rows, random), interior(), interior(), -Infinity, random);
  builder.cone(times(variables, (j) => variableRow(j)));
  return builder.build();
}

function bandColumns(rows: number): number {
  return 2 * (rows - 1) + BAND;
}

function bandedRows(rows: number, random: Random): Term[][] {
  return times(rows, (i) => times(BAND, (k): Term => [2 * i + k, random.normal()]));
}

/** The problem with b = Ax and f = A'y + s for a random y. */
function around(rows: Term[][], x: number[], s: number[], lb: number, random: Random): ModelBuilder {
  const builder = new ModelBuilder();
  const f = s.slice();
  for (const terms of rows) {
    const y = random.normal(1 / Math.sqrt(rows.length));
    for (const [j, value] of terms) f[j] += value * y;
    const rhs = terms.reduce((sum, [j, value]) => sum + value * x[j], 0);
    builder.equality(terms, rhs);
  }
  for (const cost of f) builder.variable({ cost, lb });
  return builder;
}
