/** What the lines of BOUNDS mean. */

import { listed } from '../../wording.js';
import { type Columns, Mark } from '../algebraic/columns.js';
import { quoted } from '../faults.js';
import type { Reading } from '../reading.js';
import type { Scanner } from '../scanner.js';

/** The value that the line gives. */
const GIVEN = Number.NaN;

export interface BoundType {
  name: string;
  lower?: number;
  upper?: number;
  marks?: number;
}

const TYPES: readonly BoundType[] = [
  { name: 'UP', upper: GIVEN },
  { name: 'LO', lower: GIVEN },
  { name: 'FX', lower: GIVEN, upper: GIVEN },
  { name: 'FR', lower: -Infinity, upper: Infinity },
  { name: 'MI', lower: -Infinity },
  { name: 'PL', upper: Infinity },
  { name: 'BV', lower: 0, upper: 1, marks: Mark.integer },
  { name: 'LI', lower: GIVEN, marks: Mark.integer },
  { name: 'UI', upper: GIVEN, marks: Mark.integer },
  { name: 'SC', upper: GIVEN, marks: Mark.semi },
  { name: 'SI', upper: GIVEN, marks: Mark.semi | Mark.integer },
];

/** The type of the current line's bound. */
export function boundType(lines: Scanner, reading: Reading): BoundType {
  const word = lines.keyword(0);
  const type = TYPES.find(({ name }) => name === word);
  if (type === undefined) {
    throw lines.fault(`${quoted(word)} is not one of the bounds ${listed(TYPES.map(({ name }) => name))}`);
  }
  if (type.marks) reading.allowIntegers(lines.line, type.marks & Mark.semi ? 'semi-continuous' : 'integer');
  return type;
}

export function takesValue({ lower, upper }: BoundType): boolean {
  return Number.isNaN(lower) || Number.isNaN(upper);
}

export function setBound(
  columns: Columns,
  j: number,
  type: BoundType,
  given: number,
  reading: Reading,
): void {
  const marks = type.marks ?? 0;
  // A semi-continuous variable with an upper bound of 0 has none.
  const value = marks & Mark.semi && given === 0 ? Infinity : given;
  for (const side of ['lower', 'upper'] as const) {
    const bound = type[side];
    if (bound === undefined) continue;
    if (columns.bound(j, side, Number.isNaN(bound) ? value : bound, `the bound ${type.name}`)) {
      columns.warnOfSecondBound(j, side, reading);
    }
  }
  columns.mark(j, marks);
}

/** Settles the bounds that depend on what the file did not say. */
export function finishBounds(columns: Columns, reading: Reading): void {
  const { lb, ub, lines } = columns;
  for (let j = 0; j < columns.count; j++) {
    if (ub[j] < 0 && !columns.has(j, Mark.lower)) {
      lb[j] = -Infinity;
      reading.warn('negative upper bound', lines[j], () => {
        const name = quoted(columns.text(j));
        return `${name} has a negative upper bound and no lower bound, which is taken as −∞; some programs keep 0`;
      });
    } else if (columns.marks[j] === Mark.integer) {
      ub[j] = 1;
      reading.warn('integer without bounds', lines[j], () => {
        const name = quoted(columns.text(j));
        return `the integer variable ${name} has no bounds, and is taken as 0 or 1; some programs set no upper bound`;
      });
    }
  }
}
