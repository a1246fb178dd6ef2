import type { Problem, SecondOrderCone } from 'coneprog';
import { type Csr, sliceRows } from './csr.js';

/** A cone over the rows from `start` up to `end`. */
export interface ConeBlock {
  start: number;
  end: number;
  rotated: boolean;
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
  cones: ConeBlock[];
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
export function toProblem(model: Model): Problem {
  const { f, offset, lb, ub, rows, rhs, inequalities, cones } = model;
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
  if (cones.length > 0) {
    problem.socConstraints = {
      G: sliceRows(rows, linear, rows.rows),
      h: rhs.subarray(linear),
      sizes: cones.map((cone) => cone.end - cone.start),
      rotated: cones.map((cone) => cone.rotated),
    };
  }
  return problem;
}

/** The same problem with an object for each cone, in sparse form and plain arrays. No cone may be rotated. */
export function withSeparateCones(model: Model): Problem {
  const { rows, rhs } = model;
  const socConstraints = model.cones.map(({ start, end }): SecondOrderCone => {
    const [head, tail] = [sliceRows(rows, start, start + 1), sliceRows(rows, start + 1, end)];
    return {
      A: { ...tail, rowPtr: [...tail.rowPtr], colIndices: [...tail.colIndices], values: [...tail.values] },
      b: [...rhs.subarray(start + 1, end)],
      d: { size: rows.cols, indices: [...head.colIndices], values: [...head.values] },
      gamma: rhs[start],
    };
  });
  return { ...toProblem(model), socConstraints };
}
