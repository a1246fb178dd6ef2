/** From MPS's rows, ranges and quadratic entries to a problem. */

import type { PackedMatrix } from '../../problem/pack.js';
import type { Problem } from '../../problem/types.js';
import { Entries } from '../entries.js';
import { fault, quoted } from '../faults.js';
import type { Reading } from '../reading.js';
import { linearFields, RowPicker } from '../rows.js';
import type { Source } from '../source.js';
import { type MpsModel, parseMps, type RowType } from './parse.js';

/** The least and the greatest value of a row. `range` is NaN if it has none. */
function interval(type: RowType, rhs: number, range: number): [lower: number, upper: number] {
  if (Number.isNaN(range) || !Number.isFinite(rhs)) {
    return [type === 'L' ? -Infinity : rhs, type === 'G' ? Infinity : rhs];
  }
  const upwards = type === 'G' || (type === 'E' && range > 0);
  return upwards ? [rhs, rhs + Math.abs(range)] : [rhs - Math.abs(range), rhs];
}

/** A row with a range becomes two inequalities: its upper side, then its lower. */
function constraints(model: MpsModel, matrix: PackedMatrix): ReturnType<typeof linearFields> {
  const inequalities = new RowPicker(matrix);
  const equalities = new RowPicker(matrix);
  model.rowTypes.forEach((type, i) => {
    if (type === 'N') return;
    const [lower, upper] = interval(type, model.rhs[i] || 0, model.ranges[i]);
    if (lower === upper) {
      equalities.row(i, 1, upper);
      return;
    }
    if (upper < Infinity || type === 'L') inequalities.row(i, 1, upper);
    if (lower > -Infinity || type === 'G') inequalities.row(i, -1, -lower);
  });
  return linearFields(inequalities, equalities, matrix.cols);
}

function pairOf(model: MpsModel, i: number, j: number): string {
  return `${quoted(model.columns.text(i))} and ${quoted(model.columns.text(j))}`;
}

/** The entries with each one off the diagonal also mirrored, or only mirrored. */
function mirrored({ count, rows, cols, values, lines }: Entries, keep: boolean): Entries {
  const result = new Entries(keep ? 2 * count : count);
  for (let k = 0; k < count; k++) {
    if (keep) result.add(rows[k], cols[k], values[k], lines[k]);
    if (rows[k] !== cols[k]) result.add(cols[k], rows[k], values[k], lines[k]);
  }
  return result;
}

/** Refuses a QMATRIX with an entry that has no mirror image. Whether their values agree, the solver judges. */
function checkMirrors(model: MpsModel, H: PackedMatrix, mirror: PackedMatrix, file: string): void {
  const lastRow = new Int32Array(H.cols).fill(-1);
  for (let i = 0; i < H.rows; i++) {
    lastRow[i] = i;
    for (let k = mirror.rowPtr[i]; k < mirror.rowPtr[i + 1]; k++) lastRow[mirror.colIndices[k]] = i;
    for (let k = H.rowPtr[i]; k < H.rowPtr[i + 1]; k++) {
      const j = H.colIndices[k];
      if (lastRow[j] === i || H.values[k] === 0) continue;
      const { rows, cols, lines } = model.quadratic;
      const line = lines[rows.findIndex((row, entry) => row === i && cols[entry] === j)];
      const cause = `QMATRIX gives ${pairOf(model, i, j)} in one order only; for one triangle, use QUADOBJ`;
      throw fault(file, line, cause, 'NOT_SYMMETRIC');
    }
  }
}

function hessian(model: MpsModel, file: string): PackedMatrix {
  const { quadratic, triangle, columns } = model;
  const compress = (entries: Entries): PackedMatrix =>
    entries.compress(columns.count, columns.count, ({ row, col, line }) => {
      const hint = triangle && row !== col ? '; it lists one triangle, and QMATRIX both' : '';
      throw fault(
        file,
        line,
        `${triangle ? 'QUADOBJ' : 'QMATRIX'} gives ${pairOf(model, row, col)} a second time${hint}`,
      );
    });
  if (triangle) return compress(mirrored(quadratic, true));
  const H = compress(quadratic);
  checkMirrors(model, H, compress(mirrored(quadratic, false)), file);
  return H;
}

/** Reads an MPS or QPS file. */
export function readMps(source: Source, reading: Reading): Problem {
  const model = parseMps(source, reading);
  const { rows, columns, objective, bounds } = model;
  const matrix = model.entries.compress(rows.count, columns.count, ({ row, col, line }) => {
    const cause = `the column ${quoted(columns.text(col))} gives the row ${quoted(rows.text(row))} a second time`;
    throw fault(source.name, line, cause);
  });
  const f = new Float64Array(columns.count);
  const problem: Problem = { f, ...constraints(model, matrix), lb: bounds.lb, ub: bounds.ub };
  if (objective >= 0) {
    const { rowPtr, colIndices, values } = matrix;
    for (let k = rowPtr[objective]; k < rowPtr[objective + 1]; k++) f[colIndices[k]] = values[k];
    if (model.rhs[objective]) problem.offset = -model.rhs[objective];
  }
  if (model.quadratic.count > 0) problem.H = hessian(model, source.name);
  if (model.maximize) problem.sense = 'max';
  problem.variableNames = Array.from(f, (_, j) => columns.text(j));
  for (const j of bounds.integers) if (!bounds.named[j]) bounds.ub[j] = 1;
  return reading.withIntegers(
    problem,
    [...bounds.integers].sort((a, b) => a - b),
  );
}
