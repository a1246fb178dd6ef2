/** Cuts a text into lines and fields without making a string of either. CBF and MPS are read through it. */

import type { ConeprogError, ErrorCode } from '../errors.js';
import { fault, quoted } from './faults.js';
import { LONGEST_NAME } from './limits.js';
import { parseDigits, parseNumber, whyNoNumber } from './numbers.js';
import { decode, type Source } from './source.js';

const TAB = 0x09;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;

/** More than any line of data has. Further fields are counted but not kept. */
const MOST_FIELDS = 8;

/** A cursor on the lines that hold anything. LF, CRLF and CR all end a line. */
export class Scanner {
  readonly name: string;
  readonly bytes: Buffer;
  /** The current line's number, from 1. */
  line = 0;
  lineStart = 0;
  lineEnd = 0;
  /** The current line's number of fields. */
  count = 0;
  readonly starts = new Int32Array(MOST_FIELDS);
  readonly ends = new Int32Array(MOST_FIELDS);
  readonly #comment: number;
  #position = 0;

  /** A line whose first field starts with the character `comment` is a comment. */
  constructor(source: Source, comment: string) {
    this.name = source.name;
    this.bytes = source.bytes;
    this.#comment = comment.charCodeAt(0);
  }

  /** Moves to the next line that is not blank; false at the end of the text. */
  nextLine(): boolean {
    const { bytes, starts, ends } = this;
    const length = bytes.length;
    let at = this.#position;
    let count = 0;
    while (count === 0 && at < length) {
      this.line++;
      this.lineStart = at;
      while (at < length) {
        const byte = bytes[at];
        if (byte === LINE_FEED || byte === RETURN) break;
        if (byte === SPACE || (byte >= TAB && byte < RETURN)) {
          at++;
          continue;
        }
        const start = at++;
        while (at < length && bytes[at] > SPACE) at++;
        if (count < MOST_FIELDS) {
          starts[count] = start;
          ends[count] = at;
        }
        count++;
      }
      this.lineEnd = at;
      at += at + 1 < length && bytes[at] === RETURN && bytes[at + 1] === LINE_FEED ? 2 : 1;
    }
    this.#position = at;
    this.count = count;
    return count > 0;
  }

  /** Moves field 0 to the next field of the line, however many it has; false at the line's end. */
  shift(): boolean {
    const { bytes, lineEnd } = this;
    let at = this.ends[0];
    while (at < lineEnd && bytes[at] <= SPACE) at++;
    if (at === lineEnd) return false;
    this.starts[0] = at;
    while (at < lineEnd && bytes[at] > SPACE) at++;
    this.ends[0] = at;
    return true;
  }

  isComment(): boolean {
    return this.bytes[this.starts[0]] === this.#comment;
  }

  /** Moves to the next line that is neither blank nor a comment. */
  next(): boolean {
    while (this.nextLine()) if (!this.isComment()) return true;
    return false;
  }

  /** The number of bytes after the current line. */
  get remaining(): number {
    return this.bytes.length - this.lineEnd;
  }

  /** A field's text, cut off where it is longer than any name. */
  text(field: number): string {
    const start = this.starts[field];
    return decode(this.bytes, start, Math.min(this.ends[field], start + LONGEST_NAME));
  }

  /** A field in capitals, since a keyword may be typed in either case. */
  keyword(field: number): string {
    return this.text(field).toUpperCase();
  }

  /** The current line, for a message. */
  quote(): string {
    const end = Math.min(this.lineEnd, this.starts[0] + LONGEST_NAME);
    return quoted(
      decode(this.bytes, this.starts[0], end)
        .replace(/[ \t]+/g, ' ')
        .trimEnd(),
    );
  }

  /** A field's value; NaN if it is no number. */
  tryNumber(field: number): number {
    return parseNumber(this.bytes, this.starts[field], this.ends[field]);
  }

  /** A number, which may be infinite. */
  limit(field: number): number {
    const value = this.tryNumber(field);
    if (Number.isNaN(value)) throw this.fault(whyNoNumber(this.text(field)));
    return value;
  }

  /** A finite number. */
  number(field: number): number {
    const value = this.limit(field);
    if (!Number.isFinite(value)) throw this.fault(`${quoted(this.text(field))} is not a finite number`);
    return value;
  }

  /** A count or an index. A program that holds those as floats writes 3 as 3.0 or 3e+00. */
  whole(field: number): number {
    const digits = parseDigits(this.bytes, this.starts[field], this.ends[field]);
    if (digits >= 0) return digits;
    const value = this.tryNumber(field);
    if (Number.isInteger(value) && value >= 0) return value;
    throw this.fault(`${quoted(this.text(field))} is not a whole number, 0 or more`);
  }

  /** An error on the current line. */
  fault(cause: string, code?: ErrorCode): ConeprogError {
    return fault(this.name, this.line, cause, code);
  }
}
