/** From CBF's domains to a problem's bounds, rows and cones. */

import type { Problem } from '../../problem/types.js';
import { linearFields, RowPicker } from '../entries.js';
import { NO_BOUND } from '../numbers.js';
import type { Source } from '../source.js';
import { readNotes } from './notes.js';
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
  const { boundRows, options, names } = readNotes(source);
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
  // Each row is checked, so the problem stays the file's even if it was edited after the note was written.
  const tookAsBound = (domain: Domain, i: number): boolean => {
    const k = A.rowPtr[i];
    const isBound = A.rowPtr[i + 1] === k + 1 && A.values[k] === 1 && Math.abs(b[i]) < NO_BOUND;
    if (!isBound || (domain !== 'L+' && domain !== 'L-')) return false;
    const j = A.colIndices[k];
    if (domain === 'L+') lb[j] = Math.max(lb[j], -b[i]);
    else ub[j] = Math.min(ub[j], -b[i]);
    return true;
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
      if (i >= rows.total - boundRows && tookAsBound(domain, i)) continue;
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
  if (names.length > 0 && names.length === f.length) problem.variableNames = names;
  if (options) problem.options = options;
  return problem;
}
