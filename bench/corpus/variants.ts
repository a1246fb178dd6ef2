// Changes to a problem that must leave its verdict and its objective as they are.

import { times } from '../model/builder.js';
import { type Csr, compress, forEachEntry, rowTerms, type Term } from '../model/csr.js';
import { type Model, toProblem } from '../model/model.js';
import type { Random } from '../model/random.js';
import type { Instance } from '../problems/entry.js';

/** Factors lie between 10⁻³ and 10³. */
const RESCALE_DECADES = 3;
/** In other units the errors weigh differently, so the objective is held to this. */
const RESCALED_OBJECTIVE_TOLERANCE = 1e-4;

const IDLE_BOUND = 1e9;
const IDLE_ROW_LIMIT = 1e8;
const IDLE_ROW_TERMS = 10;
/** Only variables that are this small in a solution get idle limits, which are then far from it. */
const MODEST = 1e6;

/** The problem with each variable, linear row and cone multiplied by a factor of its own. */
export function rescaled({ model, expected }: Instance, random: Random): Instance {
  const factor = (): number => 10 ** random.uniform(-RESCALE_DECADES, RESCALE_DECADES);
  const columns = model.f.map(factor);
  const rows = model.rhs.map(factor);
  for (const { start, end } of model.cones) rows.fill(rows[start], start, end);
  const changed: Model = {
    ...model,
    f: model.f.map((cost, j) => cost * columns[j]),
    H: scaled(model.H, columns, columns),
    lb: model.lb.map((bound, j) => bound / columns[j]),
    ub: model.ub.map((bound, j) => bound / columns[j]),
    rows: scaled(model.rows, rows, columns),
    rhs: model.rhs.map((value, i) => value * rows[i]),
  };
  const objective = expected.objective && {
    value: expected.objective.value,
    tolerance: Math.max(expected.objective.tolerance, RESCALED_OBJECTIVE_TOLERANCE),
  };
  return { model: changed, problem: toProblem(changed), expected: { ...expected, objective } };
}

/** The problem with bounds of ±10⁹ where it had none and a row at 10⁸, none of which cuts off the point x. */
export function withIdleLimits({ model, expected }: Instance, x: Float64Array, random: Random): Instance {
  const isModest = (j: number): boolean => Math.abs(x[j]) < MODEST;
  const columns = times(IDLE_ROW_TERMS, () => random.index(x.length)).filter(isModest);
  const rows = [columns.map((j): Term => [j, 1]), ...times(model.rows.rows, (i) => rowTerms(model.rows, i))];
  const changed: Model = {
    ...model,
    lb: model.lb.map((bound, j) => (isModest(j) ? Math.max(bound, -IDLE_BOUND) : bound)),
    ub: model.ub.map((bound, j) => (isModest(j) ? Math.min(bound, IDLE_BOUND) : bound)),
    rows: compress(rows, x.length),
    rhs: Float64Array.from([IDLE_ROW_LIMIT, ...model.rhs]),
    inequalities: model.inequalities + 1,
    cones: model.cones.map((cone) => ({ ...cone, start: cone.start + 1, end: cone.end + 1 })),
  };
  return { model: changed, problem: toProblem(changed), expected };
}

function scaled(matrix: Csr, rows: Float64Array, columns: Float64Array): Csr {
  const values = new Float64Array(matrix.values.length);
  let next = 0;
  // The factors are multiplied first, so that a symmetric matrix stays so to the last bit.
  forEachEntry(matrix, (i, j, value) => {
    values[next++] = value * (rows[i] * columns[j]);
  });
  return { ...matrix, values };
}
