/**
 * What CBF has no place for, kept in comments that other programs skip. None changes the problem's solutions.
 *
 *     #:coneprog-bounds 3                       the last 3 rows are bounds on variables
 *     #:coneprog-options {"maxIterations": 50}
 *     #:coneprog-name "x1"                      one line for each variable; likewise for rows and cones
 *     #:coneprog-entry ["power",6]              one line for each entry of `cones`: its kind and its rows
 *     #:coneprog-start 0.5                      one line for each entry of `x0`
 *     VER …
 *     #:coneprog-end                            CBF has no end mark, so a file cut short could look whole
 */

import { ConeprogError } from '../../errors.js';
import { setOptions } from '../../options/settings.js';
import type { Options } from '../../options/types.js';
import { CONIC_KINDS } from '../../problem/conics.js';
import { isCount } from '../../problem/lists.js';
import type { Names } from '../../problem/names.js';
import type { PackedProblem } from '../../problem/pack.js';
import type { ConeEntry } from '../cones.js';
import { formatNumber } from '../numbers.js';
import { formatOptions } from '../options.js';
import { Scanner } from '../scanner.js';
import { decode, type Source } from '../source.js';
import type { Text } from '../text.js';

const BOUNDS = '#:coneprog-bounds';
const OPTIONS = '#:coneprog-options';
const ENTRY = '#:coneprog-entry';
const START = '#:coneprog-start';
export const END_NOTE = '#:coneprog-end';

const NAMES = new Map<string, keyof Names>([
  ['#:coneprog-name', 'variableNames'],
  ['#:coneprog-inequality', 'inequalityNames'],
  ['#:coneprog-equality', 'equalityNames'],
  ['#:coneprog-soc', 'socNames'],
  ['#:coneprog-cone', 'coneNames'],
]);

export interface Notes {
  boundRows: number;
  options?: Options;
  names: Map<keyof Names, string[]>;
  entries: ConeEntry[];
  x0: number[];
}

export function writeNotes(
  text: Text,
  problem: PackedProblem,
  options: Options | null | undefined,
  boundRows: number,
): void {
  text.add(`${BOUNDS} ${boundRows}\n`);
  const json = formatOptions(options);
  if (json !== undefined) text.add(`${OPTIONS} ${json}\n`);
  for (const [tag, field] of NAMES) {
    for (const name of problem[field] ?? []) text.add(`${tag} ${JSON.stringify(name)}\n`);
  }
  for (const { kind, rows } of problem.cones) text.add(`${ENTRY} ["${kind}",${rows}]\n`);
  for (const value of problem.x0 ?? []) text.add(`${START} ${formatNumber(value)}\n`);
}

/** The JSON after the current line's tag, if `check` passes it. */
function payload<Value>(lines: Scanner, check: (value: unknown) => unknown): Value {
  let reason = '';
  try {
    const value = JSON.parse(decode(lines.bytes, lines.ends[0], lines.lineEnd));
    if (check(value)) return value;
  } catch (error) {
    if (error instanceof ConeprogError) reason = ` (${error.message})`;
  }
  throw lines.fault(`the comment ${lines.text(0)} is damaged${reason}; mend it or remove it`);
}

function isEntry(value: unknown): boolean {
  return Array.isArray(value) && CONIC_KINDS.includes(value[0]) && isCount(value[1]);
}

/** The notes among the comments at the top of a file. */
export function readNotes(source: Source): Notes {
  const lines = new Scanner(source, '#');
  const notes: Notes = { boundRows: 0, names: new Map(), entries: [], x0: [] };
  while (lines.nextLine() && lines.isComment()) {
    const tag = lines.text(0);
    const field = NAMES.get(tag);
    if (field !== undefined) {
      if (!notes.names.has(field)) notes.names.set(field, []);
      notes.names.get(field)?.push(payload(lines, (name) => typeof name === 'string'));
    } else if (tag === BOUNDS) {
      notes.boundRows = payload(lines, Number.isInteger);
      if (source.bytes.lastIndexOf(END_NOTE) < 0) {
        throw lines.fault(
          `the file is cut short: coneprog wrote it, but its last line, ${END_NOTE}, is missing`,
        );
      }
    } else if (tag === OPTIONS) {
      notes.options = payload(lines, (options) => setOptions({}, options));
    } else if (tag === ENTRY) {
      notes.entries.push(payload(lines, isEntry));
    } else if (tag === START) {
      notes.x0.push(payload(lines, Number.isFinite));
    }
  }
  return notes;
}
