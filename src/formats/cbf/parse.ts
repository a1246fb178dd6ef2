/** The sections of a file in the Conic Benchmark Format, as they stand. */

import { Entries } from '../entries.js';
import { fault, quoted } from '../faults.js';
import type { Reading, Size } from '../reading.js';
import type { Source } from '../source.js';
import { trianglePosition } from '../triangle.js';
import { type PowerDomains, readBlocks, readMatrices, readPowerDomains } from './domains.js';
import { CbfLines } from './lines.js';
import type { Blocks, CbfModel, Matrices } from './model.js';

const NEWEST_VERSION = 3;
const SHORTEST_ENTRY = '0 0 0\n'.length;

/** What the indices of an entry name: a scalar variable or row, or an entry of a matrix variable or row. */
type Axis = 'VAR' | 'CON' | 'PSDVAR' | 'PSDCON';

/** Each list of coefficients, with its rows (none for the objective) and its variables (none for constants). */
const LISTS: Readonly<Record<string, { row?: Axis; col?: Axis; expected: string }>> = {
  OBJACOORD: { col: 'VAR', expected: 'a variable and a number' },
  OBJFCOORD: { col: 'PSDVAR', expected: 'a matrix variable, two indices and a number' },
  ACOORD: { row: 'CON', col: 'VAR', expected: 'a row, a variable and a number' },
  FCOORD: { row: 'CON', col: 'PSDVAR', expected: 'a row, a matrix variable, two indices and a number' },
  HCOORD: { row: 'PSDCON', col: 'VAR', expected: 'a matrix row, a variable, two indices and a number' },
  BCOORD: { row: 'CON', expected: 'a row and a number' },
  DCOORD: { row: 'PSDCON', expected: 'a matrix row, two indices and a number' },
};

const NOUNS = { VAR: 'variable', CON: 'row', PSDVAR: 'matrix variable', PSDCON: 'matrix row' };

