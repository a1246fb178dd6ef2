/** Checks that an affine matrix is symmetric whatever its variables are. */

import { ConeprogError } from '../../errors.js';
import type { Form } from '../graph/form.js';
import type { Node, VariableData } from '../graph/node.js';
import { textOf } from '../graph/text.js';
import { Lowering } from './lowering.js';
import { columnNames } from './names.js';
import { Reads } from './reads.js';
import { type ParameterValues, Snapshot } from './snapshot.js';

/** Mirrored numbers may differ by this share of themselves, as after a product taken in another order. */
const RELATIVE_NOISE = 1e-9;
/** Or by this share of the largest of their kind in the matrix, as where such a product cancels. */
const CANCELLATION_NOISE = 1e-13;

const CONSTANT_TERM = -1;

function termsOf({ columns, weights, constant }: Form): Map<number, number> {
  const terms = new Map([[CONSTANT_TERM, constant]]);
  for (let k = 0; k < columns.length; k++) terms.set(columns[k], weights[k]);
  return terms;
}

function isSame(a: Form, b: Form): boolean {
  return (
    a.constant === b.constant &&
    a.columns.length === b.columns.length &&
    a.columns.every((column, k) => column === b.columns[k] && a.weights[k] === b.weights[k])
  );
}

function largestTerms(forms: readonly Form[]): Map<number, number> {
  const largest = new Map<number, number>();
  for (const form of forms) {
    for (const [key, weight] of termsOf(form))
      largest.set(key, Math.max(largest.get(key) ?? 0, Math.abs(weight)));
  }
  return largest;
}

/** A column, or the constant term, in which two forms differ, and its weight in each. */
function difference(a: Form, b: Form, largest: Map<number, number>): [number, number, number] | undefined {
  const [first, second] = [termsOf(a), termsOf(b)];
  for (const key of [...first.keys(), ...second.keys()]) {
    const [u, v] = [first.get(key) ?? 0, second.get(key) ?? 0];
    const noise = RELATIVE_NOISE * Math.abs(u) + CANCELLATION_NOISE * (largest.get(key) as number);
    if (Math.abs(u - v) > noise) return [key, u, v];
  }
  return undefined;
}

/** Throws unless the square matrix is symmetric. It walks the graph. */
export function checkSymmetric(matrix: Node, call: string, parameters?: ParameterValues): void {
  if (matrix.operation.kind === 'variable' && (matrix.data as VariableData).symmetric) return;
  const snapshot = new Snapshot([matrix], parameters);
  const reads = new Reads(snapshot);
  reads.addAll(matrix);
  const lowering = new Lowering(snapshot, reads, () => false);
  const forms = lowering.forms(matrix);
  const [order] = matrix.shape;
  let largest: Map<number, number> | undefined;
  for (let i = 0; i < order; i++) {
    for (let j = i + 1; j < order; j++) {
      const [above, below] = [forms[i * order + j], forms[j * order + i]];
      if (isSame(above, below)) continue;
      largest ??= largestTerms(forms);
      const found = difference(above, below, largest);
      if (found === undefined) continue;
      const [key, u, v] = found;
      const name = key === CONSTANT_TERM ? undefined : (columnNames(lowering.columns)[key] ?? 'a term');
      const what = name === undefined ? 'the constant part' : `the weight of ${name}`;
      const advice =
        name === undefined ? '' : '; a matrix variable is symmetric only with { symmetric: true }';
      throw new ConeprogError(
        'NOT_SYMMETRIC',
        `${call} needs a symmetric matrix, but entries (${i}, ${j}) and (${j}, ${i}) of ${textOf(matrix)} ` +
          `differ: ${what} is ${u} in one and ${v} in the other${advice}`,
      );
    }
  }
}
