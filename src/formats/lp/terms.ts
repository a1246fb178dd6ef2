/** The sums and numbers of an LP file. */

import type { Columns } from '../algebraic/columns.js';
import { Entries } from '../entries.js';
import { quoted } from '../faults.js';
import { whyNoNumber } from '../numbers.js';
import type { Reading } from '../reading.js';
import type { Lexer } from './lexer.js';

/** What a sum holds besides its linear terms. */
export interface Sum {
  constant?: number;
  /** Each entry is one term, value · x[row] · x[col]. */
  quadratic?: Entries;
  /** Whether brackets lacked the `/ 2` after them. */
  unhalved?: boolean;
}

/** What shows that a word is a slip of the hand or a paste from a word processor, rather than a name. */
const NO_NAME = /^[(,;\p{Pd}]|;$|[\p{Z}\p{C}\u2212\u2264\u2265\u00d7]|[²³]$/u;
const [LOWER_CASE, LETTER_I] = Buffer.from(' i');
const ENTRIES_PER_CHECK = 1 << 16;

export class TermReader {
  readonly entries: Entries;
  #nextCheck = ENTRIES_PER_CHECK;

  /** `atHeader` says whether the current name opens a section. */
  constructor(
    readonly lexer: Lexer,
    readonly columns: Columns,
    readonly reading: Reading,
    readonly atHeader: () => boolean,
  ) {
    this.entries = Entries.forText(lexer.bytes.length);
  }

  /** Moves past a variable, and returns its number. */
  variable(): number {
    const { lexer, columns } = this;
    if (lexer.token !== 'name') throw lexer.unexpected('a variable');
    let j = columns.find(0);
    if (j < 0) {
      this.#checkName(lexer.text());
      j = columns.add(0);
    }
    lexer.next();
    return j;
  }

  /** Whether a limit comes next: a number or an infinity, after any signs. */
  atLimit(): boolean {
    const { lexer } = this;
    return lexer.is('sign') || lexer.is('number') || (this.#atInfinity() && this.columns.find(0) < 0);
  }

  limit(): number {
    const { lexer } = this;
    const sign = this.#signs();
    if (lexer.is('number')) return sign * this.#number();
    if (!this.#atInfinity())
      throw lexer.unexpected('a number', lexer.is('name') ? '; variables belong on the left' : '');
    lexer.next();
    return sign * Infinity;
  }

  /** Reads a sum, which may be empty. Its linear terms go to `entries`, in this row. */
  sum(row: number): Sum {
    const { lexer } = this;
    const sum: Sum = {};
    const opens = lexer.is('number') || lexer.is('[') || (lexer.is('name') && !this.atHeader());
    for (let first = opens; first || lexer.is('sign'); first = false) {
      if (lexer.token === 'sign') lexer.plainTerms(this.columns, this.entries, row);
      const sign = this.#signs();
      if (lexer.take('[')) this.#brackets(sum, sign);
      else this.#term(sum, row, sign);
    }
    return sum;
  }

  #checkName(name: string): void {
    const { lexer } = this;
    if (/^\w+$/.test(name) && !lexer.spaced) return;
    if (NO_NAME.test(name)) {
      let advice = '';
      if (name.startsWith('(')) advice = '; multiply out the parentheses';
      else if (/^,\d/.test(name))
        advice = '; write a decimal point, not a decimal comma, and no separator of thousands';
      else if (name.includes(';')) advice = '; no semicolon ends a line in this format';
      else if (!name.startsWith(','))
        advice = "; write plain blanks and the symbols '-', '<=', '>=', '*' and '^'";
      throw lexer.fault(`${quoted(name)} is not a name${advice}`);
    }
    if (lexer.spaced && /^[\d.]|^[^[(]*-/.test(name)) {
      const choice = 'is taken as one name, since blanks part all terms in this file; some programs see two';
      this.reading.warn('odd name', lexer.line, () => `${quoted(name)} ${choice}`);
    }
  }

  #atInfinity(): boolean {
    const { lexer } = this;
    return (
      lexer.is('name') &&
      (lexer.bytes[lexer.starts[0]] | LOWER_CASE) === LETTER_I &&
      /^inf(inity)?$/i.test(lexer.text())
    );
  }

  #signs(): number {
    const { lexer } = this;
    let sign = 1;
    for (; lexer.token === 'sign'; lexer.next()) sign *= lexer.value;
    return sign;
  }

  #number(): number {
    const { lexer } = this;
    const { value } = lexer;
    if (Number.isNaN(value)) throw lexer.fault(whyNoNumber(lexer.text()));
    lexer.next();
    return value;
  }

  #coefficient(): number {
    const { lexer } = this;
    if (lexer.value === Infinity) throw lexer.fault(`${quoted(lexer.text())} is not a finite number`);
    return this.#number();
  }

  /** A term of a sum, or with a `row` of −1 one in brackets, which must be quadratic. */
  #term(sum: Sum, row: number, sign: number): void {
    const { lexer, entries } = this;
    let value = sign;
    if (lexer.is('number')) {
      value *= this.#coefficient();
      const named = lexer.is('name') && !(lexer.startsLine && (this.atHeader() || lexer.labelLength() > 0));
      if (!named && !lexer.take('*') && row >= 0) {
        sum.constant = (sum.constant ?? 0) + value;
        return;
      }
    }
    const { line } = lexer;
    const first = this.variable();
    if (row >= 0 && !lexer.is('*') && !lexer.is('^')) {
      entries.add(row, first, value, line);
      if (entries.count < this.#nextCheck) return;
      this.#nextCheck += ENTRIES_PER_CHECK;
      this.reading.checkSize(line, { variables: this.columns.count, rows: row, entries: entries.count });
      return;
    }
    sum.quadratic ??= new Entries(1);
    sum.quadratic.add(first, lexer.take('*') ? this.variable() : this.#squared(first), value, line);
  }

  #squared(variable: number): number {
    const { lexer } = this;
    if (!lexer.take('^')) throw lexer.unexpected("'^ 2' or '*' within brackets");
    if (!lexer.is('number') || lexer.value !== 2) throw lexer.unexpected('the power 2');
    lexer.next();
    return variable;
  }

  #brackets(sum: Sum, sign: number): void {
    const { lexer } = this;
    const first = sum.quadratic?.count ?? 0;
    for (let opening = true; !lexer.take(']'); opening = false) {
      if (!opening && !lexer.is('sign')) throw lexer.unexpected("'+', '-' or ']'");
      this.#term(sum, -1, sign * this.#signs());
    }
    if (!lexer.take('/')) {
      sum.unhalved = true;
      return;
    }
    if (!lexer.is('number') || lexer.value !== 2) throw lexer.unexpected('the divisor 2');
    lexer.next();
    for (let k = first; sum.quadratic && k < sum.quadratic.count; k++) sum.quadratic.values[k] /= 2;
  }
}
