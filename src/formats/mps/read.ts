/** From MPS's rows, ranges and quadratic sections to a problem. */

import type { Problem } from '../../problem/types.js';
import type { AlgebraicModel, Row } from '../algebraic/model.js';
import { toProblem } from '../algebraic/read.js';
import { checkSum } from '../entries.js';
import { fault, quoted } from '../faults.js';
import type { Reading } from '../reading.js';
import type { Source } from '../source.js';
import { finishBounds } from './bounds.js';
import { type MpsModel, parseMps } from './parse.js';
import { QuadraticReader } from './quadratic.js';

function rowOf({ rows, rowTypes, rhs, ranges }: MpsModel, i: number): Row | undefined {
  const type = rowTypes[i];
  if (type === 'N') return undefined;
  const side = rhs[i] || 0;
  const width = Math.abs(ranges[i]);
  const row = {
    name: rows.text(i),
    type,
    lower: type === 'L' ? -Infinity : side,
    upper: type === 'G' ? Infinity : side,
  };
  if (Number.isNaN(width) || !Number.isFinite(side)) return row;
  if (type === 'G' || (type === 'E' && ranges[i] > 0)) row.upper = side + width;
  else row.lower = side - width;
  return row;
}

function quadraticParts(mps: MpsModel, reading: Reading): Pick<AlgebraicModel, 'H' | 'quadraticRows'> {
  const reader = new QuadraticReader(mps.columns, reading, mps.writer === 'Pyomo');
  const parts: Pick<AlgebraicModel, 'H' | 'quadraticRows'> = { quadraticRows: new Map() };
  const keywords = new Map<number, string>();
  for (const section of mps.quadratics) {
    const { keyword, line, entries } = section;
    const row = section.row < 0 ? mps.objective : section.row;
    if (keywords.has(row)) {
      const owner = row === mps.objective ? '' : ` for the row ${quoted(mps.rows.text(row))}`;
      throw fault(
        reading.name,
        line,
        `the file has both ${keywords.get(row)} and ${keyword}${owner}; keep one`,
      );
    }
    keywords.set(row, keyword);
    if (!entries.values.some((value) => value !== 0)) continue;
    if (row === mps.objective) parts.H = reader.hessian(section);
    else parts.quadraticRows.set(row, { terms: reader.terms(section), line });
  }
  return parts;
}

/** Reads an MPS or QPS file. */
export function readMps(source: Source, reading: Reading): Problem {
  const mps = parseMps(source, reading);
  const { rows, columns, objective, maximize, cones } = mps;
  finishBounds(columns, reading);
  const matrix = mps.entries.compress(rows.count, columns.count, ({ row, col, line, sum }) => {
    checkSum(sum, source.name, line);
    reading.warn('repeated entry', line, () => {
      const entry = `the column ${quoted(columns.text(col))} gives the row ${quoted(rows.text(row))}`;
      return `${entry} a second time; the values are added up, where some programs keep the first`;
    });
  });
  const f = new Float64Array(columns.count);
  const { rowPtr, colIndices, values } = matrix;
  for (let k = rowPtr[objective]; objective >= 0 && k < rowPtr[objective + 1]; k++)
    f[colIndices[k]] = values[k];
  const offset = -mps.rhs[objective] || 0;
  if (offset !== 0 && mps.writer === 'GLPK') {
    const cause = `the objective's constant is taken as ${offset}, minus its RHS; GLPK, which wrote the file, takes ${-offset}`;
    reading.warn('constant', 0, () => cause);
  }
  const row = (i: number): Row | undefined => rowOf(mps, i);
  return toProblem(
    { columns, maximize, f, offset, matrix, row, cones, ...quadraticParts(mps, reading) },
    reading,
  );
}
