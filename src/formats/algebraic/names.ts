/** Numbers the names of an MPS or LP file. A look-up hashes the file's bytes, and makes no string. */

import { resized } from '../entries.js';
import { LONGEST_NAME, MOST_DIMENSIONS } from '../limits.js';
import type { Scanner } from '../scanner.js';
import { decode } from '../source.js';

/** Where a parser is in its file, and the extents of the fields there. */
export type Cursor = Pick<Scanner, 'bytes' | 'starts' | 'ends' | 'line' | 'fault'>;

/** What a string takes on Node's heap besides its characters, with its place in a list. */
const HEAP_PER_NAME = 32;
const FIRST_CAPACITY = 256;
const FNV_PRIME = 0x01000193;

/** The names of the rows or of the columns, in a table with linear probing that is at most half full. */
export class Names {
  count = 0;
  protected readonly cursor: Cursor;
  readonly #what: string;
  /** A seed of its own keeps any one file from colliding on every read. The numbers do not depend on it. */
  readonly #seed = (Math.random() * 2 ** 32) | 0;
  #starts = new Uint32Array(FIRST_CAPACITY);
  #ends = new Uint32Array(FIRST_CAPACITY);
  /** A name's number plus 1, or 0. */
  #slots = new Uint32Array(2 * FIRST_CAPACITY);

  constructor(cursor: Cursor, what: 'rows' | 'columns') {
    this.cursor = cursor;
    this.#what = what;
  }

  /** The number of the name in a field of the current line, or −1. */
  find(field: number): number {
    return this.#slots[this.#slot(this.cursor.starts[field], this.cursor.ends[field])] - 1;
  }

  /** Numbers a name that `find` does not know. */
  add(field: number): number {
    const lines = this.cursor;
    const start = lines.starts[field];
    const end = lines.ends[field];
    if (end - start > LONGEST_NAME) {
      throw lines.fault(`a name passes the limit of ${LONGEST_NAME} bytes`, 'FILE_TOO_LARGE');
    }
    if (this.count === MOST_DIMENSIONS) {
      throw lines.fault(`the file passes the limit of ${MOST_DIMENSIONS} ${this.#what}`, 'FILE_TOO_LARGE');
    }
    if (this.count === this.#starts.length) this.#grow();
    this.#starts[this.count] = start;
    this.#ends[this.count] = end;
    this.#slots[this.#slot(start, end)] = ++this.count;
    return this.count - 1;
  }

  text(index: number): string {
    return decode(this.cursor.bytes, this.#starts[index], this.#ends[index]);
  }

  /** What all the names take as strings. */
  heapBytes(): number {
    let bytes = HEAP_PER_NAME * this.count;
    for (let i = 0; i < this.count; i++) bytes += this.#ends[i] - this.#starts[i];
    return bytes;
  }

  #grow(): void {
    this.#starts = resized(this.#starts, 2 * this.count);
    this.#ends = resized(this.#ends, 2 * this.count);
    this.#slots = new Uint32Array(4 * this.count);
    for (let i = 0; i < this.count; i++) this.#slots[this.#slot(this.#starts[i], this.#ends[i])] = i + 1;
  }

  /** The slot that holds this name, or the empty one that would. */
  #slot(start: number, end: number): number {
    const { bytes } = this.cursor;
    const slots = this.#slots;
    const mask = slots.length - 1;
    let hash = this.#seed;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
    let slot = (hash ^ (hash >>> 15)) & mask;
    while (slots[slot] !== 0 && !this.#equals(slots[slot] - 1, start, end)) slot = (slot + 1) & mask;
    return slot;
  }

  #equals(index: number, start: number, end: number): boolean {
    const { bytes } = this.cursor;
    const shift = this.#starts[index] - start;
    if (this.#ends[index] - end !== shift) return false;
    for (let at = end - 1; at >= start; at--) if (bytes[at] !== bytes[at + shift]) return false;
    return true;
  }
}
