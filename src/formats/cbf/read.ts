/** From CBF's domains to a problem's bounds, rows and cones. */

import type { Problem } from '../../problem/types.js';
import { ConeCollector } from '../cones.js';
import { resized } from '../entries.js';
import { HEAP_PER_CONE } from '../limits.js';
import { NO_BOUND } from '../numbers.js';
import type { Reading } from '../reading.js';
import { linearFields, RowPicker } from '../rows.js';
import type { Source } from '../source.js';
import type { Blocks, CbfModel, Domain } from './model.js';
import { readNotes } from './notes.js';
import { parseCbf } from './parse.js';

function forEachBlock(blocks: Blocks, visit: (domain: Domain, start: number, end: number) => void): void {
  let start = 0;
  blocks.domains.forEach((domain, k) => {
    visit(domain, start, start + blocks.sizes[k]);
    start += blocks.sizes[k];
  });
}

/** The cones on variables, those on rows, the matrix variables, and then the matrix rows. */
function collectCones({ variables, rows, matrixVariables, matrixRows, A, b }: CbfModel): ConeCollector {
  const cones = new ConeCollector(A, b);
  const collect = (blocks: Blocks, firstPick: number): void =>
    forEachBlock(blocks, (domain, start, end) => {
      const linear = domain === 'F' || domain === 'L+' || domain === 'L-' || domain === 'L=';
      if (!linear) cones.add(domain, firstPick + start, end - start);
    });
  collect(variables, A.rows);
  collect(rows, 0);
  for (const [{ orders, starts }, firstPick] of [
    [matrixVariables, A.rows + variables.total],
    [matrixRows, rows.total],
  ] as const) {
    for (const [k, order] of orders.entries()) cones.semidefinite(firstPick + starts[k], order);
  }
  return cones;
}

/** The bounds and the linear rows. The last `boundRows` rows are taken as bounds. */
function linearPart(
  { variables, rows, A, b }: CbfModel,
  cols: number,
  boundRows: number,
): Omit<Problem, 'f'> {
  const lb = new Float64Array(cols).fill(-Infinity);
  const ub = new Float64Array(cols).fill(Infinity);
  const inequalities = new RowPicker(A);
  const equalities = new RowPicker(A);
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
  });
  forEachBlock(rows, (domain, start, end) => {
    for (let i = start; i < end; i++) {
      if (i >= rows.total - boundRows && tookAsBound(domain, i)) continue;
      if (domain === 'L=') equalities.row(i, 1, -b[i]);
      else if (domain === 'L-') inequalities.row(i, 1, -b[i]);
      else if (domain === 'L+') inequalities.row(i, -1, b[i]);
      else if (domain === 'F') inequalities.row(i, 1, Infinity);
    }
  });
  return { ...linearFields(inequalities, equalities, cols), lb, ub };
}

/** Reads a CBF file. All second-order cones go into one stack. */
export function readCbf(source: Source, reading: Reading): Problem {
  const model = parseCbf(source, reading);
  const { boundRows, options, names, entries, x0 } = readNotes(source);
  const collector = collectCones(model);
  const { variables } = collector;
  const heap = HEAP_PER_CONE * Math.max(entries.length, collector.runs().length);
  reading.checkSize(0, { variables, rows: model.b.length, entries: model.A.values.length, heap });
  const f = variables > model.f.length ? resized(model.f, variables) : model.f;
  const problem: Problem = { f, ...linearPart(model, variables, boundRows) };
  const stack = collector.stack();
  const cones = collector.cones(entries);
  if (stack) problem.socConstraints = [stack];
  if (cones.length > 0) problem.cones = cones;
  if (model.offset !== 0) problem.offset = model.offset;
  if (model.maximize) problem.sense = 'max';
  const lengths = {
    variableNames: variables,
    inequalityNames: (problem.b as Float64Array | undefined)?.length,
    equalityNames: (problem.beq as Float64Array | undefined)?.length,
    socNames: stack?.sizes.length,
    coneNames: cones.length,
  };
  for (const [field, list] of names) if (list.length === lengths[field]) problem[field] = list;
  if (options) problem.options = options;
  return reading.withIntegers(
    problem,
    model.integers,
    x0.length > 0 && x0.length === variables ? x0 : undefined,
  );
}
