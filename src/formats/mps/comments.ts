/** Tells the comments of an MPS file from names that start as they do. */

import type { Names } from '../algebraic/names.js';
import type { Scanner } from '../scanner.js';

const [DOLLAR, STAR] = Buffer.from('$*');
const MOST_DATA_FIELDS = 5;

/** A comment has its star in the first column. Further right, it starts a name if the line has data's shape. */
export function isStarredName(lines: Scanner, rows: Names, columns: Names): boolean {
  if (lines.starts[0] === lines.lineStart || lines.count === 1) return false;
  const isNumber = (field: number): boolean => field < lines.count && !Number.isNaN(lines.tryNumber(field));
  if (rows.find(0) >= 0 && isNumber(1)) return true;
  const bare = lines.ends[0] === lines.starts[0] + 1;
  return rows.find(1) >= 0 ? !bare || isNumber(2) : isNumber(2) && (!bare || columns.find(0) >= 0);
}

/** A dollar sign or a star in field `first` or a later one opens a comment, unless it starts a row's name. */
export function dropComment(lines: Scanner, first: number, rows: Names): void {
  for (let field = first; field < lines.count && field <= MOST_DATA_FIELDS; field++) {
    const byte = lines.bytes[lines.starts[field]];
    if ((byte === DOLLAR || byte === STAR) && rows.find(field) < 0) lines.count = field;
  }
}
