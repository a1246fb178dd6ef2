/** Writes a problem in the LP format, keeping to what all its readers agree on. */

import type { PackedProblem } from '../../problem/pack.js';
import { type Dialect, LONGEST_WRITTEN_NAME, type Sheet, toSheet } from '../algebraic/sheet.js';
import { checkSum, entriesOf } from '../entries.js';
import { Text } from '../text.js';
import { isKeyword } from './keywords.js';

const LINE_LENGTH = 100;
const COMPARISONS = { L: '<=', G: '>=', E: '=' };

/** Some reader takes each of these for the start of a number. */
const BAD_START = /^([^a-z_]|e\d|inf|nan)/i;

const DIALECT: Dialect = {
  label: 'LP',
  legal(name) {
    const plain = name
      .slice(0, LONGEST_WRITTEN_NAME)
      .replaceAll('[', '(')
      .replaceAll(']', ')')
      .replace(/[^\w.,()#@{}~!$%&?|]/g, '_');
    return BAD_START.test(plain) || isKeyword(plain) ? `_${plain}` : plain;
  },
};

/** Lines of words, each broken before it grows too long. A term is one word. */
class Lines extends Text {
  #width = 0;

  word(word: string): void {
    if (this.#width > 0 && this.#width + word.length >= LINE_LENGTH) {
      this.add('\n   ');
      this.#width = 3;
    }
    this.add(` ${word}`);
    this.#width += word.length + 1;
  }

  term(value: number, factors: string): void {
    const size = Math.abs(value);
    this.word(`${value < 0 ? '-' : '+'} ${size === 1 ? '' : `${size} `}${factors}`);
  }

  endLine(): void {
    this.add('\n');
    this.#width = 0;
  }
}

function product({ variables }: Sheet, i: number, j: number): string {
  return i === j ? `${variables[i].name}^2` : `${variables[i].name} * ${variables[j].name}`;
}

/** It has every variable, since readers number them as they first appear. */
function writeObjective(text: Lines, sheet: Sheet, file: string): void {
  text.add(sheet.maximize ? 'Maximize\n' : 'Minimize\n');
  text.word(`${sheet.objectiveName}:`);
  for (const { cost, name } of sheet.variables) text.term(cost, name);
  if (sheet.triangle) {
    const { count, rows, cols, values } = entriesOf(sheet.triangle);
    text.word('+ [');
    for (let k = 0; k < count; k++) {
      const value = rows[k] === cols[k] ? values[k] : 2 * values[k];
      checkSum(value, file, 0);
      text.term(value, product(sheet, rows[k], cols[k]));
    }
    text.word('] / 2');
  }
  if (sheet.offset !== 0) text.word(`${sheet.offset < 0 ? '-' : '+'} ${Math.abs(sheet.offset)}`);
  text.endLine();
}

function writeRows(text: Lines, sheet: Sheet): void {
  const { variables, entries } = sheet;
  text.add('Subject To\n');
  let k = 0;
  for (const [i, { name, type, rhs, quadratic }] of sheet.rows.entries()) {
    const first = k;
    text.word(`${name}:`);
    for (; k < entries.count && entries.rows[k] === i; k++)
      text.term(entries.values[k], variables[entries.cols[k]].name);
    if (quadratic) {
      text.word('+ [');
      for (const [u, v, value] of quadratic) text.term(value, product(sheet, u, v));
      text.word(']');
    } else if (k === first && variables.length > 0) {
      text.term(0, variables[0].name);
    }
    text.word(`${COMPARISONS[type]} ${rhs}`);
    text.endLine();
  }
}

function bound({ name, lb, ub }: Sheet['variables'][number]): string {
  if (lb === ub) return ` ${name} = ${lb}\n`;
  if (ub < Infinity) return ` ${lb > -Infinity ? lb : '-inf'} <= ${name} <= ${ub}\n`;
  if (lb === -Infinity) return ` ${name} free\n`;
  return lb === 0 ? '' : ` ${name} >= ${lb}\n`;
}

/** The LP text of a problem. `name` is the file's, for messages. */
export function writeLp(problem: PackedProblem, name: string): Buffer {
  const sheet = toSheet(problem, DIALECT, name);
  const text = new Lines(name);
  writeObjective(text, sheet, name);
  writeRows(text, sheet);
  text.add('Bounds\n');
  for (const variable of sheet.variables) text.add(bound(variable));
  const integers = sheet.variables.filter(({ integer }) => integer);
  if (integers.length > 0) {
    text.add('Generals\n');
    for (const variable of integers) text.word(variable.name);
    text.endLine();
  }
  text.add('End\n');
  return text.bytes();
}
