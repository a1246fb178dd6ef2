/** Cuts an LP file into tokens, without making a string of any. */

import type { ConeprogError, ErrorCode } from '../../errors.js';
import type { Names } from '../algebraic/names.js';
import type { Entries } from '../entries.js';
import { fault, quoted } from '../faults.js';
import { LONGEST_NAME } from '../limits.js';
import { parseNumber } from '../numbers.js';
import { decode, type Source } from '../source.js';

export type Token = 'end' | 'name' | 'number' | 'sign' | '<' | '>' | '=' | '[' | ']' | '*' | '^' | '/' | ':';

const [LINE_FEED, RETURN, SPACE, BACKSLASH, PLUS, MINUS, POINT, COLON] = Buffer.from('\n\r \\+-.:');
const [ZERO, NINE, LESS, EQUAL, GREATER, LETTER_E, LETTER_D] = Buffer.from('09<=>ed');
const [OPEN_SQUARE, CLOSE_SQUARE, OPEN_ROUND, CLOSE_ROUND] = Buffer.from('[]()');
const LOWER_CASE = 0x20;
/** No program writes a longer name with brackets, so the search for a closing one ends here. */
const LONGEST_INDEXED = 560;
/** The most terms taken in one go, so that the memory is checked within a long row too. */
const LONGEST_RUN = 1 << 12;

const SYMBOLS: (Token | undefined)[] = Array.from({ length: 256 }, (_, byte) =>
  byte === PLUS || byte === MINUS
    ? 'sign'
    : (['<', '>', '=', '[', ']', '*', '^', '/', ':'] as const).find(
        (symbol) => symbol.charCodeAt(0) === byte,
      ),
);

/** The bytes at which a name ends or needs a closer look. */
function stops(symbols: string): Uint8Array {
  const table = new Uint8Array(256).fill(1, 0, SPACE + 1);
  for (const byte of Buffer.from(symbols)) table[byte] = 1;
  return table;
}

const STOPS = stops('\\+-<>=[](*^:');
const ENDS_SIDE = stops('\\<>=');
const SPACED_STOPS = stops('\\+<>=[](*^');

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= NINE;
}

export class Lexer {
  readonly name: string;
  readonly bytes: Buffer;
  /** Whether blanks part all terms, so that `2nd` and `a-b` are names. */
  readonly spaced: boolean;
  token: Token = 'end';
  /** The current token's extent, as field 0. */
  readonly starts = new Int32Array(1);
  readonly ends = new Int32Array(1);
  /** A number's value, and a sign's ±1. */
  value = 0;
  line = 1;
  /** The line of the token before. */
  lastLine = 0;
  #lineStart = 0;
  readonly #stops: Uint8Array;

  constructor(source: Source, spaced: boolean) {
    this.name = source.name;
    this.bytes = source.bytes;
    this.spaced = spaced;
    this.#stops = spaced ? SPACED_STOPS : STOPS;
    this.next();
    this.lastLine = 0;
  }

  get startsLine(): boolean {
    return this.line > this.lastLine;
  }

  get indented(): boolean {
    return this.starts[0] > this.#lineStart;
  }

  /** Whether the current token is of this kind. */
  is(token: Token): boolean {
    return this.token === token;
  }

  /** Moves past the current token if it is of this kind. */
  take(token: Token): boolean {
    if (this.token !== token) return false;
    this.next();
    return true;
  }

  next(): void {
    this.lastLine = this.line;
    const { bytes } = this;
    const start = this.#skipBlanks(this.ends[0]);
    let end = start + 1;
    if (start === bytes.length) {
      this.token = 'end';
      end = start;
    } else if (SYMBOLS[bytes[start]] === undefined) {
      end = this.#word(start);
    } else {
      this.token = SYMBOLS[bytes[start]] as Token;
      this.value = bytes[start] === MINUS ? -1 : 1;
      if (bytes[start] >= LESS && bytes[start] <= GREATER) end = this.#comparison(start);
    }
    this.starts[0] = start;
    this.ends[0] = end;
  }

