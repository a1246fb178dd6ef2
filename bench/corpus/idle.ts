import { times } from '../model/builder.js';
import { compress, rowTerms, type Term } from '../model/csr.js';
import { type Model, toProblem } from '../model/model.js';
import type { Random } from '../model/random.js';
import type { Instance } from '../problems/entry.js';

const IDLE_BOUND = 1e9;
const IDLE_ROW_LIMIT = 1e8;
const IDLE_ROW_TERMS = 10;
/** Only variables that are this small in a solution get idle limits, which are then far from it. */
const MODEST = 1e6;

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
