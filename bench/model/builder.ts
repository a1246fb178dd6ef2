import { compress, type Term } from './csr.js';
import { type ConeBlock, type ConeKind, isSecondOrder, type Model } from './model.js';

/** The left side a'x and the right side of a row. In a cone the row's value is a'x − rhs. */
export interface Row {
  terms: readonly Term[];
  rhs: number;
}

/** A variable's cost and bounds. */
export interface Variable {
  cost?: number;
  lb?: number;
  ub?: number;
  integer?: boolean;
}

/** The list of `make(0)` to `make(count − 1)`. */
export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** The cone row whose value is one variable, times a factor. */
export function variableRow(column: number, factor = 1): Row {
  return { terms: [[column, factor]], rhs: 0 };
}

/** The cone row whose value is a constant. */
export function constantRow(value: number): Row {
  return { terms: [], rhs: -value };
}

/** Collects a model's variables and constraints in any order. */
export class ModelBuilder {
  offset = 0;
  private readonly variables: Variable[] = [];
  private readonly hessian: Term[][] = [];
  private readonly inequalities: Row[] = [];
  private readonly equalities: Row[] = [];
  private readonly cones: { rows: readonly Row[]; kind: ConeKind; alpha?: number }[] = [];

  /** Adds a variable, free and without cost unless told otherwise, and returns its column. */
  variable(variable: Variable = {}): number {
    this.hessian.push([]);
    return this.variables.push(variable) - 1;
  }

  /** Adds to one entry of H. */
  quadratic(row: number, column: number, value: number): void {
    this.hessian[row].push([column, value]);
  }

  inequality(terms: readonly Term[], rhs: number): void {
    this.inequalities.push({ terms, rhs });
  }

  equality(terms: readonly Term[], rhs: number): void {
    this.equalities.push({ terms, rhs });
  }

  /** Adds a cone, heads first. */
  cone(rows: readonly Row[], kind: ConeKind = 'lorentz', alpha?: number): void {
    this.cones.push({ rows, kind, alpha });
  }

  build(): Model {
    const { variables, inequalities, equalities } = this;
    const rows = [...inequalities, ...equalities];
    const ordered = [
      ...this.cones.filter(isSecondOrder),
      ...this.cones.filter((cone) => !isSecondOrder(cone)),
    ];
    const cones = ordered.map((cone): ConeBlock => {
      const start = rows.length;
      for (const row of cone.rows) rows.push(row);
      return { start, end: rows.length, kind: cone.kind, alpha: cone.alpha };
    });
    const terms = rows.map((row) => row.terms);
    return {
      f: Float64Array.from(variables, ({ cost }) => cost ?? 0),
      H: compress(this.hessian, variables.length),
      offset: this.offset,
      lb: Float64Array.from(variables, ({ lb }) => lb ?? -Infinity),
      ub: Float64Array.from(variables, ({ ub }) => ub ?? Infinity),
      rows: compress(terms, variables.length),
      rhs: Float64Array.from(rows, (row) => row.rhs),
      inequalities: inequalities.length,
      equalities: equalities.length,
      cones,
      integers: [...variables.keys()].filter((j) => variables[j].integer),
    };
  }
}
