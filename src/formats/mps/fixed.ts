/** MPS in fixed columns, where a name may hold blanks. */

import type { Scanner } from '../scanner.js';

const SPACE = 0x20;

/**
 * Where each field starts and ends, counted from 0. A number may run on into the gap after it.
 * A card's sequence number stands past the last field.
 */
const FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 38],
  [39, 47],
  [49, 72],
] as const;

/** Cuts the current line anew, by columns. Empty fields are left out, as they are in free form. */
export function cutFixed(lines: Scanner): void {
  const { bytes, lineStart, lineEnd, starts, ends } = lines;
  let at = lineStart;
  let count = 0;
  for (const [first, last] of FIELDS) {
    const fieldEnd = Math.min(lineStart + last, lineEnd);
    while (at < fieldEnd && bytes[at] === SPACE) at++;
    if (at === fieldEnd) continue;
    if (at < lineStart + first) {
      throw lines.fault(`column ${at - lineStart + 1} must be blank in a file with fixed columns`);
    }
    let end = fieldEnd;
    while (bytes[end - 1] <= SPACE && end > at + 1) end--;
    starts[count] = at;
    ends[count++] = end;
    at = fieldEnd;
  }
  if (count === 0 || (at < lineEnd && bytes[at] > SPACE && bytes[at - 1] > SPACE)) {
    throw lines.fault(`data must end by column ${at - lineStart} in a file with fixed columns`);
  }
  lines.count = count;
}
