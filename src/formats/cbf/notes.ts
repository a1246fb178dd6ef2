/**
 * What CBF has no place for, kept in comments that other programs skip. None changes the problem's solutions.
 *
 *     #:coneprog-bounds 3                       the last 3 rows are bounds on variables
 *     #:coneprog-options {"maxIterations": 50}
 *     #:coneprog-name "x1"                      one line for each variable
 *     VER …
 *     #:coneprog-end                            CBF has no end mark, so a file cut short could look whole
 */

import { ConeprogError } from '../../errors.js';
import { setOptions } from '../../options/settings.js';
import type { Options } from '../../options/types.js';
import { formatOptions } from '../options.js';
import { Scanner } from '../scanner.js';
import { decode, type Source } from '../source.js';
import type { Text } from '../text.js';

const BOUNDS = '#:coneprog-bounds';
const OPTIONS = '#:coneprog-options';
const NAME = '#:coneprog-name';
export const END_NOTE = '#:coneprog-end';

export interface Notes {
  boundRows: number;
  options?: Options | null;
  names: readonly string[];
}

export function writeNotes(text: Text, { boundRows, options, names }: Notes): void {
  text.add(`${BOUNDS} ${boundRows}\n`);
  const json = formatOptions(options);
  if (json !== undefined) text.add(`${OPTIONS} ${json}\n`);
  for (const name of names) text.add(`${NAME} ${JSON.stringify(name)}\n`);
}

/** The JSON after the current line's tag, if `check` passes it. */
function payload<Value>(lines: Scanner, check: (value: unknown) => Value | undefined): Value {
  let reason = '';
  try {
    const value = check(JSON.parse(decode(lines.bytes, lines.ends[0], lines.lineEnd)));
    if (value !== undefined) return value;
  } catch (error) {
    if (error instanceof ConeprogError) reason = ` (${error.message})`;
  }
  throw lines.fault(`the comment ${lines.text(0)} is damaged${reason}; mend it or remove it`);
}

/** The notes among the comments at the top of a file. */
export function readNotes(source: Source): Notes {
  const lines = new Scanner(source, '#');
  const names: string[] = [];
  const notes: Notes = { boundRows: 0, names };
  while (lines.nextLine() && lines.isComment()) {
    const tag = lines.text(0);
    if (tag === BOUNDS) {
      notes.boundRows = payload(lines, (count) => (Number.isInteger(count) ? (count as number) : undefined));
      if (source.bytes.lastIndexOf(END_NOTE) < 0) {
        throw lines.fault(
          `the file is cut short: coneprog wrote it, but its last line, ${END_NOTE}, is missing`,
        );
      }
    } else if (tag === OPTIONS) {
      notes.options = payload(lines, (options) => setOptions({}, options) && (options as Options));
    } else if (tag === NAME) {
      names.push(payload(lines, (name) => (typeof name === 'string' ? name : undefined)));
    }
  }
  return notes;
}
