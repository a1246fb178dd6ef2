/** The sections of a file in the LP format of CPLEX, which most other programs also write. */

import { Columns, Mark } from '../algebraic/columns.js';
import type { QuadraticTerms, Row } from '../algebraic/model.js';
import type { Entries } from '../entries.js';
import { quoted } from '../faults.js';
import type { Reading } from '../reading.js';
import type { Source } from '../source.js';
import { type Header, headerAt, isKeyword, SENSE, type Section } from './keywords.js';
import { Lexer } from './lexer.js';
import { type Sum, TermReader } from './terms.js';

/** A list for each field, which is far less work for the garbage collector than an object for each row. */
export type Rows = { [Field in keyof Row]: Row[Field][] };

export interface LpModel {
  columns: Columns;
  maximize: boolean;
  objective: Sum;
  /** Row 0 is the objective, which `rows` leaves out. */
  entries: Entries;
  rows: Rows;
  quadraticRows: Map<number, QuadraticTerms>;
}

type Comparison = '<' | '>' | '=';

const TURNED = { '<': '>', '>': '<', '=': '=' } as const;
const TYPES = { '<': 'L', '>': 'G', '=': 'E' } as const;
const MARKS: Partial<Record<Section, number>> = {
  general: Mark.integer,
  integer: Mark.integer,
  binary: Mark.integer | Mark.binary,
  semi: Mark.semi,
  'semi-integer': Mark.semi | Mark.integer,
};

/** Enough of a line to tell what it starts with. */
const LOOKAHEAD = 32;
/** What a row's name and limits take on Node's heap while the file is read. */
const HEAP_PER_ROW = 80;
const ROWS_PER_CHECK = 1 << 14;

export class LpParser {
  readonly lexer: Lexer;
  readonly #reading: Reading;
  readonly #columns: Columns;
  readonly #terms: TermReader;
  readonly #rows: Rows = { name: [], type: [], lower: [], upper: [] };
  readonly #quadraticRows = new Map<number, QuadraticTerms>();
  #header = '';

