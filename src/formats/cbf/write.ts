/** Writes a problem in the Conic Benchmark Format: inequalities, equalities, cones, then bounds as rows. */

import type { Options } from '../../options/types.js';
import type { PackedMatrix, PackedProblem } from '../../problem/pack.js';
import { Entries } from '../entries.js';
import { fault } from '../faults.js';
import { MOST_DIMENSIONS } from '../limits.js';
import { formatNumber } from '../numbers.js';
import { Text } from '../text.js';
import { END_NOTE, writeNotes } from './notes.js';
import type { Blocks, Domain } from './parse.js';

/** The oldest version, which has all that a problem needs and which every reader knows. */
const VERSION = 1;

interface Bound {
  domain: 'L+' | 'L-';
  variable: number;
  value: number;
}

function extend(blocks: Blocks, domain: Domain, size: number): void {
  blocks.total += size;
  if (blocks.domains.at(-1) === domain && domain !== 'Q' && domain !== 'QR') {
    blocks.sizes[blocks.sizes.length - 1] += size;
  } else if (size > 0) {
    blocks.domains.push(domain);
    blocks.sizes.push(size);
  }
}

/** A bound of 0 is a variable's domain. Any other needs a row. */
function splitBounds({ lb, ub }: PackedProblem): { variables: Blocks; bounds: Bound[] } {
  const variables: Blocks = { total: 0, domains: [], sizes: [] };
  const bounds: Bound[] = [];
  for (let j = 0; j < lb.length; j++) {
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

function rowBlocks(problem: PackedProblem, bounds: readonly Bound[]): Blocks {
  const rows: Blocks = { total: 0, domains: [], sizes: [] };
  for (let i = 0; i < problem.inequalities; i++) extend(rows, problem.rhs[i] === Infinity ? 'F' : 'L-', 1);
  extend(rows, 'L=', problem.equalities);
  for (const [k, size] of problem.coneSizes.entries()) extend(rows, problem.rotated[k] ? 'QR' : 'Q', size);
  for (const { domain } of bounds) extend(rows, domain, 1);
  return rows;
}

/** The entries with repeats added up, since CBF allows none. */
function distinctEntries({ rows, cols, rowPtr, colIndices, values }: PackedMatrix): Entries {
  const entries = new Entries(values.length);
  const position = new Int32Array(cols).fill(-1);
  for (let i = 0; i < rows; i++) {
    const rowStart = entries.count;
    for (let k = rowPtr[i]; k < rowPtr[i + 1]; k++) {
      const j = colIndices[k];
      if (position[j] >= rowStart) {
        entries.values[position[j]] += values[k];
      } else {
        position[j] = entries.count;
        entries.add(i, j, values[k], 0);
      }
    }
  }
  return entries;
}

function writeBlocks(text: Text, keyword: string, { total, domains, sizes }: Blocks): void {
  text.add(`\n${keyword}\n${total} ${domains.length}\n`);
  for (let k = 0; k < domains.length; k++) text.add(`${domains[k]} ${sizes[k]}\n`);
}

/** A list of the nonzero values, each after its coordinates. */
function writeList(
  text: Text,
  keyword: string,
  values: Float64Array,
  coordinates: (k: number) => string,
): void {
  const count = values.reduce((sum, value) => (value === 0 ? sum : sum + 1), 0);
  if (count === 0) return;
  text.add(`\n${keyword}\n${count}\n`);
  for (let k = 0; k < values.length; k++) {
    if (values[k] !== 0) text.add(`${coordinates(k)} ${formatNumber(values[k])}\n`);
  }
}

/** The CBF of a problem. `name` is the file's, for messages. */
export function writeCbf(problem: PackedProblem, options: Options | null | undefined, name: string): Buffer {
  if (problem.H?.values.some((value) => value !== 0)) {
    throw fault(
      name,
      0,
      'CBF cannot hold the quadratic objective H; write .json instead',
      'FILE_UNSUPPORTED',
    );
  }
  const { variables, bounds } = splitBounds(problem);
  const rows = rowBlocks(problem, bounds);
  if (rows.total > MOST_DIMENSIONS) {
    throw fault(
      name,
      0,
      `with its bounds the problem passes the limit of ${MOST_DIMENSIONS} rows`,
      'FILE_TOO_LARGE',
    );
  }
  const entries = distinctEntries(problem.rows);
  const constants = new Float64Array(rows.total);
  constants.set(problem.rhs.map((value) => (value === Infinity ? 0 : -value)));
  bounds.forEach(({ variable, value }, k) => {
    entries.add(problem.rhs.length + k, variable, 1, 0);
    constants[problem.rhs.length + k] = -value;
  });
  const values = entries.values.subarray(0, entries.count);
  if (![problem.f, values, constants].every((list) => list.every(Number.isFinite))) {
    throw fault(name, 0, 'repeated entries add up to more than a number can hold', 'INVALID_NUMBER');
  }

  const text = new Text(name);
  writeNotes(text, { boundRows: bounds.length, options, names: problem.variableNames ?? [] });
  text.add(`VER\n${VERSION}\n\nOBJSENSE\n${problem.maximize ? 'MAX' : 'MIN'}\n`);
  writeBlocks(text, 'VAR', variables);
  if (rows.total > 0) writeBlocks(text, 'CON', rows);
  writeList(text, 'OBJACOORD', problem.f, String);
  if (problem.offset !== 0) text.add(`\nOBJBCOORD\n${formatNumber(problem.offset)}\n`);
  writeList(text, 'ACOORD', values, (k) => `${entries.rows[k]} ${entries.cols[k]}`);
  writeList(text, 'BCOORD', constants, String);
  text.add(`\n${END_NOTE}\n`);
  return text.bytes();
}
