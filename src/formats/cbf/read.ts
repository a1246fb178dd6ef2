/** From CBF's domains to a problem's bounds, rows and cones. */

import type { Problem } from '../../problem/types.js';
import { linearFields, RowPicker } from '../entries.js';
import type { Source } from '../source.js';
import { type Blocks, type Domain, parseCbf } from './parse.js';

function forEachBlock(blocks: Blocks, visit: (domain: Domain, start: number, end: number) => void): void {
  let start = 0;
  blocks.domains.forEach((domain, k) => {
    visit(domain, start, start + blocks.sizes[k]);
    start += blocks.sizes[k];
  });
}

/** Reads a CBF file. All cones go into one stack: those on variables, then those on rows. */
export function readCbf(source: Source, relax: boolean): Problem {
  const { maximize, variables, rows, f, offset, A, b } = parseCbf(source, relax);
  const lb = new Float64Array(variables.total).fill(-Infinity);
  const ub = new Float64Array(variables.total).fill(Infinity);
  const inequalities = new RowPicker(A);
  const equalities = new RowPicker(A);
  const cones = new RowPicker(A);
  const sizes: number[] = [];
  const rotated: boolean[] = [];

  const addCone = (domain: Domain, size: number): void => {
    sizes.push(size);
    rotated.push(domain === 'QR');
  };
  forEachBlock(variables, (domain, start, end) => {
    if (domain === 'L+' || domain === 'L=') lb.fill(0, start, end);
    if (domain === 'L-' || domain === 'L=') ub.fill(0, start, end);
    if (domain === 'Q' || domain === 'QR') {
      addCone(domain, end - start);
      for (let j = start; j < end; j++) cones.variable(j);
    }
  });
  forEachBlock(rows, (domain, start, end) => {
    if (domain === 'Q' || domain === 'QR') addCone(domain, end - start);
    for (let i = start; i < end; i++) {
      if (domain === 'L=') equalities.row(i, 1, -b[i]);
      else if (domain === 'L-') inequalities.row(i, 1, -b[i]);
      else if (domain === 'L+') inequalities.row(i, -1, b[i]);
      else if (domain === 'F') inequalities.row(i, 1, Infinity);
      else cones.row(i, 1, -b[i]);
    }
  });

  const problem: Problem = { f, ...linearFields(inequalities, equalities), lb, ub };
  if (sizes.length > 0) {
    const stack = { G: cones.matrix(), h: cones.rhs(), sizes: Uint32Array.from(sizes) };
    problem.socConstraints = [rotated.includes(true) ? { ...stack, rotated } : stack];
  }
  if (offset !== 0) problem.offset = offset;
  if (maximize) problem.sense = 'max';
  return problem;
}
