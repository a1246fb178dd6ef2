/** The table of `display: 'iter'`. */

import type { Iteration } from '../options/types.js';

const COLUMNS: readonly [title: string, width: number, cell: (figures: Iteration) => string][] = [
  ['Iter', 4, (figures) => String(figures.iteration)],
  ['Fval', 15, (figures) => scientific(figures.fval, 6)],
  ['Primal Infeas', 15, (figures) => scientific(figures.primalInfeasibility, 2)],
  ['Dual Infeas', 13, (figures) => scientific(figures.dualInfeasibility, 2)],
  ['Gap Infeas', 12, (figures) => scientific(figures.gapInfeasibility, 2)],
  ['Optimality', 12, (figures) => scientific(figures.optimality, 2)],
  ['Step', 7, (figures) => figures.step.toFixed(3)],
  ['Time', 9, (figures) => figures.time.toFixed(3)],
];

/** With an exponent of two digits, so that columns line up. */
function scientific(value: number, decimals: number): string {
  return value.toExponential(decimals).replace(/e([+-])(\d)$/, 'e$10$2');
}

export const TABLE_HEADER = COLUMNS.map(([title, width]) => title.padStart(width)).join('');

export function tableRow(figures: Iteration): string {
  return COLUMNS.map(([, width, cell]) => cell(figures).padStart(width)).join('');
}

/** Prints a line, marked with the problem's position if it is one of a batch. */
export function print(line: string, index: number | undefined): void {
  console.log(index === undefined ? line : `[${index}] ${line}`);
}
