/** Reads SDPA's sparse format: minimise c'x subject to Σ xᵢFᵢ − F₀ ⪰ 0, where the matrices have blocks. */

import type { ConicConstraint, Problem } from '../../problem/types.js';
import { counted } from '../../wording.js';
import { Entries } from '../entries.js';
import { fault } from '../faults.js';
import { HEAP_PER_CONE } from '../limits.js';
import { parseDigits } from '../numbers.js';
import type { Reading } from '../reading.js';
import { RowPicker } from '../rows.js';
import { Scanner } from '../scanner.js';
import type { Source } from '../source.js';
import { trianglePosition, triangleSize } from '../triangle.js';

const [SPACE, QUOTE, STAR] = Buffer.from(' "*');
const COUNTS_AS_BLANK = new Uint8Array(256);
for (const byte of Buffer.from(',(){}=')) COUNTS_AS_BLANK[byte] = 1;

/** A negative size is that of a diagonal block. */
function rowsOf(size: number): number {
  return size < 0 ? -size : triangleSize(size);
}

class SdpaParser {
  readonly #lines: Scanner;
  readonly #reading: Reading;
  readonly c: number[] = [];
  readonly sizes: number[] = [];
  /** Each block's first row, and the last one's end. */
  readonly starts = [0];
  /** Column 0 holds F₀. */
  readonly entries = new Entries();
  readonly integers = new Set<number>();
  #listsIntegers = false;

  constructor(source: Source, reading: Reading) {
    const { bytes } = source;
    for (let at = 0; at < bytes.length; at++) if (COUNTS_AS_BLANK[bytes[at]]) bytes[at] = SPACE;
    this.#lines = new Scanner(source, '*');
    this.#reading = reading;
  }

  parse(): this {
    const lines = this.#lines;
    const { c, sizes, starts } = this;
    const variables = this.#header('the number of variables').whole(0);
    this.#reading.checkSize(lines.line, { variables, rows: 0, entries: 0 });
    const blocks = this.#header('the number of blocks').whole(0);
    this.#list(blocks, 'block sizes', () => {
      const size = lines.number(0);
      if (!Number.isInteger(size) || size === 0)
        throw lines.fault(`a block's size is a whole number other than 0, but this one ${size}`);
      starts.push(starts[sizes.length] + rowsOf(size));
      sizes.push(size);
      this.#reading.checkSize(lines.line, {
        variables,
        rows: starts[sizes.length],
        entries: 0,
        heap: HEAP_PER_CONE * sizes.length,
      });
    });
    this.#list(variables, 'costs', () => c.push(lines.number(0)));
    while (this.#next()) this.#entry();
    this.#reading.checkSize(0, { variables, rows: starts[blocks], entries: this.entries.count });
    return this;
  }

  #next(): boolean {
    const lines = this.#lines;
    while (lines.nextLine()) {
      const first = lines.bytes[lines.starts[0]];
      if (first !== STAR && first !== QUOTE) return true;
      if (first === STAR && this.c.length > 0) this.#extension();
    }
    return false;
  }

  /** SCIP-SDP adds to the problem in comments: `*INTEGER`, and then `*7` for each such variable. */
  #extension(): void {
    const lines = this.#lines;
    const word = lines.keyword(0);
    if (word.startsWith('*RANK1'))
      throw lines.fault('constraints on a rank are not supported', 'FILE_UNSUPPORTED');
    if (/^\*INTEGER\*?$/.test(word)) this.#listsIntegers = true;
    const variable = parseDigits(lines.bytes, lines.starts[0] + 1, lines.ends[0]);
    if (!this.#listsIntegers || Number.isNaN(variable)) return;
    this.#reading.allowIntegers(lines.line);
    this.integers.add(this.#within(variable, 1, this.c.length, 'variable') - 1);
  }

  #header(what: string): Scanner {
    if (!this.#next()) throw this.#lines.fault(`the file is cut short: expected ${what}`);
    return this.#lines;
  }

  /** A list may run over several lines, and words may follow it. `take` finds each number in field 0. */
  #list(count: number, what: string, take: () => void): void {
    const lines = this.#lines;
    for (let k = 0; k < count; k++) {
      if (k === 0 || !lines.shift()) this.#header(`${count} ${what}, but found only ${k}`);
      take();
    }
    if (count > 0 && lines.shift() && !Number.isNaN(lines.tryNumber(0))) {
      throw lines.fault(`the line has more ${what} than the ${count} that the file declares`);
    }
  }

  #within(index: number, first: number, last: number, what: string): number {
    if (index >= first && index <= last) return index;
    throw this.#lines.fault(`there is no ${what} ${index}; they count from ${first} to ${last}`);
  }

  #entry(): void {
    const lines = this.#lines;
    if (lines.count < 5 || (lines.count > 5 && !Number.isNaN(lines.tryNumber(5)))) {
      throw lines.fault(
        `an entry is a matrix, a block, a row, a column and a number, but found ${lines.quote()}`,
      );
    }
    const matrix = this.#within(lines.whole(0), 0, this.c.length, 'matrix');
    const block = this.#within(lines.whole(1), 1, this.sizes.length, 'block') - 1;
    const size = this.sizes[block];
    const i = this.#within(lines.whole(2), 1, Math.abs(size), 'row') - 1;
    const j = this.#within(lines.whole(3), 1, Math.abs(size), 'column') - 1;
    const value = lines.number(4);
    if (value === 0) return;
    if (size < 0 && i !== j) {
      throw lines.fault(
        `block ${block + 1} is ${counted(-size, 'inequality', 'inequalities')}, so it has only a diagonal`,
      );
    }
    const row = this.starts[block] + (size < 0 ? i : trianglePosition(size, i, j));
    this.entries.add(row, matrix, value, lines.line);
  }
}

/** Diagonal blocks become rows of `A`, and each other block an entry of `cones`. */
export function readSdpa(source: Source, reading: Reading): Problem {
  const { c, sizes, starts, entries, integers } = new SdpaParser(source, reading).parse();
  const rows = starts[sizes.length];
  const repeated = (line: number): never => {
    throw fault(source.name, line, 'the entry comes a second time; a file gives only one triangle');
  };
  const constants = new Float64Array(rows);
  const coefficients = new Entries(entries.count);
  for (let k = 0; k < entries.count; k++) {
    const row = entries.rows[k];
    if (entries.cols[k] > 0) coefficients.add(row, entries.cols[k] - 1, entries.values[k], entries.lines[k]);
    else if (constants[row] !== 0) repeated(entries.lines[k]);
    else constants[row] = entries.values[k];
  }
  const matrix = coefficients.compress(rows, c.length, ({ line }) => repeated(line));
  const inequalities = new RowPicker(matrix);
  const cones: ConicConstraint[] = [];
  sizes.forEach((order, block) => {
    const picker = order < 0 ? inequalities : new RowPicker(matrix);
    const sign = Math.sign(order);
    for (let i = starts[block]; i < starts[block + 1]; i++) picker.row(i, sign, sign * constants[i]);
    if (order > 0) cones.push({ kind: 'semidefinite', G: picker.matrix(c.length), h: picker.rhs(), order });
  });
  const problem: Problem = {
    f: Float64Array.from(c),
    ...(inequalities.count > 0 && { A: inequalities.matrix(c.length), b: inequalities.rhs() }),
    ...(cones.length > 0 && { cones }),
  };
  return reading.withIntegers(problem, [...integers]);
}
