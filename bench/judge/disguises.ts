// A problem in other units, or counted from another origin. Its answer must be the same.

import { multiply, scaled } from '../model/csr.js';
import { type Model, withinBounds } from '../model/model.js';
import type { Random } from '../model/random.js';
import type { Multipliers } from './errors.js';

/** The factor of small costs and of small quantities: a daily variance is about this large. */
const SMALL = 1e-7;
/** Mixed units lie between 10⁻⁶ and 10⁶. */
const MIXED_DECADES = 6;
/** A far origin lies between half and one and a half times this far away, on either side. */
const FAR = 1e6;

/** Variable j becomes `columns[j]` · (x − `origin[j]`). Each row and the objective are multiplied by their factors. */
interface Units {
  columns: Float64Array;
  origin: Float64Array;
  rows: Float64Array;
  objective: number;
}

const UNITS = {
  'small-costs': () => ({ objective: SMALL }),
  // The matrices and f stay as they are.
  'small-quantities': ({ f, rhs }) => ({
    columns: f.map(() => SMALL),
    rows: rhs.map(() => SMALL),
    objective: SMALL,
  }),
  'mixed-units': ({ f, rhs, cones }, random) => {
    const factor = (): number => 10 ** random.uniform(-MIXED_DECADES, MIXED_DECADES);
    const rows = rhs.map(factor);
    for (const { start, end } of cones) rows.fill(rows[start], start, end);
    return { columns: f.map(factor), rows, objective: factor() };
  },
  'far-origin': ({ f }, random) => ({
    origin: f.map(() => (random.uniform() < 0.5 ? -FAR : FAR) * random.uniform(0.5, 1.5)),
  }),
} satisfies Record<string, (model: Model, random: Random) => Partial<Units>>;

export type Disguise = keyof typeof UNITS;

export const DISGUISES = Object.keys(UNITS) as Disguise[];

/** A disguised model, and the way back from its answer. */
export class Disguised {
  readonly model: Model;
  private readonly units: Units;

  constructor(
    private readonly original: Model,
    disguise: Disguise,
    random: Random,
  ) {
    const { f, rhs } = original;
    this.units = {
      columns: f.map(() => 1),
      origin: f.map(() => 0),
      rows: rhs.map(() => 1),
      objective: 1,
      ...UNITS[disguise](original, random),
    };
    // An integer variable keeps its unit, and moves by a whole number.
    for (const j of original.integers) {
      this.units.columns[j] = 1;
      this.units.origin[j] = Math.round(this.units.origin[j]);
    }
    this.model = inUnits(original, this.units);
  }

  /** Only the rounding of the way back can leave a bound that held, so that is undone. */
  originalPoint(x: Float64Array): Float64Array {
    const { columns, origin } = this.units;
    return withinBounds(
      this.original,
      x.map((entry, j) => entry / columns[j] + origin[j]),
    );
  }

  originalObjective(value: number): number {
    return value / this.units.objective;
  }

  originalMultipliers({ rows, lower, upper }: Multipliers): Multipliers {
    const back = (values: Float64Array, factors: Float64Array): Float64Array =>
      values.map((value, k) => (value * factors[k]) / this.units.objective);
    return {
      rows: back(rows, this.units.rows),
      lower: back(lower, this.units.columns),
      upper: back(upper, this.units.columns),
    };
  }
}

function inUnits(model: Model, { columns, origin, rows, objective }: Units): Model {
  const [slope, rowsAtOrigin] = [multiply(model.H, origin), multiply(model.rows, origin)];
  const valueAtOrigin = origin.reduce(
    (sum, entry, j) => sum + entry * (model.f[j] + slope[j] / 2),
    model.offset,
  );
  const bounds = (limits: Float64Array): Float64Array =>
    limits.map((limit, j) => (limit - origin[j]) * columns[j]);
  return {
    ...model,
    f: model.f.map((cost, j) => (cost + slope[j]) * (objective / columns[j])),
    // The columns' factors are multiplied first, so that H stays symmetric to the last bit.
    H: scaled(model.H, (i, j) => objective / (columns[i] * columns[j])),
    offset: objective * valueAtOrigin,
    lb: bounds(model.lb),
    ub: bounds(model.ub),
    rows: scaled(model.rows, (i, j) => rows[i] / columns[j]),
    rhs: model.rhs.map((value, i) => (value - rowsAtOrigin[i]) * rows[i]),
  };
}
