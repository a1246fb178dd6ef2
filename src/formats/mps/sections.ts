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
  'QSECTION',
  'QCMATRIX',
  'CSECTION',
  'ENDATA',
] as const;

export type Section = (typeof SECTIONS)[number];

/** Extensions that change the problem, so that skipping one would solve another. */
const BEYOND = new Map([
  ['SOS', 'special ordered sets'],
  ['SETS', 'special ordered sets'],
  ['INDICATORS', 'indicator constraints'],
  ['GENCONS', 'general constraints'],
  ['PWLOBJ', 'a piecewise linear objective'],
  ['LAZYCONS', 'lazy constraints; move them to ROWS'],
  ['USERCUTS', 'user cuts; move them to ROWS'],
]);

/** Every word that some program takes for a header, even where it is meant as a name. */
export const KEYWORDS: readonly string[] = [...SECTIONS, ...BEYOND.keys()];

/** No row's or bound's type is as long, which spares most lines of data a closer look. */
const SHORTEST_KEYWORD = 3;

/**
 * The section that the current line opens, if any. Free form may leave data unindented and indent a header,
 * and a vector is often named RHS, so the number of fields decides: outside CSECTION no line of data has only one.
 */
export function sectionOpened(lines: Scanner, current: Section | undefined): Section | undefined {
  const { count, starts, ends } = lines;
  const indented = starts[0] > lines.lineStart;
  const early = current === undefined || current === 'OBJSENSE' || current === 'OBJNAME';
  const length = ends[0] - starts[0];
  const mayBeCone = length === 'CSECTION'.length && current !== 'COLUMNS';
  if (!early && ((indented && count > 2 && !mayBeCone) || length < SHORTEST_KEYWORD)) return undefined;
  const word = lines.keyword(0);
  const beyond = BEYOND.get(word);
  if (beyond !== undefined && count <= 2) {
    throw lines.fault(`the section ${word} is not supported: it holds ${beyond}`, 'FILE_UNSUPPORTED');
  }
  if (word === 'NAME' && early) return word;
  if (word === 'CSECTION' && (mayBeCone || !indented)) return word;
  if (count === 2)
    return (['OBJSENSE', 'OBJNAME', 'QSECTION', 'QCMATRIX'] as const).find((name) => name === word);
  return count === 1 ? SECTIONS.find((section) => section === word) : undefined;
}
