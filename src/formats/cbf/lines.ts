/** The lines of a CBF file: keywords, and lists that declare their lengths. */

import { counted } from '../../wording.js';
import { MOST_ENTRIES } from '../limits.js';
import { Scanner } from '../scanner.js';
import type { Source } from '../source.js';

export class CbfLines extends Scanner {
  readonly seen = new Set<string>();
  section = '';
  /** What the last list declared, to explain a line too many. */
  #declared = '';

  constructor(source: Source) {
    super(source, '#');
  }

  /** Opens the section whose keyword is on the current line. */
  open(): string {
    const keyword = this.keyword(0);
    if (this.seen.size === 0 && keyword !== 'VER') {
      throw this.fault(`a CBF file starts with VER, but this one with ${this.quote()}`);
    }
    if (this.count > 1 || !Number.isNaN(this.tryNumber(0))) {
      throw this.fault(`expected a keyword alone on its line, but found ${this.quote()}${this.#declared}`);
    }
    if (this.seen.has(keyword)) throw this.fault(`the section ${keyword} comes a second time`);
    this.seen.add(keyword);
    this.section = keyword;
    this.#declared = '';
    return keyword;
  }

  /** Moves to a line that must have this many fields. */
  expect(fields: number, expected: string): this {
    if (!this.next()) throw this.fault(`the file is cut short: ${this.section} needs ${expected}`);
    if (this.count !== fields)
      throw this.fault(`${this.section} needs ${expected}, but found ${this.quote()}`);
    return this;
  }

  /** Moves to entry `k` of a list of `count`. */
  entry(k: number, count: number, fields: number, expected: string): void {
    const found = this.next();
    if (found && this.count === fields && (fields > 1 || this.tryNumber(0) >= 0)) return;
    const declared = `${this.section} declares ${counted(count, 'entry', 'entries')}`;
    if (!found) throw this.fault(`the file is cut short: ${declared}, but has only ${k}`);
    if (this.count === 1 && /^[A-Z*]{3,}$/.test(this.keyword(0))) {
      throw this.fault(`${declared}, but has only ${k} before ${this.quote()}`);
    }
    throw this.fault(`an entry of ${this.section} is ${expected}, but found ${this.quote()}`);
  }

  /** The count that a field declares. */
  declared(field: number, most: number, what: string): number {
    const count = this.whole(field);
    if (count > most) {
      const cause = `${this.section} declares ${count} ${what}, which passes the limit of ${most}`;
      throw this.fault(cause, 'FILE_TOO_LARGE');
    }
    this.#declared = `; ${this.section} declares only ${count} ${what}`;
    return count;
  }

  listLength(): number {
    return this.expect(1, 'its number of entries').declared(0, MOST_ENTRIES, 'entries');
  }

  /** An index of one of the `total` things that `section` declares. */
  index(field: number, total: number, what: string, section: string): number {
    const index = this.whole(field);
    if (index < total) return index;
    const but = this.seen.has(section)
      ? `${section} declares ${counted(total, what)}, and indices start at 0`
      : `no section ${section} comes before it`;
    throw this.fault(`${this.section} names ${what} ${index}, but ${but}`);
  }
}
