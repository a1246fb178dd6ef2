/** Writes a problem in the Conic Benchmark Format. */

import type { Options } from '../../options/types.js';
import type { PackedProblem } from '../../problem/pack.js';
import { summed } from '../entries.js';
import { fault } from '../faults.js';
import { MOST_DIMENSIONS } from '../limits.js';
import { formatNumber } from '../numbers.js';
import { Text } from '../text.js';
import { type Layout, layOut, type Triangle } from './layout.js';
import type { Blocks } from './model.js';
import { END_NOTE, writeNotes } from './notes.js';

const LISTS = ['OBJFCOORD', 'OBJACOORD', 'FCOORD', 'ACOORD', 'BCOORD', 'HCOORD', 'DCOORD'] as const;

/** A list of nonzero values, each after its coordinates. Its length is written first, so it waits here. */
class List {
  readonly #text: Text;
  #count = 0;

  constructor(name: string) {
    this.#text = new Text(name);
  }

  add(coordinates: string | number, value: number): void {
    if (value === 0) return;
    this.#text.add(`${coordinates} ${formatNumber(value)}\n`);
    this.#count++;
  }

  writeTo(text: Text, keyword: string): void {
    if (this.#count === 0) return;
    text.add(`\n${keyword}\n${this.#count}\n`);
    text.append(this.#text);
  }
}

/** Visits each matrix's lower triangle, in the order of its rows or variables. */
function forEachEntry(
  matrices: readonly Triangle[],
  visit: (position: number, matrix: number, i: number, j: number) => void,
): void {
  for (const [matrix, { first, order }] of matrices.entries()) {
    let position = first;
    for (let j = 0; j < order; j++) for (let i = j; i < order; i++) visit(position++, matrix, i, j);
  }
}

function coefficients(problem: PackedProblem, layout: Layout, name: string): Record<string, List> {
  const lists = Object.fromEntries(LISTS.map((keyword) => [keyword, new List(name)]));
  const { rowPtr, colIndices, values } = summed(problem.rows, name);
  const scalars = layout.variables.total;
  const cells: { coordinates: string; share: number }[] = [];
  forEachEntry(layout.matrixVariables, (_, matrix, i, j) => {
    cells.push({ coordinates: `${matrix} ${i} ${j}`, share: i === j ? 1 : 0.5 });
  });
  const addTerm = (scalar: List, matrix: List, row: string, j: number, value: number): void => {
    if (j < scalars) scalar.add(row + j, value);
    else matrix.add(row + cells[j - scalars].coordinates, cells[j - scalars].share * value);
  };
  for (const [j, value] of problem.f.entries()) addTerm(lists.OBJACOORD, lists.OBJFCOORD, '', j, value);
  layout.sources.forEach((source, i) => {
    for (let k = rowPtr[source]; k < rowPtr[source + 1]; k++) {
      addTerm(lists.ACOORD, lists.FCOORD, `${i} `, colIndices[k], values[k]);
    }
    if (problem.rhs[source] < Infinity) lists.BCOORD.add(i, -problem.rhs[source]);
  });
  layout.bounds.forEach(({ variable, value }, k) => {
    lists.ACOORD.add(`${layout.sources.length + k} ${variable}`, 1);
    lists.BCOORD.add(layout.sources.length + k, -value);
  });
  forEachEntry(layout.matrixRows, (row, matrix, i, j) => {
    for (let k = rowPtr[row]; k < rowPtr[row + 1]; k++) {
      lists.HCOORD.add(`${matrix} ${colIndices[k]} ${i} ${j}`, values[k]);
    }
    lists.DCOORD.add(`${matrix} ${i} ${j}`, -problem.rhs[row]);
  });
  return lists;
}

function writeBlocks(text: Text, keyword: string, { total, domains, sizes }: Blocks<string>): void {
  text.add(`\n${keyword}\n${total} ${domains.length}\n`);
  for (let k = 0; k < domains.length; k++) text.add(`${domains[k]} ${sizes[k]}\n`);
}

function writeCounts(text: Text, keyword: string, counts: readonly number[]): void {
  if (counts.length > 0) text.add(`\n${keyword}\n${counts.length}\n`);
  for (const count of counts) text.add(`${count}\n`);
}

function writeStructure(text: Text, problem: PackedProblem, layout: Layout): void {
  const { alphas, variables, rows } = layout;
  const orders = (matrices: Triangle[]): number[] => matrices.map(({ order }) => order);
  // The oldest version that has all of the problem's cones is the one that most readers know.
  const version = alphas.length > 0 ? 3 : rows.domains.includes('EXP') ? 2 : 1;
  text.add(`VER\n${version}\n`);
  if (alphas.length > 0) text.add(`\nPOWCONES\n${alphas.length} ${2 * alphas.length}\n`);
  for (const alpha of alphas) text.add(`2\n${alpha}\n${1 - alpha}\n`);
  text.add(`\nOBJSENSE\n${problem.maximize ? 'MAX' : 'MIN'}\n`);
  writeCounts(text, 'PSDVAR', orders(layout.matrixVariables));
  if (variables.total > 0 || layout.matrixVariables.length === 0) writeBlocks(text, 'VAR', variables);
  writeCounts(text, 'INT', [...new Set(problem.integers)]);
  writeCounts(text, 'PSDCON', orders(layout.matrixRows));
  if (rows.total > 0) writeBlocks(text, 'CON', rows);
}

/** The CBF of a problem. `name` is the file's, for messages. */
export function writeCbf(problem: PackedProblem, options: Options | null | undefined, name: string): Buffer {
  if (problem.H?.values.some((value) => value !== 0)) {
    const cause = 'CBF cannot hold the quadratic objective H; write .json, .lp or .mps instead';
    throw fault(name, 0, cause, 'FILE_UNSUPPORTED');
  }
  const layout = layOut(problem);
  if (problem.rows.rows + layout.bounds.length > MOST_DIMENSIONS) {
    const cause = `with its bounds the problem passes the limit of ${MOST_DIMENSIONS} rows`;
    throw fault(name, 0, cause, 'FILE_TOO_LARGE');
  }
  const lists = coefficients(problem, layout, name);
  const text = new Text(name);
  writeNotes(text, problem, options, layout.bounds.length);
  writeStructure(text, problem, layout);
  for (const keyword of LISTS) {
    lists[keyword].writeTo(text, keyword);
    if (keyword === 'OBJACOORD' && problem.offset !== 0)
      text.add(`\nOBJBCOORD\n${formatNumber(problem.offset)}\n`);
  }
  text.add(`\n${END_NOTE}\n`);
  return text.bytes();
}
