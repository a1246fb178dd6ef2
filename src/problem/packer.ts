/**
 * The two buffers in which a problem crosses to the native solver, which reads them in `input.rs`.
 *
 *     ints    header | column indices | row ends | second-order cones | other cones | integers
 *     floats  header | values         | right-hand sides | f | lb | ub | the power cones' α | x0
 *
 * The rows are the inequalities, the equalities, the second-order cones', the other cones' and then H's, which
 * have no right-hand side. A second-order cone is 2·size + (1 if rotated), and an entry of `cones` is its kind
 * and its number of rows.
 * An entry has the same position in both buffers, and a row's end is such a position.
 */

import { ConeprogError } from '../errors.js';
import { counted } from '../wording.js';

/** The positions in the header of `ints`. That of `floats` holds the offset and then the options. */
export const Header = {
  variables: 0,
  inequalities: 1,
  equalities: 2,
  constraintRows: 3,
  quadraticRows: 4,
  cones: 5,
  entriesEnd: 6,
  maximize: 7,
  conics: 8,
  /** 0 without `integers`, and otherwise 1 more than their number. */
  integers: 9,
  hasStart: 10,
} as const;

/** An answer has a header of the same length. */
export const HEADER_LENGTH = 32;

/** Less than any solve needs for a row or variable, and for a nonzero; the solver refines the estimate. */
const BYTES_PER_DIMENSION = 200;
const BYTES_PER_ENTRY = 48;
/** An index and a value. */
const BYTES_PER_PACKED_ENTRY = 12;
/** Two indices and a value, while triplets are sorted. */
const BYTES_PER_TRIPLET = 16;
const BYTES_PER_COPY = 2000;
/** Likewise for an entry of a semidefinite block, of which a solve holds more than a dozen dense copies. */
const BYTES_PER_BLOCK_ENTRY = 100;

/** The most rows and variables together: an answer's longest list must fit in a JavaScript array. */
const MOST_DIMENSIONS = 100_000_000;
/** The most nonzeros: the buffers, with their spare room, are indexed by 32 bits. */
const MOST_ENTRIES = 1_000_000_000;
const MOST_POSITIONS = 2 ** 32 - 1;

const FIRST_CAPACITY = 1024;
/** Buffers that grew past this many numbers are kept only until the next collection. */
const KEPT_CAPACITY = 1 << 18;

function grown<Buffer extends Float64Array | Uint32Array>(
  buffer: Buffer,
  used: number,
  needed: number,
): Buffer {
  // A quarter to spare saves copying a large matrix for the sake of the vectors that follow it.
  const length = Math.min(Math.max(Math.ceil(1.25 * needed), 2 * buffer.length), MOST_POSITIONS);
  let larger: Buffer;
  try {
    larger = new (buffer.constructor as new (length: number) => Buffer)(length);
  } catch (cause) {
    const size = mebibytes(length * buffer.BYTES_PER_ELEMENT);
    throw new ConeprogError('MEMORY_LIMIT', `the system refused ${size} for a copy of the problem`, {
      cause,
    });
  }
  larger.set(buffer.subarray(0, used));
  return larger;
}