class CbfParser {
  readonly #lines: CbfLines;
  readonly #reading: Reading;
  readonly #powers: PowerDomains = new Map();
  readonly #axes: Record<'VAR' | 'CON', Blocks> & Record<'PSDVAR' | 'PSDCON', Matrices> = {
    VAR: { total: 0, domains: [], sizes: [] },
    CON: { total: 0, domains: [], sizes: [] },
    PSDVAR: { total: 0, orders: [], starts: [] },
    PSDCON: { total: 0, orders: [], starts: [] },
  };
  /** By their keywords. The indices count within their own axes. */
  readonly #lists = new Map<string, Entries>();
  readonly #integers = new Set<number>();
  #entries = 0;
  #maximize = false;
  #offset = 0;

  constructor(source: Source, reading: Reading) {
    this.#lines = new CbfLines(source);
    this.#reading = reading;
  }

  parse(): CbfModel {
    const lines = this.#lines;
    while (lines.next() && lines.open() !== 'CHANGE') this.#read(lines.section);
    const needed = ['VER', 'OBJSENSE', lines.seen.has('PSDVAR') ? 'PSDVAR' : 'VAR'];
    const missing = needed.find((keyword) => !lines.seen.has(keyword));
    if (missing) throw lines.fault(`the file ends without the section ${missing}`);
    const { VAR, CON, PSDVAR, PSDCON } = this.#axes;
    const { variables, rows } = this.#size();
    return {
      maximize: this.#maximize,
      variables: VAR,
      rows: CON,
      matrixVariables: PSDVAR,
      matrixRows: PSDCON,
      integers: [...this.#integers],
      f: this.#vector(variables, 'OBJACOORD', 'OBJFCOORD'),
      offset: this.#offset,
      A: this.#matrix(rows, variables),
      b: this.#vector(rows, 'BCOORD', 'DCOORD'),
    };
  }

  #read(keyword: string): void {
    const lines = this.#lines;
    if (keyword === 'VER') {
      this.#version();
    } else if (keyword === 'OBJSENSE') {
      this.#maximize = this.#sense();
    } else if (keyword === 'POWCONES' || keyword === 'POW*CONES') {
      readPowerDomains(lines, this.#powers, keyword === 'POW*CONES');
    } else if (keyword === 'VAR' || keyword === 'CON') {
      this.#axes[keyword] = readBlocks(lines, `${NOUNS[keyword]}s`, this.#powers, (total) => {
        this.#axes[keyword].total = total;
        this.#reading.checkSize(lines.line, this.#size());
      });
    } else if (keyword === 'PSDVAR' || keyword === 'PSDCON') {
      this.#axes[keyword] = readMatrices(lines);
      this.#reading.checkSize(lines.line, this.#size());
    } else if (keyword === 'INT') {
      this.#readIntegers();
    } else if (keyword === 'OBJBCOORD') {
      this.#offset = lines.expect(1, 'a number').number(0);
    } else if (Object.hasOwn(LISTS, keyword)) {
      this.#lists.set(keyword, this.#readList(keyword));
    } else {
      throw lines.fault(`${quoted(keyword)} is not a keyword of CBF`);
    }
  }

  #size(): Size {
    const { VAR, CON, PSDVAR, PSDCON } = this.#axes;
    return { variables: VAR.total + PSDVAR.total, rows: CON.total + PSDCON.total, entries: this.#entries };
  }

  #version(): void {
    const version = this.#lines.expect(1, 'a version number').whole(0);
    if (version < 1 || version > NEWEST_VERSION) {
      const cause = `the file is CBF version ${version}, but only versions 1 to ${NEWEST_VERSION} are known`;
      throw this.#lines.fault(cause, 'FILE_UNSUPPORTED');
    }
  }

  #sense(): boolean {
    const lines = this.#lines.expect(1, 'MIN or MAX');
    const sense = lines.keyword(0);
    if (sense !== 'MIN' && sense !== 'MAX')
      throw lines.fault(`OBJSENSE needs MIN or MAX, but found ${lines.quote()}`);
    return sense === 'MAX';
  }

  #readIntegers(): void {
    const lines = this.#lines;
    const { line } = lines;
    const count = lines.listLength();
    if (count > 0) this.#reading.allowIntegers(line);
    for (let k = 0; k < count; k++) {
      lines.entry(k, count, 1, 'a variable');
      this.#integers.add(this.#index('VAR', 0, 0));
    }
  }

  /** The index in a field. That of a matrix's entry also takes the two fields from `pair` on. */
  #index(axis: Axis, field: number, pair: number): number {
    const lines = this.#lines;
    if (axis === 'VAR' || axis === 'CON')
      return lines.index(field, this.#axes[axis].total, NOUNS[axis], axis);
    const { orders, starts } = this.#axes[axis];
    const k = lines.index(field, orders.length, NOUNS[axis], axis);
    const [i, j] = [lines.whole(pair), lines.whole(pair + 1)];
    if (Math.max(i, j) >= orders[k]) {
      const but = `it has the order ${orders[k]}, and indices start at 0`;
      throw lines.fault(`${lines.section} names entry (${i}, ${j}) of ${NOUNS[axis]} ${k}, but ${but}`);
    }
    return starts[k] + trianglePosition(orders[k], i, j);
  }

  #readList(keyword: string): Entries {
    const lines = this.#lines;
    const { row, col, expected } = LISTS[keyword];
    const pair = row && col ? 2 : 1;
    const last = row === 'PSDCON' || col === 'PSDVAR' ? pair + 2 : pair;
    const count = lines.listLength();
    const room = Math.min(count, Math.ceil(lines.remaining / SHORTEST_ENTRY));
    this.#entries += room;
    this.#reading.checkSize(lines.line, this.#size());
    const entries = new Entries(room);
    for (let k = 0; k < count; k++) {
      lines.entry(k, count, last + 1, expected);
      const i = row ? this.#index(row, 0, pair) : 0;
      const j = col ? this.#index(col, pair - 1, pair) : 0;
      let value = lines.number(last);
      // An entry off the diagonal stands for two of the inner product's terms.
      if (col === 'PSDVAR' && lines.whole(pair) !== lines.whole(pair + 1)) value *= 2;
      if (!Number.isFinite(value))
        throw lines.fault('the entry counts twice, which is more than a number can hold');
      entries.add(i, j, value, lines.line);
    }
    return entries;
  }

  /** A list's entries, with their indices among all rows and variables. */
  #placed(keyword: string): Entries {
    const entries = this.#lists.get(keyword) ?? new Entries(0);
    const { row, col } = LISTS[keyword];
    for (let k = 0; row === 'PSDCON' && k < entries.count; k++) entries.rows[k] += this.#axes.CON.total;
    for (let k = 0; col === 'PSDVAR' && k < entries.count; k++) entries.cols[k] += this.#axes.VAR.total;
    return entries;
  }

  #repeated(line: number, scalar: string | false): never {
    const cause = scalar || "a matrix's entry comes a second time; a file gives only one triangle";
    throw fault(this.#lines.name, line, cause);
  }

  #vector(length: number, scalars: string, matrices: string): Float64Array {
    const vector = new Float64Array(length);
    const given = new Uint8Array(length);
    for (const keyword of [scalars, matrices]) {
      const { count, rows, cols, values, lines } = this.#placed(keyword);
      const [indices, what] = LISTS[keyword].row ? [rows, 'row'] : [cols, 'variable'];
      for (let k = 0; k < count; k++) {
        const i = indices[k];
        if (given[i])
          this.#repeated(lines[k], keyword === scalars && `${keyword} gives ${what} ${i} a second time`);
        given[i] = 1;
        vector[i] = values[k];
      }
    }
    return vector;
  }

  #matrix(rows: number, variables: number): CbfModel['A'] {
    const entries = this.#placed('ACOORD');
    entries.append(this.#placed('FCOORD'));
    entries.append(this.#placed('HCOORD'));
    return entries.compress(rows, variables, ({ row, col, line }) => {
      const scalar = row < this.#axes.CON.total && col < this.#axes.VAR.total;
      this.#repeated(line, scalar && `ACOORD gives row ${row}, variable ${col} a second time`);
    });
  }
}

/** Parses the file's first instance. */
export function parseCbf(source: Source, reading: Reading): CbfModel {
  return new CbfParser(source, reading).parse();
}
