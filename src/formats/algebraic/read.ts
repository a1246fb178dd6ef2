/** From the rows and columns of an MPS or LP file to a problem. */

import { optionalNames } from '../../problem/names.js';
import type { PackedMatrix } from '../../problem/pack.js';
import type { Problem } from '../../problem/types.js';
import { resized } from '../entries.js';
import { fault, quoted } from '../faults.js';
import type { Reading } from '../reading.js';
import { linearFields, RowPicker } from '../rows.js';
import { type Columns, Mark } from './columns.js';
import { coneFields } from './cones.js';
import type { AlgebraicModel } from './model.js';

class NamedRows extends RowPicker {
  readonly names: string[] = [];

  named(name: string, pick: number, factor: number, rhs: number): void {
    this.row(pick, factor, rhs);
    this.names.push(name);
  }
}

/** A row with two limits becomes two inequalities of one name: its upper side, then its lower. */
function linearRows(model: AlgebraicModel): [inequalities: NamedRows, equalities: NamedRows] {
  const inequalities = new NamedRows(model.matrix);
  const equalities = new NamedRows(model.matrix);
  for (let i = 0; i < model.matrix.rows; i++) {
    const row = model.quadraticRows.has(i) ? undefined : model.row(i);
    if (row === undefined) continue;
    const { name, type, lower, upper } = row;
    if (lower === upper) {
      equalities.named(name, i, 1, upper);
      continue;
    }
    if (upper < Infinity || type === 'L') inequalities.named(name, i, 1, upper);
    if (lower > -Infinity || type === 'G') inequalities.named(name, i, -1, -lower);
  }
  return [inequalities, equalities];
}

/** The semi-continuous variables whose bounds leave out 0. Each needs a binary variable as its switch. */
function switched(columns: Columns, file: string): number[] {
  const { lb, ub } = columns;
  const found: number[] = [];
  for (let j = 0; j < columns.count; j++) {
    if (!columns.has(j, Mark.semi) || (lb[j] <= 0 && ub[j] >= 0)) continue;
    if (!Number.isFinite(lb[j]) || !Number.isFinite(ub[j])) {
      const cause = `the semi-continuous variable ${quoted(columns.text(j))} needs a finite bound on both sides`;
      throw fault(file, columns.lines[j], cause, 'FILE_UNSUPPORTED');
    }
    found.push(j);
  }
  return found;
}

function widened(H: PackedMatrix, variables: number): PackedMatrix {
  const rowPtr = resized(H.rowPtr, variables + 1).fill(H.values.length, H.rows);
  return { ...H, rows: variables, cols: variables, rowPtr };
}

/** The file's variables come first, then the switches of semi-continuous ones, then any that a cone needs. */
export function toProblem(model: AlgebraicModel, reading: Reading): Problem {
  const { columns, matrix } = model;
  const { count } = columns;
  const heap = columns.heapBytes();
  reading.checkSize(0, { variables: count, rows: matrix.rows, entries: matrix.values.length, heap });
  const semis = switched(columns, reading.name);
  const [cones, variables] = coneFields(model, count + semis.length, reading.name);
  const [inequalities, equalities] = linearRows(model);
  const lb = resized(columns.lb.subarray(0, count), variables).fill(-Infinity, count);
  const ub = resized(columns.ub.subarray(0, count), variables).fill(Infinity, count);
  const variableNames: string[] = [];
  const integers: number[] = [];
  for (let j = 0; j < count; j++) {
    variableNames.push(columns.text(j));
    if (columns.has(j, Mark.integer)) integers.push(j);
  }
  for (const j of semis) {
    const on = variableNames.push(`${variableNames[j]}.on`) - 1;
    inequalities.named(`${variableNames[j]}.upper`, inequalities.variable(j), 1, 0);
    inequalities.plus(inequalities.variable(on), -ub[j]);
    inequalities.named(`${variableNames[j]}.lower`, inequalities.variable(j), -1, 0);
    inequalities.plus(inequalities.variable(on), lb[j]);
    [lb[j], ub[j], lb[on], ub[on]] = [Math.min(lb[j], 0), Math.max(ub[j], 0), 0, 1];
    integers.push(on);
  }
  while (variableNames.length < variables) variableNames.push('');

  const f = resized(model.f, variables);
  const problem: Problem = { f, ...linearFields(inequalities, equalities, variables), ...cones, lb, ub };
  if (model.offset !== 0) problem.offset = model.offset;
  if (model.H) problem.H = widened(model.H, variables);
  if (model.maximize) problem.sense = 'max';
  problem.variableNames = variableNames;
  if (inequalities.names.some(Boolean)) problem.inequalityNames = optionalNames(inequalities.names);
  if (equalities.names.some(Boolean)) problem.equalityNames = optionalNames(equalities.names);
  return reading.withIntegers(problem, integers);
}
