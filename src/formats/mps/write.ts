/** Writes a problem in free MPS, keeping to what all its readers agree on. */

import type { PackedProblem } from '../../problem/pack.js';
import { type Dialect, LONGEST_WRITTEN_NAME, type Sheet, toSheet } from '../algebraic/sheet.js';
import { entriesOf } from '../entries.js';
import { Text } from '../text.js';
import { KEYWORDS } from './sections.js';

/** Short names stand in the fixed columns, which readers that guess the form are surest of. */
const FIELD_WIDTH = 8;
const VECTORS = { rhs: 'RHS', bounds: 'BOUND' };
const RESERVED = new Set([...KEYWORDS, ...Object.values(VECTORS), 'MIN', 'MAX', 'MARKER']);

const DIALECT: Dialect = {
  label: 'MPS',
  legal(name) {
    let plain = name.slice(0, LONGEST_WRITTEN_NAME).replace(/[\p{C}\p{Z}]/gu, '_');
    if (Buffer.byteLength(plain) > LONGEST_WRITTEN_NAME) plain = plain.replace(/[^!-~]/g, '_');
    return /^[*$']/.test(plain) || RESERVED.has(plain.toUpperCase()) ? `_${plain}` : plain;
  },
};

function line(first: string, second: string, last: number | string, type = ''): string {
  return ` ${type.padEnd(2)} ${first.padEnd(FIELD_WIDTH)}  ${last === '' ? second : `${second.padEnd(FIELD_WIDTH)}  ${last}`}\n`;
}

function writeColumns(text: Text, { variables, rows, entries, objectiveName }: Sheet): void {
  const byRow = entries.compress(rows.length, variables.length);
  const {
    rowPtr: starts,
    colIndices: rowIndices,
    values,
  } = entriesOf(byRow, true).compress(variables.length, rows.length);
  const marker = (opens: boolean): string =>
    line('MARKER', "'MARKER'", `${' '.repeat(15)}'INT${opens ? 'ORG' : 'END'}'`);
  text.add('COLUMNS\n');
  for (const [j, { name, cost, integer }] of variables.entries()) {
    if (integer && !variables[j - 1]?.integer) text.add(marker(true));
    if (cost !== 0 || starts[j] === starts[j + 1]) text.add(line(name, objectiveName, cost));
    for (let k = starts[j]; k < starts[j + 1]; k++) text.add(line(name, rows[rowIndices[k]].name, values[k]));
    if (integer && !variables[j + 1]?.integer) text.add(marker(false));
  }
}

/** Programs differ on an integer without bounds and on a negative upper bound alone, so neither is written. */
function writeBounds(text: Text, { variables }: Sheet): void {
  text.add('BOUNDS\n');
  for (const { name, lb, ub, integer } of variables) {
    const add = (type: string, value: number | '' = ''): void =>
      text.add(line(VECTORS.bounds, name, value, type));
    if (lb === ub) {
      add('FX', lb);
    } else if (lb === -Infinity && ub === Infinity) {
      add('FR');
    } else {
      if (lb === -Infinity) add('MI');
      else if (lb !== 0 || ub < 0) add('LO', lb);
      if (ub < Infinity) add('UP', ub);
      else if (integer) add('PL');
    }
  }
}

function writeQuadratic(text: Text, { variables, triangle, rows }: Sheet): void {
  const add = (i: number, j: number, value: number): void =>
    text.add(line(variables[i].name, variables[j].name, value));
  if (triangle) {
    const { count, rows: first, cols: second, values } = entriesOf(triangle);
    text.add('QUADOBJ\n');
    for (let k = 0; k < count; k++) add(first[k], second[k], values[k]);
  }
  for (const { name, quadratic } of rows) {
    if (quadratic) text.add(`QCMATRIX      ${name}\n`);
    for (const [i, j, value] of quadratic ?? []) {
      add(i, j, i === j ? value : value / 2);
      if (i !== j) add(j, i, value / 2);
    }
  }
}

/** The MPS text of a problem. `name` is the file's, for messages. */
export function writeMps(problem: PackedProblem, name: string): Buffer {
  const sheet = toSheet(problem, DIALECT, name);
  const text = new Text(name);
  text.add(
    `NAME          PROBLEM\n${sheet.maximize ? 'OBJSENSE\n    MAX\n' : ''}ROWS\n N  ${sheet.objectiveName}\n`,
  );
  for (const row of sheet.rows) text.add(` ${row.type}  ${row.name}\n`);
  writeColumns(text, sheet);
  text.add('RHS\n');
  if (sheet.offset !== 0) text.add(line(VECTORS.rhs, sheet.objectiveName, -sheet.offset));
  for (const row of sheet.rows) if (row.rhs !== 0) text.add(line(VECTORS.rhs, row.name, row.rhs));
  writeBounds(text, sheet);
  writeQuadratic(text, sheet);
  text.add('ENDATA\n');
  return text.bytes();
}
