/** The tables of `display: 'iter'`. */

import type { Iteration, Progress } from '../options/types.js';
import { percent } from '../wording.js';

type Columns<Figures> = readonly [title: string, width: number, cell: (figures: Figures) => string][];

const COLUMNS: Columns<Iteration> = [
  ['Iter', 4, (figures) => String(figures.iteration)],
  ['Fval', 15, (figures) => scientific(figures.fval, 6)],
  ['Primal Infeas', 15, (figures) => scientific(figures.primalInfeasibility, 2)],
  ['Dual Infeas', 13, (figures) => scientific(figures.dualInfeasibility, 2)],
  ['Gap Infeas', 12, (figures) => scientific(figures.gapInfeasibility, 2)],
  ['Optimality', 12, (figures) => scientific(figures.optimality, 2)],
  ['Step', 7, (figures) => figures.step.toFixed(3)],
  ['Time', 9, (figures) => figures.time.toFixed(3)],
];

const SEARCH_COLUMNS: Columns<Progress> = [
  ['Nodes', 9, ({ nodes }) => String(nodes)],
  ['Best', 15, ({ fval }) => (fval === null ? '-' : scientific(fval, 6))],
  ['Bound', 15, ({ bound }) => (Number.isFinite(bound) ? scientific(bound, 6) : '-')],
  ['Gap', 11, ({ gap }) => (Number.isFinite(gap) ? percent(gap) : '-')],
  ['Time', 9, ({ time }) => time.toFixed(3)],
];

/** With an exponent of two digits, so that columns line up. */
function scientific(value: number, decimals: number): string {
  return value.toExponential(decimals).replace(/e([+-])(\d)$/, 'e$10$2');
}

function header<Figures>(columns: Columns<Figures>): string {
  return columns.map(([title, width]) => title.padStart(width)).join('');
}

function row<Figures>(columns: Columns<Figures>, figures: Figures): string {
  return columns.map(([, width, cell]) => cell(figures).padStart(width)).join('');
}

export const TABLE_HEADER = header(COLUMNS);
export const SEARCH_HEADER = header(SEARCH_COLUMNS);

export function tableRow(figures: Iteration): string {
  return row(COLUMNS, figures);
}

export function searchRow(progress: Progress): string {
  return row(SEARCH_COLUMNS, progress);
}

/** Prints a line, marked with the problem's position if it is one of a batch. */
export function print(line: string, index: number | undefined): void {
  console.log(index === undefined ? line : `[${index}] ${line}`);
}
