/** Decimal numbers, from bytes and to text, both without loss. */

import { quoted } from './faults.js';

const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const LOWER_CASE = 0x20;
const LETTER_D = 0x64;
const LETTER_E = 0x65;

/** The powers of ten that a double holds exactly. */
const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** Digits are gathered exactly up to here, and then up to four more apart from them. */
const FULL_HEAD = 1e14;
const LONGEST_TAIL = 1e4;
/** Cuts a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** Far more than the relative error of a correction that decides a rounding. */
const DOUBT = 1e-9;

/** As in a problem's `lb` and `ub`, a size of 1e20 and up is infinite. */
export const NO_BOUND = 1e20;

/** Longer than any double written out in full. */
const LONGEST_NUMBER = 2000;

function parseInfinity(bytes: Buffer, start: number, end: number): number {
  if (!/^[+-]?inf(inity)?$/i.test(bytes.toString('latin1', start, end))) return Number.NaN;
  return bytes[start] === MINUS ? -Infinity : Infinity;
}

/** A run of digits as a number, or NaN. */
export function parseDigits(bytes: Buffer, start: number, end: number): number {
  let value = start < end ? 0 : Number.NaN;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return Number.NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** What the rounded product of two doubles lacks of the exact one (Dekker, 1971). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** (head · scale + tail) / divisor, worked in twice the precision; NaN if even that leaves the rounding in doubt. */
function longQuotient(head: number, scale: number, tail: number, divisor: number): number {
  const high = head * scale;
  const quotient = high / divisor;
  const rest =
    high - quotient * divisor - productError(quotient, divisor) + (productError(head, scale) + tail);
  const correction = rest / divisor;
  const nearest = quotient + correction * (1 - DOUBT);
  return nearest === quotient + correction * (1 + DOUBT) ? nearest : Number.NaN;
}

/**
 * The nearest double, or NaN if the bytes are no number. The exponent's letter may be Fortran's D, and
 * `Inf` and `Infinity` are numbers. Fifteen digits and a power of ten up to 10²² are both exact, so their
 * product or quotient is rounded once, and correctly. Doubles printed in full have a few digits more, and are
 * common enough for a way of their own. Any other number is left to the engine.
 */
export function parseNumber(bytes: Buffer, start: number, end: number): number {
  if (end - start > LONGEST_NUMBER) return Number.NaN;
  const negative = bytes[start] === MINUS;
  const first = negative || bytes[start] === PLUS ? start + 1 : start;
  let digits = 0;
  let tail = 0;
  let scale = 1;
  let point = -1;
  let at = first;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) {
      if (bytes[at] !== POINT || point >= 0) break;
      point = at;
    } else if (digits < FULL_HEAD) {
      digits = digits * 10 + digit;
    } else {
      tail = tail * 10 + digit;
      scale *= 10;
    }
  }
  if (at - first === (point < 0 ? 0 : 1)) return parseInfinity(bytes, start, end);

  let power = point < 0 ? 0 : point + 1 - at;
  let fortran = false;
  if (at < end) {
    const letter = bytes[at] | LOWER_CASE;
    fortran = letter === LETTER_D;
    if (!fortran && letter !== LETTER_E) return Number.NaN;
    const sign = bytes[at + 1];
    const exponent = parseDigits(bytes, sign === MINUS || sign === PLUS ? at + 2 : at + 1, end);
    if (Number.isNaN(exponent)) return exponent;
    power += sign === MINUS ? -exponent : exponent;
  }
  if (Math.abs(power) < POWERS.length) {
    let size = Number.NaN;
    if (scale === 1) size = power < 0 ? digits / POWERS[-power] : digits * POWERS[power];
    else if (scale <= LONGEST_TAIL && power <= 0) size = longQuotient(digits, scale, tail, POWERS[-power]);
    if (!Number.isNaN(size)) return negative ? -size : size;
  }
  const text = bytes.toString('latin1', start, end);
  return Number(fortran ? text.replace(/d/i, 'e') : text);
}

/** Why a text that `parseNumber` refused is no number. */
export function whyNoNumber(text: string): string {
  let hint = '';
  if (/^[+-]?[\d.]*,[\d.,]+([de][+-]?\d+)?$/i.test(text.slice(0, LONGEST_NUMBER))) {
    hint = '; write a decimal point, not a decimal comma, and no separator of thousands';
  } else if (/^[\u2010-\u2015\u2212]/.test(text)) {
    hint = "; write a minus sign as the plain '-'";
  }
  return `${quoted(text)} is not a number${hint}`;
}

/** The shortest text that reads back as the same finite double. */
export function formatNumber(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}
