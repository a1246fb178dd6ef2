/** A result in words, for people. */

import type { IntegerResult, Result } from '../solve/types.js';
import { counted, percent } from '../wording.js';
import { printable } from './streams.js';

const LABEL_WIDTH = 12;
/** A longer name pushes only its own value out of line. */
export const WIDEST_NAME = 32;
/** More than any tolerance gives; JSON has every digit. */
const DIGITS = 10;

export function rounded(value: number): string {
  return String(Number(value.toPrecision(DIGITS)));
}

/** The verdict, and the figures of the solve. */
export function summary({ status, exitflag, fval, output }: Result | IntegerResult): string {
  const { iterations, linearsolver, time, primalfeasibility, dualfeasibility, dualitygap } = output;
  const [primal, dual, gap] = [primalfeasibility, dualfeasibility, dualitygap].map((error) =>
    error.toExponential(1),
  );
  const rows = [['Status', `${status} (exit flag ${exitflag})`]];
  if (fval !== null)
    rows.push(['Objective', rounded(fval)], ['Errors', `primal ${primal}, dual ${dual}, gap ${gap}`]);
  if ('numnodes' in output) {
    const { numnodes, bound, relativegap } = output;
    const apart = Number.isFinite(relativegap) ? ` (gap ${percent(relativegap)})` : '';
    if (Number.isFinite(bound)) rows.push(['Bound', rounded(bound) + apart]);
    rows.push(['Nodes', String(numnodes)]);
  }
  rows.push(['Iterations', `${iterations} (${linearsolver})`], ['Time', `${time.toFixed(3)} s`]);
  const table = rows.map(([label, value]) => `${label.padEnd(LABEL_WIDTH)}${value}\n`).join('');
  return `${printable(output.message)}\n\n${table}`;
}

/** The point or the ray, one variable to a line, and at most `most` of them. */
export function variables(
  result: Result | IntegerResult,
  names: readonly string[] | null | undefined,
  most = Infinity,
): string {
  const values = result.status === 'unbounded' ? result.certificate.ray : result.x;
  if (values === null || values.length === 0) return '';
  const shown = values.slice(0, most);
  const labels = shown.map((_, j) => (names?.[j] ? printable(names[j]) : `x[${j}]`));
  const width = labels.reduce(
    (widest, { length }) => Math.max(widest, Math.min(length, WIDEST_NAME)),
    LABEL_WIDTH - 2,
  );
  const line = (label: string, value: string): string => `${label.padEnd(width)}  ${value}\n`;
  const heading =
    result.status === 'unbounded' ? 'Ray' : result.status === 'optimal' ? 'Value' : 'Best value';
  const lines = shown.map((value, j) => line(labels[j], rounded(value))).join('');
  const hidden = values.length - shown.length;
  const rest =
    hidden > 0 ? `… and ${counted(hidden, 'more variable')}; --output FILE or a pipe gets them all\n` : '';
  return `\n${line('Variable', heading)}${lines}${rest}`;
}
