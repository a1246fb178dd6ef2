/** The signs, monotonicities and checks that many functions share. */

import { ConeprogError } from '../../errors.js';
import { wrongNumber } from '../../problem/lists.js';
import { type Term, toTerm } from '../expression.js';
import { mismatch, sizeOf } from '../graph/shape.js';
import { ANY_SIGN, DECREASING, INCREASING, NONNEGATIVE, NOT_MONOTONE, type Traits } from '../graph/traits.js';
import type { Numbers } from '../graph/value.js';

export const nonnegative = (): Traits => NONNEGATIVE;
export const anySign = (): Traits => ANY_SIGN;
export const sameSign = (x: Traits): Traits => x;

export const increasing = (): Traits[] => [INCREASING, INCREASING];
export const decreasing = (): Traits[] => [DECREASING];
export const notMonotone = (): Traits[] => [NOT_MONOTONE];
/** The function grows with the size of its argument: it increases above 0 and decreases below. */
export const withSize = (x: Traits): Traits[] => [x];

export function total(x: Numbers, term: (entry: number) => number): number {
  let sum = 0;
  for (let k = 0; k < x.length; k++) sum += term(x[k]);
  return sum;
}

export function largest(x: Numbers, term: (entry: number) => number = (entry) => entry): number {
  let most = -Infinity;
  for (let k = 0; k < x.length; k++) most = Math.max(most, term(x[k]));
  return most;
}

/** The argument of a function that has no value for no entries. */
export function withEntries(e: unknown, call: string): Term {
  const term = toTerm(e, `the argument of ${call}`);
  if (sizeOf(term.shape) === 0) throw mismatch(`${call} got no entries, but it needs at least one`);
  return term;
}

/** Checks a plain number that picks a function from its family. */
export function checkSetting(value: number, place: string, isAllowed: boolean, expected: string): void {
  if (typeof value !== 'number' || !isAllowed) throw wrongNumber(place, value, expected);
}

/** Refuses further arguments, which would otherwise be dropped in silence. Those that `map` adds are harmless. */
export function checkNoMore(extra: readonly unknown[], call: string, advice: string): void {
  const isFromMap = extra.length === 2 && typeof extra[0] === 'number' && Array.isArray(extra[1]);
  if (isFromMap || extra.every((argument) => argument === undefined)) return;
  throw new ConeprogError('INVALID_ARGUMENT', `${call} got too many arguments; ${advice}`);
}
