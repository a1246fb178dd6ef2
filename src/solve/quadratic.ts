import { defaultMemoryLimit } from '../options/memory.js';
import { raisedFactors } from '../problem/cones.js';
import { copyIndices, copyNumbers, readScalar } from '../problem/lists.js';
import { apparentRows } from '../problem/matrices.js';
import { packSquare, type Square } from '../problem/square.js';
import type { CsrMatrix, Matrix, RotatedCone, SparseVector, Vector } from '../problem/types.js';
import { type VectorView, viewVector } from '../problem/vectors.js';
import { addon, fromNative } from './addon.js';

/** An index and a value in each of the three copies of Q that precede its factorisation. */
const BYTES_PER_ENTRY = 36;

/** F with F'F = Q, in plain lists so that it survives JSON. */
function factor({ matrix, variables }: Square, cols: number): CsrMatrix {
  try {
    const { rowPtr, colIndices, values, raised } = addon().factor(
      matrix.rowPtr,
      matrix.colIndices,
      matrix.values,
      variables,
      defaultMemoryLimit(),
      BYTES_PER_ENTRY * matrix.values.length,
    );
    const F = {
      rows: rowPtr.length - 1,
      cols,
      rowPtr: Array.from(rowPtr),
      colIndices: Array.from(colIndices),
      values: Array.from(values),
    };
    if (raised > 0) raisedFactors.set(F, raised);
    return F;
  } catch (error) {
    throw fromNative(error);
  }
}

/** −2q, as dense or sparse as q is. */
function headRow(q: VectorView): number[] | SparseVector {
  const count = q.values.length;
  const numbers = new Float64Array(count);
  copyNumbers(q.values, count, numbers, 0, 'q', q.indices ? '.values' : '');
  const values = Array.from(numbers, (value) => 0 - 2 * value);
  if (q.indices === null) return values;
  const indices = new Uint32Array(count);
  copyIndices(q.indices, count, indices, 0, q.size, 'q', '.indices');
  return { size: q.size, indices: Array.from(indices), values };
}

/**
 * The constraint x'Qx + 2q'x + c ≤ 0, for a symmetric positive semidefinite Q, which may be singular.
 * Q is factorised here and now as F'F, sparsely if it is sparse, and the result is the rotated cone
 * ‖Fx‖² ≤ 2(−2q'x − c)·½. Its entry of `lambda.soc` is the constraint's own multiplier: the rate at which
 * the minimum rises with c. `[]` or `null` for Q or q stands for zeros.
 *
 * @throws {ConeprogError} if Q is not symmetric or not positive semidefinite.
 */
export function quadraticconstraint(
  Q: Matrix | null | undefined,
  q: Vector | null | undefined,
  c: number,
): RotatedCone {
  const linear = viewVector(q, 'q');
  const size = linear.size || apparentRows(Q);
  const gamma1 = readScalar(c, 'c');
  const d1 = headRow(linear);
  const A = factor(packSquare(Q, size, 'Q', linear.size > 0 ? 'q' : 'a column of Q'), size);
  return { A, b: [], d1, gamma1, d2: [], gamma2: -0.5 };
}
