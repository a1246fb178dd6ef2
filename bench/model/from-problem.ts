import type { Cone, ConicConstraint, IntegerProblem, Matrix, Problem, Vector } from 'coneprog';
import { ModelBuilder, type Row, times } from './builder.js';
import type { Term } from './csr.js';
import type { Model } from './model.js';

/** A limit of this size or more is no limit. */
const NO_LIMIT = 1e20;

type Entries = Vector | ArrayLike<number | null>;

/**
 * Restates a problem as a minimisation in the benchmark's form, without the package's own packing code,
 * so that a fault there cannot hide from the judge.
 */
export function fromProblem(problem: Problem | IntegerProblem): Model {
  const sign = senseSign(problem);
  const builder = new ModelBuilder();
  const f = dense(problem.f);
  const lb = bounds(problem.lb, f.length, -Infinity);
  const ub = bounds(problem.ub, f.length, Infinity);
  const integers = new Set('integers' in problem ? Array.from(problem.integers ?? []) : []);
  for (const [j, cost] of f.entries()) {
    builder.variable({ cost: sign * cost, lb: lb[j], ub: ub[j], integer: integers.has(j) });
  }
  builder.offset = sign * (problem.offset ?? 0);
  for (const [i, terms] of matrixRows(problem.H).entries()) {
    for (const [j, value] of terms) builder.quadratic(i, j, sign * value);
  }
  for (const { terms, rhs } of rowsOf(problem.A ?? problem.Aineq, problem.b ?? problem.bineq)) {
    builder.inequality(terms, rhs < NO_LIMIT ? rhs : Infinity);
  }
  for (const { terms, rhs } of rowsOf(problem.Aeq, problem.beq)) builder.equality(terms, rhs);
  for (const cone of [problem.socConstraints ?? []].flat()) addCone(builder, cone);
  for (const constraint of [problem.cones ?? []].flat()) addConic(builder, constraint);
  return builder.build();
}

/** The factor that turns the problem's objective into that of its model. */
export function senseSign(problem: Problem): 1 | -1 {
  return problem.sense === 'max' ? -1 : 1;
}

function addCone(builder: ModelBuilder, cone: Cone): void {
  const head = (d: Vector, rhs: number): Row => ({ terms: [...dense(d).entries()], rhs });
  if ('G' in cone) {
    const rows = rowsOf(cone.G, cone.h);
    let start = 0;
    for (const [block, size] of Array.from(cone.sizes).entries()) {
      builder.cone(rows.slice(start, start + size), cone.rotated?.[block] ? 'rotated' : 'lorentz');
      start += size;
    }
  } else if ('d1' in cone) {
    builder.cone(
      [head(cone.d1, cone.gamma1), head(cone.d2, cone.gamma2), ...rowsOf(cone.A, cone.b)],
      'rotated',
    );
  } else {
    builder.cone([head(cone.d, cone.gamma), ...rowsOf(cone.A, cone.b)]);
  }
}

function addConic(builder: ModelBuilder, constraint: ConicConstraint): void {
  const rows = rowsOf(constraint.G, constraint.h);
  if (constraint.kind === 'semidefinite') {
    builder.cone(rows, constraint.kind);
    return;
  }
  const alphas = constraint.kind === 'power' ? constraint.alphas : [];
  for (let k = 0; 3 * k < rows.length; k++) {
    builder.cone(
      rows.slice(3 * k, 3 * k + 3),
      constraint.kind,
      typeof alphas === 'number' ? alphas : alphas[k],
    );
  }
}

function rowsOf(matrix: Matrix | null | undefined, rhs: Entries | null | undefined): Row[] {
  const constants = dense(rhs ?? []);
  return matrixRows(matrix).map((terms, i) => ({ terms, rhs: constants[i] ?? 0 }));
}

function bounds(limits: Entries | number | null | undefined, count: number, none: number): number[] {
  const given = typeof limits === 'number' ? times(count, () => limits) : dense(limits ?? []);
  return times(count, (j) => (Math.abs(given[j] ?? none) < NO_LIMIT ? given[j] : none));
}

function dense(vector: Entries): number[] {
  if ('length' in vector) return Array.from(vector, (value) => value ?? Infinity);
  if (!('indices' in vector)) throw new Error('the benchmark reads only the vector forms that files give');
  const entries = times(vector.size, () => 0);
  for (let k = 0; k < vector.values.length; k++) entries[vector.indices[k]] += vector.values[k];
  return entries;
}

function matrixRows(matrix: Matrix | null | undefined): Term[][] {
  if (!matrix) return [];
  if (Array.isArray(matrix)) return matrix.map((row) => [...dense(row).entries()]);
  if (!('cols' in matrix)) throw new Error('the benchmark reads only the matrix forms that files give');
  const rows = times(matrix.rows, (): Term[] => []);
  if ('data' in matrix) {
    return rows.map((_, i) => times(matrix.cols, (j) => [j, matrix.data[i * matrix.cols + j]]));
  }
  const rowIndices = 'rowPtr' in matrix ? expand(matrix.rowPtr) : matrix.rowIndices;
  const colIndices = 'colPtr' in matrix ? expand(matrix.colPtr) : matrix.colIndices;
  for (let k = 0; k < matrix.values.length; k++) rows[rowIndices[k]].push([colIndices[k], matrix.values[k]]);
  return rows;
}

/** The row or column of each entry, from the pointers of a compressed matrix. */
function expand(pointers: ArrayLike<number>): Int32Array {
  const indices = new Int32Array(pointers[pointers.length - 1]);
  for (let i = 0; i + 1 < pointers.length; i++) indices.fill(i, pointers[i], pointers[i + 1]);
  return indices;
}
