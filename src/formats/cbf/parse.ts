/** The sections of a file in the Conic Benchmark Format, as they stand. */

import type { ConeprogError } from '../../errors.js';
import type { PackedMatrix } from '../../problem/pack.js';
import { counted, listed } from '../../wording.js';
import { Entries } from '../entries.js';
import { fault, integerFault, quoted } from '../faults.js';
import { MOST_DIMENSIONS, MOST_ENTRIES } from '../limits.js';
import { Scanner } from '../scanner.js';
import type { Source } from '../source.js';

const DOMAINS = ['F', 'L+', 'L-', 'L=', 'Q', 'QR'] as const;
export type Domain = (typeof DOMAINS)[number];

/** The variables or the rows, cut into blocks that each lie in one domain. */
export interface Blocks {
  total: number;
  domains: Domain[];
  sizes: number[];
}

/** Optimise f'x + offset, with x in the domains of `variables` and Ax + b in those of `rows`. */
export interface CbfModel {
  maximize: boolean;
  variables: Blocks;
  rows: Blocks;
  f: Float64Array;
  offset: number;
  A: PackedMatrix;
  b: Float64Array;
}

const NEWEST_VERSION = 3;
const SHORTEST_ENTRY = '0 0 0\n'.length;

/** Keywords and domains of the format that this solver has no cones for. */
const BEYOND: readonly (readonly [RegExp, string])[] = [
  [/^(PSDVAR|PSDCON|OBJFCOORD|FCOORD|HCOORD|DCOORD|SVECPSD)$/, 'semidefinite'],
  [/^EXP\*?$/, 'exponential'],
  [/^(POW\*?CONES|@\d+:POW\*?)$/, 'power'],
];

class CbfParser {
  readonly #lines: Scanner;
  readonly #relax: boolean;
  readonly #seen = new Set<string>();
  #section = '';
  /** What the last list declared, to explain a line too many. */
  #declared = '';
  #maximize = false;
  #variables: Blocks = { total: 0, domains: [], sizes: [] };
  #rows: Blocks = { total: 0, domains: [], sizes: [] };
  #f?: Float64Array;
  #b?: Float64Array;
  #offset = 0;
  #entries = new Entries(0);

  constructor(source: Source, relax: boolean) {
    this.#lines = new Scanner(source, '#');
    this.#relax = relax;
  }

  parse(): CbfModel {
    const lines = this.#lines;
    while (lines.next()) {
      const keyword = this.#keyword();
      if (keyword === 'CHANGE') break;
      this.#read(keyword);
    }
    const missing = ['VER', 'OBJSENSE', 'VAR'].find((keyword) => !this.#seen.has(keyword));
    if (missing) throw lines.fault(`the file ends without the section ${missing}`);
    const variables = this.#variables;
    const rows = this.#rows;
    const A = this.#entries.compress(rows.total, variables.total, ({ row, col, line }) =>
      fault(lines.name, line, `ACOORD gives row ${row}, variable ${col} a second time`),
    );
    const f = this.#f ?? new Float64Array(variables.total);
    const b = this.#b ?? new Float64Array(rows.total);
    return { maximize: this.#maximize, variables, rows, f, offset: this.#offset, A, b };
  }

  #keyword(): string {
    const lines = this.#lines;
    const keyword = lines.keyword(0);
    if (this.#seen.size === 0 && keyword !== 'VER') {
      throw lines.fault(`a CBF file starts with VER, but this one with ${lines.quote()}`);
    }
    if (lines.count > 1 || !Number.isNaN(lines.tryNumber(0))) {
      throw lines.fault(`expected a keyword alone on its line, but found ${lines.quote()}${this.#declared}`);
    }
    if (this.#seen.has(keyword)) throw lines.fault(`the section ${keyword} comes a second time`);
    this.#seen.add(keyword);
    this.#section = keyword;
    this.#declared = '';
    return keyword;
  }

  #read(keyword: string): void {
    switch (keyword) {
      case 'VER':
        this.#version();
        break;
      case 'OBJSENSE':
        this.#maximize = this.#sense();
        break;
      case 'VAR':
        this.#variables = this.#blocks('variables');
        break;
      case 'CON':
        this.#rows = this.#blocks('rows');
        break;
      case 'INT':
        this.#integers();
        break;
      case 'OBJACOORD':
        this.#f = this.#vector(this.#variables, 'variable');
        break;
      case 'OBJBCOORD':
        this.#offset = this.#line(1, 'a number').number(0);
        break;
      case 'ACOORD':
        this.#matrix();
        break;
      case 'BCOORD':
        this.#b = this.#vector(this.#rows, 'row');
        break;
      default:
        throw this.#unknown(keyword, 'is not a keyword of CBF');
    }
  }

