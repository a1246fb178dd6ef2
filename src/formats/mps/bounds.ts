/** What the lines of BOUNDS mean. */

import { listed } from '../../wording.js';
import { quoted } from '../faults.js';
import { NO_BOUND } from '../numbers.js';
import type { Reading } from '../reading.js';
import type { Scanner } from '../scanner.js';

const WITH_VALUE = ['UP', 'LO', 'FX', 'LI', 'UI'];
const WITHOUT_VALUE = ['FR', 'MI', 'PL', 'BV'];
const INTEGER = ['BV', 'LI', 'UI'];

/** The variables' bounds, which start as [0, ∞). */
export class Bounds {
  readonly lb: Float64Array;
  readonly ub: Float64Array;
  readonly integers: Set<number>;
  readonly named: Uint8Array;

  constructor(variables: number, integers = new Set<number>()) {
    this.integers = integers;
    this.named = new Uint8Array(variables);
    this.lb = new Float64Array(variables);
    this.ub = new Float64Array(variables).fill(Infinity);
  }

  /** Whether this type of bound needs a number. Refuses a type that cannot be read. */
  static takesValue(type: string, lines: Scanner, reading: Reading): boolean {
    if (INTEGER.includes(type)) reading.allowIntegers(lines.line);
    if (WITH_VALUE.includes(type)) return true;
    if (WITHOUT_VALUE.includes(type)) return false;
    if (type === 'SC' || type === 'SI') {
      throw lines.fault(
        `${type} makes a variable semi-continuous, which is not supported`,
        'FILE_UNSUPPORTED',
      );
    }
    throw lines.fault(
      `${quoted(type)} is not one of the bounds ${listed([...WITH_VALUE, ...WITHOUT_VALUE])}`,
    );
  }

  set(type: string, column: number, given: number, lines: Scanner): void {
    const { lb, ub } = this;
    this.named[column] = 1;
    if (INTEGER.includes(type)) this.integers.add(column);
    const value = Math.abs(given) < NO_BOUND ? given : given * Infinity;
    if (type === 'UP' || type === 'UI') {
      if (value < 0 && lb[column] === 0) lb[column] = -Infinity;
      ub[column] = value;
    }
    if (type === 'LO' || type === 'LI' || type === 'FX') lb[column] = value;
    if (type === 'FX') ub[column] = value;
    if (type === 'FR' || type === 'MI') lb[column] = -Infinity;
    if (type === 'FR' || type === 'PL') ub[column] = Infinity;
    if (type === 'BV') [lb[column], ub[column]] = [0, 1];
    if (lb[column] === Infinity || ub[column] === -Infinity) {
      throw lines.fault(`the bound ${type} is ${given}, which counts as infinite, so no value meets it`);
    }
  }
}
