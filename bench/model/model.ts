import type { ConicConstraint, IntegerProblem, Problem } from 'coneprog';
import { type Csr, sliceRows } from './csr.js';

export type ConeKind = 'lorentz' | 'rotated' | ConicConstraint['kind'];

/** One cone over the rows from `start` up to `end`, which are laid out as `coneprog` takes them. */
export interface ConeBlock {
  start: number;
  end: number;
  kind: ConeKind;
  /** The exponent of a power cone. */
  alpha?: number;
}

/**
 * The one form in which the benchmark holds a problem: minimise ½x'Hx + f'x + offset subject to
 * lb ≤ x ≤ ub and to `rows`, which holds the inequalities a'x ≤ rhs, then the equalities a'x = rhs,
 * then each cone's rows G, with Gx − rhs in the cone. An absent limit is infinite.
 */
export interface Model {
  f: Float64Array;
  /** The whole symmetric matrix; it has no entries when the objective is linear. */
  H: Csr;
  offset: number;
  lb: Float64Array;
  ub: Float64Array;
  rows: Csr;
  rhs: Float64Array;
  inequalities: number;
  equalities: number;
  /** The second-order cones come first. */
  cones: ConeBlock[];
  integers: number[];
}

export function isSecondOrder({ kind }: { kind: ConeKind }): boolean {
  return kind === 'lorentz' || kind === 'rotated';
}

/** The order of a semidefinite cone's matrix. */
export function orderOf({ start, end }: ConeBlock): number {
  return Math.floor(Math.sqrt(2 * (end - start)));
}

/** Visits a lower triangle column by column, with each entry's place in that order. */
export function forEachInTriangle(
  order: number,
  visit: (place: number, row: number, column: number) => void,
): void {
  for (let column = 0, place = 0; column < order; column++) {
    for (let row = column; row < order; row++) visit(place++, row, column);
  }
}

/** Whether the objective has a quadratic term. */
export function isQuadratic(model: Model): boolean {
  return model.H.values.length > 0;
}

/** The nearest point within the bounds. */
export function withinBounds({ lb, ub }: Model, x: Float64Array): Float64Array {
  return x.map((entry, j) => Math.min(ub[j], Math.max(lb[j], entry)));
}

/** The model as `coneprog` takes it: compressed rows, with all the cones stacked. */
export function toProblem(model: Model): Problem | IntegerProblem {
  const { f, offset, lb, ub, rows, rhs, inequalities, integers } = model;
  const linear = inequalities + model.equalities;
  const problem: Problem = { f, offset, lb, ub };
  if (isQuadratic(model)) problem.H = model.H;
  if (inequalities > 0) {
    problem.A = sliceRows(rows, 0, inequalities);
    problem.b = rhs.subarray(0, inequalities);
  }
  if (linear > inequalities) {
    problem.Aeq = sliceRows(rows, inequalities, linear);
    problem.beq = rhs.subarray(inequalities, linear);
  }
  const cones = model.cones.filter(isSecondOrder);
  if (cones.length > 0) {
    problem.socConstraints = {
      ...rowsOf(model, cones),
      sizes: cones.map((cone) => cone.end - cone.start),
      rotated: cones.map((cone) => cone.kind === 'rotated'),
    };
  }
  if (cones.length < model.cones.length)
    problem.cones = conicConstraints(model, model.cones.slice(cones.length));
  return integers.length > 0 ? { ...problem, integers } : problem;
}

/** One constraint for each matrix, and for each run of exponential or of power cones. */
function conicConstraints(model: Model, cones: ConeBlock[]): ConicConstraint[] {
  const runs: ConeBlock[][] = [];
  for (const [k, cone] of cones.entries()) {
    if (cone.kind === 'semidefinite' || cone.kind !== cones[k - 1]?.kind) runs.push([]);
    runs[runs.length - 1].push(cone);
  }
  return runs.map((run): ConicConstraint => {
    const [{ kind }, rows] = [run[0], rowsOf(model, run)];
    if (kind === 'semidefinite') return { kind, ...rows, order: orderOf(run[0]) };
    if (kind === 'power') return { kind, ...rows, alphas: run.map(({ alpha = NaN }) => alpha) };
    return { kind: 'exponential', ...rows };
  });
}

function rowsOf({ rows, rhs }: Model, run: ConeBlock[]): { G: Csr; h: Float64Array } {
  const [start, end] = [run[0].start, run[run.length - 1].end];
  return { G: sliceRows(rows, start, end), h: rhs.subarray(start, end) };
}
