/** Where a problem's variables, bounds and rows go in a CBF file. */

import type { PackedProblem } from '../../problem/pack.js';
import type { Blocks } from './model.js';

export interface Bound {
  domain: 'L+' | 'L-';
  variable: number;
  value: number;
}

/** A semidefinite cone, by its first row or its first variable. */
export interface Triangle {
  first: number;
  order: number;
}

export interface Layout {
  variables: Blocks<string>;
  /** Inequalities, equalities, second-order cones, exponential and power cones, and then `bounds`. */
  rows: Blocks<string>;
  /** For each of those but the bounds, the problem's row. */
  sources: number[];
  bounds: Bound[];
  /** The power cones' different exponents. */
  alphas: number[];
  matrixVariables: Triangle[];
  matrixRows: Triangle[];
}

const LINEAR = /^[FL]/;

function extend(blocks: Blocks<string>, domain: string, size: number): void {
  blocks.total += size;
  if (blocks.domains.at(-1) === domain && LINEAR.test(domain)) {
    blocks.sizes[blocks.sizes.length - 1] += size;
  } else if (size > 0) {
    blocks.domains.push(domain);
    blocks.sizes.push(size);
  }
}

/**
 * The first semidefinite cones are matrix variables if their rows are just the last variables, in order. Those
 * must be free and continuous, and CBF has no place for them in another semidefinite cone.
 */
function findMatrixVariables({ cones, rows, rhs, f, lb, ub, integers }: PackedProblem): Triangle[] {
  const { rowPtr, colIndices, values } = rows;
  const matrices = cones.filter((cone) => cone.kind === 'semidefinite');
  if (matrices.length === 0) return [];
  const start = colIndices[rowPtr[matrices[0].first]];
  const found: Triangle[] = [];
  let j = start;
  for (const { first, rows: size, order } of matrices) {
    if (j === f.length) {
      if (colIndices.subarray(rowPtr[first], rowPtr[first + size]).some((col) => col >= start)) return [];
      continue;
    }
    found.push({ first: j, order });
    for (let i = first; i < first + size; i++, j++) {
      const k = rowPtr[i];
      const alone = rowPtr[i + 1] === k + 1 && colIndices[k] === j && values[k] === 1 && rhs[i] === 0;
      if (!alone || lb[j] > -Infinity || ub[j] < Infinity) return [];
    }
  }
  // Coefficients off the diagonal are written halved.
  const halves = (list: Float64Array): boolean => list.every((value) => (value / 2) * 2 === value);
  return j === f.length && !integers?.some((col) => col >= start) && halves(f) && halves(values) ? found : [];
}

/** A bound of 0 is a variable's domain. Any other needs a row. */
function splitBounds({ lb, ub }: PackedProblem, scalars: number): Pick<Layout, 'variables' | 'bounds'> {
  const variables: Blocks<string> = { total: 0, domains: [], sizes: [] };
  const bounds: Bound[] = [];
  for (let j = 0; j < scalars; j++) {
    extend(variables, lb[j] === 0 ? (ub[j] === 0 ? 'L=' : 'L+') : ub[j] === 0 ? 'L-' : 'F', 1);
  }
  for (const [domain, limits] of [
    ['L+', lb],
    ['L-', ub],
  ] as const) {
    limits.forEach((value, variable) => {
      if (value !== 0 && Number.isFinite(value)) bounds.push({ domain, variable, value });
    });
  }
  return { variables, bounds };
}

export function layOut(problem: PackedProblem): Layout {
  const matrixVariables = findMatrixVariables(problem);
  const { variables, bounds } = splitBounds(problem, matrixVariables[0]?.first ?? problem.f.length);
  const rows: Blocks<string> = { total: 0, domains: [], sizes: [] };
  for (let i = 0; i < problem.inequalities; i++) extend(rows, problem.rhs[i] === Infinity ? 'F' : 'L-', 1);
  extend(rows, 'L=', problem.equalities);
  for (const [k, size] of problem.coneSizes.entries()) extend(rows, problem.rotated[k] ? 'QR' : 'Q', size);
  const sources = Array.from({ length: rows.total }, (_, i) => i);
  const alphas = new Map<number, number>();
  for (const cone of problem.cones) {
    for (let k = 0; cone.kind !== 'semidefinite' && k < cone.rows / 3; k++) {
      const i = cone.first + 3 * k;
      if (cone.kind === 'power') {
        if (!alphas.has(cone.alphas[k])) alphas.set(cone.alphas[k], alphas.size);
        extend(rows, `@${alphas.get(cone.alphas[k])}:POW`, 3);
        sources.push(i, i + 1, i + 2);
      } else {
        extend(rows, 'EXP', 3);
        sources.push(i + 2, i + 1, i);
      }
    }
  }
  for (const { domain } of bounds) extend(rows, domain, 1);
  const matrixRows = problem.cones
    .filter((cone) => cone.kind === 'semidefinite')
    .slice(matrixVariables.length);
  return { variables, rows, sources, bounds, alphas: [...alphas.keys()], matrixVariables, matrixRows };
}
