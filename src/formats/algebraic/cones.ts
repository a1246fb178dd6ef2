/** The cones of an MPS or LP file: those of its quadratic rows, and then those on variables. */

import { ConeprogError } from '../../errors.js';
import type { Problem } from '../../problem/types.js';
import { ConeCollector, type ConeEntry } from '../cones.js';
import { Entries } from '../entries.js';
import { fault, quoted } from '../faults.js';
import { NO_BOUND } from '../numbers.js';
import { Mark } from './columns.js';
import type { AlgebraicModel, Row, VariableCone } from './model.js';
import { type Affine, coneOfRow, type Range } from './quadratic.js';

interface Cone {
  name: string;
  domain: VariableCone['domain'];
  entries: Affine[];
}

type ConeFields = Pick<Problem, 'socConstraints' | 'socNames' | 'cones' | 'coneNames'>;

/** The bounds, tightened by the rows that hold one variable alone: some programs state a head's sign so. */
function plainRanges(model: AlgebraicModel): Range {
  const { columns, matrix, quadraticRows } = model;
  const lb = columns.lb.map((value, j) => (columns.has(j, Mark.semi) ? Math.min(value, 0) : value));
  const ub = columns.ub.map((value, j) => (columns.has(j, Mark.semi) ? Math.max(value, 0) : value));
  for (let i = 0; i < matrix.rows; i++) {
    const k = matrix.rowPtr[i];
    const alone = matrix.rowPtr[i + 1] === k + 1 && matrix.values[k] !== 0 && !quadraticRows.has(i);
    const row = alone && model.row(i);
    if (!row) continue;
    const j = matrix.colIndices[k];
    const ends = [row.lower / matrix.values[k], row.upper / matrix.values[k]];
    lb[j] = Math.max(lb[j], Math.min(...ends));
    ub[j] = Math.min(ub[j], Math.max(...ends));
  }
  return (j) => [lb[j], ub[j]];
}

function quadraticCone({ matrix }: AlgebraicModel, i: number, row: Row, terms: Entries, range: Range): Cone {
  if (row.lower > -NO_BOUND && row.upper < NO_BOUND) {
    throw new ConeprogError('NOT_CONVEX', 'it has a limit on both sides');
  }
  const sign = row.upper < NO_BOUND ? 1 : -1;
  const linear: Affine = { terms: [], constant: sign > 0 ? -row.upper : row.lower };
  for (let k = matrix.rowPtr[i]; k < matrix.rowPtr[i + 1]; k++) {
    if (matrix.values[k] !== 0) linear.terms.push([matrix.colIndices[k], sign * matrix.values[k]]);
  }
  const { rotated, entries } = coneOfRow(terms, sign, linear, range);
  if (!entries.every((entry) => [entry.constant, ...entry.terms.flat()].every(Number.isFinite))) {
    throw new ConeprogError('INVALID_NUMBER', 'its cone has an entry of more than a number can hold');
  }
  return { name: row.name, domain: rotated ? 'QR' : 'Q', entries };
}

function* conesOf(model: AlgebraicModel, file: string): Generator<Cone> {
  const range = plainRanges(model);
  for (const [i, { terms, line }] of [...model.quadraticRows].sort(([a], [b]) => a - b)) {
    const row = model.row(i);
    if (row === undefined || (row.lower <= -NO_BOUND && row.upper >= NO_BOUND)) continue;
    try {
      yield quadraticCone(model, i, row, terms, range);
    } catch (error) {
      if (!(error instanceof ConeprogError)) throw error;
      const which = row.name === '' ? 'the quadratic row' : `the quadratic row ${quoted(row.name)}`;
      const verdict = error.code === 'NOT_CONVEX' ? 'is not convex' : 'cannot be read';
      throw fault(file, line, `${which} ${verdict}: ${error.message}`, error.code);
    }
  }
  for (const { name, domain, members } of model.cones) {
    yield { name, domain, entries: members.map((j) => ({ terms: [[j, 1]], constant: 0 })) };
  }
}

/** The fields of the cones, for a problem of `least` variables, and the number of variables with those they add. */
export function coneFields(model: AlgebraicModel, least: number, file: string): [ConeFields, number] {
  if (model.quadraticRows.size + model.cones.length === 0) return [{}, least];
  const G = new Entries();
  const constants: number[] = [];
  const blocks = Array.from(conesOf(model, file), ({ name, domain, entries }) => {
    for (const { terms, constant } of entries) {
      for (const [j, value] of terms) G.add(constants.length, j, value, 0);
      constants.push(constant);
    }
    return { name, domain, start: constants.length - entries.length, size: entries.length };
  });
  const collector = new ConeCollector(G.compress(constants.length, least), Float64Array.from(constants));
  const socNames: string[] = [];
  const coneNames: string[] = [];
  const entries: ConeEntry[] = [];
  for (const { name, domain, start, size } of blocks) {
    collector.add(domain, start, size);
    if (socNames.length < collector.secondOrderCones) socNames.push(name);
    if (domain === 'Q' || domain === 'QR') continue;
    coneNames.push(name);
    entries.push([typeof domain === 'object' ? 'power' : 'exponential', 3]);
  }
  const stack = collector.stack();
  const fields = {
    ...(stack && { socConstraints: [stack], socNames }),
    ...(entries.length > 0 && { cones: collector.cones(entries), coneNames }),
  };
  return [fields, collector.variables];
}
