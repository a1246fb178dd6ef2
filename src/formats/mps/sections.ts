/** Tells the header lines of an MPS file from its data. */

import type { Scanner } from '../scanner.js';

const SECTIONS = [
  'NAME',
  'OBJSENSE',
  'OBJNAME',
  'ROWS',
  'COLUMNS',
  'RHS',
  'RANGES',
  'BOUNDS',
  'QUADOBJ',
  'QMATRIX',
  'ENDATA',
] as const;

export type Section = (typeof SECTIONS)[number];

/** Extensions that change the problem, so that skipping one would solve another. */
const BEYOND = new Map([
  ['QCMATRIX', 'quadratic constraints; build them with quadraticconstraint'],
  ['QSECTION', 'quadratic terms that programs scale differently; use QUADOBJ or QMATRIX'],
  ['CSECTION', 'cones; save the problem as CBF'],
  ['SOS', 'special ordered sets'],
  ['SETS', 'special ordered sets'],
  ['INDICATORS', 'indicator constraints'],
  ['GENCONS', 'general constraints'],
  ['PWLOBJ', 'a piecewise linear objective'],
  ['LAZYCONS', 'lazy constraints; move them to ROWS'],
  ['USERCUTS', 'user cuts; move them to ROWS'],
]);

/** No row's or bound's type is as long, which spares most lines of data a closer look. */
const SHORTEST_KEYWORD = 3;

/**
 * The section that the current line opens, if any. Free form may leave data unindented and indent a header,
 * and a vector is often named RHS, so the number of fields decides: no line of data has only one.
 */
export function sectionOpened(lines: Scanner, current: Section | undefined): Section | undefined {
  const { count, starts, ends } = lines;
  const indented = starts[0] > lines.lineStart;
  if (current !== undefined && ((indented && count > 2) || ends[0] - starts[0] < SHORTEST_KEYWORD))
    return undefined;
  const word = lines.keyword(0);
  const beyond = BEYOND.get(word);
  if (beyond !== undefined && (count <= 2 || word === 'CSECTION')) {
    throw lines.fault(`the section ${word} is not supported: it holds ${beyond}`, 'FILE_UNSUPPORTED');
  }
  if (word === 'NAME' && current === undefined) return word;
  if ((word === 'OBJSENSE' || word === 'OBJNAME') && count === 2) return word;
  return count === 1 ? SECTIONS.find((section) => section === word) : undefined;
}