  /** Moves past the rest of the current token's text, which has this many bytes. */
  skip(length: number): void {
    this.ends[0] = this.starts[0] + length;
    this.next();
  }

  /**
   * From a sign on, takes the run of terms such as `+ 2.5 x` that is most of any large file, without tokens. It
   * stops at the sign of the first term that is less plain, has a new variable, or is not followed by a sign.
   */
  plainTerms(columns: Names, entries: Entries, row: number): void {
    const { bytes } = this;
    let sign = this.starts[0];
    for (let taken = 0; taken < LONGEST_RUN; taken++) {
      let at = bytes[sign + 1] === SPACE ? sign + 2 : sign + 1;
      let value = 1;
      if (isDigit(bytes[at])) {
        const first = at;
        while (isDigit(bytes[at]) || bytes[at] === POINT) at++;
        value = parseNumber(bytes, first, at);
        if (bytes[at++] !== SPACE || !(value < Infinity) || isDigit(bytes[at])) break;
      }
      const start = at;
      while (at < bytes.length && !STOPS[bytes[at]]) at++;
      const j = bytes[at] <= SPACE ? columns.findAt(start, at) : -1;
      const breaks = bytes[at] === LINE_FEED;
      if (breaks) at++;
      const lineStart = at;
      while (bytes[at] === SPACE) at++;
      if (j < 0 || (bytes[at] !== PLUS && bytes[at] !== MINUS)) break;
      entries.add(row, j, bytes[sign] === MINUS ? -value : value, this.line);
      this.lastLine = this.line;
      if (breaks) {
        this.line++;
        this.#lineStart = lineStart;
      }
      sign = at;
    }
    this.starts[0] = sign;
    this.ends[0] = sign + 1;
    this.value = bytes[sign] === MINUS ? -1 : 1;
  }

  /** The length of the label that starts here, without its colon; 0 if there is none. It may hold any symbol. */
  labelLength(): number {
    const { bytes } = this;
    const start = this.starts[0];
    const limit = Math.min(bytes.length, start + LONGEST_NAME);
    let end = start;
    while (end < limit && bytes[end] > SPACE && bytes[end] !== BACKSLASH) end++;
    if (end > start && bytes[end - 1] === COLON) return end - 1 - start;
    if (this.token === 'name' && bytes[this.ends[0]] === COLON) return this.ends[0] - start;
    let after = end;
    while (after < limit && bytes[after] <= SPACE && bytes[after] !== LINE_FEED && bytes[after] !== RETURN)
      after++;
    return bytes[after] === COLON ? end - start : 0;
  }

  /** Moves past a label, and returns it; '' if there is none. */
  label(): string {
    const length = this.labelLength();
    const label = length > 0 ? decode(this.bytes, this.starts[0], this.starts[0] + length) : '';
    if (length > 0) this.skip(length);
    this.take(':');
    return label;
  }

  text(): string {
    return decode(this.bytes, this.starts[0], Math.min(this.ends[0], this.starts[0] + LONGEST_NAME));
  }

  /** Up to `most` bytes of the line from the current token on, without any comment. */
  rest(most: number): string {
    const { bytes } = this;
    const limit = Math.min(bytes.length, this.starts[0] + most);
    let end = this.starts[0];
    while (end < limit && bytes[end] !== LINE_FEED && bytes[end] !== RETURN && bytes[end] !== BACKSLASH)
      end++;
    return decode(bytes, this.starts[0], end);
  }

  /** False if it is plain, at less cost than by `ahead`, that no comparison follows the next word. */
  mayCompareNext(): boolean {
    const { bytes } = this;
    let at = this.starts[0];
    while (bytes[at] <= SPACE || bytes[at] === PLUS || bytes[at] === MINUS) at++;
    while (bytes[at] > SPACE && !ENDS_SIDE[bytes[at]]) at++;
    while (bytes[at] <= SPACE) at++;
    return ENDS_SIDE[bytes[at]] === 1;
  }

