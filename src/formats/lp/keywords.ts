/** The keywords of the LP format, and when one of those words is a name after all. */

import type { Columns } from '../algebraic/columns.js';
import type { Lexer } from './lexer.js';

export type Section =
  'rows' | 'bounds' | 'general' | 'integer' | 'binary' | 'semi' | 'semi-integer' | 'sos' | 'end';

export interface Header {
  section: Section | 'unsupported';
  text: string;
}

export const SENSE = /^(min|max)(imi[sz]e|imum)?(?![^\s+\-[])/i;

/** Those of two words come before any that is their first word. */
const HEADERS: readonly (readonly [Header['section'], string])[] = [
  [
    'unsupported',
    String.raw`general\s+constraints?|gencons|user\s+cuts|model\s+cuts|pwl(obj)?|scenario|partial\s+integers?`,
  ],
  ['rows', String.raw`subject\s*to|such\s*that|s\.t\.?|st\.?|lazy\s+constraints|delayed\s+rows`],
  ['bounds', 'bounds?'],
  ['general', 'generals?|gens?'],
  ['integer', 'integers?|ints?'],
  ['binary', 'binary|binaries|bins?'],
  ['semi-integer', String.raw`semi[-\s]*integers?`],
  ['semi', String.raw`semi[-\s]*continuous|semis?`],
  ['sos', 'sos'],
  ['end', 'end'],
];

const ANY_HEADER = new RegExp(
  `^(?:${HEADERS.map(([, words], k) => `(?<h${k}>${words})`).join('|')})(?=[\\s:]|$)`,
  'i',
);

/** More than any header has, with the word after it. */
const LOOKAHEAD = 48;
/** The first two letters of each header, which spare most names a closer look. */
const OPENINGS = new Set(
  'ge us mo pw sc pa su s. st la de bo in bi se so en'
    .split(' ')
    .map((pair) => opening(Buffer.from(pair), 0)),
);
/** The longest of the short spellings, such as `bin` and `semi`. */
const SHORT = 4;

function opening(bytes: Buffer, at: number): number {
  return (bytes[at] << 8) | bytes[at + 1] | 0x2020;
}

/** Whether some program would take this name for a keyword. */
export function isKeyword(name: string): boolean {
  return SENSE.test(name) || ANY_HEADER.test(name) || /^(subject|such|free|lazy|user|sos[12])$/i.test(name);
}

/**
 * The header at the current token, if it is one. A keyword is a name before an operator, and also if a variable
 * is spelt so and it does not stand as that writer's headers do. `last` is the current section's header.
 */
export function headerAt(lexer: Lexer, columns: Columns, last: string): Header | undefined {
  if (lexer.token !== 'name' || !OPENINGS.has(opening(lexer.bytes, lexer.starts[0]))) return undefined;
  const line = lexer.rest(LOOKAHEAD);
  const match = ANY_HEADER.exec(line);
  if (match === null) return undefined;
  const [text] = match;
  const [section] = HEADERS[HEADERS.findIndex((_, k) => match.groups?.[`h${k}`] !== undefined)];
  const after = line.slice(text.length).trim();
  const oneWord = text.length <= lexer.ends[0] - lexer.starts[0] && !text.includes('-');
  if (!oneWord) return { section, text };
  if (/^([:<>=*^]|free$|[+-]\s)/i.test(after)) return undefined;
  if (columns.find(0) < 0) return { section, text };
  const isLast = lexer.ahead(() => lexer.take('name') && lexer.is('end'));
  const shortAmongLong = text.length <= SHORT && /^(generals|binaries)$/i.test(last);
  const isName = section === 'end' ? !isLast : lexer.indented || after !== '' || shortAmongLong;
  return isName ? undefined : { section, text };
}