function mebibytes(bytes: number): string {
  return `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

let idle: Packer | undefined;
let idleAndLarge: WeakRef<Packer> | undefined;

/** Growing buffers for the rows of one problem at a time. */
export class Packer {
  ints = new Uint32Array(FIRST_CAPACITY);
  floats = new Float64Array(FIRST_CAPACITY);
  /** Where the next entry goes. */
  cursor = HEADER_LENGTH;

  /** Row ends, right-hand sides and cones wait here until the number of entries is known. */
  ends = new Uint32Array(FIRST_CAPACITY);
  rhs = new Float64Array(FIRST_CAPACITY);
  rows = 0;
  cones = new Uint32Array(FIRST_CAPACITY);
  coneCount = 0;

  variables = 0;
  /** The vector whose length is the number of variables, for messages. */
  yardstick = 'f';
  memoryLimit = 0;
  /** The most triplets that were sorted at once. */
  #sorted = 0;

  /** A packer that nobody else holds, so a getter or a callback may start another solve meanwhile. */
  static take(): Packer {
    const packer = idle ?? idleAndLarge?.deref() ?? new Packer();
    idle = undefined;
    idleAndLarge = undefined;
    return packer;
  }

  /** Offers the buffers for reuse. A packer lost to an exception is simply collected. */
  release(): void {
    if (this.floats.length <= KEPT_CAPACITY && this.ints.length <= KEPT_CAPACITY) idle = this;
    else idleAndLarge = new WeakRef(this);
  }

  start(variables: number, yardstick: string, memoryLimit: number): void {
    this.cursor = HEADER_LENGTH;
    this.rows = 0;
    this.coneCount = 0;
    this.#sorted = 0;
    this.variables = variables;
    this.yardstick = yardstick;
    this.memoryLimit = memoryLimit;
    this.reserve(0, 0, yardstick);
  }

  /** Makes room for more rows and entries of the argument `name`, or refuses before allocating. */
  reserve(moreRows: number, moreEntries: number, name: string): void {
    const rows = this.rows + moreRows;
    const entries = this.cursor - HEADER_LENGTH + moreEntries;
    const dimensions = this.variables + rows;
    const bytes =
      BYTES_PER_DIMENSION * dimensions + BYTES_PER_ENTRY * entries + BYTES_PER_TRIPLET * this.#sorted;
    if (bytes > this.memoryLimit || dimensions > MOST_DIMENSIONS || entries > MOST_ENTRIES) {
      throw this.#tooLarge(name, rows, bytes);
    }
    if (rows > this.ends.length) {
      this.ends = grown(this.ends, this.rows, rows);
      this.rhs = grown(this.rhs, this.rows, rows);
    }
    this.#ensure(this.cursor + moreEntries, this.cursor + moreEntries);
  }

  /** Refuses a semidefinite block that no solve could hold, before its rows are copied. */
  admitBlock(order: number): void {
    const bytes = BYTES_PER_BLOCK_ENTRY * order * order;
    if (bytes > this.memoryLimit) {
      throw new ConeprogError('MEMORY_LIMIT', `order is ${order}, and such a block ${this.#needs(bytes)}`);
    }
  }

  /** Like `reserve`, with the spare room in which that many triplets are sorted by row. */
  reserveForSorting(rows: number, entries: number, name: string): void {
    this.#sorted = Math.max(this.#sorted, entries);
    this.reserve(rows, entries, name);
    this.#ensure(this.cursor + 3 * entries, this.cursor + 2 * entries);
  }

  /** Grows once for a dense matrix of this size, if the limits allow. Room left unused is never paged in. */
  expect(entries: number): void {
    const end = this.cursor + entries;
    if (BYTES_PER_ENTRY * end <= this.memoryLimit && end <= MOST_ENTRIES) this.#ensure(end, end);
  }

  #ensure(ints: number, floats: number): void {
    if (ints > this.ints.length) this.ints = grown(this.ints, this.cursor, ints);
    if (floats > this.floats.length) this.floats = grown(this.floats, this.cursor, floats);
  }

  #needs(bytes: number): string {
    return `needs at least ${mebibytes(bytes)}, but the memory limit is ${mebibytes(this.memoryLimit)} (option memoryLimit)`;
  }

  #tooLarge(name: string, rows: number, bytes: number): ConeprogError {
    const size = `${counted(this.variables, 'variable')} and ${counted(rows, 'row')}`;
    const cause =
      bytes > this.memoryLimit
        ? this.#needs(bytes)
        : `passes the limit of ${MOST_DIMENSIONS} rows and variables or ${MOST_ENTRIES} nonzeros`;
    return new ConeprogError('MEMORY_LIMIT', `${name} brings the problem to ${size}, which ${cause}`);
  }

  /** What one copy of the finished problem occupies. */
  packedBytes(): number {
    return BYTES_PER_PACKED_ENTRY * (this.cursor + this.rows + 2 * this.variables);
  }

  /** What packing has touched. Only a collection frees it, so it counts towards the solve's memory. */
  heldBytes(): number {
    return this.packedBytes() + BYTES_PER_PACKED_ENTRY * this.rows + BYTES_PER_TRIPLET * this.#sorted;
  }

  /** About what a native copy of the finished problem and its answer occupy. */
  copyBytes(): number {
    return BYTES_PER_COPY + 2 * this.packedBytes();
  }

  addCone(size: number, rotated: boolean): void {
    if (this.coneCount === this.cones.length) this.cones = grown(this.cones, this.coneCount, 0);
    this.cones[this.coneCount++] = 2 * size + (rotated ? 1 : 0);
  }

  /**
   * Writes the header and what waited, and leaves room for so many more numbers after the second-order cones
   * and after ub. Returns the position of f, which the caller writes with all that follows it.
   */
  finish(
    inequalities: number,
    equalities: number,
    constraintRows: number,
    maximize: boolean,
    more: number,
  ): number {
    const { cursor, rows, coneCount, ends, rhs, cones } = this;
    // The answer, which lists the cones too, is written over `floats`.
    this.#ensure(
      cursor + rows + coneCount + more,
      cursor + constraintRows + 3 * this.variables + coneCount + more,
    );
    const { ints, floats } = this;
    for (let i = 0; i < rows; i++) ints[cursor + i] = ends[i];
    for (let i = 0; i < coneCount; i++) ints[cursor + rows + i] = cones[i];
    for (let i = 0; i < constraintRows; i++) floats[cursor + i] = rhs[i];
    ints[Header.variables] = this.variables;
    ints[Header.inequalities] = inequalities;
    ints[Header.equalities] = equalities;
    ints[Header.constraintRows] = constraintRows;
    ints[Header.quadraticRows] = rows - constraintRows;
    ints[Header.cones] = coneCount;
    ints[Header.entriesEnd] = cursor;
    ints[Header.maximize] = maximize ? 1 : 0;
    return cursor + constraintRows;
  }

  /** `floats`, with room for an answer or an update of this length. The packed problem is lost. */
  buffer(length: number): Float64Array {
    if (length > this.floats.length) this.floats = new Float64Array(length);
    return this.floats;
  }
}
