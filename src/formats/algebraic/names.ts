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
const GOLDEN_RATIO = 0x9e3779b1;

/**
 * A slot holds a name's number plus 1 (or 0), its length and two more words: a short name's bytes, or a long one's
 * hash and position. Fetching memory is what a look-up costs, and so a short name takes one fetch.
 */
const SLOT_WORDS = 4;
const SHORT_NAME = 8;

/** The names of the rows or of the columns, in a table with linear probing that is at most half full. */
export class Names {
  count = 0;
  protected readonly cursor: Cursor;
  readonly #what: string;
  /** A seed of its own keeps any one file from colliding on every read. The numbers do not depend on it. */
  readonly #seed = (Math.random() * 2 ** 32) | 0;
  #starts = new Uint32Array(FIRST_CAPACITY);
  #ends = new Uint32Array(FIRST_CAPACITY);
  #slots = new Int32Array(2 * FIRST_CAPACITY * SLOT_WORDS);

  constructor(cursor: Cursor, what: 'rows' | 'columns') {
    this.cursor = cursor;
    this.#what = what;
  }

  /** The number of the name in a field of the current line, or −1. */
  find(field: number): number {
    return this.#probe(this.cursor.starts[field], this.cursor.ends[field], -1);
  }

  /** The number of the name between these positions, or −1. */
  findAt(start: number, end: number): number {
    return this.#probe(start, end, -1);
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
    return this.#probe(start, end, this.count++);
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
    const old = this.#slots;
    const slots = new Int32Array(2 * old.length);
    this.#slots = slots;
    for (let from = 0; from < old.length; from += SLOT_WORDS) {
      if (old[from] === 0) continue;
      let slot = this.#home(old[from + 2], old[from + 1] <= SHORT_NAME ? old[from + 3] : 0);
      while (slots[slot] !== 0) slot = (slot + SLOT_WORDS) & (slots.length - 1);
      for (let k = 0; k < SLOT_WORDS; k++) slots[slot + k] = old[from + k];
    }
  }

  /** Where probing starts. It comes from a hash's top bits, so a larger table keeps the order, and fills in one pass. */
  #home(key: number, high: number): number {
    const mask = this.#slots.length - SLOT_WORDS;
    const mixed = Math.imul(key ^ this.#seed, GOLDEN_RATIO);
    return (Math.imul(mixed ^ (mixed >>> 15) ^ high, GOLDEN_RATIO) >>> Math.clz32(mask)) & mask;
  }

  /** The number of this name. If it has none, it gets `fresh`, unless that is −1. */
  #probe(start: number, end: number, fresh: number): number {
    const { bytes } = this.cursor;
    const slots = this.#slots;
    const length = end - start;
    const short = length <= SHORT_NAME;
    let key = short ? 0 : this.#seed;
    let high = 0;
    if (short) {
      for (let at = start; at < end; at++) {
        high = (high << 8) | (key >>> 24);
        key = (key << 8) | bytes[at];
      }
    } else {
      for (let at = start; at < end; at++) key = Math.imul(key ^ bytes[at], FNV_PRIME);
    }
    let slot = this.#home(key, high);
    for (; slots[slot] !== 0; slot = (slot + SLOT_WORDS) & (slots.length - 1)) {
      if (slots[slot + 2] !== key || slots[slot + 1] !== length) continue;
      if (short ? slots[slot + 3] === high : this.#equal(slots[slot + 3], start, length))
        return slots[slot] - 1;
    }
    if (fresh < 0) return -1;
    slots[slot] = fresh + 1;
    slots[slot + 1] = length;
    slots[slot + 2] = key;
    slots[slot + 3] = short ? high : start;
    return fresh;
  }

  #equal(first: number, second: number, length: number): boolean {
    const { bytes } = this.cursor;
    for (let k = 0; k < length; k++) if (bytes[first + k] !== bytes[second + k]) return false;
    return true;
  }
}