  #unknown(word: string, otherwise: string): ConeprogError {
    const kind = BEYOND.find(([pattern]) => pattern.test(word))?.[1];
    if (kind === undefined) return this.#lines.fault(`${quoted(word)} ${otherwise}`);
    return this.#lines.fault(
      `${word} needs ${kind} cones, which coneprog does not solve`,
      'FILE_UNSUPPORTED',
    );
  }

  /** Moves to a line that must have this many fields. */
  #line(fields: number, expected: string): Scanner {
    const lines = this.#lines;
    if (!lines.next()) throw lines.fault(`the file is cut short: ${this.#section} needs ${expected}`);
    if (lines.count !== fields)
      throw lines.fault(`${this.#section} needs ${expected}, but found ${lines.quote()}`);
    return lines;
  }

  /** Moves to entry `k` of a list of `count`. */
  #entry(k: number, count: number, fields: number, expected: string): void {
    const lines = this.#lines;
    const found = lines.next();
    if (found && lines.count === fields && (fields > 1 || lines.tryNumber(0) >= 0)) return;
    const declared = `${this.#section} declares ${counted(count, 'entry', 'entries')}`;
    if (!found) throw lines.fault(`the file is cut short: ${declared}, but has only ${k}`);
    if (lines.count === 1 && /^[A-Z]{3,}$/.test(lines.keyword(0))) {
      throw lines.fault(`${declared}, but has only ${k} before ${lines.quote()}`);
    }
    throw lines.fault(`an entry of ${this.#section} is ${expected}, but found ${lines.quote()}`);
  }

  #count(field: number, most: number, what: string): number {
    const count = this.#lines.whole(field);
    if (count > most) {
      const cause = `${this.#section} declares ${count} ${what}, which passes the limit of ${most}`;
      throw this.#lines.fault(cause, 'FILE_TOO_LARGE');
    }
    this.#declared = `; ${this.#section} declares only ${count} ${what}`;
    return count;
  }

  #listLength(): number {
    this.#line(1, 'its number of entries');
    return this.#count(0, MOST_ENTRIES, 'entries');
  }

  #index(field: number, blocks: Blocks, what: 'variable' | 'row'): number {
    const index = this.#lines.whole(field);
    if (index < blocks.total) return index;
    const section = what === 'row' ? 'CON' : 'VAR';
    const but = this.#seen.has(section)
      ? `${section} declares ${counted(blocks.total, what)}, and indices start at 0`
      : `no section ${section} comes before it`;
    throw this.#lines.fault(`${this.#section} names ${what} ${index}, but ${but}`);
  }

  #version(): void {
    const version = this.#line(1, 'a version number').whole(0);
    if (version < 1 || version > NEWEST_VERSION) {
      const cause = `the file is CBF version ${version}, but only versions 1 to ${NEWEST_VERSION} are known`;
      throw this.#lines.fault(cause, 'FILE_UNSUPPORTED');
    }
  }

  #sense(): boolean {
    const lines = this.#line(1, 'MIN or MAX');
    const sense = lines.keyword(0);
    if (sense !== 'MIN' && sense !== 'MAX')
      throw lines.fault(`OBJSENSE needs MIN or MAX, but found ${lines.quote()}`);
    return sense === 'MAX';
  }

  #blocks(what: string): Blocks {
    const lines = this.#line(2, `its numbers of ${what} and of domains`);
    const header = lines.line;
    const blocks: Blocks = { total: this.#count(0, MOST_DIMENSIONS, what), domains: [], sizes: [] };
    const count = this.#count(1, MOST_DIMENSIONS, 'domains');
    let sum = 0;
    for (let k = 0; k < count; k++) {
      this.#entry(k, count, 2, 'a domain and its size');
      const word = lines.keyword(0);
      const domain = DOMAINS[DOMAINS.indexOf(word as Domain)];
      if (domain === undefined) throw this.#unknown(word, `is not one of the domains ${listed(DOMAINS)}`);
      const size = lines.whole(1);
      const least = domain === 'QR' ? 2 : domain === 'Q' ? 1 : 0;
      if (size < least)
        throw lines.fault(`a cone ${domain} has a size of ${least} or more, but this one ${size}`);
      blocks.domains.push(domain);
      blocks.sizes.push(size);
      sum += size;
    }
    if (sum !== blocks.total) {
      throw fault(
        lines.name,
        header,
        `${this.#section} declares ${blocks.total} ${what}, but its domains hold ${sum}`,
      );
    }
    return blocks;
  }

  #integers(): void {
    const { name, line } = this.#lines;
    const count = this.#listLength();
    if (count > 0 && !this.#relax) throw integerFault(name, line);
    for (let k = 0; k < count; k++) {
      this.#entry(k, count, 1, 'a variable');
      this.#index(0, this.#variables, 'variable');
    }
  }

  /** The vector; none if the list is empty, as it may be before its size is known. */
  #vector(blocks: Blocks, what: 'variable' | 'row'): Float64Array | undefined {
    const count = this.#listLength();
    if (count === 0) return undefined;
    const expected = `a ${what} and a number`;
    const vector = new Float64Array(blocks.total);
    const given = new Uint8Array(blocks.total);
    for (let k = 0; k < count; k++) {
      this.#entry(k, count, 2, expected);
      const index = this.#index(0, blocks, what);
      if (given[index]) throw this.#lines.fault(`${this.#section} gives ${what} ${index} a second time`);
      given[index] = 1;
      vector[index] = this.#lines.number(1);
    }
    return vector;
  }

  #matrix(): void {
    const lines = this.#lines;
    const count = this.#listLength();
    const entries = new Entries(Math.min(count, Math.ceil(lines.remaining / SHORTEST_ENTRY)));
    for (let k = 0; k < count; k++) {
      this.#entry(k, count, 3, 'a row, a variable and a number');
      const row = this.#index(0, this.#rows, 'row');
      entries.add(row, this.#index(1, this.#variables, 'variable'), lines.number(2), lines.line);
    }
    this.#entries = entries;
  }
}

/** Parses the file's first instance. Integer marks are an error, unless `relax` drops them. */
export function parseCbf(source: Source, relax: boolean): CbfModel {
  return new CbfParser(source, relax).parse();
}
