/** What the caller asked of one reading: the fate of integer marks, where warnings go, and the memory allowed. */

import { getHeapStatistics } from 'node:v8';
import { ConeprogError, type ErrorCode } from '../errors.js';
import { defaultMemoryLimit } from '../options/memory.js';
import type { IntegerProblem, Problem, Vector } from '../problem/types.js';
import { counted } from '../wording.js';
import { fault, located } from './faults.js';
import { DIMENSIONS_PER_BYTE, FREE_DIMENSIONS, MOST_BYTES, MOST_DIMENSIONS, tooManyBytes } from './limits.js';

/** A place where programs read a file differently, and what was chosen there. */
export interface ReadWarning {
  /** The file, the line, the choice, and how often it came up. */
  message: string;
  /** The first line on which it came up, from 1; 0 for the file as a whole. */
  line: number;
}

export interface ReadSettings {
  integers: 'refuse' | 'keep' | 'drop';
  memoryLimit?: number;
  onWarning?: (warning: ReadWarning) => void;
}

/** The size of a problem, or of as much of it as is known. */
export interface Size {
  variables: number;
  rows: number;
  entries: number;
  /** The bytes that reading it takes on Node's heap, if that is more than a few. */
  heap?: number;
}

/** Less than any solve needs for a row or variable. */
const BYTES_PER_DIMENSION = 200;
/** A nonzero is held as the file lists it, sorted, and in the problem. */
const BYTES_PER_ENTRY = 48;
/** An answer has three numbers for each variable and one for each row, in lists on Node's heap. */
const HEAP_PER_VARIABLE = 24;
const HEAP_PER_ROW = 8;
/** The part of the heap's limit that is kept for young objects, and so holds no long list. */
const YOUNG_HEAP = 48 * 2 ** 20;

function mebibytes(bytes: number): string {
  return `${(bytes / 2 ** 20).toFixed(1)} MiB`;
}

export class Reading {
  /** The file's, for messages. */
  readonly name: string;
  readonly #memoryLimit: number;
  readonly #settings: ReadSettings;
  readonly #heapLimit = getHeapStatistics().heap_size_limit - YOUNG_HEAP;
  readonly #warnings = new Map<string, { line: number; cause: string; count: number }>();
  /** The length of the text, once it is unpacked. */
  textBytes = 0;

  constructor(name: string, settings: ReadSettings) {
    this.name = name;
    this.#settings = settings;
    this.#memoryLimit = settings.memoryLimit ?? defaultMemoryLimit();
  }

  get refusesIntegers(): boolean {
    return this.#settings.integers === 'refuse';
  }

  /** To be called where a file marks a variable as integer, or as another kind that needs one. */
  allowIntegers(line: number, kind = 'integer'): void {
    if (!this.refusesIntegers) return;
    const advice =
      'keep them with { integers: true }, or ask for its continuous relaxation with --relax or { relax: true }';
    throw fault(this.name, line, `the problem has ${kind} variables; ${advice}`, 'INTEGER_VARIABLES');
  }

  /** The problem with its integer variables, if the caller wants them. */
  withIntegers(problem: Problem, integers: ArrayLike<number>, x0?: Vector | null): Problem | IntegerProblem {
    return this.#settings.integers === 'keep' ? { ...problem, integers, ...(x0 && { x0 }) } : problem;
  }

  /** Notes a choice. Those of one `kind` make one warning, which has the first one's words. */
  warn(kind: string, line: number, cause: () => string): void {
    const earlier = this.#warnings.get(kind);
    if (earlier) earlier.count++;
    else this.#warnings.set(kind, { line, cause: cause(), count: 1 });
  }

  /**
   * The model of the first parser that finds no fault of syntax. If all do, the error is that of the one that
   * came furthest.
   */
  firstToParse<Model>(parsers: readonly (() => { line: number; parse(): Model })[]): Model {
    let failure: { error: ConeprogError; line: number } | undefined;
    for (const start of parsers) {
      const parser = start();
      this.#warnings.clear();
      try {
        return parser.parse();
      } catch (error) {
        if (!(error instanceof ConeprogError)) throw error;
        if (failure === undefined || parser.line > failure.line) failure = { error, line: parser.line };
        if (error.code !== 'FILE_SYNTAX') break;
      }
    }
    throw failure?.error;
  }

  /** Hands the warnings to the caller, in the order of their lines. */
  reportWarnings(): void {
    const { onWarning } = this.#settings;
    for (const { line, cause, count } of [...this.#warnings.values()].sort((a, b) => a.line - b.line)) {
      const more = count > 1 ? ` (and ${count - 1} more like it)` : '';
      onWarning?.({ message: located(this.name, line, cause + more), line });
    }
  }

  /** Why a problem of this size is refused, if it is. The message has no place yet. */
  sizeError({ variables, rows, entries, heap: held = 0 }: Size): ConeprogError | undefined {
    const what =
      variables + rows > 0
        ? `a problem of ${counted(variables, 'variable')} and ${counted(rows, 'row')}`
        : 'the problem';
    const refusal = (code: ErrorCode, cause: string): ConeprogError =>
      new ConeprogError(code, `${what} ${cause}`);
    if (Math.max(variables, rows) > MOST_DIMENSIONS) {
      return refusal('FILE_TOO_LARGE', `passes the limit of ${MOST_DIMENSIONS} of each`);
    }
    const bytes =
      Math.max(BYTES_PER_DIMENSION * (variables + rows), this.textBytes + held) + BYTES_PER_ENTRY * entries;
    if (bytes > this.#memoryLimit) {
      return refusal('MEMORY_LIMIT', this.#shortOf(bytes));
    }
    const heap = held + HEAP_PER_VARIABLE * variables + HEAP_PER_ROW * rows;
    if (heap > this.#heapLimit) {
      return refusal('MEMORY_LIMIT', `needs ${mebibytes(heap)} of Node's heap (node --max-old-space-size)`);
    }
    const plausible = FREE_DIMENSIONS + DIMENSIONS_PER_BYTE * this.textBytes;
    if (variables + rows > plausible && this.#settings.memoryLimit === undefined) {
      const cause = `needs at least ${mebibytes(bytes)}, out of all proportion to a file of ${this.textBytes} bytes`;
      return refusal('MEMORY_LIMIT', `${cause}; if that is meant, set the option memoryLimit`);
    }
    return undefined;
  }

  #shortOf(bytes: number): string {
    return `needs at least ${mebibytes(bytes)}, but the memory limit is ${mebibytes(this.#memoryLimit)} (option memoryLimit)`;
  }

  /** Refuses a text of this many bytes before the memory for it is taken. */
  checkLength(bytes: number): void {
    if (bytes > MOST_BYTES) throw tooManyBytes(this.name);
    if (bytes > this.#memoryLimit)
      throw fault(this.name, 0, `its text ${this.#shortOf(bytes)}`, 'MEMORY_LIMIT');
  }

  /** Refuses a size before the memory for it is taken. */
  checkSize(line: number, size: Size): void {
    const error = this.sizeError(size);
    if (error) throw fault(this.name, line, error.message, error.code);
  }
}
