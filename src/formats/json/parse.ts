/**
 * A JSON parser on bytes. Unlike `JSON.parse` it names the line of a fault, refuses a repeated key (of which
 * one value would be lost), keeps to the limits, and takes the numbers that other programs write:
 * `Infinity`, `1.5D+02`, `+1` and `.5`.
 */

import type { ConeprogError, ErrorCode } from '../../errors.js';
import { fault, quoted } from '../faults.js';
import { MOST_JSON_DEPTH, MOST_JSON_OBJECTS, MOST_JSON_VALUES } from '../limits.js';
import { parseNumber, whyNoNumber } from '../numbers.js';
import type { Reading } from '../reading.js';
import { decode, type Source } from '../source.js';

const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = Buffer.from('\t\n\r ",:\\');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');
const END = -1;

const ENDS_WORD = new Uint8Array(256).fill(1, 0, SPACE + 1);
for (const byte of Buffer.from('",:[]{}')) ENDS_WORD[byte] = 1;

const WORDS = new Map([
  ['null', null],
  ['true', true],
  ['false', false],
]);

/** No object of a problem has more keys, and those few are shared. Further ones count as strings. */
const SHARED_KEYS = 32;
const LONGEST_WORD = 100;
/** A list that grew has room for at least 16 more entries, and its copy has none. */
const SHORT_LIST = 64;
/** A number takes 8 bytes, in a list that is copied into one half as long again whenever it is full. */
const HEAP_PER_VALUE = 20;
const HEAP_PER_OBJECT = 64;
const VALUES_PER_CHECK = 1 << 16;

class JsonParser {
  /** The line of the last key or entry met on the way to `target`. */
  found = 0;
  readonly #name: string;
  readonly #bytes: Buffer;
  readonly #target: readonly string[];
  /** A search for `target` keeps no values, since the first parse still holds them all. */
  readonly #keeps: boolean;
  readonly #reading: Reading | undefined;
  #at = 0;
  #line = 1;
  #values = 0;
  #objects = 0;

  constructor(source: Source, target: readonly string[], reading?: Reading) {
    this.#reading = reading;
    this.#name = source.name;
    this.#bytes = source.bytes;
    this.#target = target;
    this.#keeps = target.length === 0;
  }