  /** What `look` finds as it moves on, after which the current token is this one again. */
  ahead<Found>(look: () => Found): Found {
    const { token, value, line, lastLine } = this;
    const [start, end, lineStart] = [this.starts[0], this.ends[0], this.#lineStart];
    const found = look();
    Object.assign(this, { token, value, line, lastLine });
    [this.starts[0], this.ends[0], this.#lineStart] = [start, end, lineStart];
    return found;
  }

  fault(cause: string, code?: ErrorCode): ConeprogError {
    return fault(this.name, this.token === 'end' ? this.lastLine : this.line, cause, code);
  }

  /** An error in what has just been read. */
  lastFault(cause: string, code?: ErrorCode): ConeprogError {
    return fault(this.name, this.lastLine, cause, code);
  }

  unexpected(expected: string, advice = ''): ConeprogError {
    if (this.token === 'end') return this.fault(`the file is cut short: expected ${expected}`);
    return this.fault(
      `expected ${expected}, but found ${quoted(this.rest(LONGEST_NAME).trimEnd())}${advice}`,
    );
  }

  #skipBlanks(from: number): number {
    const { bytes } = this;
    let inComment = false;
    let at = from;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === LINE_FEED || byte === RETURN) {
        if (byte === LINE_FEED || bytes[at + 1] !== LINE_FEED) this.line++;
        this.#lineStart = at + 1;
        inComment = false;
      } else if (byte === BACKSLASH) {
        inComment = true;
      } else if (byte > SPACE && !inComment) {
        break;
      }
    }
    return at;
  }

  /** `<=`, `=<` and `<` are all the same. */
  #comparison(start: number): number {
    const second = this.bytes[start + 1];
    if (second === EQUAL) return start + 2;
    if (this.token !== '=' || (second !== LESS && second !== GREATER)) return start + 1;
    this.token = second === LESS ? '<' : '>';
    return start + 2;
  }

  #word(start: number): number {
    const { bytes } = this;
    let end = start;
    while (end < bytes.length && (isDigit(bytes[end]) || bytes[end] === POINT)) end++;
    if (end > start) {
      end = this.#exponentEnd(end);
      this.value = parseNumber(bytes, start, end);
      const runsOn = this.spaced && end < bytes.length && (!STOPS[bytes[end]] || bytes[end] === OPEN_SQUARE);
      this.token = 'number';
      if (!runsOn) return end;
    }
    this.token = 'name';
    return this.#nameEnd(start);
  }

  /** `2e1` is a number, but `2e` and `2d1` each have a name. Fortran's D shows by a point before it and two digits. */
  #exponentEnd(at: number): number {
    const { bytes } = this;
    if (at + 1 >= bytes.length) return at;
    const letter = bytes[at] | LOWER_CASE;
    if (letter !== LETTER_E && letter !== LETTER_D) return at;
    const signed = bytes[at + 1] === PLUS || bytes[at + 1] === MINUS;
    const first = at + (signed ? 2 : 1);
    let end = first;
    while (isDigit(bytes[end])) end++;
    if (letter === LETTER_E) return end > first ? end : at;
    let point = at - 1;
    while (isDigit(bytes[point])) point--;
    return signed && end - first === 2 && bytes[point] === POINT && !(bytes[end] > SPACE) ? end : at;
  }

  /** Brackets within a name, as in `ship[a-1,b]`, belong to it with all that they hold. */
  #nameEnd(start: number): number {
    const { bytes } = this;
    const stops = this.#stops;
    let end = start + 1;
    for (;;) {
      while (end < bytes.length && !stops[bytes[end]]) end++;
      if (end === bytes.length || (bytes[end] !== OPEN_SQUARE && bytes[end] !== OPEN_ROUND)) return end;
      const close = bytes[end] === OPEN_SQUARE ? CLOSE_SQUARE : CLOSE_ROUND;
      const limit = Math.min(bytes.length, start + LONGEST_INDEXED);
      let at = end + 1;
      for (let depth = 1; at < limit && bytes[at] > SPACE; at++) {
        if (bytes[at] === bytes[end]) depth++;
        else if (bytes[at] === close && --depth === 0) break;
      }
      end = (at < limit && bytes[at] === close ? at : end) + 1;
    }
  }
}