  constructor(source: Source, reading: Reading, spaced: boolean) {
    this.lexer = new Lexer(source, spaced);
    this.#reading = reading;
    const { lexer } = this;
    // Bounds and marks are set once the lexer has moved past them.
    this.#columns = new Columns({
      bytes: lexer.bytes,
      starts: lexer.starts,
      ends: lexer.ends,
      get line() {
        return lexer.lastLine;
      },
      fault: (cause, code) => lexer.lastFault(cause, code),
    });
    const atHeader = (): boolean => this.lexer.startsLine && this.#headerHere() !== undefined;
    this.#terms = new TermReader(this.lexer, this.#columns, reading, atHeader);
  }

  get line(): number {
    return this.lexer.line;
  }

  parse(): LpModel {
    const { lexer } = this;
    const maximize = this.#sense();
    const objective = this.#objective();
    for (let section = this.#open(); section !== 'end'; section = this.#open()) {
      while (!lexer.is('end') && this.#headerHere() === undefined) {
        if (section === 'rows') this.#row();
        else if (section === 'bounds') this.#bound();
        else this.#member(section);
      }
    }
    const later = this.#headerHere();
    if (later && later.section !== 'end') throw lexer.fault(`the section ${later.text} comes after End`);
    const [columns, rows, quadraticRows] = [this.#columns, this.#rows, this.#quadraticRows];
    return { columns, maximize, objective, entries: this.#terms.entries, rows, quadraticRows };
  }

  #headerHere(): Header | undefined {
    return headerAt(this.lexer, this.#columns, this.#header);
  }

  #open(): Section {
    const { lexer } = this;
    const header = this.#headerHere();
    if (lexer.is('end')) throw lexer.fault('the file is cut short: it ends without End');
    if (header === undefined) throw lexer.unexpected("'+', '-' or a section such as Subject To");
    if (header.section === 'unsupported') {
      throw lexer.fault(`the section ${header.text} is not supported`, 'FILE_UNSUPPORTED');
    }
    this.#header = header.text;
    lexer.skip(Buffer.byteLength(header.text));
    lexer.take(':');
    return header.section;
  }

  #sense(): boolean {
    const { lexer } = this;
    const line = lexer.rest(LOOKAHEAD);
    if (/^((min|max)[a-z]*\s*:|\/[*/])/i.test(line)) {
      const cause = "the file is in lp_solve's own LP format; only CPLEX's is read, so save it as MPS";
      throw lexer.fault(cause, 'FILE_UNSUPPORTED');
    }
    if (/multi-obj/i.test(line))
      throw lexer.fault('several objectives are not supported', 'FILE_UNSUPPORTED');
    const sense = SENSE.exec(line);
    if (sense === null) throw lexer.unexpected('Minimize or Maximize');
    lexer.skip(sense[0].length);
    return sense[1].toLowerCase() === 'max';
  }

  #objective(): Sum {
    const { lexer } = this;
    if (this.#headerHere() === undefined) lexer.label();
    const { line } = lexer;
    const sum = this.#terms.sum(0);
    if (!Number.isFinite(sum.constant ?? 0))
      throw lexer.fault('the constants add up to more than a number can hold');
    if (sum.unhalved && sum.quadratic) {
      const cause =
        "the objective's brackets have no '/ 2', and count in full; some programs halve them all the same";
      this.#reading.warn('unhalved', line, () => cause);
    }
    return sum;
  }

  #comparison(): Comparison | undefined {
    const { token } = this.lexer;
    if (token !== '<' && token !== '>' && token !== '=') return undefined;
    this.lexer.next();
    return token;
  }

  /** The limit and the comparison that open `2 <= x + y <= 5`, turned round; not those of the empty row `0 <= 5`. */
  #leadingLimit(): [Comparison, number] | undefined {
    const { lexer } = this;
    if (!lexer.mayCompareNext()) return undefined;
    const skipLimit = (): boolean => {
      while (lexer.take('sign'));
      if (!this.#terms.atLimit()) return false;
      lexer.next();
      return true;
    };
    const leads = (): boolean =>
      skipLimit() &&
      this.#comparison() !== undefined &&
      !(skipLimit() && (lexer.startsLine || lexer.is('end')));
    if (!this.#terms.atLimit() || !lexer.ahead(leads)) return undefined;
    const limit = this.#terms.limit();
    return [TURNED[this.#comparison() as Comparison], limit];
  }

  #row(): void {
    const { lexer } = this;
    const { line } = lexer;
    const index = this.#rows.name.length + 1;
    const row: Row = { name: lexer.label(), type: 'L', lower: -Infinity, upper: Infinity };
    if (lexer.startsLine && isKeyword(row.name)) {
      const choice = "is taken as a row's name; a section's keyword has no colon";
      this.#reading.warn('keyword as label', line, () => `${quoted(`${row.name}:`)} ${choice}`);
    }
    const leading = this.#leadingLimit();
    const { constant = 0, quadratic } = this.#terms.sum(index);
    const comparison = this.#comparison();
    if (leading) this.#limitRow(row, leading[0], leading[1] - constant);
    if (comparison) {
      if (leading && (comparison === '=' || leading[0] !== TURNED[comparison])) {
        throw lexer.fault("a range has '<=' on both sides, or '>=' on both");
      }
      this.#limitRow(row, comparison, this.#terms.limit() - constant);
      this.#endRow();
    } else if (!leading) {
      throw lexer.unexpected("'+', '-', '<=', '>=' or '='");
    }
    if (quadratic?.values.some((value) => value !== 0))
      this.#quadraticRows.set(index, { terms: quadratic, line });
    const { name, type, lower, upper } = this.#rows;
    name.push(row.name);
    type.push(row.type);
    lower.push(row.lower);
    upper.push(row.upper);
    if (index % ROWS_PER_CHECK === 0) {
      const entries = this.#terms.entries.count;
      this.#reading.checkSize(line, {
        variables: this.#columns.count,
        rows: index,
        entries,
        heap: HEAP_PER_ROW * index,
      });
    }
  }

  #limitRow(row: Row, comparison: Comparison, limit: number): void {
    row.type = TYPES[comparison];
    if (comparison !== '<') row.lower = limit;
    if (comparison !== '>') row.upper = limit;
    if (!(row.lower < Infinity && row.upper > -Infinity)) {
      throw this.lexer.lastFault(`the row's limit is ${limit}, so no value meets it`);
    }
  }

  /** In `x >= 2 y`, the y would otherwise open the next row. */
  #endRow(): void {
    const { lexer } = this;
    if (lexer.startsLine || lexer.is('end') || this.#headerHere()) return;
    const rest = lexer.rest(LOOKAHEAD);
    if (/^<?->/.test(rest)) throw lexer.fault('indicator constraints are not supported', 'FILE_UNSUPPORTED');
    if (lexer.is('name') && lexer.labelLength() > 0) return;
    const advice = /^,\d/.test(rest)
      ? 'write a decimal point, not a decimal comma'
      : 'the right side is one number';
    throw lexer.unexpected('the end of the row', `; ${advice}`);
  }

  #setBound(j: number, comparison: Comparison, limit: number): void {
    const columns = this.#columns;
    for (const side of ['lower', 'upper'] as const) {
      if (comparison === (side === 'lower' ? '<' : '>')) continue;
      if (columns.bound(j, side, limit)) columns.warnOfSecondBound(j, side, this.#reading);
    }
  }

  #bound(): void {
    const { lexer } = this;
    const terms = this.#terms;
    let leading: [Comparison, number] | undefined;
    if (terms.atLimit()) {
      const limit = terms.limit();
      const comparison = this.#comparison();
      if (!comparison)
        throw lexer.unexpected("'<=', '>=' or '='", '; a bound is on one variable, without a factor');
      leading = [TURNED[comparison], limit];
    }
    const j = terms.variable();
    if (leading) this.#setBound(j, ...leading);
    const comparison = this.#comparison();
    if (comparison) {
      this.#setBound(j, comparison, terms.limit());
    } else if (!leading) {
      if (!lexer.is('name') || lexer.text().toLowerCase() !== 'free')
        throw lexer.unexpected("'<=', '>=', '=' or free");
      lexer.next();
      this.#setBound(j, '>', -Infinity);
      this.#setBound(j, '<', Infinity);
    }
  }

  /** A variable in a list of one kind. Xpress gives a semi-continuous one its threshold there: `x > 2`. */
  #member(section: Section): void {
    const { lexer } = this;
    const columns = this.#columns;
    const marks = MARKS[section];
    if (marks === undefined) throw lexer.fault('special ordered sets are not supported', 'FILE_UNSUPPORTED');
    const { line } = lexer;
    this.#reading.allowIntegers(line, marks & Mark.semi ? 'semi-continuous' : 'integer');
    const known = columns.count;
    const j = this.#terms.variable();
    if (marks & Mark.semi && lexer.take('>')) columns.bound(j, 'lower', this.#terms.limit());
    const name = (): string => quoted(columns.text(j));
    if (j === known) {
      this.#reading.warn(
        'unused variable',
        line,
        () => `${name()} is under ${this.#header}, but nowhere before`,
      );
    } else if (section === 'integer' && !columns.has(j, Mark.upper)) {
      const choice = 'has no upper bound, and gets none; under Integers, some programs set 1';
      this.#reading.warn('integer without bounds', line, () => `the integer variable ${name()} ${choice}`);
    }
    columns.mark(j, marks);
  }
}