  parse(): unknown {
    const value = this.#value(0, this.#target.length > 0);
    if (this.#peek() !== END) throw this.#unexpected('the end of the file, after one problem');
    return value;
  }

  #fault(cause: string, code?: ErrorCode): ConeprogError {
    return fault(this.#name, this.#line, cause, code);
  }

  #unexpected(expected: string): ConeprogError {
    const bytes = this.#bytes;
    if (this.#at >= bytes.length) return this.#fault(`the file is cut short: expected ${expected}`);
    const rest = decode(bytes, this.#at, Math.min(bytes.length, this.#at + LONGEST_WORD));
    const before = bytes.toString('latin1', Math.max(0, this.#at - LONGEST_WORD), this.#at).trimEnd();
    let hint = '';
    if (/^(\/[/*]|#)/.test(rest)) hint = '; JSON has no comments';
    else if (/^[\]}]/.test(rest) && before.endsWith(',')) hint = '; remove the comma before it';
    return this.#fault(`expected ${expected}, but found ${quoted(rest.split(/[\r\n]/)[0])}${hint}`);
  }

  /** Skips blanks, and returns the byte after them. */
  #peek(): number {
    const bytes = this.#bytes;
    for (; this.#at < bytes.length; this.#at++) {
      const byte = bytes[this.#at];
      if (byte === LINE_FEED || (byte === RETURN && bytes[this.#at + 1] !== LINE_FEED)) this.#line++;
      else if (byte !== SPACE && byte !== TAB && byte !== RETURN) return byte;
    }
    return END;
  }

  #take(byte: number): boolean {
    if (this.#peek() !== byte) return false;
    this.#at++;
    return true;
  }

  #countObject(): void {
    if (++this.#objects > MOST_JSON_OBJECTS) {
      const cause = `the file passes the limit of ${MOST_JSON_OBJECTS} lists, objects and strings`;
      throw this.#fault(cause, 'FILE_TOO_LARGE');
    }
  }

  #value(depth: number, onPath: boolean): unknown {
    const byte = this.#peek();
    if (++this.#values > MOST_JSON_VALUES) {
      throw this.#fault(`the file passes the limit of ${MOST_JSON_VALUES} values`, 'FILE_TOO_LARGE');
    }
    if (this.#values % VALUES_PER_CHECK === 0) {
      const heap = HEAP_PER_VALUE * this.#values + HEAP_PER_OBJECT * this.#objects;
      this.#reading?.checkSize(this.#line, { variables: 0, rows: 0, entries: 0, heap });
    }
    if (byte !== QUOTE && byte !== OPEN_LIST && byte !== OPEN_OBJECT) return this.#word();
    this.#countObject();
    if (byte === QUOTE) return this.#string();
    if (depth === MOST_JSON_DEPTH)
      throw this.#fault(`lists and objects nest more than ${MOST_JSON_DEPTH} deep`);
    this.#at++;
    return byte === OPEN_LIST ? this.#list(depth, onPath) : this.#object(depth, onPath);
  }

  #word(): number | boolean | null {
    const bytes = this.#bytes;
    const start = this.#at;
    let end = start;
    while (end < bytes.length && !ENDS_WORD[bytes[end]]) end++;
    if (end === start || end === bytes.length) {
      this.#at = end;
      throw this.#unexpected('a value');
    }
    this.#at = end;
    const number = parseNumber(bytes, start, end);
    if (!Number.isNaN(number)) return number;
    const text = decode(bytes, start, Math.min(end, start + LONGEST_WORD));
    const word = WORDS.get(text);
    if (word !== undefined) return word;
    this.#at = start;
    throw /^[\p{L}\p{N}\p{Pd}\u2212+.]/u.test(text)
      ? this.#fault(whyNoNumber(text))
      : this.#unexpected('a value');
  }

  #string(): string {
    const bytes = this.#bytes;
    const start = this.#at;
    let escaped = false;
    let end = start + 1;
    for (; end < bytes.length && bytes[end] !== QUOTE; end++) {
      if (bytes[end] < SPACE)
        throw this.#fault('a string must end on its line, and hold no control character');
      if (bytes[end] === BACKSLASH) {
        escaped = true;
        end++;
      }
    }
    if (end >= bytes.length) throw this.#fault('the file is cut short in the middle of a string');
    this.#at = end + 1;
    try {
      return escaped ? JSON.parse(decode(bytes, start, end + 1)) : decode(bytes, start + 1, end);
    } catch {
      throw this.#fault('a string has an escape that JSON does not know, or is too long');
    }
  }

  #leadsOn(step: string, depth: number): boolean {
    if (step !== this.#target[depth]) return false;
    this.#peek();
    this.found = this.#line;
    return true;
  }

  #list(depth: number, onPath: boolean): unknown[] {
    const list: unknown[] = [];
    if (this.#take(CLOSE_LIST)) return list;
    let count = 0;
    do {
      const value = this.#value(depth + 1, onPath && this.#leadsOn(String(count++), depth));
      if (this.#keeps) list.push(value);
    } while (this.#take(COMMA));
    if (!this.#take(CLOSE_LIST)) throw this.#unexpected("',' or ']'");
    return list.length < SHORT_LIST ? list.slice() : list;
  }

  #object(depth: number, onPath: boolean): Record<string, unknown> {
    const object: Record<string, unknown> = {};
    if (this.#take(CLOSE_OBJECT)) return object;
    let keys = 0;
    do {
      if (this.#peek() !== QUOTE) throw this.#noKey();
      if (++keys > SHARED_KEYS) this.#countObject();
      const key = this.#string();
      if (key === '__proto__') throw this.#fault(`${quoted(key)} is not a field`, 'UNKNOWN_FIELD');
      if (Object.hasOwn(object, key)) throw this.#fault(`the field ${quoted(key)} comes a second time`);
      const leadsOn = onPath && this.#leadsOn(key, depth);
      if (!this.#take(COLON)) throw this.#unexpected("':'");
      const value = this.#value(depth + 1, leadsOn);
      if (this.#keeps) object[key] = value;
    } while (this.#take(COMMA));
    if (!this.#take(CLOSE_OBJECT)) throw this.#unexpected("',' or '}'");
    return object;
  }

  #noKey(): ConeprogError {
    const around = this.#bytes.toString('latin1', Math.max(0, this.#at - 2), this.#at + 1);
    if (/\d,\d/.test(around)) return this.#fault('a number has a decimal comma; write a decimal point');
    return this.#unexpected("a field's name in double quotes");
  }
}

export function parseJson(source: Source, reading: Reading): unknown {
  return new JsonParser(source, [], reading).parse();
}

/** The line of the value at a path of keys and positions, or of as much of the path as exists; else 0. */
export function lineOf(source: Source, path: readonly string[]): number {
  const parser = new JsonParser(source, path);
  parser.parse();
  return parser.found;
}
